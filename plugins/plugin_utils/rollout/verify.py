"""The intent, held against each router's configuration, the controller's routes and what the router reports."""

import json
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, Literal

from ..compiler.headend import HeadendPlan
from ..controller.adj_rib_in import QUIET_TIME
from ..controller.client import ControllerClient
from ..controller.feeds import first_hand
from ..device.concurrently import concurrently
from ..device.policy_states import read_states, states_of
from ..device.prerequisites import missing_external, prerequisites_in, release_warnings
from ..device.session import ConfigSession, dialect_on, open_session, read_with_prerequisites
from ..dialects.base import Dialect
from ..dialects.objects import Config, Entry, Parsed
from ..dialects.state import StateUnreadable
from ..model.errors import SrteError
from ..model.network import Network
from ..model.problem import listing
from ..transport.errors import NoReply
from .controller_drift import ControllerView
from .controllers import Controllers, title_of
from .drift import Drift, reported_drift, state_drift
from .evidence.accounts import Account, read_accounts
from .evidence.router_states import unknown_states
from .job import Job
from .stages import differing
from .waiting import wait_until


@dataclass
class Verification:
    drift: list[Drift] = field(default_factory=list)
    observed: bool = False  # BGP-LS has told us of its paths, or the router of its policies, which are all static
    unobserved: str = ""  # why the router's own word is not enough
    sent: bool | None = None  # None without a controller, or without routes
    notes: list[str] = field(default_factory=list)
    error: SrteError | None = None

    @property
    def status(self) -> Literal["ok", "drift", "not observed"]:
        return "drift" if self.drift else "ok" if self.observed and not self.error else "not observed"


def verify(
    jobs: Sequence[Job], network: Network, controllers: Controllers | ControllerClient | None, most: int
) -> dict[str, Verification]:
    """It takes no lock and changes nothing."""
    if controllers is None:
        return _ask_routers(jobs, network, (), most)
    Controllers.of(controllers).check_names(network.controller)
    present, missing = Controllers.of(controllers).poll_statuses()
    plans = {job.name: job.plan for job in jobs if job.plan}
    views = [ControllerView(name, client, status, network) for name, (client, status) in present.items()]
    accounts = _whole_accounts({each.name: each.client for each in views}, plans.values())
    reported = {name: first_hand(accounts.get(plan.headend.router_id, ())) for name, plan in plans.items()}
    verdicts = _ask_routers(jobs, network, {name for name, its in reported.items() if its}, most)
    for name, plan in plans.items():
        verdict = verdicts[name]
        verdict.sent = any(each.has_sent(name) for each in views) if plan.routes else None
        if plan.routes:
            verdict.drift += (Drift(title_of(each), "state", "running", str(why)) for each, why in missing.items())
        for view in views:
            verdict.drift += view.drift(plan)
            verdict.notes += view.notes(plan)
        if its := reported[name]:
            verdict.drift += reported_drift(plan, network, its, bool(verdict.sent))
            gaps = [f"{name}: {gap}." for each in its for gap in _gaps(each)]
            verdict.observed, verdict.notes = not gaps, verdict.notes + gaps
    if network.topology and plans:
        _add_topology(verdicts, network, plans, [each.client for each in views])
    return verdicts


def _add_topology(
    verdicts: Mapping[str, Verification], network: Network, names: Collection[str], clients: list[ControllerClient]
) -> None:
    from .topology_drift import topology_drift  # it loads numpy

    found = topology_drift(network, names, clients)
    for name in names:
        verdicts[name].drift += found.drift.get(name, ())
        verdicts[name].observed &= not found.arriving
    verdicts[next(iter(names))].notes += found.notes


def _ask_routers(
    jobs: Sequence[Job], network: Network, in_bgp_ls: Container[str], most: int
) -> dict[str, Verification]:
    def ask(job: Job) -> Verification:
        with closing(open_session(job.target, job.dialect)) as session:
            dialect = dialect_on(session, job.dialect)
            verdict = _configuration(job, dialect, dialect.parse(read_with_prerequisites(session)))
            if job.name not in in_bgp_ls:
                _add_states(verdict, job, network, session)
        return verdict

    return {
        job.name: Verification(error=answer) if isinstance(answer, SrteError) else answer
        for job, answer in zip(jobs, concurrently(ask, jobs, most), strict=True)
    }


def _add_states(verdict: Verification, job: Job, network: Network, session: ConfigSession) -> None:
    assert job.plan
    headend = job.plan.headend
    if not headend.all_policies:
        return
    try:
        listed = read_states(session, job.dialect, job.name)
    except (StateUnreadable, NoReply) as error:
        verdict.unobserved = "no answer came" if isinstance(error, NoReply) else str(error)
        return
    states = states_of((*headend.policies, *headend.created_on_demand(listed)), listed, job.dialect)
    verdict.drift += state_drift(job.plan, network, states)
    if unknown := unknown_states(job.name, states):
        verdict.notes.append(unknown)
    elif not states:
        verdict.unobserved = "its on-demand colors have created no policy"
    elif headend.bgp_policies:
        verdict.unobserved = "it tells whether a policy is up, but not what its routes hold"
    else:
        verdict.observed = True


def _whole_accounts(clients: Mapping[str, ControllerClient], plans: Iterable[HeadendPlan]) -> dict[str, list[Account]]:
    """A session that has just come up is given a moment to send its table."""
    router_ids, accounts = [plan.headend.router_id for plan in plans], {}

    def whole() -> bool:
        accounts.update(read_accounts(clients, router_ids))
        return all(each.complete for found in accounts.values() for each in found)

    wait_until(whole, 2 * QUIET_TIME)
    return accounts


def _gaps(account: Account) -> Iterator[str]:
    if not account.complete:
        yield f"{account} has not yet sent all its reports"
    if unread := [f"color {key[0]} to {key[1]}" for key in account.policies if not account.is_readable(key)]:
        yield f"the reports from {account} on {listing(unread)} cannot be read"


def _configuration(job: Job, dialect: Dialect, parsed: Parsed) -> Verification:
    assert job.plan
    running, wanted = parsed.objects, job.wanted(parsed)
    verdict = Verification(list(_object_drift(job.plan, wanted, running)))
    absent = missing_external(job.plan.headend, running)
    verdict.drift += (Drift(f"external {each}", "configuration", "present", "missing") for each in absent)
    for ref, entry in running.items():
        if entry.provides in job.external:
            continue
        if entry.owned and ref not in wanted and entry.provides:  # harmless, and deploy may have had to keep it
            verdict.notes.append(f"{job.name}: {ref} is ours, but the intent does not need it.")
        elif entry.owned and ref not in wanted:
            verdict.drift.append(Drift(str(ref), "configuration", "absent", "present"))
    missing, unchecked = prerequisites_in(parsed, dialect, job.plan.headend)
    verdict.notes += (*release_warnings(job.name, dialect), *unchecked)
    verdict.notes += (f"{job.name}: the router's release lacks {each}." for each in dialect.release_lacks(wanted))
    verdict.drift += (Drift("prerequisite", each.rstrip("."), "present", "absent") for each in missing)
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
        for policy in plan.headend.all_policies
        for path in policy.paths
        if entry.provides and entry.provides in (("template", path.template), ("nrp", path.nrp))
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
