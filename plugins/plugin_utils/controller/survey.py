"""The answers to a client's questions, from the ledger and the sessions as they are at one instant."""

import os
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..bgp.message import IPV4_SR_POLICY, Family
from ..bgp.session import Session
from ..bgp.speaker import Speaker
from ..model.advertisement import Advertisement
from .answers import Holding, PeerStatus, Status, TransactionStatus, digest_of
from .inbox import Inbox
from .ledger import Ledger, Leftover
from .outbox import Outbox
from .peering import Peering


def peerings(speaker: Speaker) -> dict[str, Peering]:
    return {address: each.handler for address, each in speaker.sessions.items() if isinstance(each.handler, Peering)}


class Survey:
    def __init__(self, ledger: Ledger, speaker: Speaker) -> None:
        self._ledger = ledger
        self._speaker = speaker
        self._outboxes: dict[str, Outbox] = {}
        self._inboxes: dict[str, Inbox] = {}
        self._sources: dict[str, list[Inbox]] = {}  # by the headend's router ID
        self._leftovers: dict[str, dict[str, Leftover]] = {}  # by headend, then peer
        for address, peering in peerings(speaker).items():
            if peering.outbox:
                self._outboxes[address] = peering.outbox
            if peering.inbox is not None:
                self._inboxes[address] = peering.inbox
                for router_id in peering.inbox.headends:
                    self._sources.setdefault(router_id, []).append(peering.inbox)
        for address, leftovers in ledger.leftovers.items():
            for name, leftover in leftovers.items():
                self._leftovers.setdefault(name, {})[address] = leftover

    def holdings(self, names: Iterable[str] | None) -> dict[str, Holding]:
        known = self._ledger.headends.keys() | self._leftovers.keys()
        return {name: self._holding(name) for name in sorted(known if names is None else known.intersection(names))}

    def reports(self, router_ids: Iterable[str]) -> dict[str, tuple[str, ...]]:
        found = {router_id: self._reports(router_id) for router_id in router_ids}
        return {router_id: reports for router_id, reports in found.items() if reports is not None}

    def status(self) -> Status:
        ledger, controller = self._ledger, self._ledger.settings.controller
        listen = controller.listen if controller else None
        transactions = (
            TransactionStatus(key, tuple(sorted(each.headends)), round(max(0, ledger.deadlines[key] - time.time()), 1))
            for key, each in ledger.transactions.items()
        )
        return Status(
            pid=os.getpid(),
            asn=controller.asn if controller else None,
            router_id=controller.router_id if controller else None,
            listen=f"{listen.address} port {listen.port}" if listen else None,
            listen_error=self._speaker.listen_error,
            peers=tuple(map(self._peer_status, self._speaker.sessions.values())),
            headends=self.holdings(None),
            transactions=tuple(transactions),
        )

    def _reports(self, router_id: str) -> tuple[str, ...] | None:
        """The headend's own word if it gives any; else the fullest account, as a reflector may have lost touch."""
        accounts = {inbox: inbox.reports(router_id) for inbox in self._sources.get(router_id, ())}
        own = next((reports for inbox, reports in accounts.items() if inbox.own_router_id == router_id), None)
        return own or max((reports for reports in accounts.values() if reports is not None), key=len, default=None)

    def _holding(self, name: str) -> Holding:
        ledger, routes = self._ledger, self._ledger.routes(name)
        leftovers = self._leftovers.get(name, {})
        relying: list[Advertisement | Leftover] = [routes.advertisement, *leftovers.values()]
        transaction = ledger.pending.get(name)
        if transaction and (fallback := ledger.transactions[transaction].fallback.get(name)):
            relying.append(fallback)
        router_id = next(filter(None, (each.router_id for each in relying)), "")

        serving = ledger.settings.serving(name)
        outboxes = [self._outboxes[address] for address in serving if address in self._outboxes]
        carried = {afi for outbox in outboxes for afi in outbox.afis}
        under_way = any(outbox.is_behind(name) for outbox in outboxes) or not self._outboxes.keys().isdisjoint(
            leftovers
        )
        return Holding(
            router_id=router_id,
            routes=len(routes.updates),
            digest=routes.digest or digest_of(Advertisement(router_id)),
            templates=frozenset().union(*(each.templates for each in relying)),
            nrps=frozenset().union(*(each.nrps for each in relying)),
            transaction=transaction,
            sent=not under_way and routes.afis <= carried and bool(carried or not leftovers),
            served=bool(carried),
            link_state=router_id in self._sources,
            behind=dict(self._behind(name, serving)),
        )

    def _behind(self, name: str, serving: list[str]) -> Iterator[tuple[str, str]]:
        afis, leftovers = self._ledger.routes(name).afis, self._leftovers.get(name, {})
        for address in sorted({*serving, *leftovers}):
            outbox = self._outboxes.get(address)
            if outbox and (outbox.is_behind(name) or address in leftovers):
                yield address, "is still being sent to"
            elif outbox and (lacking := afis - outbox.afis):
                yield address, f"did not negotiate {Family(min(lacking), IPV4_SR_POLICY.safi)}"
            elif address in leftovers:
                yield address, "is not established, and may still hold earlier routes"
            elif afis and not outbox:
                yield address, "is not established"

    def _peer_status(self, session: Session) -> PeerStatus:
        address, connection = session.peer.address, session.connection
        seconds = int(time.monotonic() - session.since)
        status = PeerStatus(address, session.peer.asn, session.state.value, seconds, session.last_error)
        if not connection:
            return status
        outbox = self._outboxes[address]
        return replace(
            status,
            router_id=connection.remote.router_id,
            families=tuple(map(str, sorted(connection.families))),
            hold_time=connection.hold_time,
            graceful_restart=connection.graceful,
            routes=outbox.routes,
            headends_behind=outbox.headends_behind,
            updates_sent=outbox.updates_sent,
            reports=len(self._inboxes.get(address, ())),
        )
