"""What a platform can express, as data. Fitting and the support table both read it."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from ..model.policy import CandidatePath, DataPlane, Delivery, Policy
from .rules import YES, No, OneOf, Rule, Yes


class Feature(StrEnum):
    """The value is its name in a gap and in the support table."""

    TEMPLATE = "template"  # the rule is asked about its ID
    EXTERNAL_TEMPLATE = "external template"  # the router has an object that an operator can define under that ID
    HOT_STANDBY = "hot-standby"
    TRAFFIC_STATISTICS = "traffic statistics"
    SEAMLESS_BFD = "seamless BFD"
    BFD_TX = "BFD transmit interval (ms)"
    BFD_RX = "BFD receive interval (ms)"
    BFD_MULTIPLIER = "BFD multiplier"
    BFD_DISCRIMINATOR = "S-BFD remote discriminator"
    IFIT_LOSS = "IFIT loss measurement"
    IFIT_DELAY = "IFIT delay measurement"
    IFIT_MODE = "IFIT mode"
    IFIT_INTERVAL = "IFIT interval (s)"
    ADVERTISED_NAME = "advertised template name"
    AUGMENT = "template augment"  # asked about each member name in Template.extra
    NRP = "NRP"  # asked about its ID; a router that has NRPs numbers them, so they may be external too
    METRIC_PREFERENCE = "default metric preference"  # asked about the type's name
    COLOR_METRIC_PREFERENCE = "metric preference by color"
    METRICS = "segment list metric"
    BLI = "BLI"
    COLOR = "color"
    IPV4_ENDPOINT = "IPv4 endpoint"
    IPV6_ENDPOINT = "IPv6 endpoint"
    NULL_ENDPOINT = "null endpoint"
    PRIORITY = "priority"
    ENLP = "ENLP"
    BINDING_LABEL = "binding label"
    BINDING_SRV6_SID = "SRv6 binding SID"
    BINDING_STRUCTURE = "binding SID structure"
    SPECIFIED_BSID_ONLY = "specified-bsid-only"
    DROP_UPON_INVALID = "drop-upon-invalid"
    BINDING_BEHAVIOR = "binding SID behavior"
    POLICY_LOCATOR = "SRv6 locator of a policy"
    SOURCE_ADDRESS = "source address"
    ENCAPSULATION_MODE = "encapsulation mode"
    MTU = "MTU"
    PCE_REPORT = "report to the PCE"
    MIXED_DATA_PLANES = "mix of SR-MPLS and SRv6 in one policy"
    PATHS = "candidate paths in a policy"  # asked about a count, as are LISTS and SEGMENTS
    PREFERENCE = "preference"
    SECONDARY = "secondary path"
    DYNAMIC = "path computed by the router"
    PCE = "path computed by a PCE"
    MINIMIZE = "metric to minimize"  # asked about the type's name, as is BOUND
    MARGIN = "margin"
    MAX_SEGMENTS = "max-segments"
    BOUND = "bound"
    AFFINITY_NAME = "affinity by name"
    AFFINITY_BIT = "affinity by bit"
    EXCLUDE_NODES = "exclude-nodes"
    EXCLUDE_SRLGS = "exclude-srlgs"
    VIA = "via"
    DISJOINT_PATH = "disjointness from another path"  # asked about the type of disjointness, as is DISJOINT_GROUP
    DISJOINT_GROUP = "disjointness group"
    FLEX_ALGO = "algorithm of a dynamic path"
    ANYCAST = "anycast SID inclusion"
    LISTS = "segment lists in a path"
    WEIGHT = "weight"
    SEGMENTS = "segments in a list"
    SEGMENT_TYPE = "segment type"
    HALF_ADJACENCY = "adjacency by one address"  # asked about "local-address" or "remote-address", whichever it has
    LABEL = "label"
    ALGORITHM = "segment algorithm"
    VERIFY = "segment verification"
    TRAFFIC_CLASS = "label traffic class"
    TTL = "label TTL"
    SID_STRUCTURE = "SID structure"
    MICRO_SID = "micro-SID hop"
    POLICY_NAME = "policy name"
    POLICY_DESCRIPTION = "policy description"
    PATH_NAME = "path name"
    TEMPLATE_NAME = "template name"
    TEMPLATE_DESCRIPTION = "template description"
    NRP_NAME = "NRP name"
    NRP_DESCRIPTION = "NRP description"
    LOCATOR = "SRv6 locator name"


Rules = Mapping[Feature, Rule]

# Words for people change no forwarding, so a platform that has no place for one keeps the default and ignores it.
TEXT_FEATURES = (
    *(Feature.POLICY_NAME, Feature.POLICY_DESCRIPTION, Feature.PATH_NAME, Feature.TEMPLATE_NAME),
    *(Feature.TEMPLATE_DESCRIPTION, Feature.NRP_NAME, Feature.NRP_DESCRIPTION, Feature.LOCATOR),
)
_BASICS = (
    *(Feature.COLOR, Feature.IPV4_ENDPOINT, Feature.IPV6_ENDPOINT, Feature.PATHS, Feature.PREFERENCE),
    *(Feature.LISTS, Feature.SEGMENTS, Feature.LABEL),
)

# What a platform does not mention: the basics have no limit, and all else is lacking.
DEFAULTS: Rules = {
    **dict.fromkeys(Feature, No()),
    **dict.fromkeys((*TEXT_FEATURES, *_BASICS), YES),
    Feature.SEGMENT_TYPE: OneOf(("A", "B"), "Give the segment as a label or an SRv6 SID."),
    Feature.NULL_ENDPOINT: No("Write a policy for each endpoint."),
    Feature.MIXED_DATA_PLANES: No("Give each data plane a policy with a color of its own."),
    Feature.DYNAMIC: No("Give the path segment-lists."),
    Feature.PCE: No("Give the path segment-lists."),
    Feature.HALF_ADJACENCY: No("Give both local-address and remote-address."),
    Feature.ADVERTISED_NAME: No("Remove advertise-name."),
    Feature.AUGMENT: No("Remove it, or write it with a CLI template of your own and set unsupported: warn."),
}


class PathKind(NamedTuple):
    delivery: Delivery
    data_plane: DataPlane

    @staticmethod
    def of(policy: Policy, path: CandidatePath) -> "PathKind":
        return PathKind(policy.delivery, path.data_plane)

    def __str__(self) -> str:
        return (
            f"{'BGP' if self.delivery == 'bgp' else self.delivery} {'SR-MPLS' if self.data_plane == 'mpls' else 'SRv6'}"
        )


BGP_MPLS = PathKind("bgp", "mpls")
BGP_SRV6 = PathKind("bgp", "srv6")
STATIC_MPLS = PathKind("static", "mpls")
STATIC_SRV6 = PathKind("static", "srv6")
ON_DEMAND_MPLS = PathKind("on-demand", "mpls")
ON_DEMAND_SRV6 = PathKind("on-demand", "srv6")
PATH_KINDS = (BGP_MPLS, BGP_SRV6, STATIC_MPLS, STATIC_SRV6, ON_DEMAND_MPLS, ON_DEMAND_SRV6)


@dataclass(frozen=True)
class Capabilities:
    """A feature's rule is the one for the kind of path, or else the one in `everywhere`, or else the default."""

    everywhere: Rules  # also the place for what belongs to no path: metric preference, the locator, an NRP's words
    paths: Mapping[PathKind, Rules | No]  # No if the platform has no such paths; only the on-demand ones may be absent

    @cached_property
    def general(self) -> Rules:
        return {**DEFAULTS, **self.everywhere}

    @cached_property
    def by_kind(self) -> Mapping[PathKind, Rules]:
        """Every feature's rule, for each kind of path that the platform has."""
        return {kind: {**self.general, **rules} for kind, rules in self.paths.items() if not isinstance(rules, No)}


# For BGP paths on a platform whose sources do not say which options of RFC 9830 it honours. They are standard, so they
# are sent as the intent states them, and the support table says what we do not know.
AS_SENT: Rules = dict.fromkeys(
    (
        *(Feature.PRIORITY, Feature.ENLP, Feature.SPECIFIED_BSID_ONLY, Feature.DROP_UPON_INVALID, Feature.VERIFY),
        *(Feature.TRAFFIC_CLASS, Feature.TTL, Feature.SID_STRUCTURE, Feature.BINDING_STRUCTURE),
    ),
    Yes("unverified"),
)
