import subprocess

import pytest

from plugins.plugin_utils.bgp.capture.traffic import read_messages, read_traffic, write_capture
from plugins.plugin_utils.bgp.sr_policy.encode import encode_route
from plugins.plugin_utils.bgp.wire.message import KEEPALIVE
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.policy import BindingSid, CandidatePath, Metric, Segment, SegmentList
from plugins.plugin_utils.model.route import Route
from tests.bgp.wire import DEFAULTS, announcement, ethernet, ip, octets, pcap
from tests.support.environment import program

UPDATE = announcement()
BOTH = UPDATE + KEEPALIVE


def dump(line_format, group=1):
    rows = ((offset, BOTH[offset : offset + 16]) for offset in range(0, len(BOTH), 16))
    # The column of text is made to look like hex, as it can in a real dump.
    return "\n".join(line_format.format(offset, row.hex(" ", -group), "ab" * (len(row) // 2)) for offset, row in rows)


def run(tool, *arguments):
    command = [program(tool, "tshark"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(
    "data",
    [
        BOTH,
        BOTH.hex().encode(),
        BOTH.hex(":").upper().encode(),
        BOTH.hex(" ", -4).encode("utf-16"),
        BOTH.hex("\n", -25).encode("utf-8-sig"),
        f"\n\r\r\n# from pe1\r\n0x{UPDATE.hex()}  // the route\r\n\r\n{KEEPALIVE.hex()}\r\n".encode(),
        f"{{{', '.join(map(hex, BOTH))}}};".encode(),
        "".join(f"\\x{octet:02x}" for octet in BOTH).encode(),
        dump("{:08x}: {:39}  {}", group=2).encode(),
        dump("\t0x{:04x}:  {:39}  {}", group=2).encode(),
        dump("{:04x}   {:47}   {}").encode(),
        (dump("{:08x}  {:47}  |{}|") + f"\n{len(BOTH):08x}\n").encode(),
    ],
    ids=lambda data: repr(data[:12]),
)
def test_messages_are_read_as_people_paste_them(data):
    assert list(read_messages(data)) == [UPDATE, KEEPALIVE]


@pytest.mark.parametrize(
    ("data", "error"),
    [
        (b"ffff\nhello", "line 2: 'hello' is not hex"),
        (b"fff", "odd number of digits"),
        (b"0000 ff ff\n0020 ff", "line 2: expected the dump to go on at offset 0002"),
        (b"\x89PNG\0", "5 octets at offset 0 cannot be read"),
        (UPDATE[:-1], f"ends after {len(UPDATE) - 1} of {len(UPDATE)} octets"),
        (pcap([b"x"], link_type=105), "link type 105"),
        (pcap([])[:10], "the capture is damaged"),
        (octets("0a0d0d0a 00000000 1a2b3c4d"), "the capture is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_an_error_with_its_place(data, error):
    with pytest.raises(SrteError, match=error):
        list(read_messages(data))


def test_reading_goes_on_after_damage_even_if_that_ends_in_ff():
    messages, losses = read_traffic(KEEPALIVE + UPDATE[30:] + UPDATE)
    assert [captured.message for captured in messages] == [KEEPALIVE, UPDATE]
    assert losses[0].startswith(f"{len(UPDATE) - 30} octets at offset 19 cannot be read")


@pytest.mark.parametrize("version", [4, 6])
@pytest.mark.parametrize(
    ("link_type", "header"),
    [
        (1, "00" * 12 + "{}"),
        (1, "00" * 12 + "8100 0064 {}"),
        (0, "02000000"),
        (101, ""),
        (113, "0000 0304 0006 0000000000000000 {}"),
        (276, "{} 0000 00000001 0304 00 06 0000000000000000"),
    ],
    ids=["ethernet", "vlan", "loopback", "raw", "linux-any", "linux-any-2"],
)
def test_common_link_types_are_read(link_type, header, version):
    frame = octets(header.format("0800" if version == 4 else "86dd"), ip(1, BOTH, version=version))
    assert list(read_messages(pcap([frame], link_type, order=">"))) == [UPDATE, KEEPALIVE]


def test_both_directions_are_read_in_the_order_of_arrival():
    packets = [
        ip(99, b"", syn=True),
        ip(130, UPDATE[30:]),
        ip(500, KEEPALIVE, reply=True),
        ip(100, UPDATE[:1]),
        ip(100, UPDATE[:40]),
    ]
    messages, losses = read_traffic(pcap(map(ethernet, packets)))
    assert [(found.message, str(found.flow), found.packet) for found in messages] == [
        (KEEPALIVE, "10.0.0.2:179 > 10.0.0.1:50000", 3),
        (UPDATE, "10.0.0.1:50000 > 10.0.0.2:179", 5),
    ]
    assert losses == []


def test_a_second_connection_between_the_same_sockets_is_a_new_stream():
    packets = [ip(9, b"", syn=True), ip(9, b"", syn=True), ip(10, UPDATE), ip(4, b"", syn=True), ip(5, KEEPALIVE)]
    assert list(read_messages(pcap(map(ethernet, packets)))) == [UPDATE, KEEPALIVE]


def test_bgp_is_found_on_any_port_and_other_traffic_is_passed_over():
    packets = [ip(1, b"SSH-2.0", ports=(50001, 22)), ip(1, UPDATE[:5], ports=(1, 2)), ip(6, UPDATE[5:], ports=(1, 2))]
    assert list(read_messages(pcap([b"junk", *map(ethernet, packets)]))) == [UPDATE]


def test_a_lost_segment_is_reported_and_the_rest_is_read():
    messages, losses = read_traffic(pcap(map(ethernet, [ip(0, KEEPALIVE), ip(19 + 30, BOTH[30:])])))
    assert [captured.message for captured in messages] == [KEEPALIVE, KEEPALIVE]
    assert losses[0].startswith("packet 2, 10.0.0.1:50000 > 10.0.0.2:179: the 30 octets before it were not captured")


def test_a_capture_that_is_cut_short_gives_what_it_has():
    messages, losses = read_traffic(write_capture([UPDATE]) + b"\0" * 5)
    assert [captured.message for captured in messages] == [UPDATE]
    assert "cut short after packet 1" in losses[0]


def test_the_same_updates_give_the_same_capture_and_come_back_from_it():
    assert write_capture(iter([UPDATE, UPDATE])) == write_capture([UPDATE, UPDATE])
    assert list(read_messages(write_capture([UPDATE, UPDATE]))) == [UPDATE, UPDATE]
    assert list(read_messages(write_capture([]))) == []


def test_a_pcapng_from_wireshark_is_read_with_a_link_type_for_each_interface(tmp_path):
    (tmp_path / "a").write_bytes(write_capture([UPDATE]))
    (tmp_path / "b").write_bytes(pcap([ip(1, KEEPALIVE, version=6)], link_type=101))
    run("mergecap", "-a", "-F", "pcapng", "-w", tmp_path / "both", tmp_path / "a", tmp_path / "b")
    assert list(read_messages((tmp_path / "both").read_bytes())) == [UPDATE, KEEPALIVE]


def test_tshark_reads_the_capture(tmp_path):
    """It marks every SAFI 73 next hop as malformed and cannot read IPv6 endpoints, so we ask for fields only."""
    segments = (Segment("A", 16001), Segment("A", 16002))
    path = CandidatePath(200, (SegmentList(segments, 2, (Metric(0, 30),), (10, 20)),), "gold", template=1, nrp=100)
    route = Route(7, 100, "192.0.2.2", ("192.0.2.1",), path, binding_sid=BindingSid(24000), priority=5, enlp=1)
    updates = [encode_route(one, "192.0.2.254", DEFAULTS) for one in (route, route._replace(color=101))]
    (tmp_path / "updates.pcap").write_bytes(write_capture(updates))

    sub_tlv = "bgp.update.encaps_tunnel_tlv_subtlv"
    expected = {
        "ip.checksum.status": "1",
        "tcp.checksum.status": "1",
        "tcp.analysis.flags": "",
        "bgp.sr_policy_nlri_distinguisher": "00000007",
        "bgp.sr_policy_nlri_policy_color": "00000064",
        "bgp.sr_policy_nlri_endpoint_ipv4": "192.0.2.2",
        "bgp.ext_com.value_IP4": "192.0.2.1",
        "bgp.update.encaps_tunnel_subtlv_type": "12,13,14,15,123,126,129,128",
        f"{sub_tlv}.pref.preference": "000000c8",
        f"{sub_tlv}.binding_sid.sid": "05dc0000",
        f"{sub_tlv}.priority.priority": "5",
        f"{sub_tlv}.segment_list.subtlv.type": "126,9,221,1,1",
        f"{sub_tlv}.segment_list_subtlv.mpls_label": "0x003e81,0x003e82",
        f"{sub_tlv}.segment_list_subtlv.bottom_stack": "0,0",
        f"{sub_tlv}.policy_name.name": "gold",
    }
    options = ["-n", "-oip.check_checksum:TRUE", "-otcp.check_checksum:TRUE", "-Tfields"]
    output = run("tshark", "-r", tmp_path / "updates.pcap", *options, *(f"-e{name}" for name in expected))
    rows = [dict(zip(expected, line.replace("False", "0").split("\t"), strict=True)) for line in output.splitlines()]
    assert rows == [expected, expected | {"bgp.sr_policy_nlri_policy_color": "00000065"}]
