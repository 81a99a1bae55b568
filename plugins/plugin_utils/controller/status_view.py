"""The answers to a client's questions, from the ledger and the sessions as they are at one instant."""

import os
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..bgp.session.session import Session
from ..bgp.session.speaker import Speaker
from ..bgp.wire.message import IPV4_SR_POLICY, Family
from ..model.advertisement import Advertisement
from ..model.route import Producer
from .adj_rib_in import Inbox, Reported
from .adj_rib_out import Outbox
from .feeds import Feed, Feeds, most_recent
from .peering import Peering
from .replies import Holding, PeerStatus, Status, TransactionStatus, digest_of
from .state import Ledger, Leftover


def peerings(speaker: Speaker) -> dict[str, Peering]:
    return {address: each.handler for address, each in speaker.sessions.items() if isinstance(each.handler, Peering)}


class Survey:
    def __init__(self, ledger: Ledger, speaker: Speaker) -> None:
        self._ledger = ledger
        self._speaker = speaker
        self._outboxes: dict[str, Outbox] = {}
        self._inboxes: dict[str, Inbox] = {}
        self._leftovers: dict[str, dict[str, Leftover]] = {}  # by headend, then peer
        # By the headend's router ID, then by peer. A peer that should report on it and has not yet has an empty entry.
        self._sources: dict[str, dict[str, dict[Producer, Reported]]] = {}
        for address, peering in peerings(speaker).items():
            if peering.outbox:
                self._outboxes[address] = peering.outbox
            if peering.inbox is not None:
                self._inboxes[address] = peering.inbox
                for router_id, producers in self._reported_by(address, peering.inbox, peering.has_reported).items():
                    self._sources.setdefault(router_id, {})[address] = producers
        for address, leftovers in ledger.leftovers.items():
            for name, leftover in leftovers.items():
                self._leftovers.setdefault(name, {})[address] = leftover

    def holdings(self, names: Iterable[str] | None) -> dict[str, Holding]:
        known = self._ledger.headends.keys() | self._leftovers.keys()
        return {name: self._holding(name) for name in sorted(known if names is None else known.intersection(names))}

    def reports(self, router_ids: Iterable[str]) -> dict[str, tuple[str, ...]]:
        found = {router_id: self._reports(router_id) for router_id in router_ids}
        return {router_id: reports for router_id, reports in found.items() if reports is not None}

    def feeds(self, router_ids: Iterable[str], *, detailed: bool) -> Feeds:
        observed = (router_id for router_id in router_ids if router_id in self._sources)
        return Feeds(time.monotonic(), {each: tuple(self._feeds(each, detailed=detailed)) for each in observed})

    def status(self, started_at: float) -> Status:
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
            started_at=started_at,
        )

    def _reported_by(self, address: str, inbox: Inbox, has_reported: bool) -> dict[str, dict[Producer, Reported]]:
        """A reflector that says nothing of a headend may not hear from it, and BGP-LS may be on for topology alone."""
        peer = self._ledger.settings.peers.get(address)
        if peer is None or inbox.error or peer.reports_policies is False:
            return {}
        expected = [inbox.own_router_id] if peer.reports_policies or has_reported or not inbox.sent_topology else []
        if peer.reports_policies:
            served = self._ledger.headends if peer.headends is None else peer.headends
            expected += (self._ledger.routes(name).advertisement.router_id for name in served)
        return {router_id: {Producer(): Reported()} for router_id in expected if router_id} | inbox.headends

    def _feeds(self, router_id: str, *, detailed: bool) -> Iterator[Feed]:
        now = time.monotonic()
        for address, producers in self._sources.get(router_id, {}).items():
            inbox = self._inboxes[address]
            for producer, reported in producers.items():
                paths = tuple(each if detailed else each._replace(report="") for each in reported.paths.values())
                direct = inbox.own_router_id == router_id
                yield Feed(address, producer, direct, inbox.complete, now - reported.heard, paths)

    def _reports(self, router_id: str) -> tuple[str, ...] | None:
        """None while no peer has given a whole and readable account."""
        feeds = self._feeds(router_id, detailed=True)
        if not (whole := [feed for feed in feeds if feed.complete and all(path.report for path in feed.paths)]):
            return None
        return tuple(path.report for path in most_recent(whole).paths if path.report)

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
            earlier_router_ids=frozenset(each.router_id for each in relying) - {router_id, ""},
            stale_at=frozenset(leftovers),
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
        status = replace(
            PeerStatus(address, session.peer.asn, session.state.value, seconds, session.last_error),
            lost_at=session.lost_at,
            refusal=str(session.refusal) if session.refusal else None,
            remote_asn=session.remote_asn,
        )
        if not connection:
            return status
        outbox, inbox = self._outboxes[address], self._inboxes.get(address)
        return replace(
            status,
            router_id=connection.remote.router_id,
            families=tuple(map(str, sorted(connection.families))),
            hold_time=connection.hold_time,
            graceful_restart=connection.graceful,
            routes=outbox.routes,
            headends_behind=outbox.headends_behind,
            updates_sent=outbox.updates_sent,
            reports=0 if inbox is None else len(inbox),
            reports_on=() if inbox is None else tuple(inbox.headends),
            link_state_error=None if inbox is None else inbox.error,
        )
