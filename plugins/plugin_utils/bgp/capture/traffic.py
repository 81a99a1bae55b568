"""BGP messages from whatever an operator has at hand: raw bytes, hex text, or a pcap or pcapng file."""

import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from ...model.errors import SrteError
from ..wire.message import HEADER_SIZE, MARKER, MAX_EXTENDED_SIZE, BgpError, read_header
from .hex_text import from_hex
from .limits import MAX_MESSAGES, OverLimit
from .tcp_stream import Flow, Run, TcpSegment, bgp_runs

_PCAPNG_MAGIC = bytes.fromhex("0a0d0d0a")
_PCAP_MAGICS = tuple(map(bytes.fromhex, ("a1b2c3d4", "d4c3b2a1", "a1b23c4d", "4d3cb2a1")))
_COMPRESSED_MAGICS = (b"\x1f\x8b", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"BZh", b"PK\3\4")  # gzip, xz, zstd, bzip2, zip
_RUN_OF_FF = re.compile(MARKER + b"+")
_MARKER_IN_HEX = re.compile(rb"ff(?:[\s:,]*+(?:0x|\\x)?ff){15}", re.IGNORECASE)


class Captured(NamedTuple):
    message: bytes
    flow: Flow | None = None  # these two only from a capture
    packet: int | None = None


class Traffic(NamedTuple):
    messages: list[Captured]  # in the order in which they were received
    losses: list[str]  # each part of the input that could not be read, and what to do about it


def write_capture(updates: Iterable[bytes]) -> bytes:
    """A pcap file. The same updates always give the same file."""
    from .pcap import pcap_of  # dpkt is slow to import

    return pcap_of(updates)


def read_messages(data: bytes) -> Iterator[bytes]:
    """Each whole message, and then SrteError if anything else was there."""
    traffic = read_traffic(data)
    yield from (captured.message for captured in traffic.messages)
    if traffic.losses:
        raise SrteError("\n".join(traffic.losses))


def looks_like_traffic(data: bytes) -> bool:
    """Whether it is a capture, or has BGP's marker as octets or in hex. It is quick, and reads no message."""
    magic = data.startswith((*_PCAP_MAGICS, _PCAPNG_MAGIC))
    return magic or MARKER in data or bool(_MARKER_IN_HEX.search(data.replace(b"\0", b"")))


def read_traffic(data: bytes) -> Traffic:
    """As much as can be read: after damage, it goes on at the next sound header. Raises OverLimit."""
    traffic = Traffic([], [])
    if data.startswith(_PCAP_MAGICS) or (data.startswith(_PCAPNG_MAGIC) and b"\0" in data):
        _read_capture(data, traffic)
    elif data.startswith(_COMPRESSED_MAGICS) and MARKER not in data:
        traffic.losses.append("it is compressed.\n  Unpack it first, as in: zcat FILE | srte decode -")
    else:
        for _, piece in _pieces(_octets(data)):
            if isinstance(piece, str):
                traffic.losses.append(f"{piece}.\n  Give whole messages, each from its 16 octets of ff.")
            else:
                traffic.messages.append(Captured(piece))
            _check_count(traffic)
    return traffic


def _check_count(traffic: Traffic) -> None:
    if len(traffic.messages) > MAX_MESSAGES:
        raise OverLimit(f"it has more than {MAX_MESSAGES:,} BGP messages")


def _octets(data: bytes) -> bytes:
    """A file's octets, whether it is binary or hex text.

    BGP's marker is valid in neither encoding of text, and other binary data has zeros.
    """
    if MARKER in data:
        return data
    try:
        text = data.decode("utf-16" if data.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        return data
    return data if "\0" in text else from_hex(text)


def _read_capture(data: bytes, traffic: Traffic) -> None:
    from .pcap import tcp_segments  # dpkt is slow to import

    segments: list[TcpSegment] = []
    try:
        for segment in tcp_segments(data, next_generation=data.startswith(_PCAPNG_MAGIC)):
            segments.append(segment)  # one at a time, to keep those before the damage
    except OverLimit:
        raise
    except SrteError as error:
        traffic.losses.append(str(error))
    for run in bgp_runs(segments):
        _read_run(run, traffic)
    traffic.messages.sort(key=lambda captured: captured.packet or 0)


def _read_run(run: Run, traffic: Traffic) -> None:
    def lose(end: int, what: str) -> None:
        place = f"packet {run.packet_completing(end)}, {run.flow}"
        traffic.losses.append(f"{place}: {what}.\n  Capture whole packets (tcpdump -s 0) from the session's start.")

    if run.missing:
        lose(1, f"the {run.missing} octets before it were not captured")
    for end, piece in _pieces(bytes(run.data)):
        if isinstance(piece, str):
            lose(end, piece)
        else:
            traffic.messages.append(Captured(piece, run.flow, run.packet_completing(end)))
        _check_count(traffic)


def _pieces(stream: bytes) -> Iterator[tuple[int, bytes | str]]:
    """Where each piece ends, and either a message or why the piece is none."""
    start = 0
    while start < len(stream):
        try:
            end = start + _size_at(stream, start)
        except BgpError as error:
            end = _next_header(stream, start)
            yield end, f"{end - start} octets at offset {start} cannot be read: {error}"
        else:
            if end > len(stream):
                yield (
                    len(stream),
                    f"the message at offset {start} ends after {len(stream) - start} of {end - start} octets",
                )
            else:
                yield end, stream[start:end]
        start = end


def _size_at(stream: bytes, start: int) -> int:
    return read_header(stream[start : start + HEADER_SIZE], MAX_EXTENDED_SIZE)[1]


def _next_header(stream: bytes, start: int) -> int:
    """Finds the next message. One may end in ff, as a label's TTL does, so the marker is a run's last 16."""
    for run in _RUN_OF_FF.finditer(stream, start + 1):
        with suppress(BgpError):
            _size_at(stream, header := run.end() - len(MARKER))
            return header
    return len(stream)
