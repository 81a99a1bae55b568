"""Dynamic and secondary paths, hops by address, micro-SIDs and on-demand colors on Junos."""

import random
import subprocess
from dataclasses import replace

import pytest

from plugins.plugin_utils.model.objective import Bound, Objective
from plugins.plugin_utils.model.policy import Segment
from tests.support.environment import program
from tests.support.intents import headend, intent, path, policy, static, template
from tests.support.netconfd import vendor_modules
from tests.support.offline import compiled, fitted, refusal
from tests.support.on_router import adopt, deploy, lacking
from tests.support.parsing import imported, missing_in
from tests.support.rollouts import Network
from tests.support.routers import dialect_of, router
from tests.support.vendors import bodies, example, fit, from_recovered, ours

JUNOS = "juniper_junos"
SET = "set protocols source-packet-routing"
netconf, cli = dialect_of(JUNOS, "netconf"), dialect_of(JUNOS, "cli")
both_ways = pytest.mark.parametrize("transport", ["netconf", "cli"])

LINK, NODE = {"type": "F", "remote-address": "198.51.100.1"}, {"type": "C", "node": "192.0.2.7"}
MICRO = {"sid": "2001:db8:a::", "micro-sid": True}
TEMPLATES = [template(1), {"id": 2, "bfd": {"seamless": True, "remote-discriminator": 9}}]
GOLD = ["source-routing-path GOLD to 192.0.2.2", "source-routing-path GOLD color 1"]
COMPUTED = [*GOLD, "source-routing-path GOLD primary P compute FAST", "compute-profile FAST metric-type delay"]
EXPLICIT = [*GOLD, "source-routing-path GOLD primary A", "segment-list A h1 label 16011"]
TUNNEL = "set routing-options dynamic-tunnels pes spring-te"


def junos(*policies, **more):
    return intent(headend(*policies, platform=JUNOS, **more), templates=TEMPLATES)


def dynamic(preference=100, objective=None, **more):
    return {"preference": preference, "dynamic": objective or {}, **more}


def text(*lines):
    return "".join(f"{line}\n" if line.startswith("set ") else f"{SET} {line}\n" for line in lines)


def via(kind):
    return ["segment-list V compute", "segment-list V a ip-address 192.0.2.8", f"segment-list V a {kind}"]


def lines_of(wanted):
    return [line.removeprefix(f"{SET} ") for line in cli.render(cli.from_model(wanted)).splitlines()]


def restored(recovered, like):
    return fit(replace(from_recovered(recovered, like), on_demand_colors=recovered.on_demand_colors))[0]


def drawn(seed):
    """An intent with a few of the values of each leaf, so that two of them differ inside the same objects."""
    choose = random.Random(seed).choice

    def some(**choices):
        picked = {name.replace("_", "-"): choose([None, *values]) for name, values in choices.items()}
        return {name: value for name, value in picked.items() if value is not None}

    def objective():
        constraints = some(
            minimize=["te", "min-delay", "avg-delay"],
            bounds=[{"igp": 5, "min-delay": 900}, {"te": 7}],
            include_any=[["red", "blue"], ["red"]],
            include_all=[["red"]],
            exclude_any=[["grey"]],
            via=[["192.0.2.8", "192.0.2.9"], ["192.0.2.9"]],
            algorithm=[128],
            max_segments=[3],
        )
        return choose([constraints, constraints, {"minimize": "unspecified"}])

    def any_path(preference, lists, plane, **more):
        more |= some(template=[2] if plane else [1, 2])
        return choose([dynamic(preference, objective() | plane, **more), path(preference, choose(lists), **more)])

    mpls = [[16001], [LINK, 16002], [LINK, NODE], [NODE], [LINK | {"label": 17}, NODE | {"label": 16007}]]
    srv6 = [["2001:db8:a::1"], [MICRO] * 7]
    return junos(
        static(
            any_path(200, mpls, {}),
            any_path(150, mpls, {}, secondary=choose([True, False])),
            dynamic(100, objective() | some(pce=[True])),
            **some(source_address=["192.0.2.1"]),
        ),
        static(any_path(100, srv6, {"data-plane": "srv6"}), color=200, endpoint="2001:db8::2"),
        **{"on-demand-colors": [{"color": 7, "dynamic": objective() | some(pce=[True]), **some(template=[1])}]},
    )


