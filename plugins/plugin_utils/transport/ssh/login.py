"""User authentication: the keys that were named, the password, and then the agent and the default keys."""

import copy
import io
import os
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import lru_cache, partial
from pathlib import Path

import paramiko
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from paramiko.agent import AgentSSH
from paramiko.common import cMSG_SERVICE_REQUEST

from ..errors import Unreachable
from .target import Target

_DEFAULT_KEYS = tuple(Path("~/.ssh", name) for name in ("id_ed25519", "id_ecdsa", "id_rsa"))
_KEY_CLASSES: dict[type, type[paramiko.PKey]] = {
    ed25519.Ed25519PrivateKey: paramiko.Ed25519Key,
    ec.EllipticCurvePrivateKey: paramiko.ECDSAKey,
    rsa.RSAPrivateKey: paramiko.RSAKey,
}
_keys_lock = threading.Lock()

_Attempt = tuple[str, Callable[[], object]]


class Transport(paramiko.Transport):
    """Asks for the authentication service once (RFC 4253, section 10).

    paramiko asks anew for each key and password, and strict servers hang up on that. Its own remedy,
    ServiceRequestingTransport, sleeps 100 ms and can miss a quick answer.
    """

    _service_requested = False

    def _send_message(self, data: paramiko.Message) -> None:
        if data.asbytes().startswith(cMSG_SERVICE_REQUEST):
            if self._service_requested:
                acceptance = paramiko.Message(data.asbytes()[1:])  # It would only repeat the service's name.
                self.auth_handler._parse_service_accept(acceptance)  # type: ignore[union-attr]
                return
            self._service_requested = True
        super()._send_message(data)  # type: ignore[misc]


def log_in(transport: paramiko.Transport, target: Target) -> None:
    with ExitStack() as cleanup:
        _Login(transport, target, cleanup).run()


class _Login:
    def __init__(self, transport: paramiko.Transport, target: Target, cleanup: ExitStack) -> None:
        self._transport = transport
        self._target = target
        self._cleanup = cleanup
        self._tried: list[str] = []

    def run(self) -> None:
        for what, attempt in self._attempts():
            try:
                attempt()
            except paramiko.BadAuthenticationType as error:
                self._tried.append(f"{what}: the server takes only {self._target.redact(str(error.allowed_types))}")
            except paramiko.AuthenticationException:
                self._tried.append(f"{what}: refused")
            else:
                if self._transport.is_authenticated():
                    return
                self._tried.append(f"{what}: accepted, but not enough alone")
            if not self._transport.is_active():
                break
        target = self._target
        tried = self._tried or ["there is no key, agent or password to try"]
        raise Unreachable(
            f"{target.name}: cannot log in to {target.address} as {target.user} ({'; '.join(tried)}). "
            "Check ansible_user, and ansible_password or ansible_private_key_file."
        )

    def _attempts(self) -> Iterator[_Attempt]:
        """What the inventory names goes first, since a router allows few attempts."""
        target = self._target
        with_keys = "publickey" in target.methods
        if with_keys:
            if target.private_key:
                yield from self._key("ansible_private_key", target.private_key.encode())
            for path in target.key_files:
                yield from self._key_file(path.expanduser())
        yield from self._password()
        if with_keys and target.use_agent:
            yield from self._agent()
        if with_keys and not target.key_files and not target.private_key:
            for path in filter(Path.exists, map(Path.expanduser, _DEFAULT_KEYS)):
                yield from self._key_file(path)

    def _password(self) -> Iterator[_Attempt]:
        user, password, methods = self._target.user, self._target.password, self._target.methods
        if password is None:
            return
        if "password" in methods:
            fallback = "keyboard-interactive" in methods
            yield "the password", partial(self._transport.auth_password, user, password, fallback=fallback)
        elif "keyboard-interactive" in methods:

            def answer(_title: str, _instructions: str, prompts: list[tuple[str, bool]]) -> list[str]:
                return [password] * len(prompts)

            yield "the password", partial(self._transport.auth_interactive, user, answer)

    def _key_file(self, path: Path) -> Iterator[_Attempt]:
        try:
            text = path.read_bytes()
        except OSError as error:
            self._tried.append(f"{path}: {error.strerror}")
        else:
            yield from self._key(str(path), text, certificate=Path(f"{path}-cert.pub"))

    def _key(self, what: str, text: bytes, certificate: Path | None = None) -> Iterator[_Attempt]:
        # ansible.netcommon unlocks a key with ansible_password.
        with _keys_lock:
            key = _private_key(text, self._target.passphrase or self._target.password)
        if key is None:
            self._tried.append(f"{what}: not an Ed25519, ECDSA or RSA private key, or its passphrase is not right")
            return
        if certificate and certificate.exists():
            certified = copy.copy(key)
            try:
                certified.load_certificate(str(certificate))
            except (OSError, ValueError):
                self._tried.append(f"{certificate}: not a certificate for that key")
            else:
                yield self._offer(str(certificate), certified)
        yield self._offer(what, key)

    def _agent(self) -> Iterator[_Attempt]:
        path = self._target.agent_socket or os.environ.get("SSH_AUTH_SOCK")
        if not path:
            return
        connection = self._cleanup.enter_context(socket.socket(socket.AF_UNIX))
        connection.settimeout(self._target.timeout)
        agent = AgentSSH()  # paramiko.Agent would wait for ever, and knows only $SSH_AUTH_SOCK.
        try:
            connection.connect(str(Path(path).expanduser()))
            agent._connect(connection)  # type: ignore[attr-defined]
        except (OSError, paramiko.SSHException):
            self._tried.append(f"the agent at {path}: no answer")
        for key in agent.get_keys():
            yield self._offer(f"the agent's key {key.fingerprint}", key)

    def _offer(self, what: str, key: paramiko.PKey) -> _Attempt:
        return what, partial(self._transport.auth_publickey, self._target.user, key)


@lru_cache(maxsize=64)
def _private_key(text: bytes, passphrase: str | None) -> paramiko.PKey | None:
    """Cached, failures too: unlocking a key is slow by design, and a fleet shares one."""
    load = serialization.load_ssh_private_key if b"OPENSSH PRIVATE" in text else serialization.load_pem_private_key
    try:
        try:
            key = load(text, None)
        except (TypeError, ValueError):
            key = load(text, (passphrase or "").encode())
    except (TypeError, ValueError, UnsupportedAlgorithm):
        return None
    for kind, paramiko_class in _KEY_CLASSES.items():
        if isinstance(key, kind):
            # paramiko reads fewer formats than cryptography, and must be told the type.
            unlocked = key.private_bytes(
                serialization.Encoding.PEM, serialization.PrivateFormat.OpenSSH, serialization.NoEncryption()
            )
            return paramiko_class.from_private_key(io.StringIO(unlocked.decode()))
    return None
