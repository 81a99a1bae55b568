"""A headend as a tree of Cisco's YANG."""

from ...capabilities.shared_attributes import (
    HOT_STANDBY,
    INTERVAL,
    MULTIPLIER,
    SEAMLESS,
    SharedSetting,
    settings_of,
    shared_by,
)
from ...dialects.ownership import Names
from ...model.network import Headend
from ...model.policy import BindingSid, CandidatePath, Policy, Segment, SegmentList, metric_code
from ...model.template import Template
from ...schema.node import EMPTY_VALUE, Tree
from .capabilities import METRIC_WORDS, USUAL_BEHAVIOR
from .dynamic import dynamic_path, on_demand_path
from .names import RANKING_MARK, marks_of, policy_names
from .schema import RANK

BEST_DISTANCE = 1
METRIC_WORD = {metric_code(name): word for name, word in METRIC_WORDS.items()}
ADJACENCY = {"segment-type": "ip-adjacency-address", "address-type": 2}  # 2 is IPv4


def placement(policy: Policy, _: CandidatePath) -> list[SharedSetting]:
    return [SharedSetting(str(policy), attribute) for attribute in (HOT_STANDBY, SEAMLESS, INTERVAL, MULTIPLIER)]


def from_model(headend: Headend) -> Tree:
    settings = settings_of(headend.static_policies + headend.on_demand_colors, headend.templates, placement)
    named = policy_names(headend.static_policies)
    policies, mpls_lists, srv6_lists = [], [], []
    for policy, names in named:
        policies.append(_policy(headend, policy, names) | _attributes(shared_by(str(policy), settings)))
        for path in policy.paths:
            for position, each in enumerate(path.segment_lists):
                if each.data_plane == "mpls":
                    mpls_lists.append(_mpls_list(each, names.segment_list(path, position)))
                else:
                    srv6_lists.append(_srv6_list(each, names.segment_list(path, position)))
    colors = [
        _on_demand_color(headend, each) | _attributes(shared_by(str(each), settings))
        for each in headend.on_demand_colors
    ]
    mpls_lists += ({"path-name": mark} for mark in marks_of(named, headend.on_demand_colors))
    ranking = []
    if (preferred := headend.metric_preference.default) is not None:
        ranking.append({"metric-type": METRIC_WORD[preferred], "admin-distance": BEST_DISTANCE})
        mpls_lists.append({"path-name": RANKING_MARK})
    engineering = {
        "effective-metric-global": {"effective-metric-admin-distance": {f"{RANK}s": {RANK: ranking}}},
        "segments": {"segment": mpls_lists},
        "segment-lists": {"explicit-segments": {"explicit-segment": srv6_lists}},
        "on-demand-colors": {"on-demand-color": colors},
        "policies": {"policy": policies},
    }
    return {"sr": {"traffic-engineering": engineering}}


def effective_metric(path: CandidatePath, preferred: int | None) -> tuple[int, str] | None:
    """Its value and type. A path costs what its dearest list does, as in draft-ietf-idr-sr-policy-metric."""
    values = [metric.value for each in path.segment_lists for metric in each.metrics if metric.type == preferred]
    return (max(values), METRIC_WORD[preferred]) if values and preferred is not None else None


def _family(address: str) -> str:
    return f"end-point-type-{'ipv6' if ':' in address else 'ipv4'}"


def _policy(headend: Headend, policy: Policy, names: Names) -> Tree:
    label = policy.binding_sid and policy.binding_sid.value
    target = {"color": policy.color, "end-point-type": _family(policy.endpoint), "end-point-address": policy.endpoint}
    paths = [_path(headend, policy, path, names) for path in policy.paths]
    return {
        "policy-name": names.policy,
        "policy-color-endpoint": target,
        "binding-sid": label and {"binding-sid-type": "mpls-label-specified", "mpls-label": label},
        **_options(headend, policy),
        "candidate-paths": {"preferences": {"preference": paths}},
    }


def _on_demand_color(headend: Headend, color: Policy) -> Tree:
    objective = color.paths[0].dynamic
    assert objective, "an on-demand color has one path, which is dynamic"
    return {"color": color.color, **_options(headend, color), **on_demand_path(objective)}


def _options(headend: Headend, policy: Policy) -> Tree:
    """What a policy and an on-demand color say in the same nodes."""
    source, binding = policy.source_address, policy.binding_sid or BindingSid(None)
    locator = {
        "locator-name": headend.locator_of(policy),
        "binding-sid-type": "srv6-dynamic",
        "behavior": policy.binding_sid_behavior or USUAL_BEHAVIOR,
    }
    return {
        "srv6-options": {"locator": locator} if policy.paths[0].data_plane == "srv6" else None,
        "source-address": source and {"ip-address-type": _family(source), "source-address": source},
        "steering": {"invalidation-drop": EMPTY_VALUE} if binding.drop_upon_invalid else None,
    }


def _attributes(shared: Template) -> Tree:
    bfd = {
        "enable": EMPTY_VALUE,  # stands for the block itself
        "disable": None if shared.bfd.seamless else EMPTY_VALUE,
        "minimum-interval": shared.bfd.min_tx_interval,
        "multiplier": shared.bfd.detect_multiplier,
    }
    protection: Tree = {"protection": {}} if shared.hot_standby else {}
    return protection | {"bfd": None if shared.bfd.seamless is None else bfd}


def _path(headend: Headend, policy: Policy, path: CandidatePath, names: Names) -> Tree:
    if path.dynamic:
        return {"path-index": path.preference, **dynamic_path(path.dynamic)}
    lists = [
        {
            "type": "explicit",
            "hop-type": each.data_plane,
            "segment-list-name": names.segment_list(path, position),
            "weight": each.weight,
        }
        for position, each in enumerate(path.segment_lists)
    ]
    tree: Tree = {"path-index": path.preference, "path-infos": {"path-info": lists}}
    if metric := effective_metric(path, headend.metric_preference.of(policy.color)):
        tree["effective-metric"] = {"metric-value-type": {"metric-value": metric[0], "metric-type": metric[1]}}
    return tree


def _mpls_list(segment_list: SegmentList, name: str) -> Tree:
    hops = [{"segment-index": 10 * at, **_mpls_hop(segment)} for at, segment in enumerate(segment_list.segments, 1)]
    return {"path-name": name, "segments": {"segment": hops}}


def _mpls_hop(segment: Segment) -> Tree:
    if segment.type == "A":
        return {"segment-type": "mpls-label", "mpls-label": segment.label}
    return {**ADJACENCY, "address": segment.node or segment.remote_address}


def _srv6_list(segment_list: SegmentList, name: str) -> Tree:
    hops = [
        {"index": 10 * at, "address": segment.sid, "hop-type": "srv6sid"}
        for at, segment in enumerate(segment_list.segments, 1)
    ]
    return {"path-name": name, "segment-list-srv6": {"srv6-segments": {"srv6-segment": hops}}}
