"""A simulated player, and one day of their play."""

import math
import zlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from bci.control import PerformanceIndex, performance_index
from game.simulation.families import Family

STRETCH = 10
"""Seconds between decisions."""

FLOW_BAND = math.log(1.2)
_TASTES = (2 / 3, 1.5)
_LEAST_PREFERRED_SUCCESS = 0.6
_CALIBRATION_LEVELS, _CALIBRATION_SECONDS = 10, 25
_PENALTIES_A_MISS = 0.35  # as on the published sheet


def _log_uniform(rng: Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


class Player:
    """Traits that last from day to day. Family, seed and number decide them all."""

    def __init__(self, family: Family, seed: int, number: int) -> None:
        self.family = family
        self._identity = (zlib.crc32(family.name.encode()), seed, number)
        rng = self.rng("traits")
        self.skill = float(np.interp(rng.uniform(2, 8), range(1, len(family.speeds) + 1), family.speeds))
        """The speed of 80 % success on an average day."""
        self.steepness = _log_uniform(rng, 1.6, 6.0)  # the published player's is 1.8
        ratios = np.linspace(1, _TASTES[1], 101)
        self.bearable = float(ratios[family.success(ratios, self.steepness) >= _LEAST_PREFERRED_SUCCESS][-1])
        self.taste = min(_log_uniform(rng, *_TASTES), self.bearable)
        """The preferred speed over the 80 % speed."""
        self.learning, self.fatigue = rng.uniform(0, 0.15), rng.uniform(0, 0.25)
        self.lapse_rate = rng.uniform(0, 0.04)
        self.eeg_offset, self.eeg_width = rng.normal(0, 0.08), rng.uniform(0.22, 0.4)

    def rng(self, purpose: str, day: int = 0) -> Generator:
        """A generator for one purpose, so that every controller meets the same player on the same day."""
        return np.random.default_rng([*self._identity, zlib.crc32(purpose.encode()), day])

    def form(self, day: int) -> float:
        return math.exp(self.rng("form", day).normal(0, 0.1))

    @cached_property
    def calibration(self) -> PerformanceIndex:
        """The level calibration, played on a day of its own."""
        rng, played = self.rng("calibration"), slice(_CALIBRATION_LEVELS)
        trials = np.round(np.array(self.family.trials_a_minute[played]) * _CALIBRATION_SECONDS / 60).astype(int)
        ratios = np.array(self.family.speeds[played]) / (self.skill * self.form(0))
        successes = rng.binomial(trials, self.family.success(ratios, self.steepness))
        penalties = rng.poisson(_PENALTIES_A_MISS * (trials - successes) + 0.03 * trials)
        rows = zip(range(1, len(trials) + 1), successes, trials - successes, penalties, strict=True)
        return performance_index(rows, len(self.family.speeds))

    def day(self, number: int, minutes: float, halve_at: float | None = None) -> "Day":
        """Day `number`, from 1. Skill suddenly halves after `halve_at` minutes."""
        rng = self.rng("day", number)
        time = np.arange(max(1, round(minutes * 60 / STRETCH))) * STRETCH / 60
        course = self.learning * -np.expm1(-time / 4) - self.fatigue * np.minimum(time / 20, 1.5) ** 2
        skill = self.skill * self.form(number) * np.exp(course)
        preferred = self.taste * (skill if self.family.taste_follows_form else np.full_like(skill, skill.mean()))
        if halve_at is not None:
            skill, preferred = (np.where(time >= halve_at, speed / 2, speed) for speed in (skill, preferred))
        speeds = np.array(self.family.speeds, dtype=float)
        return Day(
            self,
            number,
            success=self.family.success(speeds / skill[:, None], self.steepness),
            challenge=np.log(speeds / preferred[:, None]),
            attention=np.where(rng.random(len(time)) < self.lapse_rate, rng.uniform(0.2, 0.7, len(time)), 1.0),
        )


@dataclass(frozen=True)
class Day:
    """The truth about one session, which no controller sees. Tables are (n_stretches, n_levels)."""

    player: Player
    number: int
    success: np.ndarray
    """Expected, between lapses."""
    challenge: np.ndarray
    """Log of speed over preferred speed."""
    attention: np.ndarray
    """Multiplies success: 1 except in a lapse. (n_stretches,)"""

    @cached_property
    def in_flow(self) -> np.ndarray:
        """Within 20 % of the preferred speed, or at the nearest level."""
        return _in_flow(self.challenge)

    @cached_property
    def chance_of_flow(self) -> np.ndarray:
        """`in_flow`, averaged over every taste that this player might have been given.

        Where nothing tells the controller of the taste, this has the same expectation and far less sampling noise.
        """
        tastes = np.minimum(np.geomspace(*_TASTES, 81)[1::2], self.player.bearable)
        return _in_flow(self.challenge - np.log(tastes / self.player.taste)[:, None, None]).mean(axis=0)


def _in_flow(challenge: np.ndarray) -> np.ndarray:
    distance = np.abs(challenge)
    return distance <= np.maximum(FLOW_BAND, distance.min(axis=-1, keepdims=True))
