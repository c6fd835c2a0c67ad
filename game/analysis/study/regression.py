"""These are the models for parallel groups, fitted with statsmodels: ANCOVA and a mixed model for repeated measures.

Where a model cannot be fitted, each function gives a sentence that says why.
"""

import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import stats

from game.analysis.study.inference import ALPHA, Estimate, Test
from game.analysis.wording import count

FEWEST_IN_ARM = 3
_ALIKE = "The values do not vary beyond what the model explains, so there is nothing to test."
_Columns = dict[object, np.ndarray]


class Case(NamedTuple):
    """A case is one person as allocated, with one outcome's values by the number of the visit."""

    arm: str
    strata: Mapping[str, str]
    values: Mapping[int, float]


class AdjustedDifference(NamedTuple):
    """This is one arm's mean less another's, adjusted as its model says, with the people of each in that model."""

    estimate: Estimate
    test: Test
    sizes: tuple[int, int]


@dataclass(frozen=True)
class Fit:
    """A fit holds a model's coefficients, among which is one for each arm at each visit."""

    names: Sequence[object]
    coefficients: np.ndarray
    covariance: np.ndarray
    df: int
    sizes: Counter[tuple[str, int]]
    """Each arm has this many values at each visit."""
    residuals: np.ndarray

    def difference(self, first: str, second: str, visit: int) -> AdjustedDifference | str:
        sizes = self.sizes[first, visit], self.sizes[second, visit]
        if min(sizes) < FEWEST_IN_ARM:
            return f"Too few people for a test: {sizes[0]} and {sizes[1]}, and it needs {FEWEST_IN_ARM} in each arm."
        weights = self._weights(first, second, visit)
        value, error = float(weights @ self.coefficients), float(np.sqrt(weights @ self.covariance @ weights))
        margin, t = float(stats.t.isf(ALPHA / 2, self.df)) * error, value / error
        test = Test("t", t, float(2 * stats.t.sf(abs(t), self.df)), self.df)
        return AdjustedDifference(Estimate(value, value - margin, value + margin), test, sizes)

    @property
    def normality(self) -> float | None:
        """Return the p-value of Shapiro-Wilk's test of the residuals."""
        return float(stats.shapiro(self.residuals).pvalue) if len(self.residuals) <= 5000 else None

    def _weights(self, first: str, second: str, visit: int) -> np.ndarray:
        return np.array([(name == (first, visit)) - (name == (second, visit)) for name in self.names], float)


class _Rows:
    """These are the values at some visits, with a column for each term of their model."""

    def __init__(self, cases: Sequence[Case], baseline: int | None, visits: Sequence[int]) -> None:
        kept = [case for case in cases if baseline is None or baseline in case.values]
        rows = [(who, case, visit) for who, case in enumerate(kept) for visit in visits if visit in case.values]
        self.people = np.array([who for who, _, _ in rows])
        self.values = np.array([case.values[visit] for _, case, visit in rows], float)
        self.sizes = Counter((case.arm, visit) for _, case, visit in rows)
        columns: _Columns = {key: np.array([(case.arm, at) == key for _, case, at in rows]) for key in self.sizes}
        if baseline is not None and rows:
            before = np.array([case.values[baseline] for _, case, _ in rows], float)
            before = (before - before.mean()) / (before.std() or 1)  # so that the unit does not decide the rank
            columns |= {each: before * [at == each for _, _, at in rows] for each in visits}
        for factor, level in sorted({pair for _, case, _ in rows for pair in case.strata.items()}):
            columns[factor, level] = np.array([case.strata.get(factor) == level for _, case, _ in rows])
        columns = _independent(columns)
        self.names, self.design = list(columns), np.array([*columns.values()], float).T

    def problem(self, df: int) -> str | None:
        if df < 2:
            return f"Too few people for a test: {count(len(set(self.people)), 'has', 'have')} the data."
        centred = self.values - self.values.mean()
        left = centred - self.design @ np.linalg.lstsq(self.design, centred)[0]
        return _ALIKE if np.abs(left).max() <= 1e-9 * np.abs(self.values).max() else None


def ancova(cases: Sequence[Case], baseline: int | None, visit: int) -> Fit | str:
    """Regress the value at one visit on the arm, the baseline and each stratifying factor, in all who have both."""
    from statsmodels.regression.linear_model import OLS

    rows = _Rows(cases, baseline, [visit])
    if problem := rows.problem(df := len(rows.values) - len(rows.names)):
        return problem
    fitted = OLS(rows.values, rows.design).fit()
    return Fit(rows.names, fitted.params, fitted.cov_params(), df, rows.sizes, fitted.resid)


def mixed_model(cases: Sequence[Case], baseline: int | None, visits: Sequence[int]) -> Fit | str:
    """Fit arm by visit, baseline by visit and the strata, with a random intercept for each person, by REML.

    Someone who left counts through their earlier visits. statsmodels would test against the normal distribution, which
    rejects too often in a small trial, so t has the degrees of freedom between people.
    """
    from statsmodels.regression.mixed_linear_model import MixedLM

    rows = _Rows(cases, baseline, visits)
    people, repeated = np.unique(rows.people, return_counts=True)
    if (repeated > 1).sum() < 2 * FEWEST_IN_ARM:
        return f"Too few people for a mixed model: it needs {2 * FEWEST_IN_ARM} with two visits after the baseline."
    within = sum(isinstance(name, tuple) and name in rows.sizes and name[1] != visits[-1] for name in rows.names)
    within += sum(name in visits[:-1] for name in rows.names)
    if problem := rows.problem(df := len(people) - (len(rows.names) - within)):
        return problem
    mean, scale = rows.values.mean(), rows.values.std()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a variance of zero between people is a valid estimate
            fitted = MixedLM((rows.values - mean) / scale, rows.design, rows.people).fit(method=["bfgs", "powell"])
    except (np.linalg.LinAlgError, ValueError):
        fitted = None
    if fitted is None or not fitted.converged:
        return "The mixed model did not converge."
    # statsmodels inverts the joint Hessian, which is unsound where the variance between people is near zero.
    marginal = fitted.scale * np.eye(len(rows.people)) + fitted.cov_re[0, 0] * np.equal.outer(rows.people, rows.people)
    covariance = np.linalg.inv(rows.design.T @ np.linalg.solve(marginal, rows.design)) * scale**2
    coefficients = fitted.fe_params * scale
    return Fit(rows.names, coefficients, covariance, df, rows.sizes, rows.values - mean - rows.design @ coefficients)


def _independent(columns: _Columns) -> _Columns:
    """Drop each column that the earlier ones determine, such as a factor's last level or a constant baseline."""
    kept: _Columns = {}
    for name, column in columns.items():
        if np.linalg.matrix_rank(np.array([*kept.values(), column], float)) > len(kept):
            kept[name] = column
    return kept
