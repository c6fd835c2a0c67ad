"""This module simulates what a player's classifier says, second by second."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import expit, ndtri

from bci.control import EegEvidence
from game.simulation.players import STRETCH, Day

_BORED = math.log(0.5)  # half the preferred speed


@dataclass(frozen=True)
class Signal:
    """A signal is a kind of simulated EEG: what it really follows, and what the controller is told of it."""

    label: str
    truth: Literal["peaked", "flat", "noise", "high", "speed"] | None
    claim: EegEvidence | None

    @property
    def informative(self) -> bool:
        """Return whether the signal depends on the player's preference."""
        return self.truth in ("peaked", "flat")


_FLOW_MODEL, _TASK_MODEL = EegEvidence(0.8, "flow"), EegEvidence(0.8, "task")

SIGNALS = {
    "none": Signal("no EEG", None, None),
    "peaked": Signal("peaked EEG", "peaked", _FLOW_MODEL),
    "flat": Signal("flat EEG", "flat", _TASK_MODEL),
    "noise-flow": Signal("noise (flow model)", "noise", _FLOW_MODEL),
    "noise-task": Signal("noise (task model)", "noise", _TASK_MODEL),
    "high-flow": Signal("always high (flow model)", "high", _FLOW_MODEL),
    "high-task": Signal("always high (task model)", "high", _TASK_MODEL),
    "speed-flow": Signal("follows speed (flow model)", "speed", _FLOW_MODEL),
    "speed-task": Signal("follows speed (task model)", "speed", _TASK_MODEL),
}


class Estimates:
    """These are one day's estimates, for whichever level is played in each stretch.

    Single seconds tell boredom from flow as accurately as is claimed. About half of the noise is slow drift, so ten
    seconds together stay under 90 % right where single ones are 80 %.
    """

    def __init__(self, day: Day, signal: Signal) -> None:
        assert signal.claim is not None
        rng, family = day.player.rng("eeg", day.number), day.player.family
        shape = (len(day.attention), STRETCH)
        slow = rng.uniform(0.42, 0.6)
        drift = family.drift(rng, math.prod(shape)).reshape(shape)
        self._noise = math.sqrt(slow) * drift + math.sqrt(1 - slow) * rng.standard_normal(shape)
        self._noise += rng.normal(0, family.bias)
        self._usable = rng.random(shape) > rng.uniform(0.02, 0.2)
        for start in np.flatnonzero(rng.random(shape[0]) < 0.015):
            self._usable[start : start + rng.integers(1, 7)] = False  # dropouts of up to a minute
        self._separation = 2 * float(ndtri(signal.claim.accuracy))
        self._response = response(day, signal)

    def at(self, stretch: int, level: int) -> list[float | None]:
        """Return the ten estimates of a stretch played at `level`, with None for unusable ones."""
        score = self._separation * (self._response[stretch, level - 1] - 0.5) + self._noise[stretch]
        estimates = expit(self._separation * score).tolist()
        return [value if usable else None for value, usable in zip(estimates, self._usable[stretch], strict=True)]


def response(day: Day, signal: Signal) -> np.ndarray:
    """Return engagement by stretch and level: 0 when bored, and 1 at the preferred speed."""
    if signal.truth == "speed":
        # It rises with speed relative to skill, as movement or effort would: for some straight, for some in an S.
        rng = day.player.rng("speed signal")
        middle, reach = rng.uniform(-0.35, 0.1), rng.uniform(0.7, 3)
        return 0.5 + reach * np.tanh((day.demand - middle) / -_BORED / reach * rng.uniform(1, 1.8))
    if not signal.informative:
        return np.full_like(day.challenge, 0.5 if signal.truth == "noise" else 1.6)
    player = day.player
    curve = player.family.peaked if signal.truth == "peaked" else player.family.flat
    bored, flow = curve(np.array([_BORED, 0]) - player.eeg_offset, player.eeg_width)
    return (curve(day.challenge - player.eeg_offset, player.eeg_width) - bored) / (flow - bored)
