"""The TLVs that hold SIDs: for SR-MPLS (RFC 9085, RFC 9086) and for SRv6 (RFC 9514)."""

from typing import NamedTuple

from ...wire.layout import IPV6, RESERVED, RESERVED_2, U8, U16, U32, Layout, address_text, flags
from ...wire.reader import Malformed, Reader, Tlv
from ..nlri import TLV_HEADER
from ..segment_lists import registry
from .values import U24, igp_id_text

FLAGS = flags("")  # their letters depend on the NLRI's protocol; see flags.py
_BEHAVIOR = Layout(behavior=U16, flags=FLAGS, algorithm=U8)
_STRUCTURE = Layout(block=U8, node=U8, function=U8, argument=U8)

_LABEL_BITS = 0xFFFFF
_LABEL_SIZE, _INDEX_SIZE = 3, 4
_FIRST_LABEL = 1161
_ADJACENCY = Layout(flags=FLAGS, weight=U8, reserved=RESERVED_2)
_PREFIX = Layout(flags=FLAGS, algorithm=U8, reserved=RESERVED_2)
_BLOCK = Layout(flags=FLAGS, reserved=RESERVED)
_RANGE_SIZE = Layout(range_size=U24)
_MAPPING = Layout(flags=FLAGS, reserved=RESERVED, range_size=U16)
_END_X = Layout(behavior=U16, flags=flags("BSP"), algorithm=U8, weight=U8, reserved=RESERVED)
_SID = Layout(SID=IPV6)
_LOCATOR = Layout(flags=FLAGS, algorithm=U8, reserved=RESERVED_2, metric=U32)


class AdjacencySid(NamedTuple):
    flags: int
    weight: int
    label: int | None
    sid_index: int | None
    neighbor: bytes = b""  # on a LAN, the IGP router ID of the router that it leads to


class PrefixSid(NamedTuple):
    flags: int
    algorithm: int
    label: int | None
    sid_index: int | None


class MappingRange(NamedTuple):
    """A mapping server's SIDs for prefixes of other routers."""

    size: int
    prefix_sids: tuple[PrefixSid, ...]


class Structure(NamedTuple):
    block: int
    node: int
    function: int
    argument: int


class EndXSid(NamedTuple):
    sid: str
    behavior: int
    flags: int
    algorithm: int
    weight: int
    structure: Structure | None
    neighbor: bytes = b""


class Behavior(NamedTuple):
    behavior: int
    algorithm: int


class Locator(NamedTuple):
    algorithm: int
    metric: int


def _label(octets: bytes) -> int:
    """Unlike in a segment list, it is in the low bits."""
    return int.from_bytes(octets) & _LABEL_BITS


def _read_label_or_index(reader: Reader) -> tuple[int | None, int | None]:
    if reader.left == _LABEL_SIZE:
        return _label(reader.rest("label", _label)), None
    return None, int.from_bytes(reader.rest("index", int.from_bytes))


def read_adjacency_sid(reader: Reader) -> AdjacencySid:
    reader.expect(_ADJACENCY.size + _LABEL_SIZE, _ADJACENCY.size + _INDEX_SIZE)
    bits, weight = reader.read(_ADJACENCY)
    return AdjacencySid(bits, weight, *_read_label_or_index(reader))


def read_lan_adjacency_sid(reader: Reader) -> AdjacencySid:
    """Its length tells an OSPF neighbor's four octets from an IS-IS neighbor's six."""
    reader.expect(11, 12, 13, 14)
    bits, weight = reader.read(_ADJACENCY)
    neighbor = reader.take(6 if reader.left > 4 + _INDEX_SIZE else 4, "neighbor", igp_id_text)
    return AdjacencySid(bits, weight, *_read_label_or_index(reader), neighbor)


def read_prefix_sid(reader: Reader) -> PrefixSid:
    reader.expect(_PREFIX.size + _LABEL_SIZE, _PREFIX.size + _INDEX_SIZE)
    bits, algorithm = reader.read(_PREFIX)
    return PrefixSid(bits, algorithm, *_read_label_or_index(reader))


def read_label_block(reader: Reader) -> tuple[tuple[int, int], ...]:
    """The first and the last label of each range of an SRGB or an SRLB."""
    reader.read(_BLOCK)
    ranges = []
    while reader.left:
        size = int.from_bytes(reader.read(_RANGE_SIZE)[0])
        code, value = reader.tlv(TLV_HEADER, {_FIRST_LABEL: Tlv("First Label")})
        if code != _FIRST_LABEL:
            raise Malformed(f"a range of {reader.name} has TLV {code} in place of its first label")
        value.expect(_LABEL_SIZE)
        first = _label(value.rest("label", _label))
        if not size or first + size - 1 > _LABEL_BITS:
            raise Malformed(f"{reader.name} has a range of {size} labels from {first}")
        ranges.append((first, first + size - 1))
    return tuple(ranges)


def read_structure(reader: Reader) -> Structure:
    return Structure(*reader.read_all(_STRUCTURE))


_IN_A_RANGE = registry("BGP-LS range", {1158: Tlv("Prefix SID", read_prefix_sid, "SIDs")})
_IN_AN_END_X = registry("BGP-LS SID", {1252: Tlv("SID Structure", read_structure)})
_IN_A_LOCATOR = registry("BGP-LS locator", {})


def read_mapping_range(reader: Reader) -> MappingRange:
    _, size = reader.read(_MAPPING)
    return MappingRange(size, tuple(_IN_A_RANGE.read(reader).get("SIDs", ())))


def read_end_x_sid(neighbor_size: int, reader: Reader) -> EndXSid:
    behavior, bits, algorithm, weight = reader.read(_END_X)
    neighbor = reader.take(neighbor_size, "neighbor", igp_id_text)
    sid = address_text(reader.read(_SID)[0])
    return EndXSid(sid, behavior, bits, algorithm, weight, _IN_AN_END_X.read(reader).get("SID Structure"), neighbor)


def read_behavior(reader: Reader) -> Behavior:
    behavior, _, algorithm = reader.read_all(_BEHAVIOR)
    return Behavior(behavior, algorithm)


def read_locator(reader: Reader) -> Locator:
    _, algorithm, metric = reader.read(_LOCATOR)
    _IN_A_LOCATOR.read(reader)
    return Locator(algorithm, metric)
