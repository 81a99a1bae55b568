"""Peers for a BGP speaker under test: one that a test scripts by hand, and real speakers on a loop of their own."""

import asyncio
import socket
import threading
from contextlib import contextmanager

from plugins.plugin_utils.bgp.decode import decode_update
from plugins.plugin_utils.bgp.session.session import Handler
from plugins.plugin_utils.bgp.session.speaker import Speaker
from plugins.plugin_utils.bgp.wire.message import (
    HEADER_SIZE,
    IPV4_SR_POLICY,
    IPV6_SR_POLICY,
    KEEPALIVE,
    LINK_STATE,
    GracefulRestart,
    MessageType,
    Notification,
    Open,
    type_of,
)
from plugins.plugin_utils.model.network import CodePoints, Peer

ALL_FAMILIES = frozenset({IPV4_SR_POLICY, IPV6_SR_POLICY, LINK_STATE})
PATIENCE = 60


def opening(**changes):
    """An OPEN that agrees to everything."""
    usual = {"asn": 65000, "hold_time": 90, "router_id": "192.0.2.1", "families": ALL_FAMILIES}
    return Open(**{**usual, "graceful_restart": GracefulRestart(120), **changes})


class Wire:
    """One connection that sends only what the test tells it to, and reads only when asked."""

    def __init__(self, sock):
        sock.settimeout(PATIENCE)
        self.socket = sock
        self.open = None  # the other side's

    def send(self, *messages):
        self.socket.sendall(b"".join(messages))

    def receive(self):
        """The next message, or None once the other side has closed."""
        header = self._read(HEADER_SIZE)
        return header + self._read(int.from_bytes(header[16:18]) - HEADER_SIZE) if header else None

    def exchange_opens(self, **changes):
        self.open = Open.decode(self.receive()[HEADER_SIZE:])
        self.send(opening(**changes).encode())
        return self

    def establish(self, **changes):
        self.exchange_opens(**changes)
        assert self.receive() == KEEPALIVE
        self.send(KEEPALIVE)
        return self

    def message(self):
        """The next one that is no KEEPALIVE."""
        while (message := self.receive()) == KEEPALIVE:
            pass
        return message

    def update(self, **options):
        update = decode_update(self.message(), CodePoints(), **options)
        assert update.accepted, update.reasons
        return update

    def table(self, *, families=ALL_FAMILIES):
        """The routes up to the last End-of-RIB."""
        routes, awaited = [], set(families)
        while awaited:
            update = self.update()
            routes += update.routes
            awaited.discard(update.end_of_rib)
        return routes

    def farewell(self):
        """Read to the end: the NOTIFICATION, or None if the other side only hung up."""
        while message := self.receive():
            if type_of(message) is MessageType.NOTIFICATION:
                return Notification.decode(message[HEADER_SIZE:])
        return None

    def close(self):
        self.socket.close()

    def _read(self, size):
        data = b""
        try:
            while len(data) < size and (more := self.socket.recv(size - len(data))):
                data += more
        except ConnectionResetError:
            pass
        return data


class ScriptedPeer:
    """A router at one loopback address. Use it in a with statement."""

    def __init__(self, address="127.0.0.2", *, receive_buffer=None):
        self.address = address
        self._listener = socket.create_server((address, 0))
        self._listener.settimeout(PATIENCE)
        if receive_buffer:
            self._listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, receive_buffer)
        self._sockets = [self._listener]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for sock in self._sockets:
            sock.close()

    def peer(self, asn=65000, **settings):
        return Peer(self.address, asn, self._listener.getsockname()[1], **settings)

    def answer(self):
        return self._wire(self._listener.accept()[0])

    def call(self, listener):
        return self._wire(socket.create_connection((listener.address, listener.port), PATIENCE, (self.address, 0)))

    def _wire(self, sock):
        self._sockets.append(sock)
        return Wire(sock)


class Receiver(Handler):
    """It holds what it is sent, as a headend would: the Updates, by color."""

    def __init__(self):
        self.updates = {}
        self.stale = set()
        self.events = []

    def up(self, connection):
        self.events.append("up")

    def down(self, connection):
        self.events.append("down")

    def end_of_rib(self, connection, family):
        self.events.append(f"end of {family}")

    def update(self, connection, message):
        update = decode_update(message, CodePoints(), external=connection.external)
        for nlri in update.withdrawn:
            self.updates.pop(nlri.color, None)
            self.events.append(f"withdrawn {nlri.color}")
        for route in update.routes:
            self.updates[route.color] = update
            self.stale.discard(route.color)

    def mark_stale(self, family):
        self.stale |= self._colors(family)

    def drop_stale(self, family):
        for color in self.stale & self._colors(family):
            del self.updates[color]
            self.stale.remove(color)

    def _colors(self, family):
        return {color for color, update in self.updates.items() if update.family == family}


class Speakers:
    """Speakers on an event loop in another thread."""

    def __init__(self, loop):
        self._loop = loop
        self.started = []

    def run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(PATIENCE)

    def start(self, identity, peer, listener=None, handler=None):
        """The session of a new speaker with one peer. Its handler is a Receiver unless one is given."""
        speaker = Speaker(lambda _: handler or Receiver())
        self.started.append(speaker)
        self.run(speaker.configure(identity, [peer], listener))
        return speaker.sessions[peer.address]


@contextmanager
def running_speakers():
    loop = asyncio.new_event_loop()
    crashes = []
    loop.set_exception_handler(lambda _, context: crashes.append(context))
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    speakers = Speakers(loop)
    try:
        yield speakers
    finally:
        for speaker in speakers.started:
            speakers.run(speaker.stop())
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()
    assert not crashes
