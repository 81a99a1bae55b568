"""One TCP connection of a BGP session: the exchange of OPENs, the timers, and messages in and out (RFC 4271)."""

import asyncio
import random
import time
from dataclasses import dataclass
from enum import StrEnum

from ..wire.message import (
    HEADER_SIZE,
    KEEPALIVE,
    BgpError,
    ErrorCode,
    Family,
    MessageType,
    Notification,
    Open,
    read_header,
)
from . import tcp

OPEN_WAIT = 240  # the hold time until one is agreed (section 8.2.2)
SEND_HOLD_TIME = 480  # how long a peer may refuse to read (RFC 9687)


class SessionState(StrEnum):
    """Section 8.2.2, in the order of progress."""

    IDLE = "idle"
    ACTIVE = "active"
    CONNECT = "connect"
    OPEN_SENT = "open-sent"
    OPEN_CONFIRM = "open-confirm"
    ESTABLISHED = "established"


# What each state may receive beside a NOTIFICATION, and the subcode for anything else (RFC 6608).
_EXPECTED = {
    SessionState.OPEN_SENT: ({MessageType.OPEN}, 1),
    SessionState.OPEN_CONFIRM: ({MessageType.KEEPALIVE}, 2),
    SessionState.ESTABLISHED: ({MessageType.UPDATE, MessageType.KEEPALIVE, MessageType.ROUTE_REFRESH}, 3),
}


@dataclass(frozen=True)
class Ending:
    reason: str
    notification: Notification | None = None
    by_peer: bool = False
    wanted: bool = False  # we ended it on purpose, so it is no failure


class ConnectionClosed(Exception):
    """The connection has ended, and Connection.ending says why. The session catches this."""


