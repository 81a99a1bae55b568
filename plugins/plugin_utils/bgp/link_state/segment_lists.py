"""Segment lists as BGP-LS reports them (RFC 9857, section 5.7). Numbers and field order differ from SAFI 73's."""

from collections.abc import Callable, Mapping
from struct import unpack
from typing import Any

from ...model.policy import SRV6_SEGMENT_TYPES, Metric, Segment, SegmentList, SidStructure
from ...model.route import ListReport
from ..sr_policy.segment_list import METRIC_TYPE, first_of_each_type
from ..sr_policy.segments import SID, pack_descriptor, read_descriptor
from ..wire.layout import (
    IPV4,
    IPV6,
    RESERVED,
    RESERVED_2,
    U8,
    U16,
    U32,
    FieldKind,
    Layout,
    address_text,
    flags,
    named,
    pack_sized_address,
)
from ..wire.reader import Malformed, Reader, Registry, Tlv, Verdict
from .nlri import TLV_HEADER, tlv

SEGMENT_LIST, SEGMENT, METRIC, LIST_BANDWIDTH, LIST_IDENTIFIER = 1205, 1206, 1207, 1216, 1217
ENDPOINT_BEHAVIOR, SID_STRUCTURE = 1250, 1252

SRV6, EXPLICIT, COMPUTED, VERIFIED, RESOLVED, FAILED, MONITORED_DOWN = (
    0x8000,
    0x4000,
    0x2000,
    0x1000,
    0x800,
    0x400,
    0x80,
)
HAS_SID, SEGMENT_EXPLICIT, SEGMENT_VERIFIED, SEGMENT_RESOLVED, HAS_ALGORITHM = 0x8000, 0x4000, 0x2000, 0x1000, 0x800
HAS_VALUE = 0x10
OPAQUE_BEHAVIOR = 0xFFFF

_IPV6_INTERFACES = Layout(local_address=IPV6, local_interface_id=U32, remote_address=IPV6, remote_interface_id=U32)
_IPV6_LINK = Layout(local_address=IPV6, remote_address=IPV6)
_DESCRIPTORS = {
    "A": Layout(),
    "B": Layout(),
    "C": Layout(node=IPV4),
    "D": Layout(node=IPV6),
    "E": Layout(node=IPV4, local_interface_id=U32),
    "F": Layout(local_address=IPV4, remote_address=IPV4),
    "G": _IPV6_INTERFACES,
    "H": _IPV6_LINK,
    "I": Layout(node=IPV6),
    "J": _IPV6_INTERFACES,
    "K": _IPV6_LINK,
}
_ALGORITHM_TYPES = frozenset("ABCDI")  # their descriptors open with an algorithm
_LETTERS = dict(enumerate(_DESCRIPTORS, 1))
_CODES = {letter: code for code, letter in _LETTERS.items()}

LABEL_KIND = FieldKind("I", lambda octets: int.from_bytes(octets) >> 12)
BANDWIDTH = Layout(bytes_per_second=FieldKind("f", lambda octets: str(unpack("!f", octets)[0])))
_LABEL = Layout(label=LABEL_KIND)
_ALGORITHM = Layout(algorithm=U8)
_SEGMENT = Layout(segment_type=named(U8, _LETTERS), reserved=RESERVED, flags=flags("SEVRA", 2))
_LIST = Layout(flags=flags("DECVRFATM", 2), reserved=RESERVED_2, MTID=U16, algorithm=U8, padding=RESERVED, weight=U32)
_METRIC = Layout(metric_type=METRIC_TYPE, flags=flags("MABV"), reserved=RESERVED_2, margin=U32, bound=U32, value=U32)
_BEHAVIOR = Layout(behavior=U16, flags=flags(""), algorithm=U8)
_STRUCTURE = Layout(block=U8, node=U8, function=U8, argument=U8)


def registry(place: str, known: Mapping[int, Tlv]) -> Registry:
    """A TLV of the wrong size is passed over; lengths that do not add up cost the attribute (RFC 9552, 8.2.2)."""
    return Registry(place, lambda _: TLV_HEADER, known, Verdict.ACCEPT, Verdict.DISCARD)


def fixed(layout: Layout) -> Callable[[Reader], tuple[Any, ...]]:
    return lambda reader: reader.read_all(layout)


_SID_DETAILS = registry(
    "BGP-LS SID",
    {
        ENDPOINT_BEHAVIOR: Tlv("Endpoint Behavior", fixed(_BEHAVIOR)),
        SID_STRUCTURE: Tlv("SID Structure", fixed(_STRUCTURE)),
    },
)


