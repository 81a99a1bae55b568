"""Debian's kernel in an emulator, for work on real packets where the host lacks MPLS, SRv6 or root.

    with boot(Path("build/guest")) as guest:
        guest.run("ip", "netns", "add", "pe1")
        print(guest.run("ip", "link", namespace="pe1"))

The guest runs the host's own programs: it sees the host's files, and what it writes to them is lost when it stops.
It caches them, so it may miss what the host changes later.
Only `guest.folder` is shared both ways. It can dial nothing outside, and only `guest.forward()` leads in.
"""

from .errors import GuestError, GuestUnavailable
from .machine import Guest, Process, boot

__all__ = ["Guest", "GuestError", "GuestUnavailable", "Process", "boot"]
