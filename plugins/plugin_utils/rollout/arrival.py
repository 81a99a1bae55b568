"""Waiting for published routes to be sent and, where BGP-LS tells, installed."""

from collections.abc import Mapping

from ..controller.client import ControllerClient, Holding
from ..model.errors import SrteError
from ..model.problem import listing
from .observation import Expectation
from .publisher import Installed
from .waiting import wait_until

_AT_ONCE = 20  # headends whose reports are fetched together


def unsent(holdings: Mapping[str, Holding]) -> dict[str, str]:
    return {
        name: f"its routes have not been sent: {listing(f'{peer} {why}' for peer, why in held.behind.items())}"
        for name, held in holdings.items()
        if held.served and not held.sent
    }


class Arrival:
    def __init__(self, client: ControllerClient, expectations: Mapping[str, Expectation]) -> None:
        self.sent: dict[str, bool] = {}
        self.installed: dict[str, Installed] = {}
        self._client = client
        self._awaited = dict(expectations)
        self._faults: dict[str, str] = {}
        self._fewest = {name: len(each.diff.announced + each.diff.withdrawn) for name, each in expectations.items()}
        self._progress = 0

    def wait(self, seconds: float) -> None:
        """A large change may take long. It fails only once nothing more has arrived for `seconds`."""
        if not wait_until(self._look, seconds, lambda: self._progress):
            reasons = "\n".join(f"{name}: {self._faults[name]}." for name in list(self._awaited)[:10])
            raise SrteError(f"{reasons}\n  We waited {seconds:g} s (wait_timeout). See srte controller status.")

    def _look(self) -> bool:
        """Reading all reports at every look would slow their arrival, so it stops at the first sign of life."""
        names, before = list(self._awaited), self._progress
        for start in range(0, len(names), _AT_ONCE):
            self._look_at(some := names[start : start + _AT_ONCE])
            if self._progress > before and self._awaited.keys() & some:
                break
        return not self._awaited

    def _look_at(self, names: list[str]) -> None:
        holdings = self._client.holdings(names)
        behind = unsent(holdings)
        observed = [held.router_id for name, held in holdings.items() if held.link_state and name not in behind]
        reports = self._client.reports(observed) if observed else {}
        for name in names:
            expectation, held = self._awaited[name], holdings.get(name)
            report = reports.get(held.router_id) if held else None
            self.sent[name] = bool(held and held.sent)
            self.installed[name] = expectation.installed(report)
            faults = [] if report is None or not expectation.diff else list(expectation.faults(report))
            if name in behind and expectation.diff:
                self._faults[name] = behind[name]
            elif faults:
                self._faults[name] = faults[0]
                self._progress += len(faults) < self._fewest[name]
                self._fewest[name] = min(len(faults), self._fewest[name])
            else:
                del self._awaited[name]
                self._progress += 1
