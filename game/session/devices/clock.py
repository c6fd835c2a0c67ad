"""A session runs on one of these two clocks."""

import sys
import time

from game.rules.base import TICK_RATE


def real_clock() -> float:
    """Return monotonic seconds that go on while the computer sleeps, so that a closed lid shows as a gap."""
    if sys.platform == "win32":
        return time.perf_counter()
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


class SteppedClock:
    """This clock moves only when the session ticks."""

    def __init__(self) -> None:
        self.ticks = 0

    def __call__(self) -> float:
        return self.ticks / TICK_RATE
