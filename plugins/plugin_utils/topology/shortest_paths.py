"""All the shortest paths between two nodes, link by link, whether or not the IGP or any SID leads that way."""

from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

import numpy as np

from .graph import Costs, Graph, Links


class ShortestPaths(NamedTuple):
    target: int
    cost: float
    nodes: list[int]  # these two go by breadth from the source
    links: list[int]
    astray: Links  # the links that are on none of the paths


class PathsTo:
    """To one target, with nothing avoided."""

    def __init__(self, graph: Graph, target: int, costs: Costs, distances: Costs) -> None:
        """`costs` are those of the links, and `distances` those to the target."""
        self._graph, self._target, self._distances = graph, target, distances
        links = np.flatnonzero(costs + distances[graph.heads] == distances[graph.tails])
        self._links = links.astype(np.int32).data  # those of the shortest paths, by their tail
        self._first_out_of = np.searchsorted(graph.tails[links], np.arange(len(distances) + 1)).astype(np.int32).data

    def starting_at(self, source: int) -> ShortestPaths | None:
        if (distance := self._distances.item(source)) == inf:
            return None
        links, first = self._links, self._first_out_of
        return _gathered(self._graph, source, self._target, distance, lambda at: links[first[at] : first[at + 1]])


class PathsFrom:
    """From one source, around any links.

    Each backup avoids links of its own, so no two can share a search. They do share the distances with nothing avoided.
    A link's detour is how much longer than that distance the best way to its head is over this link, and a path is
    longer than the shortest by the sum of its links' detours. So we go back from the target, the least sum first. That
    is A*. On 300 nodes it takes a third of the time that scipy needs for the whole graph, and on 1,000 a little longer.
    """

    def __init__(self, graph: Graph, source: int, costs: Costs, distances: Costs) -> None:
        """`costs` are those of the links, and `distances` those from the source."""
        self._graph, self._source, self._distances = graph, source, distances
        arrivals = distances[graph.tails] + costs
        links = np.flatnonzero(arrivals < inf)
        links = links[np.lexsort((arrivals[links], graph.heads[links]))]
        heads = graph.heads[links]
        # The links into each node stand together, by rising detour, so a node's first has none. Each comes with its
        # tail, and with how much more the next one's detour is.
        more = np.where(np.diff(heads, append=-1) == 0, np.diff(arrivals[links], append=0), inf)
        self._links_in = list(zip(links.tolist(), graph.tails[links].tolist(), more.tolist(), strict=True))
        self._first_into: list[int] = np.searchsorted(heads, np.arange(len(graph.nodes))).tolist()

    def to(self, target: int, avoided: Links) -> ShortestPaths | None:
        if (distance := self._distances.item(target)) == inf:
            return None
        detour, onward = (0, {target: []}) if target == self._source else self._back_from(target, avoided)
        if detour == inf:
            return None
        return _gathered(self._graph, self._source, target, distance + detour, onward.__getitem__)

    def _back_from(self, target: int, avoided: Links) -> tuple[float, dict[int, list[int]]]:
        """The source's least sum of detours. Also, for each node that was reached, its links that go on best."""
        source, links_in, first_into, alone = self._source, self._links_in, self._first_into, self._graph.alone
        sums = [inf] * len(first_into)
        sums[target] = 0
        onward: dict[int, list[int]] = {target: []}
        heap = [(0.0, first_into[target])]
        while heap and heap[0][0] <= sums[source]:  # every tie is needed
            total, at = heappop(heap)
            while True:  # back along links without a detour
                link, tail, more = links_in[at]
                later = total + more
                while later < inf:  # the next link into the same node waits its turn, unless its tail has a better way
                    at += 1
                    _, other, more = links_in[at]
                    if later <= sums[other]:
                        heappush(heap, (later, at))
                        break
                    later += more
                if sums[tail] < total or avoided & alone[link]:
                    break
                if sums[tail] == total:
                    onward[tail].append(link)
                    break
                sums[tail], onward[tail], at = total, [link], first_into[tail]
                if tail == source:
                    break
        return sums[source], onward


def _gathered(
    graph: Graph, source: int, target: int, cost: float, onward: Callable[[int], Iterable[int]]
) -> ShortestPaths:
    """`onward` gives a node's links that go on along a shortest path."""
    head_of, alone = graph.head, graph.alone
    nodes, seen, links, astray = [source], {source}, [], graph.all_links
    for node in nodes:  # it grows on the way
        for link in onward(node):
            links.append(link)
            astray ^= alone[link]
            if (head := head_of[link]) not in seen:
                seen.add(head)
                nodes.append(head)
    return ShortestPaths(target, cost, nodes, links, astray)
