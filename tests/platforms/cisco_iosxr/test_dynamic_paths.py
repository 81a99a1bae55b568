"""IOS XR's dynamic paths, on-demand colors and hops by address: what is written, and how it is owned."""

import subprocess

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from plugins.plugin_utils.dialects.releases import Release
from plugins.plugin_utils.dialects.state import HeldPath
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.network import Headend
from plugins.plugin_utils.model.objective import Bound, Disjoint, Margin, Objective
from plugins.plugin_utils.model.policy import (
    BindingSid,
    CandidatePath,
    Policy,
    Segment,
    SegmentList,
    on_demand_color,
    templates_named,
)
from plugins.plugin_utils.model.template import Bfd, Template
from plugins.plugin_utils.platforms import platform_named
from plugins.plugin_utils.resources.base import Task
from plugins.plugin_utils.resources.states import run
from plugins.plugin_utils.rollout.stages import stages_of
from tests.support.environment import program, shared
from tests.support.intents import headend, intent, path, static, template
from tests.support.offline import check_gap, compiled, fitted, squeezed
from tests.support.on_router import adopt, deploy
from tests.support.parsing import imported, missing_in
from tests.support.routers import dialect_of, router
from tests.support.strategies import made, maybe
from tests.support.vendors import bodies, fit, from_recovered, ours

CISCO = "cisco_iosxr"
netconf, cli = dialect_of(CISCO, "netconf"), dialect_of(CISCO, "cli")
both_ways = pytest.mark.parametrize("transport", ["netconf", "cli"])
EVERYTHING = {
    "pce": True,
    "minimize": "min-delay",
    "margin": "5%",
    "max-segments": 4,
    "bounds": {"hop-count": 9},
    "include-all": ["red"],
    "disjoint": {"group": 7, "type": "node"},
    "algorithm": 128,
    "anycast-sid-inclusion": True,
}


def xr(*policies, colors=(), **more):
    more |= {"on-demand-colors": list(colors)} if colors else {}
    return intent(headend(*policies, platform=CISCO, **more), templates=[template(1, 50)])


def dynamic(preference=100, **objective):
    return {"preference": preference, "dynamic": objective}


def lines_of(folder, data):
    return [line for line in cli.render(cli.from_model(fitted(folder, data))).splitlines() if line.strip() != "exit"][
        2:
    ]


def test_a_dynamic_path_has_its_constraints_beside_it(tmp_path):
    data = xr(static(dynamic(**EVERYTHING), name="GOLD", source_address="192.0.2.1"))
    assert lines_of(tmp_path, data) == [
        "  segment-list srte-100-192.0.2.200-policy-GOLD",
        "  policy GOLD",
        "   color 100 end-point ipv4 192.0.2.200",
        "   source-address ipv4 192.0.2.1",
        "   candidate-paths",
        "    preference 100",
        "     dynamic",
        "      pcep",
        "      anycast-sid-inclusion",
        "      metric",
        "       type latency",
        "       margin relative 5",
        "       sid-limit 4",
        "     constraints",
        "      affinity",
        "       include-all",
        "        name red",
        "      bounds",
        "       cumulative",
        "        type hopcount 9",
        "      disjoint-path group-id 7 type node",
        "      segments",
        "       sid-algorithm 128",
    ]
    assert "<type>dynamic</type><hop-type>mpls</hop-type><segment-list-name>dynamic<" in squeezed(
        netconf.render(netconf.from_model(fitted(tmp_path, data)))
    )


def test_an_on_demand_color_holds_its_template_in_place(tmp_path):
    color = {"color": 7, "template": 1, "srv6-locator": "fast", "dynamic": EVERYTHING}
    assert lines_of(tmp_path, xr(colors=[color | {"binding-sid-behavior": "ub6-psp-usd-encaps-reduced"}])) == [
        "  segment-list srte-on-demand-7",
        "  on-demand color 7",
        "   srv6",
        "    binding-sid dynamic behavior ub6-psp-usd-encaps-reduced locator fast",
        "   bfd",
        "    minimum-interval 50",
        "    multiplier 3",
        "   dynamic",
        "    pcep",
        "    anycast-sid-inclusion",
        "    metric",
        "     type latency",
        "     margin relative 5",
        "    affinity",
        "     include-all",
        "      name red",
        "    bounds",
        "     cumulative",
        "      type hopcount 9",
        "    disjoint-path group-id 7 type node",
        "   constraints",
        "    segments",
        "     sid-algorithm 128",
        "   maximum-sid-depth 4",
    ]


