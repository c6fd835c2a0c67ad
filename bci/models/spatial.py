"""This module holds filter-bank common spatial patterns (CSP), as a scikit-learn transformer.

The CSP of MNE-Python and of pyRiemann cannot take a window with a missing channel, which live EEG often has, and
released model files name this class. A test checks that it finds the same filters as MNE-Python.
"""

import numpy as np
from scipy.linalg import eigh
from sklearn.base import BaseEstimator, TransformerMixin

from bci.recording import Array
from bci.signal.covariance import impute_channels, robust_mean_covariance, shrink


class FilterBankCsp(TransformerMixin, BaseEstimator):
    """This turns covariances (n_windows, n_bands, n_channels, n_channels) into log variances along each band's filters.

    The filters w solve C_state w = λ C_all w, and the `pairs` at each end of λ are kept. With more than two
    states, each in turn is set against all.
    """

    def __init__(self, pairs: int = 2) -> None:
        self.pairs = pairs

    def fit(self, X: Array, y: np.ndarray) -> "FilterBankCsp":
        self.reference_ = robust_mean_covariance(X)
        covariances = impute_channels(X, self.reference_)
        means = np.array([covariances[np.asarray(y) == label].mean(axis=0) for label in np.unique(y)])
        overall = shrink(means.mean(axis=0), 1e-6) + 1e-12 * np.eye(X.shape[-1])
        order = np.arange(X.shape[-1])
        ends = np.union1d(order[: self.pairs], order[-self.pairs :])
        filters = [
            [eigh(band, total)[1][:, ends] for band, total in zip(mean, overall, strict=True)]
            for mean in (means if len(means) > 2 else means[:1])
        ]
        self.filters_ = np.concatenate(filters, axis=-1)
        return self

    def transform(self, X: Array) -> Array:
        variances = (impute_channels(X, self.reference_) @ self.filters_ * self.filters_).sum(axis=-2)
        return np.log(np.maximum(variances, 1e-12)).reshape(len(X), -1)
