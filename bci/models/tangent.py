"""Barnstorm's own classifier reads a filter bank's covariances in two ways. It needs only NumPy.

For a window's covariance C in one band, and a reference R that is the band's robust mean over the training windows:

- The tangent view is the upper triangle of log((1 - w) R^(-1/2) C R^(-1/2) + w I), with entries off the diagonal
  multiplied by √2. Here w is `WINDOW_SHRINKAGE`, and R's correlations are first shrunk by `REFERENCE_SHRINKAGE`.
- The pairs view is log C_ii for each channel, and log(C_ii + C_jj - 2 C_ij) for the difference of every two.

With the eyes taken out (see `eyes`), each channel is first divided by g^(`GAIN_REMOVAL` / 2), where g is the geometric
mean over the bands of C_ii / R_ii. A change in all bands alike often comes from contact or muscle, and lasts a whole
recording, so averaging windows does not cancel it.

Each feature x becomes tanh((x - mean) / (`_SATURATION` standard deviations)), and `linear` fits the discriminant. A
channel that is bad, or far too loud or quiet in one band, is left out of that band for that window.
"""

from dataclasses import astuple, dataclass
from functools import cached_property, lru_cache

import numpy as np

from bci.models.eyes import EyeRemover
from bci.models.linear import View, class_weights, fit_calibrated, softmax
from bci.recording import Array
from bci.signal.bank import Band, band_covariances, cosines
from bci.signal.bursts import remove_bursts
from bci.signal.covariance import diagonal, impute_channels, map_eigenvalues, robust_mean_covariance, shrink

# These constants were chosen by held-out accuracy on the first ten people of the SAM 40 and EEGMAT recordings.
BANDS: tuple[Band, ...] = ((1, 4), (4, 8), (8, 12), (12, 17), (17, 23), (23, 30))
REFERENCE_SHRINKAGE = 0.7
WINDOW_SHRINKAGE = 0.3  # towards the reference: a second of a 4 Hz band holds only 8 independent samples
GAIN_REMOVAL = 0.4
POWER_FLOOR = 1e-4  # of the reference's power, so that two bridged electrodes cannot give log(0)
_TANGENT_RIDGE, _PAIRS_RIDGE, _EXTRA_RIDGE = 0.04, 0.007, 0.1
_PAIRS_WEIGHT, _EXTRA_WEIGHTS = 0.3, (0.3, 1.0, 3.0, 10.0)
_SATURATION = 1.5  # standard deviations at which a feature levels off, so that no outlier dominates
_TOO_QUIET, _TOO_LOUD = 0.02, 6.0  # times the median power of the quietest and of the loudest state
_MIN_IMPORTANCE = 0.3  # of the features' total importance must be present for a window to get an estimate

# Model files store the fields of the classes below, and of `EyeRemover`, under these names.
_SPACE_KEYS = ("reference", "whitener", "quietest", "loudest")
_CLASSIFIER_KEYS = ("mean", "reach", "weights", "bias", "worth")
_EYE_KEYS = ("eye_patterns", "eye_reference")


def bank_covariances(windows: Array, sfreq: float) -> Array:
    """Turn raw 1 s windows into covariances of shape (n_windows, n_bands, n_channels, n_channels), in µV²."""
    return band_covariances(remove_bursts(cosines(windows, sfreq)), BANDS)


@dataclass(frozen=True, eq=False)
class TangentSpace:
    """This turns covariances into the two views' features. Its arrays begin with an axis of bands."""

    reference: Array
    whitener: Array
    min_power: Array
    max_power: Array
    gain_removal: float = 0.0

    @classmethod
    def fit(cls, covariances: Array, labels: np.ndarray, gain_removal: float) -> "TangentSpace":
        reference = robust_mean_covariance(covariances)
        power = np.ma.masked_invalid(diagonal(covariances))
        usual = np.ma.stack([np.ma.median(power[labels == label], axis=0) for label in np.unique(labels)])
        whitener = map_eigenvalues(shrink(reference, REFERENCE_SHRINKAGE), lambda values: values**-0.5)
        return cls(
            reference,
            whitener,
            _TOO_QUIET * usual.min(axis=0).filled(0),
            _TOO_LOUD * usual.max(axis=0).filled(0),
            gain_removal,
        )

    def transform(self, covariances: Array) -> Array:
        """Return features (n_windows, 2 views, n_bands, n_pairs), with NaN for pairs with a channel left out."""
        power = diagonal(covariances)
        bad = ~((power >= self.min_power) & (power <= self.max_power))
        if not bad.any():
            return self._views(covariances)
        bad |= bad.mean(axis=-2, keepdims=True) > 0.4  # what spoils half of the bands is in the others too
        features = self._views(impute_channels(covariances, self.reference, bad))
        rows, columns, *_ = _pairs(covariances.shape[-1])
        return np.where((bad[..., rows] | bad[..., columns])[:, None], np.nan, features)

    def _views(self, covariances: Array) -> Array:
        rows, columns, scale, apart = _pairs(covariances.shape[-1])
        if self.gain_removal:
            log_gain = np.log(diagonal(covariances) / diagonal(self.reference)).sum(axis=-2, keepdims=True)
            factors = np.exp(-self.gain_removal / 2 / len(self.reference) * log_gain)
            covariances = covariances * (factors[..., :, None] * factors[..., None, :])
        logarithm = map_eigenvalues(
            self.whitener @ covariances @ self.whitener,
            lambda values: np.log((1 - WINDOW_SHRINKAGE) * np.maximum(values, 0) + WINDOW_SHRINKAGE),
        )
        power = diagonal(covariances)
        between = power.take(rows, -1) + apart * (power.take(columns, -1) - 2 * covariances[..., rows, columns])
        features = np.empty((len(covariances), 2, *between.shape[1:]))
        features[:, 0] = logarithm[..., rows, columns] * scale
        features[:, 1] = np.log(np.maximum(between, self._floor))
        return features

    @cached_property
    def _floor(self) -> Array:
        return POWER_FLOOR * diagonal(self.reference)[:, _pairs(self.reference.shape[-1])[0]]


