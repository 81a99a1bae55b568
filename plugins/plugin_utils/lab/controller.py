"""The real controller, held to the lab's headends: an intent's own peers are never stored, and so never dialled."""

from dataclasses import replace
from pathlib import Path

from ..controller.daemon import Daemon
from ..controller.edits import Order
from ..controller.replies import Publication
from .shared_settings import SharedSettings, with_lab_peers


class LabController(Daemon):
    def __init__(self, folder: Path) -> None:
        self._shared = SharedSettings(folder)
        self._lab = self._shared.read()
        self._addresses = {router_id: address for address, router_id in self._shared.read_router_ids().items()}
        super().__init__(folder)

    async def start(self) -> None:
        await super().start()
        if not self._is_wired():
            await self.publish(Order(self._lab, {}))

    async def publish(self, order: Order) -> Publication:
        """A headend gets the routes that have its router ID, also under a new name."""
        names = {address: peer.headends or frozenset() for address, peer in self._lab.peers.items()}
        held = {name: routes.advertisement for name, routes in self._state.headends.items()}
        for name, advertisement in (*held.items(), *order.advertisements.items()):
            if address := self._addresses.get(advertisement.router_id):
                names[address] |= {name}
        return await super().publish(replace(order, settings=with_lab_peers(order.settings, self._lab, names)))

    async def _configure(self, *, restarting: bool = False) -> None:
        """The headends learn of new settings, also of those that a revert brings back, before a session does."""
        if self._is_wired():
            self._shared.write(self._state.settings)
            await super()._configure(restarting=restarting)

    def _is_wired(self) -> bool:
        """Whether the stored settings are this lab's. False for an empty store, and for another controller's."""
        settings = self._state.settings
        names = {address: peer.headends for address, peer in settings.peers.items() if peer.headends}
        return settings == with_lab_peers(settings, self._lab, names)
