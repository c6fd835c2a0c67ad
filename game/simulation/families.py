"""A family of simulated players gives the equations of their success, their EEG and their sense of pace.

Only `tuning` may be used to choose a controller's settings. The others are held out, and are built from equations
that no controller uses, so that a controller cannot do well on them merely by knowing their form.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter
from scipy.special import expit, ndtr, ndtri

Curve = Callable[[np.ndarray, float], np.ndarray]


@dataclass(frozen=True)
class Family:
    """A family holds the equations that its players share. Their traits are drawn in `Player`."""

    name: str
    description: str
    success: Curve
    """This gives success from speed over the 80 % speed, and the fall in log-odds per unit of log speed there."""
    peaked: Curve
    """This gives engagement from log speed over the speed of the peak, and a width."""
    flat: Curve
    """This gives engagement from log speed over the speed of the knee, and a width."""
    drift: Callable[[Generator, int], np.ndarray]
    """This draws slow noise of unit variance, with one value per second."""
    speeds: tuple[float, ...] = tuple(range(1, 15))
    trials_per_minute: tuple[float, ...] = tuple(range(12, 180, 12))
    preference_follows_form: bool = True
    """If this is true, the preferred speed rises and falls with skill during a session."""
    bias: float = 0.0
    """The classifier's scores shift from day to day by this many standard deviations of their noise."""
    judged_seconds: int = 60
    """An answer about the pace describes this much of the latest play."""
    judgement_noise: Callable[[Generator], float] = Generator.standard_normal
    """This draws the error in one judgement of the pace, with unit variance."""
    judgement_bias: float = 0.0
    """What a person calls just right differs from what they prefer with this standard deviation, in log speed."""


def _logistic(ratio: np.ndarray, steepness: float) -> np.ndarray:
    return expit(math.log(4) - steepness * np.log(ratio))


def _weibull(ratio: np.ndarray, steepness: float) -> np.ndarray:
    return 0.8 ** (ratio ** (0.2 * steepness / -math.log(0.8)))


def _probit_in_speed(ratio: np.ndarray, steepness: float) -> np.ndarray:
    density = math.exp(-(ndtri(0.8) ** 2) / 2) / math.sqrt(2 * math.pi)
    return 0.05 + 0.93 * ndtr(ndtri(0.75 / 0.93) - 0.16 * steepness / density * (ratio - 1))


def _bell(x: np.ndarray, width: float) -> np.ndarray:
    return np.exp(-0.5 * (x / width) ** 2)


def _half_bell(x: np.ndarray, width: float) -> np.ndarray:
    return _bell(np.minimum(x, 0), width)


def _tent(x: np.ndarray, width: float) -> np.ndarray:
    return np.maximum(0, 1 - np.abs(x) / (2.5 * width))


def _ramp(x: np.ndarray, width: float) -> np.ndarray:
    return _tent(np.minimum(x, 0), width)


def _lopsided(x: np.ndarray, width: float) -> np.ndarray:
    return 1 / (1 + (np.expm1(x) / (1.1 * width)) ** 2)


def _saturating(x: np.ndarray, width: float) -> np.ndarray:
    return np.tanh(np.exp(x / width) * 1.5)


def _autoregressive(rng: Generator, seconds: int) -> np.ndarray:
    keep = math.exp(-1 / math.exp(rng.uniform(math.log(20), math.log(120))))
    shocks = rng.standard_normal(seconds)
    shocks[1:] *= math.sqrt(1 - keep**2)
    return lfilter([1], [1, -keep], shocks)


def _waves(rng: Generator, seconds: int) -> np.ndarray:
    """Draw noise with equal power in each octave from 40 s to half an hour, as in 1/f noise."""
    periods = np.exp(rng.uniform(math.log(40), math.log(1800), (16, 1)))
    turns = np.arange(seconds) / periods + rng.random(periods.shape)
    return np.sin(2 * np.pi * turns).sum(axis=0) * math.sqrt(2 / len(periods))


def _jumps(rng: Generator, seconds: int) -> np.ndarray:
    """Draw noise that is steady but for about one jump per minute, as when an electrode shifts."""
    return rng.standard_normal(seconds + 1)[np.cumsum(rng.random(seconds) < 1 / 60)]


def _logistic_noise(rng: Generator) -> float:
    return rng.logistic(0, math.sqrt(3) / math.pi)


def _laplace_noise(rng: Generator) -> float:
    return rng.laplace(0, math.sqrt(0.5))


_GENTLE_STEPS = tuple(1.15**step for step in range(14))

FAMILIES = {
    family.name: family
    for family in (
        Family(
            "tuning",
            "logistic success, bell-shaped engagement, autoregressive drift",
            _logistic,
            _bell,
            _half_bell,
            _autoregressive,
        ),
        Family(
            "weibull",
            "Weibull success, straight-sided engagement, 1/f drift",
            _weibull,
            _tent,
            _ramp,
            _waves,
            judged_seconds=90,
            judgement_noise=_logistic_noise,
        ),
        Family(
            "probit",
            "probit success, lopsided engagement, drift in jumps, biased scores, a preference that ignores fatigue",
            _probit_in_speed,
            _lopsided,
            _saturating,
            _jumps,
            preference_follows_form=False,
            bias=0.4,
            judgement_noise=_laplace_noise,
            judgement_bias=0.04,
        ),
        Family(
            "sparse",
            "6 to 15 trials per minute on a ladder of 15 % steps; Weibull success, lopsided engagement, drift in jumps",
            _weibull,
            _lopsided,
            _saturating,
            _jumps,
            speeds=_GENTLE_STEPS,
            trials_per_minute=tuple(6 * math.sqrt(speed) for speed in _GENTLE_STEPS),
            judged_seconds=30,
            judgement_noise=_logistic_noise,
        ),
    )
}
HELD_OUT = tuple(name for name in FAMILIES if name != "tuning")
