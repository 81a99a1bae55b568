"""Dynamic paths and segments by address, against the real pathd."""

import re

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.model.objective import Bound, Objective
from plugins.plugin_utils.model.policy import Segment
from plugins.plugin_utils.model.problem import InvalidIntent
from plugins.plugin_utils.platforms.frr.state import CLI_STATE
from tests.support.frr import frr
from tests.support.intents import headend, intent, path, static
from tests.support.on_router import adopt, deploy, lacking
from tests.support.parsing import imported
from tests.support.routers import Router, dialect_of

DIALECT = dialect_of("frr", "cli")
BY_ADDRESS = [
    {"type": "C", "node": "192.0.2.3"},
    {"type": "C", "node": "192.0.2.4", "algorithm": 1},
    {"type": "E", "node": "192.0.2.5", "local-interface-id": 7},
    {"type": "F", "local-address": "198.51.100.1", "remote-address": "198.51.100.2"},
    16002,
]
CONSTRAINED = {"minimize": "te", "bounds": {"min-delay": 20000, "igp": 1 << 24}, "max-segments": 4}
CONSTRAINED |= {"include-any": [0, 31], "include-all": [4], "exclude-any": [1, 3]}


def dynamic(preference=200, name=None, **objective):
    return {"preference": preference, "dynamic": {"pce": True, **objective}} | ({"name": name} if name else {})


def planned(*policies, **more):
    return compile_intent([intent(headend(*policies, platform="frr", **more))])


def fitted(*policies, **more):
    return planned(*policies, **more).headends["pe1"].headend


def hand_made(*lines, name="gold"):
    policy = f"  policy color 1 endpoint 192.0.2.2\n   name {name}\n   candidate-path preference 9 name a dynamic\n"
    return f"segment-routing\n traffic-eng\n{policy}" + "".join(f"    {line}\n" for line in lines)


@pytest.fixture(scope="module")
def started():
    with frr(pcep=True) as server:
        yield Router("frr", "cli", server)


@pytest.fixture
def device(started):
    yield started
    started.change(DIALECT.diff(started.objects(), {}))


def test_pathd_holds_every_constraint_and_gives_it_back(device):
    wanted = fitted(static(dynamic(**CONSTRAINED), name="gold"), static(path(segments=BY_ADDRESS), color=7))
    deploy(device, wanted)
    assert {
        "metric te 0",
        "metric bound pd 20000 required",
        "metric bound igp 16777216 required",
        "metric bound msd 4 required",
        "affinity include-any 0x80000001",
        "affinity include-all 0x00000010",
        "affinity exclude-any 0x0000000a",
        "index 10 nai prefix 192.0.2.3/32 algorithm 0",
        "index 20 nai prefix 192.0.2.4/32 algorithm 1",
        "index 30 nai prefix 192.0.2.5/32 iface 7",
        "index 40 nai adjacency 198.51.100.1 198.51.100.2",
    } <= {" ".join(line.split()) for line in device.read().splitlines()}
    assert all(entry.owned for entry in device.objects().values())
    assert DIALECT.diff(device.objects(), DIALECT.from_model(wanted)) == ""
    assert imported(DIALECT, device.read()).policies == wanted.policies


_objectives = st.sampled_from([{}, CONSTRAINED, {"minimize": "loss", "bounds": {"te": 5}, "include-any": [2]}])
_names = st.sampled_from(["a", "b", "c"])
_preferences = st.sampled_from([100, 200])
_paths = st.builds(lambda at, name, more: dynamic(at, name, **more), _preferences, _names, _objectives) | st.builds(
    path, _preferences, st.sampled_from([[16001], BY_ADDRESS]), name=_names
)


@settings(max_examples=12, phases=[Phase.generate])
@given(st.lists(_paths, min_size=1, unique_by=(lambda each: each["preference"], lambda each: each["name"])))
def test_pathd_takes_any_change_of_paths(started, paths):
    before = started.objects()
    try:
        for each in ([dynamic(200, "a", **CONSTRAINED), path(100, name="b")], paths):
            deploy(started, fitted(static(*each, name="gold")))
    finally:
        started.change(DIALECT.diff(started.objects(), before))


def test_a_path_turns_dynamic_and_back_under_one_preference(device):
    for each in (path(200, name="a"), dynamic(200, "b"), path(200, name="c")):
        deploy(device, fitted(static(each)))
        assert device.read().count("candidate-path") == 1


def test_a_path_without_segments_gives_way_to_a_lower_one_and_says_why_it_is_down(device):
    both = planned(static(dynamic(200), path(100)), static(dynamic(), color=7))
    assert both.warnings == ()
    deploy(device, both.headends["pe1"].headend)
    shown = device.server.run("show sr-te policy detail")
    assert "* Preference: 100 " in shown
    states = CLI_STATE.parse(shown)
    assert ["PCE has not computed" in states[color, "192.0.2.200"].reason for color in (7, 100)] == [True, False]


