"""The part of frr-pathd's YANG that holds SR Policies."""

from ...schema.node import ADDRESS, INTEGER, container, keyed_list, leaf, root

LISTS = "pathd/srte/segment-list"
POLICIES = "pathd/srte/policy"
CONFIGURED = {"protocol-origin": "local", "originator": "config"}

_ORIGIN = (leaf("protocol-origin"), leaf("originator"))
_SEGMENT = keyed_list(
    "segment",
    "index",
    leaf("index", INTEGER),
    leaf("sid-value", INTEGER),
    leaf("nai"),  # the words of the command, which we only ever put back
)
_PATH = keyed_list(
    "candidate-path",
    "preference",
    *(leaf("preference", INTEGER), leaf("name"), *_ORIGIN, leaf("type"), leaf("segment-list-name")),
)
_POLICY = keyed_list(
    "policy",
    "color endpoint",
    *(leaf("color", INTEGER), leaf("endpoint", ADDRESS), leaf("name"), leaf("binding-sid", INTEGER), _PATH),
)
_SRTE = container("srte", keyed_list("segment-list", "name", leaf("name"), *_ORIGIN, _SEGMENT), _POLICY)
SCHEMA = root(container("pathd", _SRTE, namespace="http://frrouting.org/yang/pathd"))
