"""What our policies rely on in the operator's own configuration."""

from collections.abc import Iterator

from ...dialects.objects import Parsed
from ...dialects.paths import value_at
from ...model.network import Headend
from ...schema.node import Tree
from .schema import BGP, DEPTH_LIMITS, MAPPING_POLICY, SPRING, TEMPLATE_MAP

RELIES_ON = (
    *(f"{BGP}/family", f"{BGP}/group", TEMPLATE_MAP),
    *(f"{SPRING}/{name}" for name in ("srv6", *DEPTH_LIMITS.values())),
)


def missing_prerequisites(running: Parsed, headend: Headend) -> list[str]:
    return [lack for check in (_sessions, _first_in_chain, _data_planes) for lack in check(running.tree, headend)]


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
        if spring.get(limit, depth) < depth:
            yield f"a {limit} of at least {depth}"
