"""The nodes of Cisco's YANG that we read or write."""

from ...dialects.releases import History, NewNode
from ...schema.node import ADDRESS, EMPTY, INTEGER, Node, container, keyed_list, leaf, root

TE = "sr/traffic-engineering"
POLICIES = f"{TE}/policies/policy"
ON_DEMAND_COLORS = f"{TE}/on-demand-colors/on-demand-color"
ON_DEMAND_DYNAMIC = "on-demand-color-dyn-mpls"  # despite its name, it serves SRv6 too
MPLS_LISTS = f"{TE}/segments/segment"
SRV6_LISTS = f"{TE}/segment-lists/explicit-segments/explicit-segment"
SID_FORMAT = f"{TE}/segment-lists/segment-lists-srv6/segment-lists-srv6-format-type"
RANK = "effective-metric-admin-distance-metric-type"
RANKING = f"{TE}/effective-metric-global/effective-metric-admin-distance/{RANK}s"
PCC = f"{TE}/pcc"
AFFINITY_MAP = f"{TE}/affinity-maps"
DEFAULT_LOCATOR = f"{TE}/srv6"
LOCATORS = "sr/srv6/locators"
BGP = "router/bgp/as"
REFLECTORS = "sbfd/remote-target"


def _module(name: str) -> str:
    return f"http://cisco.com/ns/yang/Cisco-IOS-XR-{name}-cfg"


def _mode(name: str, *children: Node) -> Node:
    """The model has a presence container for each configuration mode of the CLI."""
    return container(name, *children, presence=True)


def _pces(name: str) -> Node:
    return container(f"{name}s", keyed_list(name, "pce-address", leaf("pce-address", ADDRESS)))


_MARGIN = container(
    "metric-margin", leaf("value-type"), leaf("absolute-value", INTEGER), leaf("relative-value", INTEGER)
)
_AFFINITY_RULE = keyed_list(
    "affinity-rule", "rule", leaf("rule"), keyed_list("affinity-name", "affinity-name", leaf("affinity-name"))
)
_BOUND = keyed_list(
    "bound", "scope-type metric-type", leaf("scope-type"), leaf("metric-type"), leaf("bound-value", INTEGER)
)
_CONSTRAINTS = (
    _mode("disjoint-path", leaf("group-id", INTEGER), leaf("disjointness-type")),
    container("affinity-rules", _AFFINITY_RULE),
    container("bounds", container("bounds", _BOUND)),
)
_LOCATOR = container("locator", leaf("locator-name"), leaf("binding-sid-type"), leaf("behavior"))
_SOURCE_ADDRESS = _mode("source-address", leaf("ip-address-type"), leaf("source-address", ADDRESS))
_BFD = _mode(
    "bfd", leaf("enable", EMPTY), leaf("disable", EMPTY), leaf("minimum-interval", INTEGER), leaf("multiplier", INTEGER)
)
_PATH_INFO = keyed_list(
    "path-info",
    "type hop-type segment-list-name",
    leaf("type"),
    leaf("hop-type"),
    leaf("segment-list-name"),
    leaf("weight", INTEGER),
    _mode("metric", leaf("sid-limit", INTEGER), leaf("metric-type"), _MARGIN),
    _mode("anycast"),
    _mode("pcep"),
)
_PREFERENCE = keyed_list(
    "preference",
    "path-index",
    leaf("path-index", INTEGER),
    container("path-infos", _PATH_INFO),
    container("constraints", *_CONSTRAINTS, container("segment-rules", leaf("sid-algorithm", INTEGER))),
    _mode("effective-metric", container("metric-value-type", leaf("metric-value", INTEGER), leaf("metric-type"))),
)
_POLICY = keyed_list(
    "policy",
    "policy-name",
    leaf("policy-name"),
    _mode("policy-color-endpoint", leaf("color", INTEGER), leaf("end-point-type"), leaf("end-point-address", ADDRESS)),
    container("binding-sid", leaf("binding-sid-type"), leaf("mpls-label", INTEGER)),
    _mode("srv6-options", _LOCATOR),
    _SOURCE_ADDRESS,
    container("steering", leaf("invalidation-drop", EMPTY)),
    _mode("protection"),
    _BFD,
    leaf("shutdown", EMPTY),
    _mode("candidate-paths", container("preferences", _PREFERENCE)),
)
_ON_DEMAND_COLOR = keyed_list(
    "on-demand-color",
    "color",
    leaf("color", INTEGER),
    _mode("srv6-options", _LOCATOR),
    _SOURCE_ADDRESS,
    _mode("steering", leaf("invalidation-drop", EMPTY)),
    _BFD,
    _mode(
        ON_DEMAND_DYNAMIC,
        _mode(f"{ON_DEMAND_DYNAMIC}-metric", leaf("metric-type"), _MARGIN),
        _mode(f"{ON_DEMAND_DYNAMIC}-anycast"),
        _mode(f"{ON_DEMAND_DYNAMIC}-pce"),
        leaf(f"{ON_DEMAND_DYNAMIC}-flex-algorithm", INTEGER),  # only read: 7.5.1 replaced it with sid-algorithm
        *_CONSTRAINTS,
    ),
    container("constraint", container("segments", leaf("sid-algorithm", INTEGER))),
    leaf("maximum-sid-depth", INTEGER),
)
_MPLS_HOP = keyed_list(
    "segment",
    "segment-index",
    leaf("segment-index", INTEGER),
    leaf("segment-type"),
    leaf("mpls-label", INTEGER),
    leaf("address", ADDRESS),
    leaf("address-type", INTEGER),
)
_SRV6_HOP = keyed_list("srv6-segment", "index", leaf("index", INTEGER), leaf("address", ADDRESS), leaf("hop-type"))
_SRV6_LIST = keyed_list(
    "explicit-segment",
    "path-name",
    leaf("path-name"),
    _mode("segment-list-srv6", container("srv6-segments", _SRV6_HOP)),
)
_RANK = keyed_list(RANK, "metric-type", leaf("metric-type"), leaf("admin-distance", INTEGER))
_AFFINITY = keyed_list("affinity-map", "affinity-name", leaf("affinity-name"), leaf("bit-position", INTEGER))
_TE = container(
    "traffic-engineering",
    _mode("effective-metric-global", _mode("effective-metric-admin-distance", container(f"{RANK}s", _RANK))),
    container("segments", keyed_list("segment", "path-name", leaf("path-name"), container("segments", _MPLS_HOP))),
    _mode(
        "segment-lists",
        _mode("segment-lists-srv6", leaf("segment-lists-srv6-format-type")),
        container("explicit-segments", _SRV6_LIST),
    ),
    container("on-demand-colors", _ON_DEMAND_COLOR),
    container("policies", _POLICY),
    _mode("srv6", _LOCATOR),
    _mode("pcc", *(_pces(name) for name in ("pce-peer", "pce-peer-v6"))),
    container("affinity-maps", _AFFINITY),
    namespace=_module("infra-xtc-agent"),
    presence=True,
)
_SRV6 = container(
    "srv6",
    container("locators", container("locators", keyed_list("locator", "name", leaf("name")))),
    namespace=_module("segment-routing-srv6"),
)

