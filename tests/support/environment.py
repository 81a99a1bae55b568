"""What the tests need from the machine. A missing piece is a skip for a user, and a failure in CI."""

import grp
import os
import shutil
import socket
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"


def missing(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(name, package):
    """The path of an independent peer, such as netconfd."""
    found = shutil.which(name, path=os.pathsep.join([os.environ["PATH"], "/usr/sbin", "/usr/lib/frr"]))
    return found or missing(f"{name} is not installed (Debian package {package})")


def shared(relative):
    """Third-party material that is not part of the project: vectors/ and vendors/yang/."""
    root = os.environ.get("SRTE_SHARED")
    if not root or not (Path(root) / relative).exists():
        missing(f"SRTE_SHARED does not name a folder that holds {relative}")
    return Path(root) / relative


def require_terminals():
    """sshd gives each terminal to the group tty. A plain user's sshd cannot, so the kernel must have done it."""
    ends = os.openpty()
    groups = {os.fstat(ends[1]).st_gid, *os.getgroups()}
    for end in ends:
        os.close(end)
    if os.geteuid() and grp.getgrnam("tty").gr_gid not in groups:
        missing("sshd needs root to open a terminal, because /dev/pts is not mounted with the gid of tty")


def free_port(address="127.0.0.1"):
    with socket.socket() as probe:
        probe.bind((address, 0))
        return probe.getsockname()[1]


def eventually(condition, what, seconds=60, pause=0.05):
    """Poll until `condition()` is true, and return its value. The deadline only ends a hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)
    return value
