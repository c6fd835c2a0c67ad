"""Every built-in controller moves one level at a time, within limits, and gives a reason and a state."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

from bci.control.messages import Decision, EegEvidence, Observation, is_number, whole_number
from bci.control.reasons import Values, word_reason

STATE_VERSION = 1
MOST_LEVELS = 1000
HOLD_SECONDS = 60
"""After "too fast", this much play must pass before a controller goes up of its own accord."""

_RECENT_SECONDS, _STRUGGLING = 30, 0.6  # "Too slow" is not followed while recent success is under this share.
_STRETCH_SECONDS = 10  # An observation that is shorter than this comes between two decisions.
_MOVED = {-1: "down", 1: "up"}
_BLOCKED = {-1: "at_lowest", 0: "stay", 1: "at_highest"}


@dataclass(frozen=True)
class Setting:
    """A setting holds a controller's ladder, its start level and limits, and the evidence for its EEG model."""

    speeds: tuple[float, ...]
    start: int
    lowest: int
    highest: int
    eeg: EegEvidence | None

    @classmethod
    def checked(
        cls, speeds: Iterable[float], start: int, limits: Sequence[int | None] | None, eeg: EegEvidence | None = None
    ) -> "Setting":
        """Return the setting for `make_controller`'s arguments, or raise a ValueError that names the wrong one."""
        ladder = _checked_speeds(speeds)
        lowest, highest = _checked_limits(limits, len(ladder))
        start = whole_number(start, "The start level", 1, len(ladder))
        better_than_chance = eeg if eeg is not None and eeg.accuracy > 0.5 else None
        return cls(ladder, min(max(start, lowest), highest), lowest, highest, better_than_chance)

    def within(self, level: int) -> int:
        """Return the allowed level that is nearest to `level`."""
        return min(max(level, self.lowest), self.highest)


def _checked_speeds(speeds: Iterable[float]) -> tuple[float, ...]:
    ladder = tuple(islice(speeds, MOST_LEVELS + 1))
    if not 1 <= len(ladder) <= MOST_LEVELS:
        raise ValueError(f"The ladder has no levels, or too many. Give the speeds of 1 to {MOST_LEVELS} levels.")
    if not all(is_number(speed, 1e-9, 1e9) for speed in ladder):
        raise ValueError(
            "A level's speed is not a positive number. Give each level's relative demand, such as 1, 2, 3."
        )
    if any(harder < easier for easier, harder in pairwise(ladder)):
        raise ValueError("A level is slower than the one before it. List the speeds from the easiest level up.")
    return tuple(map(float, ladder))


def _checked_limits(limits: Sequence[int | None] | None, top: int) -> tuple[int, int]:
    if limits is None:
        return 1, top
    if len(limits) != 2:
        raise ValueError(f"The limits are {limits!r}. Give the lowest and the highest level, such as (2, 8).")
    lowest = 1 if limits[0] is None else whole_number(limits[0], "The lowest level", 1, top)
    highest = top if limits[1] is None else whole_number(limits[1], "The highest level", 1)
    if lowest > highest:
        raise ValueError(f"The lowest level, {lowest}, is above the highest, {highest}. Give the lowest first.")
    return lowest, min(highest, top)


class Step(NamedTuple):
    """A step is what a controller would like to do before the limits apply, with its grounds."""

    direction: int
    """The change of level: −1, 0 or +1."""
    code: str
    """The grounds, as a key of `reasons.ENGLISH`."""
    values: Values = MappingProxyType({})
    used_eeg: bool = False
    offer_rest: bool = False


def towards(target: int, level: int) -> int:
    """Return the direction from `level` to `target`: −1, 0 or +1."""
    return (target > level) - (target < level)


class Controller(Protocol):
    """A controller turns each stretch of play into the next level. This is all that a plug-in must provide.

    It may also have a method `should_ask()`, which `bci.control.should_ask` describes.
    """

    @property
    def name(self) -> str:
        """Return the resolved name, which is never "default"."""

    @property
    def level(self) -> int:
        """Return the level to play now."""

    def update(self, observation: Observation) -> Decision:
        """Take in one stretch of play and return the next level."""

    def state(self) -> dict[str, Any]:
        """Return what was learned of the player, ready for JSON, for `make_controller` in the next session."""


