"""The nodes of junos-conf-protocols, -policy-options and -routing-options that we write or read."""

from ...schema.node import ADDRESS, EMPTY, INTEGER, container, keyed_list, leaf, leaf_list, root

MAPPING_POLICY = "srte-templates"
PCC = "pccd"  # the process that speaks PCEP; a path is delegated by naming it

SPRING = "configuration/protocols/source-packet-routing"
TEMPLATES = f"{SPRING}/source-routing-path-template"
TEMPLATE_MAP = f"{SPRING}/source-routing-path-template-map/policy"
SEGMENT_LISTS = f"{SPRING}/segment-list"
PROFILES = f"{SPRING}/compute-profile"
PATHS = f"{SPRING}/source-routing-path"
STATEMENTS = "configuration/policy-options/policy-statement"
TERMS = f"{STATEMENTS}[name={MAPPING_POLICY}]/term"
BGP = "configuration/protocols/bgp"
STATIC_LABELS = "configuration/protocols/mpls/label-range/static-label-range"
PCES = "configuration/protocols/pcep/pce"
ADMIN_GROUP_LISTS = ("configuration/protocols/mpls/admin-groups", "configuration/routing-options/admin-groups-extended")
TUNNELS = "configuration/routing-options/dynamic-tunnels/dynamic-tunnel"

DEPTH_LIMITS = {"mpls": "maximum-segment-list-depth", "srv6": "maximum-srv6-te-segment-list-depth"}

# Of leaves that we leave alone.
OTHER_DEFAULTS = frozenset({("ip-ttl", "5"), ("pdu-size", "24")})

_NAMESPACE = "http://yang.juniper.net/junos/conf/"
_NAME = leaf("name")
_SRV6 = leaf("srv6", EMPTY)
_DELEGATION = leaf("lsp-external-controller")
_COMPUTE = container("compute", leaf("compute-profile-name"), presence=True)

_BFD = container(
    "bfd-liveness-detection",
    container("sbfd", leaf("remote-discriminator", INTEGER), keyed_list("apply-macro", "name", _NAME), presence=True),
    leaf("minimum-interval", INTEGER),
    leaf("multiplier", INTEGER, default=3),
)

_HOP = keyed_list(
    "hop-list",
    "name",
    _NAME,
    leaf("label", INTEGER),
    leaf("ip-address", ADDRESS),
    leaf("srv6-sid", ADDRESS),
    container("micro-srv6-sid", leaf("micro-sid", ADDRESS), leaf("strict-adjacency", EMPTY)),
    leaf("strict", EMPTY),
    leaf("loose", EMPTY),
    container("label-type", leaf("node", EMPTY)),
    ordered=True,
)

# Junos keeps every list in the user's order. Only that of hops means anything to us.
_SEGMENT_LIST = keyed_list(
    "segment-list",
    "name",
    _NAME,
    _SRV6,
    container("auto-translate", presence=True),
    leaf("compute", EMPTY),
    # We set neither of these two. The CLI writes a hop without a keyword, so they must be known not to be hops.
    container("dynamic", presence=True),
    leaf("inherit-label-nexthops", EMPTY),
    _HOP,
)

_PROFILE = keyed_list(
    "compute-profile",
    "name",
    _NAME,
    container("admin-group", *map(leaf_list, ("include-any", "include-all", "exclude"))),
    leaf("maximum-segment-list-depth", INTEGER),
    leaf("algorithm", INTEGER),
    leaf("compute-segment-list"),
    container(
        "metric-type",
        leaf("te", EMPTY),
        leaf("igp", EMPTY),
        container("delay", *(leaf(name, EMPTY) for name in ("minimum", "maximum", "average")), presence=True),
    ),
    container("bound-metric", *(leaf(name, INTEGER) for name in ("te", "igp", "delay"))),
)

_PATH = keyed_list(
    "source-routing-path",
    "name",
    _NAME,
    _SRV6,
    leaf("to", ADDRESS),
    leaf("from", ADDRESS),
    leaf("color", INTEGER),
    leaf("binding-sid", INTEGER),
    leaf("sr-preference", INTEGER),
    _DELEGATION,
    keyed_list("primary", "name", _NAME, leaf("weight", INTEGER), _BFD, _COMPUTE, _DELEGATION),
    keyed_list("secondary", "name", _NAME, _BFD, _COMPUTE),
)

_TEMPLATE = keyed_list(
    "source-routing-path-template",
    "name",
    _NAME,
    leaf("sr-preference", INTEGER),
    _DELEGATION,
    keyed_list("primary", "name", _NAME, _COMPUTE, _DELEGATION),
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
_MPLS = container("mpls", container("label-range", _LABEL_RANGE), keyed_list("admin-groups", "name", _NAME))
_PCEP = container("pcep", keyed_list("pce", "name", _NAME))

_SPRING_TE = container(
    "spring-te",
    keyed_list("source-routing-path-template", "name", _NAME, leaf_list("color", INTEGER), leaf("color-any", EMPTY)),
    keyed_list("destination-networks", "name", _NAME),
)

_ROUTING_OPTIONS = container(
    "routing-options",
    keyed_list("admin-groups-extended", "name", _NAME),
    container("dynamic-tunnels", keyed_list("dynamic-tunnel", "name", _NAME, _SPRING_TE)),
    namespace=f"{_NAMESPACE}routing-options",
)

_SPRING = container(
    "source-packet-routing",
    keyed_list("lsp-external-controller", "name", _NAME),
    leaf("sr-preference", INTEGER),
    *(leaf(name, INTEGER) for name in DEPTH_LIMITS.values()),
    _SEGMENT_LIST,
    _PROFILE,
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
        container("protocols", _BGP, _MPLS, _PCEP, _SPRING, namespace=f"{_NAMESPACE}protocols"),
        _ROUTING_OPTIONS,
        namespace=f"{_NAMESPACE}root",
    )
)
