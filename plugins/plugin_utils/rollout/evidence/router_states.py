"""The evidence that the routers themselves give, where BGP-LS does not observe them."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set

from ...device.policy_states import ABSENT, read_states, states_of
from ...dialects.state import HeldPath, NothingListed, PolicyState, PolicyStates, StateUnreadable
from ...model.candidate import PolicyKey
from ...model.errors import SrteError
from ...model.network import Headend
from ...model.policy import Policy
from ...model.problem import listing
from ...transport.errors import NoReply
from ..fleet import on_each, stop_for
from ..job import RolloutOptions
from ..publisher import Publisher
from ..router import RouterTransaction
from ..waiting import wait_until
from .convergence import RELAPSES

Successors = Callable[[RouterTransaction], Set[PolicyKey]]  # the policies that are to lose paths in the next step


class _RouterView:
    """What one router says of the intent's policies, and what it said before the change."""

    def __init__(self, router: RouterTransaction, headend: Headend, policies: Iterable[Policy]) -> None:
        self.router, self._headend = router, headend
        self.policies = {(policy.color, policy.endpoint): policy for policy in policies}
        self.states: PolicyStates = {}
        self.was_up: Set[PolicyKey] = frozenset()
        self.trouble: str | None = None  # why the last answer cannot be read
        self.worth_asking = True
        self._has_listed = False

    def read_baseline(self) -> None:
        try:
            self.read()
        except NoReply:  # a show command that is slow must not stop every rollout
            self.router.start_over()
            self.trouble, self.worth_asking = "no answer came", False
        self.was_up = {key for key, state in self.states.items() if state.up}

    def read(self) -> None:
        dialect = self.router.job.dialect
        self.states, self.trouble = {}, None
        try:
            listed = read_states(self.router.session, dialect, self.router.name)
        except StateUnreadable as error:
            is_empty = isinstance(error, NothingListed)
            if not (is_empty and self._has_listed):  # an account that saw policies a moment ago still would
                self.trouble, self.worth_asking = str(error), is_empty or self._has_listed
                return
            listed = {}
        self._has_listed = True
        self.policies |= {(each.color, each.endpoint): each for each in self._headend.created_on_demand(listed)}
        self.states = states_of(self.policies.values(), listed, dialect)

    def has_successor(self, key: PolicyKey) -> bool | None:
        """Whether the router holds one of the policy's paths as the intent has them. None if it does not tell."""
        if (state := self.states.get(key)) is None or state.paths is None:
            return None
        policy = self.policies[key]
        return any(HeldPath(policy.delivery == "static", path.preference) in state.paths for path in policy.paths)

    def faults(self, losing_paths: Set[PolicyKey]) -> Iterator[str]:
        for key, state in self.states.items():
            if key in self.was_up and state.up is False:
                yield f"{self.router.name}: {self.policies[key]} was up before this change, and now {_is_down(state)}."
            elif key in self.was_up and key in losing_paths and self.has_successor(key) is False:
                yield f"{self.router.name}: {self.policies[key]} has no valid path to replace its old ones."


class RouterStates:
    """While all is well, it asks a router once before the change, and once after each step that is judged."""

    def __init__(self, publisher: Publisher, settings: RolloutOptions) -> None:
        self._publisher, self._settings = publisher, settings
        self._views: dict[RouterTransaction, _RouterView] = {}

    def begin(self, routers: Iterable[RouterTransaction]) -> None:
        """Notes what is up. A router that it is not given, or that BGP-LS observes, is never asked."""
        for router in routers:
            if router.job.plan and not self._publisher.observes(router.name):
                headend = router.job.plan.headend
                kept = headend.static_policies if self._publisher.cuts_off(router.name) else headend.policies
                if kept or headend.on_demand_colors:
                    self._views[router] = _RouterView(router, headend, kept)
        self._ask(list(self._views), _RouterView.read_baseline)

    def await_up(self, routers: Iterable[RouterTransaction], changed_at: float, losing_paths: Successors) -> None:
        """Raises unless all that was up is up, `settle_time` after the change or after it last came up again."""
        asked = [router for router in routers if router in self._views and self._views[router].worth_asking]
        if not asked:
            return
        faults: dict[RouterTransaction, list[str]] = {}
        counts: list[int] = []

        def all_well(among: Sequence[RouterTransaction]) -> bool:
            self._ask(among, _RouterView.read)
            found = {router: list(self._views[router].faults(losing_paths(router))) for router in among}
            faults.clear()
            faults.update({router: lines for router, lines in found.items() if lines})
            counts.append(sum(map(len, faults.values())))
            return not faults

        for relapses in range(RELAPSES + 1):
            time.sleep(max(0, changed_at + self._settings.settle_time - time.monotonic()))
            if all_well(asked):
                return
            asked = list(faults)
            if relapses == RELAPSES:
                break
            if not wait_until(lambda: all_well(list(faults)), self._settings.wait_timeout, lambda: min(counts)):
                break
            changed_at = time.monotonic()
        reasons = "\n".join([line for lines in faults.values() for line in lines][:10])
        waited = f"We waited {self._settings.wait_timeout:g} s (wait_timeout)."
        raise SrteError(f"{reasons}\n  {waited} The router itself says so: see its state of the policy, and its log.")

    def has_routes(self, router: RouterTransaction, keys: Set[PolicyKey]) -> bool | None:
        """True if the router holds routes of all these policies, and False if one that was up has none."""
        if (view := self._views.get(router)) is None:
            return None
        answers = {key: view.has_successor(key) for key in keys}
        if any(answers[key] is False for key in keys & view.was_up):
            return False
        return all(answers.values()) or None

    def down(self, router: RouterTransaction) -> Mapping[PolicyKey, PolicyState] | None:
        """None if the router has not told. A policy is not missed if this run does not send its routes."""
        if (view := self._views.get(router)) is None or view.trouble:
            return None
        is_sent = self._publisher.delivers(router.name)
        return {
            key: state
            for key, state in view.states.items()
            if state.up is False and (is_sent or state is not ABSENT or view.policies[key].delivery == "static")
        }

    def warnings(self) -> Iterator[str]:
        unobserved = defaultdict(list)
        for router, view in self._views.items():
            if view.trouble:
                unobserved[view.trouble].append(router.name)
            if down := self.down(router):
                lines = [f"{view.policies[key]} {_is_down(state)}" for key, state in down.items()]
                yield (
                    f"{router.name}: {listing(lines)}.\n"
                    "  The change stays, because nothing shows that what is down was up before it."
                )
            if unknown := unknown_states(router.name, view.states):
                yield unknown
        for trouble, names in unobserved.items():
            yield f"The policies of {listing(names)} were not observed, in BGP-LS or on the router: {trouble}."

    def _ask(self, routers: Sequence[RouterTransaction], step: Callable[[_RouterView], None]) -> None:
        stop_for(on_each(routers, lambda router: step(self._views[router]), self._settings.concurrency))


def unknown_states(name: str, states: PolicyStates) -> str | None:
    unknown = [
        f"color {color} to {endpoint} ({state.reason or 'no state'})"
        for (color, endpoint), state in states.items()
        if state.up is None
    ]
    return f"{name}: not observed, as the router says neither up nor down: {listing(unknown)}." if unknown else None


def _is_down(state: PolicyState) -> str:
    return f"is down ({state.reason})" if state.reason else "is down"
