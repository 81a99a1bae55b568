"""The nodes of nokia-conf that we write or read."""

from typing import NamedTuple

from ...schema.node import ADDRESS, BOOLEAN, INTEGER, Node, container, keyed_list, leaf, leaf_list, root

IMPORT_POLICY = "srte-import"

ROUTER = "configure/router[router-name=Base]"
SR_POLICIES = f"{ROUTER}/segment-routing/sr-policies"

BFD_TEMPLATES = "configure/bfd/bfd-template"
MAINTENANCE_POLICIES = f"{ROUTER}/segment-routing/maintenance-policy"
STATEMENTS = "configure/policy-options/policy-statement"
IMPORT_ENTRIES = f"{STATEMENTS}[name={IMPORT_POLICY}]/entry"
STATIC_POLICIES = f"{SR_POLICIES}/static-policy"

BGP = f"{ROUTER}/bgp"
LABEL_BLOCKS = f"{ROUTER}/mpls-labels/reserved-label-block"
SRV6 = f"{ROUTER}/segment-routing/segment-routing-v6"
PCC = f"{ROUTER}/pcep/pcc"
SBFD_PEERS = f"{ROUTER}/bfd/seamless-bfd/peer"

DEFAULT_INTERVAL = 100
DEFAULT_PREFERENCE = 100

# Of leaves that we leave alone. A configuration saved with its defaults shows them.
OTHER_DEFAULTS = frozenset(
    {("echo-receive", "100"), ("threshold", "1"), ("hold-down-timer", "0"), ("prefer-transport-frr", "false")}
)


class LocatorKind(NamedTuple):
    name: str  # of the router's list, and of the container in which a binding SID names an entry of it
    function: str  # the only one that such a binding SID can have


USUAL_BEHAVIOR = "end-b6-encaps-red"
# By the behavior of the binding SID, in the intent's words.
LOCATOR_KINDS = {
    USUAL_BEHAVIOR: LocatorKind("locator", "end-b6-encaps-red"),
    "ub6-encaps-reduced": LocatorKind("micro-segment-locator", "end-b6-encaps-red-next-csid"),
}

_ADMIN_STATE = leaf("admin-state", default="disable")

_BFD_TEMPLATE = keyed_list(
    "bfd-template",
    "name",
    leaf("name"),
    leaf("multiplier", INTEGER, default=3),
    leaf("receive-interval", INTEGER, default=DEFAULT_INTERVAL),
    leaf("transmit-interval", INTEGER, default=DEFAULT_INTERVAL),
    leaf("type"),
)

_MAINTENANCE_POLICY = keyed_list(
    "maintenance-policy",
    "policy-name",
    leaf("policy-name"),
    _ADMIN_STATE,
    leaf("bfd-liveness", BOOLEAN, default=False),
    leaf("bfd-template"),
    leaf("mode", default="none"),
)

_IMPORT_ENTRY = keyed_list(
    "entry",
    "entry-id",
    leaf("entry-id", INTEGER),
    container("from", leaf_list("family"), leaf("color", INTEGER), leaf("endpoint", ADDRESS), presence=True),
    container("action", leaf("action-type"), leaf("sr-maintenance-policy"), presence=True),
)

# We write only numbered entries. An operator may name a maintenance policy in the other two places as well.
_STATEMENT = keyed_list(
    "policy-statement",
    "name",
    leaf("name"),
    _IMPORT_ENTRY,
    keyed_list(
        "named-entry",
        "entry-name",
        leaf("entry-name"),
        container("action", leaf("sr-maintenance-policy"), presence=True),
    ),
    container("default-action", leaf("sr-maintenance-policy"), presence=True),
)

_SRV6_BINDING_SID = keyed_list(
    "binding-sid",
    "index",
    leaf("index", INTEGER),
    *(container(kind.name, leaf("locator-name"), leaf("function"), presence=True) for kind in LOCATOR_KINDS.values()),
)

_STRUCTURE = container(
    "behavior-and-structure",
    leaf("behavior"),
    *(leaf(f"{part}-length", INTEGER) for part in ("block", "node", "function")),
    presence=True,
)

_SEGMENT_LIST = keyed_list(
    "segment-list",
    "seg-list-index",
    leaf("seg-list-index", INTEGER),
    _ADMIN_STATE,
    leaf("weight", INTEGER, default=1),
    keyed_list(
        "segment",
        "segment-index",
        leaf("segment-index", INTEGER),
        leaf("mpls-label", INTEGER),
        leaf("srv6-sid", ADDRESS),
        _STRUCTURE,
    ),
)

_STATIC_POLICY = keyed_list(
    "static-policy",
    "name",
    leaf("name"),
    _ADMIN_STATE,
    leaf("color", INTEGER),
    leaf("endpoint", ADDRESS),
    leaf("preference", INTEGER, default=DEFAULT_PREFERENCE),
    leaf("head-end"),
    leaf("binding-sid", INTEGER),
    leaf("distinguisher", INTEGER),
    leaf("maintenance-policy"),
    leaf("pce-report", BOOLEAN, default=False),
    leaf("type", default="sr-mpls"),
    container("segment-routing-v6", _SRV6_BINDING_SID, presence=True),
    _SEGMENT_LIST,
)


def _session_settings(*, overriding: bool = True) -> tuple[Node, ...]:
    """What BGP, a group and a neighbor may each say of a session."""
    families = (leaf(name, BOOLEAN, default=False) for name in ("sr-policy-ipv4", "sr-policy-ipv6"))
    return (
        container("family", *families, presence=overriding),
        container("import", leaf_list("policy", ordered=True), presence=True),
    )


_BGP = container(
    "bgp",
    *_session_settings(overriding=False),
    keyed_list("group", "group-name", leaf("group-name"), *_session_settings()),
    keyed_list("neighbor", "ip-address", leaf("ip-address"), leaf("group"), *_session_settings()),
    presence=True,
)

_LABEL_BLOCK = keyed_list(
    "reserved-label-block",
    "label-block-name",
    leaf("label-block-name"),
    leaf("start-label", INTEGER),
    leaf("end-label", INTEGER),
)

_SBFD_PEER = keyed_list("peer", "address", leaf("address", ADDRESS), leaf("discriminator", INTEGER))

_LOCATORS = [
    keyed_list(kind.name, "locator-name", leaf("locator-name"), _ADMIN_STATE) for kind in LOCATOR_KINDS.values()
]

_PCC = container("pcc", _ADMIN_STATE, keyed_list("peer", "ip-address", leaf("ip-address"), _ADMIN_STATE), presence=True)

SCHEMA = root(
    container(
        "configure",
        container("bfd", _BFD_TEMPLATE),
        container("policy-options", _STATEMENT),
        keyed_list(
            "router",
            "router-name",
            leaf("router-name"),
            container("bfd", container("seamless-bfd", _SBFD_PEER)),
            _BGP,
            container("mpls-labels", _LABEL_BLOCK),
            container("pcep", _PCC),
            container(
                "segment-routing",
                _MAINTENANCE_POLICY,
                container("segment-routing-v6", *_LOCATORS, presence=True),
                container("sr-policies", _ADMIN_STATE, leaf("reserved-label-block"), _STATIC_POLICY),
            ),
        ),
        namespace="urn:nokia.com:sros:ns:yang:sr:conf",
    )
)