class Connection:
    remote: Open  # from OpenConfirm on

    def __init__(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, local: Open, *, outgoing: bool
    ) -> None:
        self.local = local
        self.outgoing = outgoing
        self.state = SessionState.OPEN_SENT
        self.ending: Ending | None = None
        self.remote_asn: int | None = None  # as soon as the peer's OPEN is read, even if it is then refused
        self._reader = reader
        self._writer = writer
        self._heard = time.monotonic()
        self._timers = [asyncio.create_task(self._hold(OPEN_WAIT))]
        self.write(local.encode())

    @property
    def families(self) -> frozenset[Family]:
        return self.local.families & self.remote.families

    @property
    def external(self) -> bool:
        return self.local.asn != self.remote.asn

    @property
    def four_octet_as(self) -> bool:
        return self.local.four_octet_as and self.remote.four_octet_as

    @property
    def hold_time(self) -> int:
        return min(self.local.hold_time, self.remote.hold_time)

    @property
    def graceful(self) -> bool:
        return bool(self.local.graceful_restart and self.remote.graceful_restart)

    @property
    def graceful_notification(self) -> bool:
        """Whether both sides set the N bit (RFC 8538)."""
        restarts = self.local.graceful_restart, self.remote.graceful_restart
        return all(restart and restart.notification for restart in restarts)

    @property
    def keeps_routes(self) -> bool:
        """Whether graceful restart applies to the way that the connection ended, or would if it failed now."""
        if self.ending and (notification := self.ending.notification):
            return self.graceful_notification and not notification.is_hard_reset
        return self.graceful

    async def receive_open(self, asn: int) -> None:
        """Wait for the peer's OPEN, and check it (section 6.2)."""
        _, message = await self.receive()
        remote = self.remote = Open.decode(message[HEADER_SIZE:])
        self.remote_asn = remote.asn
        if remote.asn != asn:
            raise BgpError(f"the peer is in AS {remote.asn}, not in AS {asn}", ErrorCode.OPEN, 2)
        if remote.router_id == "0.0.0.0" or (remote.router_id == self.local.router_id and not self.external):
            raise BgpError(f"the peer cannot have the router ID {remote.router_id}", ErrorCode.OPEN, 3)
        if remote.hold_time in (1, 2):
            raise BgpError(f"the peer's hold time of {remote.hold_time} s is too short", ErrorCode.OPEN, 6)
        if not self.families:
            offered = ", ".join(map(str, sorted(self.local.families)))
            raise BgpError(f"the peer has none of the address families {offered}", ErrorCode.OPEN, 7)

    async def confirm(self) -> None:
        """Accept the peer's OPEN, and wait until it accepts ours."""
        self.state = SessionState.OPEN_CONFIRM
        self.write(KEEPALIVE)
        if self.hold_time and not self.ending:
            self._stop_timers()
            self._timers = [asyncio.create_task(self._hold(self.hold_time)), asyncio.create_task(self._keep_alive())]
        await self.receive()
        if not self.hold_time:
            self._stop_timers()
        self.state = SessionState.ESTABLISHED

    async def receive(self) -> tuple[MessageType, bytes]:
        """The next whole message, if the state allows it."""
        try:
            header = await self._reader.readexactly(HEADER_SIZE)
            message_type, size = read_header(header)
            body = await self._reader.readexactly(size - HEADER_SIZE)
        except (asyncio.IncompleteReadError, ConnectionError):
            self.close(Ending("the peer closed the connection", by_peer=True))
        except OSError as error:
            self.close(Ending(tcp.explain(error)))
        else:
            if message_type is MessageType.NOTIFICATION:
                notification = Notification.decode(body)
                self.close(Ending(f'the peer sent "{notification}"', notification, by_peer=True))
        self._require_open()
        self._heard = time.monotonic()
        expected, subcode = _EXPECTED[self.state]
        if message_type not in expected:
            raise BgpError(f"the peer sent {message_type.name} in state {self.state}", ErrorCode.STATE_MACHINE, subcode)
        return message_type, header + body

    def write(self, messages: bytes) -> None:
        """Queue a few whole messages. For many, use `send`."""
        if not self._writer.is_closing():
            self._writer.write(messages)

    async def send(self, messages: bytes) -> None:
        """Write whole messages, and wait while the peer is behind, so that they do not pile up in memory."""
        self.write(messages)
        try:
            async with asyncio.timeout(SEND_HOLD_TIME):
                await self._writer.drain()
        except TimeoutError:
            self._give_up_sending()
        except OSError:
            raise ConnectionClosed from None  # `receive` learns the reason, which may be a NOTIFICATION
        await asyncio.sleep(0)  # a peer that keeps up must not starve the others
        self._require_open()

    async def delivered(self) -> None:
        """Wait until the peer's TCP has acknowledged all that was written. BGP has no better receipt."""
        started, pause = time.monotonic(), 0.002
        while not self._writer.is_closing():
            if not tcp.unacknowledged(self._writer):
                return
            if time.monotonic() - started > SEND_HOLD_TIME:
                self._give_up_sending()
            await asyncio.sleep(pause)
            pause = min(2 * pause, 0.1)
        raise ConnectionClosed

    def close(self, ending: Ending) -> None:
        """End the connection at once, whatever is still queued. The first reason stands."""
        if self.ending:
            return
        self.ending = ending
        if ending.notification and not ending.by_peer:
            self.write(ending.notification.encode())
        self._stop_timers()
        self._writer.transport.abort()

    def _require_open(self) -> None:
        if self.ending:
            raise ConnectionClosed

    def _give_up_sending(self) -> None:
        self.close(Ending("the peer has stopped reading", Notification(ErrorCode.SEND_HOLD_TIMER)))

    def _stop_timers(self) -> None:
        for timer in self._timers:
            timer.cancel()

    async def _hold(self, seconds: int) -> None:
        heard = None
        while heard != self._heard:
            heard = self._heard
            await asyncio.sleep(heard + seconds - time.monotonic())
            await asyncio.sleep(0.1)  # if it was this process that stalled, read what has arrived meanwhile
        self.close(Ending(f"the peer was silent for {seconds} s", Notification(ErrorCode.HOLD_TIMER)))

    async def _keep_alive(self) -> None:
        while True:
            await asyncio.sleep(max(1, jittered(self.hold_time / 3)))  # section 4.4: one a second at most
            if not self._writer.transport.get_write_buffer_size():
                self.write(KEEPALIVE)


def jittered(seconds: float) -> float:
    """Section 10: timers that start together must not fire together."""
    return seconds * random.uniform(0.75, 1)
