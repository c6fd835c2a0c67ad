"""This module scores how well each possible response of engagement to challenge explains this session's EEG.

A response is a curve (peaked or flat, of some width, centred on some challenge) times a gain, plus an offset, plus
noise that is part white and part slow drift. Drift is what fools a rule table, so it is filtered out of the scores
and out of every curve alike. Gain and offset then integrate out in closed form, from a few running sums.

At challenge c (log speed above the 80 % speed), the mean log-odds of a stretch's estimates is

    y = offset + gain × (exp(−d² / 2w²) − ½) + drift + white noise

where d = c − centre for a peaked curve, and min(c − centre, 0) for a flat one. A model of accuracy a separates its
classes by 2 Φ⁻¹(a) standard deviations, which sets the prior on the gain. Flat curves are there because a
rest-against-task score levelled off with speed in Natalizio et al. (2024). The widths, the kinds of noise and the
priors are our own, chosen on the `tuning` family of simulated players; none was fitted to people.
"""

import math
from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from bci.control.messages import EegEvidence

CENTRES = np.linspace(-0.6, 0.6, 21)
"""The peak or knee may lie at any of these, in log speed above the player's 80 % speed."""

_WIDTHS = np.array([0.17, 0.27, 0.42])
_WIDTH_PRIOR = np.array([0.27, 0.46, 0.27])
_PEAKED_PRIOR = {"flow": 0.85, "task": 0.2}

# Kinds of noise, a row each: the drift's variance over the white noise's, and its time constant in seconds.
_DRIFT, _DRIFT_SECONDS = np.array([[0.3, 40], [1, 12], [1, 40], [1, 130], [3.5, 25], [3.5, 100]]).T[:, :, None]

# Two kinds of day: the model works as it did when checked, or its scores have shifted and its gain is in doubt.
# Offsets are in standard deviations of the noise; gains in multiples of the separation that its accuracy implies.
_OFFSET_SPREAD, _GAIN, _GAIN_SPREAD = np.array([[0.3, 1.1, 0.2], [1.3, 0.9, 0.45]]).T[:, :, None, None]
_AS_CHECKED = {"flow": 0.7, "task": 0.5}

# Unrelated responses ignore the game: they stay halfway, at the height of flow, or well above it.
_STUCK_AT, _STUCK_PRIOR = np.array([[0, 0.5, 1.1], [0.3, 0.5, 0.2]])

_EDGE = 0.02  # keeps the log-odds of an estimate of 0 or 1 finite
_LEAST_NOISE = 0.3  # in log-odds; steadier scores are not taken to be infinitely precise
_MISFIT = 0.01  # the variance that no curve explains, over the white noise's
_AHEAD, _NOISE_AHEAD = 12, 0.35  # a trial of a level: the seconds until it tells, and its noise over the drift's
_MEMORY_SECONDS = 3600


def _curves(challenge: np.ndarray, blur: float) -> np.ndarray:
    """Return each response at each challenge, from −½ (bored) to ½. `blur` is the challenge's standard deviation.

    The shape is (n_challenges, n_responses): 2 shapes × n_widths × n_centres, then the unrelated ones.
    """
    distance = challenge[:, None, None, None] - CENTRES
    distance = np.concatenate([distance, np.minimum(distance, 0)], axis=1)
    curves = np.exp(-0.5 * distance**2 / (_WIDTHS[:, None] ** 2 + blur**2)).reshape(len(challenge), -1) - 0.5
    return np.concatenate([curves, np.tile(_STUCK_AT, (len(challenge), 1))], axis=1)


