"""This module maps a sender's stamps to our clock."""

from collections import deque
from collections.abc import Iterable

from bci.sources.base import Clock

_MEMORY_SECONDS = 10.0
"""This is long enough to hold a prompt arrival, and short enough to follow a drift."""
_BEHIND_SECONDS = 1.0
_MAX_DELAY_SECONDS = 0.25
"""A clock by which even the promptest samples are older than this is not the clock that stamped them."""


def offset_between(theirs: Clock, ours: Clock) -> float:
    """Return what to add to their time to get ours. A thread can be held up, so the best of three readings counts."""
    readings = [(ours(), theirs(), ours()) for _ in range(3)]
    before, their_time, after = min(readings, key=lambda reading: reading[2] - reading[0])
    return (before + after) / 2 - their_time


class ClockMap:
    """A clock map estimates the offset from a sender's stamps to our clock.

    Senders stamp with the LSL clock, Unix time or a clock of their own, and never say which. The promptest recent
    arrival bounds the offset. A known clock that agrees with that bound is more exact, since it leaves out the time on
    the way; otherwise the bound itself serves, which follows any drift.
    """

    def __init__(self) -> None:
        self._arrivals: deque[tuple[float, float]] = deque()  # rising offsets, so the first is the least
        self._behind_since: float | None = None

    def restart(self) -> None:
        """Forget the arrivals so far, because the sender's clock was set back."""
        self._arrivals.clear()

    def add_arrival(self, stamp: float, now: float) -> None:
        """Note that the sample with this stamp had arrived by `now`."""
        while self._arrivals and self._arrivals[-1][1] >= now - stamp:
            self._arrivals.pop()
        self._arrivals.append((now, now - stamp))
        if now - stamp - self._arrivals[0][1] < _BEHIND_SECONDS:
            self._behind_since = None
        elif self._behind_since is None:
            self._behind_since = now
        # A backlog is soon caught up. A sender that stays behind has counted no time while it stalled.
        stays_behind = self._behind_since is not None and now - self._behind_since > _BEHIND_SECONDS
        while now - self._arrivals[0][0] > (_BEHIND_SECONDS if stays_behind else _MEMORY_SECONDS):
            self._arrivals.popleft()

    def offset(self, known: Iterable[float]) -> float:
        """Return what to add to a stamp, given the offsets of the clocks that the sender may be using."""
        bound = self._arrivals[0][1]
        return next((offset for offset in known if 0 <= bound - offset <= _MAX_DELAY_SECONDS), bound)
