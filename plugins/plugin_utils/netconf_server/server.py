"""One router's NETCONF service on a loopback port. A thousand of them fit one event loop."""

import hmac
import itertools
import logging
from collections import Counter
from collections.abc import Callable

import asyncssh

from ..model.errors import SrteError
from ..transport.limits import raise_descriptor_limit
from ..transport.netconf.framing import parse
from .access import Access
from .datastores import Datastores
from .errors import Rejected
from .faults import Fault, Rpc
from .operations import Operations, ServerCapabilities
from .schema import ServerSchema
from .session import ServerSession
from .tree import as_xml, edited

HOST = "127.0.0.1"

logging.getLogger("asyncssh").setLevel(logging.WARNING)  # It would report every connection and channel.


class NetconfServer:
    """Its hooks are called on the event loop, and may be replaced at any time."""

    def __init__(self, schema: ServerSchema, access: Access, capabilities: ServerCapabilities | None = None) -> None:
        self.schema = schema
        self.access = access
        self.capabilities = capabilities or ServerCapabilities()
        self.port = 0

        self.on_change: Callable[[], None] = lambda: None
        """Called after every change of running, rollbacks included, and before the reply."""
        self.state: Callable[[], str] = lambda: ""
        """The top-level state elements for <get>, side by side."""
        self.intercept: Callable[[Rpc], Fault | None] = lambda _rpc: None
        """Called before each request."""

        self.rpcs: Counter[str] = Counter()
        """The requests received, by operation, whatever became of them."""
        self.datastores = Datastores(schema, lambda: self.on_change())
        self.sessions: dict[int, ServerSession] = {}
        self._session_ids = itertools.count(1)
        self._connections: set[asyncssh.SSHServerConnection] = set()
        self._listener: asyncssh.SSHAcceptor | None = None

    @property
    def running_xml(self) -> str:
        """The top-level elements of running, side by side."""
        return as_xml(self.datastores.running)

    def load(self, config_children_xml: str) -> None:
        """Replace running, as somebody at the console would."""
        config = parse(f"<config>{config_children_xml}</config>".encode())
        try:
            tree = edited({}, self.schema.shape, self.schema.normalised(config), "merge")
            self.datastores.write("running", tree, session=0)
        except Rejected as rejection:
            raise SrteError(f"The server refuses this configuration: {' '.join(rejection.args)}") from None

    async def start(self, port: int = 0) -> None:
        """Listen on `port`, or on a free one."""
        raise_descriptor_limit()
        try:
            self._listener = await asyncssh.listen(
                HOST,
                port,
                server_factory=lambda: _SshServer(self.access, self._connections, self._new_session),
                server_host_keys=[self.access.host_key],
                encoding=None,
                allow_pty=False,
                agent_forwarding=False,
                gss_host=None,
                config=None,
                reuse_address=True,
            )
        except OSError as error:
            raise SrteError(f"Cannot listen on {HOST} port {port}: {error.strerror}.") from None
        self.port = self._listener.get_port()

    async def stop(self) -> None:
        """Like a reboot, this ends every session and undoes an unconfirmed commit. It can be started again."""
        if self._listener:
            self._listener.close()
            self._listener = None
        for session in list(self.sessions.values()):
            session.end()
        for connection in list(self._connections):
            connection.abort()
            await connection.wait_closed()
        self.datastores.roll_back()

    def _new_session(self) -> ServerSession:
        number = next(self._session_ids)
        operations = Operations(
            number, self.schema, self.capabilities, self.datastores, lambda: self.state(), self._kill
        )
        self.sessions[number] = ServerSession(operations, self._receive, self._ended)
        return self.sessions[number]

    def _receive(self, rpc: Rpc) -> Fault:
        self.rpcs[rpc.name] += 1
        return self.intercept(rpc) or Fault()

    def _kill(self, number: int) -> bool:
        if session := self.sessions.get(number):
            session.end()
        return session is not None

    def _ended(self, number: int) -> None:
        try:
            self.datastores.session_ended(number)
        finally:
            self.sessions.pop(number, None)


class _SshServer(asyncssh.SSHServer):
    """One connection's login. It offers the netconf subsystem and nothing else."""

    def __init__(
        self, access: Access, connections: set[asyncssh.SSHServerConnection], new_session: Callable[[], ServerSession]
    ) -> None:
        self._access = access
        self._connections = connections
        self._new_session = new_session

    def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
        self._connection = conn
        self._connections.add(conn)

    def connection_lost(self, exc: Exception | None) -> None:
        self._connections.discard(self._connection)

    def public_key_auth_supported(self) -> bool:
        return True

    def validate_public_key(self, username: str, key: asyncssh.SSHKey) -> bool:
        return username == self._access.user and key.public_data == self._access.client_key.public_data

    def password_auth_supported(self) -> bool:
        return self._access.password is not None

    def validate_password(self, username: str, password: str) -> bool:
        expected = self._access.password
        if expected is None or username != self._access.user:
            return False
        return hmac.compare_digest(password.encode(), expected.encode())

    def session_requested(self) -> ServerSession:
        return self._new_session()
