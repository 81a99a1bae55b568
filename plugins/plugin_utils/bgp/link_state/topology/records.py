"""From BGP-LS routes to the neutral records of a link-state database. What those cannot hold becomes a Note."""

from collections.abc import Iterable, Iterator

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
from . import flags
from .attribute import Msd, TopologyAttribute
from .entries import Entry, entries_of, node_id
from .flags import flag_names
from .nlri import MT_ID_BITS, OSPF, Kind, NodeDescriptor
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


def database_of(routes: Iterable[TopologyRoute]) -> Database:
    """The routes may be of several sessions."""
    notes: list[Note] = []
    records = _Records(notes)
    # Links may tell a node's router ID, which in turn may tell its node SID.
    order = {Kind.LINK: 0, Kind.NODE: 1}
    for entry in sorted(entries_of(routes, notes), key=lambda each: order.get(each.nlri.kind, len(order))):
        records.add(entry)
    return records.database()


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
        self._router_ids: dict[tuple[Scope, str], set[str]] = {}  # by scope and IGP router ID

    def database(self) -> Database:
        routers, notes = tuple(dict.fromkeys(self._routers)), tuple(dict.fromkeys(self._notes))
        return Database(routers, tuple(self._links), tuple(self._prefixes), tuple(self._end_sids), notes)

    def add(self, entry: Entry) -> None:
        nlri, attribute = entry.nlri, entry.attribute or TopologyAttribute()
        self._note_losses(entry)
        for end in (nlri.node, nlri.remote_node):
            if end and end.is_pseudonode:  # its ID says all, so it needs no NLRI of its own
                self._routers.append(Router(entry.scope, node_id(end), pseudonode=True))
        if nlri.remote_node:
            self._add_link(entry, nlri.remote_node, attribute)
        elif nlri.prefix:
            self._add_prefix(entry, nlri.prefix, attribute)
        elif nlri.sid:
            self._add_sid(entry, nlri.sid, attribute)
        elif not nlri.node.is_pseudonode:
            self._add_router(entry, attribute)

    def _note(self, entry: Entry, what: str) -> None:
        self._notes.append(Note(what, entry.place, entry.scope))

    def _note_losses(self, entry: Entry) -> None:
        nlri, attribute, remarks = entry[:3]
        if remarks.faults:
            self._note(entry, "A broken BGP-LS attribute is discarded, so its SIDs and metrics are unknown")
        elif attribute is None and not nlri.node.is_pseudonode:
            self._note(entry, "An NLRI has no BGP-LS attribute, which a reflector may have discarded")
        else:
            for warning in remarks.warnings:
                self._note(entry, f"A BGP-LS TLV is left out: {warning}")
            for tlv in remarks.unknown:
                self._note(entry, f"BGP-LS TLV {tlv.type} is not read")

    def _add_router(self, entry: Entry, attribute: TopologyAttribute) -> None:
        nlri, scope, name = entry.nlri, entry.scope, node_id(entry.nlri.node)
        if attribute.flex_algorithms:
            self._note(entry, "Flex-Algo definitions are left out")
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
        self._router_ids[scope, name] = set(router_ids)

    def _add_link(self, entry: Entry, remote: NodeDescriptor, attribute: TopologyAttribute) -> None:
        nlri, scope, source = entry.nlri, entry.scope, node_id(entry.nlri.node)
        self._router_ids.setdefault((scope, source), set()).update(attribute.router_ids)
        te = for_sr_policy(attribute.te, attribute.application_specific)
        for other in attribute.application_specific:
            if (other.te.delay_range and not te.delay_range) or (other.te.te_metric and te.te_metric is None):
                self._note(
                    entry, "A delay or TE metric is left out, as it is only for other applications than SR Policy"
                )
            if _admin_groups(other.te) and te.admin_group is None and te.extended_admin_group is None:
                self._note(entry, "Admin groups are left out, as they are only for other applications than SR Policy")
        local_id, remote_id = nlri.link_identifiers or attribute.link_identifiers or (0, 0)
        srv6_msd = _msd(attribute.link_msd, _H_ENCAPS)
        link = HalfLink(
            scope,
            source,
            node_id(remote),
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
            sids=tuple(self._adjacency_sids(entry, attribute)),
            msd=_msd(attribute.link_msd, _MPLS_IMPOSITION),
            srv6_msd=None if srv6_msd is None else srv6_msd or 1,
            has_bandwidth=bool(te.maximum_bandwidth or te.reservable_bandwidth),
        )
        self._links += (link._replace(mt=mt) for mt in nlri.mt_ids or (STANDARD_MT,))

    def _adjacency_sids(self, entry: Entry, attribute: TopologyAttribute) -> Iterator[AdjacencySid]:
        for each in attribute.adjacency_sids:
            named = flag_names(flags.ADJACENCY_SID, entry.nlri.protocol, each.flags)
            sid = _adjacency_sid(each.label or each.sid_index or 0, named, each.neighbor)
            yield sid._replace(is_index=each.label is None)
        for end_x in attribute.end_x_sids:
            if end_x.behavior in _END_X:
                named = flag_names(flags.END_X_SID, entry.nlri.protocol, end_x.flags)
                yield _adjacency_sid(end_x.sid, named, end_x.neighbor)._replace(algorithm=end_x.algorithm)
            else:
                self._note(entry, f"A link's SRv6 SID of behavior {end_x.behavior} is left out, as it is no End.X")

    def _add_prefix(self, entry: Entry, prefix: str, attribute: TopologyAttribute) -> None:
        nlri, owner = entry.nlri, node_id(entry.nlri.node)
        named = {
            *flag_names(flags.PREFIX, nlri.protocol, attribute.prefix_flags),
            *flag_names(flags.IGP, nlri.protocol, attribute.igp_flags),
        }
        router_ids = {owner, *self._router_ids.get((entry.scope, owner), ())}
        if nlri.protocol in OSPF and attribute.prefix_flags is None and prefix.partition("/")[0] in router_ids:
            named.add("node")  # OSPF has the N flag only in a TLV that some producers and reflectors leave out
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
            self._note(entry, "A mapping server's SIDs are left out")
            if not sids:  # the prefix is another router's
                return
        foreign = bool(named & {"readvertised", "external", "down"}) or nlri.ospf_route_type not in (None, _INTRA_AREA)
        self._prefixes += (
            Prefix(entry.scope, owner, prefix, mt, attribute.prefix_metric, tuple(sids), foreign)
            for mt in nlri.mt_ids or (STANDARD_MT,)
        )

    def _add_sid(self, entry: Entry, sid: str, attribute: TopologyAttribute) -> None:
        if attribute.endpoint_behavior is None:
            self._note(entry, "An SRv6 SID of unknown behavior is left out")
            return
        behavior, algorithm = attribute.endpoint_behavior
        if behavior in _END:
            mts = entry.nlri.mt_ids or (STANDARD_MT,)
            self._end_sids += (EndSid(entry.scope, node_id(entry.nlri.node), sid, mt, algorithm) for mt in mts)
        else:
            self._note(entry, f"An SRv6 SID of behavior {behavior} is left out, as it is no End")


def _adjacency_sid(sid: int | str, named: list[str], neighbor: bytes) -> AdjacencySid:
    return AdjacencySid(
        sid,
        persistent="persistent" in named,
        protected="backup" in named,
        shared="set" in named,
        ipv6="ipv6" in named,
        neighbor=igp_id_text(neighbor) or None,
    )
