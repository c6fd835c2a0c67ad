"""This module finds eye movement in a filter bank's covariances, and removes it. It needs only NumPy.

A movement of the eyes adds a step with one pattern on the scalp. A step's power falls as 1/f², so three quarters of
what it puts between 1 and 30 Hz lies under 4 Hz, but the rest reaches every band. The patterns are therefore found in
the slow band (1-4 Hz), and removed from all bands. Three kinds of pattern are removed:

- A slow source that is much stronger in one state of the training data, since a classifier would learn it.
- Sideways and vertical movement that is large throughout the training data, found by regression on frontal channels.
- A slow source that stands far out in one window, such as a movement that training never saw.

Patterns A are removed from a covariance C by giving their sources the values that the reference R expects from the
rest of the signal. With S = (Aᵀ R⁻¹ A)⁻¹ and P = I - A S Aᵀ R⁻¹, the result is P C Pᵀ + A S Aᵀ. As P A = 0, nothing of
the sources is left. The constants were chosen on the first ten people of each reference set, with simulated saccades.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bci.channels import position
from bci.models.montage import posterior
from bci.recording import Array
from bci.signal.covariance import (
    diagonal,
    impute_channels,
    map_eigenvalues,
    robust_mean_covariance,
    rows_and_columns,
    shrink,
)

_SLOW, _THETA = 0, 1  # the first two bands are 1-4 Hz and 4-8 Hz
_SLOW_SAMPLES = 6  # independent samples in a second of the slow band
_MAX_PATTERNS, _MAX_IN_WINDOW = 3, 2  # sideways, vertical and blinks; but never more than half of the channels
_STATE_RATIO = 2.5  # how much stronger a slow source must be in one state than in another
_SLOW_OVER_THETA = 2.5  # how much more it must gain at 1-4 Hz than at 4-8 Hz; a step gains 6 times as much
_STRONG_RATIO = 8.0  # above this it need only gain as much, as it does behind a headset's high-pass filter
_LARGE = 40.0  # µV² at 1-4 Hz in a frontal derivation, which saccades of about 10 µV reach
_OUTLIER = 2.0  # times the largest eigenvalue that chance gives a window's whitened slow band
_SHRINKAGE = 0.02
_FRONT = 0.35  # positions from the F row forwards


def frontal_derivations(channels: Sequence[str]) -> Array:
    """Return as columns the channel weights that best show sideways and vertical eye movement, where there are any.

    Sideways is the left less the right of the most lateral frontal pair. Vertical is the most frontal channels less
    the mean of the others.
    """
    x, y = np.array([position(name) or (0.0, 0.0) for name in channels]).T
    frontal, columns = y > _FRONT, []
    lateral = np.where(frontal, x, 0)
    if lateral.min() < 0 < lateral.max():
        columns.append(np.eye(len(x))[lateral.argmin()] - np.eye(len(x))[lateral.argmax()])
    if frontal.any():
        foremost = y > y.max() - 0.05
        columns.append(foremost / foremost.sum() - ~foremost / max(1, (~foremost).sum()))
    return np.reshape(columns, (-1, len(x))).T


def state_patterns(covariances: Array, labels: np.ndarray, channels: Sequence[str], ratio: float) -> list[Array]:
    """Return the patterns of the eye-like sources that are `ratio` times stronger in some state, strongest first.

    They solve C_state w = λ C_other w in the slow band, with the pattern C_state w. `covariances` has no NaN.
    """
    means = [covariances[labels == label, : _THETA + 1].mean(axis=0) for label in np.unique(labels)]
    behind = posterior(channels)
    found = []
    for index, state in enumerate(means):
        others = np.mean(means[:index] + means[index + 1 :], axis=0)
        whitener = map_eigenvalues(_regularised(others[_SLOW]), lambda values: values**-0.5)
        values, vectors = np.linalg.eigh(whitener @ _regularised(state[_SLOW]) @ whitener)
        for value, weights in zip(values, (whitener @ vectors).T, strict=True):
            pattern, steepness = state[_SLOW] @ weights, 1 if value > _STRONG_RATIO else _SLOW_OVER_THETA
            if value > ratio and _is_slow(pattern, state, others, steepness) and not _is_posterior(pattern, behind):
                found.append((value, pattern / np.linalg.norm(pattern)))
    return [pattern for _, pattern in sorted(found, key=lambda each: -each[0])][:_MAX_PATTERNS]


def _is_slow(pattern: Array, state: Array, others: Array, steepness: float) -> bool:
    """Return whether a source gains `steepness` times as much power in the slow band as in θ."""
    filters = source_filters(pattern[:, None], others)
    slow, theta = (filters @ (state - others) @ filters.swapaxes(-1, -2)).ravel()
    return bool(slow > steepness * max(theta, 0))


def _is_posterior(pattern: Array, behind: np.ndarray) -> bool:
    """Return whether a pattern is far stronger at the back of the head than elsewhere, which the eyes' never is."""
    size = np.abs(pattern)
    return bool(not behind.all() and size.max() > 2 * size[~behind].max())