class ResponseModel:
    """A response model accumulates the evidence for each response.

    Its arrays have the shape (2 kinds of day, n_noises, n_responses), or the end of that shape.
    """

    def __init__(self, eeg: EegEvidence) -> None:
        self._separation = 2 * NormalDist().inv_cdf(min(eeg.accuracy, 0.97))
        peaked, as_checked = _PEAKED_PRIOR[eeg.kind], _AS_CHECKED[eeg.kind]
        self._forms = np.outer([peaked, 1 - peaked], _WIDTH_PRIOR).reshape(-1, 1)
        self._days = np.array([as_checked, 1 - as_checked])[:, None, None]
        self._n_related = self._forms.size * len(CENTRES)
        # Columns: each response; a constant, for the offset; the scores.
        self._drift = np.zeros((len(_DRIFT), self._n_related + len(_STUCK_AT) + 2))
        self._drift_variance = _DRIFT.copy()
        self._squares, self._by_constant, self._by_score = np.zeros((3, *self._drift.shape))
        self._log_volume = np.zeros_like(_DRIFT)
        self._scatter, self._freedom = 2.0, 2.0  # of scores within stretches, which measures the white noise
        self._fit()

    def advance(self, seconds: float) -> None:
        """Let `seconds` pass, in which the drift moves on and old evidence fades."""
        keep = np.exp(-seconds / _DRIFT_SECONDS)
        self._drift *= keep
        self._drift_variance = keep**2 * self._drift_variance + (1 - keep**2) * _DRIFT
        for total in (self._squares, self._by_constant, self._by_score, self._log_volume):
            total *= math.exp(-min(seconds, 60) / _MEMORY_SECONDS)

    def observe(self, estimates: Sequence[float], challenge: float, blur: float) -> float:
        """Take in one stretch's usable estimates, made at `challenge` ± `blur`. Return their error in log-odds."""
        scores = np.log((np.array(estimates) + _EDGE) / (1 + _EDGE - np.array(estimates)))
        self._scatter += float(scores.var()) * len(scores)
        self._freedom += len(scores) - 1
        curves = _curves(np.array([challenge]), blur)
        expected = self._white * np.vdot(self._weights, self._offset + self._gain * curves) / self._likelihood.sum()
        # One Kalman filter for each kind of noise; what it cannot predict is independent from stretch to stretch.
        innovation = np.append(curves, [1, scores.mean()]) - self._drift
        variance = self._drift_variance + 1 / len(scores) + _MISFIT
        self._drift += self._drift_variance / variance * innovation
        self._drift_variance *= 1 - self._drift_variance / variance
        self._squares += innovation**2 / variance
        self._by_constant += innovation * innovation[:, -2:-1] / variance
        self._by_score += innovation * innovation[:, -1:] / variance
        self._log_volume += np.log(variance)
        self._fit()
        return float(scores.mean() - expected)

    @property
    def by_centre(self) -> np.ndarray:
        """Return the likelihood of each of `CENTRES`, on the same scale as `unrelated`."""
        return self._forms.ravel() @ self._likelihood[: self._n_related].reshape(-1, len(CENTRES))

    @property
    def unrelated(self) -> float:
        """Return the likelihood that the scores do not follow the game."""
        return float(self._likelihood[self._n_related :] @ _STUCK_PRIOR)

    def information_gain(self, challenges: np.ndarray, prior: np.ndarray, validity: float) -> np.ndarray:
        """Return by how much a short trial of each challenge should shrink the variance of the centre.

        That is cov(centre, score)² / var(score), over all responses. If the scores are unrelated, the best guess at
        the centre is the mean of `prior`: so finding that out counts too.
        """
        related = (self._forms * prior).ravel() * validity / (prior @ self.by_centre)
        belief = self._weights * np.append(related, _STUCK_PRIOR * (1 - validity) / self.unrelated)
        centres = np.append(np.tile(CENTRES, len(self._forms)), [prior @ CENTRES] * len(_STUCK_AT))
        error = centres - belief.sum(axis=(0, 1)) @ centres
        drift = self._drift * np.exp(-_AHEAD / _DRIFT_SECONDS)
        # Each response expects a score of base + gain × its curve.
        gain, curves = self._gain, _curves(challenges, 0.0)
        base = self._offset * (1 - drift[:, -2:-1]) - gain * drift[:, :-2] + drift[:, -1:] / self._white

        def mean(term: np.ndarray) -> np.ndarray:
            return (belief * term).sum(axis=(0, 1))

        scores = mean(base) + mean(gain) * curves
        squares = mean(base**2) + 2 * mean(base * gain) * curves + mean(gain**2) * curves**2
        noise = mean(_NOISE_AHEAD * (0.3 + _DRIFT)).sum()
        return (scores @ error) ** 2 / (squares.sum(axis=1) - scores.sum(axis=1) ** 2 + noise)

    def _fit(self) -> None:
        """Regress the scores on each curve and a constant, the Bayesian way, in units of the white noise."""
        self._white = white = max(math.sqrt(self._scatter / self._freedom), _LEAST_NOISE)
        noise = np.sqrt(1 + _DRIFT)
        gain, gain_precision = _GAIN * self._separation * noise, (_GAIN_SPREAD * self._separation * noise) ** -2
        offset_precision = self._squares[:, -2:-1] + (_OFFSET_SPREAD * noise) ** -2
        overlap, level = self._by_constant[:, :-2], self._by_score[:, -2:-1] / white
        precision = self._squares[:, :-2] + gain_precision - overlap**2 / offset_precision
        pull = self._by_score[:, :-2] / white + gain * gain_precision - overlap * level / offset_precision
        self._gain = np.maximum(pull, 0) / precision  # a negative gain would turn a peak into a trough
        self._offset = (level - overlap * self._gain) / offset_precision
        misfit = self._squares[:, -1:] / white**2 + gain**2 * gain_precision - level**2 / offset_precision
        volume = self._log_volume + np.log(offset_precision * (_OFFSET_SPREAD * noise) ** 2 / gain_precision)
        evidence = -0.5 * (misfit - self._gain * pull + volume + np.log(precision))
        self._weights = self._days * np.exp(evidence - evidence.max()) + 1e-30
        self._likelihood = self._weights.sum(axis=(0, 1))
