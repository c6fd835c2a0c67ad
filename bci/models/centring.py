"""Re-centring uses a short rest to make the features of another day or person comparable with the training data."""

from typing import NamedTuple, Protocol

import numpy as np

from bci.recording import Array
from bci.signal.covariance import (
    diagonal,
    impute_channels,
    map_eigenvalues,
    robust_mean_covariance,
    rows_and_columns,
    shrink,
)
from bci.signal.features import AMPRIMO_BANDS

_SHRINKAGE = 0.02


class ReferenceRest(NamedTuple):
    """A model's features are centred on this summary of rest."""

    rest: Array
    pooled: bool
    """This is True if the rest is the mean of several baselines, each of which re-centred its own blocks."""


class Centring(Protocol):
    """A centring method summarises a rest, and moves features from one rest to another."""

    def summarise(self, features: Array) -> Array:
        """Return a robust average of the features of some windows of rest."""

    def recentre(self, features: Array, rest: Array, reference: ReferenceRest) -> Array:
        """Return the features as they would be if their `rest` were the model's reference."""


class CovarianceCentring:
    """Covariances are moved between people by whitening with one rest and colouring with the other.

    Within one person only each channel's gain is matched. There, 15 s say too little about the rest of the matrix,
    and using it all loses more accuracy than a new day does.
    """

    def __init__(self, first_gain_band: int = 0) -> None:
        self._gain_bands = slice(first_gain_band, None)

    def summarise(self, features: Array) -> Array:
        return robust_mean_covariance(features)

    def recentre(self, features: Array, rest: Array, reference: ReferenceRest) -> Array:
        if rest is reference.rest:
            return features
        if not reference.pooled:
            gains = np.exp(np.log(diagonal(reference.rest) / diagonal(rest))[self._gain_bands].mean(axis=0) / 2)
            return features * np.outer(gains, gains)
        whiten = map_eigenvalues(shrink(rest, _SHRINKAGE), lambda values: values**-0.5)
        transport = map_eigenvalues(shrink(reference.rest, _SHRINKAGE), np.sqrt) @ whiten
        moved = transport @ impute_channels(features, rest) @ transport.swapaxes(-1, -2)
        return np.where(rows_and_columns(np.isnan(diagonal(features))), np.nan, moved)


class MedianCentring:
    """Plain features are shifted so that the median of one rest falls on the other's."""

    def summarise(self, features: Array) -> Array:
        return np.asarray(np.ma.median(np.ma.masked_invalid(features), axis=0).filled(np.nan))

    def recentre(self, features: Array, rest: Array, reference: ReferenceRest) -> Array:
        return features + np.nan_to_num(reference.rest - rest)


class ErdCentring(MedianCentring):
    """Amprimo et al. use rest only for ERD/ERS = 100 (baseline - task) / baseline, of the last few features."""

    def recentre(self, features: Array, rest: Array, reference: ReferenceRest) -> Array:
        others, task = np.split(features, [-len(AMPRIMO_BANDS)], axis=-1)
        baseline = rest[..., -len(AMPRIMO_BANDS) :]
        return np.concatenate([others, 100 * (baseline - task) / baseline], axis=-1)
