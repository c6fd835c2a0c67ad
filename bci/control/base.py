"""The promises that every controller keeps: one level at a time, within limits, with a reason and a state."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any, ClassVar, NamedTuple

from bci.control.messages import Decision, EegEvidence, Observation, is_number, whole_number

STATE_VERSION = 1
MOST_LEVELS = 1000


@dataclass(frozen=True)
class Setting:
    """The ladder, where play starts and may go on it, and what the EEG is worth."""

    speeds: tuple[float, ...]
    start: int
    lowest: int
    highest: int
    eeg: EegEvidence | None

    @classmethod
    def checked(
        cls, speeds: Iterable[float], start: int, limits: Sequence[int | None] | None, eeg: EegEvidence | None = None
    ) -> "Setting":
        ladder = _checked_speeds(speeds)
        lowest, highest = _checked_limits(limits, len(ladder))
        start = whole_number(start, "The start level", 1, len(ladder))
        better_than_chance = eeg if eeg is not None and eeg.accuracy > 0.5 else None
        return cls(ladder, min(max(start, lowest), highest), lowest, highest, better_than_chance)

    def within(self, level: int) -> int:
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
    """What a controller would like to do, before limits: −1, 0 or +1, and the grounds for it."""

    direction: int
    grounds: str
    used_eeg: bool = False


def towards(target: int, level: int) -> int:
    return (target > level) - (target < level)


class Controller(ABC):
    """Turns each stretch of play into the next level. A subclass decides; this class keeps it within bounds."""

    name: ClassVar[str]

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.level = setting.start
        """The level to play now: the start level brought within the limits, then each decision's."""
        self.restored = False
        """Whether a state from an earlier session was taken up."""

    def update(self, observation: Observation) -> Decision:
        played = whole_number(observation.level, "The level played", 1, len(self.setting.speeds))
        step = self._decide(observation)
        if played != self.setting.within(played):
            self.level = self.setting.within(played)
            return Decision(self.level, False, f"Level {played} is outside the limits, so on to level {self.level}.")
        wanted = played + step.direction
        self.level = self.setting.within(wanted)
        return Decision(self.level, step.used_eeg, f"{step.grounds}{self._ending(played, wanted)}")

    def state(self) -> dict[str, Any]:
        """What was learned of the player, versioned and JSON-ready, for `make_controller` in the next session."""
        return {"version": STATE_VERSION, "controller": self.name, "learned": self._learned()}

    def restore(self, state: object) -> None:
        """Take up `state`. One that is damaged, or from another controller or version, must not stop a session."""
        if not isinstance(state, Mapping) or not isinstance(state.get("learned"), Mapping):
            return
        if state.get("version") == STATE_VERSION and state.get("controller") == self.name:
            self.restored = self._recall(state["learned"])

    @abstractmethod
    def _decide(self, observation: Observation) -> Step: ...

    def _learned(self) -> dict[str, Any]:
        return {}

    def _recall(self, learned: Mapping[str, Any]) -> bool:
        return False

    def _ending(self, played: int, wanted: int) -> str:
        if wanted != self.level:
            return f", but level {played} is the {'highest' if wanted > played else 'lowest'} allowed."
        if wanted == played:
            return f", so staying at level {played}."
        return f", so {'up' if wanted > played else 'down'} to level {wanted}."
