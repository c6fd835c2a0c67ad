"""This module turns mouse, touch, keys and game controllers into actions for menus and into `Controls` for games."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import pygame

from game.rules.base import Controls
from game.ui.gamepads import Gamepads
from game.ui.resolution import rescaled

Point = tuple[int, int]

REPEAT_SECONDS = 0.4
"""A second press of the same thing within this time is a tremor or a habitual double click."""
_BOUNCE_SECONDS = 0.07
"""Arrows and letters have a shorter limit, since they are rightly pressed several times over."""
_UNASKED_PAGE_SECONDS = 1.5
_SAME_PLACE = 0.07
"""Presses closer together than this share of the window's height were aimed at the same thing."""
_TAKE_OVER = 0.015
"""The mouse takes over after moving this share of the window's height, so that a nudged table does nothing."""

DIRECTIONS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}
_KEYS = {
    pygame.K_UP: "up",
    pygame.K_DOWN: "down",
    pygame.K_LEFT: "left",
    pygame.K_RIGHT: "right",
    pygame.K_RETURN: "select",
    pygame.K_KP_ENTER: "select",
    pygame.K_SPACE: "select",
    pygame.K_ESCAPE: "back",
    pygame.K_PAUSE: "pause",
    pygame.K_p: "pause",
    pygame.K_TAB: "next",
    pygame.K_PAGEUP: "page_up",
    pygame.K_PAGEDOWN: "page_down",
    pygame.K_BACKSPACE: "erase",
    pygame.K_F11: "full_screen",
    pygame.K_F1: "read",
    pygame.K_r: "read",
    pygame.K_w: "up",
    pygame.K_s: "down",
    pygame.K_a: "left",
    pygame.K_d: "right",
}
_PRINTING_KEYS = {pygame.K_SPACE, pygame.K_p, pygame.K_r, pygame.K_w, pygame.K_s, pygame.K_a, pygame.K_d}


class Action(NamedTuple):
    """An action is what the user meant by an event.

    The names are press and point (with `position`), text and composing (with `text`), up, down, left, right, next,
    previous, select, back, pause, page_up, page_down, scroll_up, scroll_down, erase, full_screen, read (aloud), blur
    when the window loses focus, and unplugged when a game controller is removed. Composing is what an input method has
    not settled yet.
    """

    name: str
    position: Point = (0, 0)
    text: str = ""


