"""This module finds where play should start, from a performance index or from where a session settled."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from statistics import median_low
from typing import Any

import numpy as np

from bci.control.base import MOST_LEVELS
from bci.control.messages import is_number, whole_number

Row = Sequence[float]
"""A row holds a level's number, then its successes (TC), failures (TM) and penalties (OH)."""

_WEIGHTS = np.array([5, -5, -2]) / 12  # the paper's equation 5 prints plus signs; only these give its Table 2
_HARD_ABOVE_OPTIMAL = 4
_LOGIT_80 = math.log(4)
_SETTLING_STRETCHES, _FEWEST_STRETCHES = 18, 6  # These are three minutes and one minute of play.


@dataclass(frozen=True)
class LevelScore:
    """A level score holds one level's counts in a calibration, and its performance index raw and in per cent."""

    level: int
    tc: float
    tm: float
    oh: float
    pi: float
    pi_percent: float
    fitted: float | None
    """This is the success at this level on the fitted curve, from 0 to 1."""


@dataclass(frozen=True)
class PerformanceIndex:
    """A performance index is the result of a calibration: the easy, optimal and hard levels of Ahmed et al. (2025)."""

    easy: int
    optimal: int
    """This level has the highest index. It depends on the range played, so it holds only for a full run."""
    hard: int
    levels: tuple[LevelScore, ...]
    level_80: float | None
    """The fitted curve gives 80 % success here, within the levels played. It is None if there were no trials."""

    def to_json(self) -> dict[str, Any]:
        """Return the result as plain values."""
        return asdict(self) | {"levels": [asdict(score) for score in self.levels]}


def performance_index(rows: Iterable[Row], top_level: int | None = None) -> PerformanceIndex:
    """Score a calibration run: PI = (5 TC′ − 5 TM′ − 2 OH′) / 12, each column min-max normalised over the levels.

    A constant column normalises to 0 and a tie goes to the easier level. `top_level` caps the hard level.
    """
    sheet = _checked(rows)
    table = np.array(sheet, dtype=float)
    index = (_normalised(table[:, 1:]) @ _WEIGHTS).round(12) + 0.0  # rounding errors must not break a tie
    optimal = int(table[np.argmax(index), 0])
    hard = optimal + _HARD_ABOVE_OPTIMAL
    level_80, fitted = _fit(table) if table[:, 1:3].any() else (None, [None] * len(table))
    scores = zip(sheet, index.tolist(), (100 * _normalised(index)).tolist(), fitted, strict=True)
    levels = tuple(LevelScore(*row, pi, percent, success) for row, pi, percent, success in scores)
    return PerformanceIndex(1, optimal, hard if top_level is None else min(hard, top_level), levels, level_80)


def clearly_too_fast(rows: Iterable[Row]) -> bool:
    """Return whether a calibration should stop early, because the two highest levels played were both mostly missed.

    The published player, who still collects 45 % at level 10, is not stopped.
    """
    last = sorted(tuple(row) for row in rows)[-2:]
    if len(last) < 2 or any(tc >= 0.4 * (tc + tm) for _, tc, tm, _ in last):
        return False
    successes, trials = sum(row[1] for row in last), sum(row[1] + row[2] for row in last)
    return bool(successes < 0.5 * trials - math.sqrt(trials))  # two standard errors under half


def settled_level(levels: Sequence[int]) -> int | None:
    """Return where a session settled, given the level of each 10 s stretch, or None if it lasted under a minute.

    It is the median of the last three minutes, so a lapse or a trial of another level near the end does not count.
    """
    return int(median_low(levels[-_SETTLING_STRETCHES:])) if len(levels) >= _FEWEST_STRETCHES else None


def warm_up_level(settled: int) -> int:
    """Return the level at which to start after a session that settled at `settled`, which is one level under it."""
    return max(1, settled - 1)


def _checked(rows: Iterable[Row]) -> list[tuple[int, float, float, float]]:
    sheet: dict[int, tuple[int, float, float, float]] = {}
    for row in rows:
        if len(row) != 4:
            raise ValueError(f"A row has {len(row)} values. Give four: the level, TC, TM and OH.")
        level = whole_number(row[0], "A level", 1, MOST_LEVELS)
        if level in sheet:
            raise ValueError(f"Level {level} appears twice. Keep one row a level.")
        if not all(is_number(count, 0, 1e9) for count in row[1:]):
            raise ValueError(f"Level {level} has a count that is negative, missing or too large. Check TC, TM and OH.")
        tc, tm, oh = (int(count) if count == int(count) else float(count) for count in row[1:])
        sheet[level] = (level, tc, tm, oh)
    if not sheet:
        raise ValueError("There are no levels to score. Give one row a level: the level, TC, TM and OH.")
    return sorted(sheet.values())


def _normalised(values: np.ndarray) -> np.ndarray:
    span = np.ptp(values, axis=0)
    return (values - values.min(axis=0)) / np.where(span > 0, span, 1)


def _fit(table: np.ndarray) -> tuple[float, list[Any]]:
    """Fit a falling logistic curve in log level, and return its 80 % level and its success at each level.

    A search over a grid has an answer for all hits or all misses too, where Newton's method has none.
    """
    levels, successes, failures = np.log(table[:, 0]), table[:, 1], table[:, 2]
    centres = np.linspace(levels[0] - 2, levels[-1] + 2, 321)
    slopes = np.geomspace(0.5, 16, 31)

    def logits(centre: Any, slope: Any) -> np.ndarray:
        return _LOGIT_80 - np.multiply.outer(slope, levels - centre)

    def cost(centre: float) -> np.ndarray:
        logit = logits(centre, slopes)
        misfit = np.logaddexp(0, -logit) @ (successes + failures) + logit @ failures
        return misfit + 0.1 * np.log(slopes / 3) ** 2  # a faint prior settles the slope when the counts cannot

    costs = np.array([cost(centre) for centre in centres])
    centre, slope = np.unravel_index(costs.argmin(), costs.shape)
    fitted = np.exp(-np.logaddexp(0, -logits(centres[centre], slopes[slope])))
    return round(math.exp(np.clip(centres[centre], levels[0], levels[-1])), 1), fitted.round(4).tolist()
