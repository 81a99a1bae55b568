"""A dynamic path's objective as Cisco's nodes, and back. A policy and an on-demand color arrange them differently."""

from ...dialects.paths import value_at
from ...model.objective import UNSPECIFIED, Bound, DataPlane, Disjoint, Margin, Objective
from ...schema.binding import entries
from ...schema.node import Tree
from .capabilities import METRIC_WORDS
from .schema import ON_DEMAND_DYNAMIC

DYNAMIC_PATH = {"type": "dynamic", "segment-list-name": "dynamic"}  # the name is a key, though there is no list
CUMULATIVE = "bound-scope-cumulative"
AFFINITY_RULES = {
    "include_any": "affinity-include-any",
    "include_all": "affinity-include-all",
    "exclude_any": "affinity-exclude-any",
}
_METRIC_NAMES = {word: name for name, word in METRIC_WORDS.items()}
_DISJOINTNESS = ("link", "node", "srlg", "srlg-node")


def dynamic_path(objective: Objective) -> Tree:
    """The members of a policy's `preference`."""
    limit = {"sid-limit": objective.max_segments} if objective.max_segments else {}
    info = {
        **DYNAMIC_PATH,
        "hop-type": objective.data_plane,
        "metric": _metric(objective) | limit or None,
        "anycast": {} if objective.anycast_sid_inclusion else None,
        "pcep": {} if objective.pce else None,
    }
    constraints = _constraints(objective) | {"segment-rules": {"sid-algorithm": objective.algorithm}}
    return {"path-infos": {"path-info": [info]}, "constraints": constraints}


def on_demand_path(objective: Objective) -> Tree:
    """The members of an `on-demand-color`."""
    computation: Tree = {
        f"{ON_DEMAND_DYNAMIC}-metric": _metric(objective) or None,
        f"{ON_DEMAND_DYNAMIC}-anycast": {} if objective.anycast_sid_inclusion else None,
        f"{ON_DEMAND_DYNAMIC}-pce": {} if objective.pce else None,
    }
    return {
        ON_DEMAND_DYNAMIC: computation | _constraints(objective),
        "constraint": {"segments": {"sid-algorithm": objective.algorithm}},
        "maximum-sid-depth": objective.max_segments,
    }


def _metric(objective: Objective) -> Tree:
    tree: Tree = {} if objective.minimize == UNSPECIFIED else {"metric-type": METRIC_WORDS[str(objective.minimize)]}
    if margin := objective.margin:
        kind = "relative" if margin.relative else "absolute"
        tree["metric-margin"] = {"value-type": kind, f"{kind}-value": margin.value}
    return tree


def _constraints(objective: Objective) -> Tree:
    rules = [
        {"rule": rule, "affinity-name": [{"affinity-name": name} for name in names]}
        for field, rule in AFFINITY_RULES.items()
        if (names := getattr(objective, field))
    ]
    bounds = [
        {"scope-type": CUMULATIVE, "metric-type": METRIC_WORDS[bound.metric], "bound-value": bound.value}
        for bound in objective.bounds
    ]
    disjoint = objective.disjoint
    return {
        "disjoint-path": disjoint and {"group-id": disjoint.group, "disjointness-type": disjoint.type},
        "affinity-rules": {"affinity-rule": rules},
        "bounds": {"bounds": {"bound": bounds}},
    }


def objective_of_path(path: Tree, info: Tree, data_plane: DataPlane, reasons: list[str]) -> Objective:
    """From a policy's `preference` and its dynamic `path-info`. What an intent cannot say is added to `reasons`."""
    metric, constraints = info.get("metric", {}), path.get("constraints", {})
    return _objective(metric, constraints, reasons)._replace(
        pce="pcep" in info,
        data_plane=data_plane,
        max_segments=metric.get("sid-limit"),
        algorithm=value_at(constraints, "segment-rules/sid-algorithm"),
        anycast_sid_inclusion="anycast" in info,
    )


def objective_of_color(color: Tree, data_plane: DataPlane, reasons: list[str]) -> Objective:
    """From an `on-demand-color`. What an intent cannot say is added to `reasons`."""
    if ON_DEMAND_DYNAMIC not in color:
        reasons.append("has no dynamic path")
    dynamic = color.get(ON_DEMAND_DYNAMIC, {})
    stated = (value_at(color, "constraint/segments/sid-algorithm"), dynamic.get(f"{ON_DEMAND_DYNAMIC}-flex-algorithm"))
    if len(algorithms := set(stated) - {None}) > 1:
        reasons.append("has two different values of sid-algorithm")
    return _objective(dynamic.get(f"{ON_DEMAND_DYNAMIC}-metric", {}), dynamic, reasons)._replace(
        pce=f"{ON_DEMAND_DYNAMIC}-pce" in dynamic,
        data_plane=data_plane,
        max_segments=color.get("maximum-sid-depth"),
        algorithm=next(iter(algorithms), None),
        anycast_sid_inclusion=f"{ON_DEMAND_DYNAMIC}-anycast" in dynamic,
    )


def _objective(metric: Tree, constraints: Tree, reasons: list[str]) -> Objective:
    """Without a type the router minimizes te, or a Flex-Algo's metric. So that is not the intent's default, igp."""
    if (word := metric.get("metric-type")) and word not in _METRIC_NAMES:
        reasons.append(f"has metric type {word}")
    names = {
        rule["rule"]: tuple(each["affinity-name"] for each in rule.get("affinity-name", ()))
        for rule in entries(constraints, "affinity-rules", "affinity-rule")
    }
    reasons += (f"has the affinity rule {rule}" for rule in names if rule not in AFFINITY_RULES.values())
    include_any, include_all, exclude_any = (names.get(rule, ()) for rule in AFFINITY_RULES.values())
    return Objective(
        minimize=_METRIC_NAMES.get(word or "", UNSPECIFIED),
        margin=_margin(metric.get("metric-margin"), reasons),
        bounds=_bounds(entries(constraints.get("bounds", {}), "bounds", "bound"), reasons),
        include_any=include_any,
        include_all=include_all,
        exclude_any=exclude_any,
        disjoint=_disjoint(constraints.get("disjoint-path"), reasons),
    )


def _margin(margin: Tree | None, reasons: list[str]) -> Margin | None:
    if margin is None:
        return None
    if (value := margin.get(f"{margin.get('value-type')}-value")) is None:
        reasons.append("has a margin without a type or a value")
        return None
    return Margin(value, margin["value-type"] == "relative")


def _bounds(bounds: list[Tree], reasons: list[str]) -> tuple[Bound, ...]:
    found = []
    for bound in bounds:
        if bound["scope-type"] == CUMULATIVE and bound["metric-type"] in _METRIC_NAMES and "bound-value" in bound:
            found.append(Bound(_METRIC_NAMES[bound["metric-type"]], bound["bound-value"]))
        else:
            reasons.append(f"has a bound of type {bound['metric-type']} and scope {bound['scope-type']}")
    return tuple(sorted(found))


def _disjoint(disjoint: Tree | None, reasons: list[str]) -> Disjoint | None:
    if disjoint is None:
        return None
    if "group-id" not in disjoint or disjoint.get("disjointness-type") not in _DISJOINTNESS:
        reasons.append("has a disjoint-path without a group or a known type")
        return None
    return Disjoint(disjoint["disjointness-type"], group=disjoint["group-id"])
