"""The nodes of Huawei's YANG that we read or write.

Dynamic paths and on-demand colors have no YANG. Their nodes are our own, and stand in containers named CLI_ONLY.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...capabilities.shared_attributes import (
    HOT_STANDBY,
    IFIT_DELAY,
    IFIT_INTERVAL,
    IFIT_LOSS,
    IFIT_MODE,
    INTERVAL,
    MULTIPLIER,
    SEAMLESS,
    STATISTICS,
    SharedSetting,
    TemplateAttribute,
)
from ...dialects.releases import History, NewNode
from ...dialects.to_model import NotRepresentable
from ...model.policy import DataPlane
from ...schema.node import ADDRESS, BOOLEAN, INTEGER, LeafType, Node, Tree, container, keyed_list, leaf, leaf_list, root

PUBLIC = "network-instance/instances/instance[name=_public_]"
TEMPLATES = "srpolicy/attribute-templates/attribute-template"
SLICES = "net-slice/instances/instance"
LOCATOR = f"{PUBLIC}/srv6/srpolicy/policy-attributes/locator"
SBFD = "bfd/sbfd"
BGP_PEERS = f"{PUBLIC}/bgp/base-process/peers/peer"
TEMPLATE_STATE = "srpolicy/attribute-template-infos/attribute-template-info"
SRV6_STATE = f"{PUBLIC}/srv6/srpolicy/policy-infos/policy-info"

CLI_ONLY = "cli-only"
DYNAMIC = f"{PUBLIC}/segment-routing/srpolicy/{CLI_ONLY}"
ON_DEMAND_COLORS = f"{DYNAMIC}/on-demand-color"
CONSTRAINT_TEMPLATES = f"{DYNAMIC}/constraint-template"
CONSTRAINT_PATHS = f"{DYNAMIC}/constraint-path"
COMPUTATION = f"{DYNAMIC}/dynamic-computation-seq"
PCE_CLIENT = f"{DYNAMIC}/pce-client"
AFFINITIES = f"{DYNAMIC}/affinity-name"

METRICS = {"igp": "igp", "te": "te", "min-delay": "delay", "hop-count": "hop-count"}  # VRP's word for each
AFFINITY_RULES = {"include-all": "include_all", "include-any": "include_any", "exclude": "exclude_any"}


@dataclass(frozen=True)
class Plane:
    """SR-MPLS and SRv6 each have a tree of their own, nearly alike."""

    name: DataPlane
    title: str
    container: str
    sid_leaf: str
    bfd_switch: str  # the command that turns seamless BFD on for all policies

    @property
    def bfd_switches(self) -> tuple[str, ...]:
        """`bfd_switch`, and V800R012C10's words for it."""
        return tuple(dict.fromkeys((self.bfd_switch, self.bfd_switch.replace("bfd seamless", "seamless-bfd"))))

    @property
    def enable(self) -> str:
        return f"{PUBLIC}/{self.container}/enable"

    @property
    def timers(self) -> str:
        return f"{PUBLIC}/{self.container}/srpolicy/policy-attributes/bfd"

    @property
    def lists(self) -> str:
        return f"{PUBLIC}/{self.container}/srpolicy/policy-attributes/segment-lists/segment-list"

    @property
    def policies(self) -> str:
        return f"{PUBLIC}/{self.container}/srpolicy/policys/policy"  # sic


MPLS = Plane("mpls", "SR-MPLS", "segment-routing", "sid-value-1", "sr-te-policy seamless-bfd enable")
SRV6 = Plane("srv6", "SRv6", "srv6", "sid-value-2", "srv6-te-policy bfd seamless enable")
PLANES = (MPLS, SRV6)


def _module(name: str) -> str:
    return f"urn:huawei:yang:huawei-{name}"


def _switches() -> list[Node]:
    return [leaf(name, default="not-configured") for name in ("bfd-enable", "hsb-enable", "traffic-statistics-enable")]


def _segment_lists(*segment: Node) -> Node:
    segments = container("segments", keyed_list("segment", "index", leaf("index", INTEGER), *segment))
    return container("segment-lists", keyed_list("segment-list", "name", leaf("name"), segments))


def _timers(*more: Node) -> Node:
    return container("bfd", leaf("min-tx", INTEGER, default=10), leaf("multi-num", INTEGER, default=3), *more)


def _policies(policy: list[Node], path: list[Node]) -> Node:
    used_lists = keyed_list("segment-list", "name", leaf("name"), leaf("weight", INTEGER, default=1))
    paths = keyed_list(
        "candidate-path",
        "protocol-origin originator discriminator",
        leaf("protocol-origin"),
        leaf("originator"),
        leaf("discriminator", INTEGER),
        leaf("preference", INTEGER),
        container("segment-lists", used_lists),
        *path,
    )
    entry = keyed_list(
        "policy",
        "endpoint color",
        leaf("endpoint", ADDRESS),
        leaf("color", INTEGER),
        leaf("name"),
        container("binding-sid", leaf("dataplane"), leaf("value", LeafType("union", members=(INTEGER, ADDRESS)))),
        leaf("admin-state", default="up"),
        *_switches(),
        *policy,
        container("candidate-paths", paths),
    )
    return container("policys", entry)


