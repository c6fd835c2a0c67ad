"""This module holds the rules of Grab-Drag-Drop, after Amprimo et al. (2023): drop the requested object in the box in
time.

2023: take the object that is asked for and drop it in the box in time.
"""

from collections.abc import Sequence
from itertools import compress
from random import Random
from typing import Any, Literal

from game.rules.base import TICK_RATE, Controls, Outcome
from game.rules.description import GameStart
from game.rules.grab.grip import Grip
from game.rules.grab.trial import BOX_TRAVEL, BOX_X, COLOURS, PATTERNS, GrabLevel, Trial, deal
from game.rules.presses import ticks
from game.rules.settings import Options
from game.rules.steering import clamp

PRACTICE_SUCCESSES = 3
_LEAD_IN = 1.0
_TOO_SOON = ticks(0.25)
"""Nobody reads a request this quickly, so an earlier press belongs to the last trial."""
_EASE = 0.04
_TURNING_ROOM = 120


class GrabOptions(Options, frozen=True, kw_only=True):
    """With `trials`, the game climbs its ladder once by itself and is then done."""

    trials: bool = False


class Box:
    """The box slides to and fro, slowing at each end, and comes back to the middle at a level where it rests."""

    def __init__(self, width: float) -> None:
        self.x = self.previous = float(BOX_X)
        self.width = width
        self._velocity = 0.0
        self._heading = 1

    def step(self, level: GrabLevel) -> None:
        offset = self.x - BOX_X
        if offset * self._heading >= BOX_TRAVEL - _TURNING_ROOM:
            self._heading = -self._heading
        wanted = level.box_speed * self._heading if level.box_speed else clamp(-offset / 2, -150, 150)
        self._velocity += (wanted - self._velocity) * _EASE
        self.previous = self.x
        self.x = BOX_X + clamp(offset + self._velocity / TICK_RATE, -BOX_TRAVEL, BOX_TRAVEL)
        self.width += (level.box_width - self.width) * _EASE


class GrabGame:
    """The player takes the requested object and drops it in the box. A level change takes effect with the next trial.

    With `trials`, the game climbs its ladder once by itself.
    """

    later_rules: tuple[str, ...] = ("shapes", "ink", "moving_box")

    def __init__(self, start: GameStart) -> None:
        levels, level, seed, assists, options = start
        self.level = level
        self.settings: GrabLevel = levels[level - 1]
        """These are the settings of the trial in sight."""
        self.practice: bool = options.practice
        self.looks = PATTERNS if assists.colour_safe else COLOURS
        self.grip = Grip(assists)
        self.box = Box(self.settings.box_width)
        self.trial: Trial | None = None
        """The trial is None between trials."""
        self.age = 0
        """This many ticks have passed since the request appeared."""
        self.taken: int | None = None
        """The right object was taken at this age of the trial."""
        self.successes = self.failures = 0
        self._levels, self._random = levels, Random(seed)
        self._own_length = options.trials and not options.practice
        self._last: Trial | None = None
        self._played = 0
        self._pause = ticks(_LEAD_IN)
        self._ending = False

    @property
    def done(self) -> bool:
        """The last outcome is given its moment on the screen first."""
        return self._ending and self.trial is None and self._pause <= 0

    @property
    def waiting(self) -> bool:
        return self.practice and self.trial is not None

    @property
    def seconds_left(self) -> float | None:
        """Return the time left, or None between trials and in practice, which has no limit."""
        return None if self.trial is None or self.practice else self.trial.seconds - self.age / TICK_RATE

    @property
    def coming_rules(self) -> Sequence[str]:
        if self.trial or self._ending or (self._last and self._pause > 1):  # the last outcome is seen first
            return ()
        level = self._levels[self.level - 1]
        return list(compress(self.later_rules, (level.shapes, level.conflict, level.box_speed)))

    def set_smoothing(self, smoothing: int) -> None:
        self.grip.set_smoothing(smoothing)

    def set_level(self, level: int) -> None:
        if not self._own_length:
            self.level = int(clamp(level, 1, len(self._levels)))

    def wind_down(self) -> None:
        self._ending = True
        if self.practice:
            self.trial = self.taken = None

    def step(self, controls: Controls) -> Sequence[Outcome]:
        self.box.step(self.settings)
        self.grip.step(controls, carrying=self.taken is not None)
        if self.trial is None:
            self._pause -= 1
            return () if self._pause > 0 or self._ending else self._begin()
        self.age += 1
        outcome = self._choose(self.trial) if self.taken is None else self._carry(self.trial)
        if self.trial and not self.practice and self.age >= ticks(self.trial.seconds):
            late = self._end(self.trial, "failure", "timeout")
            return (outcome, late) if outcome else (late,)
        return (outcome,) if outcome else ()

    def _begin(self) -> Sequence[Outcome]:
        if self._own_length and self._played >= self.settings.trials:
            self.level, self._played = self.level + 1, 0
        self.settings = self._levels[self.level - 1]
        trial = self.trial = self._last = deal(self._random, self.level, self.settings, self.looks, self._last)
        self.age = 0
        self.grip.reset()
        return (Outcome("note", "request", {**_asked(trial), "objects": [str(item) for item in trial.items]}),)

    def _choose(self, trial: Trial) -> Outcome | None:
        if not self.grip.takes or self.age < _TOO_SOON or (slot := self.grip.slot) is None:
            return None
        if slot != trial.answer and self.practice:
            return Outcome("note", "try_again", {"slot": slot})
        self.taken = self.age
        if slot == trial.answer:
            return Outcome("note", "grabbed", {"slot": slot, "reaction_time": _seconds(self.age)})
        took = {"error": trial.mistake(slot), "took": str(trial.items[slot]), "slot": slot, "movement_time": None}
        return self._end(trial, "failure", "wrong_object", **took)

    def _carry(self, trial: Trial) -> Outcome | None:
        where = self.grip.drops(self.box.x, self.box.width)
        if where is None:
            return None
        if where == "outside" and self.practice:
            self.taken = None
            self.grip.reset()
            return Outcome("note", "try_again", {"slot": None})
        x, y, ago = self.grip.dropped
        drop = {
            "movement_time": _seconds(self.age - ago - (self.taken or 0)),
            "drop": [round(x), round(y)],
            "box": round(self.box.x),
        }
        if where == "inside":
            return self._end(trial, "success", "delivered", **drop)
        return self._end(trial, "failure", "dropped_outside", **drop)

    def _end(self, trial: Trial, kind: Literal["success", "failure"], name: str, **facts: Any) -> Outcome:
        detail = {
            **_asked(trial),
            "error": None if kind == "success" else name,
            "reaction_time": None if self.taken is None else _seconds(self.taken),
            "movement_time": None,
            "method": self.grip.method if "drop" in facts else None,
            **facts,
        }
        self.successes += kind == "success"
        self.failures += kind == "failure"
        self._played += 1
        self.trial = self.taken = None
        self._pause = ticks(self.settings.pause)
        finished = self._own_length and self.level == len(self._levels) and self._played >= self.settings.trials
        self._ending |= finished or (self.practice and self.successes >= PRACTICE_SUCCESSES)
        return Outcome(kind, name, detail)


def _asked(trial: Trial) -> dict[str, Any]:
    return {
        "level": trial.level,
        "request": str(trial.wanted),
        "ink": trial.ink,
        "conflict": trial.conflicting,
        "limit": trial.seconds,
    }


def _seconds(count: int) -> float:
    return round(count / TICK_RATE, 3)
