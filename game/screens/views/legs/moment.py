"""This module defines what the parts of a leg's view know about the frame that is being drawn."""

from typing import NamedTuple

import pygame

from game.rules.base import TICK_RATE
from game.rules.legs.leg import Leg
from game.screens.views.base import Frame, ViewContext, between


class Moment(NamedTuple):
    """A moment is a leg at a time between two ticks, with the surface that it is drawn on."""

    surface: pygame.Surface
    frame: Frame
    context: ViewContext
    leg: Leg
    alpha: float

    @classmethod
    def of(cls, surface: pygame.Surface, context: ViewContext, leg: Leg, alpha: float) -> "Moment":
        return cls(surface, Frame.of(surface.get_size()), context, leg, alpha)

    @property
    def still(self) -> bool:
        """Say whether the player has asked for reduced motion."""
        return self.context.reduced_motion

    @property
    def seconds(self) -> float:
        return (self.leg.tick - 1 + self.alpha) / TICK_RATE

    @property
    def distance(self) -> float:
        return between(self.leg.previous_distance, self.leg.distance, self.alpha)

    def since(self, tick: int) -> float:
        """Return the seconds that have passed since a tick."""
        return max(0.0, self.seconds - tick / TICK_RATE)

    def progress(self, name: str) -> float | None:
        """Return how far a manoeuvre has come, from 0 to 1, or None unless it is the one being flown."""
        manoeuvre = self.leg.manoeuvre
        if manoeuvre is None or manoeuvre.name != name:
            return None
        return 1.0 if manoeuvre.over else max(0.0, manoeuvre.age - 1 + self.alpha) / manoeuvre.length
