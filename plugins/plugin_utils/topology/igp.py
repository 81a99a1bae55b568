"""Where the IGP sends a node SID: over every shortest path at once (RFC 8402, section 3.1.1)."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..model.topology import OUT_OF_SPF
from .distances import Distances
from .graph import Costs, Graph, Links

NO_LINK = -1

_FOOTPRINT_OCTETS = 400_000_000  # how much memory the footprints that are kept may take


class Step(NamedTuple):
    """What one segment does: it follows the IGP from `start` to `node`, and then crosses `link` if it has one.

    A node SID has no link, and an adjacency label has `node` equal to `start`. An SRv6 End.X SID may do both.
    """

    start: int
    node: int
    link: int = NO_LINK


class Igp:
    """The IGP at rest, after it has converged without the links that are `down`.

    It answers for every node as a source, or only for `sources`, which is quicker.
    """

    def __init__(self, graph: Graph, down: Links = 0, sources: Iterable[int] | None = None) -> None:
        self.graph, self.down = graph, down
        self.sources = list(range(len(graph.nodes))) if sources is None else sorted(sources)
        self._row = {source: row for row, source in enumerate(self.sources)}
        self._costs = np.where(graph.as_flags(down) | (graph.costs("igp") == OUT_OF_SPF), np.inf, graph.costs("igp"))
        self._transit = np.where(np.isin(graph.tails, graph.overloaded_nodes), np.inf, self._costs)
        self._distances = self._all_distances()
        self._on_shortest_paths = [self._shortest_path_links(source) for source in self.sources]
        self._worst: dict[str, Costs] = {}
        self._in_order: list[tuple[np.ndarray, np.ndarray, np.ndarray]] | None = None
        row_octets = len(graph.nodes) * (len(graph.links) // 8 + 40)
        self.footprints = lru_cache(_FOOTPRINT_OCTETS // max(row_octets, 1))(self._footprints)

    def distance(self, source: int, target: int) -> float:
        return float(self._distances[self._row[source], target])

    def end_of(self, step: Step) -> int:
        return step.node if step.link == NO_LINK else self.graph.head[step.link]

    def footprint(self, steps: Iterable[Step]) -> Links:
        """Every link that a packet may cross."""
        links = 0
        for start, node, link in steps:
            if start != node:
                links |= self.footprints(start)[node]
            if link != NO_LINK:
                links |= 1 << link
        return links

    def worst_of(self, step: Step, metric: str) -> float:
        """The cost of the dearest way that a packet may take. It is infinite if a link lacks the metric."""
        start, node, link = step
        cost = 0 if start == node else self.worst(metric).item(self._row[start], node)
        return cost if link == NO_LINK else cost + self.graph.costs(metric).item(link)

    def worst(self, metric: str) -> Costs:
        if metric not in self._worst:
            self._worst[metric] = self._distances if metric == "igp" else self.worst_by(self.graph.costs(metric))
        return self._worst[metric]

    def worst_by(self, costs: Costs) -> Costs:
        """For each source and node, the most that one of the IGP's shortest paths costs, given each link's cost."""
        table = np.where(np.isinf(self._distances), np.inf, 0.0)
        cells = table.reshape(-1)
        for tails, heads, links in self._by_rank():
            np.maximum.at(cells, heads, cells[tails] + costs[links])
        return table

    def unavoidable(self, source: int) -> list[int]:
        """For each node, the nodes that all shortest paths to it pass, itself included, with a bit for each."""
        passed = [-1] * len(self.graph.nodes)
        passed[source] = 1 << source
        for link in self._on_shortest_paths[self._row[source]].tolist():
            head = self.graph.head[link]
            passed[head] &= passed[self.graph.tail[link]] | 1 << head
        return passed

    def _footprints(self, source: int) -> Sequence[Links]:
        """For each node, the links of all shortest paths to it."""
        tail, head, found = self.graph.tail, self.graph.head, [0] * len(self.graph.nodes)
        for link in self._on_shortest_paths[self._row[source]].tolist():
            found[head[link]] |= found[tail[link]] | 1 << link
        return found

    def _costs_from(self, source: int) -> Costs:
        """An overloaded node carries no transit, but it sends."""
        is_overloaded = self.graph.nodes[source].overload
        return np.where(self.graph.tails == source, self._costs, self._transit) if is_overloaded else self._transit

    def _all_distances(self) -> Costs:
        if not self.sources:
            return np.zeros((0, len(self.graph.nodes)))
        distances = Distances(self.graph)
        table = distances.from_nodes(self.sources, self._transit)
        for source in (each for each in self.graph.overloaded_nodes if each in self._row):
            table[self._row[source]] = distances.from_nodes(source, self._costs_from(source))
        return table

    def _shortest_path_links(self, source: int) -> np.ndarray:
        """Nearer heads first. An IGP metric is never 0, so each link comes after all that lead to its tail."""
        distances = self._distances[self._row[source]]
        to_heads = distances[self.graph.heads]
        links = np.flatnonzero(
            (distances[self.graph.tails] + self._costs_from(source) == to_heads) & (to_heads < np.inf)
        )
        return links[np.argsort(to_heads[links], kind="stable")].astype(np.int32)

    def _by_rank(self) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Every source's first link, then every source's second, and so on, with the cells of their ends in a table.

        So numpy can walk the shortest paths of all sources side by side.
        """
        if self._in_order is None:
            counts = [len(each) for each in self._on_shortest_paths]
            ranks = np.concatenate([np.arange(count, dtype=np.int32) for count in counts or [0]])
            order = np.argsort(ranks, kind="stable")
            links = np.concatenate(self._on_shortest_paths or [ranks])[order]
            rows = np.repeat(np.arange(len(counts)) * len(self.graph.nodes), counts)[order]
            tails, heads = rows + self.graph.tails[links], rows + self.graph.heads[links]
            cuts = np.searchsorted(ranks[order], np.arange(max(counts, default=0) + 1))
            self._in_order = [(tails[a:b], heads[a:b], links[a:b]) for a, b in pairwise(cuts)]
        return self._in_order