def test_the_pce_and_the_ted_are_checked():
    wanted = fitted(static(dynamic(), path(segments=BY_ADDRESS)))
    with frr(pcep=True) as server:
        device = Router("frr", "cli", server)
        pce, ted = lacking(device, wanted)
        assert "a PCE" in pce and "mpls-te import" in ted and lacking(device, fitted(static())) == []
        server.load("segment-routing\ntraffic-eng\nmpls-te on\nmpls-te import isis")
        assert lacking(device, wanted) == [pce]
    with_pce = "segment-routing\n traffic-eng\n  pcep\n   pcc\n    peer one precedence 10\n"
    assert DIALECT.model.missing_prerequisites(DIALECT.parse(with_pce), wanted) == [ted]
    assert "pcep pcc peer one" in imported(DIALECT, with_pce).skipped[0]


def test_a_dynamic_policy_made_by_hand_is_adopted(device):
    device.change(hand_made("metric te 10", "metric bound hc 5 required", "affinity include-any 0x0000000A"))
    (found,) = imported(DIALECT, device.read()).policies
    assert found.paths[0].dynamic == Objective(True, minimize="te", bounds=(Bound("hop-count", 5),), include_any=(1, 3))
    adopt(device, fitted())
    assert imported(DIALECT, device.read()).policies == (found,)


@pytest.mark.parametrize(
    ("name", "ours"), [("srte-gold", False), ("srte-gold.00000000", False), ("srte-gold.fcec0ebe", True)]
)
def test_a_chosen_name_is_a_mark_only_with_its_checksum(name, ours):
    assert [entry.owned for entry in DIALECT.parse(hand_made(name=name)).objects.values()] == [ours]


def test_the_metric_preference_is_the_default_objective():
    wanted = fitted(static(dynamic()), **{"metric-preference": {"default": "min-delay"}})
    assert "metric pd 0" in DIALECT.render(DIALECT.from_model(wanted))
    assert imported(DIALECT, hand_made()).policies[0].paths[0].dynamic.minimize == "unspecified"


@pytest.mark.parametrize(
    ("written", "reason"),
    [
        (static(dynamic(pce=False), path()), "Set pce: true"),
        (static(dynamic(**{"include-any": ["gold"]})), "Give the affinity's bit"),
        (static(dynamic(**{"include-any": [32]})), "from 0 to 31"),
        (static(dynamic(minimize="te", bounds={"te": 5})), "cannot both minimize and bound te"),
        (static(dynamic(bounds={"te": 2**24 + 1})), "rounds a bound"),
        (static(dynamic(), name="n" * 51), "Shorten it by 1."),
        (static(path(segments=[{"type": "C", "node": "192.0.2.3", "label": 16003}])), "and not both"),
    ],
)
def test_what_it_cannot_hold_is_an_error_and_with_warn_the_rest_is_written(written, reason):
    with pytest.raises(InvalidIntent, match=re.escape(reason)):
        planned(written)
    objects = DIALECT.from_model(fitted(written, unsupported="warn"))
    assert objects and all(entry.owned for entry in objects.values())


def test_a_policy_that_is_left_out_gets_every_reason():
    lines = ["bandwidth 9", "metric bound te 5", "metric igp 1 required", "metric bound abc 16 required"]
    lines += ["metric bound pd 0.5 required", "affinity include-any red"]
    recovered = imported(DIALECT, hand_made(*lines))
    (note,) = recovered.skipped
    assert recovered.policies == () and all(line in note for line in lines)


@pytest.mark.parametrize(
    ("words", "segment"),
    [
        ("nai  prefix 10.1.2.1/32  iface 1", Segment("E", node="10.1.2.1", local_interface_id=1)),
        ("nai prefix 10.1.2.0/24 algorithm 0", None),
        ("nai prefix 2001:db8::/32 algorithm 0", None),
        ("mpls label 16010 nai adjacency 10.0.0.1 10.0.0.2", None),
        ("weight 3", None),
    ],
)
def test_a_segment_is_read_exactly_or_costs_the_policy(words, segment):
    text = hand_made().replace("dynamic", "explicit segment-list s")
    recovered = imported(DIALECT, f"{text}  segment-list s\n   index 1 mpls label 16\n   index 2 {words}\n")
    if segment:
        assert recovered.policies[0].paths[0].segment_lists[0].segments[1] == segment
    else:
        assert recovered.policies == () and words in recovered.skipped[0]
