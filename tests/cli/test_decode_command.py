import json
import subprocess

import pytest

from plugins.plugin_utils.bgp.wire.message import IPV4_SR_POLICY, KEEPALIVE, SHUTDOWN, Open, RouteRefresh
from plugins.plugin_utils.cli.main import main
from tests.bgp import wire
from tests.bgp.wire import LABEL, PREFERENCE, announcement, ethernet, ip, segment_list, with_sub_tlvs
from tests.support.link_state_feed import announce, link_nlri, tlv

RICH = with_sub_tlvs(
    PREFERENCE,
    "0d06 4000 05dc0000  0e03 0000 03  7b06 0000 00000064  7e0a 0100 00000001 676f6c64",
    segment_list("7e10 0000000000000014 000000000000000a  dd06 0100 0000001e", LABEL, "0306 4080 c0000203"),
)


@pytest.fixture
def decode(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(data, *options):
        (tmp_path / "input").write_bytes(data)
        return main(["decode", "input", *options]), *capsys.readouterr()

    return run


def test_an_update_reads_like_an_intent(decode):
    assert decode(RICH) == (
        0,
        """\
1. UPDATE, 167 octets: accept
  family: ipv4-sr-policy
  next-hop: 192.0.2.254
  origin: igp
  local-pref: 100
  route-targets: [192.0.2.1]
  routes:
    - color: 100
      endpoint: 192.0.2.2
      distinguisher: 7
      binding-sid: 24000
      drop-upon-invalid: true
      enlp: both
      preference: 200
      template: 1
      template-name: gold
      nrp: 100
      segment-lists:
        - segments:
            - 16001
            - {type: C, node: 192.0.2.3, algorithm: 128}
          metrics: {min-delay: 30}
          bli: [10, 20]

""",
        "",
    )


def test_an_update_that_is_treated_as_withdrawn_is_shown_with_the_reason(decode):
    status, out, _ = decode(announcement(target=None))
    assert status == 0
    assert "A receiver treats this update as withdrawn:\n    it has neither a route target" in out
    assert "segments: [16001]" in out


def test_unknown_sub_tlvs_are_shown(decode):
    _, out, _ = decode(with_sub_tlvs("6302 abcd"))
    assert "- {place: candidate path, type: 99, value: abcd}" in out
    assert "may refuse to use the path" in out


def test_a_name_cannot_send_control_characters_to_the_terminal(decode):
    _, out, _ = decode(with_sub_tlvs("81 0005 00 1b5b0a9b"), "--bytes")
    assert out.count(r'name: "\u001b[\n\u009b"') == 2
    assert "\x1b" not in out


def test_json_has_an_object_for_each_message_and_keeps_zeros(decode):
    zeros = with_sub_tlvs(
        "0c06 0000 00000000 7e06 0000 00000000", segment_list("7f08" + "00" * 8, "0106 0000 000000ff")
    )
    others = Open(65000, 90, "192.0.2.1").encode(), KEEPALIVE, RouteRefresh(IPV4_SR_POLICY).encode(), SHUTDOWN.encode()
    _, out, _ = decode(b"".join([zeros, *others, wire.update("800f 03 0002 49")]), "--json")
    update, opening, keepalive, refresh, notification, end = json.loads(out)
    assert update["routes"] == [
        {
            "color": 100,
            "endpoint": "192.0.2.2",
            "distinguisher": 7,
            "preference": 0,
            "template": 0,
            "segment-lists": [{"segments": [0], "shared-bli": 0}],
        }
    ]
    assert (opening["asn"], keepalive, refresh["family"]) == (
        65000,
        {"type": "KEEPALIVE", "length": 19},
        "ipv4-sr-policy",
    )
    assert (notification["error"], end["end-of-rib"]) == ("cease: administrative shutdown", True)


@pytest.mark.parametrize(("state", "line"), [((wire.STATE,), "nrp: 100"), ((), "{NRP ID: 100}")])
def test_the_nrp_of_a_report_is_shown_with_or_without_its_state(decode, state, line):
    assert line in decode(wire.link_state(*state, "04c4 0008 0000 0000 00000064"))[1]


def test_bytes_labels_each_field_beside_its_octets(decode):
    rows = [" ".join(line.split()) for line in decode(RICH, "--bytes")[1].splitlines()]
    assert "006d 7e 0a Template ID: type 126, length 10" in rows
    assert "006f 01 flags: 0x01 N" in rows


def test_a_code_point_can_be_overridden(decode):
    (update,) = json.loads(decode(with_sub_tlvs("6306 0000 00000005"), "--json", "--code-point", "template=99")[1])
    assert update["routes"][0]["template"] == 5


@pytest.mark.parametrize(
    ("option", "error"),
    [("templte=99", "Did you mean template?"), ("nrp=x", "needs a decimal number"), ("template=12", "Preference")],
)
def test_a_bad_code_point_is_a_usage_error(decode, capsys, option, error):
    with pytest.raises(SystemExit, match="2"):
        decode(RICH, "--code-point", option)
    assert error in capsys.readouterr().err


def test_the_kind_of_session_comes_from_its_opens_or_from_options(decode):
    update = announcement(as_path="4002 04 0201 fde9", local_pref=None)
    ours, theirs = Open(65001, 90, "10.0.0.1").encode(), Open(65002, 90, "10.0.0.2", four_octet_as=False).encode()
    capture = wire.pcap(map(ethernet, [ip(0, ours), ip(0, theirs, reply=True), ip(len(ours), update)]))
    runs = [(capture,), (update, "--external", "--two-octet-as"), (update,)]
    verdicts = [json.loads(decode(*run, "--json")[1])[-1]["verdict"] for run in runs]
    assert verdicts == ["accept", "accept", "treat-as-withdraw"]


@pytest.mark.parametrize(
    ("data", "error"),
    [
        (RICH + RICH[:30], "input: the message at offset 167 ends after 30 of 167 octets"),
        (RICH + wire.message(2, "0005 0000"), "input: message 2: Withdrawn routes has length 5"),
        (RICH + wire.message(1, "03" + "00" * 9), "input: message 2: BGP version 3 is not supported"),
    ],
    ids=["cut short", "update", "open"],
)
def test_what_cannot_be_read_fails_after_the_rest_is_shown(decode, data, error):
    status, out, err = decode(data)
    assert (status, "template: 1" in out) == (1, True)
    assert err.startswith(error)


@pytest.mark.parametrize(("data", "error"), [(b"", "input: it holds no BGP message"), (b"zz", "input: line 1: 'zz'")])
def test_input_without_messages_is_an_error(decode, data, error):
    status, out, err = decode(data, "--json")
    assert (status, out, err.startswith(error)) == (1, "", True)


def test_a_missing_file_is_an_error(tmp_path, capsys):
    assert main(["decode", str(tmp_path / "absent")]) == 1
    assert "absent: No such file or directory" in capsys.readouterr().err


def test_a_dash_is_standard_input():
    done = subprocess.run(["srte", "decode", "-", "--json"], input=RICH.hex().encode(), capture_output=True, check=True)
    assert json.loads(done.stdout)[0]["routes"][0]["nrp"] == 100


def test_a_link_of_the_topology_is_shown_with_its_attribute(decode):
    message = announce(link_nlri(1, 2), tlv(1095, "0a"), tlv(1099, "34000000 005dc1"), tlv(1115, "00000320 000003e8"))
    assert decode(message)[1].endswith(
        """
  topology:
    - kind: link
      protocol: isis-level-2
      identifier: 0
      node: {asn: 65000, igp-id: 0000.0000.0001}
      remote-node: {asn: 65000, igp-id: 0000.0000.0002}
      igp-metric: 10
      delay-range: {min: 800, max: 1000}
      adjacency-sids:
        - flags: [value, local, persistent]
          weight: 0
          label: 24001

"""
    )
    (data,) = json.loads(decode(message, "--json")[1])
    assert data["topology"][0]["adjacency-sids"][0]["label"] == 24001
    assert list(data["link-state-nlris"][0]) == ["Link NLRI"]
