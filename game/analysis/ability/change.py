"""This module judges a change in ability against the player's own day-to-day spread.

Each test compares a later stretch of sessions with an earlier one. The tests are repeated after every session and for
every game, so the threshold is far stricter than that of a single test. docs/figures/ability.md gives its error rates.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from game.analysis.ability.estimate import Ability, AbilityHistory

_FEWEST_BEFORE = 3
FEWEST_SESSIONS = _FEWEST_BEFORE + 2
"""No change is judged on fewer sessions."""
_MOST_BEFORE = 10
_PRESENT_SESSIONS = 3
_DRIFT_FACTOR = 1.3
"""Ability may be changing within the last sessions, so its present interval allows for a larger spread."""
_RECENT_SESSIONS = (2, 3, 5, 8)
_THRESHOLD = 2.85
"""A change must be this many standard errors, and more among several games or after few sessions."""
_RISE_FACTOR = 1.25
"""A rise must be surer still, since to miss one does little harm."""
_CURVE_ERROR = 0.25
"""When play moves further from or nearer to a player's ability, this share of the move may be the curve's error."""
_SMALLEST_CHANGE = math.log(1.15)
_LARGE_CHANGE = math.log(1.5)
"""Ability is called steady only when a change of this size, a fall by a third, can be ruled out."""
_USUAL_SPREAD, _USUAL_SPREAD_SESSIONS = 0.11, 5
"""A player's spread starts from this assumption, which counts as that many sessions."""
_LEAST_SPREAD = 0.08
"""Nobody is taken to be steadier than this, since a lucky run of even days would make the next dip an alarm."""
_ERROR_SHARE = 0.7
"""Errors of measurement are overstated on purpose, so only this share of them is taken off the spread."""
_SPREAD_SESSIONS = 24
_VAGUE_VARIANCE = 0.3**2
"""A session that says less than this about ability says nothing useful about its spread."""


class Direction(StrEnum):
    """These are the verdicts on a change in ability."""

    ROSE = "rose"
    FELL = "fell"
    STEADY = "steady"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Change:
    """A change compares the sessions numbered in `after` with those in `before`. `ratio` is of their speeds."""

    direction: Direction
    ratio: float = 1.0
    before: range = range(0)
    after: range = range(0)


class Verdict(NamedTuple):
    """A verdict holds the change over the last few sessions and the change since the first ones."""

    recent: Change
    since_start: Change

    @property
    def headline(self) -> Change:
        """Return the change to name first. A fall is never hidden behind a rise, nor a recent doubt behind "steady"."""
        clear = (each for wanted in (Direction.FELL, Direction.ROSE) for each in self if each.direction == wanted)
        return next(clear, self.recent)


class Series(NamedTuple):
    """A series is one game's history, with the number that each of its sessions has among all that are judged."""

    history: AbilityHistory
    numbers: Sequence[int]


def judge_game(history: AbilityHistory, among: int = 1) -> Verdict:
    """Return the verdict on one game, `among` so many that the player is judged at. Its sessions count from 0."""
    return judge([Series(history, range(len(history)))], among)


def judge(games: Sequence[Series], among: int = 1) -> Verdict:
    """Return the verdict on several games together, each compared with itself.

    A mixed session holds little of any one game, so a general fall shows sooner here than in any one of them.
    """
    count = max((each.numbers[-1] + 1 for each in games if each.numbers), default=0)
    spread, sessions = _spread([each.history for each in games])
    threshold = (_THRESHOLD + 0.8 * math.log(among) + 0.3 * math.log(len(games))) * (
        1 + 1 / (_USUAL_SPREAD_SESSIONS + sessions)
    )

    def verdict(stretches: Iterator[tuple[range, range]]) -> Change:
        tests = [test for before, after in stretches if (test := _compare(games, before, after, spread))]
        clear = [test for test in tests if test.passes(threshold)]
        if clear:
            # The shortest stretch is the newest word, unless a longer one shows the same more surely.
            alike = [test for test in clear if test.difference * clear[0].difference > 0]
            test = max(alike, key=lambda test: abs(test.difference) / test.error)
            return test.as_change(Direction.ROSE if test.difference > 0 else Direction.FELL)
        # A large change in the newest sessions that is not yet sure must not be called steady.
        newest = max(tests, key=lambda test: (len(test.after) <= 3, -test.error), default=None)
        if newest and abs(newest.difference) < min(_LARGE_CHANGE - 2 * newest.error, _LARGE_CHANGE / 2):
            return newest.as_change(Direction.STEADY)
        return Change(Direction.UNKNOWN)

    recent, since_start = verdict(_recent_stretches(count)), verdict(_first_and_last_stretches(count))
    if since_start.direction == Direction.STEADY and recent.direction in (Direction.ROSE, Direction.FELL):
        since_start = Change(Direction.UNKNOWN)  # its later stretch holds sessions from both sides of the change
    return Verdict(recent, since_start)


