"""Ability is the speed at which a player succeeds in 80 % of trials, whatever speeds they happened to play.

Success at a speed v is modelled as

    p = floor + (1 - lapse - floor) / (1 + exp(slope * (ln v - ln ability) - offset))

where the offset makes p = 0.8 at v = ability. The slope and the lapse rate differ between people and games, so every
estimate is averaged over a grid of such curves. That is what widens the interval when play was far too easy or hard.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

SUCCESS = 0.8
_STEP = 0.025
_SLOPES = np.geomspace(1.4, 12, 8)
"""The published player of Ahmed et al. (2025) has a slope near 2, and a game with a time limit can have one of 8."""
_LAPSES = (0.01, 0.06)
_FLOOR = 0.1
"""Some trials succeed by luck at any speed."""
_TRIAL_WEIGHT = 0.8
"""Misses come in runs, and form drifts within a session, so a trial counts for less than an independent one."""
_MOST_CURVE_EVIDENCE = 8.0
"""No curve is exact, so no amount of play makes one more than e^8 times likelier than another."""
_CURVE_SESSIONS = 30
_REACH = 1.8
"""Flawless play shows that ability is above the speed played, but never by more than this factor: beyond it, only the
tail of the curve would speak, and real tails are not the model's."""


class Trials(NamedTuple):
    """These are the trials of one session at one speed."""

    speed: float
    successes: int
    failures: int


@dataclass(frozen=True)
class Ability:
    """An ability is a speed, with the ends of its 95 % interval."""

    speed: float
    low: float
    high: float


class AbilityHistory:
    """This holds the evidence about one player's ability at one game, with their sessions oldest first.

    `slowest` and `fastest` are the game's speeds. Ability is sought from a third of the one to twice the other.
    """

    def __init__(self, sessions: Sequence[Sequence[Trials]], slowest: float, fastest: float) -> None:
        self._sessions, self._range = sessions, (slowest, fastest)
        self.log_speeds = _grid(slowest, fastest)
        recent = range(len(sessions))[-_CURVE_SESSIONS:]
        # Each curve is judged at its best ability. An average over abilities would favour shallow curves every time.
        evidence = sum(
            (_fit(tuple(sessions[each]), *self._range).max(axis=1) for each in recent), np.zeros(len(_curves()))
        )
        weights = np.exp(np.maximum(0.5 * (evidence - evidence.max()), -_MOST_CURVE_EVIDENCE))
        self.curve_weights: Array = weights / weights.sum()

    def __len__(self) -> int:
        return len(self._sessions)

    def only(self, indices: Sequence[int]) -> "AbilityHistory":
        """Return the history of some of the sessions."""
        return AbilityHistory([self._sessions[index] for index in indices], *self._range)

    def of_session(self, index: int) -> Ability:
        """Return the ability shown in one session."""
        return self._summarise(self.posterior([index]))

    def usual(self, indices: Sequence[int], spread: float) -> Ability:
        """Return the ability around which some sessions vary, given its day-to-day SD in log units."""
        return self._summarise(self.posterior(indices, spread))

    def posterior(self, indices: Sequence[int], spread: float = 0.0) -> Array:
        """Return the probability of each log speed under each curve, with shape (curves, speeds) and rows of sum 1."""
        total = np.sum([self._log_likelihood(index, spread) for index in indices], axis=0)
        density = np.exp(np.maximum(total - total.max(axis=1, keepdims=True), -60))
        return density / density.sum(axis=1, keepdims=True)

    def moments(self, indices: Sequence[int], spread: float = 0.0) -> tuple[Array, Array]:
        """Return the mean and the variance of log ability under each curve."""
        posterior = self.posterior(indices, spread)
        mean = posterior @ self.log_speeds
        return mean, np.maximum(posterior @ self.log_speeds**2 - mean**2, _STEP**2 / 12)

    def log_speed_played(self, indices: Sequence[int]) -> float:
        """Return the mean log speed of the trials of some sessions, or 0 if they have none."""
        counts = [(each.speed, each.successes + each.failures) for index in indices for each in self._sessions[index]]
        return sum(count * math.log(speed) for speed, count in counts) / max(1, sum(count for _, count in counts))

    def _log_likelihood(self, index: int, spread: float = 0.0) -> Array:
        return _log_likelihood(tuple(self._sessions[index]), round(spread, 2), *self._range)

    def _summarise(self, posterior: Array) -> Ability:
        cumulative = np.cumsum(self.curve_weights @ posterior)
        low, middle, high = np.exp(np.interp([0.025, 0.5, 0.975], cumulative, self.log_speeds + _STEP / 2))
        return Ability(float(middle), float(low), float(high))


