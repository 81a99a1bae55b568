"""From the constraints of a dynamic path or an on-demand color back to the model."""

from collections.abc import Iterator
from typing import Any

from ...dialects.objects import Parsed, Ref
from ...dialects.paths import value_at
from ...model.objective import UNSPECIFIED, Bound, Objective
from ...schema.node import Tree
from .dynamic import PCEP
from .objects import CONSTRAINT_PATH, CONSTRAINT_TEMPLATE
from .schema import AFFINITY_RULES, COMPUTATION, METRICS

_NAMES = {word: name for name, word in METRICS.items()}


def objective_in(parsed: Parsed, policy: Tree, path: Tree, obstacles: list[str]) -> Objective:
    """A path's own lines override its policy's, and those override the constraint template's."""
    lines = _overlaid(policy, path)
    lines = _overlaid(_named(parsed, CONSTRAINT_TEMPLATE, lines.get("constraint-template"), obstacles), lines)
    if (computation := lines.get("dynamic-computation-seq") or value_at(parsed.tree, COMPUTATION)) != PCEP:
        obstacles.append(f"has dynamic-computation-seq {computation}" if computation else "names no PCE to compute it")
    if lines.get("sid-selection", "unprotected-preferred") != "unprotected-preferred":
        obstacles.append(f"has sid selection {lines['sid-selection']}")
    if (metric := lines.get("metric-type")) and metric not in _NAMES:
        obstacles.append(f"has metric-type {metric}")
    hops = _named(parsed, CONSTRAINT_PATH, lines.get("constraint-path"), obstacles).get("hop", [])
    for hop in (each for each in hops if each.get("type") not in ("include loose", "exclude")):
        obstacles.append(f"has {hop['address']} in its constraint path, neither as a loose hop nor excluded")
    affinities: dict[str, Any] = {
        field: tuple(sorted(lines.get("affinity", {}).get(rule, ()))) for rule, field in AFFINITY_RULES.items()
    }
    return Objective(
        pce=True,
        minimize=_NAMES.get(metric or "", UNSPECIFIED),
        bounds=tuple(sorted(_bounds(lines.get("max-cumulation", {}), obstacles))),
        via=tuple(hop["address"] for hop in hops if hop.get("type") == "include loose"),
        exclude_nodes=tuple(sorted({hop["address"] for hop in hops if hop.get("type") == "exclude"})),
        **affinities,
    )


def _bounds(limits: Tree, obstacles: list[str]) -> Iterator[Bound]:
    for word, value in limits.items():
        if isinstance(value, int) and value > 0:
            yield Bound(_NAMES[word], value)
        else:
            obstacles.append(f"has max-cumulation {word} {value}")


def _overlaid(below: Tree, above: Tree) -> Tree:
    groups = {name: below.get(name, {}) | above.get(name, {}) for name in ("affinity", "max-cumulation")}
    return below | above | groups


def _named(parsed: Parsed, kind: str, name: str | None, obstacles: list[str]) -> Tree:
    if name is None:
        return {}
    if (ref := Ref(kind, (name,))) not in parsed.objects:
        obstacles.append(f"names {ref}, which is missing")
        return {}
    if unknown := parsed.unknown_nodes.get(ref):
        obstacles.append(f"names {ref}, which has {', '.join(node.text for node in unknown)}")
    tree: Tree = parsed.objects[ref].tree
    return tree
