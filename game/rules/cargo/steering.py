"""This module turns a pointer, taps, keys or a stick into the three things that can be done to a piece."""

from typing import NamedTuple

from game.rules.base import Assists, Controls
from game.rules.cargo.hold import CELL, COLUMNS, FLOOR, LEFT, Place
from game.rules.presses import Axis, Button, Pointer
from game.rules.steering import clamp

_STICKINESS = (0.65, 0.75, 0.85)
"""For each grade of smoothing, the pointer must be this many cells from a piece's middle to move it."""
_STIR = 24
"""A new piece follows the pointer once that has moved this far."""


class Move(NamedTuple):
    """A move is what the player asks of the falling piece in one tick."""

    column: int
    """The piece's left edge should go to this column."""
    turn: bool
    drop: bool


class Steering:
    """This class turns each tick's controls into a move of the falling piece."""

    def __init__(self, assists: Assists, fast_drop: bool) -> None:
        self.by_keys = False
        self._fast_drop = fast_drop
        self._pointer = Pointer(assists, LEFT + COLUMNS * CELL / 2, 0)
        self._across, self._down = Axis(assists), Axis(assists, repeats=False)
        self._button = Button(assists)
        self.set_smoothing(assists.smoothing)
        self._parked: float | None = self._pointer.x

    def set_smoothing(self, smoothing: int) -> None:
        self._stickiness = _STICKINESS[smoothing]
        for part in (self._pointer, self._across, self._down, self._button):
            part.set_smoothing(smoothing)

    def step(self, controls: Controls, place: Place | None) -> Move | None:
        """Return what the player wants done with the piece at `place`, if one is falling."""
        self._pointer.step(controls)
        across, down = self._across.step(controls.dx), self._down.step(controls.dy)
        pressed = self._button.pressed(controls.press)
        self.by_keys = controls.x is None
        if place is None or self.by_keys:
            # A new piece stays where it appears until the player does something.
            self._parked = self._pointer.x
        if place is None:
            return None
        if self.by_keys:
            return Move(place.column + across, pressed or down < 0, self._fast_drop and down > 0)
        following = self._parked is None and not self._pointer.leapt
        if self._parked is not None and (pressed or abs(self._pointer.x - self._parked) >= _STIR):
            self._parked = None
        column = self._pointed_at(place)
        drop = self._fast_drop and (down > 0 or (pressed and self._pointer.y > FLOOR))
        # A tap somewhere else calls the piece over. Only a tap where it already is turns it.
        return Move(column, pressed and not drop and (following or column == place.column), drop)

    def _pointed_at(self, place: Place) -> int:
        wanted = clamp((self._pointer.x - LEFT) / CELL - place.shape.width / 2, 0, COLUMNS - place.shape.width)
        moved = self._parked is None and abs(wanted - place.column) > self._stickiness
        return round(wanted) if moved else place.column