def test_the_metric_preference_is_what_a_color_minimizes_unless_it_says_otherwise(tmp_path):
    colors = [{"color": 7}, {"color": 8}, {"color": 9, "dynamic": {"algorithm": 128}}]
    preference = {"default": "te", "by-color": [{"color": 7, "type": "min-delay"}]}
    lines = lines_of(tmp_path, xr(colors=colors, metric_preference=preference))
    assert [line.strip() for line in lines if line.startswith("     type")] == ["type latency", "type te"]


@pytest.mark.parametrize(
    ("names", "written"),
    [
        ([None, "7:a"], ["srte-1-192.0.2.200", "7:a"]),
        (["twin", "twin", "a; end", "n" * 60], [f"srte-{color}-192.0.2.200" for color in (1, 2, 3, 4)]),
        (["srte-2-192.0.2.200", None], ["srte-1-192.0.2.200", "srte-2-192.0.2.200"]),
        (["srte-gold", "srte-tin"], ["srte-1-192.0.2.200", "srte-tin"]),
    ],
)
def test_a_dynamic_policy_keeps_a_name_that_is_plain_and_free(tmp_path, names, written):
    policies = (
        static(dynamic(), color=color, **({"name": name} if name else {})) for color, name in enumerate(names, 1)
    )
    config = netconf.from_model(fitted(tmp_path, xr(*policies, static(name="gold"))))
    assert sorted(ref.key[0] for ref in ours(config) if ref.kind == "policy") == sorted([*written, "srte-gold"])


@both_ways
@pytest.mark.parametrize(
    ("mark", "other"),
    [
        ("srte-on-demand-7", "srte-on-demand-07"),
        ("srte-on-demand-7", "srte-on-demand-8"),
        ("192.0.2.200-policy-GOLD", "192.0.2.200-policy-TIN"),
        ("192.0.2.200-policy-GOLD", "192.0.2.201-policy-GOLD"),
    ],
)
def test_an_equal_object_without_its_own_mark_is_in_the_way(tmp_path, transport, mark, other):
    dialect = dialect_of(CISCO, transport)
    wanted = dialect.from_model(fitted(tmp_path, xr(static(dynamic(), name="GOLD"), colors=[{"color": 7}])))
    running = dialect.parse(dialect.render(wanted).replace(mark, other)).objects
    with pytest.raises(SrteError, match="in the way: " + ("policy GOLD" if "GOLD" in mark else "on-demand color 7")):
        stages_of("pe1", running, wanted, adopt=False)


def test_a_list_with_segments_is_no_mark():
    text = "segment-routing\n traffic-eng\n  segment-list srte-on-demand-7\n{}  on-demand color 7\n   dynamic\n"
    assert len(ours(cli.parse(text.format("")).objects)) == 2
    assert ours(cli.parse(text.format("   index 1 mpls label 16001\n")).objects) == {}


@both_ways
def test_adoption_adds_only_the_marks_and_pruning_takes_them_too(tmp_path, transport):
    held = fitted(tmp_path, xr(static(dynamic(**EVERYTHING), name="GOLD"), colors=[{"color": 7}]))
    with router(CISCO, transport) as device:
        dialect = device.dialect
        unmarked = {ref: entry for ref, entry in dialect.from_model(held).items() if "list" not in ref.kind}
        device.change(dialect.render(unmarked))
        before = device.objects()
        deploy(device, held.with_policies(()))
        assert (ours(before), bodies(device.objects())) == ({}, bodies(before))

        assert adopt(device, held) == []
        change = dialect.diff(before, after := device.objects())
        assert ours(after) == after and "srte-on-demand-7" in change
        assert not any(word in change for word in ("delete", "no ", "dynamic"))

        deploy(device, held.with_policies(()))
        assert device.objects() == {}


@both_ways
@pytest.mark.parametrize(
    ("resource", "items"),
    [
        ("policies", [static(dynamic(), color=color, name=f"P{color}") for color in (1, 2)]),
        ("on-demand-colors", [{"color": color, "dynamic": {"pce": True}} for color in (1, 2)]),
    ],
)
def test_a_resource_module_adds_and_removes_an_object_with_its_mark(transport, resource, items):
    with router(CISCO, transport) as device:

        def changes(state, config):
            return run(Task("pe1", resource, platform_named(CISCO), state, config), device.variables).values["changed"]

        assert [changes("merged", items) for _ in range(2)] == [True, False]
        assert len(ours(device.objects())) == 4
        assert [changes("overridden", items[1:]) for _ in range(2)] == [True, False]
        assert len(ours(device.objects())) == len(device.objects()) == 2
        assert changes("deleted", None)
        assert device.objects() == {}


def for_color(**keys):
    return xr(colors=[{"color": 7, **keys}])


