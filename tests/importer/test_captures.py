"""Another controller's updates. They are put together by hand, or come from other implementations."""

import json

import pytest

from plugins.plugin_utils.bgp.capture.pcap import pcap_of
from plugins.plugin_utils.bgp.wire.message import Open
from tests.bgp import wire
from tests.bgp.test_vectors import of_kinds
from tests.support.environment import shared

TEMPLATE_7 = "0000 00000007"


def nlri(distinguisher, color=100, endpoint="c0000202"):
    return f"60 {distinguisher:08x} {color:08x} {endpoint}"


def route(distinguisher, preference=200, *sub_tlvs, color=100, **attributes):
    tunnel = wire.tunnel(f"0c06 0000 {preference:08x}", *sub_tlvs, wire.segment_list(wire.LABEL))
    return wire.announcement(reach=wire.reach(nlri(distinguisher, color)), tunnel=tunnel, **attributes)


def withdrawal(distinguisher):
    return wire.update(wire.attribute("800f", "0001 49", nlri(distinguisher)))


def capture(shell, *messages):
    return shell.write("updates.bin", b"".join(messages))


def sent(imported):
    """What our controller would send."""
    headends = imported.plan.headends.items()
    return {(name, each.distinguisher, each.path.preference) for name, plan in headends for each in plan.routes}


@pytest.mark.parametrize("form", [b"".join, pcap_of, lambda messages: "\n".join(each.hex() for each in messages)])
def test_distinguishers_are_kept(shell, form):
    imported = shell.imported(shell.write("updates", form([route(7), route(0, 100)])))
    assert sent(imported) == {("192.0.2.1", 7, 200), ("192.0.2.1", 0, 100)}
    assert imported.left_out == []


def test_only_what_is_in_force_at_the_end_counts(shell):
    later = shell.write("later.bin", withdrawal(1) + route(2, 50))
    imported = shell.imported(capture(shell, route(1), route(2, 100)), later, "--router-id", "pe1=192.0.2.1")
    assert sent(imported) == {("pe1", 2, 50)}


def test_the_opens_tell_the_controller_and_the_headend_of_a_route_without_a_target(shell):
    theirs, headend = (Open(65001, 90, each).encode() for each in ("192.0.2.77", "192.0.2.5"))
    untargeted = route(7, target=wire.NO_ADVERTISE)
    packets = [wire.ip(1, theirs), wire.ip(1, headend, reply=True), wire.ip(1 + len(theirs), untargeted)]
    imported = shell.imported(shell.write("session.pcap", wire.pcap(map(wire.ethernet, packets))))
    assert imported.intent["controller"] == {"asn": 65001, "router-id": "192.0.2.77", "next-hop": "192.0.2.254"}
    assert sent(imported) == {("192.0.2.5", 7, 200)}


def test_without_the_opens_the_controller_is_marked_until_it_is_stated(shell):
    assert "asn: 64496  # UNKNOWN" in shell.imported(capture(shell, route(7))).text
    stated = shell.imported("updates.bin", "--asn", "1.10", "--controller-id", "192.0.2.254", "--platform", "reference")
    assert stated.intent["controller"] == {"asn": 65546, "router-id": "192.0.2.254"}
    assert stated.warnings == ""


def test_a_template_gets_its_attributes_from_the_configuration_or_is_marked(shell, by_hand):
    naming = capture(shell, route(7, 200, "7e06 0000 00000003"))
    assert "- id: 3  # UNKNOWN: routes name it, but no source has its attributes" in shell.imported(naming).text
    config = shell.write("pe1.xml", by_hand("reference", "netconf"))
    headend = shell.imported(naming, config, "--router-id", "pe1=192.0.2.1").plan.headends["pe1"].headend
    assert headend.templates[headend.bgp_policies[0].paths[0].template].name == "gold"


