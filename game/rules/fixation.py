"""This module defines a rest with the eyes open, in which the player looks at a cross or follows a dot."""

import math
from bisect import bisect
from collections.abc import Mapping, Sequence
from itertools import accumulate
from random import Random
from typing import Any

from msgspec import Struct

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, TICK_RATE, BotTraits, Controls, Outcome
from game.rules.bots import Tremor
from game.rules.presses import ticks
from game.rules.search import GRID, LAYOUTS
from game.rules.settings import read_options
from game.rules.steering import Cursor

_LOOP_SECONDS = 24
_REACH = (420, 150)
_LAYOUT = LAYOUTS["large"]
CARD_SIZE = GRID[2] / _LAYOUT.columns, GRID[3] / _LAYOUT.lines
CARDS = [
    (GRID[0] + (column + 0.5) * CARD_SIZE[0], GRID[1] + (line + 0.5) * CARD_SIZE[1])
    for line in range(_LAYOUT.lines)
    for column in range(_LAYOUT.columns)
]
"""These are the centres of the symbol search's cards, in reading order."""
_HOP_TICKS = list(accumulate(ticks(seconds) for seconds in (0.5, 0.4, 0.65, 0.45, 0.55, 0.4, 0.6)))
"""The dot hops about twice per second. An even beat would put a rhythm into the EEG that a model could learn."""


class FixationOptions(Struct, frozen=True):
    """These options make the rest move like the task, so that a model cannot tell the two apart by movement."""

    moving: bool = False
    """The hand follows a slow dot."""
    scanning: bool = False
    """The eyes and the hand follow a dot that hops from card to card, as they would in the symbol search."""


class Fixation:
    """A fixation is a timed rest in which the player looks at a cross or follows a dot."""

    def __init__(self, seconds: float, options: Mapping[str, Any] | None = None) -> None:
        chosen = read_options("fixation", options or {}, FixationOptions)
        self.moving, self.scanning = chosen.moving or chosen.scanning, chosen.scanning
        self.tick, self._length = 0, ticks(seconds)
        self.cursor = Cursor(speed=600 if self.scanning else 260)

    @property
    def done(self) -> bool:
        return self.tick >= self._length

    def step(self, controls: Controls) -> Sequence[Outcome]:
        self.tick += 1
        self.cursor.step(controls)
        return ()

    def dot(self, tick: float) -> tuple[float, float]:
        """Return where to look: the middle, a point on a slow figure of eight, or the card that is due."""
        if self.scanning:
            rounds, within = divmod(max(0, int(tick)), _HOP_TICKS[-1])
            return CARDS[(rounds * len(_HOP_TICKS) + bisect(_HOP_TICKS, within)) % len(CARDS)]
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
