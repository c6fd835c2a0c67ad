"""This module holds the studies' ways of choosing features, as scikit-learn selectors.

ReliefF comes from skrebate. mRMR is written here because released model files name this class, and because it is
ranked anew in every fold, which a few lines of NumPy do without pandas or a compiler.
"""

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from bci.recording import Array

_MAX_RELIEF_ROWS = 120  # its time grows with their square


def elbow(weights: Array) -> int:
    """Return how many weights lie before the elbow, the point furthest below the line from largest to smallest."""
    falling = np.sort(weights)[::-1]
    return max(1, int(np.argmax(np.linspace(falling[0], falling[-1], len(falling)) - falling)))


class ReliefElbow(SelectorMixin, BaseEstimator):
    """This selector keeps the features whose ReliefF weights lie before the elbow (Amprimo et al. 2023)."""

    def __init__(self, n_neighbors: int = 10) -> None:
        self.n_neighbors = n_neighbors

    def fit(self, X: Array, y: np.ndarray) -> "ReliefElbow":
        from skrebate import ReliefF

        X, y = validate_data(self, X, y)
        labels = np.unique(y, return_inverse=True)[1]
        rows = np.random.default_rng(0).permutation(len(X))[:_MAX_RELIEF_ROWS]
        X, labels, self.weights_ = X[rows], labels[rows], np.zeros(X.shape[1])
        varied = np.ptp(X, axis=0) > 0
        if varied.any() and len(set(labels)) > 1:
            kind = "binary" if len(set(labels)) == 2 else "multiclass"
            neighbours = max(1, min(self.n_neighbors, len(X) // 2 - 1))
            relief = ReliefF(n_neighbors=neighbours, categorical_features=[], label_type=kind)
            self.weights_[varied] = relief.fit(X[:, varied], labels).feature_importances_
        return self

    def _get_support_mask(self) -> np.ndarray:
        check_is_fitted(self)
        return np.isin(np.arange(len(self.weights_)), np.argsort(-self.weights_, kind="stable")[: elbow(self.weights_)])


class Mrmr(SelectorMixin, BaseEstimator):
    """This selector keeps `k` features by minimum redundancy and maximum relevance. `ranking_` lists the best first.

    Each step adds the feature whose mutual information with the class, less its mean mutual information with those
    already chosen, is largest. Information is estimated from correlation, as -log(1 - r²) / 2.
    """

    def __init__(self, k: int = 10) -> None:
        self.k = k

    def fit(self, X: Array, y: np.ndarray) -> "Mrmr":
        X, y = validate_data(self, X, y, dtype=np.float64)
        scores = (X - X.mean(axis=0)) / np.maximum(X.std(axis=0), 1e-300)
        explained = sum(np.mean(y == label) * scores[y == label].mean(axis=0) ** 2 for label in np.unique(y))
        relevance, redundancy = _information(np.asarray(explained)), np.zeros(X.shape[1])
        chosen: list[int] = []
        while len(chosen) < min(self.k, X.shape[1]):
            merit = relevance - redundancy / max(1, len(chosen))
            merit[chosen] = -np.inf
            chosen.append(int(merit.argmax()))
            redundancy += _information((scores[:, chosen[-1]] @ scores / len(X)) ** 2)
        self.ranking_ = np.array(chosen)
        return self

    def _get_support_mask(self) -> np.ndarray:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.ranking_)


def _information(r_squared: Array) -> Array:
    return -np.log1p(-np.minimum(r_squared, 1 - 1e-9)) / 2
