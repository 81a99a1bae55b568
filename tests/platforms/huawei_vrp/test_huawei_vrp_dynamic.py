"""Dynamic paths and on-demand colors, which VRP has only on its command line, and a policy's own leaves."""

import re

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from plugins.plugin_utils.compiler.outputs import configurations
from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.objective import Bound, Objective
from plugins.plugin_utils.model.policy import on_demand_color
from plugins.plugin_utils.model.problem import InvalidIntent
from plugins.plugin_utils.model.template import Bfd
from tests.platforms.huawei_vrp.test_huawei_vrp import HUAWEI, cli, netconf
from tests.support.environment import shared
from tests.support.intents import headend, intent, path, static
from tests.support.on_router import adopt, deploy, lacking
from tests.support.parsing import imported
from tests.support.rollouts import Network, outcomes
from tests.support.routers import router
from tests.support.vendors import bodies, fit, from_recovered

CONSTRAINED = {"minimize": "min-delay", "bounds": {"min-delay": 20000, "te": 20}}
CONSTRAINED |= {"include-any": ["red", "blue"], "exclude-any": ["grey"]}
CONSTRAINED |= {"via": ["192.0.2.9", "192.0.2.8"], "exclude-nodes": ["192.0.2.7"]}
SRV6 = {"endpoint": "2001:db8::2"}
SIDS = path(segments=["2001:db8:a::1"])
BY_HAND = """\
segment-routing policy-template 5
 bfd seamless enable
segment-routing policy constraint-template quick
 metric-type te
 max-cumulation te 20
 max-cumulation igp 90
segment-routing
 on-demand color 7
  dynamic-computation-seq pcep
  attribute-template 5
  constraint-template quick
  candidate-path preference 100
   max-cumulation te 30
   affinity include-any red
   affinity include-any green blue
"""


def dynamic(preference=200, **objective):
    return {"preference": preference, "dynamic": {"pce": True, **objective}}


def color(objective=(), number=7, **more):
    return {"color": number, "dynamic": {"pce": True, **dict(objective)}, **more}


def written(*policies, colors=(), **more):
    return intent(headend(*policies, platform=HUAWEI, **{"on-demand-colors": list(colors)}, **more))


def fitted(*policies, **more):
    return compile_intent([written(*policies, **more)]).headends["pe1"].headend


def lines(wanted):
    return [line.strip() for line in cli.render(cli.from_model(wanted)).splitlines() if line.strip() != "quit"]


@pytest.fixture(scope="module")
def started():
    with router(HUAWEI, "cli") as device:
        yield device


@pytest.fixture
def device(started):
    started.change(cli.diff(started.objects(), {}))
    return started


def test_an_on_demand_color_has_its_constraints_in_a_template_and_its_timers_are_global():
    assert lines(fitted(colors=[color(CONSTRAINED, template=1, preference=50)])) == [
        "segment-routing policy-template 1",
        "description srte.policy(tx=50,multiplier=3)",
        "bfd seamless enable",
        "segment-routing policy constraint-path srte-on-demand-7",
        "index 1 address ipv4 192.0.2.9 include loose",
        "index 2 address ipv4 192.0.2.8 include loose",
        "index 3 address ipv4 192.0.2.7 exclude",
        "segment-routing policy constraint-template srte-on-demand-7",
        "affinity include-any blue red",
        "affinity exclude grey",
        "constraint-path srte-on-demand-7",
        "metric-type delay",
        "max-cumulation delay 20000",
        "max-cumulation te 20",
        "segment-routing",
        "sr-te-policy seamless-bfd min-tx-interval 50 detect-multiplier 3",
        "segment-list srte-bfd-timers",
        "on-demand color 7",
        "dynamic-computation-seq pcep",
        "attribute-template 1",
        "constraint-template srte-on-demand-7",
        "candidate-path preference 50",
    ]


def test_the_metric_preference_is_the_default_objective():
    preference = {"metric-preference": {"default": "te"}}
    assert lines(fitted(static(dynamic()), **preference))[2:] == [
        "dynamic-computation-seq pcep",
        "candidate-path preference 200",
        "dynamic",
        "metric-type te",
    ]


