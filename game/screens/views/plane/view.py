"""This module draws a flight, and sounds what happens in it."""

import math
from collections.abc import Sequence

import pygame

from game.rules.base import FIELD_WIDTH, TICK_RATE, Outcome
from game.rules.plane.course import SkyObject
from game.rules.plane.flight import PLANE_X, Flight, Practice
from game.screens.views import biplane
from game.screens.views.base import Frame, GameView, Prompt, ViewContext, between
from game.screens.views.landscape import draw_scenery
from game.screens.views.plane.effects import (
    RING_SIZE,
    Half,
    Smoke,
    draw_balloon,
    draw_far_half,
    draw_stars,
    swelling_rings,
)
from game.screens.views.plane.signs import draw_advice, draw_tally, practice_prompt
from game.ui import art
from game.ui.art import put
from game.ui.audio import RING_STEPS
from game.ui.mirror import mirroring
from game.ui.pen import Pen

_SETTLE_SECONDS = 0.6
_LINGER_SPEED = 250
_OVERLAP = 200
_EDGE = 120
"""In a wide window, things fade in and out over this distance beyond the field."""


class PlaneView(GameView):
    """This view draws the stunt plane, its rings and its balloons over the scenery."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__(context)
        self._smoke = Smoke()
        self._streak = 0
        self._dive = self._wanted_dive = 0.0
        self._frame = Frame(1, 0, 0)
        self._ticks = self._distance = 0.0

    def notice(self, outcomes: Sequence[Outcome]) -> None:
        """Play a rising scale for rings in a row. The visible signs follow the state of each ring and balloon."""
        for outcome in outcomes:
            if outcome.kind == "success":
                self.context.audio.play(f"ring{self._streak % RING_STEPS}")
                self._streak += 1
            elif outcome.kind == "failure":
                self._streak = 0
            else:
                self.context.audio.play("bump")

    def update(self, seconds: float) -> None:
        self._dive += (self._wanted_dive - self._dive) * min(1, 11 * seconds)
        self.context.audio.keep_playing()

    def prompt(self, activity: Flight) -> Prompt:
        return practice_prompt(activity) if isinstance(activity, Practice) else Prompt()

    def draw(self, surface: pygame.Surface, activity: Flight, alpha: float) -> None:
        with mirroring(surface) as canvas:
            self._draw_flight(canvas, activity, alpha)

    def _draw_flight(self, surface: pygame.Surface, activity: Flight, alpha: float) -> None:
        self._frame = Frame.of(surface.get_size())
        self._ticks = activity.tick - 1 + alpha
        self._distance = between(activity.previous_distance, activity.distance, alpha)
        draw_scenery(surface, self.context.scenery, 0 if self.context.reduced_motion else self._distance)
        near_sides = [self._draw_ring(surface, ring) for ring in activity.rings]
        self._draw_plane(surface, activity, alpha)
        for ring, near_side in zip(activity.rings, near_sides, strict=True):
            if near_side:
                put(surface, *near_side)
            if ring.state == "touched":
                self._celebrate(surface, ring)
        for balloon in activity.balloons:
            self._draw_balloon(surface, balloon)
        pen = Pen(surface, self.context.text_scale)
        tally = draw_tally(pen, activity.collected)
        if isinstance(activity, Practice):
            draw_advice(pen, activity, tally)

    def _place(self, item: SkyObject) -> tuple[float, float, float]:
        """Return where it is across the field, the seconds since it was settled, and how solid it looks."""
        x = PLANE_X + item.at - self._distance
        age = 0 if item.state == "ahead" else max(0, self._ticks - item.settled) / TICK_RATE
        if item.state == "touched":
            # It keeps up with the plane for a moment, or at speed it would be gone before it was seen.
            x += max(0, self._distance - item.at - _LINGER_SPEED * age)
        opacity = 1 - max(-x, x - FIELD_WIDTH, 0) / _EDGE if self._frame.left > 1 else 1
        return x, age, opacity - (age / _SETTLE_SECONDS if item.state == "withdrawn" else 0)

    def _draw_ring(self, surface: pygame.Surface, ring: SkyObject) -> Half | None:
        """Draw a ring. By the plane, draw only its far side, and return its near side to be drawn over the plane."""
        x, age, opacity = self._place(ring)
        height, middle = self._frame.px(ring.radius * RING_SIZE), self._frame.point(x, ring.y)
        name, swells = "plane/ring_missed" if ring.state == "passed" else "plane/ring", swelling_rings(height)
        if ring.state != "touched" and abs(x - PLANE_X) > _OVERLAP:
            art.put_sprite(surface, name, height, middle, opacity)
            return None
        picture = art.sprite(name, height)
        if ring.state == "touched":
            progress = age / _SETTLE_SECONDS
            opacity = 1.6 * (1 - progress)
            if progress < 1 and not self.context.reduced_motion:
                picture = swells[int(progress * len(swells))]
        if abs(x - PLANE_X) > _OVERLAP or opacity <= 0:
            put(surface, picture, middle, opacity)
            return None
        return draw_far_half(surface, picture, middle, opacity)

    def _celebrate(self, surface: pygame.Surface, ring: SkyObject) -> None:
        x, age, _ = self._place(ring)
        progress = age / _SETTLE_SECONDS
        if self.context.reduced_motion:
            above = self._frame.point(PLANE_X, ring.y - ring.radius - 50)
            put(surface, art.sprite("plane/star", self._frame.px(72)), above, 1.6 * (1 - progress))
        elif progress < 1:
            draw_stars(surface, self._frame, (x, ring.y), progress)

    def _draw_balloon(self, surface: pygame.Surface, balloon: SkyObject) -> None:
        x, age, opacity = self._place(balloon)
        bumped = age if balloon.state == "touched" else None
        draw_balloon(surface, self._frame, (x, balloon.y), opacity, bumped, self.context.reduced_motion)

    def _draw_plane(self, surface: pygame.Surface, flight: Flight, alpha: float) -> None:
        plane = flight.plane
        y = between(plane.previous_y, plane.y, alpha)
        self._wanted_dive = math.tanh((plane.y - plane.previous_y) / (7 + flight.speed / 2))
        dive = self._dive * (0.4 if self.context.reduced_motion else 1)
        if not self.context.reduced_motion:
            tail = pygame.Vector2(PLANE_X - 108, y - 48 * dive)
            self._smoke.draw(surface, self._frame, tail, (self._ticks / TICK_RATE, self._distance))
        pictures = biplane.biplanes(self._frame.px(biplane.HEIGHT), self.context.livery)
        put(surface, pictures[round((1 + dive) * biplane.ATTITUDES)], self._frame.point(PLANE_X, y))
