"""Who may log in to a lab server, and the key by which they know it."""

from dataclasses import dataclass, field
from pathlib import Path

import asyncssh


def _new_key() -> asyncssh.SSHKey:
    return asyncssh.generate_private_key("ssh-ed25519")


@dataclass(frozen=True)
class Access:
    """Fresh keys, which any number of servers may share. Without a password, only the client's key logs in."""

    user: str = "srte"
    password: str | None = field(default=None, repr=False)
    host_key: asyncssh.SSHKey = field(default_factory=_new_key, repr=False)
    client_key: asyncssh.SSHKey = field(default_factory=_new_key, repr=False)

    def write_client_key(self, path: Path) -> None:
        path.unlink(missing_ok=True)
        path.touch(mode=0o600)
        path.write_bytes(self.client_key.export_private_key())

    def known_hosts_line(self, host: str, port: int) -> str:
        return f"[{host}]:{port} {self.host_key.export_public_key().decode().strip()}\n"
