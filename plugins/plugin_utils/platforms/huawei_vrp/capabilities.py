"""What VRP can express. The ranges are those of huawei-srpolicy 8.22.0 with the NetEngine 8000 deviations."""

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
    PathKind,
    Rules,
)
from ...capabilities.rules import YES, Between, No, OneOf, Rule, Text, Yes
from ...capabilities.shared_attributes import SharedSetting, TemplateAttribute
from ...dialects.ownership import address_in
from ...model.policy import CandidatePath, Policy
from .schema import IFIT_LEAVES, METRICS, SWITCH_LEAVES, timer_leaves

# On a command line ? asks for help, and runs of spaces do not survive.
_NOT_TEXT = r"[^ -~]|\?|^ | $|  "
_ONLY_STATIC_SRV6 = No("Remove it, or deliver an SRv6 policy statically.")
_NO_TEMPLATE_ID = No(
    "Such a path cannot name a template on the router: deliver the policy by bgp, or remove external from the"
    " template and state its attributes."
)

_ONE_LOCATOR = No("VRP has one locator for all policies. Name it in the headend's srv6-locator.")
_NO_DYNAMIC_SRV6 = No("We know VRP's commands for dynamic paths only in SR-MPLS. Write a policy with segment-lists.")
_BY_CLI = Yes("CLI only")


class _ByAddress(Rule):
    """For the nodes of a constraint path."""

    def allows(self, value: tuple[str, ...]) -> bool:
        return all(map(_is_ipv4_address, value))

    def remedy(self, value: tuple[str, ...]) -> str:
        return "Give each node as its IPv4 router ID."

    def __str__(self) -> str:
        return "IPv4 addresses"


def _is_ipv4_address(node: str) -> bool:
    return ":" not in node and address_in(node) is not None


_EVERYWHERE: Rules = {
    Feature.TEMPLATE: Between(1, 4294967269),
    Feature.EXTERNAL_TEMPLATE: YES,
    Feature.HOT_STANDBY: YES,
    Feature.TRAFFIC_STATISTICS: YES,
    Feature.SEAMLESS_BFD: YES,
    Feature.BFD_TX: Between(3, 20000),
    Feature.BFD_RX: No("Remove it: replies come at the rate of min-tx-interval."),
    Feature.BFD_MULTIPLIER: Between(3, 50),
    Feature.BFD_DISCRIMINATOR: No(
        "Remove it: VRP looks it up by the endpoint. Map that under sbfd, with destination and remote-discriminator."
    ),
    Feature.IFIT_LOSS: _ONLY_STATIC_SRV6,
    Feature.IFIT_DELAY: _ONLY_STATIC_SRV6,
    Feature.IFIT_MODE: _ONLY_STATIC_SRV6,
    Feature.IFIT_INTERVAL: _ONLY_STATIC_SRV6,
    Feature.METRIC_PREFERENCE: No("Remove it, and rank the next hops in the router's BGP policy."),
    Feature.COLOR_METRIC_PREFERENCE: No("Remove it, and rank the next hops in the router's BGP policy."),
    Feature.NULL_ENDPOINT: YES,
    Feature.PATHS: Between(1, 64),
    Feature.PREFERENCE: Between(1, 65535),
    Feature.LISTS: Between(1, 64),
    Feature.WEIGHT: YES,
    Feature.SEGMENTS: Between(1, 10, "Shorten the list, for instance with a binding SID further along."),
    Feature.LABEL: Between(16, 1048575, "Remove the reserved label."),
    # With the mark, these fill a template's description (242 characters) and a slice's (80).
    Feature.TEMPLATE_NAME: Text(40, _NOT_TEXT),
    Feature.TEMPLATE_DESCRIPTION: Text(110, _NOT_TEXT),
    Feature.NRP_NAME: Text(20, _NOT_TEXT),
    Feature.NRP_DESCRIPTION: Text(46, _NOT_TEXT),
}
_MPLS: Rules = {
    Feature.NRP: No("Remove it, or use an SRv6 path."),
    Feature.IPV6_ENDPOINT: No("Use an IPv4 endpoint, or SRv6 segments."),
    Feature.BINDING_LABEL: YES,
}
_SRV6: Rules = {
    Feature.NRP: Yes("network slice"),
    Feature.IPV4_ENDPOINT: No("Use an IPv6 endpoint, or SR-MPLS segments."),
    Feature.BINDING_SRV6_SID: YES,
    Feature.VERIFY: YES,
}
_DYNAMIC: Rules = {
    Feature.DYNAMIC: No("VRP leaves the computation to a PCE. Set pce: true."),
    Feature.PCE: _BY_CLI,
    Feature.MINIMIZE: OneOf(tuple(METRICS)),
    Feature.BOUND: OneOf(tuple(METRICS)),
    Feature.AFFINITY_NAME: Text(32, r'[^!-~]|["?]'),
    Feature.AFFINITY_BIT: No("Give the name that the router's path-constraint affinity-mapping has for the bit."),
    Feature.VIA: _ByAddress(),
    Feature.EXCLUDE_NODES: _ByAddress(),
}
_IFIT: Rules = {
    Feature.IFIT_LOSS: YES,
    Feature.IFIT_DELAY: YES,
    Feature.IFIT_MODE: YES,
    Feature.IFIT_INTERVAL: OneOf((2, 10, 30, 60, 300)),
}

