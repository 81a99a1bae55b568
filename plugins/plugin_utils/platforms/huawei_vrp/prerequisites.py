"""What VRP's policies rely on and the operator owns."""

from collections.abc import Iterator

from ...capabilities.features import PathKind
from ...capabilities.shared_attributes import sbfd_endpoints
from ...dialects.data_model import Check
from ...dialects.objects import Parsed
from ...dialects.paths import value_at
from ...model.network import Headend
from ...model.policy import Policy, templates_named
from ...schema.binding import entries
from ...schema.node import Tree, canonical
from .from_model import from_model
from .schema import AFFINITIES, BGP_PEERS, LOCATOR, MPLS, PCE_CLIENT, PLANES, SBFD, SCHEMA, SRV6, Plane

CHECKS_AT: dict[str, Check] = {
    BGP_PEERS: lambda running, headend: _bgp(running.tree, headend),
    SBFD: lambda running, headend: _sbfd(running.tree, headend),
    LOCATOR: lambda running, headend: _locator(running.tree, headend),
    MPLS.enable: lambda running, headend: _enabled(running.tree, headend, MPLS),
    SRV6.enable: lambda running, headend: _enabled(running.tree, headend, SRV6),
}
RELIES_ON = tuple(CHECKS_AT)


def missing_prerequisites(running: Parsed, headend: Headend) -> list[str]:
    tree, switches = running.tree, _switches(running, headend) if _uses_sbfd(headend) else ()
    planes = (lack for plane in PLANES for lack in _enabled(tree, headend, plane))
    return [
        *_bgp(tree, headend),
        *planes,
        *_sbfd(tree, headend),
        *switches,
        *_locator(tree, headend),
        *_dynamic(tree, headend),
    ]


def _uses_sbfd(headend: Headend) -> bool:
    on_demand = (headend.templates.get(number) for number in templates_named(headend.on_demand_colors))
    return bool(sbfd_endpoints(headend)) or any(template and template.bfd.seamless for template in on_demand)


def _dynamic(tree: Tree, headend: Headend) -> Iterator[str]:
    client = value_at(tree, PCE_CLIENT) or {}
    capable = any("segment-routing" in line.split() for line in client.get("capability", []))
    if headend.uses_pce and not (capable and client.get("connect-server")):
        yield "a PCE: pce-client, with capability segment-routing and a connect-server"
    mapped = {each["name"] for each in value_at(tree, AFFINITIES) or []}
    for name in sorted(headend.dynamic_affinities - mapped):
        yield f"affinity {name}, in path-constraint affinity-mapping"


def _plane_of(policy: Policy) -> str:
    return PathKind.of(policy, policy.paths[0]).data_plane


def _bgp(tree: Tree, headend: Headend) -> Iterator[str]:
    families = {family["type"] for peer in value_at(tree, BGP_PEERS) or [] for family in entries(peer, "afs", "af")}
    for family in sorted({"ipv6" if ":" in policy.endpoint else "ipv4" for policy in headend.bgp_policies}):
        if f"{family}srpolicy" not in families:
            yield f"a BGP peer that is enabled in {family}-family sr-policy"


def _enabled(tree: Tree, headend: Headend, plane: Plane) -> Iterator[str]:
    if plane.name in map(_plane_of, headend.bgp_policies) and not value_at(tree, plane.enable):
        yield "segment-routing" if plane is MPLS else "segment-routing ipv6"


def _sbfd(tree: Tree, headend: Headend) -> Iterator[str]:
    endpoints = sbfd_endpoints(headend)
    sbfd = value_at(tree, SBFD)
    if sbfd is None and _uses_sbfd(headend):
        yield "bfd and sbfd, enabled globally"
    mapped = {each.get("peer-ip") for each in entries(sbfd or {}, "discriminator-maps", "discriminator-map")}
    mapped |= {each.get("peer-ipv6") for each in entries(sbfd or {}, "discriminator-ip-maps", "discriminator-ip-map")}
    for endpoint in endpoints:
        if ":" in endpoint and endpoint not in mapped:  # an IPv4 endpoint is its own discriminator
            yield f"an S-BFD remote discriminator for {endpoint}"


def _switches(running: Parsed, headend: Headend) -> Iterator[str]:
    """The command reference says that the global timers take no effect without the global switch."""
    wanted = canonical(SCHEMA, from_model(headend))
    for plane in PLANES:
        if value_at(wanted, plane.timers) is not None and plane.bfd_switch not in running.switches:
            yield f"{plane.bfd_switch}, without which the global {plane.title} BFD timers take no effect"


def _locator(tree: Tree, headend: Headend) -> Iterator[str]:
    policies = [policy for policy in headend.policies if _plane_of(policy) == "srv6"]
    locator = value_at(tree, LOCATOR)
    if policies and headend.srv6_locator not in (None, locator):
        yield f"srv6-te-policy locator {headend.srv6_locator}"
    elif locator is None and any(policy.binding_sid and policy.binding_sid.value for policy in policies):
        yield "srv6-te-policy locator, naming the locator that holds the binding SIDs"
