"""The rules of FRR that its capabilities cannot state as data."""

from dataclasses import replace

from ...capabilities.gap import Gap
from ...model.network import Headend
from ...model.policy import Policy
from ...model.problem import Where
from .objects import path_name, policy_name


def refine(headend: Headend) -> tuple[Headend, list[Gap]]:
    """frr-pathd wants a policy's name unique on the router, and a path's in its policy."""
    gaps: list[Gap] = []
    taken = {policy_name(policy._replace(name=None)) for policy in headend.policies}
    policies = []
    for policy in headend.policies:
        where = Where().headend(headend.name).policy(policy)
        own = policy_name(policy._replace(name=None))
        if policy_name(policy) != own and policy_name(policy) in taken:
            gaps.append(_name_taken(where, "policies", policy.name))
            policy = policy._replace(name=None)
        taken.add(policy_name(policy))
        policies.append(_with_unique_path_names(policy, where, gaps))
    return replace(headend, policies=tuple(policies)), gaps


def _with_unique_path_names(policy: Policy, where: Where, gaps: list[Gap]) -> Policy:
    taken = {path_name(path._replace(name=None)) for path in policy.paths}
    paths = []
    for path in policy.paths:
        if path.name in taken and path.name != path_name(path._replace(name=None)):
            gaps.append(_name_taken(where.path(path), "paths of a policy", path.name))
            path = path._replace(name=None)
        taken.add(path_name(path))
        paths.append(path)
    return policy._replace(paths=tuple(paths))


def _name_taken(where: Where, what: str, name: str | None) -> Gap:
    return Gap(where.leaf("name"), f"frr cannot give two {what} the name {name}", "Choose another name.")
