"""What IOS XR can express. The ranges are those of Cisco-IOS-XR-infra-xtc-agent-cfg in release 26.2.1."""

from ...capabilities.features import (
    AS_SENT,
    BGP_MPLS,
    BGP_SRV6,
    ON_DEMAND_MPLS,
    ON_DEMAND_SRV6,
    STATIC_MPLS,
    STATIC_SRV6,
    Capabilities,
    Feature,
    Rules,
)
from ...capabilities.rules import YES, Between, No, OneOf, Text, Yes
from ...model.policy import ON_DEMAND_PREFERENCE

METRIC_WORDS = {"igp": "igp", "te": "te", "hop-count": "hopcount", "min-delay": "latency"}
_METRIC_TYPES = OneOf(tuple(METRIC_WORDS))
USUAL_BEHAVIOR = "ub6-insert-reduced"
NEWER_BEHAVIORS = ("ub6-psp-usd-insert-reduced", "ub6-psp-usd-encaps-reduced")  # they came with release 26.1.1
_NOT_IN_A_NAME = r"[^A-Za-z0-9_.:-]"

_EVERYWHERE: Rules = {
    Feature.TEMPLATE: No("Remove it, or set delivery: static, which writes the attributes into the policy."),
    Feature.EXTERNAL_TEMPLATE: No(
        "IOS XR has no templates: remove external from the template, state its attributes, and use delivery: static."
    ),
    Feature.METRIC_PREFERENCE: _METRIC_TYPES,
    Feature.COLOR_METRIC_PREFERENCE: _METRIC_TYPES,
    Feature.NULL_ENDPOINT: YES,
    Feature.DROP_UPON_INVALID: YES,
    Feature.WEIGHT: YES,
    Feature.LOCATOR: Text(64, _NOT_IN_A_NAME),
}
_MPLS: Rules = {Feature.BINDING_LABEL: YES}
_SRV6: Rules = {Feature.IPV4_ENDPOINT: No("Use an IPv6 endpoint, or SR-MPLS segments.")}
_DYNAMIC: Rules = {
    Feature.DYNAMIC: YES,
    Feature.PCE: YES,
    Feature.MINIMIZE: _METRIC_TYPES,
    Feature.MARGIN: YES,
    Feature.MAX_SEGMENTS: YES,
    Feature.BOUND: YES,
    Feature.AFFINITY_NAME: Text(32, _NOT_IN_A_NAME),
    Feature.AFFINITY_BIT: No("Use the name that the router's affinity-map gives this bit."),
    Feature.EXCLUDE_NODES: No("Exclude an affinity of the node's links, or give the path segment-lists."),
    Feature.EXCLUDE_SRLGS: No("Exclude an affinity of the group's links, or give the path segment-lists."),
    Feature.VIA: No("Give the path segment-lists."),
    Feature.DISJOINT_PATH: No("Put both paths in one disjoint group, and set pce: true."),
    Feature.DISJOINT_GROUP: YES,
    Feature.FLEX_ALGO: YES,
    Feature.ANYCAST: YES,
}
_CONFIGURED: Rules = {
    **_DYNAMIC,
    Feature.TEMPLATE: Yes("in place"),
    Feature.TRAFFIC_STATISTICS: OneOf((), "Remove it: there is no switch for one policy."),
    Feature.SEAMLESS_BFD: YES,
    Feature.BFD_TX: Between(50, 30000),
    Feature.BFD_RX: No("Remove it: the router has one interval, which min-tx-interval sets."),
    Feature.BFD_MULTIPLIER: Between(1, 10),
    Feature.BFD_DISCRIMINATOR: No("Remove it: the router takes it from the endpoint's sbfd remote-target."),
    Feature.SOURCE_ADDRESS: YES,
    Feature.PCE_REPORT: No("Remove it, and set report-all under the router's pcc, which reports every policy."),
}
_CONFIGURED_SRV6: Rules = {
    Feature.POLICY_LOCATOR: Text(64, _NOT_IN_A_NAME),
    Feature.BINDING_BEHAVIOR: OneOf((USUAL_BEHAVIOR, "ub6-encaps-reduced", *NEWER_BEHAVIORS)),
    Feature.ENCAPSULATION_MODE: No("Remove it, and choose insertion or encapsulation with binding-sid-behavior."),
}
_STATIC: Rules = {
    **_CONFIGURED,
    Feature.HOT_STANDBY: Yes("path protection"),
    Feature.METRICS: _METRIC_TYPES,
    Feature.PREFERENCE: Between(1, 65535),
    Feature.BINDING_SRV6_SID: No("Remove it: the router picks one from srv6-locator."),
}
_BY_ADDRESS: Rules = {
    Feature.SEGMENT_TYPE: OneOf(("A", "C", "F"), "Give the segment as a label, or by an IPv4 address."),
    Feature.HALF_ADJACENCY: OneOf(("remote-address",), "Add remote-address."),
}
_ON_DEMAND: Rules = {
    **_CONFIGURED,
    Feature.HOT_STANDBY: No("Remove it: only a static policy has path protection."),
    Feature.PREFERENCE: OneOf((ON_DEMAND_PREFERENCE,), "Remove it: the router chooses the preferences."),
}

CAPABILITIES = Capabilities(
    _EVERYWHERE,
    {
        BGP_MPLS: {**AS_SENT, **_MPLS},
        BGP_SRV6: {**AS_SENT, **_SRV6, Feature.BINDING_SRV6_SID: YES},
        STATIC_MPLS: {**_STATIC, **_MPLS, **_BY_ADDRESS},
        STATIC_SRV6: {**_STATIC, **_SRV6, **_CONFIGURED_SRV6, Feature.MICRO_SID: Yes("every hop")},
        ON_DEMAND_MPLS: _ON_DEMAND,
        ON_DEMAND_SRV6: {**_ON_DEMAND, **_CONFIGURED_SRV6},
    },
)
