"""Polling with a deadline."""

import time
from collections.abc import Callable


def wait_until(condition: Callable[[], bool], seconds: float) -> bool:
    """Asks at least once, then ever less often."""
    deadline, pause = time.monotonic() + seconds, 0.02
    while not condition():
        if (left := deadline - time.monotonic()) <= 0:
            return False
        time.sleep(min(pause, left))
        pause = min(pause * 1.5, 1)
    return True
