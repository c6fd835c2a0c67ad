"""This module models the hand on the field.

Dragging, click-to-pick, taps and keys all come out as "take" and "drop".
"""

import math
from typing import Literal

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, Assists, Controls
from game.rules.grab.trial import BOX_TOP, BOX_X, REACH, SHELF_Y, SHELF_ZONE, SLOTS
from game.rules.presses import Axis, Button, Pointer, ticks

KEY_STEP = (SLOTS[1] - SLOTS[0]) // 2
"""A key moves a carried object this far. The slots and the resting box all lie on these steps."""
_CARRY_Y = BOX_TOP + 20
_GLIDE = 0.3
_SLIP_SECONDS = (0.25, 0.4, 0.6)
"""A grip that opens beside the box and closes again this soon has only slipped."""
_SETTLE_SECONDS = 0.4
"""Presses this soon after taking an object are echoes of the press that took it."""


class Grip:
    """A grip follows the player's hand, and says when it takes and drops an object."""

    def __init__(self, assists: Assists) -> None:
        self.x, self.y = float(BOX_X), float(_CARRY_Y)
        self.by_keys = False
        self.closed = False
        self.previous = self.x, self.y
        self.dropped = (self.x, self.y, 0)
        """This holds where the object was let go, and how many ticks ago."""
        self._pointer = Pointer(assists, self.x, self.y)
        self._axis = Axis(assists)
        self._button = Button(assists)
        self.set_smoothing(assists.smoothing)
        self._aim = BOX_X
        self._pressed = self._opened = self._closing = False
        self._carried = 0
        self._loose = self._let_go = False

    def set_smoothing(self, smoothing: int) -> None:
        self._slip = ticks(_SLIP_SECONDS[smoothing])
        for part in (self._pointer, self._axis, self._button):
            part.set_smoothing(smoothing)

    @property
    def slot(self) -> int | None:
        """Return the place on the shelf that a press would take from."""
        point = (self._aim, SHELF_Y) if self.by_keys else (self.x, self.y)
        return next((slot for slot, x in enumerate(SLOTS) if math.dist(point, (x, SHELF_Y)) <= REACH), None)

    @property
    def takes(self) -> bool:
        return self._pressed

    @property
    def method(self) -> Literal["keys", "click", "drag"]:
        return "keys" if self.by_keys else "click" if self._let_go else "drag"

    def step(self, controls: Controls, carrying: bool) -> None:
        self.previous = self.x, self.y
        self._pressed = self._button.pressed(controls.press)
        self._opened = self.closed and not controls.press
        self._closing = controls.press and not self.closed
        self.closed = controls.press
        self._carried = self._carried + 1 if carrying else 0
        self._pointer.step(controls)
        step = self._axis.step(controls.dx)
        if controls.x is not None:
            self.by_keys = False
            self.x = min(max(self._pointer.x, 0), FIELD_WIDTH)
            self.y = min(max(self._pointer.y, 0), FIELD_HEIGHT)
        else:
            self._steer(step, carrying)

    def drops(self, box_x: float, box_width: float) -> Literal["inside", "outside"] | None:
        """Return where a carried object is let go in this tick, if it is."""
        settled = self._carried >= ticks(_SETTLE_SECONDS)
        over = self.y >= BOX_TOP and abs(self.x - box_x) <= box_width / 2
        inside = over and (self._pressed and settled if self.by_keys else self._opened or self._closing)
        self._loose &= not (self.closed or inside)
        x, y, ago = self.dropped
        self.dropped = (x, y, ago + 1) if self._loose else (self.x, self.y, 0)
        if inside:
            return "inside"
        if self.by_keys:
            return "outside" if self._pressed and settled else None
        if self._opened:
            self._loose = settled and self.y >= SHELF_ZONE
            self._let_go |= not self._loose
        return "outside" if self.dropped[2] >= self._slip else None

    def reset(self) -> None:
        """Keys start each trial between the two middle objects, so that no answer is chosen already."""
        self._aim, self._loose, self._let_go = BOX_X, False, False

    def _steer(self, step: int, carrying: bool) -> None:
        if not self.by_keys and carrying:
            self._aim = BOX_X + round((self.x - BOX_X) / KEY_STEP) * KEY_STEP
        self.by_keys = True
        self._aim += step * KEY_STEP
        if step and not carrying and self._aim not in SLOTS:
            self._aim += step * KEY_STEP
        self._aim = min(max(self._aim, SLOTS[0]), SLOTS[-1])
        self.x += (self._aim - self.x) * _GLIDE
        self.y += ((_CARRY_Y if carrying else SHELF_Y + 100) - self.y) * _GLIDE
