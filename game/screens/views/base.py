"""This module defines what every view of a game offers to the session screen."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import pygame

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, Outcome
from game.rules.journey import FIRST_LIVERY, Scenery
from game.rules.steering import clamp

if TYPE_CHECKING:
    from game.ui.audio import Audio


def _silence() -> "Audio":
    from game.ui.audio import Audio  # it needs NumPy, which the home screen must not wait for

    return Audio(sounds=False, music=False)


@dataclass
class ViewContext:
    """The context holds the player's comfort settings, the sound, the scenery and the plane's livery.

    Views read it every frame, so a change shows at once.
    """

    text_scale: float = 1.0
    reduced_motion: bool = False
    colour_safe: bool = False
    audio: "Audio" = field(default_factory=_silence)
    scenery: Scenery = field(default_factory=Scenery)
    livery: str = FIRST_LIVERY


class Frame(NamedTuple):
    """A frame says where the field lies in a window: whole, centred and as large as fits."""

    scale: float
    left: float
    top: float

    @classmethod
    def of(cls, size: tuple[int, int]) -> "Frame":
        scale = min(max(1, size[0]) / FIELD_WIDTH, max(1, size[1]) / FIELD_HEIGHT)
        return cls(scale, (size[0] - FIELD_WIDTH * scale) / 2, (size[1] - FIELD_HEIGHT * scale) / 2)

    def point(self, x: float, y: float) -> tuple[int, int]:
        return round(self.left + x * self.scale), round(self.top + y * self.scale)

    def px(self, units: float) -> int:
        return max(1, round(units * self.scale))

    def rect(self, x: float, y: float, width: float, height: float) -> pygame.Rect:
        return pygame.Rect(self.point(x, y), (self.px(width), self.px(height)))


class Prompt(NamedTuple):
    """A prompt is what a view asks of the player at one moment. It holds no more than the view shows."""

    instruction: str = ""
    call: str = ""
    """The call names what to take. Hearing it makes the task easier, so it is an assist."""
    awaited: str = ""
    """A practice is waiting for this movement: up, down, take, carry or fit."""


class GameView(ABC):
    """A view draws one game, and plays the sounds of its outcomes."""

    hint_width = 900
    """A practice's hint may cover this many units at the bottom right."""
    hint_moves_for = "right"
    """The hint goes to the left for a player with this good side. A mirrored flight needs the right."""

    def __init__(self, context: ViewContext) -> None:
        self.context = context
        context.audio.prepare()

    @abstractmethod
    def notice(self, outcomes: Sequence[Outcome]) -> None:
        """Start the sound of each outcome, and a visible sign of it."""

    @abstractmethod
    def update(self, seconds: float) -> None:
        """Move effects and music on. It is not called during a pause."""

    @abstractmethod
    def draw(self, surface: pygame.Surface, activity: Any, alpha: float) -> None:
        """Cover `surface`, showing `activity` at `alpha` (0 to 1) of the way through its last tick."""

    def prompt(self, activity: Any) -> Prompt:
        """Return what is read aloud, and what a hint should explain."""
        return Prompt()

    def to_field(self, pixel: tuple[float, float], size: tuple[int, int]) -> tuple[int, int]:
        """Return the place on the field that is nearest to a pixel of a window."""
        scale, left, top = Frame.of(size)
        x, y = (pixel[0] - left) / scale, (pixel[1] - top) / scale
        return round(clamp(x, 0, FIELD_WIDTH)), round(clamp(y, 0, FIELD_HEIGHT))

    def close(self) -> None:
        self.context.audio.stop_music()


def between(previous: float, current: float, alpha: float) -> float:
    return previous + (current - previous) * alpha
