"""The records that a controller receives and returns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Literal

Pace = Literal["slow", "right", "fast"]
PACES: tuple[Pace, ...] = ("slow", "right", "fast")
KINDS = ("task", "flow")
_MOST = 1_000_000  # trials or seconds in one observation


def is_number(value: Any, low: float, high: float) -> bool:
    """Return whether `value` is a real number from `low` to `high`. NaN and truth values are not."""
    return isinstance(value, Real) and not isinstance(value, bool) and bool(low <= value <= high)  # type: ignore[operator]


def whole_number(value: Any, name: str, low: int, high: int = _MOST) -> int:
    """Return `value` as an int from `low` to `high`, or raise a ValueError that calls it `name`."""
    if not is_number(value, low, high) or value != int(value):
        raise ValueError(f"{name} is {value!r}. Give a whole number from {low} to {high}.")
    return int(value)


def _checked_estimate(value: Any) -> float | None:
    if value is None or (isinstance(value, Real) and not math.isfinite(value)):
        return None
    if not is_number(value, -1e-6, 1 + 1e-6):
        raise ValueError(f"An engagement estimate is {value!r}. Give a probability from 0 to 1, or None if unusable.")
    return min(1.0, max(0.0, float(value)))


@dataclass(frozen=True)
class Observation:
    """An observation tells a controller about one stretch of play at one level, usually 10 s long.

    It may hold no trials and no estimates. One that only carries an answer may last 0 s.

    Parameters
    ----------
    level : int
        The level that was played, counted from 1.
    seconds : float
        The length of the stretch, in seconds.
    successes, failures : int
        The trials that ended well and badly in the stretch.
    penalties : int
        Mistakes outside trials, such as balloons hit. The built-in controllers do not use them.
    engagement : sequence of float or None, shape (n_windows,)
        One unsmoothed estimate per window, from 0 to 1, with None or NaN where the window was unusable.
    pace : {"slow", "right", "fast"} or None
        The player's word on the last minute or so: too slow, just right or too fast. None means no answer.

    Raises
    ------
    ValueError
        If a value is out of range.

    Examples
    --------
    >>> import bci
    >>> observation = bci.Observation(level=4, seconds=10, successes=8, failures=2, engagement=[0.7, None])
    >>> observation.trials, observation.usable
    (10, [0.7])
    >>> bci.Observation(level=4, seconds=0, pace="fast").pace
    'fast'
    """

    level: int
    seconds: float
    successes: int = 0
    failures: int = 0
    penalties: int = 0
    engagement: Sequence[float | None] = ()
    pace: Pace | None = None

    def __post_init__(self) -> None:
        if not is_number(self.seconds, 0, _MOST):
            raise ValueError(f"seconds is {self.seconds!r}. Give the length of the stretch, from 0 to {_MOST}.")
        # Values become plain Python ones, so that an observation made from NumPy's can be logged as JSON.
        object.__setattr__(self, "seconds", float(self.seconds))
        for name, low in (("level", 1), ("successes", 0), ("failures", 0), ("penalties", 0)):
            object.__setattr__(self, name, whole_number(getattr(self, name), name, low))
        estimates = () if self.engagement is None else self.engagement
        object.__setattr__(self, "engagement", tuple(map(_checked_estimate, estimates)))
        if self.pace is not None:
            if not isinstance(self.pace, str) or self.pace not in PACES:
                raise ValueError(f"pace is {self.pace!r}. Choose from: {', '.join(PACES)}, or None for no answer.")
            object.__setattr__(self, "pace", PACES[PACES.index(self.pace)])

    @property
    def trials(self) -> int:
        """Return the number of successes and failures together."""
        return self.successes + self.failures

    @property
    def usable(self) -> list[float]:
        """Return the estimates of the usable windows."""
        return [value for value in self.engagement if value is not None]


@dataclass(frozen=True)
class Decision:
    """A decision is a controller's reply to one observation.

    Parameters
    ----------
    level : int
        The level to play next, counted from 1.
    used_eeg : bool
        Whether this stretch's estimates were weighed. The level may be the same as it would have been without them.
    reason : str
        An English sentence that a therapist can read.
    code : str
        The reason as a code that can be translated. A plug-in may leave it empty.
    values : mapping of str to int or str
        The numbers, and the further codes, that the reason's wording needs.
    offer_rest : bool
        Whether engagement has lapsed for so long that the game should offer a rest.

    Examples
    --------
    >>> import bci
    >>> decision = bci.make_controller("staircase", start_level=4).update(bci.Observation(4, 20, 19, 1))
    >>> decision.level, decision.reason
    (5, 'Success is high (95 %), so up to level 5.')
    >>> decision.code, decision.values
    ('success_high', {'success': 95, 'outcome': 'up', 'level': 5})
    """

    level: int
    used_eeg: bool
    reason: str
    code: str = field(default="", compare=False)
    values: Mapping[str, int | str] = field(default_factory=dict, compare=False)
    offer_rest: bool = False


@dataclass(frozen=True)
class EegEvidence:
    """EEG evidence tells a controller what has been shown of the model whose estimates it will get.

    Parameters
    ----------
    accuracy : float
        The balanced accuracy on single windows of held-out runs, from 0 to 1. At 0.5 or less, estimates are ignored.
    kind : {"task", "flow"}
        Whether the model was trained on rest against a task, or on rated play at several levels.

    Raises
    ------
    ValueError
        If the accuracy is not a fraction, or the kind is unknown.

    Examples
    --------
    >>> import bci
    >>> bci.EegEvidence(accuracy=0.8)
    EegEvidence(accuracy=0.8, kind='task')
    """

    # Stored states hold a checksum of this record's repr, so a new field must be left out of the repr.
    accuracy: float
    kind: str = "task"

    def __post_init__(self) -> None:
        if not is_number(self.accuracy, 0, 1):
            raise ValueError(
                f"The accuracy is {self.accuracy!r}. Give a fraction from 0 to 1, or eeg=None for an unchecked model."
            )
        object.__setattr__(self, "accuracy", float(self.accuracy))
        if self.kind not in KINDS:
            raise ValueError(f"The kind of model is {self.kind!r}. Choose from: {', '.join(KINDS)}.")
