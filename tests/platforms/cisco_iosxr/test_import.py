"""IOS XR's files as operators write them: what each imports as, and why a policy is left out."""

from pathlib import Path

import pytest
import yaml

from plugins.plugin_utils.compiler.plan import compile_intent
from plugins.plugin_utils.importer.assemble import import_intent
from plugins.plugin_utils.importer.saved.read import read_files
from plugins.plugin_utils.importer.sources import Hints
from plugins.plugin_utils.model.network import MetricPreference
from plugins.plugin_utils.model.objective import Objective
from plugins.plugin_utils.model.policy import CandidatePath, Policy, Segment, SegmentList, on_demand_color
from tests.support.parsing import imported
from tests.support.routers import dialect_of

SAVED = Path(__file__).parent / "saved"
cli, netconf = dialect_of("cisco_iosxr", "cli"), dialect_of("cisco_iosxr", "netconf")


def explicit(*segments):
    return CandidatePath(100, (SegmentList(segments),))


def by_pce(preference, plane):
    return CandidatePath(preference, (), dynamic=Objective(True, plane, "min-delay"))


GOLD = Policy(1, "192.0.2.2", (explicit(Segment("A", 16011), Segment("A", 16002)),), "GOLD", delivery="static")
GOLD6 = GOLD._replace(endpoint="2001:db8::2", paths=(explicit(Segment("B", sid="2001:db8:11::")),), srv6_locator="MAIN")
COLOR = on_demand_color(7, Objective(minimize="min-delay"))
FAST = GOLD6._replace(srv6_locator="FAST", paths=(by_pce(100, "srv6"),))
RESULTS = {
    "01": [GOLD, COLOR],
    "02": [COLOR],
    "09": [GOLD6, FAST._replace(color=2, name="DYN1"), FAST._replace(color=3, name="DYN2")],
    "10": [GOLD6, GOLD6._replace(color=2, name="TIN", srv6_locator="FAST")],
    "11": [GOLD6._replace(source_address="2001:db8::1")],
    "12": [GOLD._replace(paths=(*GOLD.paths, by_pce(50, "mpls")))],
    "20": [GOLD._replace(paths=(explicit(Segment("F", remote_address="198.51.100.1")),))],
}


def saved(number):
    return next(SAVED.glob(f"{number}-*"))


