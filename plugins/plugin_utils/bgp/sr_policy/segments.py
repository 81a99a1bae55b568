"""The segment sub-TLVs: types A and B (RFC 9830, section 2.4.4.2) and C to K (RFC 9831, section 2)."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from ...model.policy import SRV6_SEGMENT_TYPES, Segment, SidStructure
from ..wire.layout import (
    IPV4,
    IPV6,
    RESERVED,
    RESERVED_2,
    U8,
    U16,
    U32,
    EncodeError,
    FieldKind,
    Layout,
    address_text,
    flags,
    pack_sized_address,
)
from ..wire.reader import Reader, Tlv

VERIFY, HAS_ALGORITHM, HAS_SID, HAS_STRUCTURE = 0x80, 0x40, 0x20, 0x10
RECEIVER_CHOOSES_TTL = 255
ALGORITHM_TYPES = frozenset("CDIJK")


def _show_label_word(octets: bytes) -> str:
    word = int.from_bytes(octets)
    return f"{word >> 12} (TC {word >> 9 & 7}, S {word >> 8 & 1}, TTL {word & 0xFF})"


LABEL = Layout(label=FieldKind("I", _show_label_word))
SID = Layout(SID=IPV6)
STRUCTURE = Layout(behavior=U16, reserved=RESERVED_2, block=U8, node=U8, function=U8, argument=U8)
_OPENING = Layout(flags=flags("VASB"), reserved=RESERVED)
_OPENING_WITH_ALGORITHM = Layout(flags=flags("VASB"), algorithm=U8)

# Nearly every segment of a large network is of type A, so it has a short way of its own.
TYPE_A = 1
_TYPE_A = Layout(**_OPENING.fields, **LABEL.fields)
_WHOLE_TYPE_A = Layout(type=U8, length=U8, **_TYPE_A.fields)

_IPV6_INTERFACES = Layout(local_interface_id=U32, local_address=IPV6, remote_interface_id=U32, remote_address=IPV6)
_IPV6_LINK = Layout(local_address=IPV6, remote_address=IPV6)

# Each other type's code, and the fields of Segment that stand between its flags and its SID.
_TYPES = {
    "B": (13, Layout()),
    "C": (3, Layout(node=IPV4)),
    "D": (4, Layout(node=IPV6)),
    "E": (5, Layout(local_interface_id=U32, node=IPV4)),
    "F": (6, Layout(local_address=IPV4, remote_address=IPV4)),
    "G": (7, _IPV6_INTERFACES),
    "H": (8, _IPV6_LINK),
    "I": (14, Layout(node=IPV6)),
    "J": (15, _IPV6_INTERFACES),
    "K": (16, _IPV6_LINK),
}
# Types G and J send zeros for a far end that is not known.
_UNKNOWN_FAR_END: dict[str, int | str] = {"remote_interface_id": 0, "remote_address": "::"}


def pack_descriptor(segment: Segment, layout: Layout) -> bytes:
    """The fields of `segment` that `layout` names."""
    values = []
    for name, kind in layout.fields.items():
        value = getattr(segment, name)
        if value is None and segment.type in "GJ":
            value = _UNKNOWN_FAR_END.get(name)
        if kind is not U32:
            value = pack_sized_address(value, kind.size, f"the {name} of a type {segment.type} segment")
        values.append(value)
    return layout.pack(*values)


def read_descriptor(reader: Reader, segment_type: str, layout: Layout) -> dict[str, Any]:
    """The fields that `layout` names, as arguments for Segment."""
    fields = {}
    for name, packed in zip(layout.fields, reader.read(layout), strict=True):
        value = address_text(packed) if isinstance(packed, bytes) else packed
        if segment_type not in "GJ" or value != _UNKNOWN_FAR_END.get(name):
            fields[name] = value
    return fields


def encode_segments(segments: Iterable[Segment]) -> bytes:
    return b"".join(
        [
            _WHOLE_TYPE_A.pack(TYPE_A, _TYPE_A.size, VERIFY if segment.verify else 0, _label_word(segment))
            if segment.type == "A"
            else _encode_segment(segment)
            for segment in segments
        ]
    )


def _label_word(segment: Segment) -> int:
    """The bottom-of-stack bit is always sent as zero."""
    label, traffic_class, ttl = segment.label, segment.traffic_class or 0, segment.ttl
    if ttl is None:
        ttl = RECEIVER_CHOOSES_TTL
    if label is None or label >> 20 or traffic_class >> 3 or ttl >> 8:
        raise EncodeError(
            f"label {label} with traffic class {traffic_class} and TTL {ttl} is no MPLS label entry",
            "A label has 20 bits, a traffic class 3 and a TTL 8.",
        )
    return label << 12 | traffic_class << 9 | ttl


def _split_label_word(word: int) -> tuple[int, int | None, int | None]:
    """The label, and the traffic class and TTL unless they are left to the receiver."""
    ttl = word & 0xFF
    return word >> 12, word >> 9 & 7 or None, None if ttl == RECEIVER_CHOOSES_TTL else ttl


def _encode_segment(segment: Segment) -> bytes:
    if segment.type not in _TYPES:
        raise EncodeError(f"there is no segment type {segment.type}", "Use a type from A to K.")
    code, descriptor = _TYPES[segment.type]
    bits = VERIFY if segment.verify else 0
    algorithm = 0
    if segment.algorithm is not None and segment.type in ALGORITHM_TYPES:
        bits |= HAS_ALGORITHM
        algorithm = segment.algorithm
    sid = b""
    if segment.type not in SRV6_SEGMENT_TYPES:
        if segment.label is not None:
            sid = LABEL.pack(_label_word(segment))
    elif segment.sid or segment.structure or segment.type == "B":
        sid = pack_sized_address(segment.sid, 16, f"the SID of a type {segment.type} segment")
        if segment.structure:
            bits |= HAS_STRUCTURE
            sid += STRUCTURE.pack(*segment.structure)
    if sid and segment.type != "B":
        bits |= HAS_SID
    value = _OPENING_WITH_ALGORITHM.pack(bits, algorithm) + pack_descriptor(segment, descriptor) + sid
    return bytes((code, len(value))) + value


def _decode_type_a(reader: Reader) -> Segment:
    bits, word = reader.read_all(_TYPE_A)
    label, traffic_class, ttl = _split_label_word(word)
    return Segment("A", label, verify=bool(bits & VERIFY), traffic_class=traffic_class, ttl=ttl)


def _decode_segment(segment_type: str, descriptor: Layout, lengths: tuple[int, ...], reader: Reader) -> Segment:
    """The length says which optional parts are there: senders are known to get the S and B flags wrong."""
    reader.expect(*lengths)
    bits, *algorithm = reader.read(_OPENING_WITH_ALGORITHM if segment_type in ALGORITHM_TYPES else _OPENING)
    fields = read_descriptor(reader, segment_type, descriptor) if descriptor.size else {}
    if algorithm and bits & HAS_ALGORITHM:
        fields["algorithm"] = algorithm[0]
    if segment_type != "B":
        check_flag(reader, "S", bits & HAS_SID, "SID")
    if segment_type in SRV6_SEGMENT_TYPES:
        if reader.left:
            fields["sid"] = address_text(*reader.read(SID))
        fields["structure"] = read_structure(reader, bits & HAS_STRUCTURE)
    elif reader.left:
        fields["label"], fields["traffic_class"], fields["ttl"] = _split_label_word(*reader.read(LABEL))
    return Segment(segment_type, verify=bool(bits & VERIFY), **fields)


def read_structure(reader: Reader, flag: int) -> SidStructure | None:
    check_flag(reader, "B", flag, "SID structure")
    return SidStructure(*reader.read(STRUCTURE)) if reader.left else None


def check_flag(reader: Reader, letter: str, flag: int, part: str) -> None:
    """Warn if a flag disagrees with the length on whether `part` comes next."""
    if bool(flag) != bool(reader.left):
        state = "set, but it has no" if flag else "clear, but it has a"
        reader.notes.warnings.append(f"the {letter} flag of {reader.name} is {state} {part}; the length counts")


def _lengths(segment_type: str, descriptor: Layout) -> tuple[int, ...]:
    tails = (0, SID.size, SID.size + STRUCTURE.size) if segment_type in SRV6_SEGMENT_TYPES else (0, LABEL.size)
    return tuple(_OPENING.size + descriptor.size + tail for tail in tails if tail or descriptor.size)


SEGMENT_TLVS = {
    code: Tlv(f"Segment {letter}", partial(_decode_segment, letter, layout, _lengths(letter, layout)), "segments")
    for letter, (code, layout) in _TYPES.items()
} | {TYPE_A: Tlv("Segment A", _decode_type_a, "segments")}
