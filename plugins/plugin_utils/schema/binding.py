"""The groupings of srte-types as model objects, and back. The intent and the reference headend share them.

The trees that go in are valid. Those that come out hold None for what is not stated; node.canonical removes it.
"""

from collections.abc import Iterable
from dataclasses import asdict
from operator import itemgetter
from typing import Any

from ..model.candidate import policy_order
from ..model.network import MetricPreference
from ..model.policy import (
    ANY_ENDPOINT,
    ENLP_VALUES,
    ON_DEMAND_PREFERENCE,
    BindingSid,
    CandidatePath,
    DataPlane,
    Metric,
    Policy,
    Segment,
    SegmentList,
    SidStructure,
    metric_code,
    metric_name,
)
from ..model.template import Bfd, Ifit, Nrp, Template
from .node import Tree
from .objective_binding import objective_from, objective_tree

_ENLP_NAMES = {value: name for name, value in ENLP_VALUES.items()}
_by_index = itemgetter("index")
_ON_DEMAND_PATH = ("preference", "dynamic", "template", "nrp")  # the leaves of an on-demand color that are its path's
_NOT_ON_DEMAND = ("endpoint", "candidate-paths")


def entries(tree: Tree, wrapper: str, name: str) -> list[Any]:
    """The entries of a list inside its wrapping container."""
    found: list[Any] = tree[wrapper].get(name, []) if wrapper in tree else []
    return found


def fields_of(tree: Tree) -> dict[str, Any]:
    return {member.replace("-", "_"): value for member, value in tree.items()}


def members_of(fields: dict[str, Any]) -> Tree:
    return {name.replace("_", "-"): value for name, value in fields.items()}


def template_from(tree: Tree) -> Template:
    return Template(
        tree["id"],
        tree.get("name"),
        tree.get("description"),
        tree.get("advertise-name", False),
        tree.get("hot-standby"),
        tree.get("traffic-statistics"),
        Bfd(**fields_of(tree.get("bfd", {}))),
        Ifit(**tree.get("ifit", {})),
        {member: value for member, value in tree.items() if ":" in member},
        tree.get("external", False),
    )


def template_tree(template: Template) -> Tree:
    """Without advertise-name and external, which only the intent has."""
    return {
        "id": template.id,
        "name": template.name,
        "description": template.description,
        "hot-standby": template.hot_standby,
        "traffic-statistics": template.traffic_statistics,
        "bfd": members_of(asdict(template.bfd)),
        "ifit": asdict(template.ifit),
        **template.extra,
    }


def nrp_from(tree: Tree) -> Nrp:
    return Nrp(tree["id"], tree.get("name"), tree.get("description"), tree.get("external", False))


def nrp_tree(nrp: Nrp) -> Tree:
    """Without external, which only the intent has."""
    return {"id": nrp.id, "name": nrp.name, "description": nrp.description}


def metric_preference_from(tree: Tree) -> MetricPreference:
    by_color = {entry["color"]: metric_code(entry["type"]) for entry in tree.get("by-color", []) if "type" in entry}
    default = metric_code(tree["default"]) if "default" in tree else None
    return MetricPreference(default, dict(sorted(by_color.items())))


def metric_preference_tree(preference: MetricPreference) -> Tree:
    return {
        "default": None if preference.default is None else metric_name(preference.default),
        "by-color": [{"color": color, "type": metric_name(code)} for color, code in preference.by_color.items()],
    }


def in_order(policies: Iterable[Policy]) -> tuple[Policy, ...]:
    """As Headend.policies holds them."""
    return tuple(sorted(policies, key=lambda policy: policy_order((policy.color, policy.endpoint))))


def policy_from(tree: Tree) -> Policy:
    """It also takes a mesh, with an endpoint added."""
    trees = sorted(entries(tree, "candidate-paths", "candidate-path"), key=itemgetter("preference"), reverse=True)
    paths = tuple(map(_path_from, trees))
    binding_sid = BindingSid(
        tree.get("binding-sid"),
        tree.get("specified-bsid-only", False),
        tree.get("drop-upon-invalid", False),
        _structure_from(tree.get("binding-sid-structure")),
    )
    is_dynamic = any("dynamic" in each for each in trees)
    policy = Policy(
        tree["color"],
        tree["endpoint"],
        paths,
        tree.get("name"),
        tree.get("description"),
        tree.get("delivery", "static" if is_dynamic else "bgp"),
        binding_sid if any(binding_sid) else None,
        tree.get("priority"),
        ENLP_VALUES.get(tree.get("enlp", "")),
        tree.get("source-address"),
        tree.get("srv6-locator"),
        tree.get("binding-sid-behavior"),
        tree.get("encapsulation-mode"),
        tree.get("mtu"),
        tree.get("pce-report", False),
    )
    if not is_dynamic and not any("compute" in each for each in trees):
        return policy
    implied = tree.get("data-plane") or _implied_data_plane(policy)
    return policy._replace(paths=tuple(_with_objective(*pair, implied) for pair in zip(paths, trees, strict=True)))


def _with_objective(path: CandidatePath, tree: Tree, data_plane: DataPlane) -> CandidatePath:
    dynamic, compute = (
        objective_from(tree[key], data_plane) if key in tree else None for key in ("dynamic", "compute")
    )
    return path._replace(dynamic=dynamic, compute=compute)


