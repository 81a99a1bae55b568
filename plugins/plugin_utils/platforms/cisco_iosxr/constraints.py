"""IOS XR's rules that a table of capabilities cannot state."""

from dataclasses import replace

from ...capabilities.features import STATIC_SRV6, PathKind
from ...capabilities.gap import Gap
from ...capabilities.shared_attributes import (
    INTERVAL,
    MULTIPLIER,
    SEAMLESS,
    SharedSetting,
    settings_of,
    settle,
    with_values,
)
from ...model.network import Headend
from ...model.policy import CandidatePath, Policy, metric_name, templates_named
from ...model.problem import Where
from .from_model import placement


def refine(headend: Headend) -> tuple[Headend, list[Gap]]:
    gaps: list[Gap] = []
    for rule in (_srv6_has_a_locator, _paths_agree, _timers_have_a_session, _colors_are_static, _one_metric):
        headend, found = rule(headend)
        gaps += found
    return headend, gaps


def _srv6_has_a_locator(headend: Headend) -> tuple[Headend, list[Gap]]:
    if headend.srv6_locator:
        return headend, []
    kept, gaps = [], []
    for policy in headend.policies:
        if PathKind.of(policy, policy.paths[0]) != STATIC_SRV6:
            kept.append(policy)
            continue
        message = "cisco_iosxr cannot hold this policy: a static SRv6 policy must name a locator"
        remedy = "Set srv6-locator on the headend to the name of one of the router's locators."
        gaps.append(Gap(Where().headend(headend.name).policy(policy), message, remedy))
    named = templates_named(kept)
    templates = {number: template for number, template in headend.templates.items() if number in named}
    return replace(headend, policies=tuple(kept), templates=templates), gaps


def _paths_agree(headend: Headend) -> tuple[Headend, list[Gap]]:
    return settle(headend, placement, lambda _: "")


def _timers_have_a_session(headend: Headend) -> tuple[Headend, list[Gap]]:
    """Timers stand inside the block that turns BFD on, so they cannot be written by themselves."""
    settings = settings_of(headend.policies, headend.templates, placement)
    undecided = (policy for policy in headend.policies if SharedSetting(str(policy), SEAMLESS) not in settings)
    templates, gaps = dict(headend.templates), []
    for template_id in sorted(templates_named(undecided)):
        for timer in (timer for timer in (INTERVAL, MULTIPLIER) if timer.of(templates[template_id]) is not None):
            where = timer.where(Where().headend(headend.name).template(template_id))
            message = f"cisco_iosxr cannot set the {timer.feature} without turning BFD on"
            gaps.append(Gap(where, message, "Add seamless: true, or remove the timer."))
            templates[template_id] = with_values(templates[template_id], {timer: None})
    return replace(headend, templates=templates), gaps


def _colors_are_static(headend: Headend) -> tuple[Headend, list[Gap]]:
    """The router ranks metric types once. A color can differ only by the metrics written into its policies."""
    preference, where = headend.metric_preference, Where().headend(headend.name).leaf("metric-preference")
    static = {policy.color for policy in headend.static_policies} - {policy.color for policy in headend.bgp_policies}
    kept = {color: code for color, code in preference.by_color.items() if color in static or code == preference.default}
    gaps = [
        Gap(
            where.entry("by-color", color),
            f"cisco_iosxr can prefer a metric for color {color} only if that color has static policies and no others",
            "Make this type the default, or deliver the color's policies statically.",
        )
        for color in preference.by_color
        if color not in kept
    ]
    return replace(headend, metric_preference=replace(preference, by_color=kept)), gaps


def _one_metric(headend: Headend) -> tuple[Headend, list[Gap]]:
    gaps = []

    def fitted(policy: Policy, path: CandidatePath) -> CandidatePath:
        preferred, lists = headend.metric_preference.of(policy.color), list(path.segment_lists)
        for position, each in enumerate(lists):
            for name in (metric_name(metric.type) for metric in each.metrics if metric.type != preferred):
                where = Where().headend(headend.name).policy(policy).path(path).segment_list(position).leaf("metrics")
                message = f"cisco_iosxr holds one metric for a path, of the preferred type, and {name} is not that"
                gaps.append(Gap(where, message, f"Remove it, or make {name} the headend's metric-preference."))
                lists[position] = each._replace(metrics=tuple(one for one in each.metrics if one.type == preferred))
        return path._replace(segment_lists=tuple(lists))

    policies = (each._replace(paths=tuple(fitted(each, path) for path in each.paths)) for each in headend.policies)
    return replace(headend, policies=tuple(policies)), gaps
