"""Fits a headend to a platform's capabilities, leaving out the smallest thing that it cannot honour.

A leaf is left out by itself. A segment takes its list with it, the last list its path, the last path its policy.
"""

from dataclasses import replace
from operator import attrgetter
from typing import Any, TypeVar

from ..model.network import Headend, MetricPreference
from ..model.policy import NULL_ENDPOINTS, BindingSid, CandidatePath, Policy, Segment, SegmentList, metric_name
from ..model.problem import Where
from .checker import Checker
from .features import Capabilities, Feature, PathKind
from .fit_objective import fit_objective
from .fit_templates import fit_nrps, fit_templates
from .gap import Gap
from .leaves import optional_fields
from .rules import No

Record = TypeVar("Record", Policy, CandidatePath, SegmentList, Segment, BindingSid)

_options_of = attrgetter(*(each.field for each in optional_fields(Segment)))
_NO_OPTIONS = _options_of(Segment("A"))
_NO_ON_DEMAND = No("Write a policy for each endpoint.")


def fit_headend(headend: Headend, platform: str, capabilities: Capabilities) -> tuple[Headend, list[Gap]]:
    fitting = _Fitting(platform, capabilities, headend)
    return fitting.headend(headend), fitting.gaps


class _Fitting:
    def __init__(self, platform: str, capabilities: Capabilities, headend: Headend) -> None:
        self.gaps: list[Gap] = []
        self._external = {template.id for template in headend.templates.values() if template.external}
        self._preference = headend.metric_preference
        self._following: set[int] = set()  # the colors with a path that minimizes the preferred metric
        self._platform = platform
        self._capabilities = capabilities
        self._general = Checker(platform, capabilities.general, self.gaps)
        self._checkers = {
            kind: Checker(platform, rules, self.gaps, kind) for kind, rules in capabilities.by_kind.items()
        }

    def headend(self, headend: Headend) -> Headend:
        where = Where().headend(headend.name)
        policies = (self._policy(policy, where.policy(policy)) for policy in headend.all_policies)
        fitted = replace(
            headend.with_policies(filter(None, policies)),
            metric_preference=self._metric_preference(headend.metric_preference, where.leaf("metric-preference")),
            **self._general.removals(headend, where),
        )
        templates = fit_templates(headend, fitted, self._checkers, self._general)
        return replace(fitted, templates=templates, nrps=fit_nrps(headend, self._checkers, self._general))

    def _metric_preference(self, preference: MetricPreference, where: Where) -> MetricPreference:
        accepts, default = self._general.accepts, preference.default
        if isinstance(self._general.rules[Feature.METRIC_PREFERENCE], No):
            # The router has no tie-break by metric. A preference that became a path's objective is no gap.
            default = None if self._following - preference.by_color.keys() else default
            unused = {color: code for color, code in preference.by_color.items() if color not in self._following}
            preference = MetricPreference(default, unused)
        if default is not None and not accepts(Feature.METRIC_PREFERENCE, metric_name(default), where, "default"):
            default = None
        by_color = {
            color: code
            for color, code in preference.by_color.items()
            if accepts(Feature.COLOR_METRIC_PREFERENCE, metric_name(code), where.entry("by-color", color))
        }
        return MetricPreference(default, by_color)

    def _policy(self, policy: Policy, where: Where) -> Policy | None:
        kinds = [PathKind(policy.delivery, each.data_plane) for path in policy.paths for each in path.segment_lists]
        kinds += (PathKind.of(policy, path) for path in policy.paths if path.dynamic)
        if not kinds:
            return policy
        kind = next((kind for kind in kinds if kind in self._checkers), kinds[0])
        if (checker := self._checker_of(kind, where)) is None:
            return None
        family = Feature.IPV6_ENDPOINT if ":" in policy.endpoint else Feature.IPV4_ENDPOINT
        endpoint = Feature.NULL_ENDPOINT if policy.endpoint in NULL_ENDPOINTS else family
        if not (
            checker.accepts(Feature.COLOR, policy.color, where, "color", "policy")
            and (not policy.endpoint or checker.accepts(endpoint, policy.endpoint, where, "endpoint", "policy"))
        ):
            return None
        paths: list[CandidatePath] = []
        for path in policy.paths:
            place = where.path(path)
            fitted = self._path(path, policy.color, kind, place)
            if fitted and checker.accepts(Feature.PATHS, len(paths) + 1, place, whole="path"):
                paths.append(fitted)
        changes = checker.removals(policy, where)
        if policy.binding_sid:
            changes["binding_sid"] = _binding_sid(policy.binding_sid, checker, where)
        return policy._replace(paths=tuple(paths), **changes) if paths else None

    def _path(self, path: CandidatePath, color: int, kind: PathKind, where: Where) -> CandidatePath | None:
        checker = self._checkers[kind]
        if not checker.accepts(Feature.PREFERENCE, path.preference, where, "preference", "path"):
            return None
        if path.dynamic:
            own = checker if path.data_plane == kind.data_plane else self._other_plane(kind, where, "path")
            preferred = self._preference.name_of(color)
            dynamic = fit_objective(path.dynamic, preferred, own, where.leaf("dynamic")) if own else None
            if dynamic and path.dynamic.follows_preference:
                self._following.add(color)
            path = path._replace(dynamic=dynamic)
        else:
            path = path._replace(segment_lists=self._segment_lists(path, kind, where))
            if path.compute and path.compute.follows_preference:
                self._following.add(color)
        if not (path.dynamic or path.segment_lists):
            return None
        checker = self._checkers[PathKind(kind.delivery, path.data_plane)]
        if path.template in self._external and not checker.accepts(Feature.EXTERNAL_TEMPLATE, True, where, "template"):
            path = path._replace(template=None)
        return _without(path, checker.removals(path, where))

    def _segment_lists(self, path: CandidatePath, kind: PathKind, where: Where) -> tuple[SegmentList, ...]:
        checker = self._checkers[kind]
        lists: list[SegmentList] = []
        for position, segment_list in enumerate(path.segment_lists):
            place = where.segment_list(position)
            own = (
                checker
                if segment_list.data_plane == kind.data_plane
                else self._other_plane(kind, place, "segment list")
            )
            fitted = own and _segment_list(segment_list, own, place)
            if fitted and checker.accepts(Feature.LISTS, len(lists) + 1, place, whole="segment list"):
                lists.append(fitted)
        return tuple(lists)

    def _other_plane(self, kind: PathKind, where: Where, whole: str) -> Checker | None:
        other = self._checker_of(PathKind(kind.delivery, "srv6" if kind.data_plane == "mpls" else "mpls"), where)
        mixes = other and self._checkers[kind].accepts(Feature.MIXED_DATA_PLANES, True, where, whole=whole)
        return other if mixes else None

    def _checker_of(self, kind: PathKind, where: Where) -> Checker | None:
        if isinstance(lack := self._capabilities.paths.get(kind, _NO_ON_DEMAND), No):
            self.gaps.append(Gap(where, f"{self._platform} has no {kind} paths", lack.instead))
        return self._checkers.get(kind)


