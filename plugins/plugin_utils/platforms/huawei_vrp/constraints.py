"""VRP's rules about templates that a table of capabilities cannot state."""

from collections.abc import Callable
from dataclasses import replace

from ...capabilities.checker import Checker
from ...capabilities.features import STATIC_MPLS, Feature, PathKind
from ...capabilities.gap import Gap
from ...capabilities.shared_attributes import SharedSetting, settings_of, settle, with_values
from ...model.network import CodePoints, Headend
from ...model.policy import CandidatePath, Policy, templates_named
from ...model.problem import Where
from .capabilities import ALL_MPLS, CAPABILITIES, GLOBAL_SCOPES, TIMERS, placement


def refine(headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
    headend, bfd_gaps = _bfd_follows_the_primary(headend)
    headend, disagreements = settle(headend, placement, _hint)
    headend, code_point_gaps = _code_point_is_stated(headend, code_points)
    headend, timer_gaps = _idle_timers_are_in_force(headend)
    headend, id_gaps = _preloaded_ids_fit(headend)
    return headend, [*code_point_gaps, *bfd_gaps, *disagreements, *timer_gaps, *id_gaps, *_only_by_cli(headend)]


def _only_by_cli(headend: Headend) -> list[Gap]:
    """An intent does not know the transport, so this warns, and NETCONF refuses when it comes to that."""
    if (
        first := next((each for each in headend.all_policies if any(path.dynamic for path in each.paths)), None)
    ) is None:
        return []
    message = "huawei_vrp has dynamic paths and on-demand colors only on its command line, so this headend has no XML"
    return [
        Gap(Where().headend(headend.name).policy(first), message, "Deploy it with srte_transport: cli.", caution=True)
    ]


def _hint(setting: SharedSetting) -> str:
    if setting.scope == ALL_MPLS:
        return "Only SRv6 has timers for backup paths."
    return "A static SRv6 policy has timers of its own." if setting.scope in GLOBAL_SCOPES else ""


def _bfd_follows_the_primary(headend: Headend) -> tuple[Headend, list[Gap]]:
    """VRP turns BFD on or off for a whole policy, as the template of its primary path says."""

    def seamless(path: CandidatePath) -> bool | None:
        return None if path.template is None else headend.templates[path.template].bfd.seamless

    def overruled(policy: Policy, path: CandidatePath) -> bool:
        return PathKind.of(policy, path) != STATIC_MPLS and seamless(path) not in (None, seamless(policy.paths[0]))

    gaps = [
        Gap(
            Where().headend(headend.name).policy(policy).path(path).leaf("template"),
            f"huawei_vrp takes a policy's BFD switch from its primary path (preference {policy.paths[0].preference}),"
            f" so it cannot follow template {path.template} on this one",
            f"Give the primary path a template with bfd seamless {str(seamless(path)).lower()} too.",
        )
        for policy in headend.policies
        for path in policy.paths
        if overruled(policy, path)
    ]
    return _without_templates(headend, overruled) if gaps else headend, gaps


def _code_point_is_stated(headend: Headend, code_points: CodePoints) -> tuple[Headend, list[Gap]]:
    paths = ((policy, path) for policy in headend.bgp_policies for path in policy.paths if path.template is not None)
    if "template" in code_points.stated or (first := next(paths, None)) is None:
        return headend, []
    gap = Gap(
        Where().headend(headend.name).policy(first[0]).path(first[1]).leaf("template"),
        "Huawei does not publish its type for the Template ID sub-TLV, so no BGP path of this headend can name a"
        " template until code-points.template is stated",
        "Set code-points.template to the type that your release reads. With any other, the router misses the template.",
    )
    return _without_templates(headend, lambda policy, _: policy.delivery == "bgp"), [gap]


def _idle_timers_are_in_force(headend: Headend) -> tuple[Headend, list[Gap]]:
    """A template that no path names may have only the global timers, as a later route would get those."""
    idle = headend.templates.keys() - templates_named(headend.all_policies)
    settings = settings_of(headend.all_policies, headend.templates, placement) if idle else {}
    templates, gaps = dict(headend.templates), []
    for template_id in sorted(idle):
        for timer in TIMERS:
            in_force = [settings.get(SharedSetting(scope, timer)) for scope in GLOBAL_SCOPES]
            if timer.of(templates[template_id]) not in (None, *in_force):
                where = timer.where(Where().headend(headend.name).template(template_id))
                message = f"huawei_vrp keeps the {timer.feature} with paths, not templates, and no path names this one"
                gaps.append(Gap(where, message, "Name the template in a path, or remove the timer."))
                templates[template_id] = with_values(templates[template_id], {timer: None})
    return replace(headend, templates=templates), gaps


def _preloaded_ids_fit(headend: Headend) -> tuple[Headend, list[Gap]]:
    """Static SR-MPLS paths take any ID, as it never reaches the router. Preloading puts it there."""
    judge, where = Checker(headend.platform, CAPABILITIES.general, []), Where().headend(headend.name)
    preloaded = sorted(headend.preload_templates & headend.templates.keys())
    unfit = {number for number in preloaded if not judge.accepts(Feature.TEMPLATE, number, where.template(number))}
    return replace(headend, preload_templates=headend.preload_templates - unfit), judge.gaps


def _without_templates(headend: Headend, loses: Callable[[Policy, CandidatePath], bool]) -> Headend:
    """Takes the template from some paths, and from the headend those that only these paths needed."""

    def stripped(policy: Policy) -> Policy:
        paths = (path._replace(template=None) if loses(policy, path) else path for path in policy.paths)
        return policy._replace(paths=tuple(paths))

    rest = replace(headend, policies=tuple(map(stripped, headend.policies)))
    orphans = templates_named(headend.all_policies) - templates_named(rest.all_policies) - headend.preload_templates
    return replace(rest, templates={number: each for number, each in rest.templates.items() if number not in orphans})
