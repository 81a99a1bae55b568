"""A logged-in SSH connection, direct or through jump hosts or a proxy command."""

import logging
import socket
import subprocess
import tempfile
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import IO, Self

import paramiko
from paramiko.ssh_exception import IncompatiblePeer

from ..errors import Unreachable
from ..limits import Deadline, raise_descriptor_limit
from .known_hosts import KnownHost
from .login import log_in
from .target import Target
from .transport import Transport

SSH_FAILURES = (OSError, EOFError, paramiko.SSHException)
"""What paramiko raises when a connection or a channel breaks."""

# paramiko logs a traceback for each failure that it also raises. Nothing of it may reach stderr or Ansible's log.
_LOG = logging.getLogger("srte.paramiko")
_LOG.setLevel(logging.CRITICAL + 1)

# paramiko's reader wakes ten times a second to see whether it should stop. We wake it by shutting the socket down,
# so it needs to wake by itself only for keepalives.
_IDLE_WAKE = 5

# By default sshd starts to drop connections when ten have not logged in yet (MaxStartups).
_jump_logins: dict[str, threading.Semaphore] = {}

_STDERR_KEPT = 65536
_NETCONF_PORT = 830


def connect(target: Target) -> "SshConnection":
    """Check the host key and log in. Raises Unreachable."""
    raise_descriptor_limit()
    return SshConnection(target)


class SshConnection:
    def __init__(self, target: Target) -> None:
        self.target = target
        self._cleanup = ExitStack()
        self._socket: socket.socket | None = None
        self._jump: SshConnection | None = None
        self._proxy_stderr: IO[bytes] | None = None
        with ExitStack() as on_failure:
            on_failure.callback(self.close)
            known_host = KnownHost(target)
            self.transport = Transport(self._dial())
            self._cleanup.callback(self.transport.close)
            self._start(known_host)
            on_failure.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def subsystem(self, name: str) -> paramiko.Channel:
        return self._session(f"the {name} subsystem", lambda channel: channel.invoke_subsystem(name))

    def shell(self, width: int = 511, height: int = 1000) -> paramiko.Channel:
        """An interactive shell on a terminal."""

        def start(channel: paramiko.Channel) -> None:
            channel.get_pty("vt100", width, height)
            channel.invoke_shell()

        return self._session("a shell", start)

    def execute(self, command: str) -> "RemoteCommand":
        return RemoteCommand(self, self._session("a command", lambda channel: channel.exec_command(command)))

    def last_words(self) -> str:
        """The reason that the server gave for ending the connection, to be appended to a sentence. Often empty."""
        goodbye = self.transport.packetizer.goodbye
        return f"; the server hung up with {self.target.quote(goodbye)}" if goodbye else ""

    def deadline(self, seconds: float) -> Deadline:
        """A context that cuts the connection if it lasts longer, which ends every wait inside it."""
        return Deadline(seconds, self._cut)

    def close(self) -> None:
        self._cut()
        self._cleanup.close()

    def _cut(self) -> None:
        if self._jump:
            self._jump._cut()
        elif self._socket:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)

    def _dial(self) -> "socket.socket | _Tunnel":
        target = self.target
        if target.jump:
            return self._through_jump_host(target.jump)
        try:
            if target.proxy_command:
                self._socket = self._through_command(target.proxy_command)
            else:
                self._socket = socket.create_connection((target.host, target.port), target.timeout)
                self._cleanup.enter_context(self._socket)
                self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        except (OSError, UnicodeError) as error:
            remedy = "Check ansible_host and ansible_port"
            if target.port == _NETCONF_PORT:
                remedy += ", and that NETCONF is enabled on the router"
            raise self._unreachable(f"{self._reason(error)}. {remedy}") from None
        return self._socket

    def _through_jump_host(self, jump: Target) -> "_Tunnel":
        logins = _jump_logins.setdefault(jump.address, threading.Semaphore(8))
        with ExitStack() as turn:
            # Behind a jump host that does not answer, a fleet must not queue for one timeout after another.
            if logins.acquire(timeout=jump.timeout):
                turn.callback(logins.release)
            self._jump = self._cleanup.enter_context(SshConnection(jump))
            # sshd goes on counting a login for a moment after it has accepted it, but not once it answers a request.
            with self.deadline(jump.timeout), suppress(*SSH_FAILURES):  # a broken connection fails again below
                self._jump.transport.global_request("keepalive@openssh.com")
        with self.deadline(self.target.timeout) as deadline:
            try:
                destination = (self.target.host, self.target.port)
                return _Tunnel(self._jump.transport.open_channel("direct-tcpip", destination, ("127.0.0.1", 0)))
            except SSH_FAILURES as error:
                raise self._unreachable(f"from the jump host {jump.host}: {self._reason(error, deadline)}") from None

    def _through_command(self, command: str) -> socket.socket:
        """paramiko.ProxyCommand uses select(), which fails on a descriptor above 1,023."""
        ours, theirs = socket.socketpair()
        self._cleanup.enter_context(ours)
        with theirs:
            self._proxy_stderr = self._cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            process = subprocess.Popen(
                f"exec {command}", shell=True, stdin=theirs.fileno(), stdout=theirs.fileno(), stderr=self._proxy_stderr
            )
        self._cleanup.callback(process.wait)
        self._cleanup.callback(process.kill)
        return ours

    def _start(self, known_host: KnownHost) -> None:
        transport, target = self.transport, self.target
        transport.set_log_channel(_LOG.name)
        transport.sock.settimeout(min(_IDLE_WAKE, target.keepalive or _IDLE_WAKE))
        # Our deadline is the one that counts.
        transport.banner_timeout = transport.handshake_timeout = transport.auth_timeout = 2 * target.timeout
        known = known_host.key_types()
        if "ssh-rsa" in known:
            known |= {"rsa-sha2-512", "rsa-sha2-256"}  # RFC 8332: the same key, with better signatures.
        options = transport.get_security_options()
        options.key_types = sorted(options.key_types, key=lambda key_type: key_type not in known)
        with self.deadline(target.timeout) as deadline:
            try:
                transport.start_client()
                key = transport.get_remote_server_key()
                known_host.check(key.get_name(), key.asbytes())
                log_in(transport, target)
            except (*SSH_FAILURES, ValueError) as error:
                raise self._unreachable(self._handshake_failure(error, deadline)) from None
            except Unreachable as error:
                if deadline.expired:
                    raise self._unreachable(self._reason(error, deadline)) from None
                raise
        transport.set_keepalive(target.keepalive)

    def _handshake_failure(self, error: Exception, deadline: Deadline) -> str:
        target, heard = self.target, self.transport.packetizer
        if isinstance(error, IncompatiblePeer) and (unmatched := self.transport.unmatched_algorithms()):
            return target.redact(_no_common_algorithm(unmatched))
        if heard.first_lines and not heard.first_lines[-1].startswith("SSH-"):
            return (
                f"it said {target.quote(' '.join(heard.first_lines))} in place of an SSH greeting. "
                "Either it turns this client away, or ansible_port is not its SSH port"
            )
        return self._reason(error, deadline) + self.last_words()

    def _session(self, what: str, start: Callable[[paramiko.Channel], None]) -> paramiko.Channel:
        with self.deadline(self.target.timeout) as deadline:
            try:
                channel = self.transport.open_session()
                start(channel)
            except SSH_FAILURES as error:
                raise Unreachable(
                    f"{self.target.name}: {self.target.address} did not start {what}: "
                    f"{self._reason(error, deadline)}{self.last_words()}. "
                    f"Check that it is enabled on this port for {self.target.user}."
                ) from None
        channel.settimeout(self.target.command_timeout)
        return channel

    def _reason(self, error: Exception, deadline: Deadline | None = None) -> str:
        if isinstance(error, TimeoutError) or (deadline and deadline.expired):
            return f"no answer in {self.target.timeout:g} s (ansible_timeout)"
        reason = getattr(error, "strerror", None) or str(error) or "the connection was closed"
        if self._proxy_stderr:
            self._proxy_stderr.seek(0)
            if said := self._proxy_stderr.read(1000).decode(errors="replace"):
                reason = f"ProxyCommand said: {said}"
        return self.target.redact(reason).rstrip(".")

    def _unreachable(self, reason: str) -> Unreachable:
        return Unreachable(f"{self.target.name}: cannot connect to {self.target.address}: {reason}.")


