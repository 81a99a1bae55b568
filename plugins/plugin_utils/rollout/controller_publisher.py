"""A rollout's routes, published to the controller and its replicas as one transaction."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import suppress

from ..controller.client import ControllerClient, ControllerError, Holding
from ..dialects.objects import Dependency
from ..model.candidate import PolicyKey
from ..model.errors import SrteError
from ..model.network import Controller, Network
from ..model.problem import listing
from .controller_transaction import ControllerTransaction
from .controllers import Controllers, intended_settings, title_of
from .evidence import peer_checks
from .evidence.convergence import why_unsent
from .evidence.evidence import Evidence
from .job import Job, RolloutOptions
from .orphans import cancel_orphans
from .publisher import Publisher, StaticChange
from .route_change import RouteChange, Routing, plan_routes
from .routes import policy_of
from .waiting import wait_until


class ControllerPublisher(Publisher):
    def __init__(
        self, controllers: Controllers | ControllerClient, network: Network | None, settings: RolloutOptions
    ) -> None:
        """Without a network it publishes nothing, and only tells what routes rely on."""
        super().__init__(network.code_points if network else None)
        self._given = Controllers.of(controllers)
        self._network = network
        self._options = settings
        self._jobs: dict[str, Job] = {}
        self._controllers: list[ControllerTransaction] = []  # those that answered at the start
        self._missing: dict[str, SrteError] = {}
        self._evidence: Evidence | None = None

    def prepare(self, jobs: Sequence[Job]) -> None:
        self._jobs = {job.name: job for job in jobs if job.plan}
        if self._network:
            self._given.check_names(self._network.controller)
        present, self._missing = self._given.poll_statuses()
        self._controllers = [ControllerTransaction(name, *each, self._options) for name, each in present.items()]
        self._note_absent()
        if not self._network:
            return
        if not self._options.check and cancel_orphans(self._controllers, self._jobs, self._options.wait_timeout):
            self.notes.append("An interrupted run had left routes unconfirmed. They were taken back first.")
        planned = list(self._jobs.values())
        for each in self._controllers:
            each.change = plan_routes(each.client, each.status, planned, self._network, self._intended(each.name))
            self._check(each)
            self.settings += tuple(f"{each.title}: {line}" if each.name else line for line in each.change.settings)
        # Controllers' diffs differ while a replica catches up. We show the first one that is not empty.
        for name in self._jobs:
            diffs = [each.change.diffs[name] for each in self._controllers]
            self.diffs[name] = next(filter(None, diffs), diffs[0])
        self._note_unknown_headends()

    def changes(self, name: str) -> bool:
        return any(name in each.change.after.advertisements for each in self._controllers)

    def withdrawn_policies(self, name: str) -> set[PolicyKey]:
        diffs = (each.change.diffs.get(name) for each in self._controllers)
        return {policy_of(update) for diff in diffs if diff for update in diff.withdrawn}

    def delivers(self, name: str) -> bool:
        return any(each.change.after.settings.serving(name) for each in self._controllers) and name not in self.errors

    def begin(self, statics: Mapping[str, StaticChange]) -> None:
        if network := self._network:
            absent = [intended.router_id for name in self._missing if (intended := self._intended(name))]
            self._evidence = Evidence(self._controllers, self._jobs, statics, network, absent, self._options)

    def observes(self, name: str) -> bool:
        return self._evidence is not None and self._evidence.expectations.observes(name)

    def cuts_off(self, name: str) -> bool:
        return self._evidence is not None and self._evidence.expectations.loses_all_peers(name)

    def await_static(self, taking_over: Mapping[str, Set[PolicyKey]]) -> None:
        if self._evidence and taking_over:
            self._evidence.await_static(taking_over)

    def publish(self) -> None:
        if self._evidence:
            self._evidence.mark_publish()
            self._publish(self._evidence, lambda change: change.interim, final=False)
            self._note_delivery(self._evidence)

    @property
    def has_superseded(self) -> bool:
        return any(each.change.interim != each.change.after for each in self._controllers)

    def withdraw_superseded(self) -> None:
        if self._evidence:
            self._publish(self._evidence, lambda change: change.after, final=True)

    def beat(self) -> None:
        for each in self._controllers:
            each.beat()

    def confirm(self) -> None:
        if self._evidence:
            self._evidence.check_sessions()
        for each in self._controllers:
            each.confirm()

    @property
    def has_confirmed(self) -> bool:
        return any(each.has_confirmed for each in self._controllers)

    def finish(self) -> None:
        leaving = {name for name, job in self._jobs.items() if job.decommission}
        for each in self._controllers:
            try:
                each.forget(leaving | each.change.former_names)
            except ControllerError as error:
                self.notes.append(f"Headends that have no routes are still listed by {each.title}: {error}")

    def cancel(self) -> None:
        self.sent, self.installed, self.errors = {}, {}, {}
        self._take_back(ControllerTransaction.cancel, "unless confirmed, they revert by themselves")

    def restore(self, *, settle: bool) -> bool:
        if self.has_confirmed and self._evidence:
            with suppress(SrteError):  # the superseded paths should be back before their successors go
                self._evidence.await_reversal(settle=True, new_routes_stay=True)
            self._take_back(ControllerTransaction.restore, "some of the new ones stay")
        if not (self.published and self._evidence):
            return True
        try:
            self._evidence.await_reversal(settle=settle)
        except SrteError as error:
            self.notes.append(f"Nothing shows that the earlier routes are back at the headends. {error}")
            return False
        return not self.in_doubt

    def relied_on(self, jobs: Iterable[Job]) -> Mapping[str, frozenset[Dependency]]:
        """By name and by router ID, so that a headend's former names count too."""
        by_name: dict[str, frozenset[Dependency]] = {}
        by_router_id: dict[str | None, frozenset[Dependency]] = {}
        for each in self._controllers:
            for name, held in each.client.holdings().items():
                by_name[name] = by_name.get(name, frozenset()) | (needs := _needs(held))
                for router_id in (held.router_id, *held.earlier_router_ids):
                    by_router_id[router_id] = by_router_id.get(router_id, frozenset()) | needs
        return {job.name: by_name.get(job.name, frozenset()) | by_router_id.get(job.router_id, set()) for job in jobs}

    def close(self) -> None:
        for each in self._controllers:  # something is pending only if we are being interrupted
            with suppress(ControllerError):
                each.cancel(retry=False)

    def _intended(self, name: str) -> Controller | None:
        return intended_settings(self._network.controller if self._network else None, name)

    def _note_absent(self) -> None:
        """Warns of missing replicas, including those that a controller knows of and the playbook does not."""
        stored = (each.client.settings().controller for each in self._controllers)
        untold = {replica.name for each in stored if each for replica in each.replicas} - self._given.clients.keys()
        self.absent = [title_of(name) for name in (*self._missing, *sorted(untold))]
        for name, error in self._missing.items() if self._network else ():
            self.warnings.append(
                f"This run goes on without {title_of(name)}: {error}\n  It may still announce earlier routes, and a "
                "peer may prefer them. No template or NRP is removed. It catches up at the next deploy."
            )

    def _check(self, controller: ControllerTransaction) -> None:
        assert self._network
        change, status = controller.change, controller.status
        old, new = change.before.settings, change.after.settings
        if old.peers and not new.peers and self._options.max_removal < 100 and status.routes:
            raise SrteError(
                "The intent has no peer, so the controller's present peers would lose every route.\n"
                "  If that is meant, set max_removal (srte_max_removal in the playbook) to 100."
            )
        peer_checks.check_route_limits(change, status)
        reset = peer_checks.reset_peers(old, new)
        router_ids = {name: headend.router_id for name, headend in self._network.headends.items()}
        for found in peer_checks.contradictions(new, status, router_ids):
            elsewhere = found.headend is not None and found.headend not in self._jobs
            if elsewhere or peer_checks.may_be_another_speaker(found.peer, old, new):
                continue
            if found.certain:
                raise SrteError(str(found))
            self.warnings.append(str(found))
        if reset := reset & {peer.address for peer in status.peers if peer.established}:
            self.warnings.append(
                f"The new settings reset the session of {controller.title} with {listing(sorted(reset))}. "
                "The routes may be missing there until it is back."
            )

    def _note_unknown_headends(self) -> None:
        assert self._network
        known = self._network.headends.keys() | self._jobs.keys()
        router_ids = {headend.router_id for headend in self._network.headends.values()}
        held = ((name, held) for each in self._controllers for name, held in each.status.headends.items())
        unknown = {
            name for name, each in held if each.routes and name not in known and each.router_id not in router_ids
        }
        if unknown:
            self.notes.append(
                f"The controller holds routes of {listing(sorted(unknown))}, which the intent no longer names. They "
                "stay. To remove them, set decommission (srte_decommission in the playbook)."
            )

    def _publish(self, evidence: Evidence, routing: Callable[[RouteChange], Routing], *, final: bool) -> None:
        try:
            for each in self._controllers:
                each.publish(routing(each.change))
        finally:
            self.published = any(each.touched for each in self._controllers)
        self.installed = dict(evidence.await_change(final=final))

    def _note_delivery(self, evidence: Evidence) -> None:
        """Warns of sessions and paths that were already down. They do not undo this run's change."""
        names = [name for name, job in self._jobs.items() if job.plan and (job.plan.routes or self.diffs[name])]
        statuses = dict(evidence.statuses())

        def unsent() -> dict[str, str]:
            return {name: why for name in names if (why := why_unsent(name, self._controllers, statuses))}

        def all_sent() -> bool:
            statuses.update(evidence.check_sessions())
            return not unsent()

        if unsent() and not wait_until(all_sent, self._options.wait_timeout):
            self.errors = {name: f"{name}: {why}.\n  See srte controller status." for name, why in unsent().items()}
        holdings = [status.headends for status in statuses.values()]
        self.sent = {name: any(name in each and each[name].sent for each in holdings) for name in names}
        self.installed = {name: self.installed[name] for name in names}
        if peerless := [name for name in names if not self.sent[name] and name not in self.errors]:
            self.notes.append(
                f"The controller holds the routes of {listing(peerless)}, but has no peer to send them to."
            )
        if missing := [name for name in names if self.installed[name] == "no"]:
            self.notes.append(
                f"Routes that this run did not change are not installed at {listing(missing)}. Run verify."
            )
        for each in self._controllers:
            status = statuses[each.name]
            stale = {address for held in status.headends.values() for address in held.stale_at}
            for peer in status.peers:
                if trouble := peer.link_state_error if peer.established else peer.last_error or "it has not called":
                    risk = " It may hold earlier routes until its restart time ends." * (peer.address in stale)
                    self.notes.append(f"Peer {peer.address} of {each.title} is {peer.state}: {trouble}.{risk}")

    def _take_back(self, step: Callable[[ControllerTransaction], None], otherwise: str) -> None:
        for each in self._controllers:
            try:
                step(each)
            except ControllerError as error:
                self.in_doubt = True
                self.notes.append(f"The routes could not be taken back from {each.title}; {otherwise}: {error}")


def _needs(holding: Holding) -> frozenset[Dependency]:
    needs = {Dependency("template", number) for number in holding.templates} | {
        Dependency("nrp", number) for number in holding.nrps
    }
    return frozenset(needs | ({Dependency("binding")} if holding.transaction or holding.behind else set()))
