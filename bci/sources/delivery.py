"""This module checks that samples arrive at the rate that their source declares."""

from collections import deque
from itertools import pairwise

from bci.translatable import Translatable

STALL_SECONDS = 1.5
"""A longer silence is a stall of the headset, or of this computer."""
_SHORTFALL_SPAN, _SURPLUS_SPAN = 2.5, 2.0
_TOO_FEW, _ENOUGH, _TOO_MANY = 0.8, 0.88, 1.4
_SURPLUS_SPANS = 3
"""A backlog is a surplus that soon ends, whereas a wrong rate shows in this many spans in a row."""
_LONGEST_BACKLOG = 60.0
"""The connections buffer this many seconds."""


class RateCheck:
    """A rate check compares the samples that arrive with the declared rate, by our clock and not by their stamps.

    Rates are measured from arrival to arrival, so that the size of a burst does not matter. Neither a stall nor the
    backlog that follows it says anything about the rate.
    """

    def __init__(self, sfreq: float) -> None:
        self._sfreq, self._total, self._too_few = sfreq, 0, False
        self._recent: deque[tuple[float, int]] = deque()
        self._span_ends: deque[tuple[float, int]] = deque(maxlen=_SURPLUS_SPANS + 1)
        self._backlog_until = float("-inf")

    def add_arrival(self, now: float, n_samples: int) -> str | None:
        """Count an arrival, and return what is wrong with the rate, if anything."""
        # One long silence after another is no stall, but a trickle.
        if len(self._recent) > 1 and (silence := now - self._recent[-1][0]) > STALL_SECONDS:
            self._recent.clear()
            self._span_ends.clear()
            self._backlog_until = now + min(silence, _LONGEST_BACKLOG) / (_TOO_MANY - 1)
        self._total += n_samples
        too_few, too_many = self._has_shortfall((now, self._total)), self._has_surplus((now, self._total))
        if too_few:
            return Translatable(
                "Far fewer than the expected {sfreq:g} samples per second are arriving. Move closer to the "
                "receiver and charge the headset, or give the true rate if this one is wrong.",
                sfreq=self._sfreq,
            )
        if too_many and now > self._backlog_until:
            return Translatable(
                "Far more than the expected {sfreq:g} samples per second are arriving. Give the true rate.",
                sfreq=self._sfreq,
            )
        return None

    def _has_shortfall(self, arrival: tuple[float, int]) -> bool:
        self._recent.append(arrival)
        while len(self._recent) > 1 and arrival[0] - self._recent[1][0] >= _SHORTFALL_SPAN:
            self._recent.popleft()
        if arrival[0] - self._recent[0][0] >= 0.6 * _SHORTFALL_SPAN:
            self._too_few = self._share(self._recent[0], arrival) < (_ENOUGH if self._too_few else _TOO_FEW)
        return self._too_few

    def _has_surplus(self, arrival: tuple[float, int]) -> bool:
        if not self._span_ends or arrival[0] - self._span_ends[-1][0] >= _SURPLUS_SPAN:
            self._span_ends.append(arrival)
        return sum(self._share(*span) > _TOO_MANY for span in pairwise(self._span_ends)) == _SURPLUS_SPANS

    def _share(self, first: tuple[float, int], last: tuple[float, int]) -> float:
        return (last[1] - first[1]) / (last[0] - first[0]) / self._sfreq