@pytest.fixture(scope="module")
def variants(tmp_path_factory):
    return [fitted(tmp_path_factory.mktemp("intent"), drawn(seed)) for seed in range(8)]


def test_every_variant_passes_yanglint(variants, tmp_path):
    files = [tmp_path / f"{number}.xml" for number in range(len(variants))]
    for file, each in zip(files, variants, strict=True):
        file.write_text(netconf.render(netconf.from_model(each)))
    modules = vendor_modules(JUNOS)
    command = [program("yanglint", "libyang-tools"), "-i", "-t", "config", "-p", modules[0].parent, *modules, *files]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@both_ways
def test_every_variant_imports_as_it_was_written(variants, transport):
    dialect = dialect_of(JUNOS, transport)
    for each in variants:
        wanted = dialect.from_model(each)
        assert {ref: entry.tree for ref, entry in ours(wanted).items()} == bodies(netconf.from_model(each))
        recovered = imported(dialect, dialect.render(wanted))
        assert (recovered.policies, recovered.on_demand_colors) == (each.policies, each.on_demand_colors)
        assert recovered.skipped == ()


@both_ways
def test_a_router_goes_from_each_variant_to_the_next_and_ends_empty(variants, transport):
    with router(JUNOS, transport) as device:
        for each in variants:
            deploy(device, each)
            assert device.dialect.diff(device.objects(), device.dialect.from_model(each)) == ""
        assert any("template srte-color-7 color 7" in lack for lack in lacking(device, each))
        deploy(device, replace(each, policies=(), on_demand_colors=(), templates={}))
        assert device.objects() == {}


def test_the_lines_are_those_of_junipers_own_examples(tmp_path):
    objective = {"minimize": "te", "exclude-any": ["green"], "via": ["192.0.2.8"]}
    wanted = fitted(tmp_path, junos(static(dynamic(200, objective), path(100, [LINK, NODE], secondary=True))))
    name, backup = "srte-100-192.0.2.200-200", "srte-100-192.0.2.200-100-1"
    assert set(lines_of(wanted)) >= {
        f"compute-profile {name} admin-group exclude green",
        f"compute-profile {name} metric-type te",
        f"compute-profile {name} compute-segment-list {name}-1",
        f"segment-list {name}-1 compute",
        f"segment-list {name}-1 hop1 loose",
        f"source-routing-path {name} primary {name} compute {name}",
        f"source-routing-path {name} secondary {backup}",
        f"segment-list {backup} auto-translate",
        f"segment-list {backup} hop1 ip-address 198.51.100.1",
        f"segment-list {backup} hop2 label-type node",
    }


def test_the_metric_preference_is_the_objective_and_otherwise_a_gap(tmp_path):
    preference = {"metric-preference": {"default": "min-delay"}}
    wanted = fitted(tmp_path, junos(static(dynamic()), **preference, **{"on-demand-colors": [{"color": 7}]}))
    assert sum(line.endswith("metric-type delay minimum") for line in lines_of(wanted)) == 2
    assert "has no default metric preference" in refusal(tmp_path, junos(static(), **preference))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (static(dynamic(100, {"minimize": "hop-count"})), "takes igp, te, min-delay"),
        (static(dynamic(100, {"include-any": [3]})), "protocols mpls admin-groups"),
        (static(dynamic(100, {"include-any": ["a; b"]})), "cannot hold the affinity"),
        (static(dynamic(100, {"via": ["p3"]})), "Give each node as its router ID"),
        (static(dynamic(100, {"algorithm": 5})), "takes 1 or 128 to 255"),
        (static(dynamic(100, {"margin": 5})), "has no margin"),
        (static(dynamic(200, {"pce": True}), path(secondary=True)), "to the PCE together with its secondary"),
        (static(path(200), path(secondary=True) | {"segment-lists": [{"weight": 2, "segments": [16]}]}), "a weight"),
        (static(path(100, [16001, NODE])), "where every hop has an address"),
        (static(path(100, [{"type": "F", "local-address": "198.51.100.0"}])), "far end as remote-address"),
        (static(path(100, [MICRO, "2001:db8:b::1"])), "no mix of micro-SIDs and whole SIDs"),
        (static(pce_report=True), "reports all paths or none"),
        (policy(path(100, [NODE])), "takes A"),
    ],
)
def test_what_it_cannot_express_is_refused_with_a_remedy(tmp_path, data, message):
    assert message in refusal(tmp_path, junos(data))


