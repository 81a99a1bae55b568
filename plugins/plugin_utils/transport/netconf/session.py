"""A NETCONF session (RFC 6241) with one router.

ncclient's device handler supplies the vendor's hello and quirks. The exchange itself runs here, in the caller's
thread: ncclient's session thread polls before each request and buffers a reply of any size, and its request builders
drop the namespace prefixes that identityref values need.
"""

import itertools
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Literal, NamedTuple, Self
from xml.sax.saxutils import escape

from lxml import etree
from ncclient.manager import make_device_handler
from ncclient.transport.session import HelloHandler

from ..errors import Locked, NoReply, Refused, TransportError, Unreachable
from ..ssh.connection import SSH_FAILURES, connect
from ..ssh.target import Target
from .bad_bytes import MARK, marked, marked_leaves, readable
from .diagnosis import cause_of_no_hello, excerpt, is_secret, split_hello, states_an_error
from .framing import BASE_1_1, MESSAGE_LIMIT, MONITORING, NETCONF, BadMessage, Element, Framing, local_name, parse
from .rpc_errors import child_text, errors_in, locked

Datastore = Literal["running", "candidate"]
DefaultOperation = Literal["merge", "replace", "none"]

_STANDARD_CAPABILITY = re.compile(r"urn:ietf:params:(?:xml:ns:)?netconf(?::capability)?(:[\w-]+)(:[\d.]+)")
_NETCONFD = "http://netconfcentral.org/ns/yuma-ncx"
_PACKET = 32768
_GOODBYE_SECONDS = 5


class SchemaId(NamedTuple):
    name: str
    version: str


