"""Following a segment list through the topology, from its headend, as packets would."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import zip_longest
from math import inf
from typing import NamedTuple, TypeVar

from ..model.policy import Segment
from .graph import Graph, Links, members
from .igp import NO_LINK, Igp, Step

Key = TypeVar("Key", bound=Hashable)

_EXPLICIT_NULLS = (0, 2)  # a router pops them, and reads the next label itself
_FIRST_FLEX_ALGO = 128


class Trace(NamedTuple):
    """As far as the list can be followed."""

    source: int
    steps: tuple[tuple[Step, ...], ...]  # for each segment. One has several if it is anycast, or follows anycast
    footprint: Links
    ends: frozenset[int]  # where a packet may be after the last of those
    obstacle: str | None = None  # why the next segment cannot be followed


def worst_case(trace: Trace, metric: str, igp_for: Callable[[Step], Igp]) -> int | None:
    """What the dearest way through the steps costs. None if a link lacks the metric."""
    arrivals = {trace.source: 0.0}
    for steps in trace.steps:
        departures, arrivals = arrivals, {}
        for step in steps:
            igp = igp_for(step)
            end = igp.end_of(step)
            arrivals[end] = max(arrivals.get(end, 0), departures[step.start] + igp.worst_of(step, metric))
    return None if (most := max(arrivals.values())) == inf else int(most)


class _Lost(Exception):
    """The message says why a segment leads nowhere that we know."""


class Tracer:
    def __init__(self, igp: Igp, sids: "Sids | None" = None) -> None:
        self.igp, self.graph = igp, igp.graph
        self.sids = sids or Sids(igp.graph)

    def follow(self, source: int, segments: Iterable[Segment]) -> Trace:
        followed: list[tuple[Step, ...]] = []
        here, obstacle = frozenset((source,)), None
        try:
            for segment in segments:
                followed.append(steps := tuple(step for start in sorted(here) for step in self._steps(start, segment)))
                here = frozenset(map(self.igp.end_of, steps))
        except _Lost as lost:
            obstacle = str(lost)
        footprint = self.igp.footprint(step for steps in followed for step in steps)
        return Trace(source, tuple(followed), footprint, here, obstacle)

    def of_steps(self, steps: Sequence[Step]) -> Trace:
        ends = frozenset((self.igp.end_of(steps[-1]),))
        return Trace(steps[0].start, tuple((step,) for step in steps), self.igp.footprint(steps), ends)

    def worst(self, trace: Trace, metric: str) -> int | None:
        """What the dearest way through the list costs. None if a link lacks the metric, or the trace is not whole."""
        return None if trace.obstacle else worst_case(trace, metric, lambda _: self.igp)

    def nodes(self, trace: Trace) -> list[list[int]]:
        """The nodes that packets cross, in order. Those that equal-cost paths reach at the same hop stand together."""
        hops = [[trace.source]]
        for steps in trace.steps:
            ways = [self._hops(step) for step in steps]
            hops += [sorted(set().union(*side_by_side)) for side_by_side in zip_longest(*ways, fillvalue=set[int]())]
        return hops

    def _hops(self, step: Step) -> list[set[int]]:
        graph, depth = self.graph, {step.start: 0}
        links = members(self.igp.footprint([step._replace(link=NO_LINK)]))
        for link in sorted(links, key=lambda each: self.igp.distance(step.start, graph.head[each])):
            depth[graph.head[link]] = max(depth.get(graph.head[link], 0), depth[graph.tail[link]] + 1)
        hops = [{node for node in depth if depth[node] == hop} for hop in range(1, depth[step.node] + 1)]
        return hops if step.link == NO_LINK else [*hops, {graph.head[step.link]}]

    def _steps(self, start: int, segment: Segment) -> list[Step]:
        if (segment.algorithm or 0) >= _FIRST_FLEX_ALGO:
            raise _Lost(f"it is of Flex-Algo {segment.algorithm}, which a topology does not have")
        if segment.label is not None:
            return self._by_label(start, segment.label)
        if segment.sid is not None:
            return self._routed(start, self.sids.srv6_nodes.get(segment.sid), self.sids.srv6_links.get(segment.sid))
        if segment.type in "CDI" and segment.node in self.graph.by_address:
            node = self.graph.by_address[segment.node]
            index = self.graph.nodes[node].sid_index
            if (self.graph.nodes[node].srv6_sid if segment.type == "I" else index) is None:
                raise _Lost(f"{self.graph.name(node)} has no node SID")
            return self._to_nearest(start, [node], None if segment.type == "I" else index)
        links = self.sids.links_between(segment.local_address, segment.remote_address) if segment.type in "FHK" else []
        if segment.type == "K":
            return self._routed(start, None, links)
        if own := [link for link in links if self.graph.tail[link] == start]:
            return self._across(start, own)
        raise _Lost(
            f"the topology has no such {'node' if segment.type in 'CDI' else f'link at {self.graph.name(start)}'}"
        )

    def _by_label(self, start: int, label: int) -> list[Step]:
        """A label means something only to the node that reads it."""
        if label in _EXPLICIT_NULLS:
            return [Step(start, start)]
        if links := self.sids.labels.get((start, label)):
            return self._across(start, links)
        name = self.graph.name(start)
        if (index := self.graph.nodes[start].index_of(label)) is None:
            raise _Lost(f"{name} reads it, and it is neither in its SRGB nor one of its adjacency labels")
        if index not in self.sids.indexes:
            raise _Lost(f"{name} reads it as index {index}, which no node has")
        return self._to_nearest(start, self.sids.indexes[index], index)

    def _routed(self, start: int, nodes: list[int] | None, links: list[int] | None) -> list[Step]:
        """An SRv6 SID, which the IGP leads to from anywhere."""
        if nodes:
            return self._to_nearest(start, nodes, None)
        if not links:
            raise _Lost("no node or link has this SID")
        (first,) = self._to_nearest(start, [self.graph.tail[links[0]]], None)
        return [step._replace(start=start) for step in self._across(first.node, links)]

    def _across(self, start: int, links: list[int]) -> list[Step]:
        if not (up := [link for link in links if not self.igp.down >> link & 1]):
            raise _Lost(f"link {self.graph.links[links[0]]} is down")
        return [Step(start, start, link) for link in up]

    def _to_nearest(self, start: int, owners: list[int], index: int | None) -> list[Step]:
        """Anycast leads to the nearest owners (RFC 8402, section 3.3). `index` is that of an SR-MPLS prefix SID."""
        distances = [self.igp.distance(start, owner) for owner in owners]
        if (least := min(distances)) == inf:
            raise _Lost(f"the IGP has no path from {self.graph.name(start)} to {self.graph.name(owners[0])}")
        steps = [Step(start, owner) for owner, distance in zip(owners, distances, strict=True) if distance == least]
        if index is not None and (blind := self.igp.footprint(steps) & self.graph.without_label_for(index)):
            node = min(each for each in self.graph.nodes_on(blind) if self.graph.nodes[each].label_of(index) is None)
            raise _Lost(f"it crosses {self.graph.name(node)}, which has no label for index {index}")
        return steps


class Sids:
    """Who owns each SID."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    @cached_property
    def indexes(self) -> dict[int | None, list[int]]:
        return _owners((node.sid_index, *node.other_indexes) for node in self._graph.nodes)

    @cached_property
    def srv6_nodes(self) -> dict[str | None, list[int]]:
        return _owners((node.srv6_sid, *node.other_srv6_sids) for node in self._graph.nodes)

    @cached_property
    def srv6_links(self) -> dict[str | None, list[int]]:
        return _owners((each.srv6_sid, *each.other_srv6_sids) for each in self._graph.adjacencies)

    @cached_property
    def labels(self) -> dict[tuple[int, int | None], list[int]]:
        """The links of each node and label. A label may stand for a set of links."""
        directions = zip(self._graph.tail, self._graph.adjacencies, strict=True)
        return _owners([(tail, label) for label in (each.label, *each.other_labels)] for tail, each in directions)

    @cached_property
    def _interfaces(self) -> dict[str, list[int]]:
        return _owners(each.addresses for each in self._graph.adjacencies)

    def links_between(self, local: str | None, remote: str | None) -> list[int]:
        """The directions whose interfaces have these addresses. The topology may know only one of them."""
        outgoing = self._interfaces.get(local or "")
        incoming = [self._graph.opposite[link] for link in self._interfaces.get(remote or "", ())]
        return [link for link in outgoing if link in incoming] if outgoing and incoming else outgoing or incoming


def _owners(keys_of_each: Iterable[Iterable[Key]]) -> dict[Key, list[int]]:
    owners = defaultdict(list)
    for number, keys in enumerate(keys_of_each):
        for key in dict.fromkeys(keys):
            owners[key].append(number)
    return dict(owners)
