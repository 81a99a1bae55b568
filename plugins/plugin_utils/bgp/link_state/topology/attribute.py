"""The BGP-LS attribute of a node, a link, a prefix or an SRv6 SID. Their TLVs share one number space."""

from functools import partial
from typing import NamedTuple

from ...wire.layout import IPV4, IPV6, RESERVED_2, U8, U32, Layout, address_text, flags
from ...wire.reader import Notes, Reader, Tlv
from ..segment_lists import fixed, registry
from . import sids
from .nlri import LINK_IDENTIFIERS, read_mt_ids
from .traffic_engineering import (
    TE_TLVS,
    ApplicationAttributes,
    TeAttributes,
    by_field,
    read_admin_groups,
    read_application_attributes,
    take_te_attributes,
)
from .values import address, number, read_name, repeated

_MSD = Layout(type=U8, value=U8)
_SRV6_CAPABILITIES = Layout(flags=flags(".O", 2), reserved=RESERVED_2)
_FLEX_ALGORITHM = Layout(algorithm=U8, metric_type=U8, calculation_type=U8, priority=U8)
_NARROW_METRIC_BITS = 0x3F


class Msd(NamedTuple):
    type: int
    value: int


class FlexAlgorithm(NamedTuple):
    """A definition (RFC 9351)."""

    algorithm: int
    metric_type: int
    calculation_type: int
    priority: int
    exclude_any: tuple[int, ...] = ()
    include_any: tuple[int, ...] = ()
    include_all: tuple[int, ...] = ()
    exclude_srlgs: tuple[int, ...] = ()
    definition_flags: bytes = b""
    unsupported: bytes = b""


class TopologyAttribute(NamedTuple):
    """A field has the name of its TLV, or of the list that collects a TLV which may repeat."""

    # Of a node
    node_name: str | None = None
    node_flags: int | None = None
    router_ids: tuple[str, ...] = ()  # on a link, those of the node where it starts
    isis_areas: tuple[bytes, ...] = ()
    topologies: tuple[int, ...] = ()  # MT-IDs, each with its flags in the top four of its 16 bits
    node_msd: tuple[Msd, ...] = ()
    srgb: tuple[tuple[int, int], ...] | None = None
    srlb: tuple[tuple[int, int], ...] | None = None
    algorithms: tuple[int, ...] = ()
    srv6_capabilities: int | None = None
    flex_algorithms: tuple[FlexAlgorithm, ...] = ()
    # Of a link
    link_name: str | None = None
    link_identifiers: tuple[int, int] | None = None
    remote_router_ids: tuple[str, ...] = ()
    igp_metric: int | None = None
    link_msd: tuple[Msd, ...] = ()
    te: TeAttributes = TeAttributes()
    application_specific: tuple[ApplicationAttributes, ...] = ()
    adjacency_sids: tuple[sids.AdjacencySid, ...] = ()
    end_x_sids: tuple[sids.EndXSid, ...] = ()
    peer_node_sids: tuple[sids.AdjacencySid, ...] = ()
    peer_adjacency_sids: tuple[sids.AdjacencySid, ...] = ()
    peer_set_sids: tuple[sids.AdjacencySid, ...] = ()
    # Of a prefix
    prefix_metric: int | None = None
    igp_flags: int | None = None
    prefix_flags: int | None = None  # their first octet
    source_router_id: str | None = None
    prefix_sids: tuple[sids.PrefixSid, ...] = ()
    mapping_ranges: tuple[sids.MappingRange, ...] = ()
    locators: tuple[sids.Locator, ...] = ()
    # Of an SRv6 SID
    endpoint_behavior: sids.Behavior | None = None
    sid_structure: sids.Structure | None = None


def _read_msd(reader: Reader) -> tuple[Msd, ...]:
    return tuple(Msd(*reader.read(_MSD)) for _ in range(reader.expect_multiple(_MSD.size)))


def _read_igp_metric(reader: Reader) -> int:
    reader.expect(1, 2, 3)
    octets = reader.rest("metric", int.from_bytes)
    return octets[0] & _NARROW_METRIC_BITS if len(octets) == 1 else int.from_bytes(octets)


def _read_either_address(reader: Reader) -> str:
    reader.expect(4, 16)
    return address_text(reader.rest("address", address_text))


_IN_A_DEFINITION = registry(
    "BGP-LS Flex-Algo definition",
    {
        1040: Tlv("Exclude Any", read_admin_groups),
        1041: Tlv("Include Any", read_admin_groups),
        1042: Tlv("Include All", read_admin_groups),
        1043: Tlv("Definition Flags", Reader.rest),
        1045: Tlv("Exclude SRLGs", partial(repeated, U32, "SRLG")),
        1046: Tlv("Unsupported", Reader.rest),
    },
)


