"""Where a plan's segment lists lead, in the numbers that the map gives to nodes and links.

A leg is what one segment does from where the one before it ended. Many lists have the same legs, so each is followed
once, and a list is only the numbers of its legs.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..model.network import Headend
from ..model.policy import CandidatePath, Segment
from ..model.topology import Topology
from ..topology.graph import Links, members
from ..topology.igp import NO_LINK, Step
from ..topology.lists import way_of
from ..topology.trace import Tracer
from .explanation import Data


class Numbers:
    """The nodes and links of one map's topologies. Link n has the directions 2n, from its source, and 2n + 1."""

    def __init__(self, topologies: Sequence[Topology]) -> None:
        names = {node.name for each in topologies for node in each.nodes}
        keys = {link.key for each in topologies for link in each.links}
        self.nodes = {name: number for number, name in enumerate(sorted(names))}
        self.links = {key: number for number, key in enumerate(sorted(keys))}


class _Leg(NamedTuple):
    steps: tuple[Step, ...]
    obstacle: str | None


class Ways:
    def __init__(self, tracer: Tracer, numbers: Numbers) -> None:
        self.graph, self._tracer = tracer.graph, tracer
        self.nodes = [numbers.nodes[node.name] for node in self.graph.nodes]
        self.directions = [
            2 * numbers.links[link.key] + (link.source != self.graph.name(tail))
            for link, tail in zip(self.graph.links, self.graph.tail, strict=True)
        ]
        self._direction_array, self._all_directions = np.array(self.directions, np.intp), 2 * len(numbers.links)
        self._legs: list[_Leg] = []
        self._known: dict[tuple[frozenset[int], Segment], tuple[int, frozenset[int]]] = {}  # a leg, and where it ends
        self._footprints: dict[int, tuple[int, ...]] = {}  # of legs
        self._only = [frozenset((node,)) for node in range(len(self.nodes))]

    def legs(self, headend: Headend, segments: Iterable[Segment]) -> list[int]:
        """As far as the list can be followed. The last leg may be an obstacle."""
        source, legs = self.graph.node_of(headend), []
        here = frozenset() if source is None else self._only[source]
        for segment in segments:
            if not here:
                break
            leg, here = self._known.get((here, segment)) or self._follow(here, segment)
            legs.append(leg)
        return legs

    def _follow(self, here: frozenset[int], segment: Segment) -> tuple[int, frozenset[int]]:
        traces = [self._tracer.follow(start, (segment,)) for start in sorted(here)]
        obstacle = next((each.obstacle for each in traces if each.obstacle), None)
        steps = () if obstacle else tuple(step for each in traces for step in each.steps[0])
        ends = frozenset(map(self._tracer.igp.end_of, steps))
        self._known[here, segment] = found = len(self._legs), self._only[min(ends)] if len(ends) == 1 else ends
        self._legs.append(_Leg(steps, obstacle))
        return found

    def footprint(self, headend: Headend, path: CandidatePath) -> set[int]:
        directions: set[int] = set()
        for leg in (leg for each in path.segment_lists for leg in self.legs(headend, each.segments)):
            if leg not in self._footprints:
                links = members(self._tracer.igp.footprint(self._legs[leg].steps))
                self._footprints[leg] = tuple(self.directions[link] for link in links)
            directions.update(self._footprints[leg])
        return directions

    def lines(self, headend: Headend, path: CandidatePath) -> Iterator[str]:
        """For each list the nodes that it crosses, and the names of its links, which tell parallel ones apart."""
        if (source := self.graph.node_of(headend)) is None:
            return
        for each in path.segment_lists:
            trace = self._tracer.follow(source, each.segments)
            links = (self.graph.links[link] for link in members(trace.footprint))
            named = ", ".join(sorted({str(link) for link in links if link.name}))
            yield way_of(self._tracer, trace) + (" > ?" if trace.obstacle else "") + (named and f", over {named}")

    def link_names(self, directions: set[int]) -> tuple[str, ...]:
        pairs = zip(self.graph.links, self.directions, strict=True)
        return tuple(sorted({f"link {link}" for link, direction in pairs if direction in directions}))

    def data(self) -> Data:
        """Call this after all lists. A leg is its obstacle, or its steps as [start, node, direction or -1].

        Steps do not list their links. Each start has the shortest paths of all its steps once, and the page walks back
        along them from a step's node.
        """
        trees: defaultdict[int, list[Step]] = defaultdict(list)
        for step in (step for leg in self._legs for step in leg.steps if step.start != step.node):
            trees[step.start].append(Step(step.start, step.node))
        footprint = self._tracer.igp.footprint
        return {
            "legs": [leg.obstacle or list(map(self._numbered, leg.steps)) for leg in self._legs],
            "shortestPaths": {self.nodes[start]: self.bits(footprint(steps)) for start, steps in trees.items()},
        }

    def bits(self, links: Links) -> str:
        """A set of directions as a hexadecimal number, with a bit for each."""
        flags = np.zeros(self._all_directions, np.bool_)
        flags[self._direction_array] = self.graph.as_flags(links)
        return f"{self.graph.as_links(flags):x}"

    def _numbered(self, step: Step) -> tuple[int, int, int]:
        start, node, link = step
        return self.nodes[start], self.nodes[node], NO_LINK if link == NO_LINK else self.directions[link]
