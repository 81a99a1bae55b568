"""What each headend will do, as the plain data that `srte explain --json` prints."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..model.candidate import PolicyKey
from ..model.impact import PolicyView, Way
from ..model.network import Headend
from ..model.next_hop import Choice
from ..model.policy import CONFIGURED_ONLY, Policy, metric_name
from ..model.selection import ListOutcome, PathOutcome, PolicyOutcome
from ..model.template import Template
from ..schema.binding import template_tree
from ..schema.objective_binding import objective_tree
from . import wording

Data = dict[str, Any]


class Explanation(NamedTuple):
    headend: Headend
    policies: tuple[PolicyOutcome, ...]
    on_demand_colors: tuple[PolicyOutcome, ...] = ()
    views: Mapping[PolicyKey, PolicyView] = {}  # with a topology


def stated_policies(headend: Headend) -> dict[PolicyKey, Policy]:
    """By the key of their outcomes."""
    return {(policy.color, policy.endpoint): policy for policy in headend.all_policies}


def headend_data(explanation: Explanation) -> Data:
    headend = explanation.headend
    templates = {number: _attributes(template) for number, template in headend.templates.items()}
    stated = stated_policies(headend)
    policies, colors = (
        [_policy(each, templates) | _settings(stated[each.color, each.endpoint]) for each in outcomes]
        for outcomes in (explanation.policies, explanation.on_demand_colors)
    )
    for policy in policies:
        if view := explanation.views.get((policy["color"], policy["endpoint"])):
            _add_view(policy, view)
    return {
        "name": headend.name,
        "router-id": headend.router_id,
        "platform": headend.platform,
        **({} if headend.send_names else {"send-names": False}),
        "policies": policies,
        **({"on-demand-colors": [each | {"endpoint": None, "state": None} for each in colors]} if colors else {}),
    }


def choice_data(choice: Choice) -> Data:
    hops = [{"address": hop.address, "metric": hop.metric, "why": wording.next_hop(hop)} for hop in choice.next_hops]
    return {"best-next-hop": choice.best, "best-next-hop-why": choice.why, "next-hops": hops}


def _policy(policy: PolicyOutcome, templates: dict[int, Data]) -> Data:
    active, standby = policy.active, policy.standby
    return {
        "color": policy.color,
        "endpoint": policy.endpoint,
        "name": policy.name,
        "state": policy.state,
        "active-preference": active and active.preference,
        "standby-preference": standby and standby.preference,
        "metric": policy.metric,
        "metric-type": None if policy.metric_type is None else metric_name(policy.metric_type),
        "metric-why": wording.metric(policy),
        "nrp": active and active.nrp,
        "binding-sid": policy.binding_sid,
        "priority": policy.priority,
        "candidate-paths": [_path(path, templates) | _dynamic(path, policy) for path in policy.paths],
    }


def _add_view(policy: Data, view: PolicyView) -> None:
    policy["effects"] = [harm._asdict() for harm in view.impact.harms]
    policy["not-tried"] = view.impact.doubt
    for path in policy["candidate-paths"]:
        if objective := view.objectives.get(path["preference"]):
            path["compute"] = _stated(objective_tree(objective, "mpls"))
        for position, each in enumerate(path["segment-lists"]):
            if way := view.ways.get((path["preference"], position)):
                each.update(_way(way), **({"worst-case": dict(way.worst)} if objective else {}))


def _way(way: Way) -> Data:
    return {
        "nodes": way.nodes,
        "links": way.links,
        "works": None if way.obstacle else not way.broken,
        "why": way.broken or way.obstacle,
        "rerouted": way.rerouted,
    }


def _settings(policy: Policy) -> Data:
    return {name.replace("_", "-"): value for name in CONFIGURED_ONLY if (value := getattr(policy, name))}


def _dynamic(path: PathOutcome, policy: PolicyOutcome) -> Data:
    if (objective := path.candidate.path.dynamic) is None:
        return {}
    minimize = objective.minimized(None if policy.metric_type is None else metric_name(policy.metric_type))
    stated = _stated(objective_tree(objective._replace(minimize=minimize), "mpls"))
    return {"computed-by": objective.computed_by, "dynamic": stated}


def _path(path: PathOutcome, templates: dict[int, Data]) -> Data:
    candidate = path.candidate
    return {
        "preference": path.preference,
        "name": candidate.path.name,
        "protocol-origin": candidate.origin,
        "discriminator": candidate.discriminator,
        **({"secondary": True} if candidate.path.secondary else {}),
        "role": path.role,
        "why": path.why,
        "template": candidate.path.template,
        "attributes": path.template and templates[path.template.id],
        "nrp": path.nrp,
        "segment-lists": [
            _list(each, share, path.template) for each, share in zip(path.lists, path.shares(), strict=True)
        ],
    }


def _list(outcome: ListOutcome, share: float, template: Template | None) -> Data:
    written = outcome.segment_list
    return {
        "segments": [str(segment) if segment.label is None else segment.label for segment in written.segments],
        "bli": [bli for bli in outcome.bli if bli is not None],
        "weight": outcome.weight,
        "share": round(share, 4),
        "metrics": {str(metric_name(metric.type)): metric.value for metric in written.metrics},
        "valid": outcome.valid,
        "fault": outcome.fault,
        "bfd-session": None if template and template.external else outcome.bfd_session,  # only the router knows
    }


def _attributes(template: Template) -> Data:
    return _stated(template_tree(template) | {"external": template.external or None})


def _stated(tree: Data) -> Data:
    inner = {name: _stated(value) if isinstance(value, dict) else value for name, value in tree.items()}
    return {name: value for name, value in inner.items() if value not in (None, {}, [])}
