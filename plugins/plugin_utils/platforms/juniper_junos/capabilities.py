"""What Junos can express. The ranges are those of its YANG, release 24.4."""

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
from .compute_profiles import BOUNDS, METRICS

SHORTEN = "Shorten the list with the binding SID of a policy further on."
MOST_SRV6_SIDS = 6  # the greatest maximum-srv6-te-segment-list-depth
MOST_HOPS = 36


class _Srv6Hops(Between):
    """Several micro-SIDs share one address. constraints.py holds a list of whole SIDs to the lower limit."""

    def __str__(self) -> str:
        return f"1 to {MOST_SRV6_SIDS} ({self.high} micro-SIDs)"


class _Algorithms(Between):
    def allows(self, value: int) -> bool:
        return value == 1 or super().allows(value)

    def __str__(self) -> str:
        return f"1 or {super().__str__()}"


_MPLS = {Feature.SEGMENTS: Between(1, 16, SHORTEN), Feature.BINDING_LABEL: Between(16, 1048575)}
_DYNAMIC: Rules = {
    Feature.TEMPLATE: Yes("in place"),
    Feature.DYNAMIC: YES,
    Feature.PCE: YES,
    Feature.MINIMIZE: OneOf(tuple(METRICS)),
    Feature.MAX_SEGMENTS: Between(1, 16),
    Feature.BOUND: OneOf(tuple(BOUNDS), "Remove it, or limit the list with max-segments."),
    Feature.AFFINITY_NAME: Text(64, r"[^\w.-]|[^ -~]"),
    Feature.AFFINITY_BIT: No("Give the name that the bit has in protocols mpls admin-groups."),
    Feature.FLEX_ALGO: _Algorithms(128, 255, "Name a Flex-Algo, or remove it for algorithm 0."),
    Feature.VIA: Yes("by address"),
    Feature.EXCLUDE_NODES: No("Put their links in an admin group, and name it in exclude-any."),
    Feature.EXCLUDE_SRLGS: No("Put their links in an admin group, and name it in exclude-any."),
    Feature.PCE_REPORT: No("Junos reports all paths or none: remove it, and set lsp-external-controller pccd."),
}
_DYNAMIC_SRV6: Rules = {**_DYNAMIC, Feature.DYNAMIC: Yes("unverified"), Feature.PCE: Yes("unverified")}
_STATIC: Rules = {Feature.SOURCE_ADDRESS: YES, Feature.SECONDARY: YES}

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
        Feature.BFD_DISCRIMINATOR: YES,
        Feature.WEIGHT: YES,
        Feature.NULL_ENDPOINT: Yes("unverified"),
        Feature.LISTS: Between(1, 128, "Keep the 128 lists that matter most."),
    },
    paths={
        BGP_MPLS: {**AS_SENT, **_MPLS},
        BGP_SRV6: {
            **AS_SENT,
            Feature.SEGMENTS: Between(1, MOST_SRV6_SIDS, SHORTEN),
            Feature.BINDING_SRV6_SID: Yes("unverified"),
        },
        STATIC_MPLS: {
            **_MPLS,
            **_DYNAMIC,
            **_STATIC,
            Feature.SEGMENT_TYPE: OneOf(("A", "C", "F"), "Give the segment as a label, or by an IPv4 address."),
            Feature.HALF_ADJACENCY: OneOf(("remote-address",), "Give the link's far end as remote-address."),
        },
        STATIC_SRV6: {
            **_DYNAMIC_SRV6,
            **_STATIC,
            Feature.SEGMENTS: _Srv6Hops(1, MOST_HOPS, SHORTEN),
            Feature.MICRO_SID: YES,
        },
        ON_DEMAND_MPLS: _DYNAMIC,
        ON_DEMAND_SRV6: _DYNAMIC_SRV6,
    },
)
