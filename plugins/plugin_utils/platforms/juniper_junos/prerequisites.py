"""What our policies rely on in the operator's own configuration."""

from collections.abc import Iterator

from ...dialects.data_model import Check
from ...dialects.objects import Parsed
from ...dialects.paths import value_at
from ...model.network import Headend
from ...model.policy import Policy
from ...schema.node import Tree
from .from_model import name_of
from .schema import (
    ADMIN_GROUP_LISTS,
    BGP,
    DEPTH_LIMITS,
    MAPPING_POLICY,
    PCC,
    PCES,
    SPRING,
    STATIC_LABELS,
    TEMPLATE_MAP,
    TUNNELS,
)

RELIES_ON = (
    *(f"{BGP}/family", f"{BGP}/group", TEMPLATE_MAP, STATIC_LABELS, PCES, *ADMIN_GROUP_LISTS, TUNNELS),
    *(f"{SPRING}/{name}" for name in ("srv6", "lsp-external-controller", *DEPTH_LIMITS.values())),
)
# What a router does where nothing is set. The YANG has neither default, and no source gives a depth for SRv6.
_DEFAULT_DEPTHS = {"mpls": 5}
_DEFAULT_STATIC_LABELS = {"name": 1000000, "range-end": 1048575}


def missing_prerequisites(running: Parsed, headend: Headend) -> list[str]:
    checks = (_sessions, _first_in_chain, _data_planes, _binding_labels, _pce, _admin_groups, _tunnels)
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
    paths = [path for policy in headend.all_policies for path in policy.paths]
    if "srv6" not in spring and any(path.data_plane == "srv6" for path in paths):
        yield "source-packet-routing srv6"
    # How many addresses a list of micro-SIDs fills depends on the lengths that their locators have.
    lists = [each for path in paths for each in path.segment_lists if not each.segments[0].micro_sid]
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


def _pce(tree: Tree, headend: Headend) -> Iterator[str]:
    if not headend.uses_pce:
        return
    if {"name": PCC} not in (value_at(tree, f"{SPRING}/lsp-external-controller") or []):
        yield f"source-packet-routing lsp-external-controller {PCC}"
    if not value_at(tree, PCES):
        yield "a PCE in protocols pcep"


def _admin_groups(tree: Tree, headend: Headend) -> Iterator[str]:
    defined = {group["name"] for path in ADMIN_GROUP_LISTS for group in value_at(tree, path) or []}
    for name in sorted(headend.dynamic_affinities - defined):
        yield f"{name} in protocols mpls admin-groups"


def tunnel_for(color: Policy) -> str:
    mapping = f"spring-te source-routing-path-template {name_of(color, color.paths[0])} color {color.color}"
    return f"one of routing-options dynamic-tunnels with destination-networks and {mapping}"


def _tunnels(tree: Tree, headend: Headend) -> Iterator[str]:
    tunnels = (each.get("spring-te", {}) for each in value_at(tree, TUNNELS) or [])
    mapped = {
        (mapping["name"], color)
        for tunnel in tunnels
        if "destination-networks" in tunnel
        for mapping in tunnel.get("source-routing-path-template", [])
        for color in mapping.get("color", [])
    }
    for color in headend.on_demand_colors:
        if (name_of(color, color.paths[0]), color.color) not in mapped:
            yield tunnel_for(color)


CHECKS_AT: dict[str, Check] = {
    **dict.fromkeys(ADMIN_GROUP_LISTS, lambda running, headend: _admin_groups(running.tree, headend)),
    TUNNELS: lambda running, headend: _tunnels(running.tree, headend),
}
