"""What a controller is told, and what it answers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

KINDS = ("task", "flow")
_MOST = 1_000_000  # trials or seconds in one observation


def is_number(value: Any, low: float, high: float) -> bool:
    """True for a real number from `low` to `high`; False for NaN, a truth value or anything else."""
    return isinstance(value, Real) and not isinstance(value, bool) and bool(low <= value <= high)  # type: ignore[operator]


def whole_number(value: Any, name: str, low: int, high: int = _MOST) -> int:
    if not is_number(value, low, high) or value != int(value):
        raise ValueError(f"{name} is {value!r}. Give a whole number from {low} to {high}.")
    return int(value)


def _estimate(value: Any) -> float | None:
    if value is None or (isinstance(value, Real) and not math.isfinite(value)):
        return None
    if not is_number(value, -1e-6, 1 + 1e-6):
        raise ValueError(f"An engagement estimate is {value!r}. Give a probability from 0 to 1, or None if unusable.")
    return min(1.0, max(0.0, float(value)))


@dataclass(frozen=True)
class Observation:
    """One stretch of play at one level. It may hold no trials, and no estimates."""

    level: int
    seconds: float
    successes: int = 0
    failures: int = 0
    penalties: int = 0
    engagement: Sequence[float | None] = ()
    """One unsmoothed estimate a window, from 0 to 1; None (or NaN) where the window was unusable."""

    def __post_init__(self) -> None:
        if not is_number(self.seconds, 0, _MOST):
            raise ValueError(f"seconds is {self.seconds!r}. Give the length of the stretch, from 0 to {_MOST}.")
        # Plain Python values, so that an observation made from NumPy's can be logged as JSON.
        object.__setattr__(self, "seconds", float(self.seconds))
        for name, low in (("level", 1), ("successes", 0), ("failures", 0), ("penalties", 0)):
            object.__setattr__(self, name, whole_number(getattr(self, name), name, low))
        estimates = () if self.engagement is None else self.engagement
        object.__setattr__(self, "engagement", tuple(map(_estimate, estimates)))

    @property
    def trials(self) -> int:
        return self.successes + self.failures

    @property
    def usable(self) -> list[float]:
        """The estimates of the usable windows."""
        return [value for value in self.engagement if value is not None]


@dataclass(frozen=True)
class Decision:
    level: int
    """The level to play next."""
    used_eeg: bool
    reason: str
    """Plain words that a therapist can read."""


@dataclass(frozen=True)
class EegEvidence:
    """What is proven of the model whose estimates the controller will get."""

    accuracy: float
    """Balanced, on single windows of held-out runs."""
    kind: str = "task"
    """`task` for rest against task, `flow` for rated play at several levels."""

    def __post_init__(self) -> None:
        if not is_number(self.accuracy, 0, 1):
            raise ValueError(
                f"The accuracy is {self.accuracy!r}. Give a fraction from 0 to 1, or eeg=None for an unchecked model."
            )
        object.__setattr__(self, "accuracy", float(self.accuracy))
        if self.kind not in KINDS:
            raise ValueError(f"The kind of model is {self.kind!r}. Choose from: {', '.join(KINDS)}.")
