"""User authentication: keys, the password and keyboard-interactive, in the order that was asked for."""

import copy
import io
import os
import re
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

import paramiko
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from paramiko.agent import AgentSSH

from ..errors import Unreachable
from .target import Target
from .transport import Transport

_DEFAULT_KEYS = tuple(Path("~/.ssh", name) for name in ("id_ed25519", "id_ecdsa", "id_rsa"))
_KEY_CLASSES: dict[type, type[paramiko.PKey]] = {
    ed25519.Ed25519PrivateKey: paramiko.Ed25519Key,
    ec.EllipticCurvePrivateKey: paramiko.ECDSAKey,
    rsa.RSAPrivateKey: paramiko.RSAKey,
}
_keys_lock = threading.Lock()

_ASKS_FOR_USER = re.compile(r"\s*(user ?name|user|login)\s*:\s*", re.IGNORECASE)
_ASKS_FOR_NEW_PASSWORD = re.compile(r"\bnew\b.{0,12}password", re.IGNORECASE)


class _Attempt(NamedTuple):
    method: str
    what: str
    run: Callable[[], object]


class _Unanswerable(paramiko.SSHException):
    """The server asks something that we cannot know. paramiko then ends the connection."""


def log_in(transport: Transport, target: Target) -> None:
    with ExitStack() as cleanup:
        _Login(transport, target, cleanup).run()


class _Login:
    def __init__(self, transport: Transport, target: Target, cleanup: ExitStack) -> None:
        self._transport = transport
        self._target = target
        self._cleanup = cleanup
        self._tried: list[str] = []
        self._not_offered: list[_Attempt] = []
        self._password_given = False

    def run(self) -> None:
        transport, target = self._transport, self._target
        for attempt in self._attempts():
            self._try(attempt)
            # A server that wants two methods may offer the second only once the first has succeeded.
            while transport.is_active() and not transport.is_authenticated() and (again := self._now_offered()):
                self._try(again)
            if transport.is_authenticated():
                return
            if not transport.is_active():
                break
        heard = transport.packetizer
        if skipped := ", ".join(dict.fromkeys(attempt.what for attempt in self._not_offered)):
            self._tried.append(f"{skipped}: the server takes only {target.redact(', '.join(heard.methods or ()))}")
        tried = self._tried or ["there is no key, agent or password to try"]
        said = b" ".join(filter(None, (heard.banner, heard.goodbye)))
        raise Unreachable(
            f"{target.name}: cannot log in to {target.address} as {target.user} ({'; '.join(tried)}). "
            "Check ansible_user, and ansible_password or ansible_private_key_file."
            + (f" The server said: {target.quote(said)}" if said else "")
        )

    def _try(self, attempt: _Attempt) -> None:
        if not self._is_offered(attempt):  # It would only use up one of the few attempts that a router allows.
            self._not_offered.append(attempt)
            return
        known_to_be_offered = self._transport.packetizer.methods is not None
        try:
            attempt.run()
        except _Unanswerable as question:
            self._tried.append(f"{attempt.what}: {question}")
        except paramiko.AuthenticationException:
            if known_to_be_offered or self._is_offered(attempt):
                self._tried.append(f"{attempt.what}: refused")
            else:
                self._not_offered.append(attempt)
        else:
            self._tried.append(f"{attempt.what}: accepted, but not enough alone")

    def _is_offered(self, attempt: _Attempt) -> bool:
        methods = self._transport.packetizer.methods
        return methods is None or attempt.method in methods

    def _now_offered(self) -> _Attempt | None:
        if attempt := next(filter(self._is_offered, self._not_offered), None):
            self._not_offered.remove(attempt)
        return attempt

    def _attempts(self) -> Iterator[_Attempt]:
        """Unless an order is stated, what the inventory names goes first, since a router allows few attempts."""
        target = self._target
        for method in target.methods:
            if method == "publickey":
                yield from self._named_keys()
                if target.methods_ordered:
                    yield from self._other_keys()
            elif target.password is not None:
                yield self._with_password(method, target.password)
        if "publickey" in target.methods and not target.methods_ordered:
            yield from self._other_keys()

    def _named_keys(self) -> Iterator[_Attempt]:
        if self._target.private_key:
            yield from self._key("ansible_private_key", self._target.private_key.encode())
        for path in self._target.key_files:
            yield from self._key_file(path.expanduser())

    def _other_keys(self) -> Iterator[_Attempt]:
        target = self._target
        if target.use_agent:
            yield from self._agent()
        if target.use_default_keys and not target.key_files and not target.private_key:
            for path in filter(Path.exists, map(Path.expanduser, _DEFAULT_KEYS)):
                yield from self._key_file(path)

    def _with_password(self, method: str, password: str) -> _Attempt:
        transport, user = self._transport, self._target.user
        if method == "password":
            return _Attempt(method, "the password", partial(transport.auth_password, user, password, fallback=False))

        def answers(title: str, instructions: str, prompts: list[tuple[str, bool]]) -> list[str]:
            return [self._answer(prompt, f"{title} {instructions}", password) for prompt, _ in prompts]

        return _Attempt(method, method, partial(transport.auth_interactive, user, answers))

    def _answer(self, prompt: str, preface: str, password: str) -> str:
        """The password is given once. A further question is for a one-time code, a new password or another try."""
        expected = self._target.password_prompt
        if _ASKS_FOR_USER.fullmatch(prompt):
            return self._target.user
        # A prompt that is set for all hosts need not be this one's, so the usual word counts too.
        asks_for_password = not expected or expected in prompt or "password" in prompt.lower()
        if self._password_given or _ASKS_FOR_NEW_PASSWORD.search(prompt) or not asks_for_password:
            when = " after the password" if self._password_given else ""
            raise _Unanswerable(f"no answer to {self._target.quote(f'{preface} {prompt}')}, which was asked{when}")
        self._password_given = True
        return password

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
        return _Attempt("publickey", what, partial(self._transport.auth_publickey, self._target.user, key))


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
