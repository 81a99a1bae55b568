"""Debian's netconfd behind OpenSSH: a NETCONF server that we did not write."""

import getpass
import os
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.support.environment import ROOT, program, shared
from tests.support.sshd import daemon, reserve_port, sshd, wait_until_started

HEADEND = (ROOT / "yang/srte-headend.yang",)
_OWN_MODULES = Path("/usr/share/yuma/modules")
_VENDOR_MODULES = {
    "cisco_iosxr": [
        f"Cisco-IOS-XR-{name}-cfg.yang"
        for name in ("infra-xtc-agent", "um-performance-measurement", "um-bfd-sbfd", "um-router-bgp", "accounting")
    ],
    "juniper_junos": ["junos-conf-*.yang"],
}


def vendor_modules(platform):
    """The modules to give `netconfd` for cisco_iosxr or juniper_junos."""
    folder = shared(f"vendors/yang/{platform}")
    return [module for pattern in _VENDOR_MODULES[platform] for module in sorted(folder.glob(pattern))]


@contextmanager
def netconfd(modules=HEADEND, module_path=(), target="candidate", startup=None):
    """Yields the `Sshd` in front of it. Imports are looked for beside the modules, and in `module_path`.

    With `target="running"` it has no candidate. With `startup`, it boots from that file and saves to it.
    """
    with netconfds(1, modules, module_path, target, startup) as (server,):
        yield server


@contextmanager
def netconfds(count, modules=HEADEND, module_path=(), target="candidate", startup=None):
    """Several servers, started side by side."""
    executable, subsystem = program("netconfd", "netconfd"), program("netconf-subsystem", "netconfd")
    folders = dict.fromkeys([*(Path(module).parent for module in modules), *module_path, ROOT / "yang", _OWN_MODULES])
    with ExitStack() as stack:
        # Not pytest's tmp_path: the path of a Unix socket is limited to about 100 characters.
        top = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="netconfd-")))
        starting = []
        for _ in range(count):
            port = reserve_port()
            home = top / str(port)
            home.mkdir()
            command = [
                executable,
                *(f"--module={module}" for module in modules),
                f"--modpath={os.pathsep.join(map(str, folders))}",
                *(["--with-startup=true", f"--startup={startup}"] if startup else ["--no-startup"]),
                f"--superuser={getpass.getuser()}",
                f"--target={target}",
                f"--port={port}",
                f"--ncxserver-sockname={home / 'socket'}",
            ]
            process = stack.enter_context(daemon(command, home / "log", cwd=home, env={"HOME": str(home)}))
            starting.append((port, home, process))
        servers = []
        for port, home, process in starting:
            netconf = f"{subsystem} --ncxserver-sockname={port}@{home / 'socket'}"
            servers.append(stack.enter_context(sshd(subsystems={"netconf": netconf}, port=port)))
            wait_until_started(process, home / "log", (home / "socket").exists)
        yield servers