def with_hop(**segment):
    return xr(static(path(segments=[segment])))


GAPS = {
    "metric": (for_color(dynamic={"minimize": "loss"}), "minimize: loss", "not loss", "min-delay"),
    "margin": (for_color(dynamic={"margin": 2**31}), f"margin: {2**31}", "at most 2147483647", "Lower it."),
    "bit": (for_color(dynamic={"exclude-any": [3]}), "exclude-any:", "affinity by bit", "affinity-map"),
    "via": (xr(static(dynamic(via=["192.0.2.9"]))), "via:", "has no via", "segment-lists"),
    "preference": (for_color(preference=50), "preference: 50", "preference", "the router chooses"),
    "no locator": (for_color(dynamic={"data-plane": "srv6"}), "color: 7", "must name a locator", "Set srv6-locator"),
    "report": (xr(static(pce_report=True)), "pce_report: true", "report to the PCE", "report-all"),
    "near end": (
        with_hop(type="F", local_address="198.51.100.0"),
        *("local_address: 198.51.100.0", "adjacency by one address", "Add remote-address."),
    ),
    "behavior": (
        xr(
            colors=[{"color": 7, "srv6-locator": "a", "binding-sid-behavior": "ub6-psp-usd-insert-reduced"}],
            release="25.4.2",
        ),
        *("binding-sid-behavior: ub6-psp-usd-insert-reduced", "came with release 26.1.1", "Use ub6-insert-reduced."),
    ),
    "unused preference": (
        xr(
            colors=[{"color": 7, "dynamic": {"minimize": "igp"}}],
            metric_preference={"by-color": [{"color": 7, "type": "te"}]},
        ),
        *("color: 7", "an on-demand color that minimizes it", "Make this type the default"),
    ),
    "timer alone": (
        for_color(template=1) | {"templates": [{"id": 1, "bfd": {"min-tx-interval": 50}}]},
        *("min-tx-interval: 50", "without turning BFD on", "Add seamless: true"),
    ),
    "standby": (
        for_color(template=1) | {"templates": [{"id": 1, "hot-standby": True}]},
        *("hot-standby: true", "has no hot-standby", "only a static policy"),
    ),
}


@pytest.mark.parametrize("gap", GAPS)
def test_what_it_cannot_express_is_an_error_at_its_line_or_a_warning(tmp_path, gap):
    check_gap(tmp_path, *GAPS[gap])


@pytest.mark.parametrize(("preference", "pce", "warned"), [(100, False, True), (201, False, False), (101, True, False)])
def test_a_policy_that_its_on_demand_color_would_outrank_gets_a_warning(tmp_path, preference, pce, warned):
    plan = compiled(tmp_path, xr(static(path(preference)), colors=[{"color": 100, "dynamic": {"pce": pce}}]))
    assert ["outranks its own" in each.message for each in plan.warnings] == [True] * warned


def test_a_pce_the_locator_and_the_affinities_are_prerequisites_and_a_computed_path_needs_no_sid_format(tmp_path):
    held = fitted(tmp_path, for_color(dynamic=EVERYTHING, srv6_locator="main"))
    text = "segment-routing\n traffic-eng\n  affinity-map\n   name {} bit-position 1\n  pcc\n   {} ipv6 2001:db8::1\n"
    text += " srv6\n  locators\n   locator {}\n"
    assert missing_in(cli, text.format("red", "pce address", "main"), held) == []
    assert missing_in(cli, text.format("RED", "source-address", "other"), held) == [
        "the locator main, under segment-routing srv6 locators",
        "a pce address, under segment-routing traffic-eng pcc",
        "the name red, under segment-routing traffic-eng affinity-map",
    ]


@pytest.mark.parametrize(("configured", "told"), [(100, None), (300, 200)])
def test_an_on_demand_path_is_not_taken_for_one_of_the_intent(configured, told):
    (state,) = cli.state_query.parse(
        "Color: 7, End-point: 192.0.2.2\n  Status:\n    Admin: up  Operational: up for 00:00:06\n  Candidate-paths:\n"
        "    Preference: 200 (BGP ODN) (active)\n      Dynamic (valid)\n"
        f"    Preference: {configured} (configuration) (inactive)\n"
    ).values()
    assert (state.up, state.preference, state.paths) == (True, told, {HeldPath(True, configured)})


def one_of(*values):
    return st.sampled_from(values)


