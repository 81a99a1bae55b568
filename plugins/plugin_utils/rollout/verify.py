"""The intent, held against each router's configuration, the controller's routes and what the router reports."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ..compiler.headend import HeadendPlan
from ..controller.client import ControllerClient, Holding, digest_of
from ..model.errors import SrteError
from ..model.network import Network
from ..model.outcome import outcomes_of
from ..model.problem import listing
from ..model.route import PathReport
from ..model.selection import PolicyOutcome
from ..platforms.config import Config, Entry
from .controllers import Controllers
from .fleet import concurrently
from .job import Job
from .observation import contradictions, reports_drafts
from .routes import name_of, route_diff, routes_in
from .session import open_session, read_with_prerequisites
from .stages import differing


class Drift(NamedTuple):
    subject: str  # an object, a policy or a path
    aspect: str
    expected: str
    found: str

    def __str__(self) -> str:
        return f"{self.subject}: {self.aspect}: expected {self.expected}, found {self.found}"


@dataclass
class Verdict:
    drift: list[Drift] = field(default_factory=list)
    observed: bool = False  # BGP-LS has told us of its paths
    sent: bool | None = None  # None without a controller, or without routes
    notes: list[str] = field(default_factory=list)
    error: SrteError | None = None

    @property
    def status(self) -> Literal["ok", "drift", "not observed"]:
        return "drift" if self.drift else "ok" if self.observed and not self.error else "not observed"


def verify(
    jobs: Sequence[Job], network: Network, controllers: Controllers | ControllerClient | None, most: int
) -> dict[str, Verdict]:
    """It takes no lock and changes nothing."""
    answers = concurrently(_configuration, jobs, most)
    verdicts = {
        job.name: Verdict(error=answer) if isinstance(answer, SrteError) else answer
        for job, answer in zip(jobs, answers, strict=True)
    }
    if controllers is None:
        return verdicts
    client = next(iter(Controllers.of(controllers).roll_call()[0].values()))[0]
    plans = {job.name: job.plan for job in jobs if job.plan}
    holdings = client.holdings(plans)
    reports = client.reports(plan.headend.router_id for plan in plans.values())
    for name, plan in plans.items():
        verdict, held = verdicts[name], holdings.get(name)
        verdict.sent = bool(held and held.sent) if plan.routes else None
        verdict.drift += _controller_drift(plan, held, client, network)
        if (reported := reports.get(plan.headend.router_id)) is not None:
            verdict.observed = True
            verdict.drift += _reported_drift(plan, network, reported, bool(verdict.sent))
        elif held and plan.routes and not held.sent:
            behind = listing(f"{peer} {why}" for peer, why in held.behind.items()) if held.behind else "it has no peer"
            verdict.notes.append(f"{name}: the controller has not sent all its routes: {behind}.")
    return verdicts


def _configuration(job: Job) -> Verdict:
    assert job.plan
    with closing(open_session(job.target, job.dialect)) as session:
        text = read_with_prerequisites(session)
    running, wanted = job.dialect.read(text), job.wanted(text)
    verdict = Verdict(list(_object_drift(job.plan, wanted, running)))
    for ref, entry in running.items():
        if entry.owned and ref not in wanted and entry.meets:  # harmless, and deploy may have had to keep it
            verdict.notes.append(f"{job.name}: {ref} is ours, but the intent does not need it.")
        elif entry.owned and ref not in wanted:
            verdict.drift.append(Drift(str(ref), "configuration", "absent", "present"))
    if (lacking := job.dialect.lacks(text, job.plan.headend)) is None:
        verdict.notes.append(f"{job.name}: its prerequisites cannot be read over {job.dialect.transport}.")
    verdict.drift += (Drift("prerequisite", each.rstrip("."), "present", "absent") for each in lacking or ())
    return verdict


def _object_drift(plan: HeadendPlan, wanted: Config, running: Config) -> Iterator[Drift]:
    for ref in differing(wanted, running, wanted):
        subject = f"{ref}{_users(plan, wanted[ref])}"
        if ref not in running:
            yield Drift(subject, "configuration", "present", "missing")
            continue
        expected, found = dict(_leaves(wanted[ref].body)), dict(_leaves(running[ref].body))
        for leaf in expected | found:
            if expected.get(leaf) != found.get(leaf):
                yield Drift(subject, leaf or "value", expected.get(leaf, "none"), found.get(leaf, "none"))
        if expected == found:
            yield Drift(subject, "order", "as srte build writes it", "another")


def _users(plan: HeadendPlan, entry: Entry) -> str:
    users = [
        policy
        for policy in plan.headend.policies
        for path in policy.paths
        if entry.meets and entry.meets in (("template", path.template), ("nrp", path.nrp))
    ]
    return f" (used by {listing(dict.fromkeys(map(str, users)), most=3)})" if users else ""


def _leaves(body: Any, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(body, Mapping) and body:
        for member, value in body.items():
            yield from _leaves(value, f"{path}/{member}".lstrip("/"))
    elif isinstance(body, list | tuple):
        for position, item in enumerate(body, 1):
            if isinstance(item, str):  # a line of CLI, or a leaf-list's value
                yield f"{path} {item}".lstrip(), "present"
            else:
                yield from _leaves(item, f"{path}[{position}]")
    else:
        yield path, "present" if body in (None, {}) else json.dumps(body, ensure_ascii=False).strip('"')


def _controller_drift(
    plan: HeadendPlan, held: Holding | None, client: ControllerClient, network: Network
) -> Iterator[Drift]:
    name = plan.headend.name
    if held and held.digest == digest_of(plan.advertisement):
        return
    stored = client.advertisements([name]).get(name) if held else None
    diff = route_diff(stored.updates if stored else (), plan.advertisement.updates)
    earlier = {route[:3]: route for route in routes_in(diff.replaced, network.code_points)}
    for route in routes_in(diff.announced, network.code_points):
        if (old := earlier.get(route[:3])) is None:
            yield Drift(name_of(route), "route at the controller", "present", "missing")
        elif old.path.template != route.path.template:
            yield Drift(name_of(route), "template in the route", _text(route.path.template), _text(old.path.template))
        else:
            yield Drift(
                name_of(route), "route at the controller", "as in the intent", "another; see deploy --check --diff"
            )
    for route in routes_in(diff.withdrawn, network.code_points):
        yield Drift(name_of(route), "route at the controller", "absent", "present")


def _reported_drift(plan: HeadendPlan, network: Network, reports: Sequence[PathReport], sent: bool) -> Iterator[Drift]:
    by_policy: dict[tuple[int, str], list[PathReport]] = {}
    for report in reports:
        by_policy.setdefault((report.color, report.endpoint), []).append(report)
    for outcome in outcomes_of(plan.headend, network.controller):
        reported = by_policy.get((outcome.color, outcome.endpoint), [])
        yield from _path_drift(outcome, reported, reports_drafts(plan), sent)
        yield from _selection_drift(outcome, reported, reports_drafts(plan))


def _path_drift(outcome: PolicyOutcome, reports: Sequence[PathReport], drafts: bool, sent: bool) -> Iterator[Drift]:
    for path in outcome.paths:
        candidate, subject = path.candidate, f"{outcome}, preference {path.preference}"
        by_bgp = candidate.origin == "bgp"
        same = (
            report
            for report in reports
            if report.origin == candidate.origin
            and (report.discriminator == candidate.discriminator if by_bgp else report.preference == path.preference)
        )
        if (report := next(same, None)) is None:
            fate = "not installed" if not by_bgp else "sent but not installed" if sent else "not sent"
            yield Drift(subject, "path", "installed", fate)
            continue
        for aspect, wanted, found in contradictions(candidate.path, report, drafts):
            yield Drift(subject, aspect, _text(wanted), _text(found))
        if path.valid and not report.valid:
            yield Drift(subject, "state", "valid", "invalid")


def _selection_drift(outcome: PolicyOutcome, reports: Sequence[PathReport], drafts: bool) -> Iterator[Drift]:
    wanted, active = outcome.active, next((report for report in reports if report.active), None)
    expected = wanted and f"preference {wanted.preference} ({wanted.candidate.origin})"
    if expected != (found := active and f"preference {active.preference} ({active.origin})"):
        yield Drift(str(outcome), "active path", _text(expected), _text(found))
    if active and outcome.metric_type is not None:
        values = (each.segment_list.metric(outcome.metric_type) for each in active.lists if each.valid)
        metric = max((value for value in values if value is not None), default=None)
        if metric != outcome.metric and (drafts or metric is not None):
            yield Drift(str(outcome), "metric", _text(outcome.metric), _text(metric))


def _text(value: object) -> str:
    return "none" if value is None else str(value)
