"""Fits a dynamic path's objective and constraints. One that the platform lacks is left out by itself."""

from typing import Any

from ..model.objective import UNSPECIFIED, Affinity, Objective
from ..model.problem import Where
from .checker import Checker
from .features import Feature


def fit_objective(
    objective: Objective, preferred: str | int | None, checker: Checker, where: Where
) -> Objective | None:
    """`preferred` is the headend's metric preference for the color. The result always says what to minimize.

    None if the platform cannot have the path computed in that place.
    """
    if not checker.accepts(Feature.PCE if objective.pce else Feature.DYNAMIC, True, where, whole="path"):
        return None
    changes: dict[str, Any] = checker.removals(objective, where)
    minimize = objective._replace(**changes).minimized(preferred)
    takes_it = minimize == UNSPECIFIED or checker.accepts(Feature.MINIMIZE, minimize, where, "minimize")
    changes["minimize"] = minimize if takes_it else UNSPECIFIED
    changes["bounds"] = tuple(
        bound
        for bound in objective.bounds
        if checker.accepts(Feature.BOUND, bound.metric, where.leaf("bounds"), bound.metric)
    )
    for field in ("include_any", "include_all", "exclude_any"):
        place = where.leaf(field.replace("_", "-"))
        changes[field] = tuple(each for each in getattr(objective, field) if _takes_affinity(each, checker, place))
    if disjoint := objective.disjoint:
        feature = Feature.DISJOINT_PATH if disjoint.group is None else Feature.DISJOINT_GROUP
        changes["disjoint"] = disjoint if checker.accepts(feature, disjoint.type, where, "disjoint") else None
    return objective._replace(**changes)


def _takes_affinity(affinity: Affinity, checker: Checker, where: Where) -> bool:
    return checker.accepts(
        Feature.AFFINITY_BIT if isinstance(affinity, int) else Feature.AFFINITY_NAME, affinity, where
    )
