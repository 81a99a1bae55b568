"""Which of a captured route's segment lists are imported, and where the controller's AS comes from."""

from pathlib import Path

import pytest

from plugins.plugin_utils.bgp.wire.message import Open
from tests.bgp import wire
from tests.bgp.wire import LABEL, segment_list
from tests.importer.test_captures import capture, nlri, route, sent

CAPTURES = Path(__file__).with_name("captures")
SID = "0d12 0000 20010db8000a00000000000000000001"
INVALID_LISTS = {
    "it is empty": segment_list("0906 0000 00000005"),
    "its weight is 0": segment_list("0906 0000 00000000", LABEL),
    "it mixes SR-MPLS and SRv6": segment_list(LABEL, SID),
    "it has 2 BLI values for 1 segments": segment_list("7e10" + "00" * 16, LABEL),
    "it has both a BLI list and a shared BLI": segment_list("7e08" + "00" * 8, "7f08" + "00" * 8, LABEL),
}


def lists_of(imported):
    (policy,) = imported.intent["headends"][0]["policies"]
    return {path["preference"]: path["segment-lists"] for path in policy["candidate-paths"]}


def test_an_empty_list_does_not_cost_the_path_its_good_one(shell):
    imported = shell.imported(CAPTURES / "21-bgp-one-empty-list.hex")
    assert lists_of(imported) == {100: [{"segments": [16011, 16002]}]}
    (note,) = imported.left_out
    assert "route 1, color 1 to 192.0.2.2: segment list 2 is left out, as no headend would use it: it is empty" in note


def test_each_invalid_list_is_listed_by_its_place_in_the_route(shell):
    imported = shell.imported(capture(shell, route(7, 200, *INVALID_LISTS.values(), INVALID_LISTS["it is empty"])))
    assert lists_of(imported) == {200: [{"segments": [16001]}]}
    assert sent(imported) == {("192.0.2.1", 7, 200)}
    for number, flaw in enumerate([*INVALID_LISTS, "it is empty"], 1):
        note = f"segment list {number} is left out, as no headend would use it: {flaw}"
        assert any(note in each for each in imported.left_out), imported.left_out


@pytest.mark.parametrize("lists", [(), (INVALID_LISTS["its weight is 0"],)], ids=["no list", "an invalid list"])
@pytest.mark.parametrize("preference", [200, 300], ids=["a tie", "a higher preference"])
def test_a_route_without_a_valid_list_has_no_say_in_its_policy(shell, lists, preference):
    own = "0d06 0000 05dc0000", "7e0a 0100 00000003 676f6c64", "7b06 0000 00000064"  # binding SID, template, NRP
    invalid = wire.announcement(
        reach=wire.reach(nlri(9)), tunnel=wire.tunnel(f"0c06 0000 {preference:08x}", *own, *lists)
    )
    valid = route(7, 200, "7e06 0000 00000003")
    alone = shell.imported(capture(shell, valid)).intent
    imported = shell.imported(capture(shell, valid, invalid))
    assert imported.intent == alone
    assert "route 9, color 100 to 192.0.2.2 is left out: it has no valid segment list" in imported.left_out[-1]


def test_the_as_comes_from_the_open_and_not_from_the_as_path(shell):
    imported = shell.imported(CAPTURES / "24-bgp-asn-from-as-path.pcap")
    assert "  asn: 64496\n" in imported.text
    assert imported.left_out == ["route 1, color 1 to 192.0.2.2: its AS path 64500 is left out."]


def test_without_an_open_the_as_of_the_path_is_marked(shell):
    imported = shell.imported(CAPTURES / "22-bgp-ebgp-without-open.hex")
    assert "asn: 64500  # UNKNOWN" in imported.text
    assert "to check: controller: asn 64500" in imported.warnings
    assert "  asn: 65001\n" in shell.imported(CAPTURES / "22-bgp-ebgp-without-open.hex", "--asn", "65001").text


CONTROLLER, HEADEND = Open(65001, 90, "192.0.2.77").encode(), Open(65002, 90, "192.0.2.1").encode()
INTERNAL_HEADEND, REFLECTOR = Open(65001, 90, "192.0.2.1").encode(), Open(65002, 90, "192.0.2.200").encode()
EXTERNAL = route(7, as_path="4002 06 0201 0000fde9", local_pref=None)
FROM_AFAR = route(7, as_path="4002 0a 0202 0000fde9 0000fbf4", local_pref=None)


def pcap(sent, received):
    packets = [wire.ip(1, received, reply=True), wire.ip(1, sent)]
    return wire.pcap(map(wire.ethernet, packets))


@pytest.mark.parametrize(
    "data",
    [
        pytest.param(pcap(CONTROLLER + FROM_AFAR, HEADEND), id="eBGP, with a longer path"),
        pytest.param(pcap(CONTROLLER + route(7, as_path="4002 06 0201 0000fbf4"), b""), id="only the sender's OPEN"),
        pytest.param(pcap(route(7), INTERNAL_HEADEND), id="iBGP, only the receiver's OPEN"),
        pytest.param(CONTROLLER + HEADEND + EXTERNAL, id="no packets, the sender's OPEN first"),
        pytest.param(HEADEND + CONTROLLER + EXTERNAL, id="no packets, the sender's OPEN last"),
        pytest.param(CONTROLLER + REFLECTOR + EXTERNAL, id="no packets, eBGP to a reflector"),
        pytest.param(CONTROLLER + INTERNAL_HEADEND + route(7), id="no packets, iBGP"),
        pytest.param(INTERNAL_HEADEND + route(7), id="no packets, iBGP, only the receiver's OPEN"),
    ],
)
def test_the_as_is_that_of_the_speaker_that_sent_the_routes(shell, data):
    imported = shell.imported(capture(shell, data))
    assert "  asn: 65001\n" in imported.text
    assert imported.intent["controller"]["router-id"] in ("192.0.2.77", "192.0.2.254")


@pytest.mark.parametrize("data", [pcap(EXTERNAL, HEADEND), HEADEND + EXTERNAL], ids=["pcap", "no packets"])
def test_the_open_of_an_external_receiver_does_not_tell_the_as(shell, data):
    assert "asn: 65001  # UNKNOWN" in shell.imported(capture(shell, data)).text
