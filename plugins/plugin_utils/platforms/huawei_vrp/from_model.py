"""A headend as a tree of Huawei's YANG."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...capabilities.features import STATIC_MPLS, PathKind
from ...capabilities.shared_attributes import SharedSetting, settings_of
from ...dialects.ownership import Names, named
from ...model.network import Headend
from ...model.policy import CandidatePath, Policy, SegmentList
from ...model.template import Nrp, Template
from ...schema.node import Tree
from .capabilities import ALL_MPLS, BGP_BACKUPS, BGP_PRIMARIES, IFIT, SWITCHES, TIMERS, backups_of, placement
from .dynamic import PCEP, dynamic_objects, of_path
from .objects import LONGEST_NAME, TIMERS_MARK, Description
from .schema import CLI_ONLY, IFIT_LEAVES, MPLS, PLANES, SWITCH_LEAVES, Plane, in_scope, timer_leaves, written

# The model fixes these keys for a configured path, and wants its discriminator to be its preference.
CONFIGURED = {"protocol-origin": "configuration", "originator": "0,0.0.0.0"}

Settings = Mapping[SharedSetting, Any]


def from_model(headend: Headend) -> Tree:
    settings = settings_of(headend.all_policies, headend.templates, placement)
    slices = [{"id": nrp.id, "description": described(nrp)} for nrp in headend.written_nrps]
    planes = {plane.container: {"srpolicy": _plane(plane, headend, settings)} for plane in PLANES}
    return {
        "srpolicy": {"attribute-templates": {"attribute-template": list(map(_template, numbered(headend)))}},
        "net-slice": {"instances": {"instance": slices}},
        "network-instance": {"instances": {"instance": [{"name": "_public_", **planes}]}},
    }


def srv6_policy_leaves(policy: Policy, settings: Settings) -> Tree:
    return {
        **in_scope(timer_leaves("bfd-"), settings, str(policy)),
        **in_scope(timer_leaves("bfd-backup-"), settings, backups_of(policy)),
        **in_scope(IFIT_LEAVES, settings, str(policy)),
    }


def numbered(headend: Headend) -> Iterator[Template]:
    """A static SR-MPLS path cannot name a template, so one that only such paths need stays off the router."""
    in_place: set[int | None] = set()
    by_number: set[int | None] = set(headend.preload_templates)
    for policy in headend.all_policies:
        for path in policy.paths:
            (in_place if PathKind.of(policy, path) == STATIC_MPLS else by_number).add(path.template)
    return (each for each in headend.written_templates if each.id in by_number or each.id not in in_place)


def described(thing: Template | Nrp) -> str:
    elsewhere = {each: each.of(thing) for each in (*TIMERS, *IFIT)} if isinstance(thing, Template) else {}
    return str(Description(thing.name, thing.description, elsewhere))


def policies_on(plane: Plane, headend: Headend) -> list[tuple[Policy, Names]]:
    """A chosen name is a mark only beside a segment list of ours, so a policy without one goes by its key."""
    unnamed = (
        each._replace(name=None) if all(path.dynamic for path in each.paths) else each
        for each in headend.static_policies
    )
    policies = named(tuple(unnamed), LONGEST_NAME)
    return [(policy, names) for policy, names in policies if policy.paths[0].data_plane == plane.name]


def _template(template: Template) -> Tree:
    return {
        "id": template.id,
        "description": described(template),
        **written(SWITCH_LEAVES, {switch: switch.of(template) for switch in SWITCHES}),
    }


def _plane(plane: Plane, headend: Headend, settings: Settings) -> Tree:
    if plane is MPLS:
        timers = in_scope(timer_leaves(), settings, ALL_MPLS)
    else:
        timers = in_scope(timer_leaves(), settings, BGP_PRIMARIES)
        timers |= in_scope(timer_leaves("backup-"), settings, BGP_BACKUPS)
    lists: list[Tree] = [{"name": TIMERS_MARK}] if timers else []
    policies, static = [], policies_on(plane, headend)
    for policy, names in static:
        policies.append(_policy(plane, policy, names, settings))
        for path in policy.paths:
            lists += (_list(plane, each, names.segment_list(path, at)) for at, each in enumerate(path.segment_lists))
    return {
        "policy-attributes": {"bfd": timers, "segment-lists": {"segment-list": lists}},
        "policys": {"policy": policies},
        **({CLI_ONLY: dynamic_objects(static, headend.on_demand_colors)} if plane is MPLS else {}),
    }


def _policy(plane: Plane, policy: Policy, names: Names, settings: Settings) -> Tree:
    return {
        "endpoint": policy.endpoint,
        "color": policy.color,
        "name": names.policy,
        "binding-sid": policy.binding_sid and {"dataplane": plane.name, "value": policy.binding_sid.value},
        **_leaves(plane, policy, settings),
        "candidate-paths": {"candidate-path": [_path(plane, path, names) for path in policy.paths]},
    }


def _leaves(plane: Plane, policy: Policy, settings: Settings) -> Tree:
    """Those that the policies of only one data plane have."""
    if plane is not MPLS:
        return {"encapsulation-mode": policy.encapsulation_mode, **srv6_policy_leaves(policy, settings)}
    computation = {"dynamic-computation-seq": PCEP if any(path.dynamic for path in policy.paths) else None}
    return {"mtu": policy.mtu, CLI_ONLY: computation, **in_scope(SWITCH_LEAVES, settings, str(policy))}


def _path(plane: Plane, path: CandidatePath, names: Names) -> Tree:
    lists = [
        {"name": names.segment_list(path, at), "weight": each.weight} for at, each in enumerate(path.segment_lists)
    ]
    tree = {
        **CONFIGURED,
        "discriminator": path.preference,
        "preference": path.preference,
        "segment-lists": {"segment-list": lists},
    }
    if plane is MPLS:
        return tree | {CLI_ONLY: of_path(path, names)}
    return tree | {"template-id": path.template, "network-slice-id": path.nrp}


def _list(plane: Plane, segment_list: SegmentList, name: str) -> Tree:
    segments = [
        {"index": 10 * at, plane.sid_leaf: each.sid or each.label, **({"verification": True} if each.verify else {})}
        for at, each in enumerate(segment_list.segments, 1)
    ]
    return {"name": name, "segments": {"segment": segments}}
