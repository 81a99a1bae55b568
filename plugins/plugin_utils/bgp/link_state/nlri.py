"""The BGP-LS NLRI of a candidate path (RFC 9857, sections 3 and 4)."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from struct import Struct
from typing import NamedTuple

from ...model.route import PathReport, Producer, ProtocolOrigin
from ..wire.layout import (
    IPV4,
    IPV6,
    RESERVED_2,
    U8,
    U32,
    U64,
    Layout,
    address_text,
    flags,
    named,
    pack_address,
    pack_sized_address,
)
from ..wire.reader import Malformed, Notes, RawTlv, Reader, Registry, Tlv, Verdict

CANDIDATE_PATH, SEGMENT_ROUTING = 5, 9
HEADEND, DESCRIPTOR = 256, 554
ASN, BGP_LS_ID, BGP_ROUTER_ID, MEMBER_ASN, IPV4_ROUTER_ID, IPV6_ROUTER_ID = 512, 513, 516, 517, 1028, 1029
IPV6_ENDPOINT, IPV6_ORIGINATOR = 0x80, 0x40

# A headend reports for itself with 1 to 3, and a PCE reports for it with 10, 20 and 30.
_ORIGIN_CODES: dict[ProtocolOrigin, int] = {"pcep": 1, "bgp": 2, "configuration": 3}
_ORIGINS = {code * scale: origin for origin, code in _ORIGIN_CODES.items() for scale in (1, 10)}

NLRI_PLACE = "BGP-LS NLRI"
PATH_NLRI_NAME = "Candidate Path NLRI"
TLV_HEADER = Struct("!HH")
_OPENING = Layout(protocol_ID=named(U8, {SEGMENT_ROUTING: "Segment Routing"}), identifier=U64)
_DESCRIPTOR_OPENING = Layout(protocol_origin=named(U8, dict(_ORIGINS)), flags=flags("EO"), reserved=RESERVED_2)
_DESCRIPTORS = {
    endpoint_flag | originator_flag: Layout(
        endpoint=endpoint, color=U32, originator_AS=U32, originator_address=originator, discriminator=U32
    )
    for endpoint_flag, endpoint in ((0, IPV4), (IPV6_ENDPOINT, IPV6))
    for originator_flag, originator in ((0, IPV4), (IPV6_ORIGINATOR, IPV6))
}
_PARTS = {HEADEND: Tlv("Headend"), DESCRIPTOR: Tlv("Candidate Path Descriptor")}
_NODE_FIELDS = {
    ASN: ("Autonomous System", Layout(AS=U32)),
    BGP_LS_ID: ("BGP-LS Identifier", Layout(identifier=U32)),
    BGP_ROUTER_ID: ("BGP Router ID", Layout(address=IPV4)),
    MEMBER_ASN: ("Member AS", Layout(AS=U32)),
    IPV4_ROUTER_ID: ("IPv4 Router ID", Layout(address=IPV4)),
    IPV6_ROUTER_ID: ("IPv6 Router ID", Layout(address=IPV6)),
}
_NODE_TLVS = {code: Tlv(name) for code, (name, _) in _NODE_FIELDS.items()}


class PathKey(NamedTuple):
    """Which candidate path a report is about: the first seven fields of a PathReport, and its producer."""

    router_id: str
    color: int
    endpoint: str
    origin: ProtocolOrigin
    originator_asn: int
    originator: str
    discriminator: int
    producer: Producer = Producer()


def key_of(report: PathReport) -> PathKey:
    return PathKey(*report[:7], report.producer)


def tlv(code: int, value: bytes) -> bytes:
    return TLV_HEADER.pack(code, len(value)) + value


def encode_path_nlri(key: PathKey, asn: int) -> bytes:
    router_id = pack_sized_address(key.router_id, 4, "the router ID")
    headend = tlv(ASN, _NODE_FIELDS[ASN][1].pack(asn)) + tlv(BGP_ROUTER_ID, router_id) + tlv(IPV4_ROUTER_ID, router_id)
    bits = (":" in key.endpoint) * IPV6_ENDPOINT | (":" in key.originator) * IPV6_ORIGINATOR
    descriptor = _DESCRIPTOR_OPENING.pack(_ORIGIN_CODES[key.origin], bits) + _DESCRIPTORS[bits].pack(
        pack_address(key.endpoint), key.color, key.originator_asn, pack_address(key.originator), key.discriminator
    )
    return tlv(CANDIDATE_PATH, _OPENING.pack(SEGMENT_ROUTING, 0) + tlv(HEADEND, headend) + tlv(DESCRIPTOR, descriptor))


def read_path_nlri(value: Reader) -> PathKey | None:
    """`value` holds what follows the NLRI's type and length. None for an NLRI that is not used."""
    notes = value.notes
    labelled = len(notes.fields or ())
    try:
        if key := _read_key(value):
            return key
        notes.warnings.append("a candidate path NLRI names no headend, or no path of a known protocol-origin")
    except Malformed as error:
        notes.add(Verdict.DISCARD, f"{error}, so that NLRI is left out")
    notes.ignored.append(RawTlv(NLRI_PLACE, CANDIDATE_PATH, value.octets))
    if notes.fields is not None:
        del notes.fields[labelled:]
        _label_unused(Reader(value.data, value.start, value.end, value.name, value.depth, Notes(notes.fields)))
    return None