def test_an_extension_at_another_number_is_listed_until_its_code_point_is_stated(shell):
    unread = shell.imported(capture(shell, route(1, 100), route(7, 200, f"7d06 {TEMPLATE_7}")))
    assert "125" in unread.left_out[0]
    imported = shell.imported("updates.bin", "--code-point", "template=125")
    assert (imported.left_out, imported.intent["code-points"]) == ([], {"template": 125})
    assert any(
        wire.octets("7d06", TEMPLATE_7) in each for each in imported.plan.headends["192.0.2.1"].advertisement.updates
    )


def test_timers_that_a_route_would_newly_bring_to_a_huawei_router_are_listed(shell, by_hand):
    srv6 = wire.segment_list("0d12 0000 20010db8000a00000000000000000001")
    reach = wire.reach(f"c0 00000001 00000009 20010db8{'0' * 23}2", family="0002 49")
    naming = wire.announcement(reach=reach, tunnel=wire.tunnel(wire.PREFERENCE, f"7e06 {TEMPLATE_7}", srv6))
    config = shell.write("pe1.cfg", by_hand("huawei_vrp", "cli"))
    imported = shell.imported(capture(shell, naming), config, "--router-id", "pe1=192.0.2.1")
    assert "pe1: a deploy would write SRv6 BFD timers, for the templates that the BGP routes name." in imported.left_out


@pytest.mark.parametrize(
    ("other", "loss"),
    [
        (route(2, 200), "route 2, color 100 to 192.0.2.2 is left out: a route with a higher distinguisher"),
        (route(2, 100, "0f02 05 00"), "route 2, color 100 to 192.0.2.2: its priority becomes that of preference 200"),
        (route(2, 100, local_pref="4005 04 000000c8"), "its LOCAL_PREF 200 becomes 100"),
        (route(2, 100, target=None), "route 2, color 100 to 192.0.2.2 is left out, as no headend would accept it"),
        (route(2, 100, target=wire.NO_ADVERTISE), "it names no headend"),
        (route(2, 100, target="c010 10 0102c00002010000 0102c00002030000"), "192.0.2.3, which gets a route of its own"),
        (route(2, 100)[:-3], "updates.bin: "),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "",
)
def test_what_an_intent_cannot_say_is_listed_and_the_rest_is_kept(shell, other, loss):
    imported = shell.imported(capture(shell, route(7), other))
    assert any(loss in each for each in imported.left_out), imported.left_out
    assert ("192.0.2.1", 7, 200) in sent(imported)


def test_a_capture_with_no_route_in_force_is_refused(shell):
    assert "The sources hold no headend" in shell.refused(capture(shell, route(7), withdrawal(7)))


@pytest.fixture(scope="module")
def vectors():
    return json.loads(shared("vectors/third-party.json").read_text())


def updates_of_exabgp(vectors):
    return {name: update for name, update, expected in of_kinds(vectors, "update") if "rfc9830_verdict" in expected}


def test_third_party_paths_are_sent_again_as_they_came_or_are_listed(shell, vectors):
    parts = of_kinds(vectors, "tunnel-encap-attr", "sr-policy-tlv-value", "nlri")
    targeted = {name: wire.update(update[23:], wire.TARGET) for name, update in updates_of_exabgp(vectors).items()}
    listed = {}
    for name, update in ({name: update for name, update, _ in parts} | targeted).items():
        (theirs,) = wire.decode(update).routes
        imported = shell.imported(capture(shell, route(1, color=99999), update))
        ours = [wire.decode(each).routes[0] for each in imported.plan.headends["192.0.2.1"].advertisement.updates]
        assert theirs in ours or any(f"color {theirs.color} to {theirs.endpoint}" in each for each in imported.left_out)
        if theirs not in ours:
            listed[name] = imported.left_out
    assert len(listed) < len(parts) / 2
    assert all("it has no valid segment list" in losses[-1] for losses in listed.values())


def test_exabgps_updates_lack_a_route_target_and_are_refused_with_that_reason(shell, vectors):
    updates = updates_of_exabgp(vectors).values()
    assert shell.refused(capture(shell, *updates)).count("it has neither a route target") == len(updates)
