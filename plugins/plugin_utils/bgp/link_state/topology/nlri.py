"""The NLRIs of nodes, links, prefixes (RFC 9552, section 5.2) and SRv6 SIDs (RFC 9514, section 6)."""

from collections.abc import Mapping
from enum import IntEnum
from functools import partial
from typing import Any, NamedTuple

from ...wire.layout import IPV4, IPV6, U8, U16, U32, U64, Layout, address_text, named
from ...wire.reader import Malformed, Notes, RawTlv, Reader, Tlv, Verdict
from ..nlri import NLRI_PLACE, TLV_HEADER
from ..segment_lists import fixed
from .values import address, igp_id_text, number, repeated


class Kind(IntEnum):
    NODE = 1
    LINK = 2
    IPV4_PREFIX = 3
    IPV6_PREFIX = 4
    SRV6_SID = 6


class Protocol(IntEnum):
    ISIS_LEVEL_1 = 1
    ISIS_LEVEL_2 = 2
    OSPFV2 = 3
    DIRECT = 4
    STATIC = 5
    OSPFV3 = 6
    BGP = 7


ISIS, OSPF = (Protocol.ISIS_LEVEL_1, Protocol.ISIS_LEVEL_2), (Protocol.OSPFV2, Protocol.OSPFV3)
PROTOCOL_NAMES = {each.value: each.name.lower().replace("_", "-") for each in Protocol}
TOPOLOGY_NLRIS: dict[int, Tlv] = {
    Kind.NODE: Tlv("Node NLRI"),
    Kind.LINK: Tlv("Link NLRI"),
    Kind.IPV4_PREFIX: Tlv("IPv4 Prefix NLRI"),
    Kind.IPV6_PREFIX: Tlv("IPv6 Prefix NLRI"),
    Kind.SRV6_SID: Tlv("SRv6 SID NLRI"),
}

LINK_IDENTIFIERS = Layout(local=U32, remote=U32)
_OPENING = Layout(protocol_ID=named(U8, PROTOCOL_NAMES), identifier=U64)
_PREFIX_LENGTH = Layout(length=U8)
MT_ID_BITS = 0xFFF
_ISIS_PSEUDONODE, _OSPF_PSEUDONODE = 7, 8  # the lengths of their IGP router IDs


class NodeDescriptor(NamedTuple):
    asn: int | None = None
    bgp_ls_id: int | None = None
    area: str | None = None  # OSPF's
    igp_id: bytes = b""  # a system ID, an OSPF router ID, or a pseudonode's ID. It is not the TE router ID.
    bgp_router_id: str | None = None
    member_asn: int | None = None

    @property
    def is_pseudonode(self) -> bool:
        """Pseudonode 0 is the IS-IS router itself."""
        size = len(self.igp_id)
        return size == _OSPF_PSEUDONODE or (size == _ISIS_PSEUDONODE and self.igp_id[-1] != 0)


class TopologyNlri(NamedTuple):
    kind: Kind
    protocol: int
    identifier: int  # of the IGP instance
    node: NodeDescriptor
    remote_node: NodeDescriptor | None = None
    link_identifiers: tuple[int, int] | None = None  # the local one, and the remote one or 0
    ipv4_address: str | None = None
    ipv4_neighbor: str | None = None
    ipv6_address: str | None = None
    ipv6_neighbor: str | None = None
    mt_ids: tuple[int, ...] = ()
    ospf_route_type: int | None = None
    prefix: str | None = None
    sid: str | None = None


def read_mt_ids(reader: Reader) -> tuple[int, ...]:
    """With the flags that a node's have in their top four bits."""
    return repeated(U16, "MT_ID", reader)


def _read_descriptors(reader: Reader, known: Mapping[int, Tlv]) -> dict[str, Any]:
    """By the field that each goes `into`. Unlike in an attribute, one that is damaged or repeated spoils the whole."""
    found: dict[str, Any] = {}
    previous = 0
    while reader.left:
        code, value = reader.tlv(TLV_HEADER, known)
        if code < previous:  # a topology with a hole would be worse than an NLRI with two spellings
            reader.notes.warnings.append(f"the TLVs of {reader.name} are out of order, so a reflector may drop it")
        previous = code
        match known.get(code):
            case Tlv(name, decode, str(into)) if decode:
                if into in found:
                    raise Malformed(f"{reader.name} repeats {name}")
                found[into] = decode(value)
            case _:
                reader.notes.unknown.append(RawTlv("BGP-LS descriptor", code, value.rest()))
    return found


