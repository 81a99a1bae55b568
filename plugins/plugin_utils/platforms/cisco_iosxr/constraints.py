"""IOS XR's rules that a table of capabilities cannot state."""

from dataclasses import replace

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
from ...dialects.releases import release_numbers
from ...model.network import Headend
from ...model.policy import ON_DEMAND_PREFERENCE, CandidatePath, Policy, metric_name, templates_named
from ...model.problem import Where
from .capabilities import NEWER_BEHAVIORS
from .from_model import placement

_LARGEST_MARGIN = 2**31 - 1
_OWN_ON_DEMAND_PREFERENCE = 200  # of the on-demand path that the router computes; that of its PCE has 100


def refine(headend: Headend) -> tuple[Headend, list[Gap]]:
    gaps: list[Gap] = []
    for rule in (
        *(_srv6_has_a_locator, _release_has_the_behavior, _margins_fit, _paths_agree, _timers_have_a_session),
        *(_colors_are_static, _one_metric, _on_demand_outranks),
    ):
        headend, found = rule(headend)
        gaps += found
    return headend, gaps


def _srv6_has_a_locator(headend: Headend) -> tuple[Headend, list[Gap]]:
    if headend.srv6_locator:
        return headend, []
    kept, gaps = [], []
    for policy in headend.all_policies:
        if policy.delivery == "bgp" or policy.paths[0].data_plane != "srv6" or policy.srv6_locator:
            kept.append(policy)
            continue
        what = "a static" if policy.delivery == "static" else "an on-demand"
        message = f"cisco_iosxr cannot hold this policy: {what} SRv6 policy must name a locator"
        remedy = "Set srv6-locator on the headend to the name of one of the router's locators."
        gaps.append(Gap(Where().headend(headend.name).policy(policy), message, remedy))
    named = templates_named(kept)
    templates = {number: template for number, template in headend.templates.items() if number in named}
    return replace(headend.with_policies(kept), templates=templates), gaps


def _release_has_the_behavior(headend: Headend) -> tuple[Headend, list[Gap]]:
    if not () < release_numbers(headend.release or "") < (26, 1, 1):
        return headend, []
    kept, gaps = [], []
    for policy in headend.all_policies:
        if (behavior := policy.binding_sid_behavior or "") in NEWER_BEHAVIORS:
            where = Where().headend(headend.name).policy(policy).leaf("binding-sid-behavior")
            message = f"cisco_iosxr {headend.release} lacks {behavior}, which came with release 26.1.1"
            gaps.append(Gap(where, message, f"Use {behavior.replace('psp-usd-', '')}."))
        kept.append(policy._replace(binding_sid_behavior=None) if behavior in NEWER_BEHAVIORS else policy)
    return headend.with_policies(kept), gaps


def _margins_fit(headend: Headend) -> tuple[Headend, list[Gap]]:
    gaps = []

    def fitted(policy: Policy, path: CandidatePath) -> CandidatePath:
        if not (path.dynamic and path.dynamic.margin and path.dynamic.margin.value > _LARGEST_MARGIN):
            return path
        where = Where().headend(headend.name).policy(policy).path(path).leaf("dynamic", "margin")
        gaps.append(Gap(where, f"cisco_iosxr takes a margin of at most {_LARGEST_MARGIN}", "Lower it."))
        return path._replace(dynamic=path.dynamic._replace(margin=None))

    kept = [each._replace(paths=tuple(fitted(each, path) for path in each.paths)) for each in headend.all_policies]
    return headend.with_policies(kept), gaps


def _paths_agree(headend: Headend) -> tuple[Headend, list[Gap]]:
    return settle(headend, placement, lambda _: "")


def _timers_have_a_session(headend: Headend) -> tuple[Headend, list[Gap]]:
    """Timers stand inside the block that turns BFD on, so they cannot be written by themselves."""
    settings = settings_of(headend.all_policies, headend.templates, placement)
    undecided = (policy for policy in headend.all_policies if SharedSetting(str(policy), SEAMLESS) not in settings)
    templates, gaps = dict(headend.templates), []
    for template_id in sorted(templates_named(undecided)):
        for timer in (timer for timer in (INTERVAL, MULTIPLIER) if timer.of(templates[template_id]) is not None):
            where = timer.where(Where().headend(headend.name).template(template_id))
            message = f"cisco_iosxr cannot set the {timer.feature} without turning BFD on"
            gaps.append(Gap(where, message, "Add seamless: true, or remove the timer."))
            templates[template_id] = with_values(templates[template_id], {timer: None})
    return replace(headend, templates=templates), gaps


def _colors_are_static(headend: Headend) -> tuple[Headend, list[Gap]]:
    """The router ranks metric types once. A color can differ only by what its configured paths hold or minimize."""
    preference, where = headend.metric_preference, Where().headend(headend.name).leaf("metric-preference")
    static = {policy.color for policy in headend.static_policies}
    static |= {
        each.color
        for each in headend.on_demand_colors
        if each.paths[0].dynamic and each.paths[0].dynamic.minimize == preference.name_of(each.color)
    }
    static -= {policy.color for policy in headend.bgp_policies}
    kept = {color: code for color, code in preference.by_color.items() if color in static or code == preference.default}
    gaps = [
        Gap(
            where.entry("by-color", color),
            f"cisco_iosxr can prefer a metric for color {color} only if that color has static policies and no others,"
            " or is an on-demand color that minimizes it",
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


def _on_demand_outranks(headend: Headend) -> tuple[Headend, list[Gap]]:
    """An on-demand color adds its paths to every policy of that color whose endpoint is a route's next hop."""
    ranks = {
        each.color: ON_DEMAND_PREFERENCE if path.dynamic and path.dynamic.pce else _OWN_ON_DEMAND_PREFERENCE
        for each in headend.on_demand_colors
        for path in each.paths
    }
    return headend, [
        Gap(
            Where().headend(headend.name).policy(policy),
            f"on-demand color {policy.color} adds a path of preference {rank} to this policy, which outranks its own",
            f"Give its best path a preference above {rank}, unless that is what you want.",
            caution=True,
        )
        for policy in headend.policies
        if policy.paths[0].preference < (rank := ranks.get(policy.color, 0))
    ]
