"""The default pipeline: a filter bank, seen in the tangent space and as the power between every two sensors.

NumPy only. Blinks and bursts of muscle are cut out in time. A channel that is bad, or far too loud or quiet in one
band, is left out of that band for that window.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bci.models.linear import View, balance, fit_calibrated, softmax
from bci.recording import Array
from bci.signal.bank import Band, band_covariances, cosines
from bci.signal.bursts import without_bursts
from bci.signal.covariance import complete, diagonal, on_eigenvalues, shrink, typical

BANDS: tuple[Band, ...] = ((1, 4), (4, 8), (8, 12), (12, 17), (17, 23), (23, 30))
REFERENCE_SHRINKAGE = 0.7
WINDOW_SHRINKAGE = 0.3  # towards the reference: a second of a 4 Hz band holds only 8 independent samples
POWER_FLOOR = 1e-4  # of the reference's power, so that two bridged electrodes cannot give log(0)
_TANGENT_RIDGE, _PAIRS_RIDGE, _EXTRA_RIDGE = 0.04, 0.007, 0.1
_PAIRS_SAY, _EXTRA_SAY = 0.3, (0.3, 1.0, 3.0, 10.0)
_REACH = 1.5  # standard deviations at which a feature levels off, so that no outlier can outvote the rest
_TOO_QUIET, _TOO_LOUD = 0.02, 6.0  # times the usual power of the quietest and of the loudest state
_LEAST_EVIDENCE = 0.3  # of what the model learnt from, for a window to be worth an estimate


def bank_covariances(windows: Array, sfreq: float) -> Array:
    """From raw 1 s windows to (n_windows, n_bands, n_channels, n_channels)."""
    return band_covariances(without_bursts(cosines(windows, sfreq)), BANDS)


@dataclass(frozen=True, eq=False)
class TangentSpace:
    """Turns covariances into features. Arrays begin with an axis of bands."""

    reference: Array
    whitener: Array
    quietest: Array
    loudest: Array

    @classmethod
    def fit(cls, covariances: Array, labels: np.ndarray) -> "TangentSpace":
        reference = typical(covariances)
        power = np.ma.masked_invalid(diagonal(covariances))
        usual = np.ma.stack([np.ma.median(power[labels == label], axis=0) for label in np.unique(labels)])
        whitener = on_eigenvalues(shrink(reference, REFERENCE_SHRINKAGE), lambda values: values**-0.5)
        return cls(
            reference, whitener, _TOO_QUIET * usual.min(axis=0).filled(0), _TOO_LOUD * usual.max(axis=0).filled(0)
        )

    def transform(self, covariances: Array) -> Array:
        """Features of shape (n_windows, 2 views, n_bands, n_pairs), NaN for the pairs with a channel left out."""
        rows, columns, scale, apart = _pairs(covariances.shape[-1])
        found = diagonal(covariances)
        bad = ~((found >= self.quietest) & (found <= self.loudest))
        bad |= bad.mean(axis=-2, keepdims=True) > 0.4  # what spoils half of the bands is in the others too
        covariances = complete(covariances, self.reference, bad)
        logarithm = on_eigenvalues(
            self.whitener @ covariances @ self.whitener,
            lambda values: np.log((1 - WINDOW_SHRINKAGE) * np.maximum(values, 0) + WINDOW_SHRINKAGE),
        )
        power = diagonal(covariances)
        between = power[..., rows] + apart * (power[..., columns] - 2 * covariances[..., rows, columns])
        floor = POWER_FLOOR * diagonal(self.reference)[:, rows]
        features = np.stack([logarithm[..., rows, columns] * scale, np.log(np.maximum(between, floor))], axis=1)
        return np.where((bad[..., rows] | bad[..., columns])[:, None], np.nan, features)


@lru_cache(maxsize=8)
def _pairs(n_channels: int) -> tuple[np.ndarray, np.ndarray, Array, np.ndarray]:
    rows, columns = np.triu_indices(n_channels)
    return rows, columns, np.where(rows == columns, 1, np.sqrt(2)), rows != columns


@dataclass(frozen=True, eq=False)
class TangentClassifier:
    space: TangentSpace
    mean: Array
    reach: Array
    weights: Array
    bias: Array
    worth: Array
    """Each feature's share in what separates the states."""

    @classmethod
    def fit(cls, covariances: Array, labels: np.ndarray, groups: np.ndarray, extra: Array) -> "TangentClassifier":
        space = TangentSpace.fit(covariances, labels)
        features = _joined(space, covariances, extra)
        known, share = ~np.isnan(features), balance(labels)
        mean = share @ np.where(known, features, 0) / np.maximum(share @ known, 1e-12)
        reach = _REACH * np.sqrt(np.nansum((features - mean) ** 2, axis=0) / np.maximum(known.sum(axis=0), 1)) + 1e-9
        levelled = _levelled(features, mean, reach)
        weights, bias = _discriminant(levelled, reach, extra.shape[1], labels, groups)
        means = np.stack([levelled[labels == label].mean(axis=0) for label in range(len(bias))], axis=1)
        worth = np.maximum((weights * means).sum(axis=1), 1e-18)
        return cls(space, mean, reach, weights, bias, worth / worth.sum())

    def probabilities(self, features: Array, extra: Array) -> Array:
        """A row a window; NaN if too little is left of what the model relies on."""
        joined = _joined(self.space, features, extra)
        chances = softmax(_levelled(joined, self.mean, self.reach) @ self.weights + self.bias)
        eeg = len(self.worth) - extra.shape[1]
        chances[~np.isnan(joined[:, :eeg]) @ self.worth[:eeg] < _LEAST_EVIDENCE * self.worth[:eeg].sum()] = np.nan
        return chances

    def can_spare(self, absent: np.ndarray) -> bool:
        """Whether most of the evidence remains without these channels."""
        rows, columns, *_ = _pairs(len(absent))
        return bool(self.worth.reshape(-1, len(rows))[:, absent[rows] | absent[columns]].sum() < 0.5)

    def to_arrays(self) -> dict[str, np.ndarray]:
        return vars(self.space) | {name: array for name, array in vars(self).items() if name != "space"}

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray]) -> "TangentClassifier":
        space = TangentSpace(arrays["reference"], arrays["whitener"], arrays["quietest"], arrays["loudest"])
        return cls(space, arrays["mean"], arrays["reach"], arrays["weights"], arrays["bias"], arrays["worth"])