def _constraints() -> list[Node]:
    return [
        *(leaf(name) for name in ("metric-type", "constraint-path", "sid-selection")),
        container("max-cumulation", *(leaf(word, INTEGER) for word in METRICS.values())),
        container("affinity", *(leaf_list(rule) for rule in AFFINITY_RULES)),
    ]


def _computation() -> list[Node]:
    return [leaf("dynamic-computation-seq"), leaf("constraint-template")]


_DYNAMIC = container(
    CLI_ONLY,
    keyed_list(
        "constraint-path",
        "name",
        leaf("name"),
        keyed_list("hop", "index", leaf("index", INTEGER), leaf("address", ADDRESS), leaf("type")),
    ),
    keyed_list("constraint-template", "name", leaf("name"), *_constraints()),
    keyed_list(
        "on-demand-color",
        "color",
        *(leaf("color", INTEGER), leaf("attribute-template", INTEGER), *_computation(), *_constraints()),
        keyed_list("candidate-path", "preference", leaf("preference", INTEGER), *_computation(), *_constraints()),
    ),
    leaf("dynamic-computation-seq"),
    container("pce-client", leaf_list("capability"), leaf_list("connect-server")),
    keyed_list("affinity-name", "name", leaf("name"), leaf("bit", INTEGER)),
)
_MPLS = container(
    "srpolicy",
    container(
        "policy-attributes", _timers(leaf("min-rx", INTEGER, default=10)), _segment_lists(leaf(MPLS.sid_leaf, INTEGER))
    ),
    _policies(
        [leaf("mtu", INTEGER), container(CLI_ONLY, *_computation())],
        [container(CLI_ONLY, leaf("dynamic", BOOLEAN), leaf("constraint-template"), *_constraints())],
    ),
    _DYNAMIC,
    namespace=_module("srpolicy"),
)
_PATH_STATE = keyed_list("candidate-path", "preference", leaf("preference", INTEGER), leaf("network-slice-id", INTEGER))
_SRV6 = container(
    "srpolicy",
    container(
        "policy-attributes",
        _timers(leaf("backup-min-tx", INTEGER), leaf("backup-multi-num", INTEGER)),
        leaf("locator"),
        _segment_lists(leaf(SRV6.sid_leaf, ADDRESS), leaf("verification", BOOLEAN, default=False)),
    ),
    _policies(
        [
            *(leaf(f"bfd-{name}", INTEGER) for name in ("min-tx", "multi-num", "backup-min-tx", "backup-multi-num")),
            leaf("encapsulation-mode"),
            leaf("ifit-loss-rate-enable", default="disable"),
            leaf("ifit-delay-enable", default="disable"),
            leaf("ifit-measure-mode", default="e2e"),
            leaf("ifit-interval", INTEGER, default=30),
        ],
        [leaf("template-id", INTEGER), leaf("network-slice-id", INTEGER)],
    ),
    container(
        "policy-infos",
        keyed_list(
            "policy-info",
            "endpoint color",
            leaf("endpoint", ADDRESS),
            leaf("color", INTEGER),
            container("candidate-paths", _PATH_STATE),
        ),
    ),
    namespace=_module("srpolicy"),
)
SRV6_POLICY = _SRV6.at("policys/policy")
_PEER = keyed_list(
    "peer", "address", leaf("address", ADDRESS), container("afs", keyed_list("af", "type", leaf("type")))
)
_INSTANCE = keyed_list(
    "instance",
    "name",
    leaf("name"),
    container(MPLS.container, leaf("enable", BOOLEAN, default=False), _MPLS, namespace=_module("segment-routing")),
    container(SRV6.container, leaf("enable", BOOLEAN, default=False), _SRV6, namespace=_module("srv6")),
    container("bgp", container("base-process", container("peers", _PEER)), namespace=_module("bgp")),
)
_TEMPLATE = keyed_list("attribute-template", "id", leaf("id", INTEGER), leaf("description"), *_switches())
_TEMPLATE_STATE = keyed_list(
    "attribute-template-info",
    "id",
    leaf("id", INTEGER),
    leaf("configuratin-path-refcnt", INTEGER),  # sic
    leaf("bgp-path-refcnt", INTEGER),
)
_DISCRIMINATOR = keyed_list(
    "discriminator-map", "peer-ip remote-discriminator", leaf("peer-ip", ADDRESS), leaf("remote-discriminator", INTEGER)
)
_SBFD = container(
    "sbfd",
    container("discriminator-maps", _DISCRIMINATOR),
    container("discriminator-ip-maps", keyed_list("discriminator-ip-map", "peer-ipv6", leaf("peer-ipv6", ADDRESS))),
    presence=True,
)

SCHEMA = root(
    container(
        "srpolicy",
        container("attribute-templates", _TEMPLATE),
        container("attribute-template-infos", _TEMPLATE_STATE),
        namespace=_module("srpolicy"),
    ),
    container(
        "net-slice",
        container("instances", keyed_list("instance", "id", leaf("id", INTEGER), leaf("description"))),
        namespace=_module("net-slice"),
    ),
    container("network-instance", container("instances", _INSTANCE), namespace=_module("network-instance")),
    container("bgp", container("base-process", leaf("as")), namespace=_module("bgp")),
    container("bfd", _SBFD, namespace=_module("bfd"), presence=True),
)

