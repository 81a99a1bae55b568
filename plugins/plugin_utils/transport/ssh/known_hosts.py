"""Host keys, checked as OpenSSH checks them (sshd(8), SSH_KNOWN_HOSTS FILE FORMAT)."""

import base64
import hashlib
import hmac
import threading
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from ..errors import Unreachable
from .options import host_matches
from .target import HostKeyChecking, Target

_REVOKED = "@revoked"
_AUTHORITY = "@cert-authority"
_files_lock = threading.Lock()


@dataclass(frozen=True)
class _Entry:
    place: str
    marker: str
    key_type: str
    key: bytes


class _File:
    """One known_hosts file, with the plain names indexed. Like OpenSSH, it skips a line that it cannot read."""

    def __init__(self, path: Path) -> None:
        self._plain: dict[str, list[_Entry]] = defaultdict(list)
        self._wild: list[tuple[list[str], _Entry]] = []
        self._hashed: list[tuple[hmac.HMAC, bytes, _Entry]] = []
        for number, line in enumerate(path.read_text(errors="replace").splitlines(), 1):
            try:
                self._add(f"{path}:{number}", line.split())
            except ValueError:
                continue

    def _add(self, place: str, fields: list[str]) -> None:
        if not fields or fields[0].startswith("#"):
            return
        marker = fields.pop(0) if fields[0].startswith("@") else ""
        hosts, key_type, key = fields[:3]
        entry = _Entry(place, marker, key_type, base64.b64decode(key, validate=True))
        if hosts.startswith("|1|"):
            salt, digest = map(base64.b64decode, hosts[3:].split("|"))
            self._hashed.append((hmac.new(salt, digestmod="sha1"), digest, entry))
        elif any(special in hosts for special in "*?!"):
            self._wild.append((hosts.split(","), entry))
        else:
            for host in hosts.lower().split(","):
                self._plain[host].append(entry)

    def entries(self, name: str) -> Iterator[_Entry]:
        yield from self._plain.get(name, ())
        yield from (entry for patterns, entry in self._wild if host_matches(name, patterns))
        encoded = name.encode()
        for salted, digest, entry in self._hashed:
            attempt = salted.copy()
            attempt.update(encoded)
            if attempt.digest() == digest:
                yield entry


@lru_cache(maxsize=32)
def _parsed(path: Path, _version: tuple[int, int]) -> _File:
    return _File(path)


class KnownHost:
    """What the known_hosts files say about one target."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._files = list(self._read())
        self._bare_name = (target.host_key_alias or target.host).lower()
        plain = target.port == 22 or target.host_key_alias
        self._name = self._bare_name if plain else f"[{self._bare_name}]:{target.port}"
        self._own = self._entries(self._name)
        # A host that is not listed with its port may be listed without.
        self._inherited = [] if plain or _keys(self._own) else self._entries(self._bare_name)

    def key_types(self) -> set[str]:
        """A server with several keys must be asked for one that we know."""
        return {entry.key_type for entry in _keys(self._own + self._inherited)}

    def check(self, key_type: str, key: bytes) -> None:
        target = self._target
        entries = self._own + self._inherited
        digest = base64.b64encode(hashlib.sha256(key).digest()).decode().rstrip("=")
        subject = f"{target.name}: the host key of {self._name} ({key_type} SHA256:{digest})"
        for entry in entries:
            if entry.marker == _REVOKED and entry.key == key:
                raise Unreachable(f"{subject} is revoked at {entry.place}. Give the router a new key.")
        if target.host_key_checking is HostKeyChecking.OFF or any(entry.key == key for entry in _keys(entries)):
            return
        if known := _keys(self._own):
            raise Unreachable(
                f"{subject} has changed: it is not the one at {known[0].place}. Somebody may be in the middle. "
                f"If the router did get a new key, remove the old one with ssh-keygen -R '{self._name}'."
            )
        if authority := next((entry for entry in entries if entry.marker == _AUTHORITY), None):
            raise Unreachable(
                f"{subject} is not known, and the {_AUTHORITY} at {authority.place} cannot be honoured. "
                "List the host's own key."
            )
        if target.host_key_checking is HostKeyChecking.STRICT:
            raise Unreachable(
                f"{subject} is not known. Compare it with the router's own, then add it: "
                f"ssh-keyscan -p {target.port} {target.host} >> {target.known_hosts[0]}"
            )
        if target.record_host_keys:
            self._remember(key_type, key)

    def _remember(self, key_type: str, key: bytes) -> None:
        path = self._target.known_hosts[0].expanduser()
        try:
            path.parent.mkdir(mode=0o700, exist_ok=True)
            with _files_lock, path.open("ab") as file:
                unfinished = file.tell() and not path.read_bytes().endswith(b"\n")
                line = f"{self._name} {key_type} {base64.b64encode(key).decode()}\n"
                file.write(b"\n" * unfinished + line.encode())
        except OSError as error:
            raise Unreachable(f"{self._target.name}: cannot add its host key to {path}: {error.strerror}.") from None

    def _read(self) -> Iterator[_File]:
        for path in map(Path.expanduser, self._target.known_hosts):
            try:
                with _files_lock:
                    status = path.stat()
                    file = _parsed(path, (status.st_mtime_ns, status.st_size))
            except FileNotFoundError:
                continue
            except OSError as error:
                raise Unreachable(f"{self._target.name}: cannot read {path}: {error.strerror}.") from None
            yield file

    def _entries(self, name: str) -> list[_Entry]:
        return [entry for file in self._files for entry in file.entries(name)]


def _keys(entries: list[_Entry]) -> list[_Entry]:
    return [entry for entry in entries if not entry.marker]
