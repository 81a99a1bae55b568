"""From BGP-LS routes to the neutral records of a link-state database. What those cannot hold becomes a Note."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ....model.link_state import (
    STANDARD_MT,
    AdjacencySid,
    Database,
    EndSid,
    HalfLink,
    Note,
    Prefix,
    PrefixSid,
    Router,
    Scope,
)
from ...wire.reader import Malformed, Notes
from . import flags
from .attribute import Msd, TopologyAttribute, decode_topology_attribute
from .flags import flag_names
from .nlri import (
    ISIS,
    MT_ID_BITS,
    OSPF,
    PROTOCOL_NAMES,
    Kind,
    NodeDescriptor,
    Protocol,
    TopologyNlri,
    decode_topology_nlri,
)
from .table import TopologyRoute
from .traffic_engineering import TeAttributes, for_sr_policy
from .values import igp_id_text

# RFC 8986 and RFC 9800: with every flavor, plain and compressed.
_END = frozenset([*range(1, 5), *range(28, 32), *range(43, 51), *range(101, 105), *range(128, 132)])
_END_X = frozenset([*range(5, 9), *range(32, 36), *range(52, 60), *range(105, 109), *range(132, 136)])
_MPLS_IMPOSITION, _H_ENCAPS = 1, 44  # MSD types
_NODE_FLAGS, _SRGB = 1024, 1034
_MT_OVERLOAD = 0x8000
_INTRA_AREA = 1


class _Entry(NamedTuple):
    nlri: TopologyNlri
    attribute: TopologyAttribute | None  # None if there was none, or a broken one
    remarks: Notes  # of the attribute's decoder


def database_of(routes: Iterable[TopologyRoute]) -> Database:
    """The routes may be of several sessions. Of those that describe the same thing, the latest counts."""
    notes: list[Note] = []
    records = _Records(notes)
    # Links go before nodes, because they may tell a node's router ID.
    for entry in sorted(_latest(routes, notes), key=lambda each: each.nlri.kind is Kind.NODE):
        records.add(entry)
    return records.database()


def _latest(routes: Iterable[TopologyRoute], notes: list[Note]) -> Iterable[_Entry]:
    entries: dict[TopologyNlri, _Entry] = {}
    for route in sorted(routes, key=lambda each: each.received):
        try:
            nlri = decode_topology_nlri(route.nlri)
        except Malformed as error:
            notes.append(Note("a malformed BGP-LS NLRI is left out", str(error)))
            continue
        remarks = Notes()
        attribute = decode_topology_attribute(route.attribute, remarks) if route.attribute else None
        remote = nlri.remote_node and _of_any_producer(nlri.remote_node)
        key = nlri._replace(node=_of_any_producer(nlri.node), remote_node=remote)
        if attribute or key not in entries:
            entries[key] = _Entry(nlri, attribute, remarks)
    return entries.values()


def _of_any_producer(node: NodeDescriptor) -> NodeDescriptor:
    """Each router that feeds the same IGP into BGP-LS may put an identifier of its own into the NLRIs."""
    return node._replace(bgp_ls_id=None)


def _scope(nlri: TopologyNlri) -> Scope:
    instance = str(nlri.identifier or "")
    if nlri.protocol in ISIS:
        return Scope("isis", instance, level=nlri.protocol)
    return Scope("ospf" if nlri.protocol == Protocol.OSPFV2 else "ospfv3", instance, area=nlri.node.area or "")


def _id(node: NodeDescriptor) -> str:
    return igp_id_text(node.igp_id if node.is_pseudonode else node.igp_id[:6]) or node.bgp_router_id or "unnamed"


def _place(nlri: TopologyNlri) -> str:
    if nlri.remote_node:
        return f"{_id(nlri.node)} to {_id(nlri.remote_node)}"
    return f"{owned} of {_id(nlri.node)}" if (owned := nlri.prefix or nlri.sid) else _id(nlri.node)


def _msd(pairs: Iterable[Msd], wanted: int) -> int | None:
    return min((value for kind, value in pairs if kind == wanted), default=None)


def _admin_groups(te: TeAttributes) -> tuple[int, ...]:
    """Where both are there, the first 32 are those of the plain admin group (RFC 7308, section 2.3.1)."""
    extended = te.extended_admin_group or ()
    return extended if te.admin_group is None else (*te.admin_group, *(bit for bit in extended if bit >= 32))


class _Records:
    def __init__(self, notes: list[Note]) -> None:
        self._notes = notes
        self._routers: list[Router] = []
        self._links: list[HalfLink] = []
        self._prefixes: list[Prefix] = []
        self._end_sids: list[EndSid] = []
        self._router_ids: dict[tuple[Scope, str], set[str]] = {}  # as the attributes of a node's links have them

    def database(self) -> Database:
        notes = tuple(dict.fromkeys(self._notes))
        return Database(tuple(self._routers), tuple(self._links), tuple(self._prefixes), tuple(self._end_sids), notes)

    def add(self, entry: _Entry) -> None:
        nlri = entry.nlri
        if nlri.protocol not in (*ISIS, *OSPF):
            protocol = PROTOCOL_NAMES.get(nlri.protocol, nlri.protocol)
            self._notes.append(Note(f"NLRIs of protocol {protocol} are left out, as it is no IGP", _place(nlri)))
        elif not nlri.node.igp_id or (nlri.remote_node and not nlri.remote_node.igp_id):
            self._note(nlri, "an NLRI without an IGP router ID is left out")
        else:
            self._note_losses(entry)
            attribute = entry.attribute or TopologyAttribute()
            if nlri.kind is Kind.NODE:
                self._add_router(entry, attribute)
            elif nlri.remote_node:
                self._add_link(nlri, nlri.remote_node, attribute)
            elif nlri.prefix:
                self._add_prefix(nlri, nlri.prefix, attribute)
            elif nlri.sid:
                self._add_sid(nlri, nlri.sid, attribute)

    def _note(self, nlri: TopologyNlri, what: str) -> None:
        self._notes.append(Note(what, _place(nlri), _scope(nlri)))

    def _note_losses(self, entry: _Entry) -> None:
        nlri, attribute, remarks = entry
        if remarks.faults:
            self._note(nlri, "a broken BGP-LS attribute is discarded, so its SIDs and metrics are unknown")
        elif attribute is None and not nlri.node.is_pseudonode:
            self._note(nlri, "an NLRI has no BGP-LS attribute, which a reflector may have discarded")
        else:
            for warning in remarks.warnings:
                self._note(nlri, f"a BGP-LS TLV is left out: {warning}")
            for tlv in remarks.unknown:
                self._note(nlri, f"BGP-LS TLV {tlv.type} is not read")

    def _add_router(self, entry: _Entry, attribute: TopologyAttribute) -> None:
        nlri, scope, name = entry.nlri, _scope(entry.nlri), _id(entry.nlri.node)
        if nlri.node.is_pseudonode:
            self._routers.append(Router(scope, name, pseudonode=True))
            return
        if attribute.flex_algorithms:
            self._note(nlri, "Flex-Algo definitions are left out")
        damaged = {tlv.type for tlv in entry.remarks.ignored}
        on_links = self._router_ids.get((scope, name), set())
        router_ids = dict.fromkeys([*attribute.router_ids, *sorted(on_links)])
        srv6_msd = _msd(attribute.node_msd, _H_ENCAPS)
        has_srv6 = srv6_msd is not None or attribute.srv6_capabilities is not None
        overload = "overload" in flag_names(flags.NODE, nlri.protocol, attribute.node_flags)
        router = Router(
            scope,
            name,
            hostname=attribute.node_name or None,
            router_ids=tuple(sorted(router_ids, key=lambda each: each not in on_links)),
            srgb=attribute.srgb or (),
            msd=_msd(attribute.node_msd, _MPLS_IMPOSITION),
            srv6_msd=(srv6_msd or 1) if has_srv6 else None,  # RFC 9352, section 4.3
            overload=None if entry.attribute is None or _NODE_FLAGS in damaged else overload,
            # Under RFC 7752 these bits were always 0, so they say something only if one is set.
            overloaded_mts=tuple(each & MT_ID_BITS for each in attribute.topologies if each & _MT_OVERLOAD) or None,
            known=entry.attribute is not None and not (_SRGB in damaged and attribute.srgb is None),
        )
        self._routers.append(router)

    def _add_link(self, nlri: TopologyNlri, remote: NodeDescriptor, attribute: TopologyAttribute) -> None:
        scope, source = _scope(nlri), _id(nlri.node)
        self._router_ids.setdefault((scope, source), set()).update(attribute.router_ids)
        te = for_sr_policy(attribute.te, attribute.application_specific)
        for other in attribute.application_specific:
            if (other.te.delay_range and not te.delay_range) or (other.te.te_metric and te.te_metric is None):
                self._note(
                    nlri, "a delay or TE metric is left out, as it is only for other applications than SR Policy"
                )
            if _admin_groups(other.te) and te.admin_group is None and te.extended_admin_group is None:
                self._note(nlri, "admin groups are left out, as they are only for other applications than SR Policy")
        local_id, remote_id = nlri.link_identifiers or attribute.link_identifiers or (0, 0)
        srv6_msd = _msd(attribute.link_msd, _H_ENCAPS)
        link = HalfLink(
            scope,
            source,
            _id(remote),
            addresses=tuple(filter(None, (nlri.ipv4_address, nlri.ipv6_address))),
            remote_addresses=tuple(filter(None, (nlri.ipv4_neighbor, nlri.ipv6_neighbor))),
            local_id=local_id or None,
            remote_id=remote_id or None,
            igp=attribute.igp_metric,
            te=te.te_metric,
            delay=te.delay_range.min if te.delay_range else None,
            average_delay=te.average_delay,
            admin_groups=_admin_groups(te),
            srlgs=te.srlgs or (),
            sids=tuple(self._adjacency_sids(nlri, attribute)),
            msd=_msd(attribute.link_msd, _MPLS_IMPOSITION),
            srv6_msd=None if srv6_msd is None else srv6_msd or 1,
            has_bandwidth=bool(te.maximum_bandwidth or te.reservable_bandwidth),
        )
        self._links += (link._replace(mt=mt) for mt in nlri.mt_ids or (STANDARD_MT,))

    def _adjacency_sids(self, nlri: TopologyNlri, attribute: TopologyAttribute) -> Iterator[AdjacencySid]:
        for each in attribute.adjacency_sids:
            named = flag_names(flags.ADJACENCY_SID, nlri.protocol, each.flags)
            sid = _adjacency_sid(each.label or each.sid_index or 0, named, each.neighbor)
            yield sid._replace(is_index=each.label is None)
        for end_x in attribute.end_x_sids:
            if end_x.behavior in _END_X:
                named = flag_names(flags.END_X_SID, nlri.protocol, end_x.flags)
                yield _adjacency_sid(end_x.sid, named, end_x.neighbor)._replace(algorithm=end_x.algorithm)
            else:
                self._note(nlri, f"a link's SRv6 SID of behavior {end_x.behavior} is left out, as it is no End.X")

    def _add_prefix(self, nlri: TopologyNlri, prefix: str, attribute: TopologyAttribute) -> None:
        named = {
            *flag_names(flags.PREFIX, nlri.protocol, attribute.prefix_flags),
            *flag_names(flags.IGP, nlri.protocol, attribute.igp_flags),
        }
        may_be_node = "anycast" not in named and prefix.endswith("/128" if ":" in prefix else "/32")
        sids, mapped = [], bool(attribute.mapping_ranges)
        for each in attribute.prefix_sids:
            own = set(flag_names(flags.PREFIX_SID, nlri.protocol, each.flags))
            if attribute.mapping_ranges or "mapping-server" in own:
                mapped = True
                continue
            named |= own & {"readvertised"}
            node = may_be_node and "node" in named | own
            sids.append(PrefixSid(each.label or each.sid_index or 0, each.algorithm, node, each.label is not None))
        if mapped:
            self._note(nlri, "a mapping server's SIDs are left out")
            if not sids:  # the prefix is another router's
                return
        foreign = bool(named & {"readvertised", "external", "down"}) or nlri.ospf_route_type not in (None, _INTRA_AREA)
        self._prefixes += (
            Prefix(_scope(nlri), _id(nlri.node), prefix, mt, attribute.prefix_metric, tuple(sids), foreign)
            for mt in nlri.mt_ids or (STANDARD_MT,)
        )

    def _add_sid(self, nlri: TopologyNlri, sid: str, attribute: TopologyAttribute) -> None:
        if attribute.endpoint_behavior is None:
            self._note(nlri, "an SRv6 SID of unknown behavior is left out")
            return
        behavior, algorithm = attribute.endpoint_behavior
        if behavior in _END:
            mts = nlri.mt_ids or (STANDARD_MT,)
            self._end_sids += (EndSid(_scope(nlri), _id(nlri.node), sid, mt, algorithm) for mt in mts)
        else:
            self._note(nlri, f"an SRv6 SID of behavior {behavior} is left out, as it is no End")


def _adjacency_sid(sid: int | str, named: list[str], neighbor: bytes) -> AdjacencySid:
    return AdjacencySid(
        sid,
        persistent="persistent" in named,
        protected="backup" in named,
        shared="set" in named,
        ipv6="ipv6" in named,
        neighbor=igp_id_text(neighbor) or None,
    )
