"""Paths that must keep apart, found together.

The best primary may leave no room for its backup. Then it has to give up one of the links, nodes or SRLGs that are in
the backup's way. We try each, the best primaries first, so the result is the best primary that has a backup at all.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import maximum_flow

from .graph import Graph, Links, members, union
from .search import Found, Request, Searcher

MOST_PRIMARIES = 200  # that are tried for one pair
_BEFORE_COUNTING = 4  # after so many, it pays to count whether the links allow a pair at all

Solution = dict[int, Found]  # by preference


class Wanted(NamedTuple):
    """A path to compute, and those that must keep apart from it."""

    preference: int
    request: Request
    apart: tuple[tuple[str, "Wanted"], ...] = ()  # each with its type of disjointness


def risks(graph: Graph, footprint: Links, kind: str, ends: tuple[int, int]) -> list[Links]:
    """What a path must not share with this footprint: for each link, node or SRLG, the links that would share it."""
    found = [1 << link | 1 << graph.opposite[link] for link in members(footprint)]
    if "node" in kind:
        nodes = [graph.touching[node] for node in sorted(graph.nodes_on(footprint).difference(ends))]
        covered = union(nodes)
        found = nodes + [link for link in found if not link & covered]
    if "srlg" in kind:
        found += (graph.srlgs[srlg] for srlg in sorted(graph.srlgs_on(footprint)))
    return found


def shared_with(graph: Graph, footprint: Links, kind: str, ends: tuple[int, int]) -> Links:
    """The links of all its risks together."""
    return graph.both_ways(footprint) if kind == "link" else union(risks(graph, footprint, kind, ends))


class PairSearch:
    def __init__(self, searcher: Searcher) -> None:
        self._searcher, self._graph = searcher, searcher.graph

    def solve(self, wanted: Wanted, avoided: Links = 0) -> Solution | None:
        if not wanted.apart:
            found = self._best(wanted, avoided)
            return found and {wanted.preference: found}
        heap: list[tuple[float, int, Found, Links]] = []
        tried: set[Links] = set()

        def add(links: Links) -> None:
            if links not in tried:
                tried.add(links)
                if found := self._best(wanted, links):
                    heappush(heap, (found.cost, found.length, found, links))

        add(avoided)
        for count in range(MOST_PRIMARIES):
            if not heap or (count == _BEFORE_COUNTING and self.rules_out(wanted)):
                return None
            _, _, found, links = heappop(heap)
            solution, in_the_way = self._with_backups(wanted, found)
            if solution:
                return solution
            for risk in in_the_way:
                add(links | risk)
        return next(filter(None, self._from_flow(wanted, avoided)), None)

    def rules_out(self, wanted: Wanted) -> bool:
        """Whether it is certain that no pair exists: the links that either path may use hold no two apart."""
        return any(not self._two_paths(wanted, other, kind, 0) for kind, other in wanted.apart)

    def _best(self, wanted: Wanted, avoided: Links) -> Found | None:
        return self._searcher.best(_avoiding(wanted.request, avoided))

    def _with_backups(self, wanted: Wanted, found: Found) -> tuple[Solution | None, list[Links]]:
        """The solution with this primary. Or else its risks, of which another primary must avoid at least one."""
        solution, ends = {wanted.preference: found}, wanted.request[:2]
        footprint = self._searcher.igp.footprint(self._searcher.steps(wanted.request.source, found))
        for kind, other in wanted.apart:
            shared = shared_with(self._graph, footprint, kind, ends)
            if (backups := self.solve(other, shared)) is None:
                cut = self._cut(_avoiding(other.request, shared), other.request)
                return None, [risk for risk in risks(self._graph, footprint, kind, ends) if risk & cut]
            solution |= backups
        return solution, []

    def _cut(self, narrowed: Request, request: Request) -> Links:
        """Links of which the backup needs one. If links are not what it lacks, that may be any."""
        table, graph = self._searcher.table(request), self._graph
        arrives = table.distances_to(request.target, narrowed.avoided) < np.inf
        if arrives[request.source]:
            return -1
        return (
            graph.as_links(~arrives[graph.tails] & arrives[graph.heads] & (table.link_costs < np.inf))
            & ~request.avoided
        )

    def _from_flow(self, wanted: Wanted, avoided: Links) -> Iterator[Solution | None]:
        """The last resort: keep one path of some disjoint pair free for the backup, and take the best of the rest."""
        for kind, other in wanted.apart:
            for only_with_sids in (True, False):
                for path in self._two_paths(wanted, other, kind, avoided, only_with_sids=only_with_sids):
                    kept_free = shared_with(self._graph, path, kind, wanted.request[:2])
                    if found := self._best(wanted, avoided | kept_free):
                        yield self._with_backups(wanted, found)[0]

    def _two_paths(
        self, wanted: Wanted, other: Wanted, kind: str, avoided: Links, *, only_with_sids: bool = False
    ) -> list[Links]:
        usable = np.zeros(len(self._graph.links), np.bool_)
        for request in (_avoiding(wanted.request, avoided), other.request):
            table = self._searcher.table(request)
            has_sid = np.array(table.has_link_sid, np.bool_) | (not only_with_sids)
            usable |= (table.link_costs < np.inf) & ~self._graph.as_flags(request.avoided) & has_sid
        return _two_disjoint_paths(self._graph, usable, wanted.request.source, wanted.request.target, "node" in kind)


def _avoiding(request: Request, links: Links) -> Request:
    return request._replace(avoided=request.avoided | links) if links else request


def _two_disjoint_paths(graph: Graph, usable: np.ndarray, source: int, target: int, by_node: bool) -> list[Links]:
    """By maximum flow. There are two, or else none.

    The flow's vertices are the entry of each node, its exit, and each link.
    """
    size, links = len(graph.nodes), np.flatnonzero(usable)
    nodes, middles = np.arange(size), 2 * size + links
    inside = np.where((nodes == source) | (not by_node), 2, 1)
    tails = np.concatenate((nodes, size + graph.tails[links], middles)).astype(np.int32)
    heads = np.concatenate((size + nodes, middles, graph.heads[links])).astype(np.int32)
    capacities = np.concatenate((inside, np.ones(2 * len(links)))).astype(np.int32)
    total = 2 * size + len(graph.links)
    result = maximum_flow(coo_array((capacities, (tails, heads)), shape=(total, total)).tocsr(), source, target)
    if result.flow_value < 2:
        return []
    flow = result.flow.tocoo()
    used = set((flow.col[(flow.data > 0) & (flow.col >= 2 * size)] - 2 * size).tolist())
    unused = {link for link in used if graph.opposite[link] not in used}  # opposite flows cancel
    return [_walk(graph, unused, source, target) for _ in range(2)]


def _walk(graph: Graph, unused: set[int], node: int, target: int) -> Links:
    """Follows the flow, and takes its links out of `unused`."""
    path = 0
    while node != target:
        link = next(each for each in graph.out_of[node] if each in unused)
        unused.remove(link)
        path, node = path | 1 << link, graph.head[link]
    return path