def _implied_data_plane(policy: Policy) -> DataPlane:
    """That of a dynamic or computed path that does not state one."""
    if explicit := next((path for path in policy.paths if path.segment_lists), None):
        return explicit.data_plane
    binding_sid = policy.binding_sid and policy.binding_sid.value
    return "srv6" if policy.srv6_locator or isinstance(binding_sid, str) else "mpls"


def policy_tree(policy: Policy) -> Tree:
    """Without delivery, which only the intent has."""
    binding_sid = policy.binding_sid or BindingSid(None)
    return {
        "color": policy.color,
        "endpoint": policy.endpoint,
        "name": policy.name,
        "description": policy.description,
        "priority": policy.priority,
        "enlp": _ENLP_NAMES.get(policy.enlp or 0),
        "binding-sid": binding_sid.value,
        "binding-sid-structure": binding_sid.structure and binding_sid.structure._asdict(),
        "specified-bsid-only": binding_sid.specified_only or None,
        "drop-upon-invalid": binding_sid.drop_upon_invalid or None,
        "source-address": policy.source_address,
        "srv6-locator": policy.srv6_locator,
        "binding-sid-behavior": policy.binding_sid_behavior,
        "encapsulation-mode": policy.encapsulation_mode,
        "mtu": policy.mtu,
        "pce-report": policy.pce_report or None,
        "candidate-paths": {"candidate-path": [_path_tree(path, policy) for path in policy.paths]},
    }


def on_demand_from(tree: Tree) -> Policy:
    path = {"preference": ON_DEMAND_PREFERENCE, "dynamic": {}} | {
        key: tree[key] for key in _ON_DEMAND_PATH if key in tree
    }
    policy = {"endpoint": ANY_ENDPOINT, "delivery": "on-demand", "candidate-paths": {"candidate-path": [path]}}
    return policy_from(tree | policy)


def on_demand_tree(color: Policy) -> Tree:
    path = _path_tree(color.paths[0], color)
    stated = {
        key: value for key, value in policy_tree(color).items() if value is not None and key not in _NOT_ON_DEMAND
    }
    return stated | {key: path[key] for key in _ON_DEMAND_PATH}


def _path_from(tree: Tree) -> CandidatePath:
    lists = sorted(entries(tree, "segment-lists", "segment-list"), key=_by_index)
    get = tree.get
    return CandidatePath(
        tree["preference"],
        tuple(map(_list_from, lists)),
        get("name"),
        get("template"),
        get("nrp"),
        get("distinguisher"),
        secondary=get("secondary", False),
    )


def _path_tree(path: CandidatePath, policy: Policy) -> Tree:
    tree = {
        "preference": path.preference,
        "name": path.name,
        "template": path.template,
        "nrp": path.nrp,
        "secondary": path.secondary or None,
        "dynamic": path.dynamic and objective_tree(path.dynamic, _implied_data_plane(policy)),
        "segment-lists": {"segment-list": _numbered(map(_list_tree, path.segment_lists))},
    }
    return tree if path.distinguisher is None else tree | {"distinguisher": path.distinguisher}


def _list_from(tree: Tree) -> SegmentList:
    segments = tuple(map(_segment_from, sorted(entries(tree, "segments", "segment"), key=_by_index)))
    if len(tree) == 2 + ("weight" in tree):  # most lists have nothing else
        return SegmentList(segments, tree.get("weight"))
    metrics = (Metric(metric_code(entry["type"]), entry["value"]) for entry in entries(tree, "metrics", "metric"))
    return SegmentList(
        segments,
        tree.get("weight"),
        tuple(sorted(metrics)),
        tuple(int(entry["value"]) for entry in sorted(entries(tree, "bli", "entry"), key=_by_index)),
        int(tree["shared-bli"]) if "shared-bli" in tree else None,
    )


def _list_tree(segment_list: SegmentList) -> Tree:
    metrics = [{"type": metric_name(metric.type), "value": metric.value} for metric in segment_list.metrics]
    return {
        "weight": segment_list.weight,
        "segments": {"segment": _numbered(map(_segment_tree, segment_list.segments))},
        "metrics": {"metric": metrics},
        "bli": {"entry": _numbered({"value": str(value)} for value in segment_list.bli)},
        "shared-bli": None if segment_list.shared_bli is None else str(segment_list.shared_bli),
    }


def _segment_from(tree: Tree) -> Segment:
    if len(tree) == 2 and "label" in tree:
        return Segment("A", tree["label"])
    fields = fields_of(tree)
    del fields["index"]
    fields.setdefault("type", "B" if "sid" in tree else "A")
    fields["structure"] = _structure_from(tree.get("structure"))
    return Segment(**fields)


def _segment_tree(segment: Segment) -> Tree:
    return members_of(segment._asdict()) | {
        "type": None if segment.type in ("A", "B") else segment.type,
        "verify": segment.verify or None,
        "micro-sid": segment.micro_sid or None,
        "structure": segment.structure and segment.structure._asdict(),
    }


def _structure_from(tree: Tree | None) -> SidStructure | None:
    return None if tree is None else SidStructure(**{"behavior": 0xFFFF, "argument": 0, **tree})


def _numbered(trees: Iterable[Tree]) -> list[Tree]:
    return [{"index": index, **tree} for index, tree in enumerate(trees, 1)]
