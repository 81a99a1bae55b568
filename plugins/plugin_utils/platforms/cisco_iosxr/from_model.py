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
from ...dialects.ownership import PREFIX, Names, named
from ...model.network import Headend
from ...model.policy import BindingSid, CandidatePath, Policy, SegmentList, metric_code
from ...model.template import Template
from ...schema.node import EMPTY_VALUE, Tree
from .capabilities import METRIC_WORDS
from .schema import RANK

LONGEST_NAME = 59
# The ranking of metric types cannot carry a mark. An empty segment list of this name says that it is ours.
RANKING_MARK = f"{PREFIX}metric-preference"
BEST_DISTANCE = 1
METRIC_WORD = {metric_code(name): word for name, word in METRIC_WORDS.items()}
DYNAMIC_BINDING_SID = {"binding-sid-type": "srv6-dynamic", "behavior": "ub6-insert-reduced"}


def placement(policy: Policy, _: CandidatePath) -> list[SharedSetting]:
    return [SharedSetting(str(policy), attribute) for attribute in (HOT_STANDBY, SEAMLESS, INTERVAL, MULTIPLIER)]


def from_model(headend: Headend) -> Tree:
    settings = settings_of(headend.static_policies, headend.templates, placement)
    policies, mpls_lists, srv6_lists = [], [], []
    for policy, names in named(headend.static_policies, LONGEST_NAME):
        policies.append(_policy(headend, policy, names) | _attributes(shared_by(str(policy), settings)))
        for path in policy.paths:
            for position, each in enumerate(path.segment_lists):
                if each.data_plane == "mpls":
                    mpls_lists.append(_mpls_list(each, names.segment_list(path, position)))
                else:
                    srv6_lists.append(_srv6_list(each, names.segment_list(path, position)))
    ranking = []
    if (preferred := headend.metric_preference.default) is not None:
        ranking.append({"metric-type": METRIC_WORD[preferred], "admin-distance": BEST_DISTANCE})
        mpls_lists.append({"path-name": RANKING_MARK})
    engineering = {
        "effective-metric-global": {"effective-metric-admin-distance": {f"{RANK}s": {RANK: ranking}}},
        "segments": {"segment": mpls_lists},
        "segment-lists": {"explicit-segments": {"explicit-segment": srv6_lists}},
        "policies": {"policy": policies},
    }
    return {"sr": {"traffic-engineering": engineering}}


def effective_metric(path: CandidatePath, preferred: int | None) -> tuple[int, str] | None:
    """Its value and type. A path costs what its dearest list does, as in draft-ietf-idr-sr-policy-metric."""
    values = [metric.value for each in path.segment_lists for metric in each.metrics if metric.type == preferred]
    return (max(values), METRIC_WORD[preferred]) if values and preferred is not None else None


def _color_endpoint(color: int, endpoint: str) -> Tree:
    family = "ipv6" if ":" in endpoint else "ipv4"
    return {"color": color, "end-point-type": f"end-point-type-{family}", "end-point-address": endpoint}


def _policy(headend: Headend, policy: Policy, names: Names) -> Tree:
    binding = policy.binding_sid or BindingSid(None)
    is_srv6 = policy.paths[0].data_plane == "srv6"
    paths = [_path(path, names, headend.metric_preference.of(policy.color)) for path in policy.paths]
    return {
        "policy-name": names.policy,
        "policy-color-endpoint": _color_endpoint(policy.color, policy.endpoint),
        "binding-sid": binding.value and {"binding-sid-type": "mpls-label-specified", "mpls-label": binding.value},
        "srv6-options": {"locator": {"locator-name": headend.srv6_locator, **DYNAMIC_BINDING_SID}} if is_srv6 else None,
        "steering": {"invalidation-drop": EMPTY_VALUE} if binding.drop_upon_invalid else None,
        "candidate-paths": {"preferences": {"preference": paths}},
    }


def _attributes(shared: Template) -> Tree:
    bfd = {
        "enable": EMPTY_VALUE,  # stands for the block itself
        "disable": None if shared.bfd.seamless else EMPTY_VALUE,
        "minimum-interval": shared.bfd.min_tx_interval,
        "multiplier": shared.bfd.detect_multiplier,
    }
    return {"protection": {} if shared.hot_standby else None, "bfd": None if shared.bfd.seamless is None else bfd}


def _path(path: CandidatePath, names: Names, preferred: int | None) -> Tree:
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
    if metric := effective_metric(path, preferred):
        tree["effective-metric"] = {"metric-value-type": {"metric-value": metric[0], "metric-type": metric[1]}}
    return tree


def _mpls_list(segment_list: SegmentList, name: str) -> Tree:
    hops = [
        {"segment-index": 10 * at, "segment-type": "mpls-label", "mpls-label": segment.label}
        for at, segment in enumerate(segment_list.segments, 1)
    ]
    return {"path-name": name, "segments": {"segment": hops}}


def _srv6_list(segment_list: SegmentList, name: str) -> Tree:
    hops = [
        {"index": 10 * at, "address": segment.sid, "hop-type": "srv6sid"}
        for at, segment in enumerate(segment_list.segments, 1)
    ]
    return {"path-name": name, "segment-list-srv6": {"srv6-segments": {"srv6-segment": hops}}}
