"""A fitted headend as a tree of frr-pathd."""

from ...model.network import Headend
from ...model.policy import Policy
from ...schema.node import Tree
from .objects import list_name, path_name, policy_name
from .schema import CONFIGURED


def from_model(headend: Headend) -> Tree:
    lists = [
        {"name": name, **CONFIGURED, "segment": [{"index": at, "sid-value": label} for at, label in labels]}
        for name, labels in segment_lists(headend).items()
    ]
    return {"pathd": {"srte": {"segment-list": lists, "policy": list(map(_policy_tree, headend.static_policies))}}}


def segment_lists(headend: Headend) -> dict[str, list[tuple[int, int | None]]]:
    """Each list's indexes and labels, by its name."""
    return {
        list_name(path): [(10 * at, each.label) for at, each in enumerate(path.segment_lists[0].segments, 1)]
        for policy in headend.static_policies
        for path in policy.paths
    }


def _policy_tree(policy: Policy) -> Tree:
    return {
        "color": policy.color,
        "endpoint": policy.endpoint,
        "name": policy_name(policy),
        "binding-sid": policy.binding_sid.value if policy.binding_sid else None,
        "candidate-path": [
            {"preference": path.preference, "name": path_name(path), "segment-list-name": list_name(path)}
            | {"type": "explicit", **CONFIGURED}
            for path in policy.paths
        ],
    }
