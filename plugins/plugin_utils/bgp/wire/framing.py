"""The frame of an UPDATE and of its path attributes (RFC 4271, section 4.3; RFC 4760)."""

from enum import IntEnum
from struct import Struct

from .layout import EncodeError, pack_address
from .message import HEADER_SIZE, MAX_SIZE, Family, MessageType, frame

OPTIONAL, TRANSITIVE, EXTENDED_LENGTH = 0x80, 0x40, 0x10
AS_SET, AS_SEQUENCE, AS_CONFED_SEQUENCE, AS_CONFED_SET = 1, 2, 3, 4
NO_ADVERTISE = bytes.fromhex("ffffff02")
IPV4_ROUTE_TARGET, IPV4_ROUTE_ORIGIN = b"\x01\x02", b"\x01\x03"


class Attribute(IntEnum):
    ORIGIN = 1
    AS_PATH = 2
    NEXT_HOP = 3
    MULTI_EXIT_DISC = 4
    LOCAL_PREF = 5
    ATOMIC_AGGREGATE = 6
    COMMUNITIES = 8
    ORIGINATOR_ID = 9
    CLUSTER_LIST = 10
    MP_REACH_NLRI = 14
    MP_UNREACH_NLRI = 15
    EXTENDED_COMMUNITIES = 16
    AS4_PATH = 17
    TUNNEL_ENCAPSULATION = 23
    BGP_LS = 29


FLAGS = {
    Attribute.ORIGIN: TRANSITIVE,
    Attribute.AS_PATH: TRANSITIVE,
    Attribute.NEXT_HOP: TRANSITIVE,
    Attribute.MULTI_EXIT_DISC: OPTIONAL,
    Attribute.LOCAL_PREF: TRANSITIVE,
    Attribute.ATOMIC_AGGREGATE: TRANSITIVE,
    Attribute.COMMUNITIES: OPTIONAL | TRANSITIVE,
    Attribute.ORIGINATOR_ID: OPTIONAL,
    Attribute.CLUSTER_LIST: OPTIONAL,
    Attribute.MP_REACH_NLRI: OPTIONAL,
    Attribute.MP_UNREACH_NLRI: OPTIONAL,
    Attribute.EXTENDED_COMMUNITIES: OPTIONAL | TRANSITIVE,
    Attribute.AS4_PATH: OPTIONAL | TRANSITIVE,
    Attribute.TUNNEL_ENCAPSULATION: OPTIONAL | TRANSITIVE,
    Attribute.BGP_LS: OPTIONAL,
}

_SHORT_HEADER, _LONG_HEADER = Struct("!BBB"), Struct("!BBH")
_LENGTHS = Struct("!HH")  # of the withdrawn IPv4 routes, which we never send, and of the attributes
_FAMILY, _FAMILY_AND_NEXT_HOP_LENGTH = Struct("!HB"), Struct("!HBB")
ATTRIBUTES_OFFSET = HEADER_SIZE + _LENGTHS.size


def attribute_header(flags: int) -> Struct:
    return _LONG_HEADER if flags & EXTENDED_LENGTH else _SHORT_HEADER


def attribute(code: Attribute, value: bytes) -> bytes:
    if len(value) < 256:
        return _SHORT_HEADER.pack(FLAGS[code], code, len(value)) + value
    return _LONG_HEADER.pack(FLAGS[code] | EXTENDED_LENGTH, code, len(value)) + value


# What an internal peer gets with each route of our own: origin IGP, an empty AS path, and LOCAL_PREF 100.
ORIGIN_IGP = attribute(Attribute.ORIGIN, b"\0")
INTERNAL = ORIGIN_IGP + attribute(Attribute.AS_PATH, b"") + attribute(Attribute.LOCAL_PREF, (100).to_bytes(4))


def update(attributes: bytes) -> bytes:
    size = ATTRIBUTES_OFFSET + len(attributes)
    if size > MAX_SIZE:
        raise EncodeError(
            f"the UPDATE takes {size:,} octets, and BGP allows {MAX_SIZE:,}",
            "Use fewer segment lists or segments, or shorter names.",
        )
    return frame(MessageType.UPDATE, _LENGTHS.pack(0, len(attributes)) + attributes)


def announcement(family: Family, next_hop: str, nlri: bytes, attributes: bytes) -> bytes:
    """MP_REACH_NLRI goes first, so that a receiver finds the NLRI whatever else is damaged (RFC 7606, section 5.1)."""
    hop = pack_address(next_hop)
    reach = _FAMILY_AND_NEXT_HOP_LENGTH.pack(*family, len(hop)) + hop + b"\0" + nlri
    return update(attribute(Attribute.MP_REACH_NLRI, reach) + INTERNAL + attributes)


def withdrawal(family: Family, nlris: bytes) -> bytes:
    """It needs no other attribute (RFC 4760, section 4)."""
    return update(attribute(Attribute.MP_UNREACH_NLRI, _FAMILY.pack(*family) + nlris))
