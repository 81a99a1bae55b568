"""Why there is no path: the constraint that is in the way, and the nearest result without it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..model.problem import listing
from .disjoint import PairSearch, Wanted
from .graph import METRICS
from .lists import segments_of, way_of
from .requests import DRAINS, Constraint, Demand
from .search import Found, Request, Searcher
from .trace import Tracer

_DISJOINT = ("compute", "disjoint")


class Failure(NamedTuple):
    leaf: tuple[str, ...]  # below the path
    message: str
    remedy: str
    cause: str  # the message without what belongs to this policy alone
    by_drains: bool = False  # there would be a path if nothing were drained


def explain_failure(searcher: Searcher, demand: Demand) -> Failure:
    request = demand.request()
    lifted = _in_the_way(demand.constraints, lambda without: bool(searcher.best(demand.request(without))))
    if not lifted:
        return _not_connected(searcher, demand.bare)
    names = " and ".join(each.name for each in lifted)
    found = searcher.best(demand.request(lifted))
    assert found
    nearest = _result(searcher, request, found)
    message = f"there is no path {_between(searcher, request)}: {names} {'are' if lifted[1:] else 'is'} in the way"
    remedy = f"Without {'them' if lifted[1:] else 'that'}, the best is {nearest}."
    return Failure(lifted[0].leaf, message, remedy, names, [each.name for each in lifted] == [DRAINS])


def explain_no_pair(searcher: Searcher, primary: Demand, backup: Demand, preference: int, kind: str) -> Failure:
    """Each of the two has a path by itself. `preference` is the primary's."""
    pairs = PairSearch(searcher)

    def pair(without: Sequence[Constraint]) -> Wanted:
        return Wanted(1, primary.request(without), ((kind, Wanted(0, backup.request(without))),))

    verdict = "none exists" if pairs.rules_out(pair(())) else "none found"
    constraints = list(dict.fromkeys(primary.constraints + backup.constraints))
    lifted = _in_the_way(constraints, lambda without: bool(pairs.solve(pair(without))))
    names = " and ".join(each.name for each in lifted)
    found = (pairs.solve(pair(lifted)) or {}).get(0) if lifted else searcher.best(backup.request())
    assert found
    cause = f"no {kind}-disjoint pair with preference {preference}"
    reason = f"{verdict}, with {names} in the way" if lifted else verdict
    remedy = f"Without {names or 'disjoint'}, the best is {_result(searcher, backup.request(), found)}."
    message = f"{cause} {_between(searcher, backup.bare)}: {reason}"
    return Failure(_DISJOINT, message, remedy, f"{cause}: {reason}", names == DRAINS)


def _in_the_way(constraints: Sequence[Constraint], works: Callable[[Sequence[Constraint]], bool]) -> list[Constraint]:
    """One constraint without which it works, or else a set from which none can be spared. None if nothing helps."""
    for each in sorted(constraints, key=lambda constraint: constraint.name != DRAINS):
        if works([each]):
            return [each]
    lifted = list(constraints)
    if len(lifted) < 2 or not works(lifted):
        return []
    for each in constraints:
        if works(fewer := [other for other in lifted if other != each]):
            lifted = fewer
    return lifted


def _not_connected(searcher: Searcher, bare: Request) -> Failure:
    """No constraint is to blame, but the topology."""
    graph, between = searcher.graph, _between(searcher, bare)
    by_hops = bare._replace(metric="hop-count", margin=None)
    if found := searcher.best(by_hops):
        footprint = searcher.igp.footprint(searcher.steps(bare.source, found))
        lacking = graph.named(footprint & graph.as_links(graph.costs(bare.metric) == float("inf")))
        cause = f"links without a {METRICS[bare.metric]} are in the way"
        remedy = (
            f"The shortest is {_result(searcher, by_hops, found)}. State {METRICS[bare.metric]} for {listing(lacking)}."
        )
        return Failure(("compute", "minimize"), f"there is no path {between}: {cause}", remedy, cause)
    if searcher.table(by_hops).distances_to(bare.target, 0)[bare.source] == float("inf"):
        return Failure((), f"no links lead {between}", "Add them to the topology.", "no links")
    keys = "an srv6-sid" if bare.data_plane == "srv6" else "an index or a label"
    remedy = f"Give {graph.name(bare.target)} and the nodes or links on the way {keys}."
    return Failure(
        (), f"there is no path {between}: the SIDs that the topology has do not lead there", remedy, "no SIDs"
    )


def _between(searcher: Searcher, request: Request) -> str:
    return f"from {searcher.graph.name(request.source)} to {searcher.graph.name(request.target)}"


def _result(searcher: Searcher, request: Request, found: Found) -> str:
    tracer, steps = Tracer(searcher.igp), searcher.steps(request.source, found)
    trace = tracer.of_steps(steps)
    metrics = dict.fromkeys((request.metric, *(bound.metric for bound in request.bounds)))
    costs = (f"{name} {'unknown' if (cost := tracer.worst(trace, name)) is None else cost}" for name in metrics)
    segments = " ".join(map(str, segments_of(searcher.graph, steps, request.data_plane)))
    return f"{segments} ({way_of(tracer, trace)}; {', '.join(costs)})"
