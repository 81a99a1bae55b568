"""How what a headend reports, in BGP-LS or when asked, differs from what the intent should lead to."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..compiler.headend import HeadendPlan
from ..device.policy_states import ABSENT
from ..dialects.state import PolicyState, PolicyStates
from ..model.candidate import PolicyKey
from ..model.network import Network
from ..model.outcome import outcomes_of
from ..model.policy import SegmentList
from ..model.route import PathReport
from ..model.selection import PathOutcome, PolicyOutcome
from .evidence.accounts import Account
from .evidence.comparison import forwarding_differences, other_differences, paired, path_id, reports_everything


class Drift(NamedTuple):
    subject: str  # an object, a policy or a path
    aspect: str
    expected: str
    found: str

    def __str__(self) -> str:
        return f"{self.subject}: {self.aspect}: expected {self.expected}, found {self.found}"


def shown(value: object) -> str:
    return "none" if value is None else str(value)


def reported_drift(plan: HeadendPlan, network: Network, accounts: Sequence[Account], sent: bool) -> list[Drift]:
    """Compares each peer's reports with the intent. If peers disagree, one is stale, and nothing tells which."""
    outcomes = {(each.color, each.endpoint): each for each in outcomes_of(plan.headend, network.controller)}
    controller, strict = network.controller, reports_everything(plan)
    ours = {controller.router_id, *(each.router_id for each in controller.replicas)} if controller else set()
    drift: list[Drift] = []
    reported = {key: None for account in accounts for key in account.policies}
    on_demand = {(each.color, each.endpoint) for each in plan.headend.created_on_demand(reported)}
    for key in {**outcomes, **reported}:
        readable = [account for account in accounts if account.complete and account.is_readable(key)]
        for account in readable:
            reports = account.reports(key)
            if outcome := outcomes.get(key):
                drift += _policy_drift(outcome, reports, strict, sent)
            elif key in on_demand and reports and not account.is_up(key):
                drift.append(Drift(f"{_policy(key)} (on demand)", "state", "up", "down"))
            drift += _leftovers(key, outcomes.get(key), [each for each in reports if each.originator in ours])
        drift += _disagreement(key, readable)
    return list(dict.fromkeys(drift))


def state_drift(plan: HeadendPlan, network: Network, states: PolicyStates) -> Iterator[Drift]:
    """Compares the router's own word with the intent. A policy that the intent leaves invalid may be down."""
    for outcome in outcomes_of(plan.headend, network.controller):
        state, wanted = states[outcome.color, outcome.endpoint], outcome.active
        if state is ABSENT:
            yield Drift(str(outcome), "state", "up" if outcome.state == "up" else "listed", f"none ({state.reason})")
        elif state.up is False and outcome.state == "up":
            yield Drift(str(outcome), "state", "up", _down(state))
        elif state.up and wanted and state.preference not in (None, wanted.preference):
            yield Drift(
                str(outcome), "active path", f"preference {wanted.preference}", f"preference {state.preference}"
            )
    for policy in plan.headend.created_on_demand(states):
        if (state := states[policy.color, policy.endpoint]).up is False:
            yield Drift(f"{policy} (on demand)", "state", "up", _down(state))


def _down(state: PolicyState) -> str:
    return f"down ({state.reason})" if state.reason else "down"


def _policy_drift(outcome: PolicyOutcome, reports: Sequence[PathReport], strict: bool, sent: bool) -> Iterator[Drift]:
    for path in outcome.paths:
        subject = f"{outcome}, preference {path.preference}"
        if not (its := [report for report in reports if path_id(report) == path_id(path.candidate)]):
            fate = (
                "not installed" if path.candidate.origin != "bgp" else "sent but not installed" if sent else "not sent"
            )
            yield Drift(subject, "path", "installed", fate)
        for report in its:
            for aspect, wanted, found in _path_differences(path, report, strict):
                yield Drift(subject, aspect, shown(wanted), shown(found))
    yield from _selection_drift(outcome, reports, strict)


def _path_differences(path: PathOutcome, report: PathReport, strict: bool) -> Iterator[tuple[str, object, object]]:
    yield from forwarding_differences(path.candidate, report, strict=strict)
    yield from other_differences(path.candidate, report, strict=strict)
    if path.valid and report.invalid:
        yield "state", "valid", "invalid"
    elif path.role == "standby" and not report.standby and not report.active:
        yield "role", "standby", "not protecting"
    if report.valid:  # a list's flags mean nothing in a path that was not evaluated
        sound = [each.segment_list for each in path.lists if each.valid]
        for wanted, found in paired(path.candidate.path.segment_lists, report.lists) or ():
            if wanted in sound and not found.valid:
                yield f"segment list {_chain(wanted)}", "valid", "invalid"


def _selection_drift(outcome: PolicyOutcome, reports: Sequence[PathReport], strict: bool) -> Iterator[Drift]:
    wanted, active = outcome.active, next((report for report in reports if report.active), None)
    expected = wanted and f"preference {wanted.preference} ({wanted.candidate.origin})"
    if expected != (found := active and f"preference {active.preference} ({active.origin})"):
        yield Drift(str(outcome), "active path", shown(expected), shown(found))
    if active and outcome.metric_type is not None and not (wanted and wanted.candidate.path.dynamic):
        values = (each.segment_list.metric(outcome.metric_type) for each in active.lists if each.valid)
        metric = max((value for value in values if value is not None), default=None)
        if metric != outcome.metric and (strict or metric is not None):
            yield Drift(str(outcome), "metric", shown(outcome.metric), shown(metric))


def _leftovers(key: PolicyKey, outcome: PolicyOutcome | None, from_us: Sequence[PathReport]) -> Iterator[Drift]:
    wanted = {path_id(path.candidate) for path in outcome.paths} if outcome else set()
    for report in from_us:
        if report.origin == "bgp" and path_id(report) not in wanted:
            yield Drift(f"{_policy(key)}, preference {report.preference}", "path", "absent", "installed")


def _disagreement(key: PolicyKey, accounts: Sequence[Account]) -> Iterator[Drift]:
    def said(account: Account) -> set[PathReport]:
        return {report._replace(producer=accounts[0].producer) for report in account.reports(key)}

    if other := next((each for each in accounts[1:] if said(each) != said(accounts[0])), None):
        yield Drift(_policy(key), "reports", "the same from every peer", f"that {accounts[0]} and {other} disagree")


def _policy(key: PolicyKey) -> str:
    return f"color {key[0]} to {key[1]}"


def _chain(segment_list: SegmentList) -> str:
    return " ".join(map(str, segment_list.segments))
