"""These are the statistical tests, computed with SciPy. All are two-sided, and all intervals are of 95 %.

Where a test cannot be made, each function gives a sentence that says why.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

from game.analysis.wording import count

ALPHA = 0.05
FEWEST = 6
"""With fewer people than this, not even complete agreement brings a rank test under ALPHA."""
FEWEST_IN_GROUP = 4
"""The same holds for each of two groups with fewer than this."""

Values = Sequence[float]
_ALIKE = "The values do not vary, so there is nothing to test."


class Estimate(NamedTuple):
    """An estimate is a value with the ends of its confidence interval."""

    value: float
    low: float
    high: float

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(*(factor * each for each in self))


class Test(NamedTuple):
    """A test has a statistic, the symbol that a report gives it, a p-value and perhaps degrees of freedom."""

    symbol: str
    statistic: float
    p: float
    df: float | None = None


@dataclass(frozen=True)
class Description:
    """A description sums up the values of one condition."""

    n: int
    mean: float
    sd: float | None
    quartiles: tuple[float, float, float]
    normality: float | None
    """This is the p-value of Shapiro-Wilk's test."""


@dataclass(frozen=True)
class Difference:
    """This is a difference of means, with two tests of it. The rank test decides where normality is rejected."""

    n: int
    estimate: Estimate
    size: Estimate | None
    """The size is Cohen's dz within people, or d between groups."""
    t: Test | None
    ranks: Test
    normality: float | None

    @property
    def test(self) -> Test:
        return self.t if self.t and self.normality is not None and self.normality >= ALPHA else self.ranks


class FriedmanTest(NamedTuple):
    """This says whether people rank three or more conditions alike, and how strongly."""

    n: int
    test: Test
    kendall_w: float


class Crossover(NamedTuple):
    """These are the effects of treatment, period and carry-over in a crossover of two arms."""

    treatment: Estimate
    treatment_test: Test
    period: Estimate
    """The period effect is the later less the earlier."""
    period_test: Test
    carry_over: Estimate
    carry_over_test: Test


class Correlation(NamedTuple):
    """This is a correlation within `n` people."""

    n: int
    estimate: Estimate
    test: Test


def too_few(n: int) -> str:
    return f"Too few people for a test: {count(n, 'has', 'have')} the data, and it needs {FEWEST}."


def describe(values: Values) -> Description:
    first, median, third = map(float, np.percentile(values, [25, 50, 75]))
    sd = float(np.std(values, ddof=1)) if len(values) > 1 else None
    normality = _normality(values) if len(values) >= FEWEST else None
    return Description(len(values), float(np.mean(values)), sd, (first, median, third), normality)


def paired(differences: Values) -> Difference | str:
    """Test each person's difference between two conditions by the paired t-test and Wilcoxon's test."""
    found, n = np.round(differences, 10), len(differences)  # so that equal differences tie
    if n < FEWEST:
        return too_few(n)
    if not found.any():
        return "Nobody's values differ, so there is nothing to test."
    ranks = _signed_ranks(found)
    if not _varies(found):
        return Difference(n, Estimate(*[float(found[0])] * 3), None, None, ranks, None)
    result = stats.ttest_1samp(found, 0)
    estimate, t = Estimate(float(found.mean()), *map(float, result.confidence_interval())), _t_test(result)
    return Difference(n, estimate, _noncentrality(t.statistic, n - 1).scaled(n**-0.5), t, ranks, _normality(found))


def unpaired(first: Values, second: Values) -> Difference | str:
    """Compare two groups of people by Welch's t and Mann-Whitney's U."""
    if problem := _reason_not_to_test(first, second):
        return problem
    sizes = len(first), len(second)
    estimate, t = _two_samples(first, second, equal_var=False)
    student = _two_samples(first, second, equal_var=True)[1]
    size = _noncentrality(student.statistic, sum(sizes) - 2).scaled((1 / sizes[0] + 1 / sizes[1]) ** 0.5)
    ranks = stats.mannwhitneyu(first, second)
    normality = min(_normality(first) or 0.0, _normality(second) or 0.0)
    return Difference(sum(sizes), estimate, size, t, Test("U", float(ranks.statistic), float(ranks.pvalue)), normality)


def friedman(rows: Sequence[Values]) -> FriedmanTest | str:
    """Compare three conditions or more, given one row for each person."""
    if len(rows) < FEWEST:
        return too_few(len(rows))
    if not any(map(_varies, rows)):
        return _ALIKE
    result, df = stats.friedmanchisquare(*np.transpose(rows)), len(rows[0]) - 1
    test = Test("χ²", float(result.statistic), float(result.pvalue), df)
    return FriedmanTest(len(rows), test, test.statistic / (len(rows) * df))


