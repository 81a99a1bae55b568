"""The BGP decoder: capture files, messages, path attributes, SR Policy and BGP-LS, as `srte decode` shows them.

An input's first octet chooses the options. Its second chooses the layer that the rest stands for, and the layers
around that one get the right lengths. Otherwise nearly every mutation would fail at the outermost length.
"""

import io
import json
import struct
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout, suppress
from itertools import accumulate

from dpkt import pcapng

from plugins.plugin_utils.bgp.capture.pcap import pcap_of
from plugins.plugin_utils.bgp.capture.traffic import read_traffic
from plugins.plugin_utils.bgp.describe import label_bytes
from plugins.plugin_utils.bgp.link_state.nlri import PathKey, encode_path_nlri, tlv
from plugins.plugin_utils.bgp.wire import framing
from plugins.plugin_utils.bgp.wire.framing import Attribute, attribute
from plugins.plugin_utils.bgp.wire.message import (
    HEADER_SIZE,
    IPV4_SR_POLICY,
    KEEPALIVE,
    LINK_STATE,
    SHUTDOWN,
    GracefulRestart,
    MessageType,
    Open,
    RouteRefresh,
    frame,
)
from plugins.plugin_utils.cli.decode_command import show
from plugins.plugin_utils.importer.captures import replay
from plugins.plugin_utils.importer.sources import Capture
from plugins.plugin_utils.importer.topology.bgp_ls import read_captures
from plugins.plugin_utils.lsdb.choice import Choice
from plugins.plugin_utils.lsdb.convert import to_topology
from plugins.plugin_utils.model.errors import SrteError
from plugins.plugin_utils.model.network import CodePoints

MAX_LENGTH = 3000  # with the layers around it, still one UPDATE
_CODE_POINTS = CodePoints()
_OPTIONS = ("json", "bytes", "external", "two_octet_as")
_hex = bytes.fromhex

_NLRI = _hex("60 00000007 00000064 c0000202")
_TARGET = attribute(Attribute.EXTENDED_COMMUNITIES, _hex("0102 c0000201 0000"))
_SID = "20010db8000a00000000000000000001"
_MPLS_LIST = _hex("7e08 0000000000000006 0906 0000 00000002 dd06 0000 0000001e 030a 6080 c0000203 03e810ff")
_SRV6_LIST = _hex(f"7f08 0000000000000006 0d1a 1000 {_SID} 0030 0000 20101000")
_SUB_TLVS = _hex(
    f"0c06 0000 000000c8 0d06 0000 05dc0000 1412 0000 {_SID} 0e03 0000 01 0f02 0100 7b06 0000 00000064"
    "7e07 0100 00000001 61 81 0002 00 62 82 0002 00 63 80 0009 00 0106 0000 03e810ff"
)
_PATH_NLRI = encode_path_nlri(PathKey("192.0.2.1", 100, "192.0.2.2", "bgp", 64496, "192.0.2.254", 7), 64496)
_STATE = tlv(1202, _hex("80 00 5900 000000c8"))
_SID_DETAILS = tlv(1250, _hex("0030 00 00")) + tlv(1252, _hex("20101000"))
_CONSTRAINTS = {1208: "01000000 000000ff", 1209: "00000007", 1210: "7f800000", 1211: "00" * 8, 1215: "00" * 12}
_REPORT = b"".join(
    [
        tlv(1201, _hex("4000 0000 05dc0000 00000000")),
        _STATE,
        tlv(1203, b"gold"),
        tlv(1204, bytes(8) + b"".join(tlv(code, _hex(value)) for code, value in _CONSTRAINTS.items())),
        tlv(1205, _hex("7800 0000 0000 00 00 00000001") + tlv(1206, _hex("03 00 f000 03e81000 00 c0000203"))),
        tlv(1212, _hex(f"8000 0000 {_SID} {_SID}") + _SID_DETAILS),
        tlv(_CODE_POINTS.link_state_nrp, _hex("00000000 00000064")),
    ]
)
_NODE = tlv(512, _hex("0000fde8")) + tlv(515, _hex("000000000001"))
_OF_A_NODE = _hex("02 0000000000000000") + tlv(256, _NODE)
_TOPOLOGY_NLRIS = b"".join(
    [
        tlv(1, _OF_A_NODE),
        tlv(2, _OF_A_NODE + tlv(257, _NODE) + tlv(258, bytes(8)) + tlv(259, _hex("c0000201")) + tlv(263, b"\0\2")),
        tlv(3, _OF_A_NODE + tlv(265, _hex("20 c0000201"))),
        tlv(6, _OF_A_NODE + tlv(518, _hex(_SID))),
    ]
)
_TOPOLOGY_TLVS = {
    266: "0106",
    1026: "706531",
    1034: "8000 001f40 04890003 003e80",
    1039: "80010080 04110004 00000002",
    1089: "4cee6b28",
    1095: "00000a",
    1100: "30000000 000000000002 003a98",
    1106: f"0039 00000000 {_SID} 04e40004 20101000",
    1122: "0400 0000 40000000 045b0008 0000000a 0000000a 04950004 00000001",
    1158: "40000000 00000001",
    1159: "0000 0002 04860008 00000000 00000009",
    1250: "0030 0000",
}
_TOPOLOGY_ATTRIBUTE = b"".join(tlv(code, _hex(value)) for code, value in _TOPOLOGY_TLVS.items())