def test_a_second_run_changes_nothing_and_pruning_leaves_nothing(device, tmp_path):
    network = Network({"pe1": device}, tmp_path)
    policies = static(dynamic(**CONSTRAINED), path(), name="gold"), static(dynamic(), color=8, name="tin")
    wanted = written(*policies, colors=[color(CONSTRAINED, template=1), color(number=9)])
    assert [outcomes(network.converge(wanted))["pe1"] for _ in range(2)] == ["changed", "unchanged"]
    device.change("segment-routing\non-demand color 9\nattribute-template 1\nquit\nquit")
    assert "on-demand color 9" in str(network.verify(wanted)["pe1"].drift)
    network.converge(written(), remove_unverified=True)
    assert device.objects() == {}


_objectives = st.sampled_from(
    [{}, CONSTRAINED, {"minimize": "unspecified", "include-any": ["red"], "via": ["192.0.2.8"]}]
)
_at = st.sampled_from([100, 200])
_paths = st.builds(lambda at, more: dynamic(at, **more), _at, _objectives) | st.builds(path, _at)
_colors = st.builds(color, _objectives, preference=_at) | st.builds(
    color, _objectives, template=st.sampled_from([1, 2])
)


@settings(max_examples=25, phases=[Phase.generate])
@given(st.lists(_paths, min_size=1, unique_by=lambda each: each["preference"]), st.lists(_colors, max_size=1))
def test_any_change_is_taken_and_imports_as_it_was_meant(started, paths, colors):
    wanted = fitted(static(*paths), colors=colors)
    deploy(started, wanted)
    objects = cli.from_model(wanted)
    assert {ref: entry.tree for ref, entry in objects.items()} == bodies(netconf.from_model(wanted))
    recovered = imported(cli, started.read())
    assert recovered.on_demand_colors == wanted.on_demand_colors
    assert [each.dynamic for each in recovered.policies[0].paths] == [each.dynamic for each in wanted.policies[0].paths]
    again = from_recovered(recovered, wanted).with_policies(recovered.policies + recovered.on_demand_colors)
    assert bodies(cli.from_model(fit(again)[0])) == bodies(objects)


@pytest.mark.parametrize("wanted", [written(static(dynamic())), written(colors=[color(template=1)])])
def test_netconf_refuses_before_it_changes_anything(wanted, tmp_path):
    with router(HUAWEI, "netconf") as device:
        result = Network({"pe1": device}, tmp_path).deploy(wanted)
        assert "set srte_transport: cli" in result.error and device.objects() == {}


def test_build_warns_and_writes_no_xml():
    plan = compile_intent([written(static(), colors=[color()], release="8.21.10")])
    (warning,) = plan.warnings
    assert "only on its command line" in str(warning)
    files = configurations(plan)
    assert list(files) == ["headends/pe1.cfg"]
    assert "on-demand color 7" in files["headends/pe1.cfg"]


def test_the_pce_and_the_affinities_are_checked():
    wanted = fitted(colors=[color({"include-any": ["red", "blue"]})])
    with router(HUAWEI, "cli") as device:
        assert [each.split(":")[0].split(",")[0] for each in lacking(device, wanted)] == [
            "a PCE",
            "affinity blue",
            "affinity red",
        ]
        device.change(
            "pce-client\n capability segment-routing\n connect-server 192.0.2.50\nquit\n"
            "path-constraint affinity-mapping\n attribute red bit-sequence 1\nquit\n"
        )
        assert lacking(device, wanted) == ["affinity blue, in path-constraint affinity-mapping"]


def test_a_color_made_by_hand_inherits_from_its_template_and_is_adopted_with_it(device):
    bounds = Bound("igp", 90), Bound("te", 30)
    objective = Objective(True, minimize="te", bounds=bounds, include_any=("blue", "green", "red"))
    recovered = imported(cli, BY_HAND)
    assert (recovered.on_demand_colors, recovered.skipped) == ((on_demand_color(7, objective, 5),), ())
    device.change(cli.render(cli.parse(BY_HAND).objects))
    assert adopt(device, fitted().with_policies(recovered.on_demand_colors)) == ["constraint template quick"]
    assert imported(cli, device.read()).on_demand_colors == recovered.on_demand_colors