_names = one_of((), (), ("blue",), ("blue", "red"))
_objectives = st.builds(
    Objective()._replace,
    pce=st.booleans(),
    minimize=one_of("igp", "te", "min-delay", "hop-count", "unspecified"),
    margin=maybe(made(Margin, one_of(0, 5), st.booleans())),
    max_segments=one_of(None, 3, 4),
    bounds=one_of((), (Bound("te", 5),), (Bound("hop-count", 9), Bound("igp", 1), Bound("min-delay", 7))),
    include_any=_names,
    include_all=_names,
    exclude_any=one_of((), ("green",)),
    disjoint=maybe(made(Disjoint, one_of("link", "srlg-node"), st.none(), one_of(1, 2))),
    algorithm=one_of(None, 0, 128),
    anycast_sid_inclusion=st.booleans(),
)
_HOPS = {
    "mpls": one_of(Segment("A", 16001), Segment("C", node="192.0.2.2"), Segment("F", remote_address="198.51.100.1")),
    "srv6": one_of(Segment("B", sid="2001:db8:a::")),
}


@st.composite
def _policies(draw, color, behaviors):
    plane = draw(one_of("mpls", "srv6"))
    objectives = _objectives.map(lambda each: each._replace(data_plane=plane))
    if color > 2:
        policy = on_demand_color(color, draw(objectives), draw(one_of(None, 1)))
    else:
        paths = (
            CandidatePath(preference, (), dynamic=draw(objectives))
            if draw(one_of(True, True, False))
            else CandidatePath(preference, (SegmentList((draw(_HOPS[plane]),)),))
            for preference in draw(one_of((100,), (200, 100)))
        )
        endpoint = "192.0.2.2" if plane == "mpls" else "2001:db8::2"
        policy = Policy(color, endpoint, tuple(paths), draw(one_of(None, f"P{color}")), delivery="static")
    if plane == "srv6":
        policy = policy._replace(srv6_locator=draw(one_of(None, "fast")), binding_sid_behavior=draw(one_of(*behaviors)))
    return policy._replace(
        source_address=draw(one_of(None, "192.0.2.1" if plane == "mpls" else "2001:db8::1")),
        binding_sid=draw(one_of(None, BindingSid(None, drop_upon_invalid=True))),
    )


@st.composite
def headends(draw, behaviors=(None, "ub6-encaps-reduced", "ub6-psp-usd-insert-reduced")):
    policies = [draw(_policies(color, behaviors)) for color in (1, 2, 3, 4)]
    templates = {number: Template(number, bfd=Bfd(True, 100)) for number in templates_named(policies)}
    held, gaps = fit(Headend("pe1", "192.0.2.1", CISCO, templates, srv6_locator="main").with_policies(policies))
    assert gaps == []
    return held


def meaning(held):
    return [
        each._replace(srv6_locator=each.paths[0].data_plane == "srv6" and held.locator_of(each))
        for each in held.all_policies
    ]


@settings(max_examples=25, phases=[Phase.generate])
@given(headends())
def test_the_xml_and_the_lines_are_ours_and_both_import_as_the_intent(held):
    as_xml = netconf.from_model(held)
    assert {ref: entry.tree for ref, entry in cli.from_model(held).items()} == bodies(as_xml) == bodies(ours(as_xml))
    for dialect in (netconf, cli):
        recovered = imported(dialect, dialect.render(dialect.from_model(held)))
        assert recovered.skipped == ()
        assert meaning(from_recovered(recovered, held)) == meaning(held)


@pytest.mark.parametrize(
    ("release", "folder"), [("26.2.1", "yang/cisco_iosxr"), ("25.4.2", "yang-releases/cisco_iosxr-25.4.2")]
)
@settings(max_examples=8, phases=[Phase.generate])
@given(st.data())
def test_the_xml_fits_ciscos_yang(tmp_path_factory, release, folder, data):
    held = data.draw(headends() if release == "26.2.1" else headends((None, "ub6-encaps-reduced")))
    dialect, yang = netconf.for_release(Release(release)), shared(f"vendors/{folder}")
    (file := tmp_path_factory.mktemp("xml") / "pe1.xml").write_text(dialect.render(dialect.from_model(held)))
    modules = [yang / f"Cisco-IOS-XR-{name}-cfg.yang" for name in ("segment-routing-ms", "infra-xtc-agent")]
    command = [program("yanglint", "libyang2-tools"), "-p", yang, "-t", "config", *modules, file]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module", params=["netconf", "cli"])
def device(request):
    with router(CISCO, request.param) as started:
        yield started


@settings(max_examples=10, phases=[Phase.generate])  # shrinking would take minutes on a router
@given(headends())
def test_a_router_goes_from_any_intent_to_any_other_and_a_second_deploy_changes_nothing(device, held):
    deploy(device, held)
    assert device.dialect.diff(device.objects(), device.dialect.from_model(held)) == ""