def level_of(speed: float, speeds: Sequence[float]) -> float:
    """Return the fractional level that has a speed on a ladder. Past either end, level is proportional to speed."""
    if speed < speeds[0]:
        return speed / speeds[0]
    if speed > speeds[-1]:
        return len(speeds) * speed / speeds[-1]
    return float(np.interp(speed, speeds, range(1, len(speeds) + 1)))


@lru_cache(maxsize=1)
def _curves() -> Array:
    """Return each curve's slope and lapse rate, with shape (curves, 2)."""
    return np.array(list(product(_SLOPES, _LAPSES)))


def _grid(slowest: float, fastest: float) -> Array:
    return np.arange(np.log(slowest / 3), np.log(2 * fastest), _STEP)


@lru_cache(maxsize=512)
def _log_likelihood(session: tuple[Trials, ...], spread: float, slowest: float, fastest: float) -> Array:
    """Return a session's log likelihood for each curve and usual ability, around which the day's form varies."""
    if spread:
        on_the_day = _log_likelihood(session, 0.0, slowest, fastest)
        likelihood = np.exp(np.maximum(on_the_day - on_the_day.max(axis=1, keepdims=True), -60))
        return np.log(likelihood @ _kernel(spread, slowest, fastest))
    total, grid = _fit(session, slowest, fastest), _grid(slowest, fastest)
    edge = min(
        len(grid) - 1,
        int(np.searchsorted(grid, math.log(_REACH * max((each.speed for each in session), default=fastest)))),
    )
    return np.hstack([total[:, :edge], np.minimum(total[:, edge:], total[:, edge, None])])


@lru_cache(maxsize=512)
def _fit(session: tuple[Trials, ...], slowest: float, fastest: float) -> Array:
    """Return the log likelihood of a session's trials for each curve and ability on the day."""
    total = np.zeros((len(_curves()), len(_grid(slowest, fastest))))
    for speed, successes, failures in session:
        log_success, log_failure = _log_probabilities(speed, slowest, fastest)
        total += _TRIAL_WEIGHT * (successes * log_success + failures * log_failure)
    return total


@lru_cache(maxsize=16)
def _kernel(spread: float, slowest: float, fastest: float) -> Array:
    """Return the probability of each ability on the day (rows) for each usual ability (columns)."""
    grid = _grid(slowest, fastest)
    density = np.exp(np.maximum(-0.5 * ((grid[:, None] - grid) / spread) ** 2, -60))
    return density / density.sum(axis=0)


@lru_cache(maxsize=256)
def _log_probabilities(speed: float, slowest: float, fastest: float) -> tuple[Array, Array]:
    """Return the log probability of a success and of a failure at a speed, for each curve and ability."""
    slope, lapse = _curves().T[:, :, None]
    offset = np.log((SUCCESS - _FLOOR) / (1 - lapse - SUCCESS))
    exponent = slope * (np.log(speed) - _grid(slowest, fastest)) - offset
    success = _FLOOR + (1 - lapse - _FLOOR) / (1 + np.exp(np.minimum(exponent, 50)))
    return np.log(success), np.log1p(-success)
