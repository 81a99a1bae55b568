"""Locators, micro-SIDs and reports to a PCE on SR OS, and the dynamic paths that it lacks."""

from itertools import product

import pytest

from plugins.plugin_utils.model.policy import Segment, SidStructure
from tests.support.intents import headend, intent, path, static
from tests.support.offline import fitted, refusal
from tests.support.on_router import deploy
from tests.support.parsing import imported
from tests.support.routers import dialect_of, router

NOKIA = "nokia_sros"
cli = dialect_of(NOKIA, "cli")
MICRO = {"sid": "2001:db8:a::", "structure": {"behavior": 52, "block": 32, "node": 16, "function": 16}}
MPLS = ["segment-list 1 segment 1 mpls-label 16002"]


def sros(*policies, **more):
    return intent(headend(*policies, platform=NOKIA, **{"srv6_locator": "main"} | more))


def policy_lines(name, color, *lines):
    common = ["admin-state enable", f"color {color}", "endpoint 2001:db8::2", "head-end local"]
    start = f'/configure router "Base" segment-routing sr-policies static-policy "{name}"'
    return "".join(f"{start} {line}\n" for line in (*common, "segment-list 1 admin-state enable", *lines))


def srv6(locator, kind="locator", function="end-b6-encaps-red"):
    binding = f"segment-routing-v6 binding-sid 1 {kind}"
    segment = "segment-list 1 segment 1 srv6-sid 2001:db8:a::"
    return ["type srv6", f'{binding} locator-name "{locator}"', f"{binding} function {function}", segment]


def test_a_reported_policy_is_imported_and_its_distinguisher_is_listed():
    recovered = imported(cli, policy_lines("GOLD", 1, *MPLS, "distinguisher 5", "pce-report true"))
    assert [each.pce_report for each in recovered.policies] == [True]
    assert recovered.skipped == ("the distinguisher of static-policy GOLD",)


@pytest.mark.parametrize("line", ["prefer-transport-frr false", "pce-report false", "binding-sid 0", "type sr-mpls"])
def test_a_restated_default_does_not_cost_the_policy(line):
    plain = imported(cli, policy_lines("GOLD", 1, *MPLS))
    assert plain.policies and imported(cli, policy_lines("GOLD", 1, *MPLS, line)) == plain


def test_the_headends_locator_is_the_commonest_among_the_policies_that_are_imported():
    text = "".join(policy_lines(f"off{color}", color, *srv6("idle"), "admin-state disable") for color in (1, 2, 3))
    text += "".join(policy_lines(f"on{color}", color, *srv6(name)) for color, name in enumerate("abb", 4))
    recovered = imported(cli, text)
    assert (recovered.srv6_locator, [each.srv6_locator for each in recovered.policies]) == ("b", ["a", None, None])


def test_a_micro_segment_locator_and_hop_are_imported():
    leaves = ("behavior end-next-csid", "block-length 32", "node-length 16", "function-length 0")
    structure = (f"segment-list 1 segment 1 behavior-and-structure {each}" for each in leaves)
    binding = srv6("micro", "micro-segment-locator", "end-b6-encaps-red-next-csid")
    recovered = imported(cli, policy_lines("GOLD", 1, *binding, *structure))
    (found,) = recovered.policies
    assert (recovered.srv6_locator, found.binding_sid_behavior) == ("micro", "ub6-encaps-reduced")
    hop = Segment("B", sid="2001:db8:a::", structure=SidStructure(43, 32, 16, 0, 0), micro_sid=True)
    assert found.paths[0].segment_lists[0].segments == (hop,)


def test_a_policy_that_is_left_out_has_one_note_with_every_reason():
    faults = ["segment-routing-v6 binding-sid 1 locator function-value 7", "segment-list 1 weight 0", "distinguisher 5"]
    faults.append("segment-list 1 segment 1 behavior-and-structure block-length 32")
    (note,) = imported(cli, policy_lines("GOLD", 1, *srv6("main"), *faults, "admin-state disable")).skipped
    assert all(reason in note for reason in ("function-value 7", "weight 0", "no micro-SID", "is disabled"))


def test_paths_that_differ_in_what_is_the_policys_are_left_out():
    text = policy_lines("A", 1, *srv6("a"), "pce-report true") + policy_lines("B", 1, *srv6("b"), "preference 50")
    assert imported(cli, text).skipped == (
        "color 1 to 2001:db8::2: its paths differ in pce-report; its paths differ in srv6-locator",
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (sros(static({"preference": 100, "dynamic": {}})), "only explicit segments"),
        (sros(static({"preference": 100, "dynamic": {"pce": True}})), "only explicit segments"),
        (sros(**{"on-demand-colors": [{"color": 7}]}), "has no on-demand SR-MPLS paths"),
        (sros(static(path(200), path(secondary=True))), "hot-standby"),
        (sros(static(path(100, [{"sid": "2001:db8:a::", "micro-sid": True}]))), "knows a micro-SID by its structure"),
        (sros(static(path(100, [MICRO | {"structure": MICRO["structure"] | {"behavior": 1}}]))), "behavior 43 or"),
        (sros(static(path(100, [MICRO]), binding_sid_behavior="end-b6-insert")), "or ub6-encaps-reduced"),
    ],
)
def test_what_it_cannot_express_is_refused_with_a_remedy(tmp_path, data, message):
    assert message in refusal(tmp_path, data)


@pytest.mark.parametrize("transport", ["netconf", "cli"])
def test_a_router_changes_between_the_kinds_of_locator_and_hop(tmp_path, transport):
    micro = {"srv6_locator": "micro", "binding_sid_behavior": "ub6-encaps-reduced", "pce_report": True}
    with router(NOKIA, transport) as device:
        for hop, leaves in product([MICRO, "2001:db8:a::1"], [micro, {}]):
            wanted = fitted(tmp_path, sros(static(path(100, [hop]), endpoint="2001:db8::2", **leaves)))
            deploy(device, wanted)
            assert device.dialect.diff(device.objects(), device.dialect.from_model(wanted)) == ""
            assert ("behavior-and-structure" in device.read(), "pce-report" in device.read()) == (
                hop is MICRO,
                bool(leaves),
            )
