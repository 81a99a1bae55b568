"""What IOS XR can express. The ranges are those of Cisco-IOS-XR-infra-xtc-agent-cfg in release 26.2.1."""

from ...capabilities.features import AS_SENT, BGP_MPLS, BGP_SRV6, STATIC_MPLS, STATIC_SRV6, Capabilities, Feature, Rules
from ...capabilities.rules import YES, Between, No, OneOf, Text, Yes

METRIC_WORDS = {"igp": "igp", "te": "te", "hop-count": "hopcount", "min-delay": "latency"}
_METRIC_TYPES = OneOf(tuple(METRIC_WORDS))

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
    Feature.LOCATOR: Text(64, r"[^A-Za-z0-9_.:-]"),
}
_MPLS: Rules = {Feature.BINDING_LABEL: YES}
_SRV6: Rules = {Feature.IPV4_ENDPOINT: No("Use an IPv6 endpoint, or SR-MPLS segments.")}
_STATIC: Rules = {
    Feature.TEMPLATE: Yes("in place"),
    Feature.HOT_STANDBY: Yes("path protection"),
    Feature.TRAFFIC_STATISTICS: OneOf((), "Remove it: there is no switch for one policy."),
    Feature.SEAMLESS_BFD: YES,
    Feature.BFD_TX: Between(50, 30000),
    Feature.BFD_RX: No("Remove it: the router has one interval, which min-tx-interval sets."),
    Feature.BFD_MULTIPLIER: Between(1, 10),
    Feature.METRICS: _METRIC_TYPES,
    Feature.PREFERENCE: Between(1, 65535),
    Feature.BINDING_SRV6_SID: No("Remove it: the router picks one from srv6-locator."),
}

CAPABILITIES = Capabilities(
    _EVERYWHERE,
    {
        BGP_MPLS: {**AS_SENT, **_MPLS},
        BGP_SRV6: {**AS_SENT, **_SRV6, Feature.BINDING_SRV6_SID: YES},
        STATIC_MPLS: {**_STATIC, **_MPLS},
        STATIC_SRV6: {**_STATIC, **_SRV6},
    },
)
