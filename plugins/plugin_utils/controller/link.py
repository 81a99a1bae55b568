"""The ways to a controller: its Unix socket, or a byte stream that ends in `srte controller relay`."""

import socket
import threading
import time
from contextlib import closing
from pathlib import Path
from typing import BinaryIO, Protocol

from ..bgp.session.tcp import explain
from . import protocol
from .errors import ControllerUnreachable

_CHUNK = 1 << 18
_RELAY_TIMEOUT = 3600  # the client keeps the real deadline; this only ends a relay that it has left behind


class Stream(Protocol):
    """A socket, or an SSH channel."""

    def sendall(self, data: bytes, /) -> object: ...
    def recv(self, size: int, /) -> bytes: ...
    def settimeout(self, seconds: float, /) -> object: ...
    def close(self) -> object: ...


class StreamLink:
    """Requests take turns on one stream. It stays usable after an answer that came too late."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._turn = threading.Lock()
        self._received = bytearray()
        self._unread_answers = 0  # answers that have yet to be read
        self._broken = False

    def exchange(self, request: bytes, timeout: float) -> bytes:
        deadline = time.monotonic() + timeout
        if not self._turn.acquire(timeout=timeout):
            raise ControllerUnreachable(f"the controller is still busy with another request after {timeout:g} s.")
        try:
            self._send(request, deadline)
            return self._receive(deadline)
        finally:
            self._turn.release()

    def close(self) -> None:
        self._broken = True
        self._stream.close()

    def _send(self, request: bytes, deadline: float) -> None:
        if self._broken:
            raise ControllerUnreachable("the connection to the controller is closed. Connect again.")
        try:
            for start in range(0, len(request), _CHUNK):
                self._wait_until(deadline)
                self._stream.sendall(request[start : start + _CHUNK])
        except (OSError, EOFError) as error:  # a request counts only once its line has ended
            self._broken = True
            raise ControllerUnreachable(f"cannot send to the controller: {_reason(error)}.") from None
        self._unread_answers += 1

    def _receive(self, deadline: float) -> bytes:
        try:
            while self._unread_answers:
                line = self._line(deadline)
                self._unread_answers -= 1
        except (OSError, EOFError) as error:
            self._broken = not isinstance(error, TimeoutError)
            message = f"no answer from the controller: {_reason(error)}. See whether it runs, and read its log."
            raise ControllerUnreachable(message, maybe_applied=True) from None
        return line

    def _line(self, deadline: float) -> bytes:
        searched = 0
        while (end := self._received.find(b"\n", searched)) < 0:
            searched = len(self._received)
            if searched > protocol.MAX_LINE:
                raise OSError("it has no end")
            self._wait_until(deadline)
            if not (data := self._stream.recv(_CHUNK)):
                raise EOFError
            self._received += data
        line = bytes(self._received[: end + 1])
        del self._received[: end + 1]
        return line

    def _wait_until(self, deadline: float) -> None:
        if (left := deadline - time.monotonic()) <= 0:
            raise TimeoutError
        self._stream.settimeout(left)


class LocalLink:
    """Each request has a connection of its own, so threads never wait for each other, and a restart does no harm."""

    def __init__(self, state_dir: Path) -> None:
        self._state_dir = state_dir

    def exchange(self, request: bytes, timeout: float) -> bytes:
        with closing(socket.socket(socket.AF_UNIX)) as sock:
            sock.settimeout(timeout)
            try:
                with protocol.socket_address(self._state_dir) as address:
                    sock.connect(address)
            except OSError as error:
                raise ControllerUnreachable(self._complaint(error)) from None
            return StreamLink(sock).exchange(request, timeout)

    def close(self) -> None:
        """Nothing stays open between requests."""

    def _complaint(self, error: OSError) -> str:
        folder = self._state_dir
        if isinstance(error, FileNotFoundError | ConnectionRefusedError):
            return f"no controller runs in {folder}. Start one: srte controller run --state {folder}"
        if isinstance(error, PermissionError):
            return f"the controller in {folder} answers only the user that runs it. Become that user."
        return f"cannot reach the controller in {folder}: {explain(error)}."


def relay(state_dir: Path, requests: BinaryIO, replies: BinaryIO) -> None:
    """Passes requests to the local controller until they end. While it is down, each gets an error as its answer."""
    link = LocalLink(state_dir)
    while (request := requests.readline(protocol.MAX_LINE)).endswith(b"\n"):
        try:
            reply = link.exchange(request, _RELAY_TIMEOUT)
        except ControllerUnreachable as error:
            reply = protocol.failure(error)
        replies.write(reply)
        replies.flush()


def _reason(error: OSError | EOFError) -> str:
    return explain(error) if isinstance(error, OSError) else "the connection has closed"
