"""What only the EEG reveals: how much challenge this person likes, and whether the EEG can be believed."""

import math
from collections.abc import Sequence

import numpy as np

from bci.control.flow.breaks import BreakWatch
from bci.control.flow.response import CENTRES, Responses
from bci.control.flow.skill import STEP, Skill, margin
from bci.control.messages import EegEvidence, Observation

TASTES = STEP * np.arange(-14, 15)
"""The preferred speed over the 80 % speed, in logs: from a third slower to half again faster."""
SENSE_BOUND = 6.0
"""On the log-odds that the EEG follows the game, so that a change either way is noticed within minutes."""

_SENSE_PRIOR = {"flow": 0.7, "task": 0.58}  # a task model's accuracy is only an upper bound on its worth in play
_SENSE_AFTER_BREAK = -3.5
_PROOF_SECONDS, _MOST_CAUTION = 55, 2.5  # as time goes on, the same say takes up to this many times the odds
_TRIAL_SECONDS = 360  # after which EEG is set aside unless it is more likely to make sense than not
_LEAST_SAY = 0.04
_HIGH, _LOW = 0.7, 0.4
_FEWEST_WINDOWS = 3
_KEPT, _DOUBT = 0.9, 0.02  # of what earlier sessions showed
_CLEAR_LEANING = 0.1  # in log speed


def _plausible() -> np.ndarray:
    """The prior on tastes for each slope: any within the range, but none that means under 60 % success."""
    most = np.minimum(margin(0.6), TASTES[-1])[:, None]
    allowed = (most >= TASTES).astype(float)
    edge = np.exp(-0.5 * ((TASTES - most) / STEP) ** 2)
    # Most who would like more challenge than they can bear settle at the edge.
    prior = allowed + 0.8 * (1 - allowed).sum(axis=1, keepdims=True) * edge / edge.sum(axis=1, keepdims=True)
    return prior / prior.sum(axis=1, keepdims=True)


_PLAUSIBLE = _plausible()
_CENTRE_GIVEN_TASTE = np.exp(-0.5 * ((CENTRES - TASTES[:, None]) / 0.09) ** 2)
_CENTRE_GIVEN_TASTE /= _CENTRE_GIVEN_TASTE.sum(axis=1, keepdims=True)