def _policy(sub_tlvs: bytes, nlri: bytes = _NLRI) -> bytes:
    tunnel = attribute(Attribute.TUNNEL_ENCAPSULATION, tlv(15, sub_tlvs))
    return framing.announcement(IPV4_SR_POLICY, "192.0.2.254", nlri, _TARGET + tunnel)


def _segment_list(sub_tlvs: bytes) -> bytes:
    return _policy(struct.pack("!BHx", 128, len(sub_tlvs) + 1) + sub_tlvs)


def _report(tlvs: bytes, nlri: bytes = _PATH_NLRI) -> bytes:
    return framing.announcement(LINK_STATE, "192.0.2.1", nlri, attribute(Attribute.BGP_LS, tlvs))


def _reported_segment(value: bytes) -> bytes:
    return _report(_STATE + tlv(1205, bytes(12) + tlv(1206, value)))


def _pcapng(link_type: int, *packets: bytes) -> bytes:
    blocks = [pcapng.SectionHeaderBlockLE(), pcapng.InterfaceDescriptionBlockLE(linktype=link_type)]
    return b"".join(map(bytes, [*blocks, *(pcapng.EnhancedPacketBlockLE(pkt_data=each) for each in packets)]))


def _packet(data: bytes) -> bytes:
    """Two octets of link type, and one frame."""
    return _pcapng(int.from_bytes(data[:2]), data[2:])


def _ipv6(payload: bytes, *, reply: bool = False, sequence: int = 1) -> bytes:
    ends = [(49152, _hex(_SID)), (179, bytes(16))]
    (source_port, source), (port, destination) = reversed(ends) if reply else ends
    tcp = struct.pack("!HHIIBBHI", source_port, port, sequence, 0, 0x50, 0x10, 0xFFFF, 0) + payload
    return struct.pack("!IHBB", 6 << 28, len(tcp), 6, 64) + source + destination + tcp


