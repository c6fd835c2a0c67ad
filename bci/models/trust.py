"""A model must pass this gate before it may steer a game."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

THRESHOLD = 0.72
"""On the people that it was chosen on, 75 % passed half of real contrasts; this passes 80 %, and 4 % of false ones."""
MIN_GROUPS = 3
MIN_WINDOWS = 30
# Where the eyes fail, a model must beat chance by this many standard errors: one-sided tests at 5 % and 0.6 %.
_Z_EYES_REMOVED, _Z_EYES_LEFT_IN = 1.65, 2.5
_EYES_MARGIN = 0.1
_MAX_EYE_CORRELATION = 0.25

_SCORE = "it was right {percent} % of the time on {groups} that it had not seen"
_VERDICTS = {
    "not_validated": "Not validated: checking needs each state in two {groups} or more. It will not steer the game.",
    "offline": f"For offline use: {_SCORE}, but it needs whole recordings, so it cannot steer the game.",
    "inaccurate": f"Not trusted: {_SCORE}, and steering the game needs {{needed}} %.",
    "too_little": f"Not trusted yet: {_SCORE}, but steering the game needs each state in {{min_groups}} {{groups}} "
    "or more, and {min_windows} usable windows.",
    "eyes": f"Not trusted: {_SCORE}, but it cannot be told from eye movement, which alone scored {{eyes}} %. "
    "Train again with the eyes moving as much in rest as in the task.",
    "trusted": f"Trusted: {_SCORE}. Eye movement alone scored {{eyes}} %, and does not account for that.",
    "trusted_unchecked": f"Trusted: {_SCORE}.",
}


@dataclass(frozen=True)
class EyeCheck:
    """This records how a model compares with a classifier of eye movement alone, on the same held-out windows."""

    accuracy: float
    """This is the eyes' own balanced accuracy."""
    beyond: float
    """This is the model's balanced accuracy with the windows weighted so that the eyes are at chance."""
    n_windows: float
    """This is the effective number of windows under those weights."""
    correlation: float
    """This says how far the model's score follows the eyes' within a state."""
    removed: bool
    """This is True if the pipeline could remove the eye patterns: it had one person's, and enough channels."""

    @property
    def warning(self) -> bool:
        """Return whether the eyes alone are accurate enough to have been trusted."""
        return self.accuracy >= THRESHOLD - 1e-9

    def passed(self, n_classes: int) -> bool:
        """Return whether the model can be told from the eyes.

        It can if it is clearly right where they fail; with the eyes left in, as often as they are right overall. If
        they hardly ever fail, that cannot be shown. They must then have been removed, and its score must not follow
        them.
        """
        chance = 1 / n_classes
        if self.accuracy < chance + _EYES_MARGIN:
            return True  # The eyes say next to nothing, so there is nothing for the model to have learnt from them.
        error = math.sqrt(chance * (1 - chance) / max(self.n_windows, 1e-9))
        if not self.removed:
            return self.beyond >= max(self.accuracy, chance + max(_EYES_MARGIN, _Z_EYES_LEFT_IN * error))
        return self.correlation < _MAX_EYE_CORRELATION or (
            self.n_windows >= MIN_WINDOWS and self.beyond >= chance + _Z_EYES_REMOVED * error
        )


@dataclass(frozen=True)
class Validation:
    """This records how a model did on EEG that was kept from its training."""

    accuracy: float | None
    held_out: str
    """This is `run` or `person`."""
    enough: bool
    """This is True if every state was seen in three runs or people, with enough windows to rule out luck."""
    eyes: EyeCheck | None = None
    """This is None if nothing could be held out, and in a model file of version 1."""


class Verdict(NamedTuple):
    """A verdict is a code and the values that its sentence needs, so that a program can word it in any language."""

    code: str
    values: Mapping[str, int | str]

    @property
    def trusted(self) -> bool:
        """Return whether the model may steer a game."""
        return self.code in ("trusted", "trusted_unchecked")

    @property
    def sentence(self) -> str:
        """Return the verdict in English."""
        groups = "people" if self.values["held_out"] == "person" else "runs"
        return _VERDICTS[self.code].format(groups=groups, **self.values)


def judge(validation: Validation, causal: bool, n_classes: int) -> Verdict:
    """Return the first reason not to trust a model, or else that it is trusted."""
    values: dict[str, int | str] = {"held_out": validation.held_out}
    if validation.accuracy is None:
        return Verdict("not_validated", values)
    values["percent"] = percent(validation.accuracy)
    if eyes := validation.eyes:
        values["eyes"] = percent(eyes.accuracy)
    if not causal:
        return Verdict("offline", values)
    if validation.accuracy < THRESHOLD - 1e-9:
        return Verdict("inaccurate", values | {"needed": percent(THRESHOLD)})
    if not validation.enough:
        return Verdict("too_little", values | {"min_groups": MIN_GROUPS, "min_windows": MIN_WINDOWS})
    if eyes is None:
        return Verdict("trusted_unchecked", values)
    return Verdict("trusted" if eyes.passed(n_classes) else "eyes", values)


def percent(fraction: float) -> int:
    """Return a whole percentage, rounded down so that 71.6 % does not read as the threshold."""
    return int(100 * fraction + 1e-9)
