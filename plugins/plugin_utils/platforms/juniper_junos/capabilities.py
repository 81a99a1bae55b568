"""What Junos can express. The ranges are those of its YANG, release 24.4."""

from ...capabilities.features import AS_SENT, BGP_MPLS, BGP_SRV6, STATIC_MPLS, STATIC_SRV6, Capabilities, Feature
from ...capabilities.rules import YES, Between, No, Yes

_SHORTEN = "Shorten the list with the binding SID of a policy further on."
# The greatest values of maximum-segment-list-depth and maximum-srv6-te-segment-list-depth.
_MPLS = {Feature.SEGMENTS: Between(1, 16, _SHORTEN), Feature.BINDING_LABEL: Between(16, 1048575)}
_SRV6 = {Feature.SEGMENTS: Between(1, 6, _SHORTEN)}

CAPABILITIES = Capabilities(
    everywhere={
        Feature.HOT_STANDBY: No("Remove it. The nearest is source-packet-routing sbfd-frr, for the whole router."),
        Feature.TRAFFIC_STATISTICS: No(
            "Junos counts all policies or none: remove it, and set source-packet-routing telemetry statistics."
        ),
        Feature.TEMPLATE: Yes("path template"),
        Feature.EXTERNAL_TEMPLATE: No(
            "A path template has a name and no ID: remove external from the template and state its attributes."
        ),
        Feature.SEAMLESS_BFD: YES,
        Feature.BFD_TX: Between(1, 255000),
        Feature.BFD_RX: Between(1, 255000),
        Feature.BFD_MULTIPLIER: Between(1, 255),
        Feature.WEIGHT: YES,
        Feature.NULL_ENDPOINT: Yes("unverified"),
        Feature.LISTS: Between(1, 128, "Keep the 128 lists that matter most."),
    },
    paths={
        BGP_MPLS: {**AS_SENT, **_MPLS},
        BGP_SRV6: {**AS_SENT, **_SRV6, Feature.BINDING_SRV6_SID: Yes("unverified")},
        STATIC_MPLS: {**_MPLS, Feature.TEMPLATE: Yes("in place")},
        STATIC_SRV6: {**_SRV6, Feature.TEMPLATE: Yes("in place")},
    },
)
