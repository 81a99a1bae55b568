"""The answers to a client's questions, from the state and the sessions as they are at one instant."""

import os
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..bgp.session.session import Session
from ..bgp.session.speaker import Speaker
from ..bgp.wire.message import IPV4_SR_POLICY, Family
from ..model.advertisement import Advertisement
from ..model.route import Producer
from .adj_rib_in import AdjRibIn, Reported
from .adj_rib_out import AdjRibOut
from .feeds import Feed, Feeds, most_recent
from .peering import ControllerPeering
from .replies import Holding, PeerStatus, Status, TransactionStatus, digest_of
from .state import StaleRoutes, State


def peerings(speaker: Speaker) -> dict[str, ControllerPeering]:
    return {
        address: each.handler
        for address, each in speaker.sessions.items()
        if isinstance(each.handler, ControllerPeering)
    }


class StatusView:
    def __init__(self, state: State, speaker: Speaker) -> None:
        self._state = state
        self._speaker = speaker
        self._ribs_out: dict[str, AdjRibOut] = {}
        self._ribs_in: dict[str, AdjRibIn] = {}
        self._stale_routes: dict[str, dict[str, StaleRoutes]] = {}  # by headend, then peer
        # By the headend's router ID, then by peer. A peer that should report on it and has not yet has an empty entry.
        self._sources: dict[str, dict[str, dict[Producer, Reported]]] = {}
        for address, peering in peerings(speaker).items():
            if peering.rib_out:
                self._ribs_out[address] = peering.rib_out
            if peering.rib_in is not None:
                self._ribs_in[address] = peering.rib_in
                for router_id, producers in self._reported_by(address, peering.rib_in, peering.has_reported).items():
                    self._sources.setdefault(router_id, {})[address] = producers
        for address, stale_routes in state.stale_routes.items():
            for name, stale in stale_routes.items():
                self._stale_routes.setdefault(name, {})[address] = stale

    def holdings(self, names: Iterable[str] | None) -> dict[str, Holding]:
        known = self._state.headends.keys() | self._stale_routes.keys()
        return {name: self._holding(name) for name in sorted(known if names is None else known.intersection(names))}

    def reports(self, router_ids: Iterable[str]) -> dict[str, tuple[str, ...]]:
        found = {router_id: self._reports(router_id) for router_id in router_ids}
        return {router_id: reports for router_id, reports in found.items() if reports is not None}

    def feeds(self, router_ids: Iterable[str], *, detailed: bool) -> Feeds:
        observed = (router_id for router_id in router_ids if router_id in self._sources)
        return Feeds(time.monotonic(), {each: tuple(self._feeds(each, detailed=detailed)) for each in observed})

    def status(self, started_at: float) -> Status:
        state, controller = self._state, self._state.settings.controller
        listen = controller.listen if controller else None
        transactions = (
            TransactionStatus(key, tuple(sorted(each.headends)), round(max(0, state.deadlines[key] - time.time()), 1))
            for key, each in state.transactions.items()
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

    def _reported_by(self, address: str, rib_in: AdjRibIn, has_reported: bool) -> dict[str, dict[Producer, Reported]]:
        """The peer's reports by headend, with an empty entry for each headend on which it should report.

        A reflector that says nothing of a headend may have no session with it, and BGP-LS may be on for topology alone.
        """
        peer = self._state.settings.peers.get(address)
        if peer is None or rib_in.error or peer.reports_policies is False:
            return {}
        expected = [rib_in.own_router_id] if peer.reports_policies or has_reported or not rib_in.sent_topology else []
        if peer.reports_policies:
            served = self._state.headends if peer.headends is None else peer.headends
            expected += (self._state.routes(name).advertisement.router_id for name in served)
        return {router_id: {Producer(): Reported()} for router_id in expected if router_id} | rib_in.headends

    def _feeds(self, router_id: str, *, detailed: bool) -> Iterator[Feed]:
        now = time.monotonic()
        for address, producers in self._sources.get(router_id, {}).items():
            rib_in = self._ribs_in[address]
            for producer, reported in producers.items():
                paths = tuple(each if detailed else each._replace(report="") for each in reported.paths.values())
                direct = rib_in.own_router_id == router_id
                yield Feed(address, producer, direct, rib_in.complete, now - reported.heard, paths)

    def _reports(self, router_id: str) -> tuple[str, ...] | None:
        """None while no peer has given a whole and readable account."""
        feeds = self._feeds(router_id, detailed=True)
        if not (whole := [feed for feed in feeds if feed.complete and all(path.report for path in feed.paths)]):
            return None
        return tuple(path.report for path in most_recent(whole).paths if path.report)

    def _holding(self, name: str) -> Holding:
        state, routes = self._state, self._state.routes(name)
        stale_routes = self._stale_routes.get(name, {})
        relying: list[Advertisement | StaleRoutes] = [routes.advertisement, *stale_routes.values()]
        transaction = state.pending.get(name)
        if transaction and (fallback := state.transactions[transaction].fallback.get(name)):
            relying.append(fallback)
        router_id = next(filter(None, (each.router_id for each in relying)), "")

        serving = state.settings.serving(name)
        ribs_out = [self._ribs_out[address] for address in serving if address in self._ribs_out]
        carried = {afi for rib_out in ribs_out for afi in rib_out.afis}
        under_way = any(rib_out.is_behind(name) for rib_out in ribs_out) or not self._ribs_out.keys().isdisjoint(
            stale_routes
        )
        return Holding(
            router_id=router_id,
            routes=len(routes.updates),
            digest=routes.digest or digest_of(Advertisement(router_id)),
            templates=frozenset().union(*(each.templates for each in relying)),
            nrps=frozenset().union(*(each.nrps for each in relying)),
            transaction=transaction,
            sent=not under_way and routes.afis <= carried and bool(carried or not stale_routes),
            served=bool(carried),
            link_state=router_id in self._sources,
            behind=dict(self._behind(name, serving)),
            earlier_router_ids=frozenset(each.router_id for each in relying) - {router_id, ""},
            stale_at=frozenset(stale_routes),
        )

    def _behind(self, name: str, serving: list[str]) -> Iterator[tuple[str, str]]:
        afis, stale_routes = self._state.routes(name).afis, self._stale_routes.get(name, {})
        for address in sorted({*serving, *stale_routes}):
            rib_out = self._ribs_out.get(address)
            if rib_out and (rib_out.is_behind(name) or address in stale_routes):
                yield address, "is still being sent to"
            elif rib_out and (lacking := afis - rib_out.afis):
                yield address, f"did not negotiate {Family(min(lacking), IPV4_SR_POLICY.safi)}"
            elif address in stale_routes:
                yield address, "is not established, and may still hold earlier routes"
            elif afis and not rib_out:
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
        rib_out, rib_in = self._ribs_out[address], self._ribs_in.get(address)
        return replace(
            status,
            router_id=connection.remote.router_id,
            families=tuple(map(str, sorted(connection.families))),
            hold_time=connection.hold_time,
            graceful_restart=connection.graceful,
            routes=rib_out.routes,
            headends_behind=rib_out.headends_behind,
            updates_sent=rib_out.updates_sent,
            reports=0 if rib_in is None else len(rib_in),
            reports_on=() if rib_in is None else tuple(rib_in.headends),
            topology=0 if rib_in is None else len(rib_in.topology.routes),
            link_state_error=None if rib_in is None else rib_in.error,
        )
