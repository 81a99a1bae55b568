"""The controller's side of the session with one peer."""

from functools import partial

from ..bgp.session.connection import Connection
from ..bgp.session.session import Handler
from ..bgp.wire.message import LINK_STATE, Family
from . import edits
from .adj_rib_in import AdjRibIn
from .adj_rib_out import AdjRibOut
from .errors import ControllerError
from .state_writer import StateWriter, log

NO_HOLD_TIMER = 24 * 3600  # with a hold time of 0, how long we take a peer to need to notice that we are gone


class ControllerPeering(Handler):
    def __init__(self, address: str, writer: StateWriter) -> None:
        self.rib_out: AdjRibOut | None = None  # while established
        self.rib_in: AdjRibIn | None = None  # while established with BGP-LS
        self.has_reported = False  # in an earlier session, the peer has reported policies of its own
        self._address = address
        self._writer = writer

    def up(self, connection: Connection) -> None:
        self._writer.peer_came(self._address)
        self.rib_out = AdjRibOut(self._address, connection, self._writer.state)
        self.rib_in = AdjRibIn(self._address, connection) if LINK_STATE in connection.families else None

    async def advertise(self, connection: Connection) -> None:
        address, writer, rib_out = self._address, self._writer, self.rib_out
        assert rib_out
        # The disk must know that the peer may hold routes before it gets one.
        await writer.edit(partial(edits.hold, address=address, seconds=_retention(connection)))
        while True:
            await rib_out.wait()
            stale_routes = dict(writer.state.stale_routes.get(address, {}))
            await rib_out.send_round()
            if stale_routes:
                try:
                    await writer.edit(partial(edits.settle, address=address, gone=stale_routes))
                except ControllerError as error:  # they stay, which is safe; a full disk must not end the session
                    log.warning("peer %s is up to date, but that is not recorded: %s", address, error)

    def refresh(self, connection: Connection, family: Family) -> None:
        if self.rib_out:
            self.rib_out.repeat(family)

    def update(self, connection: Connection, message: bytes) -> None:
        if self.rib_in is not None:
            self.rib_in.receive(message, self._writer.state.settings.code_points)

    def end_of_rib(self, connection: Connection, family: Family) -> None:
        if self.rib_in is not None and family == LINK_STATE:
            self.rib_in.end_of_rib()

    def down(self, connection: Connection) -> None:
        if self.rib_in is not None and self.rib_in.own_router_id in self.rib_in.headends:
            self.has_reported = True
        self.rib_out = self.rib_in = None
        self._writer.peer_left(self._address, _retention(connection))


def _retention(connection: Connection) -> int:
    """How long the peer may keep our routes once the connection has ended, or in the worst case if it has not."""
    restart = connection.local.graceful_restart
    restart_time = restart.restart_time if restart and connection.graceful else 0
    if (ending := connection.ending) and ending.by_peer:
        return restart_time if connection.keeps_routes else 0
    return (connection.hold_time or NO_HOLD_TIMER) + restart_time  # it may never learn that we hung up
