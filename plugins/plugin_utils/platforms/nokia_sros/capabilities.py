"""What SR OS can express. The ranges are those of its YANG, release 26.3."""

from ...capabilities.features import AS_SENT, BGP_MPLS, BGP_SRV6, STATIC_MPLS, STATIC_SRV6, Capabilities, Feature
from ...capabilities.rules import YES, Between, No, OneOf, Text, Yes
from .schema import LOCATOR_KINDS

_BINDING_LABEL = Between(32, 1048575)
_LOCATOR_NAME = Text(64, r'[^ -~]|["?\\@]')
_EXPLICIT_ONLY = No("A static-policy has only explicit segments: give the path segment-lists.")
_STATIC = {
    Feature.PCE_REPORT: YES,
    Feature.DYNAMIC: _EXPLICIT_ONLY,
    Feature.PCE: _EXPLICIT_ONLY,
    Feature.SECONDARY: No("Remove it. A template with hot-standby keeps the next best path ready."),
}

CAPABILITIES = Capabilities(
    everywhere={
        Feature.TEMPLATE: Yes("maintenance policy"),
        Feature.EXTERNAL_TEMPLATE: No(
            "A maintenance policy has a name and no ID: remove external from the template and state its attributes."
        ),
        Feature.HOT_STANDBY: Yes("ecmp-protected"),
        Feature.TRAFFIC_STATISTICS: No(
            "SR OS counts all policies or none: remove it, and enable sr-policies egress-statistics on the router."
        ),
        Feature.SEAMLESS_BFD: YES,
        Feature.BFD_TX: Between(10, 100000),
        Feature.BFD_RX: Between(10, 100000),
        Feature.BFD_MULTIPLIER: Between(1, 20),
        Feature.NULL_ENDPOINT: YES,
        Feature.WEIGHT: YES,
        Feature.LISTS: Between(1, 32, "Keep the 32 lists that matter most."),
        Feature.SEGMENTS: Between(1, 24, "Shorten the list with the binding SID of a policy further on."),
        Feature.LOCATOR: _LOCATOR_NAME,
        Feature.BFD_DISCRIMINATOR: No("Remove it, and set the discriminator of the router's bfd seamless-bfd peer."),
    },
    paths={
        BGP_MPLS: {**AS_SENT, Feature.BINDING_LABEL: _BINDING_LABEL},
        BGP_SRV6: {**AS_SENT, Feature.BINDING_SRV6_SID: YES},
        STATIC_MPLS: {**_STATIC, Feature.BINDING_LABEL: _BINDING_LABEL},
        STATIC_SRV6: {
            **_STATIC,
            Feature.POLICY_LOCATOR: _LOCATOR_NAME,
            Feature.BINDING_BEHAVIOR: OneOf(tuple(LOCATOR_KINDS)),
            Feature.MICRO_SID: Yes("with a structure"),
            Feature.SID_STRUCTURE: Yes("of a micro-SID"),
            Feature.SOURCE_ADDRESS: No("Remove it, and set segment-routing-v6 source-address for the whole router."),
            Feature.BINDING_SRV6_SID: No("Remove it and the router takes one from srv6-locator, or deliver by bgp."),
        },
    },
)