def crossover(a_first: Sequence[Values], b_first: Sequence[Values]) -> Crossover | str:
    """Analyse a crossover after Hills and Armitage (1979). Each person gives (a, b), in the group of their order."""
    differences = [np.array([a - b for a, b in group]) for group in (a_first, b_first)]
    sums = [np.array([a + b for a, b in group]) for group in (a_first, b_first)]
    if problem := _reason_not_to_test(*differences) or _reason_not_to_test(*sums):
        return problem
    treatment, treatment_test = _two_samples(differences[0], -differences[1], equal_var=True)
    period, period_test = _two_samples(differences[1], differences[0], equal_var=True)
    carry_over = _two_samples(sums[0], sums[1], equal_var=True)
    return Crossover(treatment.scaled(0.5), treatment_test, period.scaled(0.5), period_test, *carry_over)


def repeated_correlation(people: Sequence[Sequence[tuple[float, float]]]) -> Correlation | str:
    """Return the repeated-measures correlation (Bakdash and Marusich 2017) of people who each give two pairs or more.

    It is Pearson's r of the values less each person's means, with pairs − people − 1 degrees of freedom. Its interval
    comes from Fisher's z, whose standard error is 1/√(df − 1).
    """
    if len(people) < FEWEST:
        return too_few(len(people))
    if not all(any(_varies([pair[side] for pair in pairs]) for pairs in people) for side in (0, 1)):
        return _ALIKE
    x, y = np.concatenate([np.subtract(pairs, np.mean(pairs, axis=0)) for pairs in people]).T
    r, df = float(np.clip(x @ y / np.sqrt((x @ x) * (y @ y)), -1, 1)), len(x) - len(people) - 1
    with np.errstate(divide="ignore"):  # a perfect correlation has an infinite t and z
        t, z = r * np.sqrt(np.divide(df, 1 - r**2)), np.arctanh(r)
    margin = stats.norm.isf(ALPHA / 2) / np.sqrt(df - 1)
    estimate = Estimate(r, float(np.tanh(z - margin)), float(np.tanh(z + margin)))
    return Correlation(len(people), estimate, Test("r", r, float(2 * stats.t.sf(abs(t), df)), df))


def _varies(values: Values | np.ndarray) -> bool:
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())


def _normality(values: Values | np.ndarray) -> float | None:
    return float(stats.shapiro(values).pvalue) if _varies(values) else None


def _signed_ranks(differences: np.ndarray) -> Test:
    """Return Wilcoxon's test without the zeros. Up to 13 people every change of signs is tried, so p is exact."""
    kept = differences[differences != 0]
    if len(kept) > 13 or len(np.unique(np.abs(kept))) == len(kept):
        result = stats.wilcoxon(kept)
        return Test("W", float(result.statistic), float(result.pvalue))
    signed = np.sign(kept) * stats.rankdata(np.abs(kept))  # ranked once, which is a hundred times quicker
    p = stats.permutation_test([signed], np.sum, permutation_type="samples", vectorized=True).pvalue
    return Test("W", float(min(signed[signed > 0].sum(), -signed[signed < 0].sum())), float(p))


def _reason_not_to_test(first: Values | np.ndarray, second: Values | np.ndarray) -> str | None:
    if min(len(first), len(second)) < FEWEST_IN_GROUP:
        return f"Too few people for a test: {len(first)} and {len(second)}, and it needs {FEWEST_IN_GROUP} in each."
    return None if _varies(first) or _varies(second) else _ALIKE


def _two_samples(first: Values | np.ndarray, second: Values | np.ndarray, *, equal_var: bool) -> tuple[Estimate, Test]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Precision loss")  # one of the groups may be constant
        result = stats.ttest_ind(first, second, equal_var=equal_var)
    difference = float(np.mean(first) - np.mean(second))
    return Estimate(difference, *map(float, result.confidence_interval())), _t_test(result)


def _t_test(result: "stats._result_classes.TtestResult") -> Test:
    return Test("t", float(result.statistic), float(result.pvalue), float(result.df))


def _noncentrality(t: float, df: int) -> Estimate:
    """Return the exact interval of t's noncentrality. Scaled, it is that of Cohen's d."""
    size = abs(t)

    def excess(centre: float, tail: float) -> float:
        return float(np.nan_to_num(stats.nct.cdf(size, df, centre), nan=float(centre < size))) - tail

    if size > 1000:  # beyond the distribution's numerics, where the SD's own interval is all that matters
        bounds = size * np.sqrt(stats.chi2.ppf([ALPHA / 2, 1 - ALPHA / 2], df) / df)
    else:
        bounds = [optimize.brentq(excess, -5, 3 * size + 5, (tail,), 1e-5) for tail in (1 - ALPHA / 2, ALPHA / 2)]
    return Estimate(t, *sorted(float(np.copysign(1, t) * bound) for bound in bounds))
