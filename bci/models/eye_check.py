"""This check asks what the eyes alone would have scored, and whether a model can be told from them.

It reads the raw recordings with all their channels, whatever the model's pipeline reads or removes. The eyes'
classifier sees only the 1-8 Hz power of the eye patterns, and is validated on held-out runs or people like the model.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bci.models import metrics
from bci.models.examples import Examples
from bci.models.eyes import frontal_derivations, source_filters, state_patterns
from bci.models.folds import MAX_FOLDS, folds
from bci.models.linear import View, fit_calibrated, softmax
from bci.models.montage import pick, rows_of
from bci.models.pipelines import Pipeline
from bci.models.tangent import BANDS
from bci.models.trust import EyeCheck
from bci.recording import Array, Block, Recording
from bci.signal import quality
from bci.signal.bank import band_covariances, cosines
from bci.signal.covariance import impute_channels, robust_mean_covariance, rows_and_columns
from bci.signal.windows import cut

_STATE_RATIO = 1.8  # lower than for removal, so that the eyes get every chance
_RIDGE = 0.02
_MIN_CHANNELS = 4  # Fewer have no room to lose both a sideways and a vertical pattern.


def check_eyes(
    blocks: Sequence[Block],
    channels: Sequence[str],
    pipeline: Pipeline,
    examples: Examples,
    probabilities: Array,
    split: str,
) -> EyeCheck:
    """Compare the eyes with a model's held-out `probabilities`, which have a row for each of its `examples`."""
    known = examples.scored & ~np.isnan(probabilities[:, 0])
    rows, model = examples[known], probabilities[known]
    eyes = np.full(probabilities.shape, np.nan)
    if len(set(rows.label)) == model.shape[1]:
        rows = replace(rows, features=_slow_covariances(blocks, channels, pipeline, rows))
        eyes[known] = _held_out_predictions(rows, channels, split, model.shape[1])
    accuracy = metrics.balanced_accuracy(metrics.confusion(examples.label[examples.scored], eyes[examples.scored]))
    if np.isnan(eyes[known]).all():
        return EyeCheck(accuracy, 0.0, 0.0, 0.0, False)
    beyond, n_windows = _accuracy_where_eyes_fail(rows.label, model, eyes[known])
    removed = pipeline.removes_eyes and split == "run" and len(rows.montage.channels) >= _MIN_CHANNELS
    return EyeCheck(accuracy, beyond, n_windows, _correlation_within_states(rows.label, model, eyes[known]), removed)


def _slow_covariances(blocks: Sequence[Block], channels: Sequence[str], pipeline: Pipeline, rows: Examples) -> Array:
    """Return each row's covariances at 1-4 and 4-8 Hz, with its blinks left in."""
    covariances = np.empty((len(rows.label), 2, len(channels), len(channels)))
    for index in np.unique(rows.block):
        recording = blocks[index].recording
        seconds = _covariances_per_second(recording, channels)
        for row in np.flatnonzero(rows.block == index):
            stop = int(np.clip(round(rows.end[row] * recording.sfreq / round(recording.sfreq)), 1, len(seconds)))
            start = 0 if pipeline.whole else max(0, stop - round(pipeline.window))
            covariances[row] = seconds[start:stop].mean(axis=0)
    return covariances


def _covariances_per_second(recording: Recording, channels: Sequence[str]) -> Array:
    length = round(recording.sfreq)
    windows = cut(pick(recording.data, rows_of(channels, recording.channels)), length, length)
    found = quality.screen(windows, recording.sfreq)
    covariances = band_covariances(cosines(found.mended, recording.sfreq), BANDS[:2])
    # A channel that is only noisy stays in, since a large blink makes it so.
    without_signal = found.state < quality.STATES.index("noisy")
    covariances = np.where(rows_and_columns(without_signal)[:, None], np.nan, covariances)
    return impute_channels(covariances, robust_mean_covariance(covariances))


def _held_out_predictions(rows: Examples, channels: Sequence[str], split: str, n_classes: int) -> Array:
    probabilities = np.full((len(rows.label), n_classes), 1 / n_classes)
    for fold in folds(rows, split, MAX_FOLDS):
        train = rows[fold.train]
        if len(set(train.label)) < n_classes or not (filters := _eye_filters(train, channels)):
            continue
        power = np.transpose([rows.features[:, band] @ weights @ weights for band, weights in filters])
        features = np.log(np.maximum(power, 1e-9))
        for person in np.unique(rows.person):  # This uses no labels, and takes the place of re-centring.
            features[rows.person == person] -= features[rows.person == person].mean(axis=0)
        found = fit_calibrated([View(features[fold.train], _RIDGE)], train.label, getattr(train, split))
        probabilities[fold.test] = softmax(features[fold.test] @ found.weights + found.bias)
    return probabilities


def _eye_filters(train: Examples, channels: Sequence[str]) -> list[tuple[int, Array]]:
    """Return a band and channel weights for each measure of the eyes.

    The frontal derivations count only at 1-4 Hz, since above that they are mostly brain.
    """
    filters = [(0, derivation) for derivation in frontal_derivations(channels).T]
    reference = robust_mean_covariance(train.features)
    for pattern in state_patterns(train.features, train.label, channels, _STATE_RATIO):
        filters += enumerate(source_filters(pattern[:, None], reference)[:, 0])
    return filters


def _accuracy_where_eyes_fail(labels: np.ndarray, model: Array, eyes: Array) -> tuple[float, float]:
    """Return the model's balanced accuracy under weights that leave the eyes at chance, and its effective sample size.

    A window's weight is inverse to the eyes' probability of its state, and is small if they rule out any state. These
    are the overlap weights of propensity-score analysis; with two states, the eyes' probability of the wrong one.
    """
    inverse = 1 / np.maximum(eyes, 1e-9)
    weights = inverse[np.arange(len(labels)), labels] / inverse.sum(axis=1)
    totals = np.bincount(labels, weights)
    balanced = weights / totals[labels] / len(totals)
    # A few tiny weights can be alike, so their sum limits the sample size too.
    n_windows = min(1 / (balanced**2).sum(), len(totals) * weights.sum())
    return float(balanced @ (model.argmax(axis=1) == labels)), float(n_windows)


def _correlation_within_states(labels: np.ndarray, model: Array, eyes: Array) -> float:
    """Return how far the model's log odds follow the eyes' among the windows of one state, at most over the states."""
    correlations = []
    for label in np.unique(labels):
        both = np.log(np.stack([model[labels == label], eyes[labels == label]]) + 1e-12)
        odds = both[..., label] - both.mean(axis=-1)
        odds -= odds.mean(axis=1, keepdims=True)
        correlations.append(odds[0] @ odds[1] / (np.linalg.norm(odds, axis=1).prod() + 1e-12))
    return float(max(correlations))
