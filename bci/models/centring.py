"""Re-centring: making the features of another day or person comparable, by way of a short rest."""

from typing import NamedTuple, Protocol

import numpy as np

from bci.recording import Array
from bci.signal.covariance import complete, crossed, diagonal, on_eigenvalues, shrink, typical
from bci.signal.features import AMPRIMO_BANDS

_SHRINKAGE = 0.02


class Home(NamedTuple):
    """The rest that a model's features are centred on."""

    rest: Array
    pooled: bool
    """Whether it is the mean of several baselines, each of which re-centred its own blocks."""


class Centring(Protocol):
    def summarise(self, features: Array) -> Array:
        """What is typical of these windows of rest."""

    def move(self, features: Array, rest: Array, home: Home) -> Array:
        """The features as they would be if their `rest` were the model's."""


class Recolouring:
    """For covariances. Between people: whiten by one rest and colour by the other.

    Within one person only each channel's gain is matched. There, 15 s say too little about the rest of the matrix,
    and using it all loses more accuracy than a new day does.
    """

    def summarise(self, features: Array) -> Array:
        return typical(features)

    def move(self, features: Array, rest: Array, home: Home) -> Array:
        if rest is home.rest:
            return features
        if not home.pooled:
            gains = np.exp(np.log(diagonal(home.rest) / diagonal(rest)).mean(axis=0) / 2)
            return features * np.outer(gains, gains)
        whiten = on_eigenvalues(shrink(rest, _SHRINKAGE), lambda values: values**-0.5)
        transport = on_eigenvalues(shrink(home.rest, _SHRINKAGE), np.sqrt) @ whiten
        moved = transport @ complete(features, rest) @ transport.swapaxes(-1, -2)
        return np.where(crossed(np.isnan(diagonal(features))), np.nan, moved)


class Shifting:
    """For plain features: move the median of one rest on to the other's."""

    def summarise(self, features: Array) -> Array:
        return np.asarray(np.ma.median(np.ma.masked_invalid(features), axis=0).filled(np.nan))

    def move(self, features: Array, rest: Array, home: Home) -> Array:
        return features + np.nan_to_num(home.rest - rest)


class Erd(Shifting):
    """Amprimo et al. use rest only for ERD/ERS = 100 (baseline - task) / baseline, of the last few features."""

    def move(self, features: Array, rest: Array, home: Home) -> Array:
        others, task = np.split(features, [-len(AMPRIMO_BANDS)], axis=-1)
        baseline = rest[..., -len(AMPRIMO_BANDS) :]
        return np.concatenate([others, 100 * (baseline - task) / baseline], axis=-1)
