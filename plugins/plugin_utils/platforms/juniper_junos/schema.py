"""The nodes of junos-conf-protocols and junos-conf-policy-options that we write or read."""

from ...schema.node import ADDRESS, EMPTY, INTEGER, container, keyed_list, leaf, leaf_list, root

MAPPING_POLICY = "srte-templates"

SPRING = "configuration/protocols/source-packet-routing"
TEMPLATES = f"{SPRING}/source-routing-path-template"
TEMPLATE_MAP = f"{SPRING}/source-routing-path-template-map/policy"
SEGMENT_LISTS = f"{SPRING}/segment-list"
PATHS = f"{SPRING}/source-routing-path"
STATEMENTS = "configuration/policy-options/policy-statement"
TERMS = f"{STATEMENTS}[name={MAPPING_POLICY}]/term"
BGP = "configuration/protocols/bgp"
STATIC_LABELS = "configuration/protocols/mpls/label-range/static-label-range"

DEPTH_LIMITS = {"mpls": "maximum-segment-list-depth", "srv6": "maximum-srv6-te-segment-list-depth"}

_NAMESPACE = "http://yang.juniper.net/junos/conf/"
_NAME = leaf("name")
_SRV6 = leaf("srv6", EMPTY)

_BFD = container(
    "bfd-liveness-detection",
    container("sbfd", presence=True),
    leaf("minimum-interval", INTEGER),
    leaf("multiplier", INTEGER, default=3),
)

# We set none of these. They are here because the CLI writes a hop without a keyword, and they are not hops.
LIST_OPTIONS = (
    container("auto-translate", presence=True),
    leaf("compute", EMPTY),
    container("dynamic", presence=True),
    leaf("inherit-label-nexthops", EMPTY),
)

# Junos keeps every list in the user's order. Only that of hops means anything to us.
_SEGMENT_LIST = keyed_list(
    "segment-list",
    "name",
    _NAME,
    _SRV6,
    *LIST_OPTIONS,
    keyed_list("hop-list", "name", _NAME, leaf("label", INTEGER), leaf("srv6-sid", ADDRESS), ordered=True),
)

_PATH = keyed_list(
    "source-routing-path",
    "name",
    _NAME,
    _SRV6,
    leaf("to", ADDRESS),
    leaf("color", INTEGER),
    leaf("binding-sid", INTEGER),
    leaf("sr-preference", INTEGER),
    keyed_list("primary", "name", _NAME, leaf("weight", INTEGER), _BFD),
    keyed_list("secondary", "name", _NAME),
)

_TEMPLATE = keyed_list(
    "source-routing-path-template",
    "name",
    _NAME,
    keyed_list("primary", "name", _NAME),
    keyed_list("secondary", "name", _NAME),
    _BFD,
    _SRV6,
)

_MATCH = container(
    "source-routing-path",
    leaf("dest", ADDRESS),
    leaf("tunnel-source"),
    leaf("route-distinguisher", INTEGER),
    leaf("color", INTEGER),
    presence=True,
)

_TERM = keyed_list(
    "term",
    "name",
    _NAME,
    container("from", _MATCH),
    container("then", leaf("source-routing-path-template"), leaf("next"), leaf("accept", EMPTY)),
)

# What a policy statement does after its terms. We never write it, but an operator may name a template there.
_LAST_ACTION = container("then", leaf("source-routing-path-template"))

# Held as a presence container, because a level of BGP that names any family replaces the families above it.
_FAMILY = container(
    "family",
    *(container(name, container("segment-routing-te", presence=True)) for name in ("inet", "inet6")),
    presence=True,
)

_BGP = container(
    "bgp",
    _FAMILY,
    keyed_list("group", "name", _NAME, _FAMILY, keyed_list("neighbor", "name", _NAME, _FAMILY)),
)

_LABEL_RANGE = keyed_list("static-label-range", "name", leaf("name", INTEGER), leaf("range-end", INTEGER))
_MPLS = container("mpls", container("label-range", _LABEL_RANGE))

_SPRING = container(
    "source-packet-routing",
    leaf("sr-preference", INTEGER),
    *(leaf(name, INTEGER) for name in DEPTH_LIMITS.values()),
    _SEGMENT_LIST,
    _SRV6,
    _PATH,
    _TEMPLATE,
    container("source-routing-path-template-map", leaf_list("policy", ordered=True)),
    presence=True,
)

SCHEMA = root(
    container(
        "configuration",
        container(
            "policy-options",
            keyed_list("policy-statement", "name", _NAME, _TERM, _LAST_ACTION),
            namespace=f"{_NAMESPACE}policy-options",
        ),
        container("protocols", _BGP, _MPLS, _SPRING, namespace=f"{_NAMESPACE}protocols"),
        namespace=f"{_NAMESPACE}root",
    )
)
