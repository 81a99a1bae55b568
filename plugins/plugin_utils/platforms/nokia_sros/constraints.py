"""The rules of SR OS that its capabilities cannot state as data."""

from collections.abc import Iterator

from ...capabilities.gap import Gap
from ...model.network import Headend
from ...model.policy import NULL_ENDPOINTS, CandidatePath, Policy, Segment
from ...model.problem import Where
from .from_model import behaviour
from .micro_sids import BEHAVIORS, is_expressible

_PROGRAMMED_PATHS = 2  # in mode ecmp-protected


def refine_policy(policy: Policy, headend: Headend, gaps: list[Gap]) -> Policy | None:
    """The rules of the Segment Routing and PCE User Guide that the YANG does not hold."""
    where = Where().headend(headend.name).policy(policy)
    if policy.delivery == "static" and policy.paths[0].data_plane == "srv6":
        if not headend.locator_of(policy):
            message = "nokia_sros cannot hold this policy: a static SRv6 policy takes its binding SID from a locator"
            gaps.append(Gap(where, message, "Name one of the router's locators in the headend's srv6-locator."))
            return None
        policy = policy._replace(paths=tuple(_refine_path(path, where.path(path), gaps) for path in policy.paths))
    if policy.endpoint in NULL_ENDPOINTS:
        message = "nokia_sros has no template on a policy with a null endpoint, which names no S-BFD reflector"
        gaps += (
            Gap(where.path(path).leaf("template"), message, "Remove template, or write a policy for each endpoint.")
            for path in policy.paths
            if path.template is not None
        )
        return _all_with(None, policy)
    best, *others = policy.paths
    gaps += (
        _disagreement(best, path, headend, where)
        for path in others
        if path.template != best.template and _behaviour(path, headend) != _behaviour(best, headend)
    )
    return _all_with(best.template, policy)


def _refine_path(path: CandidatePath, where: Where, gaps: list[Gap]) -> CandidatePath:
    lists = []
    for position, each in enumerate(path.segment_lists):
        place = where.segment_list(position)
        segments = (_refine_segment(segment, place.segment(at), gaps) for at, segment in enumerate(each.segments))
        lists.append(each._replace(segments=tuple(segments)))
    return path._replace(segment_lists=tuple(lists))


def _refine_segment(segment: Segment, where: Where, gaps: list[Gap]) -> Segment:
    if is_expressible(segment.structure) if segment.structure else not segment.micro_sid:
        return segment
    gaps.append(
        Gap(
            where.leaf("structure" if segment.structure else "micro-sid"),
            "nokia_sros knows a micro-SID by its structure, and takes a structure only for a micro-SID",
            f"State one with behavior {' or '.join(map(str, BEHAVIORS))}, a block of 8 to 64 bits in whole octets, "
            "and a node and a function of 0 or 16 bits.",
        )
    )
    return segment._replace(structure=None, micro_sid=False)


def cautions(policy: Policy, headend: Headend) -> Iterator[Gap]:
    """For a refined policy. The same guide's rules for what the YANG accepts and the router then does not use."""
    where, best = Where().headend(headend.name).policy(policy), policy.paths[0]
    has_binding_sid = policy.binding_sid is not None and policy.binding_sid.value is not None
    if not has_binding_sid and any(path.data_plane == "mpls" for path in policy.paths):
        message = "nokia_sros holds an SR-MPLS path without a binding SID invalid, so this policy will not come up"
        yield Gap(where, message, "Add a binding-sid from the router's sr-policies reserved-label-block.", caution=True)
    template = None if best.template is None else headend.templates.get(best.template)
    if template and template.hot_standby and len(policy.paths) > _PROGRAMMED_PATHS:
        yield Gap(
            where.path(policy.paths[_PROGRAMMED_PATHS]),
            f"nokia_sros programs only two paths of a policy with hot-standby, and this one has {len(policy.paths)}",
            "While two are programmed no other is considered, not even a better one. Keep two paths.",
            caution=True,
        )


def _behaviour(path: CandidatePath, headend: Headend) -> object:
    return None if path.template is None else behaviour(headend.templates[path.template])


def _disagreement(best: CandidatePath, path: CandidatePath, headend: Headend, where: Where) -> Gap:
    def has(each: CandidatePath) -> str:
        return "no template" if each.template is None else f"template {headend.templates[each.template]}"

    return Gap(
        where.path(path).leaf("template"),
        f"nokia_sros needs the paths of a policy to agree on BFD and hot-standby, but preference {best.preference} "
        f"has {has(best)} and preference {path.preference} has {has(path)}",
        f"The router would hold one of them back. The nearest is {has(best)} on both.",
    )


def _all_with(template: int | None, policy: Policy) -> Policy:
    if all(path.template == template for path in policy.paths):
        return policy
    return policy._replace(paths=tuple(path._replace(template=template) for path in policy.paths))
