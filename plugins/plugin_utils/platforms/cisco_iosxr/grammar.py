"""IOS XR's commands, and the leaves of Cisco's YANG that each stands for."""

from ...dialects.cli.indented import Command, Hierarchy
from ...schema.node import EMPTY_VALUE
from .schema import BGP, RANK, REFLECTORS, TE

_IP_VERSIONS = ("ipv4", "ipv6")


def _flag(words: str, leaf: str) -> Command:
    return Command(words, sets={leaf: EMPTY_VALUE})


_RANKING = Command(
    "effective-metric",
    "effective-metric-global",
    Command(
        "admin-distance",
        "effective-metric-admin-distance",
        Command("metric-type {metric-type} admin-distance {admin-distance}", f"{RANK}s/{RANK}"),
    ),
)
_MPLS_LIST = Command(
    "segment-list {path-name}",
    "segments/segment",
    Command("index {segment-index} mpls label {mpls-label}", "segments/segment", sets={"segment-type": "mpls-label"}),
)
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
_PATH = Command(
    "preference {path-index}",
    "preferences/preference",
    Command(
        "explicit segment-list {segment-list-name}",
        "path-infos/path-info",
        Command("weight {weight}"),
        sets={"type": "explicit", "hop-type": "mpls"},
    ),
    Command(
        "effective-metric", "effective-metric", Command("value {metric-value} type {metric-type}", "metric-value-type")
    ),
)
_LOCATOR = Command(
    "locator {locator-name} binding-sid dynamic behavior {behavior}",
    "locator",
    sets={"binding-sid-type": "srv6-dynamic"},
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
    Command("srv6", "srv6-options", _LOCATOR),
    Command("steering", "steering", _flag("path-invalidation drop", "invalidation-drop")),
    Command("path-protection", "protection", view=True),
    Command(
        "bfd",
        "bfd",
        _flag("disable", "disable"),
        Command("minimum-interval {minimum-interval}"),
        Command("multiplier {multiplier}"),
    ),
    _flag("shutdown", "shutdown"),
    Command("candidate-paths", "candidate-paths", _PATH),
)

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
        Command("segment-routing", "", Command("traffic-eng", TE, _RANKING, _MPLS_LIST, _SRV6_LISTS, _POLICY)),
        _BGP,
        Command("sbfd", "", *_REFLECTORS),
    ]
)