def _read_igp_id(reader: Reader) -> bytes:
    reader.expect(4, 6, _ISIS_PSEUDONODE, _OSPF_PSEUDONODE)
    return reader.rest("ID", igp_id_text)


def _read_node(reader: Reader) -> NodeDescriptor:
    return NodeDescriptor(**_read_descriptors(reader, _OF_A_NODE))


def _read_prefix(size: int, reader: Reader) -> str:
    (bits,) = reader.read(_PREFIX_LENGTH)
    if bits > 8 * size:
        raise Malformed(f"{reader.name} has a prefix length of {bits}")
    reader.expect(*range(1 + -(-bits // 8), 2 + size))  # some routers send more octets than the prefix needs
    value = int.from_bytes(reader.rest("prefix").ljust(size, b"\0"))
    host_bits = 8 * size - bits
    return f"{address_text((value >> host_bits << host_bits).to_bytes(size))}/{bits}"


_OF_A_NODE = {
    512: Tlv("Autonomous System", number(U32, "AS"), "asn"),
    513: Tlv("BGP-LS Identifier", number(U32, "identifier"), "bgp_ls_id"),
    514: Tlv("OSPF Area", address(IPV4), "area"),
    515: Tlv("IGP Router ID", _read_igp_id, "igp_id"),
    516: Tlv("BGP Router ID", address(IPV4), "bgp_router_id"),
    517: Tlv("Member AS", number(U32, "AS"), "member_asn"),
}
_LOCAL = {256: Tlv("Local Node", _read_node, "node")}
_MT = {263: Tlv("Multi-Topology", lambda reader: tuple(each & MT_ID_BITS for each in read_mt_ids(reader)), "mt_ids")}
_OF_A_PREFIX = _LOCAL | _MT | {264: Tlv("OSPF Route Type", number(U8, "type"), "ospf_route_type")}
_OF_A_LINK = {
    257: Tlv("Remote Node", _read_node, "remote_node"),
    258: Tlv("Link Identifiers", fixed(LINK_IDENTIFIERS), "link_identifiers"),
    259: Tlv("IPv4 Interface Address", address(IPV4), "ipv4_address"),
    260: Tlv("IPv4 Neighbor Address", address(IPV4), "ipv4_neighbor"),
    261: Tlv("IPv6 Interface Address", address(IPV6), "ipv6_address"),
    262: Tlv("IPv6 Neighbor Address", address(IPV6), "ipv6_neighbor"),
}
# The descriptors of each kind, and those among them that it must have.
_DESCRIPTORS: dict[Kind, tuple[dict[int, Tlv], tuple[int, ...]]] = {
    Kind.NODE: (_LOCAL, (256,)),
    Kind.LINK: (_LOCAL | _OF_A_LINK | _MT, (256, 257)),
    Kind.IPV4_PREFIX: (_OF_A_PREFIX | {265: Tlv("IP Reachability", partial(_read_prefix, 4), "prefix")}, (256, 265)),
    Kind.IPV6_PREFIX: (_OF_A_PREFIX | {265: Tlv("IP Reachability", partial(_read_prefix, 16), "prefix")}, (256, 265)),
    Kind.SRV6_SID: (_LOCAL | _MT | {518: Tlv("SRv6 SID", address(IPV6), "sid")}, (256, 518)),
}


def read_topology_nlri(kind: Kind, reader: Reader) -> TopologyNlri:
    """`reader` holds what follows the NLRI's type and length. Raises Malformed."""
    protocol, identifier = reader.read(_OPENING)
    known, mandatory = _DESCRIPTORS[kind]
    found = _read_descriptors(reader, known)
    for code in mandatory:
        if known[code].into not in found:
            raise Malformed(f"{reader.name} has no {known[code].name} descriptor")
    return TopologyNlri(kind, protocol, identifier, **found)


def check_topology_nlri(kind: Kind, reader: Reader) -> None:
    """Notes what is wrong with it, and labels its octets."""
    try:
        read_topology_nlri(kind, reader)
    except Malformed as error:
        reader.notes.add(Verdict.DISCARD, f"{error}, so that NLRI is left out")
        reader.notes.ignored.append(RawTlv(NLRI_PLACE, kind.value, reader.octets))


def decode_topology_nlri(octets: bytes) -> TopologyNlri:
    """One whole NLRI, as an Update holds it. Raises Malformed."""
    code, value = Reader(octets, 0, len(octets), "the NLRI", 0, Notes()).tlv(TLV_HEADER, TOPOLOGY_NLRIS)
    if code not in TOPOLOGY_NLRIS:
        raise Malformed(f"NLRI type {code} is not known")
    return read_topology_nlri(Kind(code), value)
