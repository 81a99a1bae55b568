"""What an intent should lead to on a headend, and what the headend should then report."""

from collections import defaultdict
from collections.abc import Set
from dataclasses import replace

from .candidate import DEFAULT_PRIORITY, Candidate, Originator, PolicyKey, configured, policy_order, signalled
from .network import Controller, Headend
from .route import ListReport, PathReport, routes_of
from .selection import PathOutcome, PolicyOutcome, select
from .validity import Sid


def outcomes_of(
    headend: Headend, controller: Controller | None, failed: Set[Sid] = frozenset()
) -> tuple[PolicyOutcome, ...]:
    """Every policy, by color and endpoint, once the headend holds its configuration and its routes."""
    originator = Originator(controller.asn, controller.router_id) if controller else Originator()
    policies: defaultdict[PolicyKey, list[Candidate]] = defaultdict(list)
    for candidate in (*configured(headend.static_policies), *(signalled(r, originator) for r in routes_of(headend))):
        policies[candidate.policy_key].append(candidate)
    outcomes = []
    headend = _as_configured(headend)
    taken: set[Sid] = set()
    for key in sorted(policies, key=policy_order):
        outcome = select(policies[key], headend, failed, taken)
        outcomes.append(outcome)
        if outcome.binding_sid is not None:
            taken.add(outcome.binding_sid)
    return tuple(outcomes)


def named_outcomes_of(
    headend: Headend, controller: Controller | None, failed: Set[Sid] = frozenset()
) -> tuple[PolicyOutcome, ...]:
    """The same for a person to read: with the intent's names, even where the routes do not carry them."""
    return outcomes_of(replace(headend, send_names=True), controller, failed)


def on_demand_outcomes_of(headend: Headend) -> tuple[PolicyOutcome, ...]:
    """What each policy that an on-demand color creates will look like. Their endpoint is empty."""
    return tuple(select(configured([color]), _as_configured(headend)) for color in headend.on_demand_colors)


def _as_configured(headend: Headend) -> Headend:
    """The template as a router holds it: without advertise-name, which only the controller knows."""
    named = {each.id: replace(each, advertise_name=False) for each in headend.templates.values() if each.advertise_name}
    return replace(headend, templates={**headend.templates, **named})


def reports_of(router_id: str, outcome: PolicyOutcome) -> tuple[PathReport, ...]:
    """The policy's paths as BGP-LS carries them, in the order of `outcome.paths`."""
    return tuple(_report(router_id, outcome, path) for path in outcome.paths)


def _report(router_id: str, outcome: PolicyOutcome, path: PathOutcome) -> PathReport:
    candidate = path.candidate
    return PathReport(
        router_id,
        outcome.color,
        outcome.endpoint,
        candidate.origin,
        candidate.originator.asn,
        candidate.originator.address,
        candidate.discriminator,
        path.preference,
        valid=path.valid,
        active=path.role == "active",
        standby=path.role == "standby",
        lists=tuple(ListReport(each.segment_list, each.valid) for each in path.lists),
        nrp=path.nrp,
        name=candidate.path.name,
        policy_name=candidate.policy_name,
        binding_sid=outcome.binding_sid if path.role == "active" else None,
        priority=DEFAULT_PRIORITY if candidate.priority is None else candidate.priority,
    )
