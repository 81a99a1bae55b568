"""IOS XR's commands, and the leaves of Cisco's YANG that each stands for.

Where releases spell a command differently, the spelling that we write comes first.
"""

from ...dialects.cli.indented import Command, Hierarchy
from ...schema.node import EMPTY_VALUE
from .dynamic import AFFINITY_RULES, CUMULATIVE, DYNAMIC_PATH
from .from_model import ADJACENCY
from .schema import BGP, LOCATORS, ON_DEMAND_DYNAMIC, RANK, REFLECTORS, TE

_IP_VERSIONS = ("ipv4", "ipv6")
_DYNAMIC = ("dynamic", "dynamic mpls")


def _flag(words: str, leaf: str) -> Command:
    return Command(words, sets={leaf: EMPTY_VALUE})


def _computation(pce: str, anycast: str, metric: str, *more_in_metric: Command) -> tuple[Command, ...]:
    """The commands under `dynamic`. A policy and an on-demand color keep them in containers of different names."""
    margins = (
        Command(f"margin {kind} {{{kind}-value}}", "metric-margin", sets={"value-type": kind})
        for kind in ("absolute", "relative")
    )
    return (
        *(Command(word, pce, view=True) for word in ("pcep", "pce")),
        Command("anycast-sid-inclusion", anycast, view=True),
        Command("metric", metric, Command("type {metric-type}"), *margins, *more_in_metric),
    )


def _segment_rules(at: str) -> Command:
    default_protection = Command("protection protected-preferred", undo="no protection")
    return Command("segments", at, Command("sid-algorithm {sid-algorithm}"), default_protection)


_RANKING = Command(
    "effective-metric",
    "effective-metric-global",
    Command(
        "admin-distance",
        "effective-metric-admin-distance",
        Command("metric-type {metric-type} admin-distance {admin-distance}", f"{RANK}s/{RANK}"),
    ),
)
_MPLS_HOPS = (
    Command("index {segment-index} mpls label {mpls-label}", "segments/segment", sets={"segment-type": "mpls-label"}),
    Command("index {segment-index} mpls adjacency {address}", "segments/segment", sets=ADJACENCY),
    Command("index {segment-index} address ipv4 {address}", "segments/segment", sets={"segment-type": "ipv4-address"}),
)
_MPLS_LISTS = [
    Command(words, "segments/segment", *_MPLS_HOPS)
    for words in ("segment-list {path-name}", "segment-list name {path-name}")
]
_SID = Command("index {index} sid {address}", "srv6-segments/srv6-segment", sets={"hop-type": "srv6sid"})
_SID_FORMAT = Command("sid-format usid-f3216", sets={"segment-lists-srv6-format-type": "micro-sid"})
_SRV6_LISTS = Command(
    "segment-lists",
    "segment-lists",
    Command("srv6", "segment-lists-srv6", _SID_FORMAT),
    Command(
        "segment-list {path-name}", "explicit-segments/explicit-segment", Command("srv6", "segment-list-srv6", _SID)
    ),
)
_AFFINITY_NAME = Command("name {affinity-name}", "affinity-name")
_BOUND = Command("type {metric-type} {bound-value}", "bound", sets={"scope-type": CUMULATIVE})
_CONSTRAINTS = (
    Command("disjoint-path group-id {group-id} type {disjointness-type}", "disjoint-path", undo="no disjoint-path"),
    Command(
        "affinity",
        "affinity-rules",
        *(
            Command(rule.removeprefix("affinity-"), "affinity-rule", _AFFINITY_NAME, sets={"rule": rule})
            for rule in AFFINITY_RULES.values()
        ),
    ),
    Command("bounds", "bounds/bounds", Command("cumulative", "", _BOUND)),
)
_PATH = Command(
    "preference {path-index}",
    "preferences/preference",
    Command(
        "explicit segment-list {segment-list-name}",
        "path-infos/path-info",
        Command("weight {weight}"),
        sets={"type": "explicit", "hop-type": "mpls"},
    ),
    *(
        Command(
            words,
            "path-infos/path-info",
            *_computation("pcep", "anycast", "metric", Command("sid-limit {sid-limit}")),
            Command("weight {weight}"),
            sets={**DYNAMIC_PATH, "hop-type": "mpls"},
        )
        for words in _DYNAMIC
    ),
    Command("constraints", "constraints", *_CONSTRAINTS, _segment_rules("segment-rules")),
    Command(
        "effective-metric", "effective-metric", Command("value {metric-value} type {metric-type}", "metric-value-type")
    ),
)
_LOCATORS = [
    Command(words, "locator", sets={"binding-sid-type": "srv6-dynamic"})
    for words in (
        "locator {locator-name} binding-sid dynamic behavior {behavior}",
        "binding-sid dynamic behavior {behavior} locator {locator-name}",
    )
]
_OPTIONS = (
    Command("srv6", "srv6-options", *_LOCATORS),
    *(
        Command(
            f"source-address {version} {{source-address}}",
            "source-address",
            sets={"ip-address-type": f"end-point-type-{version}"},
        )
        for version in _IP_VERSIONS
    ),
    Command("steering", "steering", _flag("path-invalidation drop", "invalidation-drop")),
    Command(
        "bfd",
        "bfd",
        _flag("disable", "disable"),
        Command("minimum-interval {minimum-interval}"),
        Command("multiplier {multiplier}"),
    ),
)
_POLICY = Command(
    "policy {policy-name}",
    "policies/policy",
    *(
        Command(
            f"color {{color}} end-point {version} {{end-point-address}}",
            "policy-color-endpoint",
            sets={"end-point-type": f"end-point-type-{version}"},
        )
        for version in _IP_VERSIONS
    ),
    Command(
        "binding-sid mpls {mpls-label}",
        "binding-sid",
        sets={"binding-sid-type": "mpls-label-specified"},
        unique="mpls-label",
    ),
    *_OPTIONS,
    Command("path-protection", "protection", view=True),
    _flag("shutdown", "shutdown"),
    Command("candidate-paths", "candidate-paths", _PATH),
)
_ON_DEMAND_COLOR = Command(
    "on-demand color {color}",
    "on-demand-colors/on-demand-color",
    *_OPTIONS,
    *(
        Command(
            words,
            ON_DEMAND_DYNAMIC,
            *_computation(f"{ON_DEMAND_DYNAMIC}-pce", f"{ON_DEMAND_DYNAMIC}-anycast", f"{ON_DEMAND_DYNAMIC}-metric"),
            *_CONSTRAINTS,
            Command(f"sid-algorithm {{{ON_DEMAND_DYNAMIC}-flex-algorithm}}"),
        )
        for words in _DYNAMIC
    ),
    Command("constraints", "constraint", _segment_rules("segments")),
    Command("maximum-sid-depth {maximum-sid-depth}"),
)
_OBJECTS = (_RANKING, *_MPLS_LISTS, _SRV6_LISTS, _ON_DEMAND_COLOR, _POLICY)

