"""TCP streams from captured segments, which may be out of order, repeated or missing."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..wire.message import MARKER

BGP_PORT = 179
SEQUENCE_SPACE = 1 << 32


class Socket(NamedTuple):
    address: str
    port: int

    def __str__(self) -> str:
        return f"[{self.address}]:{self.port}" if ":" in self.address else f"{self.address}:{self.port}"


class Flow(NamedTuple):
    """One direction of a connection."""

    source: Socket
    destination: Socket

    def __str__(self) -> str:
        return f"{self.source} > {self.destination}"


class TcpSegment(NamedTuple):
    packet: int  # its number in the capture, from 1
    flow: Flow
    sequence: int
    syn: bool
    payload: bytes


@dataclass
class Run:
    """An unbroken stretch of a stream."""

    flow: Flow
    missing: int  # how many octets the capture lacks just before it
    data: bytearray = field(default_factory=bytearray)
    _ends: list[int] = field(default_factory=list)
    _packets: list[int] = field(default_factory=list)

    def extend(self, octets: bytes, packet: int) -> None:
        self.data += octets
        self._ends.append(len(self.data))
        self._packets.append(max([packet, *self._packets[-1:]]))

    def packet_completing(self, length: int) -> int:
        """The packet with which the receiver had the first `length` octets."""
        return self._packets[bisect_left(self._ends, length)]


def bgp_runs(segments: Iterable[TcpSegment]) -> Iterator[Run]:
    """A stream is BGP by its port or by a marker, for labs run BGP on any port."""
    for stream in _streams(segments):
        source, destination = stream[0].flow
        runs = list(_runs(stream))
        openings: list[bytes | bytearray] = [*(run.data for run in runs), *(segment.payload for segment in stream)]
        if BGP_PORT in (source.port, destination.port) or any(opening.startswith(MARKER) for opening in openings):
            yield from runs


def _streams(segments: Iterable[TcpSegment]) -> Iterator[list[TcpSegment]]:
    """A SYN with a new sequence number starts another connection between the same two sockets."""
    streams: dict[Flow, list[TcpSegment]] = {}
    for segment in segments:
        stream = streams.get(segment.flow)
        if stream and segment.syn and segment.sequence != stream[0].sequence:
            yield streams.pop(segment.flow)
        if segment.syn or segment.payload:
            streams.setdefault(segment.flow, []).append(segment)
    yield from streams.values()


def _runs(stream: list[TcpSegment]) -> Iterator[Run]:
    half = SEQUENCE_SPACE // 2  # sequence numbers wrap, and a segment may precede the first that was captured
    placed = sorted(
        ((segment.sequence + segment.syn - stream[0].sequence + half) % SEQUENCE_SPACE, segment) for segment in stream
    )
    run, end = Run(stream[0].flow, 0), placed[0][0]
    for start, segment in placed:
        if start > end:
            if run.data:
                yield run
            run, end = Run(run.flow, start - end), start
        if fresh := segment.payload[end - start :]:
            run.extend(fresh, segment.packet)
            end += len(fresh)
    if run.data:
        yield run
