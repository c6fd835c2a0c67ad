"""This module offers every pipeline as a scikit-learn estimator of epochs, for use with scikit-learn's own tools."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin
from sklearn.pipeline import Pipeline as Steps
from sklearn.preprocessing import FunctionTransformer

from bci.errors import BciError
from bci.models.extraction import window_features
from bci.models.eyes import EyeRemover
from bci.models.pipelines import resolve
from bci.models.published import learner
from bci.models.spatial import FilterBankCsp
from bci.models.tangent import TangentClassifier
from bci.recording import Array
from bci.signal.ica import cleaning_matrix
from bci.signal.quality import screen


def make_estimator(pipeline: str, sfreq: float, channels: Sequence[str] | None = None) -> Any:
    """Return a pipeline as an unfitted scikit-learn estimator.

    Parameters
    ----------
    pipeline : str
        The name of a built-in or plug-in pipeline.
    sfreq : float
        The sampling rate in Hz.
    channels : sequence of str, optional
        The channel names. Without them, the first channel is taken to be the most frontal.

    Returns
    -------
    sklearn.pipeline.Pipeline
        A classifier of unfiltered epochs in µV, of shape (n_epochs, n_channels, n_samples).

    Examples
    --------
    >>> import bci, numpy as np
    >>> labels = np.tile([0, 1], 20)
    >>> epochs = np.random.default_rng(0).normal(0, 5, (40, 2, 128)) * (1 + labels)[:, None, None]
    >>> estimator = bci.models.estimators.make_estimator("default", sfreq=128, channels=["O1", "O2"])
    >>> estimator.fit(epochs[:30], labels[:30]).score(epochs[30:], labels[30:])
    1.0
    """
    chosen = resolve(pipeline)
    if chosen.make_estimator:
        return chosen.make_estimator(sfreq, channels or ())
    features = ("features", EpochFeatures(chosen.name, sfreq, channels))
    if not chosen.learner:
        return Steps([features, ("tangent", TangentDiscriminant(chosen.removes_eyes, channels))])
    table = ("csp", FilterBankCsp()) if chosen.covariances else ("flatten", FunctionTransformer(_flatten))
    return Steps([features, table, *learner(chosen).steps])


def _flatten(features: Array) -> Array:
    return features.reshape(len(features), -1)


class EpochFeatures(TransformerMixin, BaseEstimator):
    """This transformer applies a pipeline's filters, ICA, quality check and features to each epoch by itself."""

    def __init__(self, pipeline: str, sfreq: float, channels: Sequence[str] | None = None) -> None:
        self.pipeline, self.sfreq, self.channels = pipeline, sfreq, channels

    def fit(self, X: Array, y: object = None) -> "EpochFeatures":
        X, against = self._checked(X), resolve(self.pipeline).ica
        self.channels_ = list(self.channels or (f"Ch{row + 1}" for row in range(X.shape[1])))
        self.cleaning_ = np.eye(X.shape[1])
        if against:
            self.cleaning_ = cleaning_matrix(
                np.hstack(list(self._filtered(X)[:, 0])), self.sfreq, self.channels_, against
            )
        return self

    def transform(self, X: Array) -> Array:
        X, pipeline = self._checked(X), resolve(self.pipeline)
        found = screen(X, self.sfreq)
        windows = self.cleaning_ @ self._filtered(X) if pipeline.filters else found.mended
        return window_features(pipeline, windows, found.sound, self.channels_, self.sfreq)[0]

    def _filtered(self, X: Array) -> Array:
        filters = resolve(self.pipeline).filters
        return np.stack([filters.apply(epoch, self.sfreq) for epoch in X]) if filters else X[:, None]

    def _checked(self, X: Array) -> Array:
        X, second = np.asarray(X, dtype=np.float64), round(self.sfreq)
        if X.ndim != 3 or X.shape[2] < second:
            raise BciError(f"Expected epochs (n_epochs, n_channels, n_samples) of 1 s or more, found {X.shape}.")
        if not resolve(self.pipeline).learner and X.shape[2] > second + 1:
            raise BciError(
                f"{self.pipeline} reads 1 s windows, but these have {X.shape[2]} samples. Cut them to {second}."
            )
        return X


class TangentDiscriminant(ClassifierMixin, BaseEstimator):
    """This estimator classifies covariances per band. An unusable epoch gives every class the same probability."""

    def __init__(self, remove_eyes: bool = False, channels: Sequence[str] | None = None) -> None:
        self.remove_eyes, self.channels = remove_eyes, channels

    def fit(self, X: Array, y: np.ndarray, groups: np.ndarray | None = None) -> "TangentDiscriminant":
        self.classes_, labels = np.unique(y, return_inverse=True)
        groups = np.zeros(len(X)) if groups is None else np.asarray(groups)
        eyes = EyeRemover.fit(X, labels, self.channels or [""] * X.shape[-1]) if self.remove_eyes else None
        self.classifier_ = TangentClassifier.fit(X, labels, groups, np.empty((len(X), 0)), eyes)
        return self

    def predict_proba(self, X: Array) -> Array:
        return np.nan_to_num(self.classifier_.probabilities(X, np.empty((len(X), 0))), nan=1 / len(self.classes_))

    def predict(self, X: Array) -> np.ndarray:
        return np.asarray(self.classes_[self.predict_proba(X).argmax(axis=1)])
