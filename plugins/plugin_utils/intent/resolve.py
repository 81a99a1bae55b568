"""The merged tree as a Network, each headend with the templates and NRPs that it must hold.

It also takes a tree with errors, so that the cross-checks can run in the same pass. A segment list with an error is
left out, and a missing router ID is empty.
"""

from collections.abc import Container, Iterable, Mapping
from operator import attrgetter
from typing import Any

from ..model.network import CodePoints, Controller, Distinguishers, Headend, Listener, Network, Peer, Replica
from ..model.policy import Policy
from ..model.template import Nrp, Template
from ..model.topology import Topology
from ..schema import binding
from ..schema.binding import entries, fields_of
from ..schema.node import Tree
from .meshes import Meshes
from .names import is_name

_by_color = attrgetter("color")


def network_from(tree: Tree, topology: Topology | None, meshes: Meshes) -> Network:
    templates, nrps = _templates(tree), {nrp["id"]: binding.nrp_from(nrp) for nrp in entries(tree, "nrps", "nrp")}
    code_points = fields_of(tree.get("code-points", {}))
    controller = _controller(tree["controller"]) if "controller" in tree else None
    formula = controller.distinguishers if controller else "xor"
    headends = {
        each["name"]: _headend(each, meshes.policies[each["name"]].values(), templates, nrps, formula)
        for each in entries(tree, "headends", "headend")
    }
    return Network(
        controller,
        CodePoints(**code_points, stated=frozenset(code_points)),
        dict(sorted(templates.items())),
        dict(sorted(nrps.items())),
        dict(sorted(headends.items())),
        topology,
    )


def is_damaged(value: Any, damaged: Container[int]) -> bool:
    inside = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return id(value) in damaged or any(is_damaged(each, damaged) for each in inside)


def drop_damaged_lists(tree: Tree, damaged: Container[int]) -> None:
    """And what a path is to compute, as the result would not be what was meant."""
    policies = [
        each for headend in entries(tree, "headends", "headend") for each in entries(headend, "policies", "policy")
    ]
    for policy in policies + entries(tree, "meshes", "mesh"):
        for path in entries(policy, "candidate-paths", "candidate-path"):
            lists = entries(path, "segment-lists", "segment-list")
            lists[:] = [
                each for each in lists if entries(each, "segments", "segment") and not is_damaged(each, damaged)
            ]
            if is_damaged(path.get("compute"), damaged):
                del path["compute"]


def _templates(owner: Tree) -> dict[int, Template]:
    return {template["id"]: binding.template_from(template) for template in entries(owner, "templates", "template")}


def _headend(
    tree: Tree,
    of_meshes: Iterable[Policy],
    shared: Mapping[int, Template],
    nrps: Mapping[int, Nrp],
    formula: Distinguishers,
) -> Headend:
    own = (each for each in entries(tree, "policies", "policy") if not is_name(each["endpoint"]))
    policies = binding.in_order([*map(binding.policy_from, own), *of_meshes])
    on_demand = sorted(map(binding.on_demand_from, entries(tree, "on-demand-colors", "on-demand-color")), key=_by_color)
    paths = [path for policy in (*policies, *on_demand) for path in policy.paths]
    used_templates: set[Any] = {*tree.get("preload-templates", ()), *(path.template for path in paths)}
    used_nrps: set[Any] = {*tree.get("preload-nrps", ()), *(path.nrp for path in paths)}
    templates = {number: shared[number] for number in used_templates if number in shared} | _templates(tree)
    return Headend(
        tree["name"],
        tree.get("router-id", ""),
        tree.get("platform", "").lower().replace("-", "_"),
        dict(sorted(templates.items())),
        {number: nrps[number] for number in sorted(used_nrps & nrps.keys())},
        binding.metric_preference_from(tree.get("metric-preference", {})),
        policies,
        tree.get("srv6-locator"),
        tree.get("unsupported", "error"),
        frozenset(tree.get("preload-templates", ())),
        frozenset(tree.get("preload-nrps", ())),
        formula,
        tree.get("release"),
        tree.get("send-names", True),
        tuple(on_demand),
    )


def _controller(tree: Tree) -> Controller:
    fields: dict[str, Any] = {"asn": 0, "router_id": ""} | fields_of(tree)
    if "listen" in tree:
        fields["listen"] = Listener(**{"address": "", **tree["listen"]})
    fields["peers"] = tuple(sorted(map(_peer, entries(tree, "peers", "peer")), key=lambda peer: peer.address))
    replicas = (Replica(**{"router_id": "", **fields_of(each)}) for each in entries(tree, "replicas", "replica"))
    fields["replicas"] = tuple(sorted(replicas, key=lambda replica: replica.name))
    return Controller(**fields)


def _peer(tree: Tree) -> Peer:
    fields: dict[str, Any] = {"asn": 0} | fields_of(tree)
    for wrapper, name in (("headends", "headend"), ("extensions", "extension")):
        if wrapper in tree:
            fields[wrapper] = frozenset(entries(tree, wrapper, name))
    return Peer(**fields)