_UPDATE = _policy(_SUB_TLVS)
_OPEN = Open(64496, 90, "192.0.2.254", frozenset([IPV4_SR_POLICY]), graceful_restart=GracefulRestart(120)).encode()
_WITHDRAWAL = framing.withdrawal(IPV4_SR_POLICY, _NLRI)
_SESSION = [_OPEN, KEEPALIVE, _UPDATE, _WITHDRAWAL, RouteRefresh(IPV4_SR_POLICY).encode(), SHUTDOWN.encode()]
_FILES = [
    b"".join(_SESSION),
    pcap_of(_SESSION),
    _pcapng(101, _ipv6(_OPEN), _ipv6(_OPEN, reply=True), _ipv6(_UPDATE, sequence=1 + len(_OPEN))),
    f"# a comment\n{_UPDATE.hex(' ')}".encode(),
    ", ".join(map(hex, KEEPALIVE)).encode("utf-16"),
    f"0000  {KEEPALIVE[:16].hex(' ')}  |................|\n0010  {KEEPALIVE[16:].hex(' ')}   ...".encode(),
]
_LINK_HEADERS = {
    1: ["00" * 12 + "86dd", "00" * 12 + "8100 0001 86dd", "00" * 12 + "8847 03e811ff"],
    0: ["1e000000"],
    113: ["00" * 14 + "86dd"],
    276: ["86dd" + "00" * 18],
}
_PACKETS = [
    _hex(f"{code:04x} {header}") + _ipv6(KEEPALIVE) for code, headers in _LINK_HEADERS.items() for header in headers
]
_OTHER_ATTRIBUTES = _hex("4002 04 0201 5ba0 c011 06 0201 00010000 8009 04 c0000209 800a 04 c0000209 c008 04 ffffff02")

# How each layer becomes a file, and sound examples of the layer.
_LAYERS: list[tuple[Callable[[bytes], bytes], list[bytes]]] = [
    (bytes, _FILES),
    (_packet, [*_PACKETS, b"\0\1" + pcap_of([KEEPALIVE])[40:]]),
    (lambda body: frame(MessageType.OPEN, body), [_OPEN[HEADER_SIZE:]]),
    (framing.update, [_UPDATE[framing.ATTRIBUTES_OFFSET :], _OTHER_ATTRIBUTES]),
    (lambda nlri: _policy(_SUB_TLVS, nlri), [_NLRI]),
    (_policy, [_SUB_TLVS]),
    (_segment_list, [_MPLS_LIST, _SRV6_LIST]),
    (lambda nlri: _report(_STATE, nlri), [_PATH_NLRI]),
    (_report, [_REPORT]),
    (_reported_segment, [_hex(f"02 00 f000 {_SID} 00") + _SID_DETAILS]),
    (lambda nlris: _report(_TOPOLOGY_ATTRIBUTE, nlris), [_TOPOLOGY_NLRIS]),
    (lambda tlvs: _report(tlvs, _TOPOLOGY_NLRIS), [_TOPOLOGY_ATTRIBUTE]),
]


def seeds() -> Iterator[bytes]:
    for layer, (_, examples) in enumerate(_LAYERS):
        yield from (bytes([options, layer]) + example for example in examples for options in (0, 3))


def check(data: bytes) -> None:
    if len(data) < 2:
        return
    options = Namespace(**{name: bool(data[0] >> bit & 1) for bit, name in enumerate(_OPTIONS)})
    layer, _ = _LAYERS[data[1] % len(_LAYERS)]
    try:
        traffic = read_traffic(file := layer(data[2:]))
    except SrteError as error:
        assert "\n  " in str(error), "an error has a remedy"
        return
    with redirect_stdout(io.StringIO()) as output, suppress(SrteError):
        show("input", traffic, _CODE_POINTS, options)
    text = output.getvalue()
    assert text.isascii() and text.replace("\n", "").isprintable(), "no control character reaches the terminal"
    if options.json and traffic.messages:
        assert len(json.loads(text)) == len(traffic.messages), "each message is shown"
    for message, _, _ in traffic.messages if options.bytes else ():
        fields = label_bytes(message, _CODE_POINTS)
        starts = [field.offset for field in fields]
        assert [0, *accumulate(field.length for field in fields)] == [*starts, len(message)], "one label for each octet"
    replay([Capture("input", traffic)], _CODE_POINTS, [])
    with suppress(SrteError):
        to_topology(read_captures([("input", file)]), Choice(partial=True))
