"""This module recovers when samples were taken, where their stamps say only when they arrived.

A headset samples evenly, so the time of sample n lies on a straight line. No sample arrives before it is taken, so the
line is fitted under the stamps, and touches only the promptest of them. What remains is one fixed delay: the shortest
time that a sample needs to reach this computer. Losses are read from the headset's counter, never from a late stamp.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bci.recording import Array

_BIN_SECONDS, _BINS = 0.25, 120
"""The line is fitted to the promptest stamp of each quarter second, over the last half minute."""
_MAX_DRIFT, _DRIFT_PER_SECOND = 0.03, 0.004
"""An amplifier's oscillator can be some percent off. A short stretch of stamps may show only part of that."""
_TOLERANCE_SECONDS, _TOLERANCE_WITHOUT_COUNTER_SECONDS = 0.25, 0.1
"""A lasting lateness beyond this is a loss or a step of the clock, and no jitter."""
_PROMPT_WITHOUT_COUNTER_SECONDS = 0.02
_WAIT_SECONDS = 0.75
"""Late samples are held this long for a prompt one to follow. That is more than a Cyton's bursts lie apart."""
_SPREAD_SAMPLES = 16
"""BrainFlow spreads a dropout over the stamps of the next packet, which has at most this many samples."""
_MIN_CHECKED_LOSS_SECONDS = 0.05
_MAX_FILLED_SECONDS = 10.0
"""A longer loss is left as a step in the times, in place of that much NaN."""