@lru_cache(maxsize=8)
def _pairs(n_channels: int) -> tuple[np.ndarray, np.ndarray, Array, np.ndarray]:
    rows, columns = np.triu_indices(n_channels)
    return rows, columns, np.where(rows == columns, 1, np.sqrt(2)), rows != columns


@dataclass(frozen=True, eq=False)
class TangentClassifier:
    """This is the fitted linear classifier of the two views."""

    space: TangentSpace
    mean: Array
    saturation: Array
    weights: Array
    bias: Array
    feature_importance: Array
    """This is each feature's fraction of what separates the states."""
    eye_remover: EyeRemover | None = None

    @classmethod
    def fit(
        cls, covariances: Array, labels: np.ndarray, groups: np.ndarray, extra: Array, eyes: EyeRemover | None = None
    ) -> "TangentClassifier":
        """Fit the classifier to covariances, after `eyes` has cleaned them. `groups` are held out for calibration."""
        covariances = eyes.transform(covariances) if eyes else covariances
        space = TangentSpace.fit(covariances, labels, GAIN_REMOVAL if eyes else 0)
        features = _joined(space, covariances, extra)
        known, row_weights = ~np.isnan(features), class_weights(labels)
        mean = row_weights @ np.where(known, features, 0) / np.maximum(row_weights @ known, 1e-12)
        saturation = (
            _SATURATION * np.sqrt(np.nansum((features - mean) ** 2, axis=0) / np.maximum(known.sum(axis=0), 1)) + 1e-9
        )
        saturated = _saturated(features, mean, saturation)
        weights, bias = _discriminant(saturated, saturation, extra.shape[1], labels, groups)
        means = np.stack([saturated[labels == label].mean(axis=0) for label in range(len(bias))], axis=1)
        feature_importance = np.maximum((weights * means).sum(axis=1), 1e-18)
        return cls(space, mean, saturation, weights, bias, feature_importance / feature_importance.sum(), eyes)

    def probabilities(self, features: Array, extra: Array) -> Array:
        """Return a row per window, with NaN if too little is left of what the model relies on."""
        joined = _joined(self.space, self.eye_remover.transform(features) if self.eye_remover else features, extra)
        probabilities = softmax(_saturated(joined, self.mean, self.saturation) @ self.weights + self.bias)
        importance = self.feature_importance[: joined.shape[1] - extra.shape[1]]
        if (missing := np.isnan(joined[:, : len(importance)])).any():
            probabilities[~missing @ importance < _MIN_IMPORTANCE * importance.sum()] = np.nan
        return probabilities

    def works_without(self, absent: np.ndarray) -> bool:
        """Return whether most of the features' importance remains without these channels."""
        rows, columns, *_ = _pairs(len(absent))
        return bool(self.feature_importance.reshape(-1, len(rows))[:, absent[rows] | absent[columns]].sum() < 0.5)

    def to_arrays(self) -> dict[str, np.ndarray]:
        own = self.mean, self.saturation, self.weights, self.bias, self.feature_importance
        arrays = dict(
            zip(_SPACE_KEYS + _CLASSIFIER_KEYS, (*astuple(self.space)[: len(_SPACE_KEYS)], *own), strict=True)
        )
        return arrays | (dict(zip(_EYE_KEYS, astuple(self.eye_remover), strict=True)) if self.eye_remover else {})

    @classmethod
    def from_arrays(cls, arrays: dict[str, np.ndarray]) -> "TangentClassifier":
        eyes = EyeRemover(*(arrays[key] for key in _EYE_KEYS)) if _EYE_KEYS[0] in arrays else None
        reference, whitener, min_power, max_power = (arrays[key] for key in _SPACE_KEYS)
        space = TangentSpace(reference, whitener, min_power, max_power, GAIN_REMOVAL if eyes else 0)
        mean, saturation, weights, bias, importance = (arrays[key] for key in _CLASSIFIER_KEYS)
        return cls(space, mean, saturation, weights, bias, importance, eyes)


def _joined(space: TangentSpace, covariances: Array, extra: Array) -> Array:
    return np.concatenate([space.transform(covariances).reshape(len(covariances), -1), extra], axis=1)


def _saturated(features: Array, mean: Array, saturation: Array) -> Array:
    """Return the features between -1 and 1. One that was left out becomes 0, which favours no state."""
    return np.where(np.isnan(features), 0, np.tanh((features - mean) / saturation))


def _discriminant(
    saturated: Array, saturation: Array, n_extra: int, labels: np.ndarray, groups: np.ndarray
) -> tuple[Array, Array]:
    """Fit the EEG's features in their own units, and extra ones at the weight with the least held-out loss."""
    size = (len(saturation) - n_extra) // 2
    units = np.concatenate([saturation[: 2 * size], np.ones(n_extra)])
    tangent, pairs, extra = np.split(saturated * units, [size, 2 * size], axis=1)
    eeg = [View(tangent, _TANGENT_RIDGE), View(pairs, _PAIRS_RIDGE, _PAIRS_WEIGHT, selective=True)]
    choices = [[*eeg, View(extra, _EXTRA_RIDGE, weight)] for weight in _EXTRA_WEIGHTS] if n_extra else [eeg]
    best = min((fit_calibrated(views, labels, groups) for views in choices), key=lambda found: found.loss)
    return best.weights * units[:, None], best.bias