def _no_common_algorithm(unmatched: dict[str, list[str]]) -> str:
    offers = "; ".join(f"as {kind} it offers only {', '.join(names)}" for kind, names in unmatched.items())
    needed = (name for kind in ("key exchange", "host key") for name in unmatched.get(kind, ()))
    remedy = "We already offer all that paramiko has, so no SSH option helps. Enable a newer algorithm on the router"
    if any(name.endswith("-sha1") or name == "ssh-rsa" for name in needed):
        return f"{offers}. That is SHA-1, which paramiko 5 has dropped. {remedy}, or install 'paramiko<5'"
    return f"{offers}. {remedy}"


class _Tunnel:
    """A jump host's channel in the place of a socket."""

    def __init__(self, channel: paramiko.Channel) -> None:
        self._channel = channel

    def __getattr__(self, name: str) -> object:
        return getattr(self._channel, name)

    def close(self) -> None:
        """paramiko's reader calls this unguarded, and a channel, unlike a socket, may fail to close."""
        with suppress(*SSH_FAILURES):
            self._channel.close()


class RemoteCommand:
    """A remote command's input and output. Like a socket, it raises TimeoutError or another OSError."""

    def __init__(self, connection: SshConnection, channel: paramiko.Channel) -> None:
        self._connection = connection
        self._channel = channel
        self._stderr = b""

    def settimeout(self, seconds: float | None) -> None:
        self._channel.settimeout(seconds)

    def sendall(self, data: bytes) -> None:
        sent = 0
        while sent < len(data):
            # Channel.sendall copies all that remains for every packet, and waits for ever on a full socket.
            with self._connection.deadline(self._channel.gettimeout() or float("inf")) as deadline:
                try:
                    count = self._channel.send(data[sent : sent + 32768])
                except (EOFError, paramiko.SSHException):
                    count = 0
            if deadline.expired:
                raise TimeoutError("the command does not read its input")
            if not count:
                raise BrokenPipeError("the command has ended")
            sent += count

    def recv(self, size: int) -> bytes:
        try:
            return self._channel.recv(size)
        except (EOFError, paramiko.SSHException) as error:
            raise ConnectionResetError("the SSH connection broke") from error

    def stderr(self) -> str:
        """The end of what the command has written to stderr so far. It is complete once there is an exit status."""
        with suppress(*SSH_FAILURES):
            while self._channel.recv_stderr_ready():
                self._stderr = (self._stderr + self._channel.recv_stderr(_STDERR_KEPT))[-_STDERR_KEPT:]
        return self._connection.target.redact(self._stderr.decode(errors="replace"))

    def exit_status(self, wait: float = 5) -> int | None:
        """None if the command still runs after `wait` seconds, or ended without a status."""
        self._channel.status_event.wait(wait)
        return self._channel.exit_status if self._channel.exit_status >= 0 else None

    def close(self) -> None:
        with suppress(*SSH_FAILURES):
            self._channel.close()
