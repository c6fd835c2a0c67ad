"""This module tests whether one person's engagement in play predicts their answers and lapses.

Engagement is first cleared, session by session, of whatever speed, success and time in the session explain. If the rest
means anything, it is higher in the minute before "just right" than before another answer, and lower in the 10 s before
a lapse. The null distribution comes from shifting it in time within each session, which keeps its slow drift.
docs/research/engagement-check.md gives the method in full.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import bdtr

from game.analysis import blocks
from game.store.sessions.events import DecisionMade, PaceAnswered, PlayerAbsent
from game.store.sessions.timeline import BlockRecord
from game.text import tr

LEAST_MINUTES, FEWEST_EVENTS = 10, 8
SIGNIFICANCE = 0.025
"""The null is approximate and reports are read many times, so this keeps well clear of 1 false pass in 10."""

_STRETCH_SECONDS = 10
_FEWEST_WINDOWS = 3  # usable ones in a stretch
_FEWEST_STRETCHES = 18  # with estimates: a shorter session has too little left once speed and success are taken out
_JUDGED_STRETCHES = 6
_LAPSE_PROBABILITY = 0.05
_SHIFTS = 1999

Verdict = Literal["predicts", "not_shown", "not_enough"]


class PlayedStretch(NamedTuple):
    """A played stretch holds 10 s of a game."""

    level: int
    successes: int
    failures: int
    engagement: float | None
    """This is the mean of the usable estimates, or None if there were too few."""
    absent: bool = False
    """The game found that nobody was at the controls."""


@dataclass(frozen=True)
class PlaySeries:
    """A play series holds one session's stretches in order, and its answers."""

    stretches: Sequence[PlayedStretch]
    answers: Sequence[tuple[int, bool]]
    """Each answer has the number of stretches before it, and whether it was "just right"."""


@dataclass(frozen=True)
class EngagementCheck:
    """An engagement check is the result of the test for one person."""

    minutes: float
    """This much play had usable estimates."""
    answers: int
    lapses: int
    p: float | None
    """This one-sided p-value is None if there was not enough play."""

    @property
    def verdict(self) -> Verdict:
        """Return the result as one of three words."""
        return "not_enough" if self.p is None else "predicts" if self.p <= SIGNIFICANCE else "not_shown"

    @property
    def sentence(self) -> str:
        """Return the result as the one sentence that reports give."""
        return tr(f"engagement.{self.verdict}", minutes=round(self.minutes))


def read_series(records: Iterable[BlockRecord]) -> PlaySeries:
    """Return the series of a session's blocks. It is empty if a blind study withholds its decisions."""
    stretches: list[PlayedStretch] = []
    answers = []
    for record in records:
        windows = [(each.end, each.engagement) for each in blocks.windows(record) if each.engagement is not None]
        windows.sort()
        ends, first, absent = [end for end, _ in windows], 0, False
        for event in record.events:
            if isinstance(event, PlayerAbsent):
                absent = True
            elif isinstance(event, PaceAnswered):
                answers.append((len(stretches), event.pace == "right"))
            elif isinstance(event, DecisionMade):
                last, played = bisect_right(ends, event.t), event.observation
                values = [value for _, value in windows[first:last]][-_STRETCH_SECONDS:]
                engagement = sum(values) / len(values) if len(values) >= _FEWEST_WINDOWS else None
                stretches.append(PlayedStretch(played.level, played.successes, played.failures, engagement, absent))
                first, absent = last, False
    return PlaySeries(stretches, answers)


def check_engagement(series: Iterable[PlaySeries]) -> EngagementCheck:
    """Test one person's sessions together. The same sessions always give the same result."""
    sessions = [
        _Session(each)
        for each in series
        if sum(stretch.engagement is not None for stretch in each.stretches) >= _FEWEST_STRETCHES
    ]
    minutes = sum(int(session.usable.sum()) for session in sessions) * _STRETCH_SECONDS / 60
    answers, lapses = (
        _Outcomes(sessions, [each.answers for each in sessions]),
        _Outcomes(sessions, [each.lapses for each in sessions]),
    )
    n_answers, n_lapses = len(answers.good), int(np.sum(lapses.good == 0))
    telling = [each for each in (answers, lapses) if len(set(each.good)) > 1]
    if minutes < LEAST_MINUTES or n_answers * (answers in telling) + n_lapses < FEWEST_EVENTS or not telling:
        return EngagementCheck(minutes, n_answers, n_lapses, None)
    rng = np.random.default_rng(0)
    shifts = [np.append(0, rng.integers(len(session.residuals), size=_SHIFTS)) for session in sessions]
    total = sum(_standardised(outcomes.agreement(shifts)) for outcomes in telling)
    return EngagementCheck(minutes, n_answers, n_lapses, float(np.mean(total >= np.asarray(total)[0] - 1e-9)))


