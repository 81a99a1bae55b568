"""The objective of a dynamic path as a Junos compute-profile, and back."""

from ...dialects.to_model import ModelBuilder
from ...model.objective import UNSPECIFIED, Bound, Objective
from ...schema.node import EMPTY_VALUE, Tree

# The intent's words, and those of Junos.
METRICS = {"igp": "igp", "te": "te", "min-delay": "delay minimum", "avg-delay": "delay average"}
BOUNDS = {"igp": "igp", "min-delay": "delay", "te": "te"}
ADMIN_GROUPS = {"include_any": "include-any", "include_all": "include-all", "exclude_any": "exclude"}


def needs_profile(objective: Objective) -> bool:
    return objective != Objective(objective.pce, objective.data_plane, UNSPECIFIED)


def via_list_name(profile: str) -> str:
    return f"{profile}-1"


def profile_tree(name: str, objective: Objective) -> Tree:
    metric, _, kind = METRICS.get(str(objective.minimize), "").partition(" ")
    return {
        "name": name,
        "admin-group": {rule: list(getattr(objective, field)) for field, rule in ADMIN_GROUPS.items()},
        "maximum-segment-list-depth": objective.max_segments,
        "algorithm": objective.algorithm,
        "compute-segment-list": via_list_name(name) if objective.via else None,
        "metric-type": {metric: {kind: EMPTY_VALUE} if kind else EMPTY_VALUE} if metric else None,
        "bound-metric": {BOUNDS[bound.metric]: bound.value for bound in objective.bounds},
    }


def via_list_tree(profile: str, objective: Objective) -> Tree:
    hops = [
        {"name": f"hop{position}", "ip-address": node, "loose": EMPTY_VALUE}
        for position, node in enumerate(objective.via, 1)
    ]
    return {"name": via_list_name(profile), "compute": EMPTY_VALUE, "hop-list": hops}


def objective_in(profile: Tree, lists: dict[str, Tree], builder: ModelBuilder) -> Objective:
    groups, bounds = profile.get("admin-group", {}), profile.get("bound-metric", {})
    include_any, include_all, exclude = (tuple(sorted(groups.get(rule, ()))) for rule in ADMIN_GROUPS.values())
    if numeric := [name for name in (*include_any, *include_all, *exclude) if name.isdecimal()]:
        builder.refuse(f"uses admin group {numeric[0]}, whose name an intent would take for a bit")
    via = profile.get("compute-segment-list")
    return Objective(
        minimize=_metric(profile, builder),
        max_segments=profile.get("maximum-segment-list-depth"),
        bounds=tuple(Bound(metric, bounds[word]) for metric, word in BOUNDS.items() if word in bounds),
        include_any=include_any,
        include_all=include_all,
        exclude_any=exclude,
        via=() if via is None else _via(lists.get(via, {"name": via}), builder),
        algorithm=profile.get("algorithm"),
    )


def _metric(profile: Tree, builder: ModelBuilder) -> str:
    stated = profile.get("metric-type", {})
    if (delay := stated.get("delay")) is None:
        return next(iter(stated), UNSPECIFIED)
    if "maximum" in delay:
        builder.refuse(f"uses compute-profile {profile['name']}, which minimizes the maximum delay")
    return "avg-delay" if "average" in delay else "min-delay"


def _via(body: Tree, builder: ModelBuilder) -> tuple[str, ...]:
    builder.check_whole("segment-list", body["name"], used=True)
    hops = body.get("hop-list", [])
    all_loose = all(hop.keys() - {"label-type"} == {"name", "ip-address", "loose"} for hop in hops)
    if not all_loose or body.keys() != {"name", "compute", "hop-list"}:
        builder.refuse(f"computes along segment-list {body['name']}, which is not a compute list of loose addresses")
    return tuple(hop.get("ip-address", "") for hop in hops)