_RELIED_ON = (
    Command("srv6", "srv6", *_LOCATORS),
    Command(
        "pcc",
        "pcc",
        Command("pce address ipv4 {pce-address}", "pce-peers/pce-peer", view=True),
        Command("pce address ipv6 {pce-address}", "pce-peer-v6s/pce-peer-v6", view=True),
    ),
    Command(
        "affinity-map", "affinity-maps", Command("name {affinity-name} bit-position {bit-position}", "affinity-map")
    ),
)
_SRV6 = Command("srv6", "", Command("locators", LOCATORS, Command("locator {name}", "locators/locator", view=True)))
_FAMILIES = [
    Command(
        f"address-family {each} sr-policy", "address-families/address-family", sets={"af-name": f"{each}-sr-policy"}
    )
    for each in _IP_VERSIONS
]
_BGP = Command(
    "router bgp {as-number}",
    BGP,
    _flag("bgp bestpath igp-metric sr-policy", "bgp/bestpath/igp-metric/sr-policy"),
    Command("neighbor {address}", "neighbors/neighbor", *_FAMILIES),
    Command("neighbor-group {neighbor-group-name}", "neighbor-groups/neighbor-group", *_FAMILIES),
)
_REFLECTORS = [
    Command(f"remote-target {each} {{{each}-address}}", f"/{REFLECTORS}/{each}s/{each}", view=True)
    for each in _IP_VERSIONS
]

GRAMMAR = Hierarchy(
    [
        Command("segment-routing", "", Command("traffic-eng", TE, *_OBJECTS, *_RELIED_ON), _SRV6),
        _BGP,
        Command("sbfd", "", *_REFLECTORS),
    ]
)
