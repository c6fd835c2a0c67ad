"""This module learns from the EEG how much challenge a player prefers, and whether the EEG can be believed.

A preference θ is the log of the preferred speed over the 80 % speed. The centre of the EEG's response is taken to be
θ ± 0.09. With L(θ) the likelihood of this session's scores, scaled to a prior mean of 1, θ has the likelihood

    earlier(θ) × (w L(θ) + 1 − w)

where the weight w is the probability that the scores follow the game at all, made more cautious as time passes without
proof. The range of preferences and the 60 % floor are design choices. The other constants were chosen on the `tuning`
family of simulated players; none was fitted to people.
"""

import math
from collections.abc import Sequence

import numpy as np

from bci.control.flow.response import CENTRES, ResponseModel
from bci.control.flow.skill import STEP, SkillBelief, margin
from bci.control.lapses import DISENGAGED
from bci.control.messages import EegEvidence, Observation

PREFERENCES = STEP * np.arange(-14, 15)
"""Preferences run from a third slower than the 80 % speed to half again faster."""
VALIDITY_BOUND = 6.0
"""The log-odds that the EEG follows the game stay within this, so that a change either way is noticed in minutes."""
CLEAR_LEANING = 0.1
"""A preference this far from 0, in log speed, is called brisk or gentle."""

_VALIDITY_PRIOR = {"flow": 0.7, "task": 0.58}  # a task model's accuracy is only an upper bound on its worth in play
_VALIDITY_AFTER_CHANGE = -3.5
_PROOF_SECONDS, _MOST_CAUTION = 55, 2.5  # as time goes on, the same weight takes up to this many times the odds
_TRIAL_SECONDS = 360  # after which EEG is set aside unless it is more likely to be valid than not
_LEAST_WEIGHT = 0.04
_HIGH = 0.7
_FEWEST_WINDOWS = 3
_KEPT, _FLOOR = 0.9, 0.02  # an earlier session's likelihood is raised to this power, and this is added

_RECENT, _USUAL = 6, 60  # stretches
_LEAST_HISTORY = 18
_CALM, _CHANGED = 0.7, 2.0  # the recent mean error, in usual errors
_LEAST_VARIANCE = 0.2


def _prior() -> np.ndarray:
    """Return the prior on preferences for each slope: any within the range, but none that means under 60 % success."""
    most = np.minimum(margin(0.6), PREFERENCES[-1])[:, None]
    allowed = (most >= PREFERENCES).astype(float)
    edge = np.exp(-0.5 * ((PREFERENCES - most) / STEP) ** 2)
    # Most who would like more challenge than they can bear settle at the edge.
    prior = allowed + 0.8 * (1 - allowed).sum(axis=1, keepdims=True) * edge / edge.sum(axis=1, keepdims=True)
    return prior / prior.sum(axis=1, keepdims=True)


PRIOR = _prior()
"""The prior has the shape (n_slopes, n_preferences), and each row sums to 1."""
_CENTRE_GIVEN_PREFERENCE = np.exp(-0.5 * ((CENTRES - PREFERENCES[:, None]) / 0.09) ** 2)
_CENTRE_GIVEN_PREFERENCE /= _CENTRE_GIVEN_PREFERENCE.sum(axis=1, keepdims=True)


class ChangePointDetector:
    """This detector notices when scores stop fitting what was learned from them, as when a headset slips."""

    def __init__(self) -> None:
        self._count, self._recent, self._variance = 0, 0.0, _LEAST_VARIANCE

    def add(self, error: float) -> None:
        """Take in a stretch's score less what was expected, in log-odds."""
        self._count += 1
        self._recent += (error - self._recent) / _RECENT
        # Once the usual error is known, a change must not be able to pass itself off as usual.
        square = error**2 if self._count < _LEAST_HISTORY else min(error**2, 3 * self._variance)
        self._variance = max(self._variance + (square - self._variance) / min(self._count, _USUAL), _LEAST_VARIANCE)

    @property
    def calm(self) -> bool:
        """Return whether recent errors are well within the usual ones."""
        return self._recent**2 < _CALM**2 * self._variance

    @property
    def changed(self) -> bool:
        """Return whether recent errors are so far beyond the usual ones that the signal has changed."""
        return self._count >= _LEAST_HISTORY and self._recent**2 > _CHANGED**2 * self._variance