_SRV6_PATHS = f"{SRV6.policies}/candidate-paths/candidate-path"
_VERIFICATION = f"{SRV6.lists}/segments/segment/verification"
# Releases 8.20.0 to 8.21.0 all announce revision 2020-09-14, so only a stated release tells them apart.
HISTORY = History(
    _module("srpolicy"),
    (
        NewNode(f"{SRV6.timers}/backup-min-tx", "8.20.10", None, "a BFD interval for backup paths"),
        NewNode(f"{SRV6.timers}/backup-multi-num", "8.20.10", None, "a BFD multiplier for backup paths"),
        NewNode(f"{_SRV6_PATHS}/network-slice-id", "8.20.10", None, "an NRP on a static path"),
        NewNode("srpolicy", "8.21.0", None, "templates"),
        NewNode(f"{_SRV6_PATHS}/template-id", "8.21.0", None, "a template on a static path"),
        NewNode(f"{SRV6.policies}/bfd-min-tx", "8.21.0", None, "a policy's own BFD interval"),
        NewNode(f"{SRV6.policies}/bfd-multi-num", "8.21.0", None, "a policy's own BFD multiplier"),
        NewNode(f"{SRV6.policies}/bfd-backup-min-tx", "8.21.0", None, "a policy's own backup BFD interval"),
        NewNode(f"{SRV6.policies}/bfd-backup-multi-num", "8.21.0", None, "a policy's own backup BFD multiplier"),
        NewNode(_VERIFICATION, "8.21.0", None, "verify on a segment"),
        NewNode(f"{SRV6.policies}/ifit-loss-rate-enable", "8.21.10", "2022-05-18", "IFIT's loss"),
        NewNode(f"{SRV6.policies}/ifit-delay-enable", "8.21.10", "2022-05-18", "IFIT's delay"),
        NewNode(f"{SRV6.policies}/ifit-interval", "8.21.10", "2022-05-18", "IFIT's interval"),
        NewNode(f"{SRV6.policies}/ifit-measure-mode", "8.22.0", "2022-07-15", "IFIT's hop-by-hop mode"),
    ),
)

# The global BFD switch stands among the global timers, but is the operator's. Outside SHAPE, no edit can touch it.
_BFD_SWITCH = container("srpolicy", container("policy-attributes", container("bfd", leaf("enable"))))
_PLANE_SWITCHES = keyed_list("instance", "name", leaf("name"), *(container(p.container, _BFD_SWITCH) for p in PLANES))
BFD_SWITCHES = root(container("network-instance", container("instances", _PLANE_SWITCHES)))


class VrpLeaf(NamedTuple):
    name: str
    words: Mapping[Any, str] | None = None  # None for a number


Leaves = Mapping[TemplateAttribute, VrpLeaf]

_ON_OFF = {True: "enable", False: "disable"}

SWITCH_LEAVES: Leaves = {
    SEAMLESS: VrpLeaf("bfd-enable", {True: "sbfd-enable", False: "disable"}),
    HOT_STANDBY: VrpLeaf("hsb-enable", _ON_OFF),
    STATISTICS: VrpLeaf("traffic-statistics-enable", _ON_OFF),
}
IFIT_LEAVES: Leaves = {
    IFIT_LOSS: VrpLeaf("ifit-loss-rate-enable", _ON_OFF),
    IFIT_DELAY: VrpLeaf("ifit-delay-enable", _ON_OFF),
    IFIT_MODE: VrpLeaf("ifit-measure-mode", {"end-to-end": "e2e", "hop-by-hop": "trace"}),
    IFIT_INTERVAL: VrpLeaf("ifit-interval"),
}


def timer_leaves(prefix: str = "") -> Leaves:
    return {INTERVAL: VrpLeaf(f"{prefix}min-tx"), MULTIPLIER: VrpLeaf(f"{prefix}multi-num")}


def written(leaves: Leaves, values: Mapping[TemplateAttribute, Any]) -> Tree:
    stated = ((leaf, values[attribute]) for attribute, leaf in leaves.items() if values.get(attribute) is not None)
    return {leaf.name: leaf.words[value] if leaf.words else value for leaf, value in stated}


def in_scope(leaves: Leaves, settings: Mapping[SharedSetting, Any], scope: str) -> Tree:
    return written(leaves, {attribute: settings.get(SharedSetting(scope, attribute)) for attribute in leaves})


def found(leaves: Leaves, body: Tree) -> dict[TemplateAttribute, Any]:
    return {attribute: _meaning(leaf, body[leaf.name]) for attribute, leaf in leaves.items() if leaf.name in body}


def _meaning(leaf: VrpLeaf, word: Any) -> Any:
    if leaf.words is None and isinstance(word, int):
        return word
    for value, known in (leaf.words or {}).items():
        if known == word:
            return value
    raise NotRepresentable(f"has {leaf.name} {word}")