def test_a_discriminator_ends_the_warning_and_goes_when_the_intent_drops_it(tmp_path):
    def plan(number):
        return compiled(tmp_path, junos(static(path(100, [MICRO], template=number), endpoint="2001:db8::2")))

    stated, lacking_it = plan(2), plan(1)
    assert (len(stated.warnings), len(lacking_it.warnings)) == (0, 1)
    running = netconf.parse(netconf.render(netconf.from_model(stated.headends["pe1"].headend))).objects
    edit = netconf.diff(running, netconf.from_model(lacking_it.headends["pe1"].headend))
    assert any("<remote-discriminator" in line and "delete" in line for line in edit.splitlines())


def test_a_profile_is_imported_with_all_its_constraints():
    more = ["admin-group include-any [ red blue ]", "bound-metric delay 900", "maximum-segment-list-depth 4"]
    more = [f"compute-profile FAST {each}" for each in (*more, "algorithm 128")]
    recovered = imported(cli, text(*COMPUTED, *more, "source-routing-path GOLD secondary Q compute"))
    first, second = recovered.policies[0].paths
    limits = {"bounds": (Bound("min-delay", 900),), "max_segments": 4, "algorithm": 128}
    assert first.dynamic == Objective(minimize="min-delay", include_any=("blue", "red"), **limits)
    assert (second.preference, second.secondary, second.dynamic) == (99, True, Objective(minimize="unspecified"))
    assert recovered.skipped == ()


@pytest.mark.parametrize("place", ["", "primary P "])
def test_a_delegated_path_is_the_pces(place):
    recovered = imported(cli, text(*COMPUTED, f"source-routing-path GOLD {place}lsp-external-controller pccd"))
    assert recovered.policies[0].paths[0].dynamic.pce


def test_a_source_address_and_a_micro_sid_are_imported():
    lines = ["srv6", "to 2001:db8::2", "from 2001:db8::1", "color 1", "primary A"]
    lines = [*(f"source-routing-path GOLD {each}" for each in lines), "segment-list A h1 micro-srv6-sid 2001:db8:11::"]
    (found,) = imported(cli, text(*lines, "segment-list A srv6")).policies
    assert found.source_address == "2001:db8::1"
    assert found.paths[0].segment_lists[0].segments == (Segment("B", sid="2001:db8:11::", micro_sid=True),)


@pytest.mark.parametrize(
    "line",
    [
        "segment-list A inherit-label-nexthops",
        "source-routing-path GOLD primary A bfd-liveness-detection multiplier 3",
        "source-routing-path GOLD primary A bfd-liveness-detection pdu-size 24",
    ],
)
def test_a_statement_without_effect_does_not_cost_the_policy(line):
    assert imported(cli, text(*EXPLICIT, line)) == imported(cli, text(*EXPLICIT))


