"""This module holds how the window looks for the person in front of it: in high contrast or not, and turned to one side
or not.

Screens name the theme's ordinary colours. The pen passes each one through `shown`, so a screen that draws with the pen
is in high contrast without knowing it.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, wraps
from typing import Any, Literal, NamedTuple, ParamSpec, TypeVar

import pygame

from game.ui import theme
from game.ui.theme import Colour

Side = Literal["left", "right"]
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class Appearance(NamedTuple):
    """An appearance holds the settings that change how everything is drawn."""

    high_contrast: bool = False
    good_side: Side | None = None
    """The player notices this side of the screen better, so what matters moves there."""
    flipping: bool = False
    """What is being drawn is mirrored, so lettering is drawn back to front."""


class ExactColour(tuple[int, int, int]):
    """An exact colour stays as it is in high contrast, because the colour itself has a meaning."""

    __slots__ = ()


_current = Appearance()


def current() -> Appearance:
    return _current


def use_appearance(appearance: Appearance) -> None:
    global _current
    _current = appearance


@contextmanager
def changed(**changes: Any) -> Iterator[None]:
    """Draw with some of the settings changed."""
    before = _current
    use_appearance(before._replace(**changes))
    try:
        yield
    finally:
        use_appearance(before)


def readable(picture: pygame.Surface) -> pygame.Surface:
    """Return a word or a sign so that it ends up the right way round, even within `mirroring`."""
    return _back_to_front(picture) if _current.flipping else picture


@lru_cache(maxsize=32)
def _back_to_front(picture: pygame.Surface) -> pygame.Surface:
    return pygame.transform.flip(picture, True, False)


def shown(colour: Colour) -> Colour:
    """Return the colour that stands on the screen for one of the ordinary look."""
    if not _current.high_contrast or isinstance(colour, ExactColour):
        return colour
    return _in_high_contrast(tuple(colour[:3]))


def cached(maxsize: int) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Cache a function that makes a picture, apart for the ordinary look and for high contrast."""

    def decorate(make: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        @lru_cache(maxsize)
        def keyed(_high_contrast: bool, /, *arguments: Any, **named: Any) -> _Result:
            return make(*arguments, **named)

        @wraps(make)
        def lookup(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
            return keyed(_current.high_contrast, *arguments, **named)  # type: ignore[arg-type]

        return lookup

    return decorate


@lru_cache(maxsize=256)
def _in_high_contrast(colour: Colour) -> Colour:
    """Turn a light colour dark and a dark one light, in the same hue, so that text keeps its contrast with its ground.

    The result has at least the contrast with white that a light colour had with black, and the other way round.
    """
    if colour in theme.HIGH_CONTRAST:
        return theme.HIGH_CONTRAST[colour]
    black, white = (0, 0, 0), (255, 255, 255)
    is_light = theme.contrast(colour, black) > theme.contrast(colour, white)
    towards, opposite = (black, white) if is_light else (white, black)
    for step in range(51):
        red, green, blue, _ = pygame.Color(colour).lerp(towards, step / 50)
        if theme.contrast((red, green, blue), opposite) >= theme.contrast(colour, towards):
            break
    return red, green, blue
