"""The two clocks that a session can run on."""

import sys
import time

from game.rules.base import TICK_RATE


def real_clock() -> float:
    """Monotonic seconds that go on while the computer sleeps, so that a closed lid shows as a gap."""
    if sys.platform == "win32":
        return time.perf_counter()
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


class SteppedClock:
    """Moves only when the session ticks."""

    def __init__(self) -> None:
        self.ticks = 0

    def __call__(self) -> float:
        return self.ticks / TICK_RATE