_FAMILIES = container("address-families", keyed_list("address-family", "af-name", leaf("af-name")))
_AS = keyed_list(
    "as",
    "as-number",
    leaf("as-number"),
    container("bgp", container("bestpath", container("igp-metric", leaf("sr-policy", EMPTY)))),
    container("neighbors", keyed_list("neighbor", "address", leaf("address", ADDRESS), _FAMILIES)),
    container(
        "neighbor-groups", keyed_list("neighbor-group", "neighbor-group-name", leaf("neighbor-group-name"), _FAMILIES)
    ),
)
_REMOTE_TARGET = container(
    "remote-target",
    container("ipv4s", keyed_list("ipv4", "ipv4-address", leaf("ipv4-address", ADDRESS))),
    container("ipv6s", keyed_list("ipv6", "ipv6-address", leaf("ipv6-address", ADDRESS))),
)

SCHEMA = root(
    container("sr", _TE, _SRV6, namespace=_module("segment-routing-ms")),
    container("router", container("bgp", _AS), namespace=_module("um-router-bgp")),
    container("sbfd", _REMOTE_TARGET, namespace=_module("um-bfd-sbfd")),
)

_PATHS = f"{POLICIES}/candidate-paths/preferences/preference"
HISTORY = History(
    _module("infra-xtc-agent"),
    (
        NewNode(f"{POLICIES}/bfd", "6.7.1", None, "BFD on a policy"),
        NewNode(f"{POLICIES}/steering/invalidation-drop", "7.3.1", "2020-10-27", "drop-upon-invalid"),
        NewNode(f"{TE}/effective-metric-global", "7.3.1", "2020-10-27", "metric-preference"),
        NewNode(f"{_PATHS}/effective-metric", "7.3.1", "2020-10-27", "metrics"),
        NewNode(f"{POLICIES}/protection", "7.6.1", "2022-03-09", "hot-standby"),
        NewNode(f"{TE}/segment-lists", "7.7.1", "2022-05-24", "static SRv6 paths"),
        NewNode(DEFAULT_LOCATOR, "7.7.1", "2022-05-24", "a locator for all policies"),
        NewNode(f"{POLICIES}/srv6-options", "26.1.1", "2025-10-06", "static SRv6 paths", old_name="srv6"),
        NewNode(f"{ON_DEMAND_COLORS}/srv6-options", "26.1.1", "2025-10-06", "on-demand SRv6", old_name="srv6"),
    ),
)
