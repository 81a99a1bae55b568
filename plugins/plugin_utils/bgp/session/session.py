"""A BGP session with one peer, kept up for as long as it is wanted.

The session makes and accepts connections, settles collisions and keeps the time for graceful restart.
Routes are the business of its Handler. speaker.Speaker runs many sessions behind one listening socket.
"""

import asyncio
import logging
import struct
import time
from dataclasses import dataclass
from functools import partial
from socket import inet_aton

from ...model.errors import SrteError
from ...model.network import Peer
from ..wire.message import (
    COLLISION,
    HEADER_SIZE,
    IPV4_SR_POLICY,
    IPV6_SR_POLICY,
    LINK_STATE,
    SHUTDOWN,
    BgpError,
    Family,
    GracefulRestart,
    MessageType,
    Notification,
    Open,
    RouteRefresh,
)
from . import tcp
from .connection import Connection, ConnectionClosed, Ending, SessionState, jittered

log = logging.getLogger("srte.bgp")

CONNECT_TIMEOUT = 10
FIRST_RETRY = 0.25
LAST_RETRY = 16  # well inside any useful restart time
STABLE_AFTER = 60  # a session that lasted so long starts the back-off afresh
STALE_TIME = 360  # how long a restarted peer may take to send End-of-RIB


@dataclass(frozen=True)
class Identity:
    """What a speaker says of itself in its OPENs."""

    asn: int
    router_id: str
    hold_time: int = 90
    restart_time: int = 120  # 0 turns graceful restart off, in both directions
    families: frozenset[Family] = frozenset({IPV4_SR_POLICY, IPV6_SR_POLICY, LINK_STATE})
    preserved: frozenset[Family] = frozenset()  # whose routes peers are to keep while this speaker restarts

    def open(self, *, restarting: bool) -> Open:
        restart = GracefulRestart(self.restart_time, self.preserved, self.preserved, restarting, notification=True)
        return Open(
            self.asn,
            self.hold_time,
            self.router_id,
            self.families,
            graceful_restart=restart if self.restart_time else None,
        )


class Handler:
    """What a speaker does with one peer. Override what you need; a BgpError from any of it resets the session.

    To hold received routes, implement `update`, `mark_stale` and `drop_stale`. When a session ends, its routes
    are marked, and then dropped: at once, or under graceful restart when the peer has had its chance (RFC 4724).
    """

    def up(self, connection: Connection) -> None:
        """The session is established."""

    async def advertise(self, connection: Connection) -> None:
        """Send routes and End-of-RIB. This starts after `up`, may run for ever, and is cancelled before `down`."""

    def update(self, connection: Connection, message: bytes) -> None:
        """A whole UPDATE that is not End-of-RIB. A route that it announces is no longer stale."""

    def end_of_rib(self, connection: Connection, family: Family) -> None:
        """The peer has sent all that it had."""

    def refresh(self, connection: Connection, family: Family) -> None:
        """The peer asks for all routes of the family again."""

    def down(self, connection: Connection) -> None:
        """The session has ended; `connection.ending` says how."""

    def mark_stale(self, family: Family) -> None:
        """Mark every route of the family that came from this peer."""

    def drop_stale(self, family: Family) -> None:
        """Remove the routes of the family that are still marked."""


