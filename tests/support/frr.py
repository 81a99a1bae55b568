"""Debian's FRR, reached through OpenSSH to vtysh. It needs no MPLS in the kernel."""

import getpass
import os
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.support.environment import missing, program, require_terminals
from tests.support.sshd import Sshd, daemon, sshd, wait_until_started


@dataclass
class Frr:
    ssh: Sshd
    vtysh: list[str]
    pathd: subprocess.Popen
    folder: Path

    @property
    def variables(self):
        return self.ssh.variables

    @property
    def target(self):
        return self.ssh.target

    def run(self, *commands):
        arguments = [word for command in commands for word in ("-c", command)]
        done = subprocess.run([*self.vtysh, *arguments], capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def show(self):
        return self.run("show running-config")

    def saved(self):
        """What the daemons would start with."""
        return "".join(path.read_text() for path in sorted(self.folder.glob("*.conf")))

    def load(self, text):
        self.run("configure terminal", *filter(None, map(str.strip, text.splitlines())))


@contextmanager
def frr(through_shell=False, integrated=True, pcep=False):
    """The login leads to vtysh, or with `through_shell` to a shell that has it on its path.

    It saves to one file, or without `integrated` to a file for each daemon. With `pcep`, pathd has its PCEP client.
    """
    zebra, pathd, vtysh = (program(name, "frr") for name in ("zebra", "pathd", "vtysh"))
    require_terminals()
    with ExitStack() as stack:
        # Not pytest's tmp_path: the path of a Unix socket is limited to about 100 characters.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="frr-")))
        folder.chmod(0o777)  # started by root, the daemons become the user frr
        (folder / "vtysh.conf").write_text(f"{'' if integrated else 'no '}service integrated-vtysh-config\n")
        wrapper, identity = _as_this_user()
        for executable in (zebra, pathd):
            name = Path(executable).name
            options = ["--vty_socket", folder, "-z", folder / "zserv", "-i", folder / f"{name}.pid", "-P", "0"]
            (startup := folder / f"{name}.conf").touch()
            startup.chmod(0o666)
            command = [*wrapper, executable, *options, *identity, "-f", startup]
            command += ["-M", "pathd_pcep"] if pcep and executable == pathd else []
            process = stack.enter_context(daemon(command, folder / f"{name}.log"))
            wait_until_started(process, folder / f"{name}.log", (folder / f"{name}.vty").exists)
        client = [vtysh, "--vty_socket", str(folder), "--config_dir", str(folder)]
        (folder / "vtysh").write_text(f"#!/bin/sh\nexec {' '.join(client)}\n")
        (folder / "vtysh").chmod(0o755)
        login = f"env PATH={folder} /bin/sh -i" if through_shell else folder / "vtysh"
        yield Frr(stack.enter_context(sshd(command=login)), client, process, folder)


def _as_this_user():
    """The daemons insist on the group frrvty. A plain user has it inside a user namespace."""
    if os.geteuid() == 0:
        return [], []
    wrapper = [program("unshare", "util-linux"), "--map-current-user", "--map-group=frrvty", "--keep-caps", "--net"]
    if subprocess.run([*wrapper, "true"], capture_output=True).returncode:
        missing("FRR's daemons need root, or a kernel that allows user namespaces")
    return wrapper, ["-u", getpass.getuser(), "-g", "frrvty"]
