"""Each list's way through the topology, by name, for `srte explain`."""

from collections.abc import Iterable, Iterator

from ..model.impact import Impact, PolicyView, Way
from ..model.network import Headend
from ..model.objective import Objective
from ..model.selection import PolicyOutcome
from .failures import Outage
from .igp import Igp
from .list_trial import ListTrial
from .policy_trial import OUTSIDE, PolicyTrial
from .reconvergence import AtRest, Reconverged
from .requests import FEWEST_SEGMENTS, minimized_by
from .routing import Routing
from .trace import Tracer


class Viewer:
    def __init__(self, routing: Routing, outage: Outage, *, assume_bfd: bool) -> None:
        self._routing, self._graph, self._assume_bfd = routing, routing.graph, assume_bfd
        self._rest = AtRest(routing.tracer)
        self._network = Reconverged(self._rest, outage)
        self._tracer = Tracer(Igp(self._graph, outage.links), routing.tracer.sids) if outage.links else routing.tracer

    def views(self, headend: Headend, outcomes: Iterable[PolicyOutcome]) -> Iterator[PolicyView]:
        """One for each of the headend's outcomes without a failure in the topology."""
        source, stated = self._graph.node_of(headend), self._routing.stated.headends[headend.name]
        policies = {(each.color, each.endpoint): each for each in (*headend.policies, *stated.policies)}
        for outcome in outcomes:
            if source is None:
                yield PolicyView(Impact(outcome, doubt=OUTSIDE), {}, {})
                continue
            policy, preferred = (
                policies[outcome.color, outcome.endpoint],
                stated.metric_preference.name_of(outcome.color),
            )
            objectives = {
                path.preference: path.compute._replace(minimize=minimized_by(path.compute, preferred))
                for path in policy.paths
                if path.compute
            }
            trial = PolicyTrial(self._rest, source, outcome, policy, assume_bfd=self._assume_bfd)
            ways = {key: self._way(each, objectives.get(key[0])) for key, each in trial.lists.items()}
            yield PolicyView(trial.under(self._network, every_path=True), ways, objectives)

    def _way(self, trial: ListTrial, objective: Objective | None) -> Way:
        trace, broken = trial.under(self._network)
        metrics = (str(objective.minimize), *(bound.metric for bound in objective.bounds)) if objective else ()
        worst = {
            metric: len(trace.steps) if metric == FEWEST_SEGMENTS else self._network.worst(trace, metric)
            for metric in metrics
            if not broken
        }
        nodes = tuple(tuple(map(self._graph.name, hop)) for hop in self._tracer.nodes(trace))
        rerouted = not broken and trace.footprint != trial.at_rest.footprint
        links = tuple(self._graph.named(trace.footprint))
        return Way(nodes, links, worst, rerouted, broken, None if broken else trial.obstacle)
