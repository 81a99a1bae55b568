"""The part of frr-pathd's YANG that holds SR Policies."""

from ...schema.node import ADDRESS, BOOLEAN, INTEGER, container, keyed_list, leaf, root

LISTS = "pathd/srte/segment-list"
POLICIES = "pathd/srte/policy"
# These two are commands without YANG, so their nodes are our own.
TED = "pathd/mpls-te"
PCE_PEERS = "pathd/pcc/peer"
CONFIGURED = {"protocol-origin": "local", "originator": "config"}

_ORIGIN = (leaf("protocol-origin"), leaf("originator"))
_SEGMENT = keyed_list(
    "segment",
    "index",
    leaf("index", INTEGER),
    leaf("sid-value", INTEGER),
    leaf("nai"),  # the words of the command
)
_CONSTRAINTS = container(
    "constraints",
    container("affinity", leaf("exclude-any"), leaf("include-any"), leaf("include-all")),  # masks, in hexadecimal
    keyed_list(
        "metrics", "type", leaf("type"), leaf("value", INTEGER), leaf("is-bound", BOOLEAN), leaf("required", BOOLEAN)
    ),
)
_PATH = keyed_list(
    "candidate-path",
    "preference",
    *(leaf("preference", INTEGER), leaf("name"), *_ORIGIN, leaf("type"), leaf("segment-list-name"), _CONSTRAINTS),
)
_POLICY = keyed_list(
    "policy",
    "color endpoint",
    *(leaf("color", INTEGER), leaf("endpoint", ADDRESS), leaf("name"), leaf("binding-sid", INTEGER), _PATH),
)
_SRTE = container("srte", keyed_list("segment-list", "name", leaf("name"), *_ORIGIN, _SEGMENT), _POLICY)
_TED = container("mpls-te", leaf("enabled", BOOLEAN), leaf("import"))
_PCC = container("pcc", keyed_list("peer", "name", leaf("name"), leaf("precedence", INTEGER)))
SCHEMA = root(container("pathd", _SRTE, _TED, _PCC, namespace="http://frrouting.org/yang/pathd"))
