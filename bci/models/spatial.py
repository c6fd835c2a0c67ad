"""Filter-bank common spatial patterns, as a scikit-learn transformer."""

import numpy as np
from scipy.linalg import eigh
from sklearn.base import BaseEstimator, TransformerMixin

from bci.recording import Array
from bci.signal.covariance import complete, shrink, typical


class FilterBankCsp(TransformerMixin, BaseEstimator):
    """From covariances (n_windows, n_bands, n_channels, n_channels) to log variances along each band's patterns.

    The filters w solve C_state w = λ C_all w, and the `pairs` at each end of λ are kept. With more than two
    states, each in turn is set against all.
    """

    def __init__(self, pairs: int = 2) -> None:
        self.pairs = pairs

    def fit(self, X: Array, y: np.ndarray) -> "FilterBankCsp":
        self.reference_ = typical(X)
        covariances = complete(X, self.reference_)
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
        variances = (complete(X, self.reference_) @ self.filters_ * self.filters_).sum(axis=-2)
        return np.log(np.maximum(variances, 1e-12)).reshape(len(X), -1)
