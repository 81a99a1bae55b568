"""A network's policies in its topology: computed paths get their lists, and every list is checked."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from ..model.network import Headend, Network
from ..model.policy import CandidatePath, Metric, Policy, SegmentList, metric_code
from ..model.problem import Problem, Where, listing
from ..model.topology import Topology
from .checks import ListChecks, Traced
from .compute import Computation, disjointness_problems
from .graph import Graph, union
from .igp import Igp
from .lists import segments_of
from .no_path import Failure
from .requests import Demand, Demands, minimized_by
from .search import Searcher
from .trace import Tracer

# Whether a metric of this type reaches the headend in a path of this policy.
TakesMetric = Callable[[Policy, CandidatePath, str | int], bool]
Lists = dict[int, list[Traced]]  # by preference

_LARGEST_METRIC = 2**32 - 1


class Routing:
    def __init__(self, network: Network, topology: Topology) -> None:
        self.stated = network  # with the paths that a drain takes out
        self.graph = graph = Graph(_with_router_ids(topology, network.headends))
        self.tracer = Tracer(Igp(graph))
        self.searcher, self.checks = Searcher(self.tracer.igp), ListChecks(self.tracer)
        self.demands = Demands(graph, network.headends)

    def routed(self, headend: Headend, takes_metric: TakesMetric, problems: list[Problem]) -> Headend:
        """A path that has an error stays without a list."""
        where, source = Where().headend(headend.name), self.graph.node_of(headend)
        if source is None:
            problems += _not_in_the_topology(headend, where)
            return headend
        if (node := self.graph.nodes[source]).router_id != headend.router_id and headend.router_id:
            message = f"router-id {headend.router_id} is not that of node {node.name}, {node.router_id}"
            remedy = "As an endpoint, the name stands for the node's. Correct one, unless the IGP has another ID."
            problems.append(Problem(where.leaf("router-id"), message, remedy, "warning"))
        routing = _HeadendRouting(self, headend, source, takes_metric, problems)
        return replace(headend, policies=tuple(map(routing.policy, headend.policies)))


def _with_router_ids(topology: Topology, headends: Mapping[str, Headend]) -> Topology:
    """A node that states no router ID has that of the headend of its name."""
    nodes = (
        node._replace(router_id=node.router_id or headends[node.name].router_id) if node.name in headends else node
        for node in topology.nodes
    )
    return replace(topology, nodes=tuple(nodes))


def _not_in_the_topology(headend: Headend, where: Where) -> Iterator[Problem]:
    paths = [path for policy in headend.policies for path in policy.paths]
    message, remedy = "the topology has no node with this headend's name or router ID", "Add it to the nodes"
    if any(path.compute for path in paths):
        yield Problem(where, message, f"{remedy}, as its paths are to be computed.")
    elif any(path.segment_lists for path in paths):
        yield Problem(where, message, f"{remedy}, to have its segment lists checked.", "warning")


class _HeadendRouting:
    def __init__(
        self, routing: Routing, headend: Headend, source: int, takes_metric: TakesMetric, problems: list[Problem]
    ) -> None:
        self._routing, self._graph, self._checks = routing, routing.graph, routing.checks
        self._headend, self._source, self._takes_metric, self._problems = headend, source, takes_metric, problems
        self._where = Where().headend(headend.name)
        self._sound: dict[tuple[int, tuple[CandidatePath, ...]], dict[int, Demand]] = {}  # by color and paths

    def policy(self, policy: Policy) -> Policy:
        where, target = self._where.policy(policy), self._graph.by_address.get(policy.endpoint)
        drained: list[Problem] = []  # each is a warning if the policy has another path, and otherwise an error
        emptied: set[int] = set()
        lists = self._written(policy, target, where, drained, emptied)
        if any(path.compute for path in policy.paths):
            lists |= self._computed(policy, target, lists, where, drained, emptied)
        paths = [path for path in policy.paths if path.preference not in emptied]
        self._problems += (_taken_out(each) if paths else _none_left(each) for each in drained)
        if not paths:
            return policy
        for traced in (each for some in lists.values() for each in some):
            self._problems += self._checks.volatile_sids(traced)
        self._problems += self._standby(paths, lists, where)
        routed = [self._with_lists(policy, path, lists.get(path.preference, [])) for path in paths]
        return policy._replace(paths=_without_lone_secondaries(routed, policy) if emptied else tuple(routed))

    def _written(
        self, policy: Policy, target: int | None, where: Where, drained: list[Problem], emptied: set[int]
    ) -> Lists:
        found: Lists = {}
        for path in (each for each in policy.paths if each.segment_lists):
            kept = found[path.preference] = []
            for position, each in enumerate(path.segment_lists):
                trace = self._routing.tracer.follow(self._source, each.segments)
                traced = Traced(each, trace, where.path(path).segment_list(position))
                self._problems += self._checks.of_written(traced, policy, path)
                if crossed := self._checks.drained_on(trace, target):
                    drained.append(
                        Problem(traced.where, f"the list crosses drained {listing(crossed)}", "", cause="drained")
                    )
                else:
                    kept.append(traced)
            if not kept:
                emptied.add(path.preference)
        return found

    def _computed(
        self,
        policy: Policy,
        target: int | None,
        written: Lists,
        where: Where,
        drained: list[Problem],
        emptied: set[int],
    ) -> Lists:
        if not (demands := self._demands(policy, target, where)):
            return {}
        paths = {path.preference: path for path in policy.paths}
        computation = Computation(self._routing.searcher, policy, demands)
        computation.run({key: union(each.trace.footprint for each in some) for key, some in written.items()})
        for preference, failure in computation.failures.items():
            (drained if failure.by_drains else self._problems).append(_problem(failure, where.path(paths[preference])))
            emptied.update([preference] if failure.by_drains else [])
        found: Lists = {}
        for preference, steps in computation.steps.items():
            segments = segments_of(self._graph, steps, paths[preference].data_plane)
            place = where.path(paths[preference]).leaf("compute")
            known = demands[preference].bare.metric, computation.costs[preference]
            found[preference] = [Traced(SegmentList(segments), self._routing.tracer.of_steps(steps), place, known)]
        return found

    def _demands(self, policy: Policy, target: int | None, where: Where) -> dict[int, Demand]:
        """One for each computed path, or none if there is an error. Those of a mesh are worked out once."""
        known = self._sound.get((policy.color, policy.paths))
        if known and target is not None and target != self._source:
            return {preference: demand.to(target) for preference, demand in known.items()}
        demands, preferred = self._routing.demands, self._headend.metric_preference.name_of(policy.color)
        computed = [(path, path.compute) for path in policy.paths if path.compute]
        problems = [*self._endpoint_problems(policy, target, where), *disjointness_problems(policy, where)]
        for path, objective in computed:
            problems += demands.problems(objective, preferred, where.path(path).leaf("compute"))
        self._problems += problems
        if target is None or any(each.severity == "error" for each in problems):
            return {}
        found = {
            path.preference: demands.of(each, str(minimized_by(each, preferred)), path.nrp, self._source, target)
            for path, each in computed
        }
        if not problems:
            self._sound[policy.color, policy.paths] = found
        return found

    def _endpoint_problems(self, policy: Policy, target: int | None, where: Where) -> Iterator[Problem]:
        if target is None:
            message = f"no node of the topology has the address {policy.endpoint}, so no path can be computed"
            remedy = "Name a node, or add the address to its node's addresses."
            yield Problem(where.leaf("endpoint"), message, remedy)
        elif target == self._source:
            yield Problem(where.leaf("endpoint"), "the endpoint is the headend itself", "Name another node.")

    def _standby(self, paths: list[CandidatePath], lists: Lists, where: Where) -> Iterator[Problem]:
        if self._headend.has_standby(paths):
            primary, backup = paths[:2]
            both = lists.get(primary.preference, []), lists.get(backup.preference, [])
            yield from self._checks.standby(*both, primary.preference, where.path(backup))

    def _with_lists(self, policy: Policy, path: CandidatePath, lists: list[Traced]) -> CandidatePath:
        """With the minimized and the preferred metric, where they reach the headend and the list states none."""
        preferred = self._headend.metric_preference.name_of(policy.color)
        names = {preferred, minimized_by(path.compute, preferred) if path.compute else None}
        sent = [name for name in names if name is not None and lists and self._takes_metric(policy, path, name)]
        return path._replace(segment_lists=tuple(self._with_metrics(each, sent, preferred) for each in lists))

    def _with_metrics(self, traced: Traced, names: list[str | int], preferred: str | int | None) -> SegmentList:
        written, derived = traced.segment_list, []
        for name in names:
            if written.metrics and written.metric(metric_code(name)) is not None:
                continue
            if (value := self._checks.metric(traced, name)) is not None:
                derived.append(Metric(metric_code(name), min(value, _LARGEST_METRIC)))
            elif name == preferred:
                why = self._checks.why_unknown(traced, name)
                message = f"the list has no {name} metric, which this headend prefers: {why}"
                remedy = "The policy's metric would be unknown or too low in BGP's tie-break. State it."
                self._problems.append(Problem(traced.where, message, remedy, "warning", cause=f"no {name} metric"))
        return written._replace(metrics=tuple(sorted((*written.metrics, *derived)))) if derived else written


def _problem(failure: Failure, path: Where) -> Problem:
    return Problem(path.leaf(*failure.leaf), failure.message, failure.remedy, cause=failure.cause)


def _taken_out(problem: Problem) -> Problem:
    remedy = "The policy runs on its other lists, perhaps without protection, until the drain ends."
    return replace(problem, message=f"taken out: {problem.message}", remedy=remedy, severity="warning")


def _none_left(problem: Problem) -> Problem:
    remedy = f"{problem.remedy} Give the policy a path around it, or end the drain.".lstrip()
    return replace(problem, message=f"{problem.message}, and the policy has no other path left", remedy=remedy)


def _without_lone_secondaries(paths: list[CandidatePath], policy: Policy) -> tuple[CandidatePath, ...]:
    """A secondary path whose primary was taken out stands by itself."""
    left = {path.preference for path in paths}
    lone = {lower.preference for higher, lower in pairwise(policy.paths) if higher.preference not in left}
    return tuple(path._replace(secondary=False) if path.preference in lone else path for path in paths)