class Session:
    """`identity` may be replaced at any time, and counts from the next connection on."""

    def __init__(self, identity: Identity, peer: Peer, handler: Handler, *, restarting: bool = False) -> None:
        self.identity = identity
        self.peer = peer
        self.handler = handler
        self.connection: Connection | None = None  # only while established
        self.since = time.monotonic()  # when it last came up or went down
        self.last_error: str | None = None
        self.lost_at: float | None = None  # when an established session last failed, in Unix time
        self.refusal: Notification | None = None  # the last that ended an attempt, since it was last established
        self.remote_asn: int | None = None  # in the peer's last OPEN, accepted or not
        self._restarting = restarting
        self._waiting = SessionState.IDLE  # the state while there is no connection
        self._retry = FIRST_RETRY
        self._dialler: asyncio.Task[None] | None = None
        self._connections: dict[Connection, asyncio.Task[None]] = {}
        self._stale: dict[Family, asyncio.TimerHandle] = {}

    @property
    def state(self) -> SessionState:
        states = (connection.state for connection in self._connections if not connection.ending)
        return max(states, key=list(SessionState).index, default=self._waiting)

    def start(self) -> None:
        self._waiting = SessionState.ACTIVE
        if not self.peer.passive:
            self._dialler = asyncio.create_task(self._dial())

    async def stop(self, notification: Notification | None = SHUTDOWN, *, hard: bool = True) -> None:
        """End the session for good.

        A peer that agreed to graceful restart keeps our routes if there is no notification, or if it set the N bit
        and the stop is not `hard`.
        """
        if notification and hard and self.connection and self.connection.graceful_notification:
            notification = notification.as_hard_reset()
        tasks = list(self._connections.values())
        if self._dialler:
            self._dialler.cancel()
            tasks.append(self._dialler)
        self._waiting = SessionState.IDLE
        self.reset(notification)
        if tasks:
            await asyncio.wait(tasks)
        for family in list(self._stale):
            self._drop_stale(family)

    def reset(self, notification: Notification | None = None) -> None:
        """Drop the connections; the session comes back by itself. With no notification it looks like a failure."""
        for connection in self._connections:
            reason = f'we sent "{notification}"' if notification else "we hung up"
            connection.close(Ending(reason, notification, wanted=True))

    def accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        """Take over a connection that the peer has made."""
        if self._waiting is SessionState.IDLE:
            writer.transport.abort()
            return
        for earlier in self._connections:
            if not earlier.outgoing and earlier is not self.connection:
                earlier.close(Ending("the peer called again", COLLISION))
        self._adopt(reader, writer, outgoing=False)

    def report(self, problem: str) -> None:
        if problem != self.last_error:
            log.warning("peer %s: %s", self.peer.address, problem)
        self.last_error = problem

    async def _dial(self) -> None:
        while True:
            if not self._connections:
                await self._dial_once()
            while self._connections:
                await asyncio.wait(self._connections.values())
            pause, self._retry = self._retry, min(2 * self._retry, LAST_RETRY)
            await asyncio.sleep(jittered(pause))

    async def _dial_once(self) -> None:
        self._waiting = SessionState.CONNECT
        try:
            async with asyncio.timeout(CONNECT_TIMEOUT):
                reader, writer = await tcp.dial(self.peer)
        except (OSError, SrteError) as error:
            if not self.connection:
                self.report(f"cannot connect: {tcp.explain(error)}")
        else:
            if self.connection:  # the peer's own call came through meanwhile
                writer.transport.abort()
            else:
                self._adopt(reader, writer, outgoing=True)
        self._waiting = SessionState.ACTIVE

    def _adopt(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, *, outgoing: bool) -> None:
        connection = Connection(reader, writer, self.identity.open(restarting=self._restarting), outgoing=outgoing)
        self._connections[connection] = asyncio.create_task(self._run(connection))

    async def _run(self, connection: Connection) -> None:
        try:
            await connection.receive_open(self.peer.asn)
            await self._settle_collisions(connection)
            await connection.confirm()
            await self._serve(connection)
        except BgpError as error:
            connection.close(Ending(str(error), error.notification))
        except ConnectionClosed:
            pass
        finally:
            connection.close(_INTERNAL_ERROR)
            del self._connections[connection]
            self._ended(connection)

    async def _settle_collisions(self, new: Connection) -> None:
        """RFC 4271, section 6.8."""
        collision = Ending("two connections collided", COLLISION)
        if old := self.connection:
            if not old.graceful:
                raise BgpError("the session is already established", COLLISION.code, COLLISION.subcode)
            old.close(Ending("the peer has restarted", by_peer=True))  # RFC 4724, section 4.2
            await asyncio.wait([self._connections[old]])
        for other in self._connections:
            if other.state is SessionState.OPEN_CONFIRM and not other.ending:
                ours_wins = _rank(new.local) > _rank(new.remote)
                (other if new.outgoing == ours_wins else new).close(collision)

    async def _serve(self, connection: Connection) -> None:
        self._established(connection)
        advertiser = asyncio.create_task(self.handler.advertise(connection))
        advertiser.add_done_callback(partial(_close_on_failure, connection))
        try:
            while True:
                message_type, message = await connection.receive()
                if message_type is MessageType.UPDATE:
                    self._update(connection, message)
                    await asyncio.sleep(0)  # a thousand peers that all send their tables take turns
                elif message_type is MessageType.ROUTE_REFRESH:
                    request = RouteRefresh.decode(message[HEADER_SIZE:])
                    if not request.subtype and request.family in connection.families:
                        self.handler.refresh(connection, request.family)
        finally:
            advertiser.cancel()

    def _update(self, connection: Connection, message: bytes) -> None:
        family = _end_of_rib(message)
        if family is None:
            self.handler.update(connection, message)
        elif family in connection.families:
            self._drop_stale(family)
            self.handler.end_of_rib(connection, family)

    def _established(self, connection: Connection) -> None:
        for other in self._connections:
            if other is not connection:
                other.close(Ending("two connections collided", COLLISION))
        self.connection, self.since, self.last_error, self._restarting = connection, time.monotonic(), None, False
        self.refusal, self.remote_asn = None, connection.remote.asn
        restart = connection.remote.graceful_restart
        for family in list(self._stale):
            if restart and family in restart.preserved & connection.families:
                self._keep_stale(family, STALE_TIME)
            else:
                self._drop_stale(family)
        log.info("peer %s: established, with %s", self.peer.address, ", ".join(map(str, sorted(connection.families))))
        self.handler.up(connection)

    def _ended(self, connection: Connection) -> None:
        ending = connection.ending or _INTERNAL_ERROR
        if connection is not self.connection:
            if not self.connection and self._waiting is not SessionState.IDLE:
                self.refusal = ending.notification or self.refusal
                self.remote_asn = connection.remote_asn or self.remote_asn
                self.report(ending.reason)
            return
        now = time.monotonic()
        if not ending.notification or now - self.since > STABLE_AFTER:
            self._retry = FIRST_RETRY
        self.connection, self.since, self.last_error = None, now, ending.reason
        self.lost_at = self.lost_at if ending.wanted else time.time()
        level = logging.INFO if self._waiting is SessionState.IDLE else logging.WARNING
        log.log(level, "peer %s: down: %s", self.peer.address, ending.reason)
        restart = connection.remote.graceful_restart if connection.keeps_routes else None
        for family in connection.families:
            if not (restart and family in restart.families and connection.graceful_notification):
                self._drop_stale(family)  # without the N bit, no route outlives two restarts in a row (RFC 4724, 4.2)
            self.handler.mark_stale(family)
            if restart and family in restart.families:
                self._keep_stale(family, restart.restart_time)
            else:
                self.handler.drop_stale(family)
        self.handler.down(connection)

    def _keep_stale(self, family: Family, seconds: float) -> None:
        if timer := self._stale.get(family):
            timer.cancel()
        self._stale[family] = asyncio.get_running_loop().call_later(seconds, self._drop_stale, family)

    def _drop_stale(self, family: Family) -> None:
        if timer := self._stale.pop(family, None):
            timer.cancel()
            self.handler.drop_stale(family)


_INTERNAL_ERROR = Ending("internal error; see the log")


def _close_on_failure(connection: Connection, advertiser: asyncio.Task[None]) -> None:
    """A session that no longer advertises must not look healthy. Graceful restart may save the routes."""
    error = None if advertiser.cancelled() else advertiser.exception()
    if isinstance(error, SrteError):
        connection.close(Ending(str(error), error.notification if isinstance(error, BgpError) else None))
    elif error and not isinstance(error, ConnectionClosed):
        log.error("cannot advertise", exc_info=error)
        connection.close(_INTERNAL_ERROR)


def _rank(speaker: Open) -> tuple[bytes, int]:
    return inet_aton(speaker.router_id), speaker.asn  # the AS breaks a tie (RFC 6286)


# An UPDATE that holds only an MP_UNREACH_NLRI with no NLRI, up to the family. Its length has one octet or two.
_END_OF_RIB = (bytes.fromhex("0000 0006 800f 03"), bytes.fromhex("0000 0007 900f 0003"))


def _end_of_rib(message: bytes) -> Family | None:
    return Family(*struct.unpack("!HB", message[-3:])) if message[HEADER_SIZE:-3] in _END_OF_RIB else None
