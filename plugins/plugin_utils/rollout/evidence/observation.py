"""What BGP-LS must show of one headend before a change is confirmed."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property

from ...controller.feeds import first_hand, most_recent
from ...model.candidate import Candidate, PolicyKey
from ...model.route import PathReport
from ...model.validity import flaw_of
from ..publisher import Installed
from .accounts import Account
from .comparison import PathId, forwarding_differences, paired, path_id


@dataclass
class PolicyChange:
    """What one step does to one policy."""

    arriving: list[Candidate] = field(default_factory=list)  # paths that are new or altered
    new: set[PathId] = field(default_factory=set)  # those that only a report after the publish confirms
    leaving: set[PathId] = field(default_factory=set)
    successors: set[PathId] = field(default_factory=set)  # one must be usable, as the next step removes the others


@dataclass(frozen=True)
class Baseline:
    """What was reported of a headend before anything changed."""

    accounts: Sequence[Account] = ()

    @cached_property
    def _believed(self) -> Account | None:
        return most_recent(self.accounts) if self.accounts else None

    @cached_property
    def up(self) -> set[PolicyKey]:
        account = self._believed
        return {key for key in account.policies if account.is_up(key)} if account else set()

    def reports(self, key: PolicyKey) -> list[PathReport]:
        return self._believed.reports(key) if self._believed else []

    def has_news(self, account: Account, key: PolicyKey) -> bool:
        earlier = next((each.times(key) for each in self.accounts if each.source == account.source), set())
        return account.times(key) != earlier


@dataclass(frozen=True)
class Expectation:
    router_id: str
    baseline: Baseline = field(default_factory=Baseline)
    changes: Mapping[PolicyKey, PolicyChange] = field(default_factory=dict)
    stay_up: Set[PolicyKey] = frozenset()
    routes: Sequence[Candidate] = ()  # all that it should hold in the end, changed or not
    strict: bool = False  # it reports all that BGP-LS can carry
    was_observed: bool = False  # by a peer that should still do so

    def faults(self, accounts: Sequence[Account], published: Mapping[str, float]) -> Iterator[str]:
        """One for each policy that is not yet as it should be. `published` has each controller's time of it.

        Only this run's changes count: a path that was already missing should not block every other change.
        """
        if not accounts:
            if self.was_observed and (self.stay_up or any(each.arriving for each in self.changes.values())):
                yield f"it was reported in BGP-LS before this change, and now nothing is reported of {self.router_id}"
            return
        accounts = first_hand(accounts)
        accounts = [each for each in accounts if each.direct and each.paths] or accounts
        for key in sorted(self.changes.keys() | self.stay_up):
            # A reflector without news may have lost the headend, so any one with news decides.
            with_news = [each for each in accounts if self.baseline.has_news(each, key)] or [most_recent(accounts)]
            found = [next(self._faults(key, each, published.get(each.controller, 0)), "") for each in with_news]
            if all(found):
                yield found[0]

    def installed(self, accounts: Sequence[Account]) -> Installed:
        if not accounts:
            return "not observed"
        account = most_recent(accounts)
        return "no" if any(self._mismatch(route, account.reports(route.policy_key)) for route in self.routes) else "yes"

    def _faults(self, key: PolicyKey, account: Account, published: float) -> Iterator[str]:
        policy = f"color {key[0]} to {key[1]}"
        if not account.is_readable(key):
            yield f"the report on {policy} from {account} cannot be read"
        if change := self.changes.get(key):
            yield from self._unmet(policy, key, change, account, published)
        if key in self.stay_up and not account.is_up(key):
            yield f"{policy} was up before this change, and now has no valid path"
        if change:
            yield from self._unusable(policy, key, change, account.reports(key))

    def _unmet(
        self, policy: str, key: PolicyKey, change: PolicyChange, account: Account, published: float
    ) -> Iterator[str]:
        reports = account.reports(key)
        recent = {path_id(report) for report, received in account.timed_reports(key) if received > published}
        for path in change.arriving:
            if path.origin == "configuration" and not self._shows_static(key, reports):
                continue
            if mismatch := self._mismatch(path, reports):
                yield mismatch
            elif path_id(path) in change.new - recent:
                yield f"{_name(path)} was sent, but the only report of it is from before that"
        for report in reports:
            if path_id(report) in change.leaving:
                yield f"{policy}, preference {report.preference} was withdrawn, but the headend still reports it"
        if change.leaving and not account.complete:
            yield f"{account} has not yet sent all its reports"

    def _unusable(self, policy: str, key: PolicyKey, change: PolicyChange, reports: list[PathReport]) -> Iterator[str]:
        if change.successors and not any(path_id(each) in change.successors and not each.invalid for each in reports):
            yield f"{policy} has no valid path to take over from those that are to go"
        invalid = {path_id(report) for report in reports if report.invalid}
        for path in change.arriving:
            if path_id(path) in invalid and not self._was_broken(path):
                yield f"{_name(path)} is installed, but the headend reports it invalid"

    def _mismatch(self, path: Candidate, reports: Sequence[PathReport]) -> str | None:
        verb = "sent" if path.origin == "bgp" else "configured"
        if not (its := [report for report in reports if path_id(report) == path_id(path)]):
            return f"{_name(path)} was {verb}, but the headend has not installed it"
        for report in its:
            for aspect, wanted, found in forwarding_differences(path, report, strict=self.strict):
                shown = ("none" if value is None else value for value in (wanted, found))
                return "{} was {} with {} {}, but the headend reports {}".format(_name(path), verb, aspect, *shown)
        return None

    def _shows_static(self, key: PolicyKey, reports: Sequence[PathReport]) -> bool:
        """Whether this feed has static paths at all. A router may report only the paths that it learnt from BGP."""
        return any(report.origin == "configuration" for report in (*reports, *self.baseline.reports(key)))

    def _was_broken(self, path: Candidate) -> bool:
        """Whether the path or its policy was down before, so that this change is not to blame."""
        earlier, lists = self.baseline.reports(path.policy_key), path.path.segment_lists
        if earlier and path.policy_key not in self.baseline.up:
            return True
        if path.path.dynamic:
            return any(report.invalid and path_id(report) == path_id(path) for report in earlier)
        return all(map(flaw_of, lists)) or any(report.invalid and paired(lists, report.lists) for report in earlier)


def _name(path: Candidate) -> str:
    return f"color {path.color} to {path.endpoint}, preference {path.path.preference}"