def _joined(space: TangentSpace, covariances: Array, extra: Array) -> Array:
    return np.hstack([space.transform(covariances).reshape(len(covariances), -1), extra])


def _levelled(features: Array, mean: Array, reach: Array) -> Array:
    """Between -1 and 1. A feature that was left out is 0, which votes for no state."""
    return np.where(np.isnan(features), 0, np.tanh((features - mean) / reach))


def _discriminant(
    levelled: Array, reach: Array, n_extra: int, labels: np.ndarray, groups: np.ndarray
) -> tuple[Array, Array]:
    """The EEG's features are shrunk in their own units. Extra ones count for as much as they prove to be worth."""
    size = (len(reach) - n_extra) // 2
    units = np.concatenate([reach[: 2 * size], np.ones(n_extra)])
    tangent, pairs, extra = np.split(levelled * units, [size, 2 * size], axis=1)
    eeg = [View(tangent, _TANGENT_RIDGE), View(pairs, _PAIRS_RIDGE, _PAIRS_SAY, selective=True)]
    choices = [[*eeg, View(extra, _EXTRA_RIDGE, say)] for say in _EXTRA_SAY] if n_extra else [eeg]
    best = min((fit_calibrated(views, labels, groups) for views in choices), key=lambda found: found.loss)
    return best.weights * units[:, None], best.bias
