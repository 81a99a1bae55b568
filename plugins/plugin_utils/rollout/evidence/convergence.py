"""Waiting for the evidence that a change has arrived: sessions up, routes sent and, where BGP-LS tells, installed."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence

from ...controller.client import Status
from ...model.errors import SrteError
from ...model.problem import listing
from ..controller_transaction import ControllerTransaction
from ..publisher import Installed
from ..waiting import wait_until
from .accounts import Account, read_accounts
from .observation import Expectation

Statuses = Mapping[str, Status]  # by the controller's name

_AT_ONCE = 20  # headends whose reports are fetched together
_SESSION_POLL = 0.5  # seconds
RELAPSES = 3  # how often a network may look right and then wrong again before we give up on it


def why_unsent(name: str, controllers: Iterable[ControllerTransaction], statuses: Statuses) -> str | None:
    """None once no controller is still sending the headend's routes, and one has sent them to a peer that stays.

    Nor may a peer that is up with one controller still hold another's earlier routes, under graceful restart.
    """
    reasons, arrived = [], False
    alive = {peer.address for status in statuses.values() for peer in status.peers if peer.established}
    for each in controllers:
        status, serving = statuses[each.name], set(each.goal.settings.serving(name))
        if (held := status.headends.get(name)) is None or not serving:
            continue
        if stale := held.stale_at & alive - {peer.address for peer in status.peers if peer.established}:
            return f"peer {min(stale)} may still hold earlier routes of {each.title}, whose session with it is down"
        if held.sent and (not held.routes or any(peer.established for peer in status.peers if peer.address in serving)):
            arrived = True
            continue
        reason = f"its routes have not been sent: {listing(f'{peer} {why}' for peer, why in held.behind.items())}"
        if held.served and not held.sent:
            return reason
        reasons.append(reason)
    return None if arrived else next(iter(reasons), None)


class Convergence:
    def __init__(
        self,
        controllers: Sequence[ControllerTransaction],
        expectations: Mapping[str, Expectation],
        to_send: Iterable[str],
        published: Mapping[str, float],
        look: Callable[[], Statuses],
    ) -> None:
        """`to_send` names the headends whose routes must be sent. `look` raises if a session has failed."""
        self.installed: dict[str, Installed] = {}
        self._controllers = controllers
        self._clients = {each.name: each.client for each in controllers}
        self._expectations = expectations
        self._to_send = set(to_send)
        self._published = published
        self._look_at_sessions = look
        self._awaited = dict.fromkeys(expectations, "nothing was learnt of it")  # with the first fault of each
        self._passed: dict[str, int] = {}  # with a fingerprint of the reports that it passed on
        self._fewest: dict[str, int] = {}
        self._progress = 0

    def wait(self, timeout: float, settle: float) -> None:
        """A large change may take long. It fails only once nothing more has arrived for `timeout` seconds.

        BGP-LS cannot show every change, and trouble takes a moment to come back. So all must still hold after `settle`.
        """
        for _ in range(RELAPSES):
            if not wait_until(self._look, timeout, lambda: self._progress):
                break
            if not settle:
                return
            self._settle(settle)
            if self._look_again():
                return
        reasons = "\n".join(f"{name}: {fault}." for name, fault in list(self._awaited.items())[:10])
        raise SrteError(f"{reasons}\n  We waited {timeout:g} s (wait_timeout). See srte controller status.")

    def _settle(self, seconds: float) -> None:
        """A session that fails meanwhile ends the wait, as routes may be missing until the change is undone."""
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > _SESSION_POLL:
            time.sleep(_SESSION_POLL)
            self._look_at_sessions()
        time.sleep(max(0, left))

    def _look(self) -> bool:
        """Checks whether all is as expected.

        Reading all reports each time would slow their arrival, so it stops early once it has seen some progress.
        """
        names, before, statuses = list(self._awaited), self._progress, self._look_at_sessions()
        for start in range(0, len(names), _AT_ONCE):
            self._look_at(some := names[start : start + _AT_ONCE], statuses)
            if self._progress > before and self._awaited.keys() & some:
                break
        return not self._awaited

    def _look_again(self) -> bool:
        """Checks again only the headends whose reports have changed."""
        accounts = read_accounts(
            self._clients, (each.router_id for each in self._expectations.values()), detailed=False
        )
        statuses = self._look_at_sessions()
        for name, each in self._expectations.items():
            if self._passed[name] != _fingerprint(accounts.get(each.router_id, ())) or self._unsent(name, statuses):
                self._look_at([name], statuses)
        return not self._awaited

    def _look_at(self, names: Sequence[str], statuses: Statuses) -> None:
        self._awaited |= (unsent := {name: why for name in names if (why := self._unsent(name, statuses))})
        due = {name: self._expectations[name] for name in names if name not in unsent}
        in_full = {each.router_id for each in due.values() if each.changes or each.routes}
        accounts = read_accounts(self._clients, in_full)
        accounts |= read_accounts(self._clients, {each.router_id for each in due.values()} - in_full, detailed=False)
        for name, expectation in due.items():
            its = accounts.get(expectation.router_id, [])
            if faults := list(expectation.faults(its, self._published)):
                self._awaited[name], fewest = faults[0], self._fewest.get(name, len(expectation.changes))
                self._progress += len(faults) < fewest
                self._fewest[name] = min(len(faults), fewest)
            else:
                self.installed[name], self._passed[name] = expectation.installed(its), _fingerprint(its)
                self._progress += self._awaited.pop(name, None) is not None

    def _unsent(self, name: str, statuses: Statuses) -> str | None:
        return why_unsent(name, self._controllers, statuses) if name in self._to_send else None


def _fingerprint(accounts: Iterable[Account]) -> int:
    return hash(tuple((each.source, tuple(path.received for path in each.paths)) for each in accounts))
