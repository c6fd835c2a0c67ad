"""Shrunken linear discriminants over several views of the same windows, with calibrated probabilities. NumPy only."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bci.recording import Array

_SHARPNESS = np.linspace(0.05, 8, 80)  # the log-odds that a typical training window may be given
_INDEPENDENT = 20  # held-out windows are taken as worth this many independent ones, since they drift together
_RELEVANCE_FLOOR = 0.3  # of the mean: a feature that is useless alone may still cancel noise in others


class View(NamedTuple):
    features: Array
    """Centred, of shape (n_windows, n_features)."""
    shrinkage: float
    """The ridge, as a share of the features' total variance."""
    say: float = 1.0
    """How much its score counts beside the other views'."""
    selective: bool = False
    """Whether a feature that by itself says more of the class is shrunk less."""


class Discriminant(NamedTuple):
    """The softmax of features @ weights + bias gives probabilities."""

    weights: Array
    """Of shape (n_features of all views, n_classes)."""
    bias: Array
    loss: float
    """The log loss on held-out windows."""


def softmax(scores: Array) -> Array:
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


def balance(labels: np.ndarray) -> Array:
    """Weights that sum to 1 and give each class the same share."""
    counts = np.bincount(labels)
    return 1 / (counts[labels] * np.count_nonzero(counts))


def fit_calibrated(views: Sequence[View], labels: np.ndarray, groups: np.ndarray) -> Discriminant:
    """The scores are scaled to be as sure as they prove to be on held-out `groups`. That changes no decision."""
    scores, truth = [], []
    for held in _inner_folds(labels, groups):
        weights, bias = _fit([view._replace(features=view.features[~held]) for view in views], labels[~held])
        scores.append(np.hstack([view.features[held] for view in views]) @ weights + bias)
        truth.append(labels[held])
    losses = _losses(np.concatenate(scores), np.concatenate(truth)) if scores else np.zeros(1)
    weights, bias = _fit(views, labels)
    sharpness = softmax(-_INDEPENDENT * losses) @ _SHARPNESS if scores else 1.0
    return Discriminant(sharpness * weights, sharpness * bias, float(losses.min()))


def _inner_folds(labels: np.ndarray, groups: np.ndarray) -> Iterator[np.ndarray]:
    """Up to three folds of whole groups; failing that, each class's first, middle and last third."""
    thirds = np.empty_like(labels)
    for label in np.unique(labels):
        count = np.count_nonzero(labels == label)
        thirds[labels == label] = np.arange(count) * 3 // count
    for folds in (np.unique(groups, return_inverse=True)[1] % 3, thirds):
        fit = [fold for fold in np.unique(folds) if set(labels[folds != fold]) == set(labels)]
        if len(fit) > 1:
            yield from (folds == fold for fold in fit)
            return


def _losses(scores: Array, labels: np.ndarray) -> Array:
    chances = softmax(_SHARPNESS[:, None, None] * scores)[:, np.arange(len(labels)), labels]
    return -np.log(chances + 1e-3) @ balance(labels)


def _fit(views: Sequence[View], labels: np.ndarray) -> tuple[Array, Array]:
    """Ridge regression on class indicators, then LDA of its scores, lest a class between two others be masked."""
    share, indicators = balance(labels), np.eye(labels.max() + 1)[labels]
    ridge = np.vstack([_ridge(view, indicators, share) for view in views])
    scores = np.hstack([view.features for view in views]) @ ridge
    centre = share @ scores
    means = indicators.T @ (scores - centre) / indicators.sum(axis=0)[:, None]
    residual = scores - centre - means[labels]
    within = residual.T @ (residual * share[:, None])
    turn = np.linalg.solve(within + (1e-3 * np.trace(within) + 1e-12) * np.eye(len(means)), means.T)
    products = means @ turn
    bias = -np.diag(products) / 2
    margins = np.diag(products + bias)[:, None] - (products + bias)
    margin = margins.sum() / (margins.size - len(margins)) + 1e-12
    return ridge @ turn / margin, (bias - centre @ turn) / margin


def _ridge(view: View, targets: Array, share: Array) -> Array:
    root = np.sqrt(share)[:, None]
    features, targets = root * (view.features - share @ view.features), root * (targets - share @ targets)
    emphasis = _emphasis(features, targets) if view.selective else np.ones(features.shape[1])
    features *= emphasis
    wide = len(features) < features.shape[1]
    gram = features @ features.T if wide else features.T @ features
    gram[np.diag_indices_from(gram)] += view.shrinkage * np.trace(gram) + 1e-12
    weights = features.T @ np.linalg.solve(gram, targets) if wide else np.linalg.solve(gram, features.T @ targets)
    return view.say * emphasis[:, None] * weights


def _emphasis(features: Array, targets: Array) -> Array:
    relevance = np.linalg.norm(targets.T @ features, axis=0) / (np.linalg.norm(features, axis=0) + 1e-12)
    return np.sqrt(relevance + _RELEVANCE_FLOOR * relevance.mean())
