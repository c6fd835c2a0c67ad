"""Draws a flight, and sounds what happens in it."""

import math
from collections.abc import Sequence

import pygame

from game.rules.base import FIELD_WIDTH, TICK_RATE, Outcome
from game.rules.plane.course import Thing
from game.rules.plane.flight import PLANE_X, Flight, Practice
from game.screens.views.base import Frame, GameView, Stage, between
from game.screens.views.plane import biplane
from game.screens.views.plane.effects import Smoke, draw_stars, faded
from game.screens.views.plane.signs import draw_advice, draw_tally
from game.screens.views.scenery import Backdrop
from game.ui import art
from game.ui.art import put
from game.ui.audio_synth import RING_STEPS
from game.ui.pen import Pen

_RING_SIZE = 224 / 95
"""The height of a ring's picture, in radii."""
_BALLOON_HEIGHT = 164
_SETTLE_SECONDS = 0.6
_BUMP_SECONDS = 1.2
_EDGE = 120
"""In a wide window, things fade in and out over this distance beyond the field."""


class PlaneView(GameView):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._backdrop, self._smoke = Backdrop(), Smoke()
        self._streak = 0
        self._dive = self._wanted_dive = 0.0
        self._frame = Frame(1, 0, 0)
        self._ticks = self._distance = 0.0

    def notice(self, outcomes: Sequence[Outcome]) -> None:
        """Rings in a row climb a scale. The visible twins are drawn from the state of each ring and balloon."""
        for outcome in outcomes:
            if outcome.kind == "success":
                self.stage.audio.play(f"ring{self._streak % RING_STEPS}")
                self._streak += 1
            elif outcome.kind == "failure":
                self._streak = 0
            else:
                self.stage.audio.play("bump")

    def update(self, seconds: float) -> None:
        self._dive += (self._wanted_dive - self._dive) * min(1, 11 * seconds)
        self.stage.audio.keep_playing()

    def draw(self, surface: pygame.Surface, activity: Flight, alpha: float) -> None:
        self._frame = Frame.of(surface.get_size())
        self._ticks = activity.tick - 1 + alpha
        self._distance = between(activity.previous_distance, activity.distance, alpha)
        self._backdrop.draw(surface, self.stage.scenery, 0 if self.stage.reduced_motion else self._distance)
        for ring in activity.rings:
            self._draw_ring(surface, ring, near_side=False)
        self._draw_plane(surface, activity, alpha)
        for ring in activity.rings:
            self._draw_ring(surface, ring, near_side=True)
        for balloon in activity.balloons:
            self._draw_balloon(surface, balloon)
        pen = Pen(surface, self.stage.text_scale)
        tally = draw_tally(pen, activity.collected)
        if isinstance(activity, Practice):
            draw_advice(pen, activity, tally)

    def _place(self, thing: Thing) -> tuple[float, float, float]:
        """Where it is across the field, the seconds since it was settled, and how solid it looks."""
        x = PLANE_X + thing.at - self._distance
        age = 0 if thing.state == "ahead" else max(0, self._ticks - thing.settled) / TICK_RATE
        opacity = 1 - max(-x, x - FIELD_WIDTH, 0) / _EDGE if self._frame.left > 1 else 1
        return x, age, opacity - (age / _SETTLE_SECONDS if thing.state == "withdrawn" else 0)

    def _draw_ring(self, surface: pygame.Surface, ring: Thing, near_side: bool) -> None:
        """A ring is drawn in two halves, with the plane between them."""
        x, age, opacity = self._place(ring)
        progress, height = age / _SETTLE_SECONDS, self._frame.px(ring.radius * _RING_SIZE)
        picture = art.sprite("plane/ring_missed" if ring.state == "passed" else "plane/ring", height)
        if ring.state == "touched":
            if progress >= 1:
                return
            # It stays near the plane for a moment, or at speed it would be gone before it was seen.
            x, opacity = PLANE_X - min(PLANE_X - x, 150 * progress), 1.6 * (1 - progress)
            if not self.stage.reduced_motion:
                picture = pygame.transform.smoothscale_by(picture, 1 + 0.35 * (1 - (1 - progress) ** 2))
        if opacity > 0:
            box, half = picture.get_rect(center=self._frame.point(x, ring.y)), picture.get_width() // 2
            part = (
                pygame.Rect(half, 0, box.width - half, box.height) if near_side else pygame.Rect(0, 0, half, box.height)
            )
            surface.blit(faded(picture.subsurface(part), opacity), box.move(part.topleft))
        if ring.state == "touched" and near_side:
            if self.stage.reduced_motion:
                star = art.sprite("plane/star", self._frame.px(72))
                put(surface, faded(star, opacity), self._frame.point(PLANE_X, ring.y - ring.radius - 50))
            else:
                draw_stars(surface, self._frame, (x, ring.y), progress)

    def _draw_balloon(self, surface: pygame.Surface, balloon: Thing) -> None:
        """One that was bumped is unharmed: it rocks, floats off and fades."""
        (x, age, opacity), y = self._place(balloon), balloon.y
        picture = art.sprite("plane/balloon", self._frame.px(_BALLOON_HEIGHT))
        if balloon.state == "touched":
            opacity = min(opacity, 2 * (1 - age / _BUMP_SECONDS))
            if opacity > 0 and not self.stage.reduced_motion:
                x, y = PLANE_X + (x - PLANE_X) * 0.4 + 50, y - 170 * (1 - math.exp(-3 * age))
                picture = pygame.transform.rotozoom(picture, -22 * math.sin(9 * age) * math.exp(-2 * age), 1)
            put(surface, faded(art.sprite("plane/bump", self._frame.px(200)), opacity), self._frame.point(x, y - 18))
        if opacity > 0:
            put(surface, faded(picture, opacity), self._frame.point(x, y))

    def _draw_plane(self, surface: pygame.Surface, flight: Flight, alpha: float) -> None:
        plane = flight.plane
        y = between(plane.previous_y, plane.y, alpha)
        self._wanted_dive = math.tanh((plane.y - plane.previous_y) / (7 + flight.speed / 2))
        dive = self._dive * (0.4 if self.stage.reduced_motion else 1)
        if not self.stage.reduced_motion:
            tail = pygame.Vector2(PLANE_X - 108, y - 48 * dive)
            self._smoke.draw(surface, self._frame, tail, (self._ticks / TICK_RATE, self._distance))
        pictures = biplane.biplanes(self._frame.px(biplane.HEIGHT))
        put(surface, pictures[round((1 + dive) * biplane.ATTITUDES)], self._frame.point(PLANE_X, y))