def _binding_sid(binding: BindingSid, checker: Checker, where: Where) -> BindingSid | None:
    binding = _without(binding, checker.removals(binding, where))
    feature = Feature.BINDING_LABEL if isinstance(binding.value, int) else Feature.BINDING_SRV6_SID
    if binding.value is not None and not checker.accepts(feature, binding.value, where, "binding-sid"):
        binding = BindingSid(None, drop_upon_invalid=binding.drop_upon_invalid)
    return None if binding == BindingSid(None) else binding


def _segment_list(segment_list: SegmentList, checker: Checker, where: Where) -> SegmentList | None:
    if not checker.accepts(Feature.SEGMENTS, len(segment_list.segments), where, whole="segment list"):
        return None
    changes = checker.removals(segment_list, where)
    if not _plain(segment_list.segments, checker):
        segments = [_segment(each, checker, where.segment(at)) for at, each in enumerate(segment_list.segments)]
        if None in segments:
            return None
        changes["segments"] = tuple(segments)
    if segment_list.metrics:
        changes["metrics"] = tuple(
            metric
            for metric in segment_list.metrics
            if checker.accepts(Feature.METRICS, metric_name(metric.type), where, "metrics")
        )
    return _without(segment_list, changes)


def _plain(segments: tuple[Segment, ...], checker: Checker) -> bool:
    """Whether they are all bare SIDs that the platform takes. An intent may hold a million, so this is a fast path."""
    has_type, has_label = checker.rules[Feature.SEGMENT_TYPE].allows, checker.rules[Feature.LABEL].allows
    return all(
        _options_of(each) == _NO_OPTIONS
        and has_type(each.type)
        and each.type != "F"
        and (each.label is None or has_label(each.label))
        for each in segments
    )


def _segment(segment: Segment, checker: Checker, where: Where) -> Segment | None:
    if not checker.accepts(Feature.SEGMENT_TYPE, segment.type, where, "type", "segment list"):
        return None
    if segment.type == "F" and not (segment.local_address and segment.remote_address):
        only = "local-address" if segment.local_address else "remote-address"
        if not checker.accepts(Feature.HALF_ADJACENCY, only, where, only, "segment list"):
            return None
    if segment.label is not None and not checker.accepts(Feature.LABEL, segment.label, where, "label", "segment list"):
        return None
    return _without(segment, checker.removals(segment, where))


def _without(record: Record, changes: dict[str, Any]) -> Record:
    return record._replace(**changes) if changes else record
