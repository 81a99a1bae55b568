"""What our policies rely on in the operator's own configuration."""

from collections.abc import Iterator

from ...dialects.objects import Parsed
from ...dialects.paths import value_at
from ...model.network import Headend
from ...schema.node import Tree
from .from_model import family_of, locator_kind
from .schema import BGP, IMPORT_POLICY, LABEL_BLOCKS, LOCATOR_KINDS, PCC, SBFD_PEERS, SR_POLICIES, SRV6

RELIES_ON = (
    *(f"{BGP}/{part}" for part in ("family", "import", "group", "neighbor")),
    *(f"{SR_POLICIES}/{part}" for part in ("admin-state", "reserved-label-block")),
    *(f"{SRV6}/{kind.name}" for kind in LOCATOR_KINDS.values()),
    *(LABEL_BLOCKS, SBFD_PEERS, PCC),
    "configure/policy-options/policy-statement",  # an import lists the operator's own bindings
)


def missing_prerequisites(running: Parsed, headend: Headend) -> list[str]:
    tree = running.tree
    checks = (_switched_on, _sessions, _label_block, _locators, _discriminators, _pce)
    return [lack for check in checks for lack in check(tree, headend)]


def _switched_on(tree: Tree, headend: Headend) -> Iterator[str]:
    if headend.policies and value_at(tree, f"{SR_POLICIES}/admin-state") != "enable":
        yield "segment-routing sr-policies admin-state enable"


def _sessions(tree: Tree, headend: Headend) -> Iterator[str]:
    bgp = value_at(tree, BGP) or {}
    groups = {group["group-name"]: group for group in bgp.get("group", [])}
    # The most specific level that has a setting replaces those above it.
    sessions = [bgp | groups.get(neighbor.get("group"), {}) | neighbor for neighbor in bgp.get("neighbor", [])]
    for family in sorted(set(map(family_of, headend.bgp_policies))):
        if not any(family in session.get("family", {}) for session in sessions):
            yield f"a BGP neighbor with family {family}"
    bound = {family_of(policy) for policy in headend.bgp_policies if policy.paths[0].template is not None}
    for session in sessions:
        # A policy before ours that accepts the route would end the chain.
        first = session.get("import", {}).get("policy", [])[:1]
        if bound.intersection(session.get("family", {})) and first != [IMPORT_POLICY]:
            yield f"{IMPORT_POLICY} as the first import policy of BGP neighbor {session['ip-address']}"


def _label_block(tree: Tree, headend: Headend) -> Iterator[str]:
    blocks = {each["label-block-name"]: each for each in value_at(tree, LABEL_BLOCKS) or []}
    block = blocks.get(value_at(tree, f"{SR_POLICIES}/reserved-label-block"), {})
    for policy in headend.policies:
        label = policy.binding_sid and policy.binding_sid.value
        if isinstance(label, int) and not block.get("start-label", 0) <= label <= block.get("end-label", 0):
            yield f"an sr-policies reserved-label-block that holds binding SID {label} of {policy}"


def _locators(tree: Tree, headend: Headend) -> Iterator[str]:
    over_srv6 = (policy for policy in headend.static_policies if policy.paths[0].data_plane == "srv6")
    for kind, name in dict.fromkeys((locator_kind(each).name, headend.locator_of(each)) for each in over_srv6):
        if {"locator-name": name, "admin-state": "enable"} not in (value_at(tree, f"{SRV6}/{kind}") or []):
            yield f"an enabled SRv6 {kind} {name}"


def _pce(tree: Tree, headend: Headend) -> Iterator[str]:
    pcc = value_at(tree, PCC) or {}
    has_peer = any(peer.get("admin-state") == "enable" for peer in pcc.get("peer", []))
    if headend.uses_pce and not (has_peer and pcc.get("admin-state") == "enable"):
        yield "an enabled pcep pcc with an enabled peer"


def _discriminators(tree: Tree, headend: Headend) -> Iterator[str]:
    known = {peer["address"] for peer in value_at(tree, SBFD_PEERS) or [] if "discriminator" in peer}
    watched = {template.id for template in headend.templates.values() if template.bfd.seamless}
    endpoints = {policy.endpoint for policy in headend.policies if policy.paths[0].template in watched}
    for endpoint in sorted(endpoints - known):
        yield f"a discriminator for bfd seamless-bfd peer {endpoint}"