class Taste:
    def __init__(self, eeg: EegEvidence | None) -> None:
        self._eeg = eeg
        sense = _SENSE_PRIOR[eeg.kind] if eeg else 0.5
        self.sense = math.log(sense / (1 - sense))
        """The log-odds that the EEG follows the game."""
        self.heard = False
        """Whether there has been any usable EEG."""
        self._earlier = self._when_calm = np.ones(len(TASTES))
        self._centres = np.ones(len(CENTRES)) / len(CENTRES)
        self._latest: float | None = None  # the last stretch's mean estimate, if it had enough usable ones
        self._begin()

    def _begin(self) -> None:
        self._responses = Responses(self._eeg) if self._eeg else None
        self._watch, self._today = BreakWatch(), np.ones(len(TASTES))
        self._evidence = self._seconds_tried = 0.0
        self._stretches, self._mean, self._variance = 0, 0.0, 0.0  # of the stretches' mean estimates

    def recall(self, likelihood: Sequence[float], sense: float | None) -> None:
        """Start from an earlier session's, softened so that a taste can change and a mistake be undone."""
        self._earlier = (np.array(likelihood) / max(likelihood)) ** _KEPT + _DOUBT
        if sense is not None:
            self.sense += (sense - self.sense) / 3

    def observe(self, observation: Observation, log_speed: float, skill: Skill) -> None:
        if self._responses is None:
            return
        self._responses.wait(observation.seconds)
        usable, self._latest = observation.usable, None
        if not usable or len(usable) < min(_FEWEST_WINDOWS, len(observation.engagement)):
            return
        self.heard = True
        self._follow(sum(usable) / len(usable))
        self._seconds_tried += observation.seconds * (not self._steadily_high)
        self._watch.add(self._responses.observe(usable, log_speed - skill.mean, skill.spread))
        self._weigh(self._responses, skill)
        if self._watch.calm:
            self._when_calm = self.likelihood
        elif self._watch.broken:
            # Keep what was learned before the break. Whatever follows it must earn trust anew.
            self._earlier, self.sense = self._when_calm, _SENSE_AFTER_BREAK
            self._begin()

    def _weigh(self, responses: Responses, skill: Skill) -> None:
        prior = skill.slopes @ _PLAUSIBLE * self._earlier
        self._centres = prior @ _CENTRE_GIVEN_TASTE / prior.sum()
        by_centre = responses.by_centre
        sensible = float(self._centres @ by_centre)
        self._today = _CENTRE_GIVEN_TASTE @ by_centre / sensible
        evidence = math.log(sensible / responses.senseless)
        self.sense = min(max(self.sense + evidence - self._evidence, -SENSE_BOUND), SENSE_BOUND)
        self._evidence = evidence

    @property
    def low(self) -> bool:
        """Whether engagement is low now, and has been on the whole."""
        return self._latest is not None and self._say > 0 and max(self._latest, self._mean) < _LOW

    @property
    def in_use(self) -> bool:
        """Whether the last stretch's EEG counts."""
        return self._latest is not None and self._say > 0

    @property
    def likelihood(self) -> np.ndarray:
        """Of each of `TASTES`, from earlier sessions and as much of this one as is trusted."""
        say = self._say
        return self._earlier * (say * self._today + 1 - say)

    @property
    def remark(self) -> str:
        """On what the EEG has shown, for a therapist."""
        likelihood = self.likelihood
        leaning = likelihood @ TASTES / likelihood.sum()
        liking = f"a liking for a {'brisk' if leaning > 0 else 'gentle'} pace" if abs(leaning) > _CLEAR_LEANING else ""
        if self.in_use:
            return f"the EEG shows {liking or 'no strong liking for a brisk or a gentle pace'}"
        if liking:
            return f"earlier EEG showed {liking}"
        if self._latest is None:
            return "no usable EEG" if self._responses else "going by performance alone"
        fault = "reads high throughout" if self._steadily_high else "has not followed the game"
        return f"the EEG {fault} and is set aside"

    def given_slope(self) -> np.ndarray:
        """The belief about the taste if each slope were the true one: (n_slopes, n_tastes)."""
        belief = _PLAUSIBLE * self.likelihood
        return belief / belief.sum(axis=1, keepdims=True)

    def insight(self, challenges: np.ndarray) -> np.ndarray:
        """What playing at each challenge would teach."""
        if self._responses is None or not self.in_use:
            return np.zeros(len(challenges))
        return self._responses.insight(challenges, self._centres, 1 / (1 + math.exp(-self.sense)))

    @property
    def _steadily_high(self) -> bool:
        """A rest-against-task model reads so at almost any speed. The higher the scores, the more they may vary."""
        return self._mean > _HIGH and math.sqrt(self._variance) < 0.05 + (self._mean - _HIGH) / 2

    @property
    def _say(self) -> float:
        """The weight of this session's EEG, from 0 (set aside) to 1."""
        say = 1 / (1 + math.exp(-self.sense) * min(1 + self._seconds_tried / _PROOF_SECONDS, _MOST_CAUTION))
        credible = say >= _LEAST_SAY if self._seconds_tried < _TRIAL_SECONDS else self.sense > 0
        return say if self._stretches and credible and not self._steadily_high else 0.0

    def _follow(self, estimate: float) -> None:
        self._latest = estimate
        self._stretches += 1
        rate, change = 1 / self._stretches, estimate - self._mean
        self._mean += rate * change
        self._variance = (1 - rate) * (self._variance + rate * change**2)
