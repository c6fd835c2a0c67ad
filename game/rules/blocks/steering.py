"""Turns a pointer, taps, keys or a stick into the three things that can be done to a piece."""

from typing import NamedTuple

from game.rules.base import Assists, Controls
from game.rules.blocks.well import CELL, COLUMNS, FLOOR, LEFT
from game.rules.presses import Axis, Button, Pointer
from game.rules.steering import clamp

_STICKINESS = (0.65, 0.75, 0.85)
"""How many cells the pointer must be from a piece's middle to move it, for each grade of smoothing."""
_STIR = 24
"""A new piece follows the pointer once that has moved this far."""


class Wish(NamedTuple):
    turn: bool
    drop: bool


class Steering:
    def __init__(self, assists: Assists, fast_drop: bool) -> None:
        self.by_keys = False
        self._fast_drop = fast_drop
        self._pointer = Pointer(assists, LEFT + COLUMNS * CELL / 2, 0)
        self._across, self._down = Axis(assists), Axis(assists, repeats=False)
        self._button = Button(assists)
        self._stickiness = _STICKINESS[assists.smoothing]
        self._parked: float | None = None
        self._step = 0

    def park(self) -> None:
        """A new piece stays where it appears until the player does something."""
        self._parked = self._pointer.x

    def step(self, controls: Controls) -> Wish:
        self._pointer.step(controls)
        self._step, vertical = self._across.step(controls.dx), self._down.step(controls.dy)
        pressed = self._button.pressed(controls.press)
        self.by_keys = controls.x is None
        if self.by_keys or self._step:
            self.park()
            return Wish(turn=pressed or vertical < 0, drop=self._fast_drop and vertical > 0)
        if self._parked is not None and (pressed or abs(self._pointer.x - self._parked) >= _STIR):
            self._parked = None
        drop = self._fast_drop and (vertical > 0 or (pressed and self._pointer.y > FLOOR))
        # A tap somewhere else calls the piece over. Only a second tap there turns it.
        return Wish(turn=not drop and (vertical < 0 or (pressed and not self._pointer.leapt)), drop=drop)

    def column(self, column: int, width: int) -> int:
        """Where the player wants the left edge of a piece that is now at `column`."""
        wanted = (self._pointer.x - LEFT) / CELL - width / 2
        if self._parked is None and abs(wanted - column) > self._stickiness:
            column = round(wanted)
        return int(clamp(column + self._step, 0, COLUMNS - width))
