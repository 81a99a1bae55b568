"""A BGP speaker: a session for each configured peer, and a listening socket if one is asked for."""

import asyncio
import socket
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from ...model.errors import SrteError
from ...model.network import Listener, Peer
from ..wire.message import DECONFIGURED, RECONFIGURED, SHUTDOWN
from . import tcp
from .session import Handler, Identity, Session, log

BACKLOG = 1024  # after a restart, every peer calls at once
UPKEEP_INTERVAL = 5


class Speaker:
    def __init__(self, handler_for: Callable[[Peer], Handler]) -> None:
        self.sessions: dict[str, Session] = {}  # by the peer's address
        self.listen_error: str | None = None
        self._handler_for = handler_for
        self._listener: Listener | None = None
        self._socket: socket.socket | None = None
        self._server: asyncio.Server | None = None
        self._upkeep: asyncio.Task[None] | None = None
        self._signed: set[str] = set()  # the addresses that have a key on the listening socket
        self._last_stranger: str | None = None

    def check(self, peers: Iterable[Peer], listener: Listener | None) -> None:
        """Raise SrteError for what this host cannot do, and change nothing. `configure` would only keep trying."""
        for peer in peers:
            tcp.read_secret(peer)
        if listener and listener != self._listener:
            port_is_ours = self._listener and self._listener.port == listener.port
            tcp.bind(replace(listener, port=0) if port_is_ours else listener).close()

    async def configure(
        self, identity: Identity, peers: Iterable[Peer], listener: Listener | None = None, *, restarting: bool = False
    ) -> None:
        """Start, or move to new settings. Only a session that cannot go on under them is reset."""
        wanted = {peer.address: peer for peer in peers}
        ending = []
        for address, session in self.sessions.items():
            if address not in wanted:
                ending.append((session, DECONFIGURED, True))
            elif essentials(session.identity, session.peer) != essentials(identity, wanted[address]):
                # The peer may keep our routes only if it will take the next session for the same neighbor's.
                stranger = _neighbor(session.identity, session.peer) != _neighbor(identity, wanted[address])
                ending.append((session, RECONFIGURED, stranger))
            else:
                session.identity, session.peer = identity, wanted[address]
        await asyncio.gather(*(session.stop(notification, hard=hard) for session, notification, hard in ending))
        for session, *_ in ending:
            del self.sessions[session.peer.address]
        for address, peer in wanted.items():
            if address not in self.sessions:
                self.sessions[address] = Session(identity, peer, self._handler_for(peer), restarting=restarting)
                self.sessions[address].start()
        await self._listen_on(listener)

    async def stop(self, *, graceful: bool = False) -> None:
        """With `graceful`, the peers that agreed to graceful restart keep our routes for the restart time."""
        await self._listen_on(None)
        sessions, self.sessions = self.sessions.values(), {}
        kept = {each for each in sessions if graceful and each.connection and each.connection.graceful}
        await asyncio.gather(*(each.stop(None if each in kept else SHUTDOWN) for each in sessions))

    async def _listen_on(self, listener: Listener | None) -> None:
        if self._upkeep:
            self._upkeep.cancel()
        if listener != self._listener:
            if self._server:
                self._server.close()
            self._listener, self._server, self._socket, self.listen_error = listener, None, None, None
            self._signed.clear()
        if listener:
            await self._listen(listener)
            self._upkeep = asyncio.create_task(self._keep_listening(listener))

    async def _keep_listening(self, listener: Listener) -> None:
        """The address may come up after we do, and a secret may be replaced in its file."""
        while True:
            await asyncio.sleep(UPKEEP_INTERVAL)
            await self._listen(listener)

    async def _listen(self, listener: Listener) -> None:
        try:
            sock = self._socket or tcp.bind(listener)
        except SrteError as error:
            if str(error) != self.listen_error:
                log.error("%s", error)
            self.listen_error = str(error)
            return
        self._install_keys(sock)
        if not self._socket:
            self._server = await asyncio.start_server(self._accept, sock=sock, backlog=BACKLOG, start_serving=False)
            self._socket, self.listen_error = sock, None
            await self._server.start_serving()

    def _install_keys(self, sock: socket.socket) -> None:
        secured = {address: session for address, session in self.sessions.items() if session.peer.password_file}
        for address in self._signed - secured.keys():
            self._signed.remove(address)
            with suppress(OSError):
                tcp.sign(sock, address, b"")
        for address, session in secured.items():
            try:
                tcp.sign(sock, address, tcp.read_secret(session.peer))
                self._signed.add(address)
            except (OSError, SrteError) as error:
                session.report(f"cannot set up TCP MD5: {tcp.explain(error)}")

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        address = tcp.remote_address(writer)
        session = self.sessions.get(address or "")
        if session and (not session.peer.password_file or address in self._signed):
            session.accept(reader, writer)
            return
        writer.transport.abort()
        if not session and address != self._last_stranger:
            log.warning("refused a connection from %s, which is not a configured peer", address)
            self._last_stranger = address


def _neighbor(identity: Identity, peer: Peer) -> tuple[object, ...]:
    return identity.asn, peer.asn, peer.local_address


def essentials(identity: Identity, peer: Peer) -> tuple[object, ...]:
    """The settings whose change resets a session.

    Timers are not among them: they can wait for the next session, as a reset withdraws routes.
    """
    ours = identity.asn, identity.router_id, identity.families
    return *ours, peer.asn, peer.port, peer.local_address, peer.passive, peer.password_file
