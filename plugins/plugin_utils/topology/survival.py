"""Every single failure of a link, a node or an SRLG, tried on every policy that it may harm."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from ..model.impact import Effect, Harm
from ..model.network import Headend
from ..model.outcome import outcomes_of
from ..model.policy import Policy
from .failures import SingleFailure, every_single_failure
from .graph import members
from .policy_trial import OUTSIDE, PolicyTrial
from .reconvergence import AtRest, Reconverged
from .routing import Routing


class Subject(NamedTuple):
    """A policy, or an on-demand color."""

    headend: str
    color: int
    endpoint: str
    endpoint_node: str | None
    protected: bool

    def __str__(self) -> str:
        if not self.endpoint:
            return f"{self.headend}, on-demand color {self.color}"
        return f"{self.headend}, color {self.color} to {self.endpoint_node or self.endpoint}"


class Finding(NamedTuple):
    subject: Subject
    harm: Harm
    active_preference: int | None


class Survival(NamedTuple):
    subjects: list[Subject]
    findings: dict[SingleFailure, list[Finding]]  # of every failure that was tried
    # What could not be tried and why, with the failures for which that holds. None stands for all.
    untried: dict[tuple[Subject, str], list[SingleFailure] | None]
    accepted: Collection[Effect]  # these are found too, but a policy survives them


def survival_of(
    routing: Routing,
    headends: Iterable[Headend],
    color: int | None = None,
    *,
    accepted: Collection[Effect] = (),
    assume_bfd: bool = False,
) -> Survival:
    """`headends` are fitted to their platforms."""
    rest, survival = AtRest(routing.tracer), Survival([], {}, {}, accepted)
    trials: list[tuple[Subject, PolicyTrial]] = []
    # For each link, the positions in `trials` of the policies whose traffic it carries.
    by_link: defaultdict[int, list[int]] = defaultdict(list)
    for headend in headends:
        for subject, trial in _trials(routing, rest, headend, color, assume_bfd):
            survival.subjects.append(subject)
            if isinstance(trial, str):
                survival.untried[subject, trial] = None
                continue
            if doubt := trial.under(rest.intact).doubt:
                survival.untried[subject, doubt] = None
            for link in members(trial.active_footprint):
                by_link[link].append(len(trials))
            trials.append((subject, trial))
    for failure in every_single_failure(routing.graph):
        met = set[int]().union(*(by_link[link] for link in members(failure.outage.links)))
        _try(failure, Reconverged(rest, failure.outage), (trials[each] for each in sorted(met)), survival)
    return survival


def _try(
    failure: SingleFailure, network: Reconverged, trials: Iterable[tuple[Subject, PolicyTrial]], survival: Survival
) -> None:
    findings = survival.findings[failure] = []
    for subject, trial in trials:
        if trial.source in failure.outage.nodes or trial.endpoint in failure.outage.nodes:
            continue
        outcome, harms, doubt = trial.under(network)
        for harm in harms:
            findings.append(Finding(subject, harm, outcome.active and outcome.active.preference))
        if doubt and (failures := survival.untried.setdefault((subject, doubt), [])) is not None:
            failures.append(failure)


def _trials(
    routing: Routing, rest: AtRest, headend: Headend, color: int | None, assume_bfd: bool
) -> Iterator[tuple[Subject, PolicyTrial | str]]:
    """Each policy that the intent states, with its trial or the reason why it has none."""
    graph, stated = routing.graph, routing.stated.headends[headend.name]
    source = graph.node_of(headend)
    outcomes = {(each.color, each.endpoint): each for each in outcomes_of(headend, routing.stated.controller)}
    for policy in (each for each in stated.all_policies if color in (None, each.color)):
        node = graph.by_address.get(policy.endpoint)
        name = None if node is None else graph.name(node)
        subject = Subject(headend.name, policy.color, policy.endpoint, name, _is_protected(policy, stated))
        if not policy.endpoint:
            yield subject, "the router creates and computes the policies of an on-demand color"
        elif source is None:
            yield subject, OUTSIDE
        elif (outcome := outcomes.get((policy.color, policy.endpoint))) is None:
            yield subject, "it is left out, as its platform or its peers cannot honour it"
        elif outcome.state != "up":
            yield subject, "it is down without any failure"
        else:
            yield subject, PolicyTrial(rest, source, outcome, policy, assume_bfd=assume_bfd)


def _is_protected(policy: Policy, headend: Headend) -> bool:
    """By what the intent asks for, so also if a drain or the platform has taken its backup away."""
    templates = (headend.templates.get(path.template) for path in policy.paths if path.template is not None)
    return len(policy.paths) > 1 or any(template and template.hot_standby for template in templates)