CAPABILITIES = Capabilities(
    _EVERYWHERE,
    {
        BGP_MPLS: {**AS_SENT, **_MPLS},
        BGP_SRV6: {**AS_SENT, **_SRV6},
        STATIC_MPLS: {
            **_MPLS,
            **_DYNAMIC,
            Feature.TEMPLATE: Yes("in place"),
            Feature.EXTERNAL_TEMPLATE: _NO_TEMPLATE_ID,
            Feature.MTU: Between(512, 9600),
        },
        STATIC_SRV6: {
            **_SRV6,
            **_IFIT,
            Feature.ENCAPSULATION_MODE: YES,
            Feature.POLICY_LOCATOR: _ONE_LOCATOR,
            Feature.SOURCE_ADDRESS: No("Remove it: VRP has one encapsulation source-address for all of SRv6."),
            Feature.DYNAMIC: _NO_DYNAMIC_SRV6,
            Feature.PCE: _NO_DYNAMIC_SRV6,
        },
        ON_DEMAND_MPLS: {**_DYNAMIC, Feature.NRP: No()},
        ON_DEMAND_SRV6: _NO_DYNAMIC_SRV6,
    },
)


# Where a template's attributes go. A VRP template holds three switches, and no timers or IFIT.
#
#               switches    BFD timers                          IFIT
# BGP SR-MPLS   template    global
# on demand     template    global
# BGP SRv6      template    global, primary and backup
# static MPLS   policy      global
# static SRv6   template    policy, primary and backup          policy
SWITCHES = tuple(SWITCH_LEAVES)
TIMERS = tuple(timer_leaves())
IFIT = tuple(IFIT_LEAVES)

ALL_MPLS = "all SR-MPLS paths"
BGP_PRIMARIES = "all primary SRv6 paths from BGP"
BGP_BACKUPS = "all backup SRv6 paths from BGP"
GLOBAL_SCOPES = (ALL_MPLS, BGP_PRIMARIES, BGP_BACKUPS)


def backups_of(policy: Policy) -> str:
    return f"the backup paths of {policy}"


def placement(policy: Policy, path: CandidatePath) -> list[SharedSetting]:
    kind, primary = PathKind.of(policy, path), path.preference == policy.paths[0].preference
    if kind in (BGP_MPLS, ON_DEMAND_MPLS):
        return _settings(ALL_MPLS, TIMERS)
    if kind == BGP_SRV6:
        return _settings(BGP_PRIMARIES if primary else BGP_BACKUPS, TIMERS)
    if kind == STATIC_MPLS:
        return _settings(ALL_MPLS, TIMERS) + _settings(str(policy), SWITCHES)
    return _settings(str(policy) if primary else backups_of(policy), TIMERS) + _settings(str(policy), IFIT)


def _settings(scope: str, attributes: tuple[TemplateAttribute, ...]) -> list[SharedSetting]:
    return [SharedSetting(scope, attribute) for attribute in attributes]
