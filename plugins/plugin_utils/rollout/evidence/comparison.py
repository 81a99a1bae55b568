"""One candidate path, held against what a headend reports of it in BGP-LS (RFC 9857)."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...compiler.headend import HeadendPlan
from ...model.candidate import Candidate
from ...model.policy import Segment, SegmentList, metric_name
from ...model.route import ListReport, PathReport, ProtocolOrigin

PathId = tuple[ProtocolOrigin, int]  # within a policy: a route's distinguisher, or a configured path's preference

_DESCRIPTORS = ("node", "local_address", "remote_address", "local_interface_id", "remote_interface_id", "algorithm")


class Difference(NamedTuple):
    aspect: str
    wanted: object
    found: object


def path_id(path: Candidate | PathReport) -> PathId:
    """What identifies a path in a report. A configured path's discriminator is left out, as the router picks it."""
    preference = path.path.preference if isinstance(path, Candidate) else path.preference
    return path.origin, path.discriminator if path.origin == "bgp" else preference


def reports_everything(plan: HeadendPlan) -> bool:
    """Whether a missing NRP, metric or name in a report means anything. A vendor's router need not send them."""
    return plan.platform.is_reference


def forwarding_differences(candidate: Candidate, report: PathReport, *, strict: bool) -> Iterator[Difference]:
    """The differences that decide where packets go. `strict` is for a headend that reports everything."""
    path = candidate.path
    if report.preference != path.preference:
        yield Difference("preference", path.preference, report.preference)
    if report.nrp != path.nrp and (strict or report.nrp is not None):
        yield Difference("NRP", path.nrp, report.nrp)
    if not path.dynamic:  # whose segments follow the topology
        yield from _list_differences(path.segment_lists, report.lists)
    # A policy has the binding SID of its active path (RFC 9256, section 6.2), so the others need not report one.
    wanted = candidate.binding_sid and candidate.binding_sid.value
    if wanted is not None and report.binding_sid != wanted and (report.active or report.binding_sid is not None):
        yield Difference("binding SID", wanted, report.binding_sid)


def _list_differences(lists: Sequence[SegmentList], reported: Sequence[ListReport]) -> Iterator[Difference]:
    if (pairs := paired(lists, reported)) is None:
        yield Difference("segment lists", _chains(lists), _chains(each.segment_list for each in reported))
    elif any(_weight(wanted) != _weight(found.segment_list) for wanted, found in pairs):
        yield Difference("weights", _ratio(each for each, _ in pairs), _ratio(each.segment_list for _, each in pairs))


def other_differences(candidate: Candidate, report: PathReport, *, strict: bool) -> Iterator[Difference]:
    """The other differences that BGP-LS shows, less the names of configured paths, which a router makes up."""
    if candidate.priority not in (None, report.priority):
        yield Difference("priority", candidate.priority, report.priority)
    if strict or candidate.origin == "bgp":
        names = ("name", candidate.path.name, report.name), ("policy name", candidate.policy_name, report.policy_name)
        for aspect, wanted, found in names:
            if wanted not in (None, found) and (strict or found is not None):
                yield Difference(aspect, wanted, found)
    for wanted_list, found_list in paired(candidate.path.segment_lists, report.lists) or ():
        for metric in wanted_list.metrics:
            value = found_list.segment_list.metric(metric.type)
            if value != metric.value and (strict or value is not None):
                yield Difference(f"{metric_name(metric.type)} metric of {_chains([wanted_list])}", metric.value, value)


def paired(
    wanted: Sequence[SegmentList], reported: Sequence[ListReport]
) -> list[tuple[SegmentList, ListReport]] | None:
    """Each list with the report of it, in whatever order they come. None if they are not the same lists."""
    left, pairs = list(reported), []
    for each in wanted:
        if not (alike := [other for other in left if _same_segments(each, other.segment_list)]):
            return None
        best = next((other for other in alike if _weight(other.segment_list) == _weight(each)), alike[0])
        left.remove(best)
        pairs.append((each, best))
    return None if left else pairs


def _same_segments(wanted: SegmentList, reported: SegmentList) -> bool:
    return len(wanted.segments) == len(reported.segments) and all(map(_same, wanted.segments, reported.segments))


def _same(wanted: Segment, reported: Segment) -> bool:
    """A headend may fill in the SID of a segment that names a node or a link, or report only that SID."""
    if wanted == reported:
        return True
    details = ((getattr(wanted, name), getattr(reported, name)) for name in (*_DESCRIPTORS, "structure"))
    return (
        wanted.label in (None, reported.label)
        and wanted.sid in (None, reported.sid)
        and all(one is None or other is None or one == other for one, other in details)
    )


def _weight(segment_list: SegmentList) -> int:
    return 1 if segment_list.weight is None else segment_list.weight


def _ratio(lists: Iterable[SegmentList]) -> str:
    return ":".join(str(_weight(each)) for each in lists)


def _chains(lists: Iterable[SegmentList]) -> str:
    return "; ".join(" ".join(map(str, each.segments)) for each in lists) or "none"
