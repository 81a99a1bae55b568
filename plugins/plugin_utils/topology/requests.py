"""From what a path states under `compute` to a request, one named constraint at a time."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ..model.network import Headend
from ..model.objective import UNSPECIFIED, Bound, Margin, Objective
from ..model.problem import Problem, Where, did_you_mean, listing
from ..model.topology import AffinityRules
from ..schema.topology_binding import by_bit
from .graph import METRICS, Graph, Links, union
from .search import Request

FEWEST_SEGMENTS = "sid-list-length"
DRAINS = "what is drained"

_ANY_COST = Margin(2**52)


class Constraint(NamedTuple):
    name: str  # as it stands in a message
    leaf: tuple[str, ...] = ()  # where the path states it
    forbidden: Links = 0  # these are as in a Request
    avoided: Links = 0
    most_segments: int | None = None
    bounds: tuple[Bound, ...] = ()
    via: tuple[int, ...] = ()


class Demand(NamedTuple):
    """What a path asks for. Its constraints stay apart, so that an error can name the one that is in the way."""

    bare: Request
    constraints: tuple[Constraint, ...]

    def to(self, target: int) -> "Demand":
        """The same for another endpoint, on which no constraint depends."""
        return Demand(self.bare._replace(target=target), self.constraints)

    def request(self, without: Iterable[Constraint] = ()) -> Request:
        if not self.constraints:
            return self.bare
        source, target, data_plane, metric, forbidden, avoided, most, bounds, via, margin = self.bare
        for each in (constraint for constraint in self.constraints if constraint not in without):
            forbidden, avoided = forbidden | each.forbidden, avoided | each.avoided
            bounds, via = bounds + each.bounds, via + each.via
            if each.most_segments is not None:
                most = each.most_segments if most is None else min(most, each.most_segments)
        return Request(source, target, data_plane, metric, forbidden, avoided, most, bounds, via, margin)


def minimized_by(objective: Objective, preferred: str | int | None) -> str | int:
    minimized = objective.minimized(preferred)
    return "igp" if minimized == UNSPECIFIED else minimized


class Demands:
    def __init__(self, graph: Graph, headends: Mapping[str, Headend]) -> None:
        self._graph, self._named = graph, graph.by_any_name(headends)

    def problems(self, objective: Objective, preferred: str | int | None, where: Where) -> Iterator[Problem]:
        """What keeps an objective from being a demand. `where` is its own place."""
        if (metric := minimized_by(objective, preferred)) not in (*METRICS, FEWEST_SEGMENTS):
            source = "the headend prefers" if objective.minimize is None else "the path is to minimize"
            remedy = f"Set minimize to one of {listing((*METRICS, FEWEST_SEGMENTS))}, or use a dynamic path."
            yield Problem(where.leaf("minimize"), f"{source} {metric}, which a topology does not have", remedy)
        for leaf, names in (("exclude-nodes", objective.exclude_nodes), ("via", objective.via)):
            for name in (each for each in names if each not in self._named):
                remedy = did_you_mean(name, self._graph.number)
                yield Problem(where.leaf(leaf), f"the topology has no node {name}", remedy)
        for leaf in AffinityRules._fields:
            for name in self._graph.topology.unknown_affinities(getattr(objective, leaf)):
                remedy = did_you_mean(name, self._graph.topology.affinity_names)
                yield Problem(where.leaf(leaf.replace("_", "-")), f"the topology has no affinity {name}", remedy)
        for srlg in (each for each in objective.exclude_srlgs if each not in self._graph.srlgs):
            remedy = f"So nothing is excluded by it. The topology has: {listing(self._graph.srlgs)}."
            yield Problem(where.leaf("exclude-srlgs"), f"no link is in SRLG {srlg}", remedy, "warning")
        if objective.disjoint and objective.disjoint.group is not None:
            remedy = "Name another path of this policy with from, or use a dynamic path."
            yield Problem(where.leaf("disjoint", "group"), "only a PCE keeps a group of paths apart", remedy)

    def of(self, objective: Objective, metric: str, nrp: int | None, source: int, target: int) -> Demand:
        """Disjointness is not among its constraints, as it depends on another path's result."""
        graph, margin = self._graph, objective.margin
        if metric == FEWEST_SEGMENTS:
            metric, margin = "igp", _ANY_COST
        bare = Request(source, target, objective.data_plane, metric, margin=margin)
        constraints = [
            *self._of_links(objective, nrp),
            *self._of_nodes(objective, source),
            *self._limits(objective, source),
        ]
        if overloaded := graph.through(graph.overloaded_nodes, source):
            constraints.append(Constraint("the overload bits", avoided=overloaded))
        return Demand(bare, tuple(constraints))

    def _of_links(self, objective: Objective, nrp: int | None) -> Iterator[Constraint]:
        graph = self._graph
        if outside := graph.outside_nrp(nrp):
            yield Constraint(f"NRP {nrp}", ("nrp",), outside)
        for field in AffinityRules._fields if objective.affinities else ():
            if affinities := getattr(objective, field):
                leaf, rules = (
                    field.replace("_", "-"),
                    AffinityRules(**{field: by_bit(affinities, graph.topology.affinities)}),
                )
                yield Constraint(f"{leaf} {listing(affinities)}", ("compute", leaf), graph.refused_by(rules))
        if srlgs := objective.exclude_srlgs:
            links = union(graph.srlgs.get(each, 0) for each in srlgs)
            yield Constraint(f"exclude-srlgs {listing(srlgs)}", ("compute", "exclude-srlgs"), links)

    def _of_nodes(self, objective: Objective, source: int) -> Iterator[Constraint]:
        graph = self._graph
        if drained := graph.drained_links | graph.through(graph.drained_nodes, source):
            yield Constraint(DRAINS, avoided=drained)
        if names := objective.exclude_nodes:
            links = union(graph.touching[self._named[name]] for name in names)
            yield Constraint(f"exclude-nodes {listing(names)}", ("compute", "exclude-nodes"), avoided=links)
        if names := objective.via:
            yield Constraint(
                f"via {listing(names)}", ("compute", "via"), via=tuple(self._named[name] for name in names)
            )

    def _limits(self, objective: Objective, source: int) -> Iterator[Constraint]:
        for bound in objective.bounds:
            name = f"the {bound.metric} bound of {bound.value}"
            yield Constraint(name, ("compute", "bounds", bound.metric), bounds=(bound,))
        if most := objective.max_segments:
            yield Constraint(f"max-segments {most}", ("compute", "max-segments"), most_segments=most)
        if (most := self._graph.nodes[source].most_segments(objective.data_plane)) is not None:
            yield Constraint(f"the headend's MSD of {most}", most_segments=most)
