"""What a segment list claims, held against all that its packets may do."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..model.policy import NULL_ENDPOINTS, CandidatePath, Policy, SegmentList, metric_name
from ..model.problem import Problem, Where, listing
from .graph import METRICS, union
from .igp import NO_LINK
from .requests import FEWEST_SEGMENTS
from .trace import Trace, Tracer


class Traced(NamedTuple):
    segment_list: SegmentList
    trace: Trace
    where: Where
    known: tuple[str, int] | None = None  # a metric and its worst case, if a search has found that already


class ListChecks:
    def __init__(self, tracer: Tracer) -> None:
        self._tracer, self._graph = tracer, tracer.graph
        self._has_volatile_sids = not all(each.persistent for each in self._graph.adjacencies)

    def metric(self, traced: Traced, name: str | int) -> int | None:
        """The list's worst case. None if the topology does not tell."""
        if traced.known and traced.known[0] == name:
            return traced.known[1]
        if name == FEWEST_SEGMENTS:
            return len(traced.segment_list.segments)
        return self._tracer.worst(traced.trace, str(name)) if name in METRICS else None

    def why_unknown(self, traced: Traced, name: str | int) -> str:
        if name not in METRICS:
            return "a topology does not have it"
        if traced.trace.obstacle:
            return "the list cannot be followed to its end"
        lacking = self._graph.as_links(self._graph.costs(str(name)) == float("inf"))
        return f"link {listing(self._graph.named(traced.trace.footprint & lacking))} has no {METRICS[str(name)]}"

    def drained_on(self, trace: Trace, endpoint: int | None) -> list[str]:
        """What is drained and crossed. A list does not cross the nodes where it starts and ends."""
        graph = self._graph
        links = [f"link {name}" for name in graph.named(trace.footprint & graph.drained_links)]
        ends = {trace.source} | ({endpoint} & trace.ends if not trace.obstacle else set())
        crossed = (each for each in graph.drained_nodes if trace.footprint & graph.touching[each])
        nodes = (each for each in crossed if each not in ends or trace.footprint & graph.through([each], trace.source))
        return [f"node {graph.name(node)}" for node in nodes] + links

    def exceeded_msd(self, segment_list: SegmentList, source: int) -> int | None:
        """The headend's MSD, if the list is deeper. Micro-SIDs share containers, so their depth is unknown."""
        segments, most = segment_list.segments, self._graph.nodes[source].most_segments(segment_list.data_plane)
        too_deep = most is not None and len(segments) > most and not any(each.micro_sid for each in segments)
        return most if too_deep else None

    def of_written(self, traced: Traced, policy: Policy, path: CandidatePath) -> Iterator[Problem]:
        """All that a computed list holds by its making."""
        yield from self._nrp(traced, path)
        yield from self._depth(traced)
        yield from self._end(traced, policy)
        for stated in traced.segment_list.metrics:
            name = metric_name(stated.type)
            if (worst := self.metric(traced, name)) not in (None, stated.value):
                message = f"the list states {name} {stated.value}, but its worst case in the topology is {worst}"
                remedy = "Correct it, or remove it. A preferred metric is then filled in."
                yield Problem(traced.where.leaf("metrics"), message, remedy, "warning", cause=f"states {name}")

    def volatile_sids(self, traced: Traced) -> Iterator[Problem]:
        graph = self._graph
        for position, steps in enumerate(traced.trace.steps if self._has_volatile_sids else ()):
            segment = traced.segment_list.segments[position]
            links = [
                step.link for step in steps if step.link != NO_LINK and not graph.adjacencies[step.link].persistent
            ]
            if links and (segment.label, segment.sid) != (None, None):
                message = f"adjacency SID {segment} of link {graph.links[links[0]]} is not persistent"
                remedy = (
                    "After a flap or a restart it may lead over another link. Configure it statically on the router."
                )
                yield Problem(traced.where.segment(position), message, remedy, "warning", cause="not persistent")

    def standby(
        self, primary: Sequence[Traced], standby: Sequence[Traced], preference: int, where: Where
    ) -> Iterator[Problem]:
        """`preference` is the primary's, and `where` the standby's place."""
        graph = self._graph
        theirs, ours = (union(each.trace.footprint for each in lists) for lists in (primary, standby))
        if links := graph.named(graph.both_ways(theirs) & ours):
            kind, shared = "link", links
        elif srlgs := sorted(graph.srlgs_on(theirs) & graph.srlgs_on(ours)):
            kind, shared = "SRLG", list(map(str, srlgs))
        else:
            return
        message = f"the standby shares {kind} {listing(shared)} with its primary, preference {preference}"
        remedy = f"One failure can take both. Compute it with disjoint: {{from: {preference}, type: {kind.lower()}}}."
        yield Problem(where, message, remedy, "warning", cause=f"the standby shares a {kind}")

    def _nrp(self, traced: Traced, path: CandidatePath) -> Iterator[Problem]:
        if not (outside := traced.trace.footprint & self._graph.outside_nrp(path.nrp)):
            return
        position = next(
            at for at, steps in enumerate(traced.trace.steps) if self._tracer.igp.footprint(steps) & outside
        )
        segment, links = traced.segment_list.segments[position], listing(self._graph.named(outside))
        message = f"the list leaves NRP {path.nrp}: from segment {segment} on, packets may cross link {links}"
        remedy = "A node SID follows all the IGP's shortest paths. Add segments that keep it inside, or use compute."
        yield Problem(traced.where.segment(position), message, remedy, cause=f"leaves NRP {path.nrp}")

    def _depth(self, traced: Traced) -> Iterator[Problem]:
        segments, node = traced.segment_list.segments, self._graph.nodes[traced.trace.source]
        if (most := self.exceeded_msd(traced.segment_list, traced.trace.source)) is not None:
            message = f"the list has {len(segments)} segments, and the MSD of {node.name} is {most}"
            yield Problem(traced.where, message, "The router cannot impose it. Use fewer segments.", cause="MSD")

    def _end(self, traced: Traced, policy: Policy) -> Iterator[Problem]:
        trace, graph = traced.trace, self._graph
        if trace.obstacle:
            position = len(trace.steps)
            message = f"segment {traced.segment_list.segments[position]} cannot be followed: {trace.obstacle}"
            remedy = "Nothing is checked from there on. If it is no binding SID or SID of another domain, correct it."
            yield Problem(traced.where.segment(position), message, remedy, "warning", cause="cannot be followed")
            return
        others = [each for each in sorted(trace.ends) if policy.endpoint not in graph.nodes[each].all_addresses]
        if others and policy.endpoint not in NULL_ENDPOINTS:
            endpoint = graph.by_address.get(policy.endpoint)
            named = f"{policy.endpoint}, which no node has" if endpoint is None else graph.name(endpoint)
            message = f"the list ends at {listing(map(graph.name, others))}, and not at the endpoint {named}"
            remedy = "A headend may reject it, or traffic leaves at the wrong router. Correct the last segments."
            yield Problem(traced.where, message, remedy, "warning", cause="ends elsewhere")
