"""The routes of any number of sessions, decoded: one entry for each node, link, prefix and SID, in its scope."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ....model.link_state import Note, Scope
from ...wire.reader import Malformed, Notes
from .attribute import TopologyAttribute, decode_topology_attribute
from .nlri import ISIS, OSPF, PROTOCOL_NAMES, Kind, NodeDescriptor, Protocol, TopologyNlri, decode_topology_nlri
from .table import TopologyRoute
from .values import igp_id_text


class Entry(NamedTuple):
    nlri: TopologyNlri
    attribute: TopologyAttribute | None  # None if there was none, or a broken one
    remarks: Notes  # of the attribute's decoder
    scope: Scope = Scope()
    place: str = ""  # for a note


def node_id(node: NodeDescriptor) -> str:
    return igp_id_text(node.igp_id if node.is_pseudonode else node.igp_id[:6]) or node.bgp_router_id or "no ID"


def entries_of(routes: Iterable[TopologyRoute], notes: list[Note]) -> list[Entry]:
    """Those of IS-IS and OSPF. The others go to `notes`."""
    latest = _latest(routes, notes)
    named = ((each.nlri, each.attribute.node_name) for each in latest if each.attribute and each.nlri.kind is Kind.NODE)
    names = {node_id(nlri.node): name for nlri, name in named if name and name.isprintable()}
    split = _instances_of_several_ases(each.nlri for each in latest)
    entries = []
    for entry in latest:
        nlri, place = entry.nlri, _place(entry.nlri, names)
        if nlri.protocol not in (*ISIS, *OSPF):
            protocol = PROTOCOL_NAMES.get(nlri.protocol, nlri.protocol)
            notes.append(Note(f"BGP-LS NLRIs of the protocol {protocol} are left out, as it is no IGP", place))
        elif not nlri.node.igp_id or (nlri.remote_node and not nlri.remote_node.igp_id):
            notes.append(Note("A BGP-LS NLRI without an IGP router ID is left out", place))
        else:
            entries.append(entry._replace(scope=_scope(nlri, by_as=_instance(nlri) in split), place=place))
    return entries


def _latest(routes: Iterable[TopologyRoute], notes: list[Note]) -> list[Entry]:
    """Of those that describe the same thing the latest counts, unless it has lost its attribute on the way."""
    entries: dict[TopologyNlri, Entry] = {}
    for route in sorted(routes, key=lambda each: each.received):
        try:
            nlri = decode_topology_nlri(route.nlri)
        except Malformed as error:
            notes.append(Note("A malformed BGP-LS NLRI is left out", str(error)))
            continue
        remarks = Notes()
        attribute = decode_topology_attribute(route.attribute, remarks) if route.attribute else None
        remote = nlri.remote_node and _of_any_producer(nlri.remote_node)
        key = nlri._replace(node=_of_any_producer(nlri.node), remote_node=remote)
        if attribute or key not in entries:
            entries[key] = Entry(nlri, attribute, remarks)
    return list(entries.values())


def _of_any_producer(node: NodeDescriptor) -> NodeDescriptor:
    """Each router that feeds the same IGP into BGP-LS may put an identifier of its own into the NLRIs."""
    return node._replace(bgp_ls_id=None)


def _instance(nlri: TopologyNlri) -> tuple[int, int]:
    return nlri.protocol, nlri.identifier


def _instances_of_several_ases(nlris: Iterable[TopologyNlri]) -> set[tuple[int, int]]:
    """Each AS may call its IGP instance 0. Unless a link joins them, those are different IGPs."""
    ases, joined = defaultdict(set), set()
    for nlri in nlris:
        ases[_instance(nlri)].add(nlri.node.asn)
        if nlri.remote_node and nlri.remote_node.asn != nlri.node.asn:
            joined.add(_instance(nlri))
    return {instance for instance, its in ases.items() if len(its - {None}) > 1} - joined


def _scope(nlri: TopologyNlri, *, by_as: bool) -> Scope:
    instance = f"{nlri.node.asn}:{nlri.identifier}" if by_as and nlri.node.asn is not None else str(nlri.identifier)
    if nlri.protocol in ISIS:
        return Scope("isis", instance, level=nlri.protocol)
    return Scope("ospf" if nlri.protocol == Protocol.OSPFV2 else "ospfv3", instance, area=nlri.node.area or "")


def _place(nlri: TopologyNlri, names: Mapping[str, str]) -> str:
    def name(node: NodeDescriptor) -> str:
        return names.get(node_id(node), node_id(node))

    if nlri.remote_node:
        return f"{name(nlri.node)} > {name(nlri.remote_node)}"
    return f"{owned} at {name(nlri.node)}" if (owned := nlri.prefix or nlri.sid) else name(nlri.node)