def _read_flex_algorithm(reader: Reader) -> FlexAlgorithm:
    return FlexAlgorithm(*reader.read(_FLEX_ALGORITHM), **by_field(_IN_A_DEFINITION.read(reader)))


_OF_A_NODE = {
    263: Tlv("Topologies", read_mt_ids),
    266: Tlv("Node MSD", _read_msd),
    1024: Tlv("Node Flags", number(flags("OTEBRV"), "flags")),
    1026: Tlv("Node Name", read_name),
    1027: Tlv("IS-IS Area", Reader.rest, "isis_areas"),
    1028: Tlv("IPv4 Router ID", address(IPV4), "router_ids"),
    1029: Tlv("IPv6 Router ID", address(IPV6), "router_ids"),
    1034: Tlv("SRGB", sids.read_label_block),
    1035: Tlv("Algorithms", partial(repeated, U8, "algorithm")),
    1036: Tlv("SRLB", sids.read_label_block),
    1038: Tlv("SRv6 Capabilities", lambda reader: reader.read_all(_SRV6_CAPABILITIES)[0]),
    1039: Tlv("Flex-Algo Definition", _read_flex_algorithm, "flex_algorithms"),
}
_OF_A_LINK = {
    258: Tlv("Link Identifiers", fixed(LINK_IDENTIFIERS)),
    267: Tlv("Link MSD", _read_msd),
    1030: Tlv("Remote IPv4 Router ID", address(IPV4), "remote_router_ids"),
    1031: Tlv("Remote IPv6 Router ID", address(IPV6), "remote_router_ids"),
    1095: Tlv("IGP Metric", _read_igp_metric),
    1098: Tlv("Link Name", read_name),
    1099: Tlv("Adjacency SID", sids.read_adjacency_sid, "adjacency_sids"),
    1100: Tlv("LAN Adjacency SID", sids.read_lan_adjacency_sid, "adjacency_sids"),
    1101: Tlv("Peer Node SID", sids.read_adjacency_sid, "peer_node_sids"),
    1102: Tlv("Peer Adjacency SID", sids.read_adjacency_sid, "peer_adjacency_sids"),
    1103: Tlv("Peer Set SID", sids.read_adjacency_sid, "peer_set_sids"),
    1106: Tlv("End.X SID", partial(sids.read_end_x_sid, 0), "end_x_sids"),
    1107: Tlv("IS-IS LAN End.X SID", partial(sids.read_end_x_sid, 6), "end_x_sids"),
    1108: Tlv("OSPFv3 LAN End.X SID", partial(sids.read_end_x_sid, 4), "end_x_sids"),
    1122: Tlv("Application-Specific Attributes", read_application_attributes, "application_specific"),
    **TE_TLVS,
}
_OF_A_PREFIX = {
    1152: Tlv("IGP Flags", number(flags("DNLP"), "flags")),
    1155: Tlv("Prefix Metric", number(U32, "metric")),
    1158: Tlv("Prefix SID", sids.read_prefix_sid, "prefix_sids"),
    1159: Tlv("Range", sids.read_mapping_range, "mapping_ranges"),
    1162: Tlv("SRv6 Locator", sids.read_locator, "locators"),
    1170: Tlv("Prefix Flags", lambda reader: int.from_bytes(reader.rest("flags")[:1])),
    1171: Tlv("Source Router ID", _read_either_address),
}
_OF_A_SID = {1250: Tlv("Endpoint Behavior", sids.read_behavior), 1252: Tlv("SID Structure", sids.read_structure)}
_TLVS = registry("BGP-LS attribute", _OF_A_NODE | _OF_A_LINK | _OF_A_PREFIX | _OF_A_SID)


def read_topology_attribute(reader: Reader) -> TopologyAttribute | None:
    """None if its lengths do not add up. Then it is discarded, and its NLRIs stay (RFC 9552, section 8.2.2)."""
    faults = len(reader.notes.faults)
    fields = by_field(_TLVS.read(reader))
    if len(reader.notes.faults) > faults:
        return None
    te = take_te_attributes(fields)
    return TopologyAttribute(**fields, te=te)


def decode_topology_attribute(octets: bytes, notes: Notes) -> TopologyAttribute | None:
    """The attribute's value, as an Update holds it."""
    return read_topology_attribute(Reader(octets, 0, len(octets), "the BGP-LS attribute", 0, notes))
