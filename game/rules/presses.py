"""This module turns raw controls into presses, steps and a pointer, and filters out what a tremor adds."""

import math

from game.rules.base import TICK_RATE, Assists, Controls

_FOLLOW = (1.0, 0.14, 0.075)
"""For each grade of smoothing, the steadied point makes up this share of its distance in a tick."""
_BOUNCE_SECONDS = (0.14, 0.25, 0.4)
"""A press this soon after the last one was not meant."""
_REPEAT_AFTER, _REPEAT_EVERY = 0.45, 0.18
_STICK_ON, _STICK_OFF = 50, 30
_LEAP = 60
"""After a rest, a finger that lands this far away has tapped somewhere else."""
_LEAP_TICKS = 3
_FLIGHT = 300
"""No tremor moves this far in a tick."""


def ticks(seconds: float) -> int:
    return round(seconds * TICK_RATE)


class Button:
    """A button reports each press once, however much it bounces."""

    def __init__(self, assists: Assists) -> None:
        self.set_smoothing(assists.smoothing)
        self._since = self._bounce
        self._down = False

    def set_smoothing(self, smoothing: int) -> None:
        self._bounce = ticks(_BOUNCE_SECONDS[smoothing])

    def pressed(self, down: bool) -> bool:
        self._since += 1
        fresh = down and not self._down and self._since >= self._bounce
        self._down = down
        if fresh:
            self._since = 0
        return fresh


class Axis:
    """An axis turns a key or stick into steps: one for each tap, and more while it is held."""

    def __init__(self, assists: Assists, *, repeats: bool = True) -> None:
        self._buttons = {-1: Button(assists), 1: Button(assists)}
        self._repeats = repeats
        self._direction = 0
        self._held = 0
        self.set_smoothing(assists.smoothing)

    def set_smoothing(self, smoothing: int) -> None:
        self._patience = ticks(_REPEAT_AFTER * (1 + smoothing / 2)) if self._repeats else math.inf
        for button in self._buttons.values():
            button.set_smoothing(smoothing)

    def step(self, tilt: int) -> int:
        """Return this tick's step, which is −1, 0 or 1."""
        if tilt * self._direction < _STICK_OFF:
            self._direction = (tilt >= _STICK_ON) - (tilt <= -_STICK_ON)
            self._held = 0
        else:
            self._held += 1
        tapped = sum(side * button.pressed(side == self._direction) for side, button in self._buttons.items())
        overdue = self._held - self._patience
        return self._direction if overdue >= 0 and overdue % ticks(_REPEAT_EVERY) == 0 else tapped


class Pointer:
    """A pointer follows a mouse, finger or hand. Smoothing steadies it, but a tap lands exactly where it is made."""

    def __init__(self, assists: Assists, x: float, y: float) -> None:
        self.x, self.y = x, y
        self.set_smoothing(assists.smoothing)
        self._raw: tuple[int, int] | None = None
        self._resting = True
        self._since_leap = _LEAP_TICKS

    def set_smoothing(self, smoothing: int) -> None:
        self._follow = _FOLLOW[smoothing]

    @property
    def leapt(self) -> bool:
        """Say whether the pointer has only just arrived from somewhere else, as a finger does."""
        return self._since_leap < _LEAP_TICKS

    def step(self, controls: Controls) -> None:
        self._since_leap += 1
        if controls.x is None or controls.y is None:
            self._resting = True
            return
        raw = (controls.x, controls.y)
        moved = math.dist(raw, self._raw) if self._raw else math.inf
        if moved > (_LEAP if self._resting else _FLIGHT):
            self._since_leap = 0
        follow = 1.0 if self._since_leap == 0 else self._follow
        self.x += (controls.x - self.x) * follow
        self.y += (controls.y - self.y) * follow
        self._raw, self._resting = raw, moved == 0
