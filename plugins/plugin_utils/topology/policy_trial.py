"""One policy under an outage: which path its headend makes active, and what becomes of the traffic on it.

`srte explain` and `srte survive` both ask here.
"""

from collections.abc import Iterator
from functools import cached_property

from ..model.impact import Harm, Impact
from ..model.policy import NULL_ENDPOINTS, Policy
from ..model.problem import listing
from ..model.selection import ListKey, PathOutcome, PolicyOutcome, with_faults
from .graph import Links, union
from .list_trial import Fate, ListTrial
from .reconvergence import AtRest, Reconverged

OUTSIDE = "its headend is not in the topology"
_DYNAMIC = "a dynamic path is active, and only the router or its PCE knows its way"


class PolicyTrial:
    def __init__(self, rest: AtRest, source: int, outcome: PolicyOutcome, stated: Policy, *, assume_bfd: bool) -> None:
        """`outcome` is that without a failure. `stated` has the NRPs and the bounds, even if no router is told of them.

        With `assume_bfd`, the headend notices every broken list, whatever the templates say.
        """
        self.source, self.outcome, self._assume_bfd = source, outcome, assume_bfd
        self._graph, self._stated = rest.tracer.graph, {path.preference: path for path in stated.paths}
        self.lists: dict[ListKey, ListTrial] = {}
        for path in outcome.paths:
            for position, each in enumerate(path.lists):
                segments = each.segment_list.segments
                trace = rest.intact.follow(source, segments)
                self.lists[path.preference, position] = ListTrial(rest.tracer, segments, trace, outcome.endpoint)

    @cached_property
    def endpoint(self) -> int | None:
        """Its node. A null endpoint has one if all lists are meant to end there."""
        if self.outcome.endpoint not in NULL_ENDPOINTS:
            return self._graph.by_address.get(self.outcome.endpoint)
        ends = set[int]().union(*(each.destinations() for each in self.lists.values()))
        return ends.pop() if len(ends) == 1 and not any(each.obstacle for each in self.lists.values()) else None

    @property
    def active_footprint(self) -> Links:
        """An outage elsewhere changes nothing for the traffic."""
        active = self.outcome.active
        return union(self.lists[key].at_rest.footprint for key in _valid_lists(active)) if active else 0

    def under(self, network: Reconverged, *, every_path: bool = False) -> Impact:
        """Unless `every_path`, the paths below the one that becomes active are left as they were."""
        fates: dict[ListKey, Fate] = {}
        faults: dict[ListKey, str] = {}
        doubt = None
        found = False
        for path in (each for each in self.outcome.paths if each.valid):
            keys = _valid_lists(path)
            for key in keys:
                fate = fates[key] = self.lists[key].under(network)
                if not fate.broken:
                    continue
                watched = self._assume_bfd or path.lists[key[1]].bfd_session
                if watched or self.lists[key].fails_validation(fate, network):
                    faults[key] = fate.broken
                elif path.template and path.template.external:
                    faults[key] = fate.broken
                    if not found:
                        doubt = f"the headend notices the break only if external template {path.template} has BFD"
            found = found or not keys or any(key not in faults for key in keys)
            if found and not every_path:
                break
        outcome = with_faults(self.outcome, faults)
        if (active := outcome.active) is None or not active.valid:
            return Impact(outcome, (Harm("down", _why_down(outcome)),))
        if active.candidate.path.dynamic:
            return Impact(outcome, doubt=_DYNAMIC)
        carrying = {key: fates[key] for key in _valid_lists(active)}
        working = {key: fate for key, fate in carrying.items() if not fate.broken}
        over_bounds, unknown = self._bounds(active, working, network)
        harms = (*self._blackholed(active, carrying), *self._outside_nrp(active, working), *over_bounds)
        obstacle = next(filter(None, (self.lists[key].obstacle for key in working)), None)
        return Impact(outcome, harms, doubt or obstacle or unknown)

    def _blackholed(self, active: PathOutcome, fates: dict[ListKey, Fate]) -> Iterator[Harm]:
        if broken := {position: fate.broken for (_, position), fate in fates.items() if fate.broken}:
            shares = active.shares()
            lost = "all" if len(broken) == len(fates) else f"{sum(shares[each] for each in broken):.0%} of the"
            reasons = "; ".join(dict.fromkeys(broken.values()))
            yield Harm("blackholed", f"preference {active.preference} stays active and loses {lost} traffic: {reasons}")

    def _outside_nrp(self, active: PathOutcome, fates: dict[ListKey, Fate]) -> Iterator[Harm]:
        nrp = self._stated[active.preference].nrp
        if nrp and (outside := union(fate.trace.footprint for fate in fates.values()) & self._graph.outside_nrp(nrp)):
            links = listing(self._graph.named(outside))
            yield Harm("outside-nrp", f"preference {active.preference} leaves NRP {nrp} over link {links}")

    def _bounds(
        self, active: PathOutcome, fates: dict[ListKey, Fate], network: Reconverged
    ) -> tuple[list[Harm], str | None]:
        """The bounds that are exceeded, and why one cannot be checked. A computed path has one list."""
        objective, over, unknown = self._stated[active.preference].compute, [], None
        for fate in fates.values():
            for metric, most in objective.bounds if objective else ():
                if (worst := network.worst(fate.trace, metric)) is None:
                    unknown = f"a list with a {metric} bound moves to a link that lacks that metric"
                elif worst > most:
                    over.append(f"{metric} {worst}, above its bound of {most}")
        return [
            Harm("over-bounds", f"preference {active.preference} has {' and '.join(over)}")
        ] if over else [], unknown


def _valid_lists(path: PathOutcome) -> list[ListKey]:
    return [(path.preference, position) for position, each in enumerate(path.lists) if each.valid]


def _why_down(outcome: PolicyOutcome) -> str:
    reasons = []
    for path in outcome.paths:
        faults = dict.fromkeys(each.fault for each in path.lists if each.fault)
        reasons.append(f"preference {path.preference}: {', and '.join(faults) or path.why}")
    return "; ".join(reasons) + ("; drop-upon-invalid drops the traffic" if outcome.active else "")
