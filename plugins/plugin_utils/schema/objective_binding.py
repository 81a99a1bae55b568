"""The groupings objective and dynamic of srte-types as an Objective, and back."""

from ..model.objective import Bound, DataPlane, Disjoint, Margin, Objective
from .node import Tree, rank

_SETS = ("include-any", "include-all", "exclude-any", "exclude-nodes", "exclude-srlgs")


def objective_from(tree: Tree, data_plane: DataPlane) -> Objective:
    """`data_plane` is what the rest of the policy implies."""
    margin, disjoint = tree.get("margin"), tree.get("disjoint")
    include_any, include_all, exclude_any, exclude_nodes, exclude_srlgs = (
        tuple(sorted(tree.get(name, ()), key=lambda value: rank((value,)))) for name in _SETS
    )
    return Objective(
        tree.get("pce", False),
        tree.get("data-plane", data_plane),
        tree.get("minimize"),
        None if margin is None else Margin(int(str(margin).rstrip("%")), isinstance(margin, str)),
        tree.get("max-segments"),
        tuple(sorted(Bound(*pair) for pair in tree.get("bounds", {}).items())),
        include_any,
        include_all,
        exclude_any,
        exclude_nodes,
        exclude_srlgs,
        tuple(tree.get("via", ())),
        Disjoint(disjoint.get("type", "link"), disjoint.get("from"), disjoint.get("group")) if disjoint else None,
        tree.get("algorithm"),
        tree.get("anycast-sid-inclusion", False),
    )


def objective_tree(objective: Objective, data_plane: DataPlane) -> Tree:
    """It states its data plane only if that is not `data_plane`."""
    margin, disjoint = objective.margin, objective.disjoint
    return {
        "pce": objective.pce or None,
        "data-plane": None if objective.data_plane == data_plane else objective.data_plane,
        "minimize": objective.minimize,
        "margin": margin and (str(margin) if margin.relative else margin.value),
        "max-segments": objective.max_segments,
        "bounds": dict(objective.bounds),
        **{name: list(getattr(objective, name.replace("-", "_"))) for name in (*_SETS, "via")},
        "disjoint": disjoint and {"from": disjoint.preference, "group": disjoint.group, "type": disjoint.type},
        "algorithm": objective.algorithm,
        "anycast-sid-inclusion": objective.anycast_sid_inclusion or None,
    }
