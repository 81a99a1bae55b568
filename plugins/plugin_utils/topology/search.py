"""The best segment list for one request.

The best list has the least worst-case cost. Among those it has the fewest segments, then the fewest adjacency SIDs that
are not persistent, then the fewest adjacency SIDs, and then the first names of the nodes where its segments end.

Most requests are settled by `best_lossless`, which looks only at the shortest paths. `_Search` takes the rest.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from heapq import heappop, heappush
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from ..model.objective import Bound, DataPlane, Margin
from .graph import Costs, Links
from .igp import NO_LINK, Igp, Step
from .lossless import best_lossless
from .segments import NO_SEGMENTS, Options, SegmentTable, Tie

_TABLE_OCTETS = 500_000_000  # how much memory the tables that are kept may take
_DEEPEST_TABLE = 32  # a limit of more segments than this hardly ever binds, so it gives no estimate


class Request(NamedTuple):
    source: int
    target: int
    data_plane: DataPlane = "mpls"
    metric: str = "igp"
    forbidden: Links = 0  # many requests have the same of these, which are then worth a table
    avoided: Links = 0  # the links that this request must also do without
    most_segments: int | None = None
    bounds: tuple[Bound, ...] = ()
    via: tuple[int, ...] = ()
    margin: Margin | None = None


class Found(NamedTuple):
    cost: float
    tie: Tie

    @property
    def length(self) -> int:
        return len(self.tie[2])


class Searcher:
    def __init__(self, igp: Igp) -> None:
        self.igp, self.graph = igp, igp.graph
        kept = max(2, _TABLE_OCTETS // (8 * len(self.graph.nodes) ** 2 + 1_000_000))
        self._table = lru_cache(kept)(lambda *key: SegmentTable(igp, *key))

    def table(self, request: Request) -> SegmentTable:
        return self._table(request.data_plane, request.metric, request.forbidden)

    def best(self, request: Request) -> Found | None:
        """With a margin: the best of the shortest lists that cost at most so much more."""
        table = self.table(request)
        if not (paths := table.shortest_paths(request.source, request.target, request.avoided)):
            return None
        tie = None if request.via else best_lossless(table, paths)
        found = Found(paths.cost, tie) if tie else None
        if found is None or not self._is_within_limits(found, request):
            found = _Search(self, request, inf).run()
        if found and (margin := request.margin):
            limit = found.cost + (found.cost * margin.value // 100 if margin.relative else margin.value)
            while shorter := _Search(self, request._replace(most_segments=found.length - 1), limit).run():
                found = shorter
        return found

    def steps(self, source: int, found: Found) -> list[Step]:
        steps = []
        for end, link in found.tie[2]:
            steps.append(Step(source, end if link == NO_LINK else self.graph.tail[link], link))
            source = end
        return steps

    def _is_within_limits(self, found: Found, request: Request) -> bool:
        if request.most_segments is not None and found.length > request.most_segments:
            return False
        if not request.bounds:
            return True
        steps = self.steps(request.source, found)
        return all(sum(self.igp.worst_of(step, metric) for step in steps) <= most for metric, most in request.bounds)


class _Partial(NamedTuple):
    """The first segments of a list. They sort as the best lists that they might become."""

    estimate: float  # the least that a whole list with this start can cost
    length: int
    tie: Tie
    node: int
    passed: int  # how many of the `via` nodes
    cost: float
    spent: tuple[float, ...]  # of each bound


class _Search:
    """A* over segments, for any constraints. It finds nothing that costs more than `limit`."""

    def __init__(self, searcher: Searcher, request: Request, limit: float) -> None:
        self._request, self._table, self._igp = request, searcher.table(request), searcher.igp
        self._limit = min([limit, *(bound.value for bound in request.bounds if bound.metric == request.metric)])
        self._left = self._distances_via(self._table)
        self._bounds = [
            (table := searcher.table(request._replace(metric=metric)), most, self._distances_via(table))
            for metric, most in request.bounds
            if metric != request.metric
        ]
        self._settled: defaultdict[tuple[int, int], list[_Partial]] = defaultdict(list)

    def run(self) -> Found | None:
        request = self._request
        passed = self._passed(0, request.source, 1 << request.source)
        first = _Partial(0, 0, NO_SEGMENTS, request.source, passed, 0, (0,) * len(self._bounds))
        # An entry stands for all the extensions of one partial list, and shows the best that is still to be tried.
        heap: list[tuple[_Partial, Iterator[_Partial]]] = [(first, iter(()))]
        while heap:
            partial, siblings = heappop(heap)
            if partial.node == request.target and partial.passed == len(request.via):
                return Found(partial.cost, partial.tie)
            sources = [siblings]
            if not self._is_beaten(partial) and partial.length != request.most_segments:
                self._settled[partial.node, partial.passed].append(partial)
                sources.append(self._extensions(partial))
            for each in sources:
                if following := next(each, None):
                    heappush(heap, (following, each))
        return None

    def _distances_via(self, table: SegmentTable) -> Costs:
        """A row for each number of `via` nodes that are passed: the distance from each node, over the rest of them."""
        stops = (*self._request.via, self._request.target)
        rows = [table.distances_to(stop, self._request.avoided) for stop in stops]
        for position, later in reversed(list(pairwise(range(len(stops))))):
            rows[position] = rows[position] + rows[later][stops[position]]
        return np.array(rows)

    def _is_beaten(self, partial: _Partial) -> bool:
        return any(
            other.cost <= partial.cost
            and other.length <= partial.length
            and all(theirs <= ours for theirs, ours in zip(other.spent, partial.spent, strict=True))
            and (other.cost, other.length, other.tie) <= (partial.cost, partial.length, partial.tie)
            for other in self._settled.get((partial.node, partial.passed), ())
        )

    def _extensions(self, partial: _Partial) -> Iterator[_Partial]:
        """With each segment that could follow, the most promising first."""
        table, avoided = self._table, self._request.avoided
        options, footprints = table.options(partial.node), self._igp.footprints(partial.node)
        passed = self._passed_after(partial, options)
        costs = partial.cost + options.costs
        estimates = costs + np.maximum(self._left[passed, options.ends], self._left_within(partial, options))
        spent = [
            before + _costs_in(each, partial.node, options)
            for before, (each, _, _) in zip(partial.spent, self._bounds, strict=True)
        ]
        possible = (estimates < inf) & (estimates <= self._limit)
        for sums, (_, most, left) in zip(spent, self._bounds, strict=True):
            possible &= sums + left[passed, options.ends] <= most
        chosen = np.flatnonzero(possible)
        chosen = chosen[np.argsort(estimates[chosen], kind="stable")]
        for at, node, link in zip(
            chosen.tolist(), options.nodes[chosen].tolist(), options.links[chosen].tolist(), strict=True
        ):
            if link == NO_LINK and footprints[node] & table.blind_to[node]:
                continue
            if not (footprints[node] & avoided or (link != NO_LINK and avoided >> link & 1)):
                end = options.ends.item(at)
                tie, sums_here = table.extended(partial.tie, end, link), tuple(each.item(at) for each in spent)
                longer = _Partial(
                    estimates.item(at), partial.length + 1, tie, end, passed.item(at), costs.item(at), sums_here
                )
                if not self._is_beaten(longer):
                    yield longer

    def _left_within(self, partial: _Partial, options: Options) -> Costs | float:
        """What the rest must cost at least, with the segments that remain after one more."""
        most = self._request.most_segments
        if most is None or (remaining := most - partial.length - 1) > _DEEPEST_TABLE:
            return 0
        return self._table.within(self._request.target, remaining)[options.ends]

    def _passed_after(self, partial: _Partial, options: Options) -> np.ndarray:
        via = self._request.via
        if partial.passed == len(via):
            return np.full(len(options.ends), partial.passed)
        unavoidable = self._igp.unavoidable(partial.node)
        counts = []
        for node, end in zip(options.nodes.tolist(), options.ends.tolist(), strict=True):
            count = self._passed(partial.passed, partial.node, unavoidable[node])
            counts.append(self._passed(count, end, 1 << end))
        return np.array(counts, np.intp)

    def _passed(self, count: int, start: int, unavoidable: int) -> int:
        """How many `via` nodes are passed after a segment from `start`, all of whose packets pass `unavoidable`."""
        via, distance = self._request.via, 0.0
        while count < len(via) and unavoidable >> via[count] & 1 and self._igp.distance(start, via[count]) >= distance:
            distance = self._igp.distance(start, via[count])
            count += 1
        return count


def _costs_in(table: SegmentTable, start: int, options: Options) -> Costs:
    """The same segments in another metric."""
    by_igp: Costs = table.worst[start, options.nodes]
    return by_igp + np.where(options.links == NO_LINK, 0, table.link_costs[options.links])
