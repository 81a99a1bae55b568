"""Following segment lists once the IGP has converged around an outage.

An outage makes no path shorter, so a segment whose footprint it does not meet goes where it went before. Only the
others are followed again, and shortest paths are worked out only from the nodes where those start.
"""

from collections import defaultdict
from collections.abc import Iterable
from math import inf

from ..model.policy import Segment
from .failures import Outage
from .graph import Links
from .igp import Igp, Step
from .trace import Trace, Tracer, worst_case


class AtRest:
    """Each segment that was followed without a failure, from each node that reads it."""

    def __init__(self, tracer: Tracer) -> None:
        self.tracer = tracer
        self._segments: dict[tuple[int, Segment], Trace] = {}
        self._used: defaultdict[int, Links] = defaultdict(int)  # by the node where the segments start
        self.intact = Reconverged(self, Outage())

    def segment(self, start: int, segment: Segment) -> Trace:
        if (trace := self._segments.get((start, segment))) is None:
            trace = self._segments[start, segment] = self.tracer.follow(start, (segment,))
            self._used[start] |= trace.footprint
        return trace

    def starts_across(self, links: Links) -> list[int]:
        return [start for start, used in self._used.items() if used & links]


class Reconverged:
    def __init__(self, rest: AtRest, outage: Outage) -> None:
        self.outage, self._rest, self._down = outage, rest, outage.links
        self._segments: dict[tuple[int, Segment], Trace] = {}
        self._tracers: dict[int, Tracer] = {}

    def follow(self, source: int, segments: Iterable[Segment]) -> Trace:
        """As Tracer.follow."""
        followed: list[tuple[Step, ...]] = []
        here, footprint = frozenset((source,)), 0
        for segment in segments:
            parts = [self._segment(start, segment) for start in sorted(here)]
            part = parts[0] if len(parts) == 1 else _side_by_side(parts)
            if part.obstacle:
                return Trace(source, tuple(followed), footprint, here, part.obstacle)
            followed += part.steps
            here, footprint = part.ends, footprint | part.footprint
        return Trace(source, tuple(followed), footprint, here)

    def worst(self, trace: Trace, metric: str) -> int | None:
        return worst_case(trace, metric, self._igp_for)

    def reaches(self, source: int, target: int) -> bool:
        return self._tracer(source).igp.distance(source, target) < inf

    def _igp_for(self, step: Step) -> Igp:
        at_rest = self._rest.tracer.igp
        return self._tracer(step.start).igp if at_rest.footprint((step,)) & self._down else at_rest

    def _segment(self, start: int, segment: Segment) -> Trace:
        trace = self._rest.segment(start, segment)
        if not (trace.footprint & self._down or (trace.obstacle and self._down)):
            return trace
        if (moved := self._segments.get((start, segment))) is None:
            moved = self._segments[start, segment] = self._tracer(start).follow(start, (segment,))
        return moved

    def _tracer(self, start: int) -> Tracer:
        """The first one serves all the nodes that are likely to be asked for, as that is quicker than one for each."""
        if start not in self._tracers:
            starts = {start} if self._tracers else {start, *self._rest.starts_across(self._down)}
            tracer = Tracer(Igp(self._rest.tracer.graph, self._down, starts), self._rest.tracer.sids)
            self._tracers |= dict.fromkeys(starts, tracer)
        return self._tracers[start]


def _side_by_side(parts: list[Trace]) -> Trace:
    """One segment, as each of the nearest owners of an anycast SID reads it."""
    if lost := next((part for part in parts if part.obstacle), None):
        return lost
    steps, footprint, ends = list[Step](), 0, frozenset[int]()
    for part in parts:
        steps += part.steps[0]
        footprint, ends = footprint | part.footprint, ends | part.ends
    return Trace(parts[0].source, (tuple(steps),), footprint, ends)
