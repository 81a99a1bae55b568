"""OpenSSH's sshd on loopback, with keys of its own. The user's ~/.ssh is neither read nor written."""

import getpass
import os
import random
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa

from plugins.plugin_utils.transport.ssh.target import target_from
from tests.support.environment import eventually, program

_GENERATORS = {
    "ed25519": ed25519.Ed25519PrivateKey.generate,
    "ecdsa": lambda: ec.generate_private_key(ec.SECP256R1()),
    "rsa": lambda: rsa.generate_private_key(65537, 2048),
}
_unused_ports = list(range(10000, 32000))
random.SystemRandom().shuffle(_unused_ports)


def new_key(path, kind="ed25519"):
    """Write a private key, and return its public half as known_hosts and authorized_keys have it."""
    key = _GENERATORS[kind]()
    path.touch(mode=0o600)
    path.write_bytes(
        key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.OpenSSH, serialization.NoEncryption())
    )
    return key.public_key().public_bytes(serialization.Encoding.OpenSSH, serialization.PublicFormat.OpenSSH).decode()


def reserve_port():
    """A free port below those that the kernel hands out, so no connection can take it while a server starts."""
    while True:
        port = _unused_ports.pop()
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
        return port


@contextmanager
def daemon(command, log, **options):
    with log.open("w") as output:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, **options)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def wait_until_started(process, log, started):
    eventually(lambda: process.poll() is not None or started(), f"{process.args[0]} to start", seconds=300)
    assert process.poll() is None, log.read_text(errors="replace")[-4000:]


@dataclass
class Sshd:
    folder: Path
    port: int
    user: str
    host_keys: dict
    """The public keys, by kind."""

    @property
    def key_file(self):
        return self.folder / "client_key"

    @property
    def known_hosts(self):
        return self.folder / "known_hosts"

    @property
    def authorized_keys(self):
        return self.folder / "authorized_keys"

    @property
    def log(self):
        return self.folder / "sshd.log"

    @property
    def variables(self):
        return {
            "ansible_host": "127.0.0.1",
            "ansible_port": self.port,
            "ansible_user": self.user,
            "ansible_private_key_file": str(self.key_file),
            "ansible_ssh_common_args": f"-o UserKnownHostsFile={self.known_hosts} -o IdentitiesOnly=yes",
        }

    @property
    def target(self):
        return target_from("router", self.variables, 22)

    def jump_to(self, server):
        """The variables of another fixture, changed to reach it through this sshd."""
        variables = server.variables
        arguments = (
            f"-i {self.key_file} -o GlobalKnownHostsFile={self.known_hosts} -J {self.user}@127.0.0.1:{self.port}"
        )
        return variables | {"ansible_ssh_extra_args": arguments}


@contextmanager
def sshd(command=None, subsystems=None, host_keys=("ed25519",), environment=None, settings=(), port=None):
    """`command` replaces whatever a client asks to run, its shell too. `settings` are more lines of sshd_config.

    Commands see this process's PATH and an empty HOME.
    """
    executable = program("sshd", "openssh-server")
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)  # Only root's sshd separates privileges, in this empty folder.
    with tempfile.TemporaryDirectory(prefix="sshd-") as name:
        folder = Path(name)
        public_keys = {kind: new_key(folder / kind, kind) for kind in host_keys}
        server = Sshd(folder, port or reserve_port(), getpass.getuser(), public_keys)
        server.authorized_keys.write_text(f"{new_key(server.key_file)}\n")
        server.known_hosts.write_text("".join(f"[127.0.0.1]:{server.port} {key}\n" for key in public_keys.values()))
        (folder / "home").mkdir()
        variables = {"HOME": folder / "home", "PATH": os.environ["PATH"], **(environment or {})}
        lines = [
            *settings,
            f"ListenAddress 127.0.0.1:{server.port}",
            *(f"HostKey {folder / kind}" for kind in host_keys),
            f"AuthorizedKeysFile {server.authorized_keys}",
            "SetEnv " + " ".join(f'"{variable}={value}"' for variable, value in variables.items()),
            *(f"Subsystem {subsystem} {line}" for subsystem, line in (subsystems or {}).items()),
            *([f"ForceCommand {command}"] if command else []),
            "PasswordAuthentication no",
            "KbdInteractiveAuthentication no",
            "PermitUserRC no",
            "PidFile none",
            "PrintLastLog no",
            "PrintMotd no",
            "StrictModes no",
            "UsePAM no",
        ]
        (folder / "sshd_config").write_text("\n".join(lines) + "\n")
        with daemon([executable, "-D", "-e", "-f", folder / "sshd_config"], server.log) as process:
            wait_until_started(process, server.log, lambda: "Server listening" in server.log.read_text())
            yield server
