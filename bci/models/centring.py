"""Re-centring: making the features of another day or person comparable, by way of a short rest."""

from typing import Protocol

import numpy as np

from bci.recording import Array
from bci.signal.covariance import complete, crossed, diagonal, on_eigenvalues, shrink, typical

_SHRINKAGE = 0.02
ERD_BANDS = 6
"""How many of a channel's last features are band powers that `Erd` turns into changes from rest."""


class Centring(Protocol):
    def summarise(self, features: Array) -> Array:
        """What is typical of these windows of rest."""

    def move(self, features: Array, rest: Array, home: Array) -> Array:
        """The features as they would be if their `rest` were the model's `home`."""


class Recolouring:
    """For covariances: whiten by one rest and colour by the other."""

    def summarise(self, features: Array) -> Array:
        return typical(features)

    def move(self, features: Array, rest: Array, home: Array) -> Array:
        if rest is home:
            return features
        whiten = on_eigenvalues(shrink(rest, _SHRINKAGE), lambda values: values**-0.5)
        transport = on_eigenvalues(shrink(home, _SHRINKAGE), np.sqrt) @ whiten
        moved = transport @ complete(features, rest) @ transport.swapaxes(-1, -2)
        return np.where(crossed(np.isnan(diagonal(features))), np.nan, moved)


class Shifting:
    """For plain features: move the median of one rest on to the other's."""

    def summarise(self, features: Array) -> Array:
        return np.asarray(np.ma.median(np.ma.masked_invalid(features), axis=0).filled(np.nan))

    def move(self, features: Array, rest: Array, home: Array) -> Array:
        return features + np.nan_to_num(home - rest)


class Erd(Shifting):
    """Amprimo et al. use rest only for ERD/ERS = 100 (baseline - task) / baseline."""

    def move(self, features: Array, rest: Array, home: Array) -> Array:
        baseline = rest[..., -ERD_BANDS:]
        change = 100 * (baseline - features[..., -ERD_BANDS:]) / baseline
        return np.concatenate([features[..., :-ERD_BANDS], change], axis=-1)
