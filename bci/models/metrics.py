"""These functions score held-out probabilities, in which a row of NaN is an unusable window. They need only NumPy.

An unusable window counts as a guess (half right, with two states), so rejecting windows cannot raise a score.
"""

from dataclasses import dataclass

import numpy as np

from bci.recording import Array

AVERAGING_SECONDS = 10.0
"""A controller gathers estimates over this many seconds."""


def confusion(labels: np.ndarray, probabilities: Array) -> Array:
    """Return counts with a row for each true state and a column for each predicted one. A tie is shared out."""
    probabilities = np.nan_to_num(probabilities)
    best = probabilities == probabilities.max(axis=1, keepdims=True)
    return np.eye(probabilities.shape[1])[labels].T @ (best / best.sum(axis=1, keepdims=True))


def balanced_accuracy(counts: Array) -> float:
    """Return the mean recall of the states that occur in a confusion matrix."""
    present = counts.sum(axis=1) > 0
    return float(np.mean(np.diag(counts)[present] / counts.sum(axis=1)[present]))


def kappa(counts: Array) -> float:
    """Return Cohen's kappa of a confusion matrix."""
    shares = counts / counts.sum()
    expected = shares.sum(axis=0) @ shares.sum(axis=1)
    return _ratio(np.trace(shares) - expected, 1 - expected)


@dataclass(frozen=True)
class Detection:
    """These rates say how well one state is told from all others."""

    sensitivity: float
    specificity: float
    precision: float
    f1: float


def detection(counts: Array, state: int) -> Detection:
    """Return the rates for one state of a confusion matrix."""
    hits, actual, claimed = counts[state, state], counts[state].sum(), counts[:, state].sum()
    others = counts.sum() - actual
    return Detection(
        _ratio(hits, actual),
        _ratio(others - (claimed - hits), others),
        _ratio(hits, claimed),
        _ratio(2 * hits, actual + claimed),
    )


def auc(is_state: np.ndarray, chance: Array) -> float:
    """Return how often a window of the state outranks one of another. An unusable window does so half of the time."""
    known = ~np.isnan(chance)
    inside, outside = chance[known & is_state], np.sort(chance[known & ~is_state])
    wins = (np.searchsorted(outside, inside, "left") + np.searchsorted(outside, inside, "right")).sum() / 2
    return 0.5 + _ratio(wins - len(inside) * len(outside) / 2, is_state.sum() * (~is_state).sum())


def calibration_error(labels: np.ndarray, probabilities: Array) -> float:
    """Return the mean gap between the model's confidence and its accuracy, over ten bins of confidence."""
    known = ~np.isnan(probabilities[:, 0])
    sure, right = probabilities[known].max(axis=1), probabilities[known].argmax(axis=1) == labels[known]
    return _ratio(np.abs(np.bincount(np.minimum(10 * sure, 9).astype(int), sure - right)).sum(), known.sum())


def average_windows(
    labels: np.ndarray, probabilities: Array, blocks: np.ndarray, size: int
) -> tuple[np.ndarray, Array]:
    """Return the label and mean probabilities of each `size` successive windows of a block.

    A block's remainder is dropped, unless it is all there is.
    """
    truth, means = [], []
    for block in np.unique(blocks):
        rows = np.flatnonzero(blocks == block)
        for start in range(0, max(1, len(rows) - size + 1), size):
            part = probabilities[rows[start : start + size]]
            known = part[~np.isnan(part[:, 0])]
            truth.append(labels[rows[0]])
            means.append(known.mean(axis=0) if len(known) else part[0])
    return np.array(truth), np.array(means)


def _ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else 0.0
