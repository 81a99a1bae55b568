"""The support table of docs/platforms.md, from the same capabilities that the checks use."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from plugins.plugin_utils.capabilities.features import PATH_KINDS, TEXT_FEATURES, Capabilities, Feature, PathKind
from plugins.plugin_utils.capabilities.leaves import LEAVES, features_of
from plugins.plugin_utils.capabilities.rules import YES, No
from plugins.plugin_utils.model.network import MetricPreference
from plugins.plugin_utils.model.objective import Objective
from plugins.plugin_utils.model.template import Bfd, Ifit, Template
from plugins.plugin_utils.platforms import platform_named, platform_names
from plugins.plugin_utils.platforms.base import Vendor

_OF_TEMPLATES = features_of(Template, Bfd, Ifit)
_OF_HEADENDS = features_of(MetricPreference)
_OF_OBJECTIVES = features_of(Objective) | {Feature.DYNAMIC}
_NOT_IN_BGP = {
    *_OF_OBJECTIVES,
    *(Feature.SOURCE_ADDRESS, Feature.POLICY_LOCATOR, Feature.BINDING_BEHAVIOR, Feature.ENCAPSULATION_MODE),
    *(Feature.MTU, Feature.PCE_REPORT),
}
# What an intent can say of each delivery.
_SAID_OF = {
    "bgp": set(Feature) - _NOT_IN_BGP - {Feature.SECONDARY, Feature.MICRO_SID, Feature.HALF_ADJACENCY},
    "static": set(Feature),
    "on-demand": {
        *_NOT_IN_BGP,
        *_OF_TEMPLATES,
        *(Feature.COLOR, Feature.PREFERENCE, Feature.TEMPLATE, Feature.NRP, Feature.DROP_UPON_INVALID),
    },
}
_DATA_PLANE = {
    **dict.fromkeys((Feature.BINDING_LABEL, Feature.LABEL, Feature.TRAFFIC_CLASS, Feature.TTL), "mpls"),
    **dict.fromkeys((Feature.BINDING_SRV6_SID, Feature.BINDING_STRUCTURE, Feature.SID_STRUCTURE), "srv6"),
    **dict.fromkeys((Feature.BINDING_BEHAVIOR, Feature.POLICY_LOCATOR, Feature.ENCAPSULATION_MODE), "srv6"),
    Feature.MICRO_SID: "srv6",
}


def support_table() -> str:
    vendors = [each for each in map(platform_named, platform_names()) if isinstance(each, Vendor)]
    capabilities = [vendor.capabilities for vendor in vendors]
    features = sorted(features_of(*LEAVES), key=list(Feature).index)
    rows = [
        ["", *(f"[`{vendor.name}`](platforms/{vendor.name}.md)" for vendor in vendors)],
        ["---"] * (len(vendors) + 1),
        ["transports", *(", ".join(vendor.transports) for vendor in vendors)],
        ["the drafts' sub-TLVs", *(", ".join(sorted(vendor.extensions)) or "no" for vendor in vendors)],
        *(
            [f"{kind} paths", *("yes" if kind in each.by_kind else "no" for each in capabilities)]
            for kind in PATH_KINDS
        ),
        *([feature, *(_cell(each, feature) for each in capabilities)] for feature in features),
    ]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _cell(capabilities: Capabilities, feature: Feature) -> str:
    if feature in TEXT_FEATURES:  # where a router has no place for the words, any will do
        return "any" if (rule := capabilities.general[feature]) == YES else str(rule)
    if feature in _OF_HEADENDS:
        rule = capabilities.general[feature]
        minimizes = any(not isinstance(rules[Feature.MINIMIZE], No) for rules in capabilities.by_kind.values())
        return "only a path's objective" if isinstance(rule, No) and minimizes else str(rule)
    kinds = _concerned(capabilities, feature)
    by_rule: dict[str, list[PathKind]] = defaultdict(list)
    for kind in kinds:
        by_rule[str(capabilities.by_kind[kind][feature])].append(kind)
    if len(by_rule) < 2:
        return next(iter(by_rule), "no")
    return "; ".join(f"{_named(some, kinds)}: {rule}" for rule, some in by_rule.items() if rule != "no")


def _concerned(capabilities: Capabilities, feature: Feature) -> list[PathKind]:
    """The kinds of path on which the feature could appear."""
    kinds = [kind for kind in capabilities.by_kind if _DATA_PLANE.get(feature, kind.data_plane) == kind.data_plane]
    kinds = [kind for kind in kinds if feature in _SAID_OF[kind.delivery]]
    if feature in _OF_TEMPLATES:
        return [kind for kind in kinds if not isinstance(capabilities.by_kind[kind][Feature.TEMPLATE], No)]
    return kinds


def _named(some: Sequence[PathKind], among: Iterable[PathKind]) -> str:
    """By the words that set them apart, such as "static", if there are such."""
    words = {kind: str(kind).split() for kind in among}
    for word in words[some[0]]:
        if [kind for kind in words if word in words[kind]] == list(some):
            return word
    deliveries = list(dict.fromkeys(words[kind][0] for kind in some))
    if [kind for kind in words if words[kind][0] in deliveries] == list(some):
        return ", ".join(deliveries)
    return ", ".join(map(str, some))
