"""The computed paths of one policy. Those that must keep apart form trees, and each tree is solved as a whole."""

from collections.abc import Iterator, Mapping

from ..model.policy import Policy
from ..model.problem import Problem, Where
from .disjoint import PairSearch, Solution, Wanted, shared_with
from .graph import Links
from .igp import Step
from .no_path import Failure, explain_failure, explain_no_pair
from .requests import Constraint, Demand
from .search import Searcher


def kept_apart(policy: Policy) -> dict[int, tuple[int, str]]:
    """For each computed path that is disjoint from another: that one's preference, and the type.

    Where two name each other in the same way, the better one is the primary.
    """
    apart: dict[int, tuple[int, str]] = {}
    for path in reversed(policy.paths):
        disjoint = path.compute and path.compute.disjoint
        if (
            disjoint
            and (other := disjoint.preference) is not None
            and apart.get(other) != (path.preference, disjoint.type)
        ):
            apart[path.preference] = other, disjoint.type
    return apart


def disjointness_problems(policy: Policy, where: Where) -> Iterator[Problem]:
    apart, paths = kept_apart(policy), {path.preference: path for path in policy.paths}
    for preference, (other, _) in apart.items():
        chain = [preference]
        while chain[-1] in apart and apart[chain[-1]][0] not in chain:
            chain.append(apart[chain[-1]][0])
        if other == preference or other not in paths:
            message, remedy = f"the policy has no other path with preference {other}", "Name another of its paths."
        elif paths[other].dynamic:
            message, remedy = f"preference {other} is dynamic, so its links are unknown", "Compute that path too."
        elif chain[-1] in apart and apart[chain[-1]][0] == preference == max(chain):
            message, remedy = "the paths are disjoint from each other in a circle", "Remove disjoint from this one."
        else:
            continue
        yield Problem(where.path(paths[preference]).leaf("compute", "disjoint", "from"), message, remedy)


class Computation:
    def __init__(self, searcher: Searcher, policy: Policy, demands: Mapping[int, Demand]) -> None:
        """`demands` has one for each computed path, by preference."""
        self._searcher, self._pairs = searcher, PairSearch(searcher)
        self._demands, self._apart = dict(demands), kept_apart(policy)
        self.steps: dict[int, list[Step]] = {}  # these three are the result, by preference
        self.costs: dict[int, int] = {}
        self.failures: dict[int, Failure] = {}

    def run(self, written: Mapping[int, Links]) -> None:
        """`written` has the footprint of each hand-written path."""
        for preference, (other, _) in self._apart.items():
            if other in written:
                self._keep_apart(preference, written[other])
        for preference in self._demands:
            if preference not in self._apart or self._apart[preference][0] not in self._demands:
                self._solve(preference)

    def _solve(self, preference: int) -> None:
        """If the tree has no solution, its root goes its best way, and each path below then says what it lacks."""
        wanted = self._wanted(preference)
        if solution := self._pairs.solve(wanted):
            self._keep(solution)
            return
        if found := self._searcher.best(wanted.request):
            self._keep({preference: found})
        else:
            self.failures[preference] = explain_failure(self._searcher, self._demands[preference])
        for kind, other in wanted.apart:
            before = self._demands[other.preference]
            if found:
                self._keep_apart(other.preference, self._searcher.igp.footprint(self.steps[preference]))
            self._solve(other.preference)
            if found and other.preference in self.failures and self._searcher.best(before.request()):
                primary = self._demands[preference]
                self.failures[other.preference] = explain_no_pair(self._searcher, primary, before, preference, kind)

    def _wanted(self, preference: int) -> Wanted:
        backups = ((each, kind) for each, (other, kind) in self._apart.items() if other == preference)
        apart = tuple((kind, self._wanted(each)) for each, kind in backups)
        return Wanted(preference, self._demands[preference].request(), apart)

    def _keep(self, solution: Solution) -> None:
        for preference, found in solution.items():
            self.steps[preference] = self._searcher.steps(self._demands[preference].bare.source, found)
            self.costs[preference] = int(found.cost)

    def _keep_apart(self, preference: int, footprint: Links) -> None:
        demand, (other, kind) = self._demands[preference], self._apart[preference]
        shared = shared_with(self._searcher.graph, footprint, kind, demand.bare[:2])
        constraint = Constraint(
            f"being {kind}-disjoint from preference {other}", ("compute", "disjoint"), avoided=shared
        )
        self._demands[preference] = demand._replace(constraints=(*demand.constraints, constraint))
