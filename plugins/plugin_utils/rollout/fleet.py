"""Doing one step on many routers at once, and keeping the idle ones alive meanwhile."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from ..device.concurrently import concurrently
from ..model.errors import SrteError
from ..model.problem import listing
from .router import RouterTransaction


def on_each(
    routers: Sequence[RouterTransaction], step: Callable[[RouterTransaction], object], most: int
) -> list[RouterTransaction]:
    """Returns those on which the step failed. Each keeps its first error."""

    def in_turn(router: RouterTransaction) -> None:
        with router.turn:
            step(router)

    failed = []
    for router, error in zip(routers, concurrently(in_turn, routers, most), strict=True):
        if error:
            failed.append(router)
            if router.error:
                router.notes.append(str(error))
            router.error = router.error or error
    return failed


def stop_for(failed: Sequence[RouterTransaction]) -> None:
    if failed:
        raise SrteError(f"The rollout stopped because of {listing(each.name for each in failed)}.\n{failed[0].error}")


@contextmanager
def heartbeat(beats: Sequence[Callable[[], None]], seconds: float) -> Iterator[None]:
    """Calls each of `beats` every so often. One that hangs holds up no other."""
    stop = threading.Event()
    pool = ThreadPoolExecutor(len(beats) + 1, thread_name_prefix="srte-heartbeat")  # it starts threads only on demand

    def run() -> None:
        while not stop.wait(seconds):
            for beat in beats:
                pool.submit(beat)

    thread = threading.Thread(target=run, name="srte-heartbeat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
        pool.shutdown(cancel_futures=True)
