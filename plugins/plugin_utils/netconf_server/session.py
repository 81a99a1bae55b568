"""One NETCONF session: the hellos, and then one request after another."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import suppress
from xml.sax.saxutils import escape

import asyncssh
from lxml import etree

from ..transport.netconf.framing import BASE_1_0, BASE_1_1, NETCONF, BadMessage, Element, Framing, local_name, parse
from .errors import Rejected, rpc_error
from .faults import Fault, Rpc
from .operations import Operations


def hello(capabilities: Iterable[str], session: int) -> bytes:
    offered = "".join(f"<capability>{escape(uri)}</capability>" for uri in capabilities)
    content = f"<capabilities>{offered}</capabilities><session-id>{session}</session-id>"
    return f'<hello xmlns="{NETCONF}">{content}</hello>'.encode()


class ServerSession(asyncssh.SSHServerSession[bytes]):
    def __init__(self, operations: Operations, receive: Callable[[Rpc], Fault], ended: Callable[[int], None]) -> None:
        self._operations = operations
        self._id = operations.session
        self._receive = receive
        self._ended = ended
        self._framing = Framing()
        self._arrived = asyncio.Event()
        self._at_eof = False
        self._task: asyncio.Task[None] | None = None

    def connection_made(self, chan: asyncssh.SSHServerChannel[bytes]) -> None:
        self._channel = chan

    def subsystem_requested(self, subsystem: str) -> bool:
        return subsystem == "netconf"

    def session_started(self) -> None:
        self._task = asyncio.create_task(self._serve())

    def data_received(self, data: bytes, datatype: int | None) -> None:
        self._framing.feed(data)
        self._arrived.set()

    def eof_received(self) -> bool:
        self._at_eof = True
        self._arrived.set()
        return True  # The requests that came before it are still answered.

    def connection_lost(self, exc: Exception | None) -> None:
        self.end()

    def end(self) -> None:
        if self._task:
            self._task.cancel()
        self._channel.close()
        self._ended(self._id)

    async def _serve(self) -> None:
        try:
            # Broken framing and a bad hello end the session (RFC 6242, section 4.2; RFC 6241, section 8.1).
            with suppress(BadMessage, EOFError, BrokenPipeError):
                await self._greet()
                while await self._answer(await self._next_message()):
                    await asyncio.sleep(0)  # A client that sends many requests at once must not starve the others.
        finally:
            self.end()

    async def _greet(self) -> None:
        ours = list(self._operations.capabilities.uris())
        modules = self._operations.schema.modules.values()
        self._send(hello([*ours, *(module.capability for module in modules if module.namespace)], self._id))
        greeting = parse(await self._next_message())
        theirs = {(capability.text or "").strip() for capability in greeting.iter(f"{{{NETCONF}}}capability")}
        common = theirs & {BASE_1_0, BASE_1_1} & set(ours)
        if greeting.tag != f"{{{NETCONF}}}hello" or greeting.find("{*}session-id") is not None or not common:
            raise BadMessage("is not a client's hello with a version in common")
        self._framing.chunked = BASE_1_1 in common

    async def _next_message(self) -> bytes:
        while (message := self._framing.take()) is None:
            if self._at_eof:
                raise EOFError
            self._arrived.clear()
            await self._arrived.wait()
        return message

    async def _answer(self, message: bytes) -> bool:
        """Returns whether the session goes on."""
        envelope = None
        try:
            envelope = _envelope(message)
            rpc = Rpc(local_name(envelope[0]), self._id, envelope[0])
        except Rejected as rejection:
            self._send(_reply(envelope, rejection.xml))
            return True
        fault = self._receive(rpc)
        content, succeeded = ("", False) if fault.cut == "before" else self._perform(rpc, fault)
        if fault.stall:
            await asyncio.sleep(fault.stall)
        if fault.cut:
            self._channel.get_connection().abort()
            return False
        self._send(_reply(envelope, content) if fault.garble is None else fault.garble)
        return not (succeeded and rpc.name == "close-session")

    def _perform(self, rpc: Rpc, fault: Fault) -> tuple[str, bool]:
        warning = rpc_error(fault.tag, fault.warn, "warning") if fault.warn else ""
        try:
            if fault.refuse:
                raise Rejected(fault.tag, fault.refuse)
            return warning + self._operations.perform(rpc.request) or "<ok/>", True
        except Rejected as rejection:
            return warning + rejection.xml, False

    def _send(self, message: bytes) -> None:
        self._channel.write(self._framing.frame(message))


def _envelope(message: bytes) -> Element:
    try:
        envelope = parse(message)
    except BadMessage as error:
        raise Rejected("malformed-message", f"The message {error}.") from None
    if envelope.tag != f"{{{NETCONF}}}rpc" or len(envelope) != 1:
        raise Rejected("malformed-message", "The message is not an <rpc> with one operation.")
    if envelope.get("message-id") is None:
        raise Rejected("missing-attribute", "The <rpc> has no ID.", bad_attribute="message-id", bad_element="rpc")
    return envelope


def _reply(request: Element | None, content: str) -> bytes:
    """It repeats every attribute of the request (RFC 6241, section 4.2)."""
    attributes = {} if request is None else dict(request.items())
    empty = etree.Element(f"{{{NETCONF}}}rpc-reply", attributes, {None: NETCONF})  # type: ignore[arg-type, dict-item]
    return etree.tostring(empty).removesuffix(b"/>") + f">{content}</rpc-reply>".encode()