class SteppingController(ABC):
    """This base of the built-in controllers keeps a subclass's steps within the limits and words their reasons."""

    name: str

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.level = setting.start
        """The level to play now is the start level brought within the limits, and then each decision's."""
        self.restored = False
        """This is true if a state from an earlier session was taken up."""

    def update(self, observation: Observation) -> Decision:
        """Take in one stretch of play and return the next level, which is at most one level from it."""
        played = whole_number(observation.level, "The level played", 1, len(self.setting.speeds))
        step = self._step(observation)
        if played != self.setting.within(played):
            self.level = self.setting.within(played)
            step, outcome = Step(0, "outside_limits", {"played": played}), "into_limits"
        else:
            self.level = self.setting.within(played + step.direction)
            outcome = (_BLOCKED if self.level == played else _MOVED)[step.direction]
        values = {**step.values, "outcome": outcome, "level": self.level}
        return Decision(self.level, step.used_eeg, word_reason(step.code, values), step.code, values, step.offer_rest)

    def should_ask(self) -> bool:
        """Return whether the player's word on the pace is worth asking for now."""
        return False

    def state(self) -> dict[str, Any]:
        """Return what was learned of the player, versioned and ready for JSON."""
        return {"version": STATE_VERSION, "controller": self.name, "learned": self._learned()}

    def restore(self, state: object) -> None:
        """Take up `state`. One that is damaged, or from another controller or version, must not stop a session."""
        if not isinstance(state, Mapping) or not isinstance(state.get("learned"), Mapping):
            return
        if state.get("version") == STATE_VERSION and state.get("controller") in state_sources(self.name):
            self.restored = self._recall(state["learned"], state["controller"])

    @abstractmethod
    def _step(self, observation: Observation) -> Step: ...

    def _learned(self) -> dict[str, Any]:
        return {}

    def _recall(self, learned: Mapping[str, Any], source: str) -> bool:
        """Take up what the controller named `source` learned, and return whether any of it could be used."""
        return False


class AdaptiveController(SteppingController):
    """This base of the controllers that follow the player puts the player's answer before the subclass's decision.

    "Too fast" steps down at once, and nothing but "too slow" steps up in the next minute of play. "Too slow" steps up
    at once unless the player is struggling. An answer that comes between two decisions has made the next one's move
    already, so that decision does not go further the same way.
    """

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._seconds_held, self._early_move = 0.0, 0
        self._recent_successes = self._recent_trials = 0.0

    def should_ask(self) -> bool:
        """Return whether the player's word on the pace is worth asking for now. It is if the level can change."""
        return self.setting.lowest < self.setting.highest

    def _step(self, observation: Observation) -> Step:
        step, early_move, self._early_move = self._step_with_answer(observation), self._early_move, 0
        if observation.pace and observation.seconds < _STRETCH_SECONDS:
            self._early_move = step.direction
        elif not observation.pace and step.direction == early_move != 0:
            return Step(0, "just_moved", offer_rest=step.offer_rest)
        return step

    def _step_with_answer(self, observation: Observation) -> Step:
        keep = math.exp(-observation.seconds / _RECENT_SECONDS)
        self._recent_successes = keep * self._recent_successes + observation.successes
        self._recent_trials = keep * self._recent_trials + observation.trials
        self._seconds_held -= observation.seconds
        step = self._decide(observation)
        if observation.pace == "fast":
            self._seconds_held = HOLD_SECONDS
            return Step(-1, "said_too_fast", offer_rest=step.offer_rest)
        if observation.pace == "slow":
            self._seconds_held = 0.0
            if not self._too_hard_to_go_up(observation):
                return Step(1, "said_too_slow", offer_rest=step.offer_rest)
            return step if step.direction < 0 else Step(0, "said_too_slow_but_struggling", offer_rest=step.offer_rest)
        if observation.pace == "right" and step.direction >= 0:
            return Step(0, "said_just_right", offer_rest=step.offer_rest)
        if step.direction > 0 and self._seconds_held > 0.5:
            return Step(0, "recently_said_too_fast", offer_rest=step.offer_rest)
        return step

    @abstractmethod
    def _decide(self, observation: Observation) -> Step:
        """Take in the observation, and return the step that it calls for if it holds no answer."""

    def _too_hard_to_go_up(self, observation: Observation) -> bool:
        return self._recent_successes + 1 < _STRUGGLING * (self._recent_trials + 1)


def state_sources(name: str) -> tuple[str, ...]:
    """Return the controllers whose states the controller `name` can take up, with its own first."""
    return (name, "flow") if name == "flow2" else (name,)