def test_a_policys_timers_do_not_become_global_through_a_template_that_it_shares_with_a_color():
    srv6 = "segment-routing ipv6\n segment-list s\n  index 1 sid ipv6 2001:db8::1\n"
    srv6 += " srv6-te policy p endpoint 2001:db8::2 color 1\n  bfd min-tx-interval 20\n"
    recovered = imported(cli, f"{BY_HAND}{srv6}  candidate-path preference 1\n   template 5\n   segment-list s\n")
    assert {each.id: each.bfd for each in recovered.templates} == {1: Bfd(True, 20), 5: Bfd(True)}


def test_a_color_that_is_left_out_gets_every_reason():
    text = BY_HAND.replace(" metric-type te", " bandwidth ct0 5").replace("template 5\n  c", "template 6\n  c")
    text = text.replace("dynamic-computation-seq pcep", "restrict ip-prefix some")
    recovered = imported(cli, f"{text}  candidate-path preference 50\n   sid selection protected-only\n")
    (note,) = recovered.skipped
    assert recovered.on_demand_colors == ()
    for reason in ("restrict", "several candidate paths", "template 6", "bandwidth ct0", "no PCE", "protected-only"):
        assert reason in note


def test_the_global_way_of_computing_is_inherited_and_listed():
    text = BY_HAND.replace("  dynamic-computation-seq pcep\n", "") + " sr-te-policy dynamic-computation-seq pcep\n"
    recovered = imported(cli, text)
    assert recovered.on_demand_colors == imported(cli, BY_HAND).on_demand_colors
    assert "dynamic-computation-seq pcep" in recovered.skipped[0]


def test_the_small_inputs():
    def read(name):
        return imported(cli, shared(f"faults/import/{name}.cfg").read_text())

    assert read("03-huawei-odn-only").on_demand_colors == (on_demand_color(7, Objective(True, minimize="unspecified")),)
    protected = read("16-huawei-global-protection")
    assert [each.preference for each in protected.policies[0].paths] == [200, 100]
    assert "sr-te-policy seamless-bfd enable" in protected.skipped[0]
    assert read("17-huawei-mtu").policies[0].mtu == 1400


def test_the_older_spelling_of_srv6s_bfd_is_read():
    text = (
        "segment-routing ipv6\n srv6-te-policy seamless-bfd enable\n segment-list s\n  index 1 sid ipv6 2001:db8::1\n"
    )
    text += " srv6-te policy p endpoint 2001:db8::2 color 1\n  seamless-bfd disable\n  undo shutdown\n"
    recovered = imported(cli, f"{text}  candidate-path preference 1\n   segment-list s\n")
    assert [each.bfd.seamless for each in recovered.templates] == [False]
    assert "global switch" in recovered.skipped[0]


@pytest.mark.parametrize("transport", ["netconf", "cli"])
def test_mtu_and_encapsulation_mode_are_set_changed_and_removed(transport):
    with router(HUAWEI, transport) as device:
        for mtu, mode in ((1400, "encaps"), (9600, "insert-encaps"), (None, None)):
            leaves = ({"mtu": mtu}, {"encapsulation-mode": mode}) if mtu else ({}, {})
            deploy(device, fitted(static(**leaves[0]), static(SIDS, color=200, **SRV6, **leaves[1])))
            mpls, srv6 = imported(device.dialect, device.read()).policies
            assert (mpls.mtu, srv6.encapsulation_mode) == (mtu, mode)


@pytest.mark.parametrize(
    ("wanted", "reason"),
    [
        (written(static(dynamic(pce=False))), "Set pce: true"),
        (written(static(dynamic(via=["p4"]))), "as its IPv4 router ID"),
        (written(colors=[color({"include-any": [3]})]), "affinity-mapping"),
        (written(colors=[color({"data-plane": "srv6"})]), "only in SR-MPLS"),
        (written(colors=[color(mtu=1400)]), "MTU"),
        (written(static(mtu=511)), "The nearest is 512"),
        (written(static(SIDS, **SRV6, mtu=1400)), "MTU"),
        (written(static(SIDS, **SRV6, **{"srv6-locator": "fast"})), "one locator for all"),
        (written(static(SIDS, **SRV6, **{"source-address": "2001:db8::1"})), "one encapsulation source-address"),
    ],
)
def test_what_it_cannot_hold_is_an_error(wanted, reason):
    with pytest.raises(InvalidIntent, match=re.escape(reason)):
        compile_intent([wanted])