class Input:
    """This class follows every input device, and remembers which one was used last."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self.device = "mouse"
        """This names what was used last: mouse, touch, keys or controller."""
        self.typing = False
        """While text is typed, letters and the space bar are only text."""
        self.ignoring_until = -math.inf
        self.pointer_outside = False
        """The mouse has left the window, as it can where the system refuses to hold it."""
        self._clock, self._gamepads = clock, Gamepads()
        self._composing = False
        self._size: Point = (0, 0)
        self._pointer: Point | None = None
        self._resting_at: Point | None = None
        self._held: set[str] = set()
        self._tapped: set[str] = set()
        self._last, self._last_time = Action(""), -math.inf

    @property
    def in_use(self) -> bool:
        """Say whether `device` is known, and not just assumed."""
        return self.device != "mouse" or self._pointer is not None

    def fit_to(self, size: Point) -> None:
        """Keep the pointer's place when the picture changes its size, as it may between a page and a game."""
        if size != self._size:
            self._pointer = self._pointer and rescaled(self._pointer, self._size, size)
            self._resting_at = self._resting_at and rescaled(self._resting_at, self._size, size)
            self._size = size

    def actions(self, event: pygame.Event, size: Point) -> list[Action]:
        self._composing &= self.typing
        self.fit_to(size)
        return [action for action in self._translate(event, size) if not self._repeats(action, size)]

    def controls(self, to_field: Callable[[Point], Sequence[float]]) -> Controls:
        """Return the controls for one tick. Whatever was tapped since the last tick counts as held for this one."""
        down, self._tapped = self._held | self._tapped, set()
        press = "select" in down
        if self.device in ("mouse", "touch") and self._pointer:
            x, y = to_field(self._pointer)
            return Controls(round(x), round(y), press=press)
        dx = ("right" in down) - ("left" in down) or self._gamepads.stick[0]
        dy = ("down" in down) - ("up" in down) or self._gamepads.stick[1]
        return Controls(dx=round(100 * dx), dy=round(100 * dy), press=press)

    def release(self) -> None:
        """Forget the press that closed a menu, so that it does not reach the game."""
        self._tapped.clear()
        self._held.discard("select")

    def ignore_presses(self) -> None:
        """Ignore presses until the page that follows a game has been in sight for a moment.

        They were still meant for the game. The wait starts at `page_shown`, since saving a session can take seconds.
        """
        self.ignoring_until = math.inf

    def page_shown(self) -> None:
        if self.ignoring_until == math.inf:
            self.ignoring_until = self._clock() + _UNASKED_PAGE_SECONDS

    def _translate(self, event: pygame.Event, size: Point) -> list[Action]:
        match event.type:
            case pygame.WINDOWFOCUSLOST | pygame.WINDOWMINIMIZED:
                self._held.clear()
                self._composing = False
                return [Action("blur")]
            case pygame.JOYDEVICEREMOVED:
                self._held -= {name for name, _ in self._gamepads.changes(event)}
                return [Action("unplugged")]
            case pygame.WINDOWLEAVE | pygame.WINDOWENTER:
                self.pointer_outside = event.type == pygame.WINDOWLEAVE
                return []
            case pygame.KEYDOWN | pygame.KEYUP:
                return self._key(event)
            case pygame.TEXTINPUT:
                self._composing = False
                return [Action("text", text=event.text)]
            case pygame.TEXTEDITING:
                self._composing = bool(event.text)
                return [Action("composing", text=event.text)]
            case pygame.MOUSEWHEEL:
                return [Action("scroll_up" if event.y > 0 else "scroll_down")] if event.y else []
            case pygame.MOUSEMOTION | pygame.MOUSEBUTTONDOWN | pygame.MOUSEBUTTONUP:
                return self._mouse(event, size)
            case pygame.FINGERDOWN | pygame.FINGERMOTION | pygame.FINGERUP:
                down = None if event.type == pygame.FINGERMOTION else event.type == pygame.FINGERDOWN
                return self._point("touch", (round(event.x * size[0]), round(event.y * size[1])), down)
        actions = [action for name, down in self._gamepads.changes(event) for action in self._button(name, down)]
        if actions or (event.type in (pygame.CONTROLLERAXISMOTION, pygame.JOYAXISMOTION) and any(self._gamepads.stick)):
            self.device = "controller"
        return [Action(action.name.removeprefix("stick_")) for action in actions]

    def _key(self, event: pygame.Event) -> list[Action]:
        name, down = _KEYS.get(event.key), event.type == pygame.KEYDOWN
        if name is None or (down and self.typing and event.key in _PRINTING_KEYS):
            return []
        if down and self.typing and self._composing:  # Enter, Escape and the arrows belong to the input method
            return []
        if down:
            self.device, self._resting_at = "keys", self._pointer
        if name == "next" and down and getattr(event, "mod", 0) & pygame.KMOD_SHIFT:
            return [Action("previous")]
        return self._button(name, down)

    def _mouse(self, event: pygame.Event, size: Point) -> list[Action]:
        if getattr(event, "touch", False):  # SDL's echo of a finger
            return []
        if event.type != pygame.MOUSEMOTION:
            # Any of the three buttons will do: a stiff hand often presses the wrong one.
            return self._point("mouse", event.pos, event.type == pygame.MOUSEBUTTONDOWN) if event.button <= 3 else []
        self._resting_at = self._resting_at or event.pos
        if self.device != "mouse" and math.dist(event.pos, self._resting_at or event.pos) < _TAKE_OVER * size[1]:
            return []
        return self._point("mouse", event.pos, None)

    def _point(self, device: str, position: Point, down: bool | None) -> list[Action]:
        self.device, self._pointer, self._resting_at = device, position, position
        if down is None:
            return [Action("point", position)]
        return [Action("press", position) for _ in self._button("select", down)]

    def _button(self, name: str, down: bool) -> list[Action]:
        if not down:
            self._held.discard(name)
            return []
        self._held.add(name)
        self._tapped.add(name)
        return [Action(name)]

    def _repeats(self, action: Action, size: Point) -> bool:
        if action.name in ("point", "blur", "unplugged", "text", "composing", "scroll_up", "scroll_down"):
            return False
        if self._clock() < self.ignoring_until and action.name in ("press", "select", *DIRECTIONS):
            return True
        wait = REPEAT_SECONDS if action.name in ("press", "select", "back", "pause", "read") else _BOUNCE_SECONDS
        same = (
            action.name == self._last.name and math.dist(action.position, self._last.position) < _SAME_PLACE * size[1]
        )
        if same and self._clock() - self._last_time < wait:
            return True
        self._last, self._last_time = action, self._clock()
        return False
