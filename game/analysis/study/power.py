"""This module says how many people a study needs for its primary contrast, from the noncentral t distribution."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from scipy import stats

from game.analysis.study.inference import FEWEST
from game.analysis.study.regression import FEWEST_IN_ARM
from game.errors import GameError

MOST_PEOPLE = 1_000_000


@dataclass(frozen=True)
class Assumptions:
    """These are what a researcher expects of a study whose primary contrast is tested two-sided."""

    parallel: bool
    effect: float
    """This is the difference between the two arms, in standard deviations of the outcome."""
    correlation: float
    """In parallel groups this is the outcome's with its baseline, and in a crossover that between the two arms."""
    alpha: float = 0.05

    @property
    def fewest(self) -> int:
        """Return the smallest n at which the test can be made."""
        return 3 if self.parallel and self.correlation else 2

    @property
    def fewest_reported(self) -> int:
        """Return the smallest n at which the report makes the test."""
        return FEWEST_IN_ARM if self.parallel else FEWEST

    def power(self, n: int) -> float:
        """Return the power with `n` people analysed: in each of the parallel groups, or in the whole crossover."""
        if not self.parallel:
            df, variance = n - 1, 2 * (1 - self.correlation) / n
        elif self.correlation:
            # The last factor is the cost of the groups' chance difference at baseline.
            df, variance = 2 * n - 3, 2 * (1 - self.correlation**2) / n * (1 + 1 / (2 * n - 4))
        else:
            df, variance = 2 * n - 2, 2 / n
        critical, centre = stats.t.isf(self.alpha / 2, df), abs(self.effect) / math.sqrt(variance)
        # Far out in a tail, SciPy gives NaN.
        above, below = stats.nct.sf(critical, df, centre), stats.nct.cdf(-critical, df, centre)
        return min(1.0, float(np.nan_to_num(above, nan=1.0) + np.nan_to_num(below)))

    def needed(self, power: float) -> int:
        """Return the smallest n that has this power."""
        sizes = range(self.fewest, MOST_PEOPLE + 1)
        if self.power(MOST_PEOPLE) < power:
            raise GameError(f"So small an effect needs over {MOST_PEOPLE:,} people. Check --effect and --sd.")
        return sizes[bisect_left(sizes, True, key=lambda n: self.power(n) >= power)]


def to_enrol(analysed: int, dropout: float) -> int:
    """Return how many to enrol so that this many are expected to remain."""
    return math.ceil(round(analysed / (1 - dropout), 9))


def remaining(enrolled: int, dropout: float) -> int:
    """Return how many of those enrolled are expected to remain."""
    return math.floor(round(enrolled * (1 - dropout), 9))
