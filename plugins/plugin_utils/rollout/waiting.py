"""Polling with a deadline."""

import time
from collections.abc import Callable


def wait_until(condition: Callable[[], bool], seconds: float, progress: Callable[[], int] = lambda: 0) -> bool:
    """Asks at least once, then ever less often. The time starts anew whenever `progress` has changed."""
    deadline, pause, reached = time.monotonic() + seconds, 0.02, progress()
    while not condition():
        if reached != progress():
            deadline, reached = time.monotonic() + seconds, progress()
        elif time.monotonic() >= deadline:
            return False
        time.sleep(max(0, min(pause, deadline - time.monotonic())))
        pause = min(pause * 1.5, 1)
    return True