def changed(number, *old_and_new):
    text = saved(number).read_text()
    for old, new in zip(old_and_new[::2], old_and_new[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return imported(cli, text)


@pytest.mark.parametrize("number", RESULTS)
def test_a_saved_file_imports_whole(number):
    result = import_intent(read_files([saved(number)], Hints(), []), Hints())
    (plan,) = compile_intent([yaml.safe_load(result.text)]).headends.values()
    held = plan.headend
    assert (held.platform, result.left_out) == ("cisco_iosxr", [])
    assert [each._replace(srv6_locator=held.locator_of(each)) for each in held.all_policies] == RESULTS[number]


LOCATOR = "locator MAIN binding-sid dynamic behavior ub6-insert-reduced"


@pytest.mark.parametrize(
    "edit",
    [
        ("12", "pcep", "pce"),
        ("12", "dynamic", "dynamic mpls"),
        ("12", "  segment-list VIA-A", "  segment-list name VIA-A"),
        ("12", "     dynamic\n", "     dynamic\n      weight 1\n"),
        (
            "12",
            "     dynamic\n",
            "     constraints\n      segments\n       protection protected-preferred\n     dynamic\n",
        ),
        ("20", "mpls adjacency", "address ipv4"),
        ("11", LOCATOR, "binding-sid dynamic behavior ub6-insert-reduced locator MAIN"),
    ],
)
def test_another_spelling_or_a_restated_default_imports_the_same(edit):
    assert changed(*edit) == changed(edit[0])


def test_a_policy_that_names_no_locator_gets_the_routers():
    recovered = changed("11", f"    {LOCATOR}\n", "", "  policy", f"  srv6\n   {LOCATOR}\n  policy")
    assert (recovered.policies, recovered.srv6_locator) == (changed("11").policies, "MAIN")
    assert recovered.skipped == ("srv6 locator MAIN, for the policies that name none, stays the operator's",)


def test_an_absent_metric_type_stays_absent():
    (color,) = changed("02", "type latency", "").on_demand_colors
    assert color.paths[0].dynamic.minimize == "unspecified"


def test_the_endpoints_address_is_a_node():
    (policy,) = changed("20", "198.51.100.1", "192.0.2.2").policies
    assert policy.paths == (explicit(Segment("C", node="192.0.2.2")),)


def test_the_older_place_of_an_on_demand_algorithm_is_read_in_xml_too():
    (color,) = imported(netconf, XML).on_demand_colors
    assert color.paths[0].dynamic == Objective(minimize="unspecified", algorithm=128)


XML = """<sr xmlns="http://cisco.com/ns/yang/Cisco-IOS-XR-segment-routing-ms-cfg">
<traffic-engineering xmlns="http://cisco.com/ns/yang/Cisco-IOS-XR-infra-xtc-agent-cfg">
<on-demand-colors><on-demand-color><color>7</color><on-demand-color-dyn-mpls>
<on-demand-color-dyn-mpls-flex-algorithm>128</on-demand-color-dyn-mpls-flex-algorithm></on-demand-color-dyn-mpls>
<constraint><segments><protection-type>protected-preferred</protection-type></segments></constraint>
</on-demand-color></on-demand-colors></traffic-engineering></sr>"""
BESIDE = "     dynamic\n"


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (("12", "type latency", "type bandwidth"), "has metric type bandwidth, at preference 50"),
        (("12", "type latency", "margin absolute 5%"), "has absolute-value 5%, which is no number"),
        (("12", "color 1 ", "color one "), "has color one, which is no number"),
        (("12", "192.0.2.2", "pe2"), "has the endpoint pe2, which is no address"),
        (("12", BESIDE, f"{BESIDE}      weight 5\n"), "has a weight on a dynamic path"),
        (("12", BESIDE, f"     explicit segment-list VIA-A\n{BESIDE}"), "both explicit and dynamic"),
        (("12", BESIDE, f"     effective-metric\n      value 5 type te\n{BESIDE}"), "effective metric on a dynamic"),
        (("12", BESIDE, f"     constraints\n      disjoint-path group-id 1 type link sub-id 2\n{BESIDE}"), "sub-id 2"),
        (("12", BESIDE, f"     constraints\n      disjoint-path group-id 1 type lnk\n{BESIDE}"), "a known type"),
        (("12", BESIDE, f"     constraints\n      segments\n       protection protected-only\n{BESIDE}"), "-only"),
        (
            ("12", "     explicit", "     constraints\n      segments\n       sid-algorithm 128\n     explicit"),
            "has constraints on an explicit path, at preference 100",
        ),
        (("20", "198.51.100.1", "2001:db8::1"), "a segment that is no label, IPv4 address or SID"),
        (("10", "color 2 ", "color 1 "), "shares its color and endpoint"),
        (("02", "   dynamic\n    metric\n     type latency\n", ""), "has no dynamic path"),
        (
            (
                "02",
                "   dynamic\n",
                "   constraints\n    segments\n     sid-algorithm 129\n   dynamic\n    sid-algorithm 128\n",
            ),
            "two different values of sid-algorithm",
        ),
    ],
)
def test_what_adoption_would_change_is_left_out_whole(edit, reason):
    recovered = changed(*edit)
    assert (recovered.policies, recovered.on_demand_colors) == ((), ())
    assert reason in recovered.skipped[0]


def test_a_policy_that_is_left_out_gets_every_reason_and_has_no_say():
    more = "  policy GOLD\n   shutdown\n   autoroute\n   bfd\n"
    measured = "     effective-metric\n      value 5 type te\n     explicit segment-list GONE\n     explicit"
    recovered = changed("10", "  policy GOLD\n", more, "     explicit", measured)
    assert recovered.skipped == (
        "policy GOLD is left out: it has autoroute; it is shut down;"
        " it uses SRv6 segment list GONE, which is empty or missing",
    )
    assert [(each.name, each.srv6_locator) for each in recovered.policies] == [("TIN", None)]
    assert (recovered.srv6_locator, recovered.templates, recovered.metric_preference) == (
        "FAST",
        (),
        MetricPreference(),
    )
