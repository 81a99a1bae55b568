"""Starting QEMU, and the host's end of the channel to the guest."""

import json
import platform
import re
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from signal import SIGTERM, Signals
from typing import Any

from .errors import GuestError, GuestUnavailable
from .kernel import cached_kernel, write_initramfs

_HANG_SECONDS = 300  # only ends a hang: emulation on a busy machine is slow
_KERNEL_OPTIONS = (
    "console=ttyS0 quiet panic=-1"
    " mitigations=off cryptomgr.notests"  # both cost seconds under emulation
    " no_timer_check tsc=reliable"  # a busy host makes the timers look broken
)


class _Channel:
    """Lines of JSON over a socket whose other end QEMU inherits."""

    def __init__(self, end: socket.socket, console: Path) -> None:
        end.settimeout(_HANG_SECONDS)
        self._socket, self._lines, self._console = end, end.makefile(), console
        self._lock = threading.Lock()

    def ask(self, request: object) -> Any:
        with self._lock:
            try:
                self._socket.sendall(json.dumps(request).encode() + b"\n")
            except OSError as error:
                raise self._lost(str(error)) from None
            return self.receive()

    def receive(self) -> Any:
        try:
            for line in self._lines:
                if "event" not in (message := json.loads(line)):  # QEMU's monitor sends these unasked
                    return message
        except OSError as error:
            raise self._lost(str(error)) from None
        raise self._lost("it has stopped")

    def close(self) -> None:
        self._lines.close()

    def _lost(self, why: str) -> GuestError:
        said = self._console.read_text(errors="replace")[-4000:]
        return GuestError(f"the guest does not answer ({why}). Its console ends:\n{said}")


class Guest:
    """A running guest. Commands run as root, one at a time, in the network namespace that `namespace` names."""

    def __init__(self, folder: Path, agent: _Channel, monitor: _Channel) -> None:
        self.folder = folder
        """Writable on both sides, under the same path."""
        self._agent, self._monitor = agent, monitor
        self._numbers = count(1)

    def run(self, *command: str | Path, namespace: str | None = None, stdin: str = "") -> str:
        """Wait for a command, and return its output. Any status but 0 raises GuestError."""
        words = _words(command, namespace)
        status, output, errors = self.request("run", words, stdin)
        if status:
            raise GuestError(f"{shlex.join(words)} ended with status {status}:\n{output}{errors}")
        return str(output)

    def start(self, *command: str | Path, namespace: str | None = None) -> "Process":
        """Leave a command running, until it is stopped or the guest is."""
        log = self.folder / f"{Path(command[0]).name}-{next(self._numbers)}.log"
        return Process(self, self.request("start", _words(command, namespace), str(log)), log)

    def forward(self, port: int) -> int:
        """A port of the host's 127.0.0.1 that leads to this TCP port of the guest, outside any namespace."""
        refusal = self._ask_monitor(f"hostfwd_add tcp:127.0.0.1:0-:{port}")
        found = re.search(rf"HOST_FORWARD\] +\d+ +127\.0\.0\.1 +(\d+) +\S+ +{port} ", self._ask_monitor("info usernet"))
        if not found:
            raise GuestError(f"QEMU did not forward port {port}: {refusal}")
        return int(found[1])

    def request(self, name: str, *arguments: object) -> Any:
        """Call a function of agent.py."""
        reply = self._agent.ask([name, *arguments])
        if "error" in reply:
            raise GuestError(reply["error"])
        return reply["result"]

    def _ask_monitor(self, line: str) -> str:
        return str(
            self._monitor.ask({"execute": "human-monitor-command", "arguments": {"command-line": line}})["return"]
        )


@dataclass
class Process:
    guest: Guest
    pid: int
    log: Path

    @property
    def output(self) -> str:
        """What it has written so far, errors too."""
        return self.log.read_text(errors="replace")

    @property
    def running(self) -> bool:
        return self.guest.request("poll", self.pid) is None

    def stop(self, signal: Signals = SIGTERM) -> int:
        """Wait for its end, and return its status."""
        return int(self.guest.request("stop", self.pid, signal))


def _words(command: tuple[str | Path, ...], namespace: str | None) -> list[str]:
    # Not `ip netns exec`, which also copies the mounts and takes much longer.
    return [*(["nsenter", f"--net=/run/netns/{namespace}"] if namespace else []), *map(str, command)]


@contextmanager
def boot(cache: Path) -> Iterator[Guest]:
    """`cache` keeps the kernel for the next time. Booting needs neither root nor hardware virtualisation."""
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        raise GuestUnavailable("the guest runs the host's programs, so the host must be Linux on x86-64")
    if not shutil.which("qemu-system-x86_64"):
        raise GuestUnavailable("qemu-system-x86_64 is not installed (Debian package qemu-system-x86)")
    kernel = cached_kernel(cache.resolve())
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="guest-")))
        write_initramfs(kernel, folder / "initramfs")
        (folder / "start.sh").write_text(_start_script(folder))
        console = folder / "console.log"
        ours, theirs = zip(socket.socketpair(), socket.socketpair(), strict=True)
        agent, monitor = (_Channel(stack.enter_context(end), console) for end in ours)
        stack.callback(agent.close)
        stack.callback(monitor.close)
        # Our copies of QEMU's ends are closed at once, or we would not notice its exit.
        with theirs[0], theirs[1], console.open("w") as output:
            ends = [end.fileno() for end in theirs]
            command = _qemu_command(kernel, *ends)
            qemu = subprocess.Popen(
                command, cwd=folder, pass_fds=ends, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        stack.callback(qemu.wait)
        stack.callback(qemu.kill)
        monitor.receive()  # its greeting
        monitor.ask({"execute": "qmp_capabilities"})
        agent.receive()  # it is ready
        yield Guest(folder, agent, monitor)


def _start_script(folder: Path) -> str:
    shared, python, agent = (
        shlex.quote(str(each)) for each in (folder, sys.executable, Path(__file__).with_name("agent.py"))
    )
    return f"""
        export PATH=/usr/sbin:/usr/bin:/sbin:/bin HOME=/run LANG=C.UTF-8
        mount --bind -o X-mount.mkdir /run/shared {shared}
        exec {python} -I -S {agent}
    """


def _qemu_command(kernel: Path, agent: int, monitor: int) -> list[str]:
    """To be run in the shared folder."""
    options = [
        ("-accel", "tcg"),
        ("-m", "1024"),
        ("-display", "none"),
        ("-serial", "stdio"),
        ("-kernel", str(kernel / "vmlinux")),
        ("-initrd", "initramfs"),
        ("-append", _KERNEL_OPTIONS),
        ("-virtfs", "local,mount_tag=host,path=/,readonly=on,security_model=none,multidevs=remap"),
        ("-virtfs", "local,mount_tag=shared,path=.,security_model=none"),
        ("-netdev", "user,id=net,restrict=on"),  # restrict: no packet leaves, except in a forwarded connection
        ("-device", "virtio-net-pci,netdev=net,romfile="),
        ("-chardev", f"socket,id=agent,fd={agent}"),
        ("-device", "virtio-serial-pci"),
        ("-device", "virtserialport,chardev=agent"),
        ("-chardev", f"socket,id=monitor,fd={monitor}"),
        ("-mon", "chardev=monitor,mode=control"),
    ]
    flags = ["-nodefaults", "-no-user-config", "-no-reboot"]
    return ["qemu-system-x86_64", *flags, *(word for option in options for word in option)]
