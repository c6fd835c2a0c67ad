"""Defines a rest with the eyes open, in which the player looks at a cross or follows a slow dot."""

import math
from collections.abc import Mapping, Sequence
from random import Random
from typing import Any

from msgspec import Struct

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, TICK_RATE, BotTraits, Controls, Outcome
from game.rules.bots import Tremor
from game.rules.presses import ticks
from game.rules.settings import read_options
from game.rules.steering import Cursor

_LOOP_SECONDS = 24
_REACH = (420, 150)


class FixationOptions(Struct, frozen=True):
    """With `moving` the hand stays in motion, so that a model cannot tell task from rest by movement."""

    moving: bool = False


class Fixation:
    """A fixation is a timed rest in which the player looks at a cross or follows a dot."""

    def __init__(self, seconds: float, options: Mapping[str, Any] | None = None) -> None:
        self.moving = read_options("fixation", options or {}, FixationOptions).moving
        self.tick, self._length = 0, ticks(seconds)
        self.cursor = Cursor(speed=260)

    @property
    def done(self) -> bool:
        return self.tick >= self._length

    def step(self, controls: Controls) -> Sequence[Outcome]:
        self.tick += 1
        self.cursor.step(controls)
        return ()

    def dot(self, tick: float) -> tuple[float, float]:
        """Return where to look: the middle, or a point on a slow figure of eight."""
        turn = self.moving * math.tau * tick / TICK_RATE / _LOOP_SECONDS
        return FIELD_WIDTH / 2 + _REACH[0] * math.sin(turn), FIELD_HEIGHT / 2 + _REACH[1] * math.sin(2 * turn)


class FixationBot:
    """This bot follows the dot a little behind, or lets go of the controls for a cross."""

    def __init__(self, traits: BotTraits, seed: int) -> None:
        self.skill = traits.skill
        self._lag = ticks(0.25 * traits.slowness)
        self._tremor = Tremor(traits.tremor, Random(f"fixation {seed}"))

    def act(self, activity: Fixation) -> Controls:
        if not activity.moving:
            return Controls()
        (x, y), (across, down) = activity.dot(max(0, activity.tick - self._lag)), self._tremor.step()
        return Controls(round(x + across), round(y + down))
