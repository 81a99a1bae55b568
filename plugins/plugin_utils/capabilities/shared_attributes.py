"""Template attributes on routers that keep them elsewhere: on the policy, or once for the whole router.

Several paths then share one setting, and their templates must agree on it. A template that is silent agrees with all.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from operator import attrgetter
from typing import Any, NamedTuple

from ..model.network import Headend
from ..model.policy import CandidatePath, Policy
from ..model.problem import Where, spelled
from ..model.template import Bfd, Ifit, Template
from .features import TEXT_FEATURES, Feature
from .gap import Gap
from .leaves import optional_fields


class TemplateAttribute(NamedTuple):
    field: str  # of a Template, with a dot below bfd and ifit
    feature: Feature

    def of(self, template: Template) -> Any:
        return attrgetter(self.field)(template)

    def where(self, template: Where) -> Where:
        return template.leaf(*self.field.replace("_", "-").split("."))


_ATTRIBUTES = {
    prefix + each.field: TemplateAttribute(prefix + each.field, each.leaf.feature)
    for prefix, record in (("", Template), ("bfd.", Bfd), ("ifit.", Ifit))
    for each in optional_fields(record)
    if each.leaf and each.leaf.feature not in (*TEXT_FEATURES, Feature.ADVERTISED_NAME)
}
HOT_STANDBY = _ATTRIBUTES["hot_standby"]
STATISTICS = _ATTRIBUTES["traffic_statistics"]
SEAMLESS = _ATTRIBUTES["bfd.seamless"]
INTERVAL = _ATTRIBUTES["bfd.min_tx_interval"]
MULTIPLIER = _ATTRIBUTES["bfd.detect_multiplier"]
DISCRIMINATOR = _ATTRIBUTES["bfd.remote_discriminator"]
IFIT_LOSS = _ATTRIBUTES["ifit.loss"]
IFIT_DELAY = _ATTRIBUTES["ifit.delay"]
IFIT_MODE = _ATTRIBUTES["ifit.mode"]
IFIT_INTERVAL = _ATTRIBUTES["ifit.interval"]


class SharedSetting(NamedTuple):
    """One place on the router."""

    scope: str  # whom it applies to, as a gap words it: "all SR-MPLS paths"
    attribute: TemplateAttribute


Placement = Callable[[Policy, CandidatePath], Iterable[SharedSetting]]
"""The settings that a path's template feeds."""


class _Demand(NamedTuple):
    policy: Policy
    path: CandidatePath
    value: Any

    def __str__(self) -> str:
        return f"{spelled(self.value)} for {self.policy}, preference {self.path.preference}"


def with_values(template: Template, values: Mapping[TemplateAttribute, Any]) -> Template:
    for attribute, value in values.items():
        group, _, field = attribute.field.rpartition(".")
        change = {group: replace(getattr(template, group), **{field: value})} if group else {field: value}
        template = replace(template, **change)
    return template


def settings_of(
    policies: Iterable[Policy], templates: Mapping[int, Template], placement: Placement
) -> dict[SharedSetting, Any]:
    """The value of each setting that a template states. The templates agree."""
    return {setting: demand.value for _, setting, demand in _demands(policies, templates, placement)}


def shared_by(scope: str, settings: Mapping[SharedSetting, Any]) -> Template:
    """All that is set for one scope, in the form of a template."""
    values = ((each, settings.get(SharedSetting(scope, each))) for each in _ATTRIBUTES.values())
    return with_values(Template(0), {each: value for each, value in values if value is not None})


def sbfd_endpoints(headend: Headend) -> list[str]:
    """The endpoints that seamless BFD sends to."""
    seamless = {template.id for template in headend.templates.values() if template.bfd.seamless}
    policies = (policy for policy in headend.policies if any(path.template in seamless for path in policy.paths))
    return list(dict.fromkeys(policy.endpoint for policy in policies))


def settle(headend: Headend, placement: Placement, hint: Callable[[SharedSetting], str]) -> tuple[Headend, list[Gap]]:
    """Where templates disagree, the one that a path names first keeps its value, and the others lose theirs."""
    asked: dict[tuple[int, TemplateAttribute], dict[SharedSetting, _Demand]] = defaultdict(dict)
    for template_id, setting, demand in _demands(headend.all_policies, headend.templates, placement):
        asked[template_id, setting.attribute].setdefault(setting, demand)
    granted: dict[SharedSetting, _Demand] = {}
    templates, gaps = dict(headend.templates), []
    for (template_id, attribute), demands in asked.items():
        clash = next(
            (each for each, demand in demands.items() if granted.get(each, demand).value != demand.value), None
        )
        if clash is None:
            for setting, demand in demands.items():
                granted.setdefault(setting, demand)
            continue
        winner = granted[clash]
        message = (
            f"{headend.platform} has one {attribute.feature} setting for {clash.scope}, and the paths disagree:"
            f" this template asks {demands[clash]}, but template {winner.path.template} asks {winner}"
        )
        remedy = f"Make it {spelled(winner.value)} here too, or remove it. {hint(clash)}".rstrip()
        gaps.append(Gap(attribute.where(Where().headend(headend.name).template(template_id)), message, remedy))
        templates[template_id] = with_values(templates[template_id], {attribute: None})
    return replace(headend, templates=templates), gaps


def _demands(
    policies: Iterable[Policy], templates: Mapping[int, Template], placement: Placement
) -> Iterator[tuple[int, SharedSetting, _Demand]]:
    for policy in policies:
        for path in policy.paths:
            if path.template is None:
                continue
            for setting in placement(policy, path):
                if (value := setting.attribute.of(templates[path.template])) is not None:
                    yield path.template, setting, _Demand(policy, path, value)
