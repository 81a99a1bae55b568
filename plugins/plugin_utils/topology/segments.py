"""The segments that a search may use, with their costs: one table for all paths with the same metric and links."""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.objective import DataPlane
from .distances import Distances
from .graph import Costs, Links
from .igp import NO_LINK, Igp
from .shortest_paths import PathsFrom, PathsTo, ShortestPaths

_KEPT = 2048  # the rows of each kind that a table keeps, each with a number for every node

# What decides between lists of one cost and length: how many of its adjacency SIDs are volatile, how many it has, and
# the end and the link of each segment.
Tie = tuple[int, int, tuple[tuple[int, int], ...]]
NO_SEGMENTS: Tie = (0, 0, ())


class Options(NamedTuple):
    """The segments that start at one node, side by side, in the order in which they win a tie."""

    nodes: NDArray[np.intp]  # these two are as in a Step
    links: NDArray[np.intp]
    ends: NDArray[np.intp]
    costs: Costs


class SegmentTable:
    """A segment costs its worst case. It is infinite if a packet may cross a link that is `forbidden`."""

    def __init__(self, igp: Igp, data_plane: DataPlane, metric: str, forbidden: Links) -> None:
        self.igp, self.graph = igp, (graph := igp.graph)
        self.is_srv6, self.metric = data_plane == "srv6", metric
        self.link_costs: Costs = np.where(graph.as_flags(forbidden), np.inf, graph.costs(metric))
        self.worst = igp.worst_by(self.link_costs) if forbidden else igp.worst(metric)
        self.has_node_sid = [(node.srv6_sid if self.is_srv6 else node.sid_index) is not None for node in graph.nodes]
        self.has_link_sid = [(each.srv6_sid if self.is_srv6 else each.label) is not None for each in graph.adjacencies]
        self.is_volatile = [not each.persistent for each in graph.adjacencies]
        # For each node, the links on which its node SID would meet a router that has no label for it.
        self.blind_to = [0 if self.is_srv6 else graph.without_label_for(node.sid_index or 0) for node in graph.nodes]
        self._distances = Distances(graph)
        self.distances_to = lru_cache(_KEPT)(self._distances_to)
        self._paths_to = lru_cache(_KEPT)(self._new_paths_to)
        self._paths_from = lru_cache(1)(self._new_paths_from)  # one headend's paths come together
        self.options = lru_cache(_KEPT // 4)(self._options)
        self.within = lru_cache(_KEPT // 8)(self._within)

    def extended(self, tie: Tie, end: int, link: int) -> Tie:
        volatile, adjacencies, segments = tie
        if link == NO_LINK:
            return volatile, adjacencies, (*segments, (end, link))
        return volatile + self.is_volatile[link], adjacencies + 1, (*segments, (end, link))

    @cached_property
    def unfit_nodes(self) -> frozenset[int]:
        """Those that have no node SID, or no label for some other node's."""
        highest = 0 if self.is_srv6 else max(node.sid_index or 0 for node in self.graph.nodes)
        return frozenset(
            number
            for number, node in enumerate(self.graph.nodes)
            if not self.has_node_sid[number] or (not self.is_srv6 and node.srgb_size <= highest)
        )

    def shortest_paths(self, source: int, target: int, avoided: Links) -> ShortestPaths | None:
        return self._paths_from(source).to(target, avoided) if avoided else self._paths_to(target).starting_at(source)

    def _new_paths_to(self, target: int) -> PathsTo:
        return PathsTo(self.graph, target, self.link_costs, self.distances_to(target, 0))

    def _new_paths_from(self, source: int) -> PathsFrom:
        return PathsFrom(self.graph, source, self.link_costs, self._distances.from_nodes(source, self.link_costs))

    def _distances_to(self, target: int, avoided: Links) -> Costs:
        """From each node, link by link. No list can cost less."""
        costs = np.where(self.graph.as_flags(avoided), np.inf, self.link_costs) if avoided else self.link_costs
        return self._distances.to_node(target, costs)

    @cached_property
    def _nodes(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.has_node_sid)

    @cached_property
    def _links(self) -> NDArray[np.intp]:
        """Those that have a SID and may be used: the persistent first, and then by their head."""
        links = np.flatnonzero(np.array(self.has_link_sid, np.bool_) & (self.link_costs < np.inf))
        return links[np.lexsort((self.graph.heads[links], np.array(self.is_volatile, np.bool_)[links]))]

    def _options(self, start: int) -> Options:
        """An SRv6 End.X SID is routable, so it can follow any segment. An adjacency label is known only at its node."""
        graph, worst = self.graph, self.worst[start]
        nodes = self._nodes[(worst[self._nodes] < np.inf) & (self._nodes != start)]
        tails = graph.tails[self._links]
        links = self._links[worst[tails] < np.inf if self.is_srv6 else tails == start]
        return Options(
            np.concatenate((nodes, graph.tails[links])),
            np.concatenate((np.full(len(nodes), NO_LINK), links)),
            np.concatenate((nodes, graph.heads[links])),
            np.concatenate((worst[nodes], worst[graph.tails[links]] + self.link_costs[links])),
        )

    def _within(self, target: int, segments: int) -> Costs:
        """From each node, the least that a list of at most so many segments costs (Bellman-Ford over segments)."""
        size = len(self.graph.nodes)
        if segments == 0:
            return np.where(np.arange(size) == target, 0.0, np.inf)
        rest = self.within(target, segments - 1)
        if segments > 1 and np.array_equal(rest, self.within(target, segments - 2)):
            return rest
        by_link = np.full(size, np.inf)
        np.minimum.at(
            by_link, self.graph.tails[self._links], self.link_costs[self._links] + rest[self.graph.heads[self._links]]
        )
        onwards = np.minimum(np.where(self.has_node_sid, rest, np.inf), by_link if self.is_srv6 else np.inf)
        by_igp: Costs = (self.worst + onwards).min(axis=1)
        least: Costs = np.minimum(np.minimum(rest, by_link), by_igp)
        return least
