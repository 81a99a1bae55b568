"""What a lab headend has made of its policies, as the sr-policy-state tree of srte-headend."""

from collections.abc import Iterable

from ..model.policy import metric_name
from ..model.selection import ListOutcome, PathOutcome, PolicyOutcome
from ..schema.binding import template_tree
from ..schema.compile import STATE
from ..schema.node import Node, Tree, canonical


def state_tree(schema: Node, router_id: str, outcomes: Iterable[PolicyOutcome]) -> Tree:
    return canonical(schema, {STATE: {"router-id": router_id, "policies": {"policy": list(map(_policy, outcomes))}}})


def _policy(policy: PolicyOutcome) -> Tree:
    return {
        "color": policy.color,
        "endpoint": policy.endpoint,
        "oper-state": policy.state,
        "metric-type": None if policy.metric_type is None else metric_name(policy.metric_type),
        "metric": policy.metric,
        "candidate-paths": {"candidate-path": list(map(_path, policy.paths))},
    }


def _path(path: PathOutcome) -> Tree:
    candidate = path.candidate
    # A user's augments extend the configured template only, so the state has no place for them.
    attributes = path.template and {
        name: value for name, value in template_tree(path.template).items() if ":" not in name
    }
    return {
        "protocol-origin": candidate.origin,
        "originator-asn": candidate.originator.asn,
        "originator-node-address": candidate.originator.address,
        "discriminator": candidate.discriminator,
        "preference": path.preference,
        "name": candidate.path.name,
        "role": path.role,
        "template": candidate.path.template,
        "attributes": attributes,
        "nrp": path.nrp,
        "computed-by": candidate.path.dynamic and candidate.path.dynamic.computed_by,
        "segment-lists": {"segment-list": [_list(index, each) for index, each in enumerate(path.lists, 1)]},
    }


def _list(index: int, outcome: ListOutcome) -> Tree:
    hops = enumerate(zip(outcome.segment_list.segments, outcome.bli, strict=True), 1)
    segments = [{"index": at, "value": str(each), "bli": None if bli is None else str(bli)} for at, (each, bli) in hops]
    return {
        "index": index,
        "weight": outcome.weight,
        "is-valid": outcome.valid,
        "bfd-session": outcome.bfd_session,
        "segments": {"segment": segments},
    }
