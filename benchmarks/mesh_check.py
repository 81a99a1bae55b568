"""Whether the routes of a built mesh are right, by networkx. It shares nothing with the product's topology."""

from collections import defaultdict
from collections.abc import Iterator, Set
from functools import cache
from itertools import pairwise, permutations
from pathlib import Path

import networkx as nx

from plugins.plugin_utils.bgp.decode import decode_update
from plugins.plugin_utils.bgp.wire.message import split
from plugins.plugin_utils.model.network import CodePoints
from plugins.plugin_utils.model.policy import SegmentList, metric_code

from .maps import BACKUP, FIRST_NODE_LABEL, PRIMARY, adjacency_labels, indexes, router_id

Hop = tuple[str, str]


def both_ways(path: list[str]) -> set[Hop]:
    return {*pairwise(path), *pairwise(reversed(path))}


def least_delay(
    graph: "nx.Graph[str]", source: str, target: str, avoided: Set[Hop] = frozenset()
) -> tuple[int, list[str]] | None:
    """A weight of None hides a link, which is quicker than a view or a copy of the graph."""
    weight = (lambda one, other, link: None if (one, other) in avoided else link["delay"]) if avoided else "delay"
    try:
        delay, path = nx.bidirectional_dijkstra(graph, source, target, weight)
    except nx.NetworkXNoPath:
        return None
    return delay, path


class MeshCheck:
    def __init__(self, graph: "nx.Graph[str]") -> None:
        self._graph = graph
        self._nodes = {FIRST_NODE_LABEL + index: name for name, index in indexes(graph).items()}
        self._named = {router_id(index): name for name, index in indexes(graph).items()}
        self._neighbors = {(one, label): other for (one, other), label in adjacency_labels(graph).items()}
        self._igp = cache(lambda start: nx.dijkstra_predecessor_and_distance(graph, start, weight="igp")[0])

    def faults(self, updates: Path, headends: list[str], every: int) -> Iterator[str]:
        """Each policy must have its two paths. One in `every` is followed through the map."""
        policies: defaultdict[Hop, dict[int, SegmentList]] = defaultdict(dict)
        for message in split(updates.read_bytes()):
            (route,) = decode_update(message, CodePoints()).routes
            (segment_list,) = route.path.segment_lists
            policies[self._named[route.targets[0]], self._named[route.endpoint]][route.path.preference] = segment_list
        for position, (source, target) in enumerate(permutations(headends, 2)):
            lists = policies[source, target]
            if lists.keys() != {PRIMARY, BACKUP}:
                yield f"{source} to {target} lacks a path"
            elif position % every == 0:
                yield from (f"{source} to {target}: {fault}" for fault in self._of_policy(source, target, lists))

    def _of_policy(self, source: str, target: str, lists: dict[int, SegmentList]) -> Iterator[str]:
        avoided: set[Hop] = set()
        for preference in (PRIMARY, BACKUP):
            end, delay, hops = self._follow(source, lists[preference])
            if end != target or hops & avoided or delay != lists[preference].metric(metric_code("min-delay")):
                yield f"preference {preference} ends elsewhere, shares a link or states another delay than {delay}"
            best = least_delay(self._graph, source, target, avoided)
            if not best or (delay != best[0] and not (preference == PRIMARY and self._blocks_backups(best[1]))):
                yield f"preference {preference} has a delay of {delay}, and networkx finds {best}"
            avoided = hops | {(other, one) for one, other in hops}

    def _blocks_backups(self, path: list[str]) -> bool:
        """Then the primary has to be a longer one."""
        return not least_delay(self._graph, path[0], path[-1], both_ways(path))

    def _follow(self, node: str, segment_list: SegmentList) -> tuple[str, int, set[Hop]]:
        """Where it ends, its worst delay, and all that its packets may cross."""
        delay, hops = 0, set[Hop]()
        for label in (segment.label or 0 for segment in segment_list.segments):
            end = self._nodes.get(label) or self._neighbors[node, label]
            delay += self._by_igp(node, end, hops) if label in self._nodes else self._cross(node, end, hops)
            node = end
        return node, delay, hops

    def _by_igp(self, start: str, end: str, hops: set[Hop]) -> int:
        @cache
        def worst(node: str) -> int:
            return max((worst(each) + self._cross(each, node, hops) for each in self._igp(start)[node]), default=0)

        return worst(end)

    def _cross(self, one: str, other: str, hops: set[Hop]) -> int:
        hops.add((one, other))
        return int(self._graph[one][other]["delay"])
