"""The controller: it keeps the published routes, advertises them, and collects what the headends report.

async with Daemon(state_dir):
    ...  # ControllerClient.local(state_dir) now works, from any thread but this loop's
"""

import os
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Self

from ..bgp.session.speaker import Speaker
from ..bgp.wire.message import LINK_STATE, RouteRefresh
from ..model.advertisement import Advertisement
from ..model.problem import listing
from . import edits
from .control import ControlSocket
from .edits import Order
from .errors import ControllerError
from .feeds import Feeds, TopologyFeed
from .peering import ControllerPeering
from .replies import Holding, Publication, RouteChanges, Status
from .settings import ControllerConfig, check, identity_of
from .state import Edit, State
from .state_writer import StateWriter, log
from .status_view import StatusView, peerings


class Daemon:
    """It can be started once. ControllerClient documents the calls, which an embedding program may also await."""

    def __init__(self, state_dir: str | os.PathLike[str]) -> None:
        folder = Path(state_dir)
        self._writer = StateWriter(folder, self._act_on)
        self._state = self._writer.state
        self._started_at = time.time()
        self._speaker = Speaker(lambda peer: ControllerPeering(peer.address, self._writer))
        self._code_points = self._state.settings.code_points  # those that the reports were read with
        changes = self.publish, self.confirm, self.cancel, self.extend, self.forget
        questions = (
            self.digests,
            self.holdings,
            self.advertisements,
            self.reports,
            self.feeds,
            self.topology,
            self.status,
            self.settings,
        )
        self._control = ControlSocket(folder, [*changes, *questions])

    async def __aenter__(self) -> Self:
        await self.start()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.stop()

    async def start(self) -> None:
        await self._writer.open()
        await self._configure(restarting=True)
        try:
            await self._control.open()
        except ControllerError:
            await self.stop()
            raise
        log.info("running, with %d routes for %d headends", len(self._state.owners), len(self._state.headends))

    async def stop(self) -> None:
        """Peers that agreed to graceful restart keep the routes for the restart time."""
        await self._control.close()
        await self._writer.freeze()
        await self._speaker.stop(graceful=True)
        await self._writer.close()

    async def publish(self, order: Order) -> Publication:
        def plan(state: State) -> tuple[Edit, Publication]:
            edit, publication = edits.publish(state, order)
            if edit.settings and (controller := edit.settings.controller):
                check(controller)
                self._speaker.check(controller.peers, controller.listen)
            return Edit() if order.dry_run else edit, publication

        publication = await self._writer.decide(plan)
        if publication.changed and not order.dry_run:
            waiting = f" in transaction {publication.transaction}" if publication.transaction else ""
            log.info("published%s: %s", waiting, "; ".join([*publication.settings, _summary(publication.headends)]))
        return publication

    async def confirm(self, transaction: str) -> None:
        await self._writer.edit(lambda state: edits.confirm(state, transaction))

    async def cancel(self, transaction: str) -> None:
        await self._writer.edit(lambda state: edits.cancel(state, transaction))

    async def extend(self, transaction: str, seconds: float) -> None:
        await self._writer.edit(lambda state: edits.extend(state, transaction, seconds))

    async def forget(self, names: tuple[str, ...]) -> Mapping[str, RouteChanges]:
        changes = await self._writer.decide(lambda state: edits.forget(state, names))
        if changes:
            log.info("forgot %s: %s", listing(changes), _summary(changes))
        return changes

    async def digests(self, names: tuple[str, ...]) -> Mapping[str, str]:
        return {name: routes.digest for name in names if (routes := self._state.headends.get(name))}

    async def advertisements(self, names: tuple[str, ...]) -> Mapping[str, Advertisement]:
        return {name: routes.advertisement for name in names if (routes := self._state.headends.get(name))}

    async def holdings(self, names: tuple[str, ...] | None = None) -> Mapping[str, Holding]:
        return StatusView(self._state, self._speaker).holdings(names)

    async def reports(self, router_ids: tuple[str, ...]) -> Mapping[str, tuple[str, ...]]:
        """Each PathReport as JSON."""
        return StatusView(self._state, self._speaker).reports(router_ids)

    async def feeds(self, router_ids: tuple[str, ...], detailed: bool) -> Feeds:
        return StatusView(self._state, self._speaker).feeds(router_ids, detailed=detailed)

    async def topology(self) -> tuple[TopologyFeed, ...]:
        ribs_in = (each.rib_in for each in peerings(self._speaker).values())
        return tuple(rib_in.topology_feed() for rib_in in ribs_in if rib_in is not None)

    async def status(self) -> Status:
        return StatusView(self._state, self._speaker).status(self._started_at)

    async def settings(self) -> ControllerConfig:
        return self._state.settings

    async def _act_on(self, edit: Edit) -> None:
        for transaction, outcome in edit.outcomes.items():
            if transaction in edit.transactions:
                log.info("transaction %s: %s", transaction, outcome)
        if not edit.settings and not edit.headends:
            return
        ribs_out = {address: each.rib_out for address, each in peerings(self._speaker).items() if each.rib_out}
        for name in edit.headends:
            for address in ribs_out.keys() & self._state.settings.serving(name):
                ribs_out[address].schedule(name)
        if edit.settings:
            for rib_out in ribs_out.values():
                rib_out.review()
            await self._configure()

    async def _configure(self, *, restarting: bool = False) -> None:
        controller, code_points = self._state.settings.controller, self._state.settings.code_points
        if code_points.link_state_nrp != self._code_points.link_state_nrp:
            self._ask_for_reports_again()
        self._code_points = code_points
        if controller:
            identity = identity_of(controller)
            await self._speaker.configure(identity, controller.peers, controller.listen, restarting=restarting)
        else:  # the first publish has reverted
            await self._speaker.stop()

    def _ask_for_reports_again(self) -> None:
        for session in self._speaker.sessions.values():
            if (connection := session.connection) and LINK_STATE in connection.families:
                if connection.remote.route_refresh:
                    connection.write(RouteRefresh(LINK_STATE).encode())
                else:
                    session.reset()


def _summary(headends: Mapping[str, RouteChanges]) -> str:
    announced = sum(changes.announced for changes in headends.values())
    return f"{announced} routes announced and {sum(changes.withdrawn for changes in headends.values())} withdrawn"
