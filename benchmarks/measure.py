"""Timing a command, and saying whether a figure meets its target."""

import os
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Container, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import psutil

MEGABYTE = 10**6


class Figure(NamedTuple):
    what: str
    value: str
    target: str = ""
    met: bool = True


@dataclass
class Usage:
    """The peaks are those of the busiest process among the command and its children.

    Linux hands a process's peak memory down to its children, so `megabytes` never reads below our own.
    """

    seconds: float = 0
    megabytes: float = 0
    descriptors: int = 0
    threads: int = 0
    output: str = ""


def timed(
    command: Sequence[str | Path],
    environment: Mapping[str, str] | None = None,
    *,
    watch: bool = False,
    statuses: Container[int] = (0,),
) -> Usage:
    """`watch` also samples descriptors and threads, which costs a little time. `statuses` are those of success."""
    usage, done = Usage(), threading.Event()
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env={**os.environ, **(environment or {})}
        )
        if watch:
            threading.Thread(target=_watch, args=(psutil.Process(process.pid), usage, done), daemon=True).start()
        _, status, resources = os.wait4(process.pid, 0)
        usage.seconds, usage.megabytes = time.perf_counter() - started, resources.ru_maxrss * 1024 / MEGABYTE
        done.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        usage.output = output.read()
    if process.returncode not in statuses:
        raise SystemExit(f"{command[0]} failed:\n{usage.output[:4000]}")
    return usage


def _watch(process: psutil.Process, usage: Usage, done: threading.Event) -> None:
    while not done.wait(0.5):
        with suppress(psutil.Error):
            for each in (process, *process.children(recursive=True)):
                usage.descriptors = max(usage.descriptors, each.num_fds())
                usage.threads = max(usage.threads, each.num_threads())


def peak_megabytes(pid: int) -> float:
    """Of a process that still runs."""
    status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) * 1024 / MEGABYTE


def seconds_of(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def side_by_side(repeats: int, *contenders: Callable[[], float]) -> list[float]:
    """The median of each. They take turns, so that a busy spell of the machine hits all alike."""
    rounds = [[contender() for contender in contenders] for _ in range(repeats)]
    return [statistics.median(figures) for figures in zip(*rounds, strict=True)]