@dataclass(frozen=True)
class PacketCounter:
    """This says how a headset numbers its packets: by `step`, modulo `modulus`, each with `samples` samples."""

    modulus: int
    samples: int = 1
    step: int = 1

    @property
    def cycle(self) -> int:
        """Return the number of samples after which the counter repeats."""
        return self.modulus // self.step * self.samples

    def packets_between(self, values: Array) -> NDArray[np.int64]:
        """Return how many packets each value lies after the one before it."""
        return (np.diff(np.nan_to_num(values, posinf=0, neginf=0)) % self.modulus // self.step).astype(np.int64)

    def fits(self, values: Array) -> bool:
        """Return whether a first stretch of values counts in this way."""
        packets = self.packets_between(values)
        moves = packets[packets > 0]
        return bool(len(moves) and np.median(moves) == 1 and 0.6 < len(moves) * self.samples / len(packets) < 1.5)


class Retimed(NamedTuple):
    """These are samples with their recovered times. `n_filled` of them are NaN in place of lost ones."""

    columns: Array
    stamps: Array
    n_filled: int


class LowerLine:
    """This fits a line under points that only ever err upwards, as in Moon, Skelly and Towsley (1999).

    Of the lines under all points it takes the nearest, which is the edge of their lower convex hull at their mean x.
    """

    def __init__(self, intercept: float) -> None:
        self.slope, self.intercept = 0.0, intercept
        self._lowest: dict[int, tuple[float, float]] = {}

    def add(self, x: Array, y: Array) -> None:
        """Fit the line again with these further points, whose x is in seconds and rises."""
        bins, newest = (x // _BIN_SECONDS).astype(int), next(reversed(self._lowest), None)
        for number in np.unique(bins).tolist():
            lowest = np.where(bins == number, y, np.inf).argmin()
            if y[lowest] < self._lowest.get(number, (0.0, np.inf))[1]:
                self._lowest[number] = float(x[lowest]), float(y[lowest])
        for number in list(self._lowest)[:-_BINS]:
            del self._lowest[number]
        points = list(self._lowest.values())
        if bins[-1] != newest:
            limit = min(_MAX_DRIFT, _DRIFT_PER_SECOND * (points[-1][0] - points[0][0]))
            self.slope = min(limit, max(-limit, _hull_slope(points)))
        self.intercept = min(height - self.slope * place for place, height in points)

    def shift(self, seconds: float) -> None:
        """Move the line with its past points, so that a step does not bend its slope."""
        self.intercept += seconds
        self._lowest = {number: (x, y + seconds) for number, (x, y) in self._lowest.items()}


class Retimer:
    """A retimer gives evenly spaced times to samples whose stamps are times of arrival.

    With a `counter` it fills in exactly the lost samples, as NaN. Without one, it can see a loss only as a lasting
    lateness, which becomes a step in the times.
    """

    def __init__(self, sfreq: float, n_columns: int, counter: PacketCounter | None = None) -> None:
        self._sfreq, self._counter = sfreq, counter
        self._tolerance = _TOLERANCE_SECONDS if counter else _TOLERANCE_WITHOUT_COUNTER_SECONDS
        self._prompt = _TOLERANCE_SECONDS if counter else _PROMPT_WITHOUT_COUNTER_SECONDS
        self._line: LowerLine | None = None
        # The samples that are not yet released, each with its counter's value and the number lost just before it.
        self._columns, self._stamps, self._values = np.empty((n_columns, 0)), np.empty(0), np.empty(0)
        self._lost = np.empty(0, np.int64)
        self._last_value: float | None = None
        self._repeats = 0
        self._next_number = 0
        self._last_stamp = self._last_time = self._released_at = -np.inf

    def add(self, columns: Array, stamps: Array, values: Array | None, now: float) -> Retimed:
        """Take samples that had arrived by `now` on our clock, and return those whose times are settled."""
        values = np.zeros(len(stamps)) if values is None else values
        self._columns, self._stamps = np.hstack([self._columns, columns]), np.concatenate([self._stamps, stamps])
        self._lost = np.concatenate([self._lost, self._count_lost(values)])
        self._values = np.concatenate([self._values, values])
        parts = [Retimed(self._columns[:, :0], self._stamps[:0], 0)]
        while count := self._count_settled(now):
            parts.append(self._release(count))
        if parts[1:]:
            self._released_at = now
        all_columns, all_stamps, filled = zip(*parts, strict=True)
        return Retimed(np.hstack(all_columns), np.concatenate(all_stamps), sum(filled))

    def _count_lost(self, values: Array) -> NDArray[np.int64]:
        """Return how many samples the counter shows to be lost before each of these, apart from whole cycles."""
        if self._counter is None:
            return np.zeros(len(values), np.int64)
        before = values[0] - self._counter.step if self._last_value is None else self._last_value
        packets = self._counter.packets_between(np.append(before, values))
        self._last_value = values[-1]
        if self._counter.samples > 1:
            return np.maximum(packets - 1, 0) * self._counter.samples
        # A Daisy that loses half of a sample repeats the number before it. The next step makes up for that.
        balance = np.cumsum(packets - 1) - self._repeats
        lost = np.maximum.accumulate(np.maximum(balance, 0))
        self._repeats = min(int(lost[-1] - balance[-1]), 2)
        return np.diff(lost, prepend=0)

    def _count_settled(self, now: float) -> int:
        """Return how many waiting samples can be timed now, once the count and the line agree with their stamps."""
        while (ends := self._packet_ends()).any():
            seconds = self._numbers() / self._sfreq
            self._line = line = self._line or LowerLine(float((self._stamps - seconds)[ends].min()))
            horizon = self._horizon()
            late = np.where(ends, self._stamps - seconds * (1 + line.slope) - line.intercept, np.inf)[:horizon]
            if self._cancel_impossible_loss(late):
                continue
            early = np.flatnonzero(late < -self._tolerance)
            prompt = np.flatnonzero(late[: early[0] if len(early) else None] <= self._prompt)
            if len(prompt):
                return int(prompt[-1]) + 1
            if len(early):  # The sender's clock was set back.
                line.shift(float(late[early[0]]))
                self._last_time += float(late[early[0]])
            elif horizon < len(self._stamps):
                self._explain_lateness(line, float(late[_SPREAD_SAMPLES:].min()), horizon, now)
                return self._first_prompt(line, horizon)
            else:
                break
        return 0

    def _first_prompt(self, line: LowerLine, horizon: int) -> int:
        """Return the count up to the promptest sample after a dropout, whose own stamps are not to be fitted."""
        seconds = self._numbers() / self._sfreq
        late = np.where(self._packet_ends(), self._stamps - seconds * (1 + line.slope), np.inf)
        count = _SPREAD_SAMPLES + int(late[_SPREAD_SAMPLES:horizon].argmin()) + 1
        self._stamps[:count] = np.maximum(self._stamps[:count], seconds[:count] * (1 + line.slope) + line.intercept)
        return count

    def _numbers(self) -> NDArray[np.int64]:
        return self._next_number + np.cumsum(self._lost + 1) - 1

    def _packet_ends(self) -> NDArray[np.bool_]:
        """Return which samples end a packet. Only their stamps are arrivals: BrainFlow interpolates the others."""
        size = self._counter.samples if self._counter else 1
        ends = np.ones(len(self._values), bool)
        if size > 1 and len(ends):
            starts = np.flatnonzero(np.diff(self._values, prepend=np.nan))
            ranks = np.arange(len(ends)) - np.repeat(starts, np.diff(starts, append=len(ends)))
            ends = ranks >= size - 1
            ends[starts[1:] - 1] = True
        return ends

    def _horizon(self) -> int:
        """Return how many waiting samples are judged together."""
        if len(self._stamps) <= 2 * _SPREAD_SAMPLES:
            return len(self._stamps)
        beyond = self._stamps[2 * _SPREAD_SAMPLES :] > self._stamps[_SPREAD_SAMPLES] + _WAIT_SECONDS
        return 2 * _SPREAD_SAMPLES + int(beyond.argmax()) if beyond.any() else len(self._stamps)

    def _cancel_impossible_loss(self, late: Array) -> bool:
        """Cancel a loss for which there was no time: the counter has started again, or one value was corrupt."""
        jumps = np.flatnonzero(self._lost[: len(late)] > _MIN_CHECKED_LOSS_SECONDS * self._sfreq)
        for jump in jumps[::-1]:
            if late[jump:].min() < -0.5 * self._lost[jump] / self._sfreq:
                self._lost[jump] = 0
                return True
        return False

    def _explain_lateness(self, line: LowerLine, seconds: float, horizon: int, now: float) -> None:
        """Take a lasting lateness for whole cycles of the counter if it fits them, and else for a step in time."""
        cycle = self._counter.cycle if self._counter else 0
        cycles = round(seconds * self._sfreq / cycle) if cycle else 0
        fits = abs(seconds - cycles * cycle / self._sfreq * (1 + line.slope)) < self._tolerance
        if cycles and fits and seconds < now - self._released_at + self._tolerance:
            jumps = np.flatnonzero(self._lost[:horizon])
            longest_wait = np.diff(self._stamps[:horizon], prepend=self._last_stamp).argmax()
            self._lost[jumps[0] if len(jumps) else longest_wait] += cycles * cycle
        elif seconds > self._tolerance:
            line.shift(seconds)

    def _release(self, count: int) -> Retimed:
        assert self._line
        numbers, ends = self._numbers()[:count], self._packet_ends()[:count]
        self._line.add(numbers[ends] / self._sfreq, (self._stamps[:count] - numbers / self._sfreq)[ends])
        lost = self._lost[:count]
        places = np.cumsum(np.where(lost > _MAX_FILLED_SECONDS * self._sfreq, 0, lost) + 1) - 1
        columns = np.full((len(self._columns), places[-1] + 1), np.nan)
        columns[:, places] = self._columns[:, :count]
        following = np.searchsorted(places, np.arange(columns.shape[1]))
        seconds = ((numbers - places)[following] + np.arange(columns.shape[1])) / self._sfreq
        # When the line drops, the times catch up with it at half speed and never run backwards.
        earliest = self._last_time + np.arange(1, len(seconds) + 1) / (2 * self._sfreq)
        times = np.maximum(seconds * (1 + self._line.slope) + self._line.intercept, earliest)
        self._next_number, self._last_time, self._last_stamp = int(numbers[-1]) + 1, times[-1], self._stamps[count - 1]
        self._columns, self._stamps = self._columns[:, count:], self._stamps[count:]
        self._values, self._lost = self._values[count:], self._lost[count:]
        return Retimed(columns, times, len(times) - count)


def look_like_arrivals(stamps: Array, sfreq: float) -> bool:
    """Return whether successive stamps bunch up or overlap, as the times at which samples were taken never do."""
    steps = np.diff(stamps)
    bunched = len(steps) >= 8 and (np.abs(steps) < 0.25 / sfreq).mean() > 0.6
    return bool(bunched or ((steps > -0.5) & (steps < -0.01)).any())


def _hull_slope(points: list[tuple[float, float]]) -> float:
    """Return the slope of the points' lower convex hull at their mean x."""
    hull: list[tuple[float, float]] = []
    for point in points:
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-1], point):
            hull.pop()
        hull.append(point)
    middle = sum(x for x, _ in points) / len(points)
    return next((_slope(left, right) for left, right in pairwise(hull) if right[0] >= middle), 0.0)


def _slope(left: tuple[float, float], right: tuple[float, float]) -> float:
    return (right[1] - left[1]) / (right[0] - left[0])
