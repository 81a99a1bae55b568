"""What lets one process hold a fleet's sessions: enough descriptors, and one thread that watches every deadline."""

import resource
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import ClassVar, Self

_DESCRIPTORS = 65536
_TICK = 0.1


def raise_descriptor_limit() -> None:
    """The usual soft limit of 1,024 open files is less than 1,000 sessions need."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _DESCRIPTORS if hard == resource.RLIM_INFINITY else min(hard, _DESCRIPTORS)
    if soft != resource.RLIM_INFINITY and soft < wanted:
        with suppress(ValueError, OSError):  # A connection that then lacks a descriptor says so.
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


class Deadline:
    """Calls `interrupt` if the `with` block outlasts `seconds`.

    Several of paramiko's waits have no timeout, and the others start afresh with every byte that trickles in.
    Cutting the connection ends them all.
    """

    _lock: ClassVar = threading.Lock()
    _pending: ClassVar[set["Deadline"]] = set()
    _watcher: ClassVar[threading.Thread | None] = None

    def __init__(self, seconds: float, interrupt: Callable[[], None]) -> None:
        self.expired = False
        self._due = time.monotonic() + seconds
        self._interrupt = interrupt

    def __enter__(self) -> Self:
        with Deadline._lock:
            Deadline._pending.add(self)
            if Deadline._watcher is None or not Deadline._watcher.is_alive():  # It does not survive a fork.
                Deadline._watcher = threading.Thread(target=Deadline._watch, name="deadlines", daemon=True)
                Deadline._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        with Deadline._lock:
            Deadline._pending.discard(self)

    @staticmethod
    def _watch() -> None:
        while True:
            time.sleep(_TICK)
            with Deadline._lock:
                now = time.monotonic()
                for deadline in [deadline for deadline in Deadline._pending if deadline._due <= now]:
                    Deadline._pending.remove(deadline)
                    deadline.expired = True
                    deadline._interrupt()
                if not Deadline._pending:
                    Deadline._watcher = None
                    return
