"""These functions take covariances of shape (..., n_channels, n_channels), with NaN for a bad channel."""

from collections.abc import Callable

import numpy as np

from bci.recording import Array


def diagonal(matrices: Array) -> Array:
    """Return each channel's power."""
    return matrices.diagonal(0, -2, -1)


def map_eigenvalues(matrices: Array, function: Callable[[Array], Array]) -> Array:
    """Return a function of symmetric matrices, such as their logarithm or root."""
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * function(values)[..., None, :]) @ vectors.swapaxes(-1, -2)


def shrink(matrices: Array, amount: float) -> Array:
    """Move the correlations towards zero, leaving each channel's power as it is."""
    return matrices * (1 - amount + amount * np.eye(matrices.shape[-1]))


def rows_and_columns(bad: np.ndarray) -> np.ndarray:
    """Turn a mask of channels into a mask of their rows and columns."""
    return bad[..., :, None] | bad[..., None, :]


def robust_mean_covariance(covariances: Array) -> Array:
    """Return a mean over the first axis that a few loud windows cannot dominate. It is always positive definite."""
    known = ~np.isnan(covariances)
    filled = np.where(known, covariances, 0.0)
    power, counted = diagonal(filled), ~np.isnan(diagonal(covariances))
    usual = np.ma.median(np.ma.masked_array(power, ~counted), axis=0).filled(0.0)
    loudness = power.sum(axis=-1) / np.maximum((usual * counted).sum(axis=-1), 1e-12)
    weights = 1 / np.maximum(1, loudness / 2)
    total = np.einsum("w...,w...ij->...ij", weights, filled)
    mean = total / np.maximum(np.einsum("w...,w...ij->...ij", weights, known), 1e-12)
    # A channel that was never sound is given the others' power.
    stand_in = np.where(counted.any(axis=0), 0.0, diagonal(mean).mean(axis=-1, keepdims=True) + 1e-6)
    mean += stand_in[..., None] * np.eye(mean.shape[-1])
    return map_eigenvalues(mean, lambda values: np.maximum(values, 1e-6 * values[..., -1:] + 1e-12))


def impute_channels(covariances: Array, reference: Array, bad: np.ndarray | None = None) -> Array:
    """Fill in the `bad` channels (by default those with NaN) with what `reference` expects, given the good ones.

    With precision Q and bad rows b, the missing signals have covariance S = inv(Q[b, b]) about their regression on
    the rest, x - S Q x. This is the E step of the Gaussian EM algorithm.
    """
    bad = np.isnan(diagonal(covariances)) if bad is None else bad
    touched = bad.any(axis=-1)
    if not touched.any():
        return covariances
    rows, eye = bad[touched], np.eye(bad.shape[-1])
    precision = np.broadcast_to(np.linalg.inv(shrink(reference, 0.02)), covariances.shape)[touched]
    both = rows[:, :, None] & rows[:, None, :]
    spread = np.linalg.inv(np.where(both, precision, eye)) * both
    guess = eye - spread @ precision
    completed = covariances.copy()
    completed[touched] = (
        guess @ np.where(rows_and_columns(rows), 0.0, covariances[touched]) @ guess.swapaxes(-1, -2) + spread
    )
    return completed
