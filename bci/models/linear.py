"""This module fits a ridge discriminant to several views of the same windows, and calibrates it. It needs only NumPy.

Each view v has features X_v, centred and weighted so that every class counts equally. With class indicators Y:

1. Ridge regression gives W_v = weight_v (X_vᵀ X_v + shrinkage_v tr(X_vᵀ X_v) I)⁻¹ X_vᵀ Y, and scores s = Σ_v X_v W_v.
2. Linear discriminant analysis of those scores gives d_k = sᵀ Σ⁻¹ m_k - m_kᵀ Σ⁻¹ m_k / 2, where m_k is the mean score
   of class k and Σ the covariance within classes. Without this step, regression masks a class that lies between two
   others (Hastie, Tibshirani and Friedman, The Elements of Statistical Learning, section 4.2). The d_k are divided by
   their mean margin, so that an average training window has log odds of 1.
3. The probabilities are softmax(a d). The scale a is the mean of `_SCORE_SCALES` weighted by exp(-n L(a)), where L is
   the log loss on held-out groups and n is `_INDEPENDENT`.

The constants are this project's own. They were chosen on the first ten people of the SAM 40 and EEGMAT recordings.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bci.recording import Array

_SCORE_SCALES = np.linspace(0.05, 8, 80)  # the log-odds that an average training window may be given
_INDEPENDENT = 20  # held-out windows count as this many independent ones, since they drift together
_RELEVANCE_FLOOR = 0.3  # of the mean: a feature that is useless alone may still cancel noise in others


class View(NamedTuple):
    """A view is one set of features of the windows, with its own regularisation."""

    features: Array
    """The features are centred, and of shape (n_windows, n_features)."""
    shrinkage: float
    """The ridge is this fraction of the features' total variance."""
    weight: float = 1.0
    """The view's score is multiplied by this before it is added to the others."""
    selective: bool = False
    """If this is True, a feature that by itself correlates more with the class is shrunk less."""


class Discriminant(NamedTuple):
    """A discriminant gives probabilities as softmax(features @ weights + bias)."""

    weights: Array
    """The weights have shape (n_features of all views, n_classes)."""
    bias: Array
    loss: float
    """This is the log loss on held-out windows."""


def softmax(scores: Array) -> Array:
    """Turn log odds along the last axis into probabilities."""
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


def class_weights(labels: np.ndarray) -> Array:
    """Return a weight per row, such that the weights sum to 1 and every class has the same total."""
    counts = np.bincount(labels)
    return 1 / (counts[labels] * np.count_nonzero(counts))


def fit_calibrated(views: Sequence[View], labels: np.ndarray, groups: np.ndarray) -> Discriminant:
    """Fit a discriminant, and scale its scores to be as confident as they prove to be on held-out `groups`."""
    scores, truth = [], []
    for held in _inner_folds(labels, groups):
        weights, bias = _fit([view._replace(features=view.features[~held]) for view in views], labels[~held])
        scores.append(np.hstack([view.features[held] for view in views]) @ weights + bias)
        truth.append(labels[held])
    losses = _log_losses(np.concatenate(scores), np.concatenate(truth)) if scores else np.zeros(1)
    weights, bias = _fit(views, labels)
    scale = softmax(-_INDEPENDENT * losses) @ _SCORE_SCALES if scores else 1.0
    return Discriminant(scale * weights, scale * bias, float(losses.min()))


def _inner_folds(labels: np.ndarray, groups: np.ndarray) -> Iterator[np.ndarray]:
    """Yield up to three masks of whole groups, or failing that, each class's first, middle and last third."""
    thirds = np.empty_like(labels)
    for label in np.unique(labels):
        count = np.count_nonzero(labels == label)
        thirds[labels == label] = np.arange(count) * 3 // count
    for folds in (np.unique(groups, return_inverse=True)[1] % 3, thirds):
        fit = [fold for fold in np.unique(folds) if set(labels[folds != fold]) == set(labels)]
        if len(fit) > 1:
            yield from (folds == fold for fold in fit)
            return


def _log_losses(scores: Array, labels: np.ndarray) -> Array:
    probabilities = softmax(_SCORE_SCALES[:, None, None] * scores)[:, np.arange(len(labels)), labels]
    return -np.log(probabilities + 1e-3) @ class_weights(labels)


def _fit(views: Sequence[View], labels: np.ndarray) -> tuple[Array, Array]:
    """Return the weights and bias of steps 1 and 2 of the module's description."""
    row_weights, indicators = class_weights(labels), np.eye(labels.max() + 1)[labels]
    ridge = np.vstack([_ridge(view, indicators, row_weights) for view in views])
    scores = np.hstack([view.features for view in views]) @ ridge
    centre = row_weights @ scores
    means = indicators.T @ (scores - centre) / indicators.sum(axis=0)[:, None]
    residual = scores - centre - means[labels]
    within = residual.T @ (residual * row_weights[:, None])
    lda_weights = np.linalg.solve(within + (1e-3 * np.trace(within) + 1e-12) * np.eye(len(means)), means.T)
    products = means @ lda_weights
    bias = -np.diag(products) / 2
    margins = np.diag(products + bias)[:, None] - (products + bias)
    margin = margins.sum() / (margins.size - len(margins)) + 1e-12
    return ridge @ lda_weights / margin, (bias - centre @ lda_weights) / margin


def _ridge(view: View, targets: Array, row_weights: Array) -> Array:
    root = np.sqrt(row_weights)[:, None]
    features, targets = root * (view.features - row_weights @ view.features), root * (targets - row_weights @ targets)
    emphasis = _emphasis(features, targets) if view.selective else np.ones(features.shape[1])
    features *= emphasis
    wide = len(features) < features.shape[1]
    gram = features @ features.T if wide else features.T @ features
    gram[np.diag_indices_from(gram)] += view.shrinkage * np.trace(gram) + 1e-12
    weights = features.T @ np.linalg.solve(gram, targets) if wide else np.linalg.solve(gram, features.T @ targets)
    return view.weight * emphasis[:, None] * weights


def _emphasis(features: Array, targets: Array) -> Array:
    relevance = np.linalg.norm(targets.T @ features, axis=0) / (np.linalg.norm(features, axis=0) + 1e-12)
    return np.sqrt(relevance + _RELEVANCE_FLOOR * relevance.mean())
