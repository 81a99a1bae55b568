"""The Unix socket through which the daemon's owner, and nobody else, calls it."""

import asyncio
import socket
from collections.abc import Awaitable, Callable, Iterable
from contextlib import closing, suppress
from inspect import signature
from pathlib import Path
from typing import Any, get_type_hints

from ..bgp.session.tcp import explain
from ..model.errors import SrteError
from . import json_codec, protocol
from .errors import ControllerError

Call = Callable[..., Awaitable[object]]


class ControlSocket:
    """A request names one of `calls`, whose type hints say how to read its arguments."""

    def __init__(self, folder: Path, calls: Iterable[Call]) -> None:
        self._folder = folder
        self._path = folder / protocol.SOCKET_NAME
        self._calls = {call.__name__: call for call in calls}
        self._clients: set[asyncio.Task[None]] = set()
        self._server: asyncio.Server | None = None

    async def open(self) -> None:
        """The caller holds the folder's lock, so a socket that is already there is a dead one."""
        sock = socket.socket(socket.AF_UNIX)
        try:
            self._path.unlink(missing_ok=True)
            with protocol.socket_address(self._folder) as address:
                sock.bind(address)
            self._path.chmod(0o600)  # nobody can connect before it listens
        except OSError as error:
            sock.close()
            raise ControllerError(f"cannot create {self._path}: {explain(error)}. Name another folder.") from None
        self._server = await asyncio.start_unix_server(self._accept, sock=sock, limit=protocol.MAX_LINE, backlog=1024)

    async def close(self) -> None:
        if self._server:
            self._server.close()
            self._server = None
            self._path.unlink(missing_ok=True)
        for client in self._clients:
            client.cancel()
        await asyncio.gather(*self._clients, return_exceptions=True)

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        client = asyncio.create_task(self._serve(reader, writer))
        self._clients.add(client)
        client.add_done_callback(self._clients.discard)

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with closing(writer), suppress(ConnectionError, asyncio.IncompleteReadError, asyncio.LimitOverrunError):
            while True:
                writer.write(await self._answer(await reader.readuntil()))
                await writer.drain()

    async def _answer(self, line: bytes) -> bytes:
        try:
            call, arguments = await asyncio.to_thread(self._read, line)
            return protocol.success(await call(**arguments))
        except ControllerError as error:
            return protocol.failure(error)
        except SrteError as error:
            return protocol.failure(ControllerError(str(error)))

    def _read(self, line: bytes) -> tuple[Call, dict[str, Any]]:
        try:
            name, given = protocol.read_request(line)
            call = self._calls[name]
            hints = get_type_hints(call)
            signature(call).bind(**given)
            return call, {key: json_codec.loader(hints[key])(value) for key, value in given.items()}
        except json_codec.MISSHAPEN as error:
            raise ControllerError(
                f"the controller cannot read the request ({type(error).__name__}: {error}). "
                "Install the same release of srte on both hosts, and restart the controller."
            ) from None