class _Event(NamedTuple):
    """An event is something that engagement should predict."""

    before: np.ndarray
    """These are the indices of the usable stretches whose engagement should predict it."""
    good: bool
    """This is true for "just right", and for a stretch without a lapse."""


class _Session:
    """This holds a session's engagement residuals, its speed and success, and its events."""

    def __init__(self, series: PlaySeries) -> None:
        levels, successes, failures, engagement, absent = np.array(series.stretches, dtype=float).T
        trials, self.usable = successes + failures, np.isfinite(engagement)
        usual = (successes.sum() + 1) / (trials.sum() + 2)
        self.speed = np.log(levels) - np.log(levels).mean()
        self.success = (successes + usual) / (trials + 1) - usual
        self.residuals = np.zeros(len(levels))
        self.residuals[self.usable] = self._unexplained(engagement)
        # A lapse is an absence, or a stretch far worse than the session's others at its level.
        same_level = levels[:, None] == levels
        expected = (same_level @ successes - successes + 5 * usual) / (same_level @ trials - trials + 5)
        lapsed = (absent > 0) | (bdtr(successes, trials.astype(int), expected) < _LAPSE_PROBABILITY)
        self.lapses = [_Event(np.array([each]), not lapsed[each + 1]) for each in np.flatnonzero(self.usable[:-1])]
        indices = np.flatnonzero(self.usable)
        self.answers = [
            _Event(before, right)
            for played, right in series.answers
            if len(before := indices[(played - _JUDGED_STRETCHES <= indices) & (indices < played)])
        ]

    def _unexplained(self, engagement: np.ndarray) -> np.ndarray:
        """Return the usable stretches' engagement less its fit on speed, success and time, with unit variance."""
        time = np.linspace(-1, 1, len(engagement))
        earlier_speed, earlier_success = (np.append(each[0], each[:-1]) for each in (self.speed, self.success))
        columns = [time**0, time, time**2, self.speed, self.speed**2, earlier_speed, self.success, earlier_success]
        design, values = np.column_stack(columns)[self.usable], engagement[self.usable]
        residuals = values - design @ np.linalg.lstsq(design, values, rcond=None)[0]
        return residuals / residuals.std() if residuals.std() > 1e-6 else 0 * residuals


class _Outcomes:
    """This holds one kind of event over all of a person's sessions."""

    def __init__(self, sessions: Sequence[_Session], events: Sequence[Sequence[_Event]]) -> None:
        self._sessions, self._events = sessions, events
        self.good = np.array([event.good for each in events for event in each], dtype=float)

    def agreement(self, shifts: Sequence[np.ndarray]) -> np.ndarray:
        """Return the sum of each event's surprise times the engagement before it, for each set of shifts."""
        surprises, total = iter(self._surprises()), np.zeros(len(shifts[0]))
        for session, events, shift in zip(self._sessions, self._events, shifts, strict=True):
            weights = np.zeros(len(session.residuals))
            for event in events:
                weights[event.before] += next(surprises) / len(event.before)
            by_shift = np.fft.irfft(np.fft.rfft(weights).conj() * np.fft.rfft(session.residuals), len(weights))
            total += by_shift[shift]
        return total

    def _surprises(self) -> np.ndarray:
        """Return each event less what the speed and success before it would have predicted."""
        rows = [
            (speed := session.speed[event.before].mean(), speed**2, session.success[event.before].mean())
            for session, events in zip(self._sessions, self._events, strict=True)
            for event in events
        ]
        design, good = np.array(rows) - np.mean(rows, axis=0), self.good - self.good.mean()
        design /= np.maximum(design.std(axis=0), 1e-6)
        # A ridge penalty keeps a handful of answers from being fitted perfectly.
        return good - design @ np.linalg.solve(design.T @ design + 3 * np.eye(3), design.T @ good)


def _standardised(values: np.ndarray) -> np.ndarray:
    return (values - values.mean()) / max(values.std(), 1e-6)
