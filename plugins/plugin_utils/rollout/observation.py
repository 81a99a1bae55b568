"""What a headend reports in BGP-LS, held against what it was given."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..compiler.headend import HeadendPlan
from ..model.network import CodePoints
from ..model.policy import CandidatePath, SegmentList
from ..model.route import PathReport, Route
from .publisher import Installed
from .routes import RouteDiff, name_of, routes_in


def policies_up(reports: Iterable[PathReport]) -> set[tuple[int, str]]:
    return {(report.color, report.endpoint) for report in reports if report.active and report.valid}


def reports_drafts(plan: HeadendPlan) -> bool:
    """No vendor is known to put the NRP or the metrics in BGP-LS, so only here does their absence mean anything."""
    return plan.platform.name == "reference"


def contradictions(path: CandidatePath, report: PathReport, drafts: bool) -> Iterator[tuple[str, object, object]]:
    """What differs between a path and the report of it: the aspect, the intent's value and the router's."""
    if report.preference != path.preference:
        yield "preference", path.preference, report.preference
    if report.nrp != path.nrp and (drafts or report.nrp is not None):
        yield "NRP", path.nrp, report.nrp
    reported = [each.segment_list for each in report.lists]
    if len(reported) != len(path.segment_lists) or not all(
        any(_same_segments(wanted, other) for other in reported) for wanted in path.segment_lists
    ):
        yield "segment lists", _chains(path.segment_lists), _chains(reported)


def _same_segments(wanted: SegmentList, reported: SegmentList) -> bool:
    """A headend may fill in the SID of a segment that names only a node or a link."""
    return len(wanted.segments) == len(reported.segments) and all(
        one.label in (None, other.label) and one.sid in (None, other.sid)
        for one, other in zip(wanted.segments, reported.segments, strict=True)
    )


def _chains(lists: Iterable[SegmentList]) -> str:
    return "; ".join(" ".join(map(str, each.segments)) for each in lists) or "none"


@dataclass(frozen=True)
class Expectation:
    """What BGP-LS must show before a rollout is confirmed."""

    plan: HeadendPlan
    diff: RouteDiff
    code_points: CodePoints
    were_up: set[tuple[int, str]]

    def installed(self, reports: Sequence[PathReport] | None) -> Installed:
        if reports is None:
            return "not observed"
        return "no" if next(self._uninstalled(self.plan.routes, reports), None) else "yes"

    def faults(self, reports: Sequence[PathReport]) -> Iterator[str]:
        """Only this run's changes count: a path that was already missing should not block every other change."""
        announced = set(self.diff.announced)
        pairs = zip(self.plan.routes, self.plan.advertisement.updates, strict=True)
        changed = [route for route, update in pairs if update in announced]
        yield from self._uninstalled(changed, reports)
        held, withdrawn = _by_route(reports), routes_in(self.diff.withdrawn, self.code_points)
        for route in withdrawn:
            if _key(route) in held:
                yield f"{name_of(route)} was withdrawn, but the headend still reports it"
        wanted = {(policy.color, policy.endpoint) for policy in self.plan.headend.policies}
        affected = wanted & {(route.color, route.endpoint) for route in (*changed, *withdrawn)}
        if down := sorted(affected & self.were_up - policies_up(reports)):
            yield f"color {down[0][0]} to {down[0][1]} was up before this change, and now has no valid path"

    def _uninstalled(self, routes: Iterable[Route], reports: Sequence[PathReport]) -> Iterator[str]:
        held = _by_route(reports)
        for route in routes:
            if (report := held.get(_key(route))) is None:
                yield f"{name_of(route)} was sent, but the headend has not installed it"
            elif wrong := next(contradictions(route.path, report, reports_drafts(self.plan)), None):
                aspect, wanted, found = wrong
                yield f"{name_of(route)} was sent with {aspect} {wanted}, but the headend reports {found}"


def _key(route: Route) -> tuple[int, str, int]:
    return route.color, route.endpoint, route.distinguisher


def _by_route(reports: Iterable[PathReport]) -> dict[tuple[int, str, int], PathReport]:
    return {(each.color, each.endpoint, each.discriminator): each for each in reports if each.origin == "bgp"}
