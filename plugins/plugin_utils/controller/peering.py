"""The controller's side of the session with one peer."""

from functools import partial

from ..bgp.session.connection import Connection
from ..bgp.session.session import Handler
from ..bgp.wire.message import LINK_STATE, Family
from . import edits
from .adj_rib_in import Inbox
from .adj_rib_out import Outbox
from .errors import ControllerError
from .state_writer import Keeper, log

NO_HOLD_TIMER = 24 * 3600  # with a hold time of 0, how long we take a peer to need to notice that we are gone


class Peering(Handler):
    def __init__(self, address: str, keeper: Keeper) -> None:
        self.outbox: Outbox | None = None  # while established
        self.inbox: Inbox | None = None  # while established with BGP-LS
        self.has_reported = False  # in an earlier session, the peer has reported policies of its own
        self._address = address
        self._keeper = keeper

    def up(self, connection: Connection) -> None:
        self._keeper.peer_came(self._address)
        self.outbox = Outbox(self._address, connection, self._keeper.ledger)
        self.inbox = Inbox(self._address, connection) if LINK_STATE in connection.families else None

    async def advertise(self, connection: Connection) -> None:
        address, keeper, outbox = self._address, self._keeper, self.outbox
        assert outbox
        # The disk must know that the peer may hold routes before it gets one.
        await keeper.edit(partial(edits.hold, address=address, seconds=_retention(connection)))
        while True:
            await outbox.wait()
            leftovers = dict(keeper.ledger.leftovers.get(address, {}))
            await outbox.send_round()
            if leftovers:
                try:
                    await keeper.edit(partial(edits.settle, address=address, gone=leftovers))
                except ControllerError as error:  # they stay, which is safe; a full disk must not end the session
                    log.warning("peer %s is up to date, but that is not recorded: %s", address, error)

    def refresh(self, connection: Connection, family: Family) -> None:
        if self.outbox:
            self.outbox.repeat(family)

    def update(self, connection: Connection, message: bytes) -> None:
        if self.inbox is not None:
            self.inbox.receive(message, self._keeper.ledger.settings.code_points)

    def end_of_rib(self, connection: Connection, family: Family) -> None:
        if self.inbox is not None and family == LINK_STATE:
            self.inbox.end_of_rib()

    def down(self, connection: Connection) -> None:
        if self.inbox is not None and self.inbox.own_router_id in self.inbox.headends:
            self.has_reported = True
        self.outbox = self.inbox = None
        self._keeper.peer_left(self._address, _retention(connection))


def _retention(connection: Connection) -> int:
    """How long the peer may keep our routes once the connection has ended, or in the worst case if it has not."""
    restart = connection.local.graceful_restart
    restart_time = restart.restart_time if restart and connection.graceful else 0
    if (ending := connection.ending) and ending.by_peer:
        return restart_time if connection.keeps_routes else 0
    return (connection.hold_time or NO_HOLD_TIMER) + restart_time  # it may never learn that we hung up
