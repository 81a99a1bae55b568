"""What the lists of a build claim, held against another topology: the one that the network has now."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from ..model.network import Headend
from ..model.policy import CandidatePath, Policy, metric_name
from ..model.problem import listing
from .compute import kept_apart
from .disjoint import risks
from .graph import METRICS, Links, members, union
from .igp import NO_LINK, Step
from .requests import Constraint, minimized_by
from .routing import Routing
from .trace import Trace

Traces = Mapping[int, Sequence[Trace]]  # of one policy's lists, by preference


class BrokenClaim(NamedTuple):
    policy: Policy
    preference: int
    aspect: str
    expected: str
    found: str


def broken_claims(headend: Headend, then: Routing, now: Routing) -> Iterator[BrokenClaim]:
    """What held in the topology of the build, and no longer does. Both must name their nodes and links alike."""
    if (node := then.graph.node_of(headend)) is None:
        return
    for policy in headend.policies:
        before, after = (
            _Lists(each, headend, each.graph.number[then.graph.name(node)], policy) for each in (then, now)
        )
        for path in policy.paths:
            yield from (BrokenClaim(policy, path.preference, *each) for each in _of_path(path, before, after))


def _of_path(path: CandidatePath, before: "_Lists", after: "_Lists") -> Iterator[tuple[str, str, str]]:
    """A list that has lost its way breaks all its other claims too, so only that is told."""
    pairs = list(zip(before.traces[path.preference], after.traces[path.preference], strict=True))
    lost = [
        found
        for each, (old, new) in zip(path.segment_lists, pairs, strict=True)
        if (found := _lost_way([str(segment) for segment in each.segments], before.way(old), after.way(new), new))
    ]
    if lost:
        yield from lost
        return
    known = before.violations(path)
    first_aspects: dict[tuple[str, str], str] = {}  # a shared link breaks every type of disjointness at once
    for aspect, finding in after.violations(path).items():
        if aspect not in known:
            first_aspects.setdefault(finding, aspect)
    yield from ((aspect, *finding) for finding, aspect in first_aspects.items())
    for name in before.claimed_metrics(path):
        for old, new in pairs:
            was, is_now = before.tracer.worst(old, name), after.tracer.worst(new, name)
            if was is not None and (is_now is None or is_now > was):
                yield f"worst-case {name}", f"at most {was}", "a link without it" if is_now is None else str(is_now)


def _lost_way(segments: list[str], old: list[str], new: list[str], trace: Trace) -> tuple[str, str, str] | None:
    for position, (segment, expected) in enumerate(zip(segments, old, strict=False)):
        if position == len(new):
            return f"segment {segment}", expected, f"that it cannot be followed: {trace.obstacle}"
        if new[position] != expected:
            return f"segment {segment}", expected, new[position]
    return None


class _Lists:
    """One policy's lists in one topology."""

    def __init__(self, routing: Routing, headend: Headend, source: int, policy: Policy) -> None:
        self._routing, self._graph, self.tracer = routing, routing.graph, routing.tracer
        self._headend, self._source, self._policy = headend, source, policy
        self._target = self._graph.by_address.get(policy.endpoint)
        self._preferred = headend.metric_preference.name_of(policy.color)
        self.traces: Traces = {
            path.preference: [self.tracer.follow(source, each.segments) for each in path.segment_lists]
            for path in policy.paths
        }

    def way(self, trace: Trace) -> list[str]:
        """Where each segment leads, by name."""
        graph = self._graph

        def named(step: Step) -> str:
            return f"node {graph.name(step.node)}" if step.link == NO_LINK else f"link {graph.links[step.link]}"

        return [listing(sorted(set(map(named, steps)))) for steps in trace.steps]

    def claimed_metrics(self, path: CandidatePath) -> list[str]:
        """Those that its lists carry, and the one that it minimizes."""
        names = {metric_name(each.type) for some in path.segment_lists for each in some.metrics}
        names |= {minimized_by(path.compute, self._preferred)} if path.compute else set()
        return [name for name in METRICS if name in names]

    def violations(self, path: CandidatePath) -> dict[str, tuple[str, str]]:
        """For each thing that the path asks for and does not get: what is expected, and what is found."""
        found = {}
        for each, trace in zip(path.segment_lists, self.traces[path.preference], strict=True):
            if outside := trace.footprint & self._graph.outside_nrp(path.nrp):
                found[f"NRP {path.nrp}"] = "only its links", self._named(outside)
            if drained := self._routing.checks.drained_on(trace, self._target):
                found["drain"] = "a way around", listing(drained)
            if (most := self._routing.checks.exceeded_msd(each, self._source)) is not None:
                found["MSD"] = f"at least {len(each.segments)}", str(most)
            if not trace.obstacle and trace.ends != {self._target}:
                found["endpoint"] = f"a node with {self._policy.endpoint}", listing(map(self._graph.name, trace.ends))
            for constraint in self._constraints(path):
                if broken := self._broken(constraint, trace):
                    found[constraint.name] = "that it holds", broken
        for other, kind in self._apart_from(path):
            theirs, ours = self._footprint(other), self._footprint(path.preference)
            ends = self._source, self._source if self._target is None else self._target
            if shared := ours & union(risks(self._graph, theirs, kind, ends)):
                found[f"being {kind}-disjoint from preference {other}"] = "nothing shared", self._named(shared)
        return found

    def _constraints(self, path: CandidatePath) -> list[Constraint]:
        """Those under `compute`. The others hold for hand-written lists too, and are checked for all."""
        if not path.compute or self._target is None:
            return []
        demand = self._routing.demands.of(path.compute, "igp", None, self._source, self._target)
        return [each for each in demand.constraints if each.leaf[:1] == ("compute",)]

    def _broken(self, constraint: Constraint, trace: Trace) -> str | None:
        if links := trace.footprint & (constraint.forbidden | constraint.avoided):
            return self._named(links)
        for metric, most in constraint.bounds:
            if (worst := self.tracer.worst(trace, metric)) is None or worst > most:
                return f"a link without {metric}" if worst is None else f"a worst case of {worst}"
        passed = self._always_passed(trace)
        missed = next(
            (node for node in constraint.via if node not in passed), None
        )  # each search goes on from the last
        return None if missed is None else f"a way that does not pass {self._graph.name(missed)}"

    def _always_passed(self, trace: Trace) -> Iterator[int]:
        """The nodes that every packet passes, in order."""
        igp = self.tracer.igp
        for step in (steps[0] for steps in trace.steps if len(steps) == 1):
            nodes = members(igp.unavoidable(step.start)[step.node])
            yield from sorted(nodes, key=partial(igp.distance, step.start))
            yield igp.end_of(step)

    def _apart_from(self, path: CandidatePath) -> list[tuple[int, str]]:
        """A standby is to share no link and no SRLG with its primary, even if it does not say so."""
        stated = kept_apart(self._policy).get(path.preference)
        apart = [stated] if stated and stated[0] in self.traces else []
        paths = self._policy.paths
        if self._headend.has_standby(paths) and paths[1] is path:
            apart += ((paths[0].preference, kind) for kind in ("link", "srlg"))
        return apart

    def _footprint(self, preference: int) -> Links:
        return union(trace.footprint for trace in self.traces[preference])

    def _named(self, links: Links) -> str:
        return f"link {listing(self._graph.named(links))}"
