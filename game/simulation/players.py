"""A simulated player has lasting traits, from which each day of their play is drawn."""

import math
import zlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from bci.control import PerformanceIndex, performance_index
from game.simulation.families import Family

STRETCH = 10
"""This many seconds pass between decisions."""

FLOW_BAND = math.log(1.2)
_PREFERENCES = (2 / 3, 1.5)
_LEAST_PREFERRED_SUCCESS = 0.6
_CALIBRATION_LEVELS, _CALIBRATION_SECONDS = 10, 25
_PENALTIES_PER_MISS = 0.35  # as on the published sheet


def _log_uniform(rng: Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


class Player:
    """A player holds the traits that last from day to day. Family, seed and number decide them all."""

    def __init__(self, family: Family, seed: int, number: int) -> None:
        self.family = family
        self._identity = (zlib.crc32(family.name.encode()), seed, number)
        rng = self.rng("traits")
        self.skill = float(np.interp(rng.uniform(2, 8), range(1, len(family.speeds) + 1), family.speeds))
        """This is the speed of 80 % success on an average day."""
        self.steepness = _log_uniform(rng, 1.6, 6.0)  # the published player's is 1.8
        ratios = np.linspace(1, _PREFERENCES[1], 101)
        self.bearable = float(ratios[family.success(ratios, self.steepness) >= _LEAST_PREFERRED_SUCCESS][-1])
        self.preference = min(_log_uniform(rng, *_PREFERENCES), self.bearable)
        """This is the preferred speed over the 80 % speed."""
        self.learning, self.fatigue = rng.uniform(0, 0.15), rng.uniform(0, 0.25)
        self.lapse_rate = rng.uniform(0, 0.04)
        self.eeg_offset, self.eeg_width = rng.normal(0, 0.08), rng.uniform(0.22, 0.4)
        self.tolerance, self.judgement_error = rng.uniform(0.12, 0.24), rng.uniform(0.05, 0.15)
        self.judgement_bias = rng.normal(0, family.judgement_bias)

    def rng(self, purpose: str, day: int = 0) -> Generator:
        """Return a generator for one purpose, so that every controller meets the same player on the same day."""
        return np.random.default_rng([*self._identity, zlib.crc32(purpose.encode()), day])

    def form(self, day: int) -> float:
        """Return the factor by which skill is above or below its average on that day."""
        return math.exp(self.rng("form", day).normal(0, 0.1))

    @cached_property
    def calibration(self) -> PerformanceIndex:
        """Return the result of the level calibration, played on a day of its own."""
        rng, played = self.rng("calibration"), slice(_CALIBRATION_LEVELS)
        trials = np.round(np.array(self.family.trials_per_minute[played]) * _CALIBRATION_SECONDS / 60).astype(int)
        ratios = np.array(self.family.speeds[played]) / (self.skill * self.form(0))
        successes = rng.binomial(trials, self.family.success(ratios, self.steepness))
        penalties = rng.poisson(_PENALTIES_PER_MISS * (trials - successes) + 0.03 * trials)
        rows = zip(range(1, len(trials) + 1), successes, trials - successes, penalties, strict=True)
        return performance_index(rows, len(self.family.speeds))

    def day(self, number: int, minutes: float, halve_at: float | None = None) -> "Day":
        """Draw day `number`, counted from 1. Skill suddenly halves after `halve_at` minutes."""
        rng = self.rng("day", number)
        time = np.arange(max(1, round(minutes * 60 / STRETCH))) * STRETCH / 60
        course = self.learning * -np.expm1(-time / 4) - self.fatigue * np.minimum(time / 20, 1.5) ** 2
        skill = self.skill * self.form(number) * np.exp(course)
        preferred = self.preference * (
            skill if self.family.preference_follows_form else np.full_like(skill, skill.mean())
        )
        if halve_at is not None:
            skill, preferred = (np.where(time >= halve_at, speed / 2, speed) for speed in (skill, preferred))
        speeds = np.array(self.family.speeds, dtype=float)
        return Day(
            self,
            number,
            success=self.family.success(speeds / skill[:, None], self.steepness),
            demand=np.log(speeds / skill[:, None]),
            challenge=np.log(speeds / preferred[:, None]),
            attention=np.where(rng.random(len(time)) < self.lapse_rate, rng.uniform(0.2, 0.7, len(time)), 1.0),
        )


@dataclass(frozen=True)
class Day:
    """A day holds the truth about one session, which no controller sees. Tables are (n_stretches, n_levels)."""

    player: Player
    number: int
    success: np.ndarray
    """This is the expected success between lapses."""
    demand: np.ndarray
    """This is the log of speed over the 80 % speed."""
    challenge: np.ndarray
    """This is the log of speed over the preferred speed."""
    attention: np.ndarray
    """This multiplies success, and is 1 except in a lapse. Its shape is (n_stretches,)."""

    @cached_property
    def in_flow(self) -> np.ndarray:
        """Return which levels are within 20 % of the preferred speed, or nearest to it."""
        return _in_flow(self.challenge)

    @cached_property
    def probability_of_flow(self) -> np.ndarray:
        """Return `in_flow`, averaged over every preference that this player might have been given.

        If the controller cannot know the preference, this has the same expectation and far less sampling noise.
        """
        preferences = np.minimum(np.geomspace(*_PREFERENCES, 81)[1::2], self.player.bearable)
        return _in_flow(self.challenge - np.log(preferences / self.player.preference)[:, None, None]).mean(axis=0)


def _in_flow(challenge: np.ndarray) -> np.ndarray:
    distance = np.abs(challenge)
    return distance <= np.maximum(FLOW_BAND, distance.min(axis=-1, keepdims=True))
