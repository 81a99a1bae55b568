"""A rollout's side of a transaction on the controller."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from uuid import uuid4

from ..controller.client import ControllerClient, ControllerError, ControllerUnreachable, Holding, digest_of
from ..model.advertisement import Advertisement
from ..model.errors import SrteError
from ..model.network import Network
from ..model.problem import listing
from ..platforms.config import Need
from .arrival import Arrival, unsent
from .controllers import Controllers
from .job import Job, Settings
from .observation import Expectation, policies_up
from .publisher import Publisher
from .routes import RouteDiff, route_diff
from .waiting import wait_until


class ControllerPublisher(Publisher):
    def __init__(self, client: Controllers | ControllerClient, network: Network | None, settings: Settings) -> None:
        """Without a network it publishes nothing, and only tells what routes rely on."""
        super().__init__(network.code_points if network else None)
        self._client = next(iter(Controllers.of(client).roll_call()[0].values()))[0]
        self._network = network
        self._options = settings
        self._jobs: dict[str, Job] = {}
        self._wanted: dict[str, Advertisement] = {}  # only those that differ from what the controller holds
        self._were_up: dict[str, set[tuple[int, str]]] = {}
        self._transaction: str | None = None
        # The routes must revert before a router that has lost us takes back what it has for them.
        self._timer = settings.confirm_timeout / 2

    def prepare(self, jobs: Sequence[Job]) -> None:
        self._jobs = {job.name: job for job in jobs if job.plan}
        holdings = self._without_orphans(self._client.holdings())
        if not self._network:
            return
        for name, job in self._jobs.items():
            assert job.plan
            wanted, held = job.plan.advertisement, holdings.get(name)
            if held and job.decommission:
                wanted = replace(wanted, router_id=held.router_id)
            if held.digest != digest_of(wanted) if held else wanted.updates:
                self._wanted[name] = wanted
            self.diffs[name] = RouteDiff(held.routes if held else 0)
        stored = self._client.advertisements(self._wanted)
        for name, wanted in self._wanted.items():
            self.diffs[name] = route_diff(stored[name].updates if name in stored else (), wanted.updates)
        self._note_strays(holdings)
        self._rehearse(holdings)
        reports = self._client.reports(each.router_id for each in self._wanted.values())
        self._were_up = {name: policies_up(reports.get(each.router_id, ())) for name, each in self._wanted.items()}

    def changes(self, name: str) -> bool:
        return name in self._wanted

    def publish(self) -> None:
        if self._network and self._network.controller and (self._wanted or self.settings):
            self._transaction = uuid4().hex
            self.published = True
            answer = self._client.publish(
                self._network.controller,
                self.code_points,
                self._wanted,
                transaction=self._transaction,
                confirm_within=self._timer,
            )
            self._transaction = answer.transaction
            self._wait_for_sessions()
        self._observe()

    def beat(self) -> None:
        if transaction := self._transaction:
            with suppress(ControllerError):
                self._client.extend(transaction, self._timer)

    def confirm(self) -> None:
        if transaction := self._transaction:
            self._insist(lambda: self._client.confirm(transaction))
            self._transaction = None
        try:
            if leaving := [name for name, job in self._jobs.items() if job.decommission]:
                self._client.forget(leaving)
        except ControllerError as error:
            self.notes.append(f"The controller still lists the decommissioned headends, without routes: {error}")

    def cancel(self) -> None:
        transaction, self._transaction = self._transaction, None
        self.sent, self.installed = {}, {}
        if not transaction:
            return
        try:
            self._insist(lambda: self._client.cancel(transaction))
        except ControllerError as error:
            self.in_doubt = True
            self.notes.append(
                f"The routes could not be taken back; unless confirmed, they revert by themselves: {error}"
            )
            return
        with suppress(ControllerError):
            wait_until(lambda: not unsent(self._client.holdings(self._wanted)), self._options.wait_timeout)

    def relied_on(self, names: Iterable[str]) -> Mapping[str, frozenset[Need]]:
        names = list(names)
        holdings = self._client.holdings(names)
        return {name: _needs(holdings[name]) if name in holdings else frozenset() for name in names}

    def close(self) -> None:
        if self._transaction:  # we are being interrupted
            with suppress(ControllerError):
                self._client.cancel(self._transaction)

    def _without_orphans(self, holdings: Mapping[str, Holding]) -> Mapping[str, Holding]:
        """A live rollout holds its routers' locks. As we hold them, a transaction on one of them has lost its owner."""
        orphans = {held.transaction for name, held in holdings.items() if name in self._jobs and held.transaction}
        if not orphans or self._options.check:  # a dry run then says what is pending
            return holdings
        for transaction in orphans:
            self._client.cancel(transaction)
        self.notes.append("An interrupted run had left routes unconfirmed. They were taken back first.")
        return self._client.holdings()

    def _note_strays(self, holdings: Mapping[str, Holding]) -> None:
        assert self._network
        known = self._network.headends.keys() | {name for name, job in self._jobs.items() if job.decommission}
        if strays := [name for name, held in holdings.items() if held.routes and name not in known]:
            self.notes.append(
                f"The controller holds routes of {listing(strays)}, which the intent no longer names. They stay. "
                "To remove them, set decommission (srte_decommission in the playbook)."
            )

    def _rehearse(self, holdings: Mapping[str, Holding]) -> None:
        assert self._network
        if self._network.controller:
            rehearsal = self._client.publish(self._network.controller, self.code_points, self._wanted, dry_run=True)
            self.settings = rehearsal.settings
            alone = rehearsal.drops_a_peer and not self._network.controller.peers
            if alone and self._options.max_removal < 100 and any(held.routes for held in holdings.values()):
                raise SrteError(
                    "The intent has no peer, so the controller's present peers would lose every route.\n"
                    "  If that is meant, set max_removal (srte_max_removal in the playbook) to 100."
                )
        elif holding := [name for name in self._wanted if holdings[name].routes]:
            raise SrteError(
                f"The controller holds routes of {listing(holding)}, but the intent has no controller.\n"
                "  Keep the intent's controller until a run has withdrawn them."
            )
        else:
            self._wanted = {}

    def _wait_for_sessions(self) -> None:
        """A controller that has just been told of its peers needs a moment to reach them."""
        if self.settings and self._network and self._network.controller and self._network.controller.peers:
            holdings = self._client.holdings
            wait_until(lambda: all(held.served for held in holdings(self._wanted).values()), self._options.settle_time)

    def _observe(self) -> None:
        """Waits for this run's routes, and notes how all routes stand."""
        expectations = {
            name: Expectation(job.plan, self.diffs[name], self.code_points, self._were_up.get(name, set()))
            for name, job in self._jobs.items()
            if job.plan and name in self.diffs and (job.plan.routes or self.diffs[name])
        }
        arrival = Arrival(self._client, expectations)
        arrival.wait(self._options.wait_timeout)
        self.sent, self.installed = arrival.sent, arrival.installed
        if unserved := [name for name, sent in self.sent.items() if not sent]:
            self.notes.append(f"The controller holds the routes of {listing(unserved)}, but has not sent them all.")

    def _insist(self, request: Callable[[], None]) -> None:
        """Repeats a request while the controller is away, as when systemd restarts it."""
        deadline = time.monotonic() + self._options.wait_timeout
        while True:
            try:
                return request()
            except ControllerUnreachable:
                if time.monotonic() >= deadline:
                    raise
            time.sleep(0.2)


def _needs(holding: Holding) -> frozenset[Need]:
    needs = {Need("template", number) for number in holding.templates} | {
        Need("nrp", number) for number in holding.nrps
    }
    return frozenset(needs | ({Need("binding")} if holding.transaction or holding.behind else set()))