@pytest.mark.parametrize(
    ("lines", "reasons"),
    [
        ([*COMPUTED, "compute-profile FAST no-label-stack-compression"], ["no-label-stack-compression"]),
        ([*COMPUTED, "compute-profile FAST metric-type delay maximum"], ["maximum delay"]),
        ([*COMPUTED, "compute-profile FAST admin-group exclude 7"], ["take for a bit"]),
        ([*COMPUTED, "source-routing-path GOLD to pe2"], ["pe2 for its endpoint"]),
        ([*COMPUTED[:-1]], ["FAST, which is not defined"]),
        ([*COMPUTED, *EXPLICIT], ["between a computed path and another"]),
        (
            [*COMPUTED, "compute-profile FAST compute-segment-list V", *via("strict")],
            ["not a compute list of loose addresses"],
        ),
        ([*EXPLICIT, "segment-list A auto-translate"], ["a hop without an address"]),
        (
            [*EXPLICIT, "segment-list A h1 ip-address 198.51.100.1", "segment-list A inherit-label-nexthops"],
            ["inherit-label-nexthops"],
        ),
        (
            [*EXPLICIT, "source-routing-path GOLD from 192.0.2.1", "source-routing-path GOLD sr-preference 7"]
            + [each.replace("GOLD", "TIN") for each in EXPLICIT],
            ["differ in source-address"],
        ),
        (
            [EXPLICIT[0], *EXPLICIT[2:], "source-routing-path GOLD metric 5", "source-routing-path GOLD secondary B"],
            ["has no color", "metric 5", "segment-list B, which is not a list"],
        ),
    ],
)
def test_a_path_that_we_would_change_is_left_out_with_every_reason(lines, reasons):
    recovered = imported(cli, text(*lines))
    assert recovered.policies == ()
    assert [reason for reason in reasons if reason not in recovered.skipped[-1]] == []


def test_adoption_takes_the_profile_and_its_list_along():
    with router(JUNOS, "cli") as device:
        device.change(text(*COMPUTED, *via("loose"), "compute-profile FAST compute-segment-list V"))
        assert adopt(device, example(JUNOS)) == ["compute-profile FAST", "segment-list V", "source-routing-path GOLD"]


def test_our_profile_and_its_list_are_not_ours_while_an_operators_path_uses_them(tmp_path):
    wanted = fitted(tmp_path, junos(static(dynamic(100, {"via": ["192.0.2.8"]}))))
    theirs = "source-routing-path GOLD primary P compute srte-100-192.0.2.200-100"
    assert [ref.kind for ref in ours(cli.parse(text(*lines_of(wanted), theirs)).objects)] == ["source-routing-path"]


def test_an_operators_tunnel_is_imported_and_then_asked_to_name_our_template():
    template_lines = ["source-routing-path-template ODN primary P compute FAST", COMPUTED[-1]]
    tunnel = [f"{TUNNEL} source-routing-path-template ODN color 12", f"{TUNNEL} destination-networks 192.0.2.0/24"]
    recovered = imported(cli, text(*template_lines, *tunnel, f"{TUNNEL} source-routing-path-template ODN color 13"))
    assert [(each.color, each.paths[0].dynamic.minimize) for each in recovered.on_demand_colors] == [
        (12, "min-delay"),
        (13, "min-delay"),
    ]
    assert recovered.skipped[0].startswith("on-demand color 12 runs on source-routing-path-template ODN until")
    wanted = restored(recovered, example(JUNOS))
    moved = [f"{TUNNEL} source-routing-path-template srte-color-{color} color {color}" for color in (12, 13)]
    assert [len(missing_in(cli, text(*lines), wanted)) for lines in (tunnel, moved, [*moved, tunnel[1]])] == [2, 2, 0]


def test_a_template_for_any_color_is_listed():
    lines = [
        "source-routing-path-template ODN primary P compute",
        f"{TUNNEL} source-routing-path-template ODN color-any",
    ]
    recovered = imported(cli, text(*lines))
    assert recovered.on_demand_colors == recovered.templates == ()
    assert "for no particular color" in recovered.skipped[0]


def test_a_rollout_of_only_an_on_demand_color_asks_for_its_tunnel(tmp_path):
    written = junos(**{"on-demand-colors": [{"color": 7, "template": 1}]})
    with router(JUNOS, "cli") as device:
        network = Network({"pe1": device}, tmp_path)
        assert network.converge(written).headends["pe1"].outcome == "changed"
        assert any("source-routing-path-template srte-color-7 color 7" in each for each in network.warned)
        device.change(f"{TUNNEL} source-routing-path-template srte-color-7 color 7\n{TUNNEL} destination-networks ::/0")
        assert network.converge(written).headends["pe1"].outcome == "unchanged"
        assert not network.verify(written)["pe1"].drift
