"""Routers as nodes: their addresses, their SIDs and their MSD."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from ipaddress import ip_network
from itertools import pairwise
from typing import NamedTuple

from ..model.link_state import STANDARD_MT, Database, HalfLink, Note, Prefix, Router
from ..model.topology import Node, Srgb

LABELS = range(16, 1 << 20)
_FIRST_FLEX_ALGO = 128


def other_algorithm(algorithm: int, router: str) -> Note:
    if algorithm >= _FIRST_FLEX_ALGO:
        return Note(f"Flex-Algo {algorithm} is out of scope, so its SIDs are left out", router)
    return Note(f"The SIDs of algorithm {algorithm} are left out", router)


class _Index(NamedTuple):
    number: int
    prefix: Prefix
    is_node: bool


class Nodes:
    """`database` has one graph, with only the routers that are kept and the half-links that they have in it."""

    def __init__(self, database: Database, mt: int, names: Mapping[str, str], notes: list[Note]) -> None:
        self._mt, self._names, self._notes = mt, names, notes
        self._links: defaultdict[str, list[HalfLink]] = defaultdict(list)
        self._hosts: defaultdict[str, set[str]] = defaultdict(set)
        self._indexes: defaultdict[str, list[_Index]] = defaultdict(list)
        self._end_sids: defaultdict[str, set[str]] = defaultdict(set)
        self._owners: defaultdict[Hashable, set[str]] = defaultdict(set)  # of each index, SRv6 SID and router ID
        for link in database.links:
            self._links[link.source].append(link)
        for prefix in database.prefixes:
            if not prefix.readvertised and (address := _host(prefix)):
                self._hosts[prefix.router].add(address)
        for found in self._usable_indexes(database.prefixes):
            self._indexes[found.prefix.router].append(found)
            self._owners[found.number].add(found.prefix.router)
        for end in database.end_sids:
            if end.algorithm:
                notes.append(other_algorithm(end.algorithm, end.router))
            else:
                self._end_sids[end.router].add(end.sid)
                self._owners[end.sid].add(end.router)
        for router in database.routers:
            for address in router.router_ids:
                self._owners[address].add(router.id)

    def node(self, router: Router) -> Node:
        if not router.known:
            self._note("A router whose attributes are unknown has no SRGB here, so no node SID leads across it", router)
        elif router.overload is None:
            self._notes.append(Note("The source does not tell the overload bit, so no router has it here"))
        own_ids = [each for each in router.router_ids if self._is_unique(each)]
        if set(own_ids) != set(router.router_ids):
            self._note("A router ID that several routers have is only among their addresses", router)
        router_id, ipv6_router_id = (next((x for x in own_ids if (":" in x) == v6), None) for v6 in (False, True))
        index, srgb = self._node_index(router), self._srgb(router)
        if srgb and index is None:
            self._note("A router has no node SID of its own, so only adjacency labels end at it", router)
        srv6_sid = min(filter(self._is_unique, self._end_sids[router.id]), default=None)
        by_mt = router.overloaded_mts if self._mt != STANDARD_MT else None
        return Node(
            self._names[router.id],
            router_id,
            ipv6_router_id,
            tuple(sorted({*router.router_ids, *self._hosts[router.id]}.difference((router_id, ipv6_router_id)))),
            index,
            tuple(sorted({each.number for each in self._indexes[router.id] if each.number != index})),
            srgb,
            self._least_msd(router, "msd"),
            srv6_sid,
            tuple(sorted(self._end_sids[router.id] - {srv6_sid})),
            self._least_msd(router, "srv6_msd"),
            bool(router.overload) if by_mt is None else self._mt in by_mt,
        )

    def _note(self, what: str, router: Router) -> None:
        self._notes.append(Note(what, router.id))

    def _is_unique(self, value: Hashable) -> bool:
        return len(self._owners[value]) == 1

    def _usable_indexes(self, prefixes: Iterable[Prefix]) -> Iterable[_Index]:
        claims = defaultdict(list)
        for prefix in prefixes:
            for sid in prefix.sids:
                where = f"{prefix.prefix} at {self._names[prefix.router]}"
                if sid.algorithm:
                    self._notes.append(other_algorithm(sid.algorithm, prefix.router))
                elif prefix.readvertised:
                    self._notes.append(Note("A prefix SID from another level, area or protocol is left out", where))
                elif sid.is_label or sid.sid >= LABELS.stop:
                    self._notes.append(Note("A prefix SID that is not an index into the SRGB is left out", where))
                else:
                    claims[sid.sid].append(_Index(sid.sid, prefix, sid.node and bool(_host(prefix))))
        for index, its in claims.items():
            if what := _fault([each.prefix for each in its]):
                self._notes += (Note(what, f"{index} at {self._names[each.prefix.router]}") for each in its)
            else:
                yield from its

    def _node_index(self, router: Router) -> int | None:
        """Of several node SIDs, that of its router ID, and IPv4 before IPv6."""

        def rank(found: _Index) -> tuple[bool, int, int]:
            address, ids = _host(found.prefix), router.router_ids
            return ":" in found.prefix.prefix, ids.index(address) if address in ids else len(ids), found.number

        own = [each for each in self._indexes[router.id] if each.is_node and self._is_unique(each.number)]
        return min(own, key=rank).number if own else None

    def _srgb(self, router: Router) -> Srgb:
        is_sound = all(first in LABELS and first <= last < LABELS.stop for first, last in router.srgb)
        if is_sound and all(earlier[1] < later[0] for earlier, later in pairwise(sorted(router.srgb))):
            return router.srgb
        self._note("An SRGB that is not valid is ignored, as routers do (RFC 8660, section 2.3)", router)
        return ()

    def _least_msd(self, router: Router, field: str) -> int | None:
        """A link's MSD overrides its node's (RFC 8491, section 4), and a topology has only the node's."""
        own: int | None = getattr(router, field)
        stated = [getattr(link, field) for link in self._links[router.id]]
        in_force = {own if each is None else each for each in stated} or {own}
        if in_force != {own}:
            self._note("Links have an MSD of their own, so their node has the least of them", router)
        return min((each for each in in_force if each is not None), default=None)


def _host(prefix: Prefix) -> str | None:
    if not prefix.prefix.endswith(("/32", "/128")):
        return None
    return prefix.prefix.partition("/")[0] if ip_network(prefix.prefix, strict=False).num_addresses == 1 else None


def _fault(claims: Collection[Prefix]) -> str | None:
    """Why the prefixes that have one index cannot be held as a node SID or as anycast."""
    if len({each.router for each in claims}) == 1:
        return None
    if len({each.prefix for each in claims}) > 1:
        return "An index that routers give to different prefixes is left out"
    if len({each.metric for each in claims} - {None}) > 1:
        return "An anycast index whose owners give it different metrics is left out"
    return None
