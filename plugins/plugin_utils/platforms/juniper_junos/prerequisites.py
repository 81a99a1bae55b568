"""What our policies rely on in the operator's own configuration."""

from collections.abc import Iterator

from ...dialects.objects import Parsed
from ...dialects.paths import value_at
from ...model.network import Headend
from ...schema.node import Tree
from .schema import BGP, DEPTH_LIMITS, MAPPING_POLICY, SPRING, STATIC_LABELS, TEMPLATE_MAP

RELIES_ON = (
    *(f"{BGP}/family", f"{BGP}/group", TEMPLATE_MAP, STATIC_LABELS),
    *(f"{SPRING}/{name}" for name in ("srv6", *DEPTH_LIMITS.values())),
)
# What a router does where nothing is set. The YANG has neither default, and no source gives a depth for SRv6.
_DEFAULT_DEPTHS = {"mpls": 5}
_DEFAULT_STATIC_LABELS = {"name": 1000000, "range-end": 1048575}


def missing_prerequisites(running: Parsed, headend: Headend) -> list[str]:
    checks = (_sessions, _first_in_chain, _data_planes, _binding_labels)
    return [lack for check in checks for lack in check(running.tree, headend)]


def _sessions(tree: Tree, headend: Headend) -> Iterator[str]:
    bgp = value_at(tree, BGP) or {}
    sessions = [bgp | group | neighbor for group in bgp.get("group", []) for neighbor in group.get("neighbor", [])]
    for family in sorted({"inet6" if ":" in policy.endpoint else "inet" for policy in headend.bgp_policies}):
        if not any(family in session.get("family", {}) for session in sessions):
            yield f"a BGP neighbor with family {family} segment-routing-te"


def _first_in_chain(tree: Tree, headend: Headend) -> Iterator[str]:
    """We add our policy to the end of the chain, where one of the operator's may accept the path before it."""
    chain = value_at(tree, TEMPLATE_MAP) or [MAPPING_POLICY]
    bound = any(path.template is not None for policy in headend.bgp_policies for path in policy.paths)
    if bound and chain[0] != MAPPING_POLICY:
        yield f"{MAPPING_POLICY} before {chain[0]} in source-routing-path-template-map"


def _data_planes(tree: Tree, headend: Headend) -> Iterator[str]:
    spring = value_at(tree, SPRING) or {}
    lists = [each for policy in headend.policies for path in policy.paths for each in path.segment_lists]
    if "srv6" not in spring and any(each.data_plane == "srv6" for each in lists):
        yield "source-packet-routing srv6"
    for plane, limit in DEPTH_LIMITS.items():
        depth = max((len(each.segments) for each in lists if each.data_plane == plane), default=0)
        if spring.get(limit, _DEFAULT_DEPTHS.get(plane, depth)) < depth:
            yield f"a {limit} of at least {depth}"


def _binding_labels(tree: Tree, headend: Headend) -> Iterator[str]:
    ranges = [
        (each["name"], each.get("range-end")) for each in value_at(tree, STATIC_LABELS) or [_DEFAULT_STATIC_LABELS]
    ]
    ranges = [ends for ends in ranges if all(isinstance(end, int) for end in ends)]  # the YANG also allows wildcards
    for policy in headend.policies:
        label = policy.binding_sid and policy.binding_sid.value
        if isinstance(label, int) and not any(first <= label <= last for first, last in ranges):
            yield f"an mpls label-range static-label-range that holds binding SID {label} of {policy}"