def _encode_sid_details(structure: SidStructure) -> bytes:
    behavior, *lengths = structure
    return tlv(ENDPOINT_BEHAVIOR, _BEHAVIOR.pack(behavior, 0, 0)) + tlv(SID_STRUCTURE, _STRUCTURE.pack(*lengths))


def read_sid_details(reader: Reader) -> SidStructure | None:
    found = _SID_DETAILS.read(reader)
    behavior, *_ = found.get("Endpoint Behavior", (OPAQUE_BEHAVIOR,))
    return SidStructure(behavior, *found["SID Structure"]) if "SID Structure" in found else None


def _encode_segment(segment: Segment, valid: bool) -> bytes:
    """The SID field is there even if no SID is known."""
    bits = SEGMENT_EXPLICIT | valid * (SEGMENT_VERIFIED | SEGMENT_RESOLVED)
    if segment.sid is not None or segment.label is not None:
        bits |= HAS_SID
    if segment.type in SRV6_SEGMENT_TYPES:
        value = pack_sized_address(segment.sid or "::", 16, "an SRv6 SID")
    else:
        value = _LABEL.pack((segment.label or 0) << 12)
    if segment.type in _ALGORITHM_TYPES:
        bits |= (segment.algorithm is not None) * HAS_ALGORITHM
        value += _ALGORITHM.pack(segment.algorithm or 0)
    value += pack_descriptor(segment, _DESCRIPTORS[segment.type])
    if segment.structure:
        value += _encode_sid_details(segment.structure)
    return tlv(SEGMENT, _SEGMENT.pack(_CODES[segment.type], bits) + value)


def _decode_segment(reader: Reader) -> Segment:
    code, bits = reader.read(_SEGMENT)
    if code not in _LETTERS:
        raise Malformed(f"segment type {code} is not known")
    letter, label, sid, algorithm = _LETTERS[code], None, None, None
    if letter in SRV6_SEGMENT_TYPES:
        sid = address_text(*reader.read(SID))
    else:
        label = reader.read(_LABEL)[0] >> 12
    if letter in _ALGORITHM_TYPES:
        (algorithm,) = reader.read(_ALGORITHM)
    return Segment(
        letter,
        label if bits & HAS_SID else None,
        sid if bits & HAS_SID else None,
        algorithm=algorithm if bits & HAS_ALGORITHM else None,
        **read_descriptor(reader, letter, _DESCRIPTORS[letter]),
        structure=read_sid_details(reader) if reader.left else None,
    )


def _encode_metric(metric: Metric) -> bytes:
    return tlv(METRIC, _METRIC.pack(metric.type, HAS_VALUE, 0, 0, metric.value))


def _decode_metric(reader: Reader) -> Metric | None:
    """None for one that gives only a margin or a bound."""
    metric_type, bits, _, _, value = reader.read_all(_METRIC)
    return Metric(metric_type, value) if bits & HAS_VALUE else None


_IN_A_LIST = registry(
    "BGP-LS segment list",
    {
        SEGMENT: Tlv("Segment", _decode_segment, "segments"),
        METRIC: Tlv("Metric", _decode_metric, "metrics"),
        LIST_BANDWIDTH: Tlv("Bandwidth", fixed(BANDWIDTH)),
        LIST_IDENTIFIER: Tlv("Identifier", fixed(Layout(identifier=U32))),
    },
)


def encode_list_report(report: ListReport) -> bytes:
    """BGP-LS has no field for BLI, nor for a segment's traffic class, TTL and wish to be verified."""
    segment_list, valid = report
    bits = EXPLICIT | COMPUTED | valid * (VERIFIED | RESOLVED)
    if segment_list.segments and segment_list.data_plane == "srv6":
        bits |= SRV6
    parts = [
        _LIST.pack(bits, 0, 0, 1 if segment_list.weight is None else segment_list.weight),
        *(_encode_segment(segment, valid) for segment in segment_list.segments),
        *map(_encode_metric, segment_list.metrics),
    ]
    return tlv(SEGMENT_LIST, b"".join(parts))


def decode_list_report(reader: Reader) -> ListReport:
    bits, _, _, weight = reader.read(_LIST)
    found = _IN_A_LIST.read(reader)
    metrics = first_of_each_type(filter(None, found.get("metrics", ())), reader)
    valid = bits & (VERIFIED | RESOLVED | FAILED | MONITORED_DOWN) == VERIFIED | RESOLVED
    return ListReport(SegmentList(tuple(found.get("segments", ())), weight, metrics), valid)
