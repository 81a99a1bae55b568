"""What `srte decode` adds when a receiver would not use an update."""

import json

import pytest

from plugins.plugin_utils.bgp.wire.message import Open
from plugins.plugin_utils.cli.main import main
from tests.bgp import wire
from tests.bgp.wire import DESCRIPTOR, HEADEND, STATE, announcement, link_state, path_nlri, tlv
from tests.support.environment import ROOT

WIDE_PATH, NARROW_PATH = "4002 06 0201 0000fde9", "4002 04 0201 fde9"
EXTERNAL = announcement(as_path=WIDE_PATH, local_pref=None)


@pytest.fixture
def decode(tmp_path, capsys):
    def run(data, *options):
        (tmp_path / "input").write_bytes(data)
        main(["decode", str(tmp_path / "input"), *options])
        return capsys.readouterr().out

    return run


def test_an_ebgp_update_without_its_opens_points_to_external(decode):
    data = (ROOT / "tests/importer/captures/22-bgp-ebgp-without-open.hex").read_bytes()
    assert "must send.\n  hint: this looks like an eBGP session. If it is, add --external.\n" in decode(data)
    assert ": accept\n" in decode(data, "--external")
    assert "hint" not in decode(data, "--external")


@pytest.mark.parametrize(
    ("update", "given", "advice"),
    [
        (announcement(as_path=WIDE_PATH, local_pref=None, target=None), (), "add --external."),
        (announcement(as_path=NARROW_PATH), (), "add --two-octet-as."),
        (announcement(as_path=NARROW_PATH, local_pref=None), (), "add --external --two-octet-as."),
        (announcement(as_path=NARROW_PATH, local_pref=None), ("--external",), "add --two-octet-as."),
        (announcement(local_pref=None), (), None),  # an external peer puts its AS in the path
        (announcement(as_path=WIDE_PATH, target=None), (), None),
        (announcement(as_path=WIDE_PATH, local_pref="4005 01 00"), (), None),
        (announcement(as_path="4002 03 0201 00"), (), None),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else str(value),
)
def test_an_option_is_advised_only_where_it_would_remove_a_fault(decode, update, given, advice):
    (shown,) = json.loads(decode(update, "--json", *given))
    assert shown["verdict"] == "treat-as-withdraw"
    assert shown["hint"].endswith(advice) if advice else "hint" not in shown


def test_there_is_no_hint_where_the_opens_say_that_it_is_ibgp(decode):
    ours, theirs = (Open(65001, 90, each).encode() for each in ("10.0.0.1", "10.0.0.2"))
    packets = [wire.ip(0, ours), wire.ip(0, theirs, reply=True), wire.ip(len(ours), EXTERNAL)]
    shown = decode(wire.pcap(map(wire.ethernet, packets)))
    assert ("LOCAL_PREF is missing" in shown, "hint" in shown) == (True, False)


CONSTRAINTS = tlv(1204, "00" * 8, tlv(1209, "0000004d"))  # SRLG 77
OF_THE_HEADEND = ["AS: 65000", "address: 192.0.2.1"]
OF_THE_PATH = ["endpoint: 192.0.2.2", "color: 100", "originator address: 192.0.2.254", "discriminator: 7"]
UNUSED_NLRIS = {
    "parts out of order": ((DESCRIPTOR, HEADEND), OF_THE_HEADEND + OF_THE_PATH),
    "headend out of order": (
        (tlv(256, tlv(1028, "c0000201"), tlv(512, "0000fde8")), DESCRIPTOR),
        OF_THE_HEADEND + OF_THE_PATH,
    ),
    "a repeat": (
        (tlv(256, tlv(1028, "c0000201"), tlv(1028, "c0000209")), DESCRIPTOR),
        ["address: 192.0.2.1", "address: 192.0.2.9", *OF_THE_PATH],
    ),
    "a wrong size": ((tlv(256, tlv(512, "fde8"), tlv(516, "c0000201")), DESCRIPTOR), ["192.0.2.1", *OF_THE_PATH]),
    "no headend": ((DESCRIPTOR,), OF_THE_PATH),
    "only an IGP router ID": ((tlv(256, tlv(515, "0000000000ab")), DESCRIPTOR), ["0000000000ab", *OF_THE_PATH]),
    "no descriptor": ((HEADEND,), OF_THE_HEADEND),
    "an unknown origin": ((HEADEND, tlv(554, "fb", DESCRIPTOR[5:])), ["protocol origin: 251", *OF_THE_PATH]),
    "a short descriptor": ((HEADEND, tlv(554, DESCRIPTOR[4:-2])), OF_THE_HEADEND + OF_THE_PATH[:-1]),
    "a long descriptor": ((HEADEND, tlv(554, DESCRIPTOR[4:], "abcd")), [*OF_THE_PATH, "abcd"]),
    "a length that overruns": ((HEADEND, DESCRIPTOR, "0400 0009 00"), OF_THE_HEADEND + OF_THE_PATH),
}


@pytest.mark.parametrize("beside", [b"", wire.octets(path_nlri())], ids=["alone", "beside a sound one"])
@pytest.mark.parametrize("case", UNUSED_NLRIS)
def test_every_readable_field_of_an_nlri_that_is_not_used_is_shown(decode, case, beside):
    tlvs, fields = UNUSED_NLRIS[case]
    update = link_state(STATE, CONSTRAINTS, nlri=path_nlri(*tlvs) + beside)
    _, first, *_ = decode(update).split("- Candidate Path NLRI:")
    assert [field for field in fields if field not in first] == []
    assert "SRLG: 77" in decode(update)
    labelled = json.loads(decode(update, "--json", "--bytes"))[0]["fields"]
    assert "".join(field["octets"] for field in labelled) == update.hex()


def report(next_hop="c0000201", origin=wire.ORIGIN):
    reach = wire.reach(path_nlri(), family="4004 47", next_hop=next_hop)
    return wire.update(reach, origin, wire.AS_PATH, wire.LOCAL_PREF, wire.attribute("801d", STATE, CONSTRAINTS))


@pytest.mark.parametrize(
    "update",
    [report(origin=""), report(next_hop=""), link_state(CONSTRAINTS), link_state(STATE, CONSTRAINTS, "04c4 0009 00")],
    ids=["treated as withdrawn", "a bad next hop", "no state", "broken lengths"],
)
def test_every_field_of_a_report_that_is_not_used_is_shown(decode, update):
    shown = decode(update)
    assert [field for field in [*OF_THE_HEADEND, *OF_THE_PATH, "SRLG: 77"] if field not in shown] == []


def test_a_report_that_is_used_is_shown_only_in_the_words_of_the_intent(decode):
    shown = decode(report())
    assert ("color: 100" in shown, "link-state-nlris" in shown, "link-state-attribute" in shown) == (True, False, False)