def _read_key(reader: Reader) -> PathKey | None:
    _, identifier = reader.read(_OPENING)
    parts = _ordered_tlvs(reader, _PARTS, unique=False)
    if parts.keys() != _PARTS.keys():
        return None
    router_id = _read_headend(parts[HEADEND])
    origin, bits = parts[DESCRIPTOR].read(_DESCRIPTOR_OPENING)
    layout = _DESCRIPTORS[bits & (IPV6_ENDPOINT | IPV6_ORIGINATOR)]
    parts[DESCRIPTOR].expect(_DESCRIPTOR_OPENING.size + layout.size)
    endpoint, color, asn, originator, discriminator = parts[DESCRIPTOR].read(layout)
    if router_id is None or origin not in _ORIGINS:
        return None
    by_pce = origin not in _ORIGIN_CODES.values()
    producer = Producer(by_pce, identifier, parts[HEADEND].octets.hex() if by_pce else "")
    path = color, address_text(endpoint), _ORIGINS[origin], asn, address_text(originator), discriminator
    return PathKey(router_id, *path, producer)


def _read_headend(reader: Reader) -> str | None:
    """The BGP router ID comes first, because route targets name a headend by it."""
    found = {
        code: value.read_all(_NODE_FIELDS[code][1])[0]
        for code, value in _ordered_tlvs(reader, _NODE_TLVS, unique=True).items()
    }
    codes = (BGP_ROUTER_ID, IPV4_ROUTER_ID, IPV6_ROUTER_ID)
    return next((address_text(found[code]) for code in codes if code in found), None)


def _ordered_tlvs(reader: Reader, known: Mapping[int, Tlv], *, unique: bool) -> dict[int, Reader]:
    """TLVs in an NLRI rise by type, then length, then value, so that it has one spelling (RFC 9552, section 5.1)."""
    found: dict[int, Reader] = {}
    previous = (-1, 0, b"")
    while reader.left:
        code, value = reader.tlv(TLV_HEADER, known)
        rank = (code, value.left, value.octets)
        if rank < previous:
            raise Malformed(f"the TLVs of {reader.name} are out of order")
        if code in found or (unique and code == previous[0]):
            raise Malformed(f"{reader.name} repeats TLV {code}")
        previous = rank
        if code in known:
            found[code] = value
        else:
            reader.notes.unknown.append(RawTlv("BGP-LS descriptor", code, value.rest()))
    return found


def _label_unused(reader: Reader) -> None:
    """Reads an NLRI that is not used once more, for `srte decode`: in any order, and on past whatever is wrong."""
    with suppress(Malformed):
        reader.read(_OPENING)
        _ANY_PARTS.read(reader)


def _label_descriptor(reader: Reader) -> None:
    """One field at a time, so that a descriptor of the wrong length shows those that it has."""
    _, bits = reader.read(_DESCRIPTOR_OPENING)
    for name, kind in _DESCRIPTORS[bits & (IPV6_ENDPOINT | IPV6_ORIGINATOR)].fields.items():
        reader.read(Layout(**{name: kind}))
    reader.rest()


def _in_any_order(known: Mapping[int, Tlv]) -> Registry:
    return Registry(NLRI_PLACE, lambda _: TLV_HEADER, {code: tlv._replace(into="all") for code, tlv in known.items()})


_ANY_NODE_FIELDS = _in_any_order(
    {code: Tlv(name, partial(Reader.read_all, layout=layout)) for code, (name, layout) in _NODE_FIELDS.items()}
)
_ANY_PARTS = _in_any_order(
    {
        HEADEND: _PARTS[HEADEND]._replace(decode=_ANY_NODE_FIELDS.read),
        DESCRIPTOR: _PARTS[DESCRIPTOR]._replace(decode=_label_descriptor),
    }
)
