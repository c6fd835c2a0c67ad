"""Scores from held-out probabilities, in which a row of NaN is an unusable window. NumPy only.

An unusable window counts as a guess (half right, with two states), so rejecting windows cannot raise a score.
"""

from dataclasses import dataclass

import numpy as np

from bci.recording import Array

STRETCH = 10.0
"""Seconds over which a controller gathers estimates."""


def confusion(labels: np.ndarray, chances: Array) -> Array:
    """Counts with a row for each true state and a column for each predicted one. A tie is shared out."""
    chances = np.nan_to_num(chances)
    best = chances == chances.max(axis=1, keepdims=True)
    return np.eye(chances.shape[1])[labels].T @ (best / best.sum(axis=1, keepdims=True))


def balanced_accuracy(counts: Array) -> float:
    """The mean recall of the states that occur."""
    present = counts.sum(axis=1) > 0
    return float(np.mean(np.diag(counts)[present] / counts.sum(axis=1)[present]))


def kappa(counts: Array) -> float:
    shares = counts / counts.sum()
    expected = shares.sum(axis=0) @ shares.sum(axis=1)
    return _ratio(np.trace(shares) - expected, 1 - expected)


@dataclass(frozen=True)
class Detection:
    """How well one state is told from all others."""

    sensitivity: float
    specificity: float
    precision: float
    f1: float


def detection(counts: Array, state: int) -> Detection:
    hits, actual, claimed = counts[state, state], counts[state].sum(), counts[:, state].sum()
    others = counts.sum() - actual
    return Detection(
        _ratio(hits, actual),
        _ratio(others - (claimed - hits), others),
        _ratio(hits, claimed),
        _ratio(2 * hits, actual + claimed),
    )


def auc(is_state: np.ndarray, chance: Array) -> float:
    """How often a window of the state outranks one of another; with an unusable window, half of the time."""
    known = ~np.isnan(chance)
    inside, outside = chance[known & is_state], np.sort(chance[known & ~is_state])
    wins = (np.searchsorted(outside, inside, "left") + np.searchsorted(outside, inside, "right")).sum() / 2
    return 0.5 + _ratio(wins - len(inside) * len(outside) / 2, is_state.sum() * (~is_state).sum())


def calibration_error(labels: np.ndarray, chances: Array) -> float:
    """The mean gap between how sure the model is and how often it is right, over ten bins of sureness."""
    known = ~np.isnan(chances[:, 0])
    sure, right = chances[known].max(axis=1), chances[known].argmax(axis=1) == labels[known]
    return _ratio(np.abs(np.bincount(np.minimum(10 * sure, 9).astype(int), sure - right)).sum(), known.sum())


def stretches(labels: np.ndarray, chances: Array, blocks: np.ndarray, size: int) -> tuple[np.ndarray, Array]:
    """The mean of each `size` successive windows. A block's remainder is dropped, unless it is all there is."""
    truth, means = [], []
    for block in np.unique(blocks):
        rows = np.flatnonzero(blocks == block)
        for start in range(0, max(1, len(rows) - size + 1), size):
            part = chances[rows[start : start + size]]
            known = part[~np.isnan(part[:, 0])]
            truth.append(labels[rows[0]])
            means.append(known.mean(axis=0) if len(known) else part[0])
    return np.array(truth), np.array(means)


def _ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else 0.0
