"""Dynamic paths and on-demand colors as a tree. A PCE computes them all, and only the command line has them."""

from collections.abc import Iterator

from ...dialects.ownership import Names
from ...model.objective import UNSPECIFIED, Objective
from ...model.policy import CandidatePath, Policy
from ...schema.node import Tree
from .objects import on_demand_name
from .schema import AFFINITY_RULES, METRICS

PCEP = "pcep"


def constraints_of(objective: Objective, path_name: str) -> Tree:
    """The leaves of a dynamic path or a constraint template. `path_name` is that of its constraint path, if any."""
    return {
        "metric-type": None if objective.minimize == UNSPECIFIED else METRICS[str(objective.minimize)],
        "max-cumulation": {METRICS[bound.metric]: bound.value for bound in objective.bounds},
        "affinity": {rule: sorted(getattr(objective, field)) for rule, field in AFFINITY_RULES.items()},
        "constraint-path": path_name if objective.via or objective.exclude_nodes else None,
    }


def of_path(path: CandidatePath, names: Names) -> Tree | None:
    return path.dynamic and {"dynamic": True, **constraints_of(path.dynamic, names.segment_list(path, 0))}


def dynamic_objects(policies: list[tuple[Policy, Names]], colors: tuple[Policy, ...]) -> Tree:
    """The on-demand colors, and the named constraints that they and the policies refer to."""
    patterns = {on_demand_name(each.color): each.paths[0].dynamic or Objective() for each in colors}
    paths = ((names, path) for policy, names in policies for path in policy.paths)
    objectives = {names.segment_list(path, 0): path.dynamic for names, path in paths if path.dynamic} | patterns
    return {
        "constraint-path": [
            {"name": name, "hop": hops} for name, each in objectives.items() if (hops := list(_hops(each)))
        ],
        "constraint-template": [{"name": name, **constraints_of(each, name)} for name, each in patterns.items()],
        "on-demand-color": list(map(_on_demand_color, colors)),
    }


def _hops(objective: Objective) -> Iterator[Tree]:
    hops = [(node, "include loose") for node in objective.via] + [(node, "exclude") for node in objective.exclude_nodes]
    return ({"index": at, "address": node, "type": word} for at, (node, word) in enumerate(hops, 1))


def _on_demand_color(color: Policy) -> Tree:
    (path,) = color.paths
    return {
        "color": color.color,
        "dynamic-computation-seq": PCEP,
        "attribute-template": path.template,
        "constraint-template": on_demand_name(color.color),
        "candidate-path": [{"preference": path.preference}],
    }