def source_filters(patterns: Array, reference: Array) -> Array:
    """Return the filters (..., n_patterns, n_channels) that read each pattern's source with the least other signal."""
    weighted = np.linalg.solve(
        _regularised(reference), np.broadcast_to(patterns, (*reference.shape[:-1], patterns.shape[-1]))
    )
    return np.linalg.solve(patterns.T @ weighted, weighted.swapaxes(-1, -2))


def _regularised(covariances: Array) -> Array:
    floor = 1e-6 * diagonal(covariances).mean(axis=-1)[..., None, None] + 1e-12
    return shrink(covariances, _SHRINKAGE) + floor * np.eye(covariances.shape[-1])


def _training_patterns(covariances: Array, labels: np.ndarray, channels: Sequence[str], slow: Array) -> Array:
    """Return as orthonormal columns the patterns of the first two kinds in the module's description."""
    basis = np.empty((len(channels), 0))

    def add(pattern: Array) -> Array:
        new = pattern - basis @ (basis.T @ pattern)
        room = basis.shape[1] < min(_MAX_PATTERNS, len(channels) // 2)
        return np.column_stack([basis, new / np.linalg.norm(new)]) if room and new @ new > 0.01 else basis

    for pattern in state_patterns(covariances, labels, channels, _STATE_RATIO):
        basis = add(pattern)
    for derivation in frontal_derivations(channels).T:
        remaining = np.eye(len(channels)) - basis @ source_filters(basis, slow)
        pattern = remaining @ slow @ remaining.T @ derivation
        if derivation @ pattern > _LARGE:
            basis = add(pattern / np.linalg.norm(pattern))
    return basis


def _removal(patterns: Array, precision: Array) -> tuple[Array, Array]:
    """Return P and A S Aᵀ of the module's description, for each band."""
    fill = patterns @ np.linalg.inv(patterns.T @ precision @ patterns) @ patterns.T
    return np.eye(len(patterns)) - fill @ precision, fill


@dataclass(frozen=True, eq=False)
class EyeRemover:
    """This takes eye movement out of covariances."""

    patterns: Array
    """These are removed from every window. Their shape is (n_channels, n_patterns)."""
    reference: Array
    """This is each band's robust mean over the training windows, before any removal."""

    @classmethod
    def fit(cls, covariances: Array, labels: np.ndarray, channels: Sequence[str]) -> "EyeRemover":
        """Find the patterns in training covariances of shape (n_windows, n_bands, n_channels, n_channels)."""
        reference = robust_mean_covariance(covariances)
        whole = impute_channels(covariances[:, : _THETA + 1], reference[: _THETA + 1])
        return cls(_training_patterns(whole, labels, channels, reference[_SLOW]), reference)

    def transform(self, covariances: Array) -> Array:
        """Return the covariances without eye movement. A bad channel stays NaN."""
        bad = np.isnan(diagonal(covariances))
        incomplete = bad.any()
        cleaned = impute_channels(covariances, self.reference, bad) if incomplete else covariances
        whitener, limit = self._outlier_test
        slow = whitener @ cleaned[:, _SLOW] @ whitener.T
        if self.patterns.size:
            projection, fill = self._training_removal
            cleaned = projection @ cleaned @ projection.swapaxes(-1, -2) + fill
        # No eigenvalue exceeds the Frobenius norm, so most windows need no decomposition.
        suspects = np.flatnonzero((slow * slow).sum(axis=(1, 2)) > limit * limit)
        if len(suspects):
            cleaned = cleaned.copy()
            for row in suspects:
                cleaned[row] = self._without_outliers(cleaned[row], slow[row])
        return np.where(rows_and_columns(bad), np.nan, cleaned) if incomplete else cleaned

    def _without_outliers(self, cleaned: Array, whitened: Array) -> Array:
        _, limit = self._outlier_test
        values, vectors = np.linalg.eigh(whitened)
        room = min(_MAX_IN_WINDOW, (len(values) - self.patterns.shape[1]) // 2)
        if not (count := min(room, np.count_nonzero(values > limit))):
            return cleaned
        found = self._colouring @ vectors[:, -count:]
        projection, fill = _removal(np.hstack([self.patterns, found]), self._precision)
        return projection @ cleaned @ projection.swapaxes(-1, -2) + fill

    @cached_property
    def _precision(self) -> Array:
        return np.asarray(np.linalg.inv(_regularised(self.reference)), np.float64)

    @cached_property
    def _training_removal(self) -> tuple[Array, Array]:
        return _removal(self.patterns, self._precision)

    @cached_property
    def _colouring(self) -> Array:
        return map_eigenvalues(_regularised(self.reference[_SLOW]), np.sqrt)

    @cached_property
    def _outlier_test(self) -> tuple[Array, float]:
        """Return the matrix that whitens what is left of the slow band, and the eigenvalue that marks an outlier."""
        projection, _ = _removal(self.patterns, self._precision[_SLOW])
        chance = (1 + np.sqrt(len(projection) / _SLOW_SAMPLES)) ** 2  # the Marchenko-Pastur law's upper edge
        return np.asarray(np.linalg.solve(self._colouring, projection), np.float64), float(_OUTLIER * chance)
