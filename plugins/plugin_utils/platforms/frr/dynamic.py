"""A dynamic path's objective as the constraints that pathd passes to its PCE, and back."""

import re
from collections.abc import Iterator

from ...model.objective import UNSPECIFIED, Bound, Objective
from ...schema.node import Tree

# pathd's words for PCEP's metric types (RFC 5440, RFC 8233 and RFC 8664).
METRICS = {
    "igp": "igp",
    "te": "te",
    "min-delay": "pd",
    "hop-count": "hc",
    "sid-list-length": "msd",
    "delay-variation": "pdv",
    "loss": "pl",
}
BOUNDED = ("igp", "te", "min-delay", "hop-count")
HIGHEST_BOUND = 1 << 24  # PCEP carries a bound as a 32-bit float, which rounds larger numbers

_NAMES = {word: name for name, word in METRICS.items()}
_FILTERS = {"exclude-any": "exclude_any", "include-any": "include_any", "include-all": "include_all"}


def bounds_of(objective: Objective) -> Iterator[Bound]:
    yield from objective.bounds
    if objective.max_segments:
        yield Bound("sid-list-length", objective.max_segments)


def constraints_of(objective: Objective) -> Tree:
    metrics = [
        {"type": METRICS[bound.metric], "value": bound.value, "is-bound": True, "required": True}
        for bound in bounds_of(objective)
    ]
    if objective.minimize != UNSPECIFIED:  # the command wants a value, which only a bound uses (RFC 5440, section 7.8)
        metrics.insert(0, {"type": METRICS[str(objective.minimize)], "value": 0})
    masks = {name: sum(1 << bit for bit in getattr(objective, field)) for name, field in _FILTERS.items()}
    return {"affinity": {name: f"0x{mask:08x}" for name, mask in masks.items() if mask}, "metrics": metrics}


def objective_in(constraints: Tree, obstacles: list[str]) -> Objective:
    """Adds to `obstacles` each line that an intent cannot say."""
    objective = Objective(pce=True, minimize=UNSPECIFIED)
    for metric in constraints.get("metrics", []):
        if changed := _with_metric(objective, metric):
            objective = changed
        else:
            obstacles.append(f"has {metric_line(metric)}")
    for name, mask in constraints.get("affinity", {}).items():
        if re.fullmatch("0x[0-9a-fA-F]{1,8}", mask):
            bits = tuple(bit for bit in range(32) if int(mask, 16) >> bit & 1)
            objective = Objective(**{**objective._asdict(), _FILTERS[name]: bits})
        else:
            obstacles.append(f"has affinity {name} {mask}")
    return objective


def metric_line(metric: Tree) -> str:
    bound, required = " bound" if metric.get("is-bound") else "", " required" if metric.get("required") else ""
    return f"metric{bound} {metric['type']} {metric['value']}{required}"


def _with_metric(objective: Objective, metric: Tree) -> Objective | None:
    """None for what we never write: a second objective, one that is required, and a bound that the PCE may ignore."""
    name, value = _NAMES.get(metric["type"]), metric["value"]
    if name is None or metric.get("is-bound") != metric.get("required"):
        return None
    if not metric.get("is-bound"):
        return objective._replace(minimize=name) if objective.minimize == UNSPECIFIED else None
    if not isinstance(value, int) or not 1 <= value <= HIGHEST_BOUND:
        return None
    if name in BOUNDED:
        return objective._replace(bounds=tuple(sorted((*objective.bounds, Bound(name, value)))))
    return objective._replace(max_segments=value) if name == "sid-list-length" and value <= 255 else None
