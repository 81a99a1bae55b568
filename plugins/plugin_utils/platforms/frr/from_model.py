"""A fitted headend as a tree of frr-pathd."""

from ...model.network import Headend
from ...model.policy import CandidatePath, Policy
from ...schema.node import Tree
from .dynamic import constraints_of
from .objects import hops_of, list_name, path_name, policy_name
from .schema import CONFIGURED


def from_model(headend: Headend) -> Tree:
    paths = (path for policy in headend.static_policies for path in policy.paths if path.segment_lists)
    hops = {list_name(path): hops_of(path) for path in paths}
    lists = [{"name": name, **CONFIGURED, "segment": segments} for name, segments in hops.items()]
    return {"pathd": {"srte": {"segment-list": lists, "policy": list(map(_policy_tree, headend.static_policies))}}}


def segment_lists(headend: Headend) -> dict[str, list[tuple[int, int | str]]]:
    """Each list's indexes, each with its label or the words of its NAI, by the list's name."""
    return {
        list_name(path): [(hop["index"], hop.get("sid-value") or hop["nai"]) for hop in hops_of(path)]
        for policy in headend.static_policies
        for path in policy.paths
        if path.segment_lists
    }


def _policy_tree(policy: Policy) -> Tree:
    return {
        "color": policy.color,
        "endpoint": policy.endpoint,
        "name": policy_name(policy),
        "binding-sid": policy.binding_sid.value if policy.binding_sid else None,
        "candidate-path": list(map(_path_tree, policy.paths)),
    }


def _path_tree(path: CandidatePath) -> Tree:
    tree = {"preference": path.preference, "name": path_name(path), **CONFIGURED}
    if path.dynamic:
        return tree | {"type": "dynamic", "constraints": constraints_of(path.dynamic)}
    return tree | {"type": "explicit", "segment-list-name": list_name(path)}