def day_to_day_spread(history: AbilityHistory) -> float:
    """Return the SD of a player's log ability from session to session, without the error of measuring it."""
    return _spread([history])[0]


def present_ability(history: AbilityHistory) -> Ability:
    """Return the usual ability over the last three sessions, without the earlier ones if the later differ from them."""
    spread, weights = day_to_day_spread(history), history.curve_weights
    used = [len(history) - 1]
    for index in reversed(range(len(history))[-_PRESENT_SESSIONS:-1]):
        (earlier, first_variance), (later, last_variance) = (history.moments(each, spread) for each in ([index], used))
        if (weights @ (later - earlier)) ** 2 > 4 * weights @ (first_variance + last_variance):
            break
        used.append(index)
    return history.usual(used, _DRIFT_FACTOR * spread)


class _Test(NamedTuple):
    """A test holds the difference in log ability between two stretches, and its standard error."""

    difference: float
    error: float
    before: range
    after: range

    def passes(self, threshold: float) -> bool:
        errors = threshold * (_RISE_FACTOR if self.difference > 0 else 1)
        return abs(self.difference) > max(errors * self.error, _SMALLEST_CHANGE)

    def as_change(self, direction: Direction) -> Change:
        return Change(direction, math.exp(self.difference), self.before, self.after)


def _recent_stretches(count: int) -> Iterator[tuple[range, range]]:
    for length in _RECENT_SESSIONS:
        if (start := count - length) >= _FEWEST_BEFORE:
            yield range(max(0, start - _MOST_BEFORE), start), range(start, count)


def _first_and_last_stretches(count: int) -> Iterator[tuple[range, range]]:
    if count >= FEWEST_SESSIONS:
        length = min(8, max(_FEWEST_BEFORE, count // 3))
        yield range(length), range(max(length, count - length), count)


def _compare(games: Sequence[Series], before: range, after: range, spread: float) -> _Test | None:
    differences, variances, earlier_used, later_used = [], [], set(), set()
    for history, numbers in games:
        earlier, later = ([i for i, number in enumerate(numbers) if number in each] for each in (before, after))
        if not (earlier and later):
            continue
        (first, first_variance), (last, last_variance) = (history.moments(each, spread) for each in (earlier, later))
        # The curve is the same before and after, so doubt about it matters only if the speeds played have changed.
        difference = float(history.curve_weights @ (last - first))
        differences.append(difference)
        variance = history.curve_weights @ (first_variance + last_variance + (last - first - difference) ** 2)
        faster = history.log_speed_played(later) - history.log_speed_played(earlier)
        variances.append(variance + (_CURVE_ERROR * min(abs(faster), abs(faster - difference))) ** 2)
        earlier_used |= {numbers[index] for index in earlier}
        later_used |= {numbers[index] for index in later}
    if len(earlier_used) < _FEWEST_BEFORE or len(later_used) < 2:
        return None
    precisions = 1 / np.array(variances)
    shares = precisions / precisions.sum()
    # Games that were played on the same day share that day's form, which pooling them does not average away.
    shared = spread**2 * (1 / len(earlier_used) + 1 / len(later_used)) * (1 - shares @ shares)
    return _Test(float(shares @ differences), math.sqrt(1 / precisions.sum() + shared), before, after)


def _spread(histories: Sequence[AbilityHistory]) -> tuple[float, int]:
    """Return the day-to-day SD from successive differences, which a trend hardly affects, and their number."""
    squares, errors = [], []
    for history in histories:
        sessions = [history.moments([index]) for index in range(len(history))[-_SPREAD_SESSIONS:]]
        for (first, first_variance), (second, second_variance) in pairwise(sessions):
            if (error := float(history.curve_weights @ (first_variance + second_variance)) / 2) < _VAGUE_VARIANCE:
                squares.append(float(history.curve_weights @ (second - first)) ** 2 / 2)
                errors.append(error)
    if len(squares) > 2:  # the largest step may be the very change that is looked for
        squares[int(np.argmax(squares))] = sorted(squares)[-2]
    # A pair of short sessions says little about the spread, since most of their difference is measurement error.
    weights = (_USUAL_SPREAD**2 / (_USUAL_SPREAD**2 + np.array(errors))) ** 2
    excess = max(0.0, weights @ (np.array(squares) - _ERROR_SHARE * np.array(errors)))
    variance = (_USUAL_SPREAD_SESSIONS * _USUAL_SPREAD**2 + excess) / (_USUAL_SPREAD_SESSIONS + weights.sum())
    return max(_LEAST_SPREAD, math.sqrt(variance)), len(squares)
