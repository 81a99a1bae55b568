"""TCP segments out of a pcap or pcapng file, and into a pcap file. The formats are dpkt's business."""

import struct
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from io import BytesIO
from itertools import islice
from typing import Any

import dpkt
from dpkt import pcapng

from ...model.errors import SrteError
from ..wire.layout import address_text, pack_address
from .limits import MAX_HEADERS, MAX_PACKET_BYTES, MAX_PACKETS, OverLimit
from .tcp_stream import BGP_PORT, SEQUENCE_SPACE, Flow, Socket, TcpSegment

# dpkt meets damaged input with more than its own error.
_DAMAGE = (dpkt.Error, struct.error, ValueError, IndexError, AttributeError)


def _raw_ip(frame: bytes) -> Any:
    return dpkt.ip6.IP6(frame) if frame[0] >> 4 == 6 else dpkt.ip.IP(frame)


# By the numbers that files use (LINKTYPE_), which are the same on every system.
_LINK_TYPES: dict[int, Callable[[bytes], Any]] = {
    1: dpkt.ethernet.Ethernet,
    113: dpkt.sll.SLL,
    276: dpkt.sll2.SLL2,
    **dict.fromkeys((0, 108), lambda frame: _raw_ip(frame[4:])),  # BSD loopback
    **dict.fromkeys((12, 14, 101, 228, 229), _raw_ip),
}


def tcp_segments(data: bytes, *, next_generation: bool) -> Iterator[TcpSegment]:
    """Other packets are passed over. If one of those was a damaged segment, its stream will show a gap."""
    with suppress(*_DAMAGE):  # counted first, because that is much quicker than reading them
        if any(islice((_pcapng_blocks if next_generation else _pcap_frames)(data), MAX_PACKETS, None)):
            raise OverLimit(f"it has more than {MAX_PACKETS:,} packets")
    number = 0
    try:
        for number, (link_type, frame) in enumerate((_pcapng_frames if next_generation else _pcap_frames)(data), 1):
            if link_type not in _LINK_TYPES:
                raise SrteError(
                    f"packet {number} has link type {link_type}, which is not supported.\n"
                    "  Capture on Ethernet, loopback, raw IP or Linux's any, or give the messages as hex."
                )
            if segment := _tcp_segment(number, _LINK_TYPES[link_type], frame):
                yield segment
    except _DAMAGE:
        raise SrteError(
            f"the capture is damaged or cut short after packet {number}.\n  Stop the capture before copying its file."
        ) from None


def _pcap_frames(data: bytes) -> Iterator[tuple[int, bytes]]:
    reader = dpkt.pcap.Reader(BytesIO(data))
    return ((reader.datalink(), frame) for _, frame in reader)


def _pcapng_blocks(data: bytes) -> Iterator[tuple[int, bool, bytes]]:
    """Each block, after its type and whether its section is little-endian."""
    at, little = 0, False
    while at < len(data):
        if int.from_bytes(data[at : at + 4]) == pcapng.PCAPNG_BT_SHB:
            little = int.from_bytes(data[at + 8 : at + 12]) != pcapng.BYTE_ORDER_MAGIC
        kind, size = struct.unpack_from("<II" if little else ">II", data, at)
        block = data[at : at + size]
        if not 12 <= size == len(block):
            raise dpkt.NeedData
        yield kind, little, block
        at += size


def _pcapng_frames(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Block by block, because dpkt's own reader takes every interface to be of the first one's link type."""
    link_types: list[int] = []
    for kind, little, block in _pcapng_blocks(data):
        if kind in (pcapng.PCAPNG_BT_IDB, pcapng.PCAPNG_BT_EPB):
            _check_size(block)
        if kind == pcapng.PCAPNG_BT_SHB:
            link_types = []
        elif kind == pcapng.PCAPNG_BT_IDB:
            interface = (pcapng.InterfaceDescriptionBlockLE if little else pcapng.InterfaceDescriptionBlock)(block)
            link_types.append(interface.linktype)
        elif kind == pcapng.PCAPNG_BT_EPB:
            packet = (pcapng.EnhancedPacketBlockLE if little else pcapng.EnhancedPacketBlock)(block)
            yield link_types[packet.iface_id], packet.pkt_data


def _check_size(packet: bytes) -> None:
    """No capture has such a packet. Its length is damaged, and it has swallowed the packets after it."""
    if len(packet) > MAX_PACKET_BYTES:
        raise dpkt.UnpackError


def _tcp_segment(number: int, link: Callable[[bytes], Any], frame: bytes) -> TcpSegment | None:
    _check_size(frame)
    try:
        layer = link(frame)
    except _DAMAGE:
        return None
    except RecursionError:
        raise _too_deep(number) from None
    headers = 0
    while isinstance(layer, dpkt.Packet):
        ip, layer, headers = layer, layer.data, headers + 1
        if headers >= MAX_HEADERS and isinstance(layer, dpkt.Packet):
            raise _too_deep(number)
        if isinstance(layer, dpkt.tcp.TCP) and isinstance(ip, dpkt.ip.IP | dpkt.ip6.IP6):
            flow = Flow(Socket(address_text(ip.src), layer.sport), Socket(address_text(ip.dst), layer.dport))
            # What a reset carries is a note for people, and no part of the stream.
            payload = b"" if layer.flags & dpkt.tcp.TH_RST else layer.data
            return TcpSegment(number, flow, layer.seq, bool(layer.flags & dpkt.tcp.TH_SYN), payload)
    return None


def _too_deep(number: int) -> OverLimit:
    remedy = f"Remove that packet: editcap FILE SMALLER {number}"
    return OverLimit(f"packet {number} has more than {MAX_HEADERS} headers inside one another", remedy)


def pcap_of(messages: Iterable[bytes]) -> bytes:
    """A packet for each message, a millisecond apart from 1970 on, between two documentation addresses."""
    file = BytesIO()
    writer = dpkt.pcap.Writer(file, snaplen=0xFFFF)
    ethernet = bytes(dpkt.ethernet.Ethernet(src=b"\2\0\0\0\0\1", dst=b"\2\0\0\0\0\2"))
    source, destination = pack_address("198.51.100.1"), pack_address("198.51.100.2")
    sequence = 1
    for number, message in enumerate(messages):
        flags = dpkt.tcp.TH_PUSH | dpkt.tcp.TH_ACK
        tcp = dpkt.tcp.TCP(sport=49152, dport=BGP_PORT, seq=sequence, ack=1, flags=flags, data=message)
        ip = dpkt.ip.IP(src=source, dst=destination, p=dpkt.ip.IP_PROTO_TCP, data=tcp)
        writer.writepkt(ethernet + bytes(ip), number / 1000)
        sequence = (sequence + len(message)) % SEQUENCE_SPACE
    return file.getvalue()
