"""The rules of FRR that its capabilities cannot state as data."""

from ...capabilities.gap import Gap
from ...model.policy import Policy
from ...model.problem import Where
from .objects import path_name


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
