"""The evidence that a rollout needs from its controllers before it confirms a step."""

from collections.abc import Iterable, Mapping, Sequence

from ...model.candidate import PolicyKey
from ...model.errors import SrteError
from ...model.network import Network
from ..controller_transaction import ControllerTransaction
from ..job import Job, RolloutOptions
from ..publisher import Installed, StaticChange
from ..waiting import wait_until
from .convergence import Convergence, Statuses
from .expectations import Expectations
from .observation import Expectation
from .peer_checks import SessionWatch, contradictions, is_settled_arrangement

_ADVICE = "See srte controller status, and the peer's log."


class Evidence:
    """It notes how the network stands when it is made, so make it before anything changes."""

    def __init__(
        self,
        controllers: Sequence[ControllerTransaction],
        jobs: Mapping[str, Job],
        statics: Mapping[str, StaticChange],
        network: Network,
        absent: Iterable[str],
        settings: RolloutOptions,
    ) -> None:
        self._controllers, self._jobs, self._settings = controllers, jobs, settings
        self._router_ids = {name: headend.router_id for name, headend in network.headends.items()}
        self.expectations = Expectations(controllers, jobs, statics, network, absent, settings.wait_timeout)
        self._start = self.statuses()
        self._watches = {
            each.name: SessionWatch(each.title, self._start[each.name], each.change) for each in controllers
        }
        self._published: dict[str, float] = {}
        self._changing = {name for each in controllers for name in each.change.after.advertisements} & jobs.keys()
        self._active = bool(self._changing or statics or any(each.change.settings for each in controllers))

    def statuses(self) -> Statuses:
        return {each.name: each.client.status() for each in self._controllers}

    def mark_publish(self) -> None:
        """Notes the time of the publish, so that no earlier report can confirm a new route."""
        self._published = {each.name: each.client.feeds(()).clock for each in self._controllers}

    def await_static(self, taking_over: Mapping[str, Iterable[PolicyKey]]) -> None:
        self._await(self.expectations.before_withdrawal(taking_over), ())

    def await_change(self, *, final: bool) -> Mapping[str, Installed]:
        self._await_sessions()
        were_sent = self._were_sent([*self._jobs, *self.expectations.outside_headends])
        convergence = self._await(self.expectations.after_change(final=final), [*self._changing, *were_sent])
        self._await_identities()
        return convergence.installed

    def await_reversal(self, *, settle: bool, new_routes_stay: bool = False) -> None:
        """A session that failed may come back meanwhile, so this does not watch them."""
        expectations = self.expectations.after_reversal(new_routes_stay=new_routes_stay)
        expectations |= {name: Expectation("") for name in self._changing - expectations.keys()}
        convergence = Convergence(self._controllers, expectations, self._were_sent(self._changing), {}, self.statuses)
        convergence.wait(self._settings.wait_timeout, self._settings.settle_time if settle else 0)

    def check_sessions(self) -> Statuses:
        """Raises if a session has failed since the start, or if a peer is not what the intent says."""
        statuses = self.statuses()
        for each in self._controllers:
            status = statuses[each.name]
            if failure := self._active and next(self._watches[each.name].failures(status), None):
                raise SrteError(f"{failure[0].upper()}{failure[1:]}.\n  {_ADVICE}")
            settings = each.change.after.settings
            for found in contradictions(settings, status, self._router_ids) if self._published else ():
                if found.certain and (found.headend is None or found.headend in self._jobs):
                    raise SrteError(str(found))
        return statuses

    def _were_sent(self, names: Iterable[str]) -> list[str]:
        holdings = [status.headends for status in self._start.values()]
        return [name for name in names if any(name in each and each[name].sent for each in holdings)]

    def _await(self, expectations: Mapping[str, Expectation], to_send: Iterable[str]) -> Convergence:
        has_peers = any(each.change.interim.settings.peers for each in self._controllers)
        convergence = Convergence(self._controllers, expectations, to_send, self._published, self.check_sessions)
        convergence.wait(self._settings.wait_timeout, self._settings.settle_time if self._active and has_peers else 0)
        return convergence

    def _await_sessions(self) -> None:
        def awaited() -> int:
            return sum(len(self._watches[name].awaited(status)) for name, status in self.check_sessions().items())

        fewest = [awaited()]

        def all_up() -> bool:
            fewest.append(min(fewest[-1], left := awaited()))
            return not left

        if not fewest[0] or wait_until(all_up, self._settings.wait_timeout, lambda: fewest[-1]):
            return
        for name, status in self.check_sessions().items():
            if shortfall := next(self._watches[name].shortfalls(status), None):
                waited = f"We waited {self._settings.wait_timeout:g} s (wait_timeout)."
                raise SrteError(f"{shortfall[0].upper()}{shortfall[1:]}.\n  {waited} {_ADVICE}")

    def _await_identities(self) -> None:
        """Waits for a peer whose router ID is not its only headend's to show that it is a reflector."""
        with_routes = {name for name, job in self._jobs.items() if job.plan and job.plan.routes}

        def doubts() -> list[str]:
            statuses = self.check_sessions()
            return [
                str(doubt)
                for each in self._controllers
                for doubt in contradictions(each.change.after.settings, statuses[each.name], self._router_ids)
                if doubt.headend in with_routes and not is_settled_arrangement(doubt, self._start[each.name])
            ]

        if not wait_until(lambda: not doubts(), self._settings.wait_timeout) and (left := doubts()):
            raise SrteError("\n".join(left[:10]))