class ChallengePreference:
    """A challenge preference holds the EEG's evidence on the preferred challenge, weighed by the EEG's validity."""

    def __init__(self, eeg: EegEvidence | None) -> None:
        self._eeg = eeg
        validity = _VALIDITY_PRIOR[eeg.kind] if eeg else 0.5
        self.validity_log_odds = math.log(validity / (1 - validity))
        """These are the log-odds that the EEG follows the game."""
        self.any_usable = False
        """This is true once there has been any usable EEG."""
        self._earlier = self._when_calm = np.ones(len(PREFERENCES))
        self._centres = np.ones(len(CENTRES)) / len(CENTRES)
        self._latest: float | None = None  # the last stretch's mean estimate, if it had enough usable ones
        self._begin()

    def _begin(self) -> None:
        self._responses = ResponseModel(self._eeg) if self._eeg else None
        self._detector, self._today = ChangePointDetector(), np.ones(len(PREFERENCES))
        self._evidence = self._seconds_tried = 0.0
        self._stretches, self._mean, self._variance = 0, 0.0, 0.0  # of the stretches' mean estimates

    def recall(self, likelihood: Sequence[float], validity_log_odds: float | None, divisor: float) -> None:
        """Start from an earlier session's evidence, softened so that a preference can change or a mistake be undone."""
        self._earlier = (np.array(likelihood) / max(likelihood)) ** _KEPT + _FLOOR
        if validity_log_odds is not None:
            self.validity_log_odds += (validity_log_odds - self.validity_log_odds) / divisor

    def observe(self, observation: Observation, log_speed: float, skill: SkillBelief) -> None:
        """Take in the estimates of a stretch that was played at `log_speed`."""
        if self._responses is None:
            return
        self._responses.advance(observation.seconds)
        usable, self._latest = observation.usable, None
        if not usable or len(usable) < min(_FEWEST_WINDOWS, len(observation.engagement)):
            return
        self.any_usable = True
        self._track_mean(sum(usable) / len(usable))
        self._seconds_tried += observation.seconds * (not self._steadily_high)
        self._detector.add(self._responses.observe(usable, log_speed - skill.mean, skill.spread))
        self._update_evidence(self._responses, skill)
        if self._detector.calm:
            self._when_calm = self.likelihood
        elif self._detector.changed:
            # Keep what was learned before the change. Whatever follows it must earn trust anew.
            self._earlier, self.validity_log_odds = self._when_calm, _VALIDITY_AFTER_CHANGE
            self._begin()

    def _update_evidence(self, responses: ResponseModel, skill: SkillBelief) -> None:
        prior = skill.slopes @ PRIOR * self._earlier
        self._centres = prior @ _CENTRE_GIVEN_PREFERENCE / prior.sum()
        by_centre = responses.by_centre
        related = float(self._centres @ by_centre)
        self._today = _CENTRE_GIVEN_PREFERENCE @ by_centre / related
        evidence = math.log(related / responses.unrelated)
        log_odds = self.validity_log_odds + evidence - self._evidence
        self.validity_log_odds = min(max(log_odds, -VALIDITY_BOUND), VALIDITY_BOUND)
        self._evidence = evidence

    @property
    def disengaged(self) -> bool:
        """Return whether engagement is low now, and has been on the whole."""
        return self._latest is not None and self._weight > 0 and max(self._latest, self._mean) < DISENGAGED

    @property
    def in_use(self) -> bool:
        """Return whether the last stretch's EEG counts."""
        return self._latest is not None and self._weight > 0

    @property
    def likelihood(self) -> np.ndarray:
        """Return the likelihood of each of `PREFERENCES`, from earlier sessions and what is trusted of this one."""
        weight = self._weight
        return self._earlier * (weight * self._today + 1 - weight)

    @property
    def evidence_code(self) -> str:
        """Return the reason code for what the EEG has shown."""
        likelihood = self.likelihood
        leaning = likelihood @ PREFERENCES / likelihood.sum()
        liking = ("brisk" if leaning > 0 else "gentle") if abs(leaning) > CLEAR_LEANING else ""
        if self.in_use:
            return f"eeg_{liking or 'neutral'}"
        if liking:
            return f"earlier_eeg_{liking}"
        if self._latest is None:
            return "eeg_unusable" if self._responses else "performance_only"
        return "eeg_always_high" if self._steadily_high else "eeg_unrelated"

    def given_slope(self) -> np.ndarray:
        """Return the belief about the preference if each slope were the true one: (n_slopes, n_preferences)."""
        belief = PRIOR * self.likelihood
        return belief / belief.sum(axis=1, keepdims=True)

    def information_gain(self, challenges: np.ndarray) -> np.ndarray:
        """Return how much variance in the preference a trial of each challenge should remove."""
        if self._responses is None or not self.in_use:
            return np.zeros(len(challenges))
        validity = 1 / (1 + math.exp(-self.validity_log_odds))
        return self._responses.information_gain(challenges, self._centres, validity)

    @property
    def _steadily_high(self) -> bool:
        """Return whether the scores read high at any speed. The higher they are, the more they may vary."""
        return self._mean > _HIGH and math.sqrt(self._variance) < 0.05 + (self._mean - _HIGH) / 2

    @property
    def _weight(self) -> float:
        """Return the weight of this session's EEG, from 0 (set aside) to 1."""
        caution = min(1 + self._seconds_tried / _PROOF_SECONDS, _MOST_CAUTION)
        weight = 1 / (1 + math.exp(-self.validity_log_odds) * caution)
        credible = weight >= _LEAST_WEIGHT if self._seconds_tried < _TRIAL_SECONDS else self.validity_log_odds > 0
        return weight if self._stretches and credible and not self._steadily_high else 0.0

    def _track_mean(self, estimate: float) -> None:
        self._latest = estimate
        self._stretches += 1
        rate, change = 1 / self._stretches, estimate - self._mean
        self._mean += rate * change
        self._variance = (1 - rate) * (self._variance + rate * change**2)
