"""What `srte survive` found: for a person the worst of each kind, and for a program all of it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, TypeVar

from ..model.impact import Effect
from ..model.problem import listing
from ..topology.failures import SingleFailure
from ..topology.survival import Finding, Subject, Survival
from .explanation import Data

Verdict = Literal["survive", "do-not-survive", "not-fully-tried"]
Item = TypeVar("Item")

_MOST_GROUPS = 5  # under a heading
_MOST_POLICIES = 2  # in a group

_HEADINGS: dict[Effect, str] = {
    "down": "Down",
    "blackholed": "Blackholed",
    "outside-nrp": "Out of the NRP",
    "over-bounds": "Over a bound",
}
_STAYS = (
    "The list still works, so no backup takes over. Pin it with adjacency SIDs, or make the detour dear in the IGP."
)
_REMEDIES: dict[Effect, str] = {
    "down": "No path is left. Add a backup that is disjoint by srlg-node, if the topology has room for one.",
    "blackholed": "A headend does not check every SID of a list (RFC 9256, 5.1). Set bfd.seamless in the template.",
    "outside-nrp": _STAYS,
    "over-bounds": _STAYS,
}


def verdicts(survival: Survival) -> dict[bool, Counter[Verdict]]:
    """How many policies have each verdict: the protected ones, and the others."""
    findings = (each for some in survival.findings.values() for each in some)
    harmed = {each.subject for each in findings if each.harm.effect not in survival.accepted}
    untried = {subject for subject, _ in survival.untried}
    counts = {True: Counter[Verdict](), False: Counter[Verdict]()}
    for each in survival.subjects:
        verdict: Verdict = "do-not-survive" if each in harmed else "not-fully-tried" if each in untried else "survive"
        counts[each.protected][verdict] += 1
    return counts


def survival_data(survival: Survival) -> Data:
    kinds, counts = Counter(failure.kind for failure in survival.findings), verdicts(survival)
    names: tuple[Verdict, ...] = ("survive", "do-not-survive", "not-fully-tried")
    return {
        "tried": {"links": kinds["link"], "nodes": kinds["node"], "srlgs": kinds["srlg"]},
        "protected": {name: counts[True][name] for name in names},
        "unprotected": {name: counts[False][name] for name in names},
        "failures": [
            _failure_data(failure) | {"policies": list(map(_finding_data, findings))}
            for failure, findings in survival.findings.items()
            if findings
        ],
        "not-tried": [
            _subject_data(subject) | {"why": why, "failures": list(map(_failure_data, failures)) if failures else None}
            for (subject, why), failures in survival.untried.items()
        ],
    }


def _failure_data(failure: SingleFailure) -> Data:
    return {"kind": failure.kind, "name": failure.name}


def _subject_data(subject: Subject) -> Data:
    headend, color, endpoint, _, protected = subject
    return {"headend": headend, "color": color, "endpoint": endpoint or None, "protected": protected}


def _finding_data(finding: Finding) -> Data:
    subject, (effect, why), active = finding
    return _subject_data(subject) | {"effect": effect, "why": why, "active-preference": active}


def survival_lines(survival: Survival, *, everything: bool) -> Iterator[str]:
    """Without `everything`, their number does not grow with the network."""
    sections: defaultdict[tuple[bool, Effect], defaultdict[SingleFailure, list[Finding]]]
    sections = defaultdict(lambda: defaultdict(list))
    for failure, findings in survival.findings.items():
        for finding in findings:
            sections[finding.subject.protected, finding.harm.effect][failure].append(finding)
    for protected in (True, False):
        for effect in (each for each in _HEADINGS if (protected, each) in sections):
            yield from _section(protected, effect, sections[protected, effect], everything)
            yield f"  Accepted by --accept {effect}." if effect in survival.accepted else f"  {_REMEDIES[effect]}"
            yield ""
    if survival.untried:
        yield from _untried(survival, everything)
    yield from _summary(survival)


def _section(
    protected: bool, effect: Effect, failures: dict[SingleFailure, list[Finding]], everything: bool
) -> Iterator[str]:
    harmed = {finding.subject for findings in failures.values() for finding in findings}
    policies = _policies(len(harmed), "protected " if protected else "unprotected ")
    yield f"{_HEADINGS[effect]}: {policies}, by {_count(len(failures), 'failure')}"
    shown, more = _first(sorted(failures, key=lambda each: -len(failures[each])), _MOST_GROUPS, everything)
    for failure in shown:
        findings, others = _first(failures[failure], _MOST_POLICIES, everything)
        yield f"  {failure}: {_policies(len(failures[failure]))}{', such as' if others else ''}"
        yield from (f"    {each.subject}: {each.harm.why}" for each in findings)
    if more:
        yield f"  and {_count(more, 'more failure')}; --all shows them"


def _untried(survival: Survival, everything: bool) -> Iterator[str]:
    reasons: defaultdict[str, list[tuple[Subject, list[SingleFailure] | None]]] = defaultdict(list)
    for (subject, why), failures in survival.untried.items():
        reasons[why].append((subject, failures))
    yield f"Not fully tried: {_policies(len({subject for subject, _ in survival.untried}))}"
    shown, more = _first(sorted(reasons, key=lambda each: -len(reasons[each])), 2 * _MOST_GROUPS, everything)
    for why in shown:
        subjects, others = _first(reasons[why], _MOST_POLICIES, everything)
        yield f"  {why}: {_policies(len(reasons[why]))}{', such as' if others else ''}"
        for subject, failures in subjects:
            when = failures and listing((f"[{each}]" for each in failures), most=len(failures) if everything else 3)
            yield f"    {subject}{' (protected)' if subject.protected else ''}{f': after {when}' if when else ''}"
    if more:
        yield f"  and {_count(more, 'more reason')}; --all shows them"
    yield ""


def _summary(survival: Survival) -> Iterator[str]:
    kinds = Counter(failure.kind for failure in survival.findings)
    each_kind = f"{_count(kinds['link'], 'link')}, {_count(kinds['node'], 'node')}, {_count(kinds['srlg'], 'SRLG')}"
    yield f"Tried {_count(kinds.total(), 'single failure')}: {each_kind}."
    for protected, counts in verdicts(survival).items():
        if protected or counts:
            untried = f", {number:,} not fully tried" if (number := counts["not-fully-tried"]) else ""
            result = f"{counts['survive']:,} of {counts.total():,} survive them all{untried}" if counts else "none"
            yield f"{'Protected' if protected else 'Unprotected'} policies: {result}."


def _first(items: Sequence[Item], most: int, everything: bool) -> tuple[Sequence[Item], int]:
    """Those to show, and how many are left."""
    return (items, 0) if everything or len(items) <= most else (items[:most], len(items) - most)


def _policies(number: int, adjective: str = "") -> str:
    return f"{number:,} {adjective}{'policy' if number == 1 else 'policies'}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