class NetconfSession:
    """Connects at once. Threads may share it, and take turns.

    A request raises Refused if the router says no. It raises NoReply, and ends the session, if the reply is late,
    cut off or unusable; after that, requests raise Unreachable.
    """

    def __init__(self, target: Target, handler: str = "default", reply_limit: int = MESSAGE_LIMIT) -> None:
        self.target = target
        self.warnings: list[str] = []
        """The warnings that came with requests that succeeded."""
        self.commit_seconds = 0.0
        """How long a commit, a validation or a save may take, if that is more than the command timeout."""
        self._handler = make_device_handler({"name": handler})
        self._framing = Framing(reply_limit)
        self._turn = threading.Lock()
        self._message_id = 0
        self._last_message = b""
        with ExitStack() as on_failure:
            self._connection = on_failure.enter_context(connect(target))
            self._channel = self._connection.subsystem(self._handler.get_ssh_subsystem_names()[0])
            self._channel.settimeout(None)  # Each exchange has a deadline instead.
            self._greet()
            on_failure.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def connected(self) -> bool:
        return self._connection.transport.is_active() and not (self._channel.closed or self._channel.eof_received)

    def supports(self, capability: str) -> bool:
        """A URI without its parameters, or a short name such as `:candidate` or `:confirmed-commit:1.1`."""
        return capability in self._supported

    def lock(self, datastore: Datastore) -> None:
        try:
            self._request(f"lock {datastore}", f"<lock><target><{datastore}/></target></lock>")
        except Refused as refusal:
            # RFC 6241 names no error for a candidate with pending edits. netconfd says resource-denied.
            if isinstance(refusal, Locked) or all(error.tag != "resource-denied" for error in refusal.errors):
                raise
            raise locked(self.target, f"lock {datastore}", list(refusal.errors)) from None

    def unlock(self, datastore: Datastore) -> None:
        self._request(f"unlock {datastore}", f"<unlock><target><{datastore}/></target></unlock>")

    def get_config(self, datastore: Datastore, subtree_filter_xml: str | None = None) -> Element:
        """The <data> element. The filter is the children of <filter>; None reads everything."""
        request = f"<get-config><source><{datastore}/></source>{_filter(subtree_filter_xml)}</get-config>"
        return self._data("get-config", request)

    def get(self, subtree_filter_xml: str | None = None) -> Element:
        return self._data("get", f"<get>{_filter(subtree_filter_xml)}</get>")

    def command(self, line: str) -> str:
        """Junos's own RPC, which runs an operational command and returns its text."""
        return "".join(map(str, self._request("command", f'<command format="text">{line}</command>').itertext()))

    def edit(
        self, datastore: Datastore, config_children_xml: str, default_operation: DefaultOperation | None = None
    ) -> None:
        if MARK in config_children_xml:
            value = readable(re.findall(f"[^<>]*{MARK}[^<>]*", config_children_xml)[0])
            raise Refused(
                f"{self.target.name}: the change was not sent. It would write {self.target.quote(value)}, which was "
                "read from a router with bytes that NETCONF cannot carry. Correct it there, or in the intent."
            )
        options = f"<default-operation>{default_operation}</default-operation>" if default_operation else ""
        if self.supports(":rollback-on-error"):
            options += "<error-option>rollback-on-error</error-option>"
        config = f"<config>{config_children_xml}</config>"
        self._request("edit-config", f"<edit-config><target><{datastore}/></target>{options}{config}</edit-config>")

    def validate(self, datastore: Datastore = "candidate") -> None:
        self._require(":validate")
        source = f"<{datastore}/>"
        if self.supports(_NETCONFD):
            # Once netconfd 2.13 has validated its candidate, it answers the commit with <ok/> and drops the edits.
            # Validating a copy does no such harm.
            copy = "".join(etree.tostring(child, encoding="unicode") for child in self.get_config(datastore))
            source = f"<config>{copy}</config>"
        self._request("validate", f"<validate><source>{source}</source></validate>", self.commit_seconds)

    def commit(self, confirm_within: int | None = None) -> None:
        """With `confirm_within` seconds, the router rolls back unless this session commits again in time."""
        if confirm_within is None:
            self._request("commit", "<commit/>", self.commit_seconds)
            return
        self._require(":confirmed-commit")  # A router that ignored <confirmed/> would commit for good.
        timer = f"<confirmed/><confirm-timeout>{confirm_within:d}</confirm-timeout>"
        self._request("commit", f"<commit>{timer}</commit>", self.commit_seconds)

    def cancel_commit(self) -> None:
        self._require(":confirmed-commit:1.1")
        self._request("cancel-commit", "<cancel-commit/>")

    def save(self) -> None:
        """A router with a startup datastore boots from it, and a commit leaves it alone (RFC 6241, section 8.7)."""
        if self.supports(":startup"):
            request = "<copy-config><target><startup/></target><source><running/></source></copy-config>"
            self._request("copy-config to startup", request, self.commit_seconds)

    def discard(self) -> None:
        self._request("discard-changes", "<discard-changes/>")

    def schemas(self) -> list[SchemaId]:
        """The YANG modules and submodules that the router offers (RFC 6022). Their names are the router's words."""
        data = self.get(f'<netconf-state xmlns="{MONITORING}"><schemas/></netconf-state>')
        return sorted(
            {
                SchemaId(child_text(entry, "identifier"), child_text(entry, "version"))
                for entry in data.iterfind("{*}netconf-state/{*}schemas/{*}schema")
                if child_text(entry, "format").rpartition(":")[2] == "yang"
            }
        )

    def get_schema(self, name: str, version: str | None = None) -> str:
        """The module's text. YANG is the default format."""
        wanted = f"<identifier>{escape(name)}</identifier>"
        if version:
            wanted += f"<version>{escape(version)}</version>"
        data = self._data(f"get-schema {name}", f'<get-schema xmlns="{MONITORING}">{wanted}</get-schema>')
        return re.sub(f"{MARK}..", "\ufffd", data.text or "")  # YANG parsers refuse the mark

    def ping(self) -> None:
        """Restart the router's idle timer. An empty filter selects nothing (RFC 6241, section 6.4.2)."""
        with suppress(Refused):  # A refusal is a sign of life too.
            self.get_config("running", "")

    def rpc(self, request_xml: str) -> Element:
        """Any other operation. Returns the <rpc-reply>."""
        return self._request("the request", request_xml)

    def close(self) -> None:
        """Never fails. A router that is still there has released our locks when it returns."""
        with suppress(TransportError):
            self._request("close-session", "<close-session/>", min(_GOODBYE_SECONDS, self.target.command_timeout))
        self._connection.close()

    def _greet(self) -> None:
        ours = self._handler.get_capabilities()
        try:
            with self._exchange("the NETCONF hello", self.target.command_timeout, greeting=True):
                with suppress(*SSH_FAILURES):  # A router that has already hung up may have said why.
                    self._send(HelloHandler.build(ours, self._handler))
                self._read_hello(self._next_message())
                self._framing.chunked = self.supports(":base:1.1") and BASE_1_1 in ours
                if self.supports(_NETCONFD):
                    self._wake_netconfd()
        except NoReply as error:
            raise Unreachable(str(error)) from None

    def _read_hello(self, message: bytes) -> None:
        banner, rest = split_hello(message)
        if states_an_error(banner):
            raise BadMessage("starts with an error")
        if banner:
            self.warnings.append(f"ahead of its NETCONF hello, the router said {excerpt(self.target, banner)}")
        hello = self._parse(rest)
        session_id = child_text(hello, "session-id")
        if local_name(hello) != "hello" or not re.fullmatch(r"[0-9]{1,20}", session_id):
            raise BadMessage("is not a hello with a session ID")
        self.session_id = int(session_id)
        self.capabilities = tuple((uri.text or "").strip() for uri in hello.iterfind("{*}capabilities/{*}capability"))
        self._supported = {name for uri in self.capabilities for name in _names_of(uri)}

    def _wake_netconfd(self) -> None:
        """A request that reaches netconfd 2.13 together with our hello lies unread until another one follows."""
        for sent in itertools.count(1):
            self._send(f'<rpc xmlns="{NETCONF}" message-id="0"><get>{_filter("")}</get></rpc>')
            self._channel.settimeout(0.05 * 2**sent)
            with suppress(TimeoutError):
                self._receive()
                break
        self._channel.settimeout(None)
        for _ in range(sent - 1):
            self._receive()

    def _require(self, capability: str) -> None:
        if not self.supports(capability):
            raise Refused(f"{self.target.name}: the router does not offer the NETCONF capability {capability}.")

    def _data(self, what: str, request: str) -> Element:
        reply = self._request(what, request)
        data = reply.find("{*}data")
        if data is None:  # Taking this for an empty configuration would make us rewrite all of it.
            said = excerpt(self.target, etree.tostring(reply))
            raise Refused(f"{self.target.name}: the reply to {what} holds no <data>. The router said {said}.")
        for path, leaf in marked_leaves(data):
            if path and not is_secret(local_name(leaf)):
                value = self.target.quote(readable(leaf.text or ""))
                if (warning := f"{path} is {value}, with bytes that NETCONF cannot carry") not in self.warnings:
                    self.warnings.append(warning)
        return data

    def _request(self, what: str, request: str, seconds: float = 0) -> Element:
        with self._turn:
            if not self.connected:
                raise Unreachable(
                    f"{self.target.name}: the NETCONF session has ended, so {what} was not sent.{self._ending()}"
                )
            self._message_id += 1
            with self._exchange(what, max(seconds, self.target.command_timeout)):
                self._send(f'<rpc xmlns="{NETCONF}" message-id="{self._message_id}">{request}</rpc>')
                reply = self._reply()
        errors = errors_in(self.target, reply)
        if all(error.severity == "warning" for error in errors):
            self.warnings += [f"{what}: {error}" for error in errors]
            return reply
        if any(error.tag in ("lock-denied", "in-use") for error in errors):
            raise locked(self.target, what, errors)
        raise Refused(f"{self.target.name}: the router refused {what}:", errors)

    @contextmanager
    def _exchange(self, what: str, seconds: float, *, greeting: bool = False) -> Iterator[None]:
        place = 0, 0
        with self._connection.deadline(seconds) as deadline:
            try:
                yield
                return
            except BadMessage as error:
                problem, place = f"the reply to {what} {self.target.redact(str(error))}", (error.line, error.column)
            except SSH_FAILURES:
                problem = f"the connection closed before the reply to {what}"
        if deadline.expired:
            problem = f"no reply to {what} in {seconds:g} s (ansible_command_timeout)"
        said = (self._last_message or self._framing.unfinished).strip()
        on_stderr = self._waiting(self._channel.recv_stderr_ready, self._channel.recv_stderr)
        message = f"{self.target.name}: {problem}{self._connection.last_words()}."
        if quotes := [excerpt(self.target, text, *at) for text, at in ((said, place), (on_stderr, ())) if text]:
            message += f" The router said {' and '.join(quotes)}."
        self._connection.close()
        raise NoReply(f"{message} {cause_of_no_hello(on_stderr + said)}" if greeting else message)

    def _ending(self) -> str:
        """What the router said as it ended the session between two requests, such as that it was idle too long."""
        channel = self._channel
        said = self._waiting(channel.recv_ready, channel.recv)
        said += self._waiting(channel.recv_stderr_ready, channel.recv_stderr)
        said = (self._framing.unfinished + said).strip()
        return f" The router said {excerpt(self.target, said)}." if said else ""

    @staticmethod
    def _waiting(ready: Callable[[], bool], receive: Callable[[int], bytes]) -> bytes:
        with suppress(*SSH_FAILURES):
            return receive(_PACKET).strip() if ready() else b""
        return b""

    def _send(self, message: str) -> None:
        self._last_message = b""
        framed = self._framing.frame(message.encode())
        for start in range(0, len(framed), _PACKET):  # sendall copies all that remains for every packet.
            self._channel.sendall(framed[start : start + _PACKET])

    def _receive(self) -> Element:
        return self._parse(self._next_message())

    def _next_message(self) -> bytes:
        self._last_message = b""
        while (message := self._framing.take()) is None:
            if not (data := self._channel.recv(2**20)):
                raise EOFError
            self._framing.feed(data)
        self._last_message = message
        return message

    def _parse(self, message: bytes) -> Element:
        with suppress(BadMessage):
            return parse(message)
        message = marked(message)
        try:
            return parse(message)
        except BadMessage:
            # Junos leaves an element open in some replies from two routing engines, and its handler mends that.
            text = message.decode()
            if "routing-engine" in text and isinstance(mended := self._handler.handle_raw_dispatch(text), str):
                return parse(mended.encode())
            raise

    def _reply(self) -> Element:
        while local_name(reply := self._receive()) == "notification":
            pass
        strict = self._handler.perform_qualify_check()
        if reply.tag != f"{{{NETCONF}}}rpc-reply" and (strict or local_name(reply) != "rpc-reply"):
            raise BadMessage("is not an <rpc-reply>")
        # A server that could not read a request cannot repeat its ID (RFC 6241, section 4.3).
        message_id = reply.get("message-id")
        if message_id != str(self._message_id) and (message_id or reply.find("{*}rpc-error") is None):
            raise BadMessage("answers another request")
        return reply


def _names_of(uri: str) -> list[str]:
    bare = uri.partition("?")[0]
    standard = _STANDARD_CAPABILITY.fullmatch(bare)
    return [uri, bare, standard[1], standard[1] + standard[2]] if standard else [uri, bare]


def _filter(subtree: str | None) -> str:
    return "" if subtree is None else f'<filter type="subtree">{subtree}</filter>'
