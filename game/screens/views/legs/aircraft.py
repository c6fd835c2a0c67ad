"""This module draws the player's plane: on its line, on the runway or in a stunt, with its smoke and the banner that it
tows.
"""

import math

import pygame

from game.rules.legs.course import Call
from game.rules.legs.manoeuvres import eased
from game.rules.plane.flight import PLANE_X
from game.screens.views import biplane
from game.screens.views.base import between
from game.screens.views.legs.airfield import PARKED_Y, altitude
from game.screens.views.legs.finale import HEART_Y, pull_to_heart
from game.screens.views.legs.moment import Moment
from game.screens.views.legs.pictures import banner_picture
from game.screens.views.legs.smoke import StuntSmoke
from game.screens.views.plane.effects import Smoke
from game.ui import theme
from game.ui.art import put
from game.ui.shapes import rounded

_TAIL = 108
_PARKED_DIVE = -0.5
"""The plane stands nose up, on its tail wheel."""
_LOOP_RADIUS = 175
_LOOP_DRIFT = 110
_LOWEST_OUTSIDE_LOOP = 560
"""A plane that is higher than this has no room above it, and flies its loop downwards."""
_ROLL_RADIUS = 42
_SLIPSTREAM = 170
"""Except in a loop, stunt smoke is blown back this fast, so that a roll opens into a spiral at any level."""
_WINGSPAN, _CHORD = 215, 60
_WING_SAMPLE = (22, 24)
"""The near wing covers this point of the level plane's picture, so its paint can be read there in any livery."""


class Aircraft:
    """This class keeps the plane's attitude and its trails from frame to frame."""

    def __init__(self) -> None:
        self._smoke, self._stunt_smoke = Smoke(), StuntSmoke()
        self._dive = self._wanted_dive = 0.0
        self._y: float | None = None
        self._last_drawn = 0.0
        self._blown = 0.0
        self._loop_from: float | None = None

    def update(self, seconds: float) -> None:
        self._dive += (self._wanted_dive - self._dive) * min(1, 11 * seconds)

    def draw(self, moment: Moment, call: Call | None) -> None:
        elapsed, self._last_drawn = max(0.0, moment.seconds - self._last_drawn), moment.seconds
        y, height = self._follow(moment, elapsed), altitude(moment)
        loop, roll = (None, None) if moment.still else (moment.progress("loop"), moment.progress("roll"))
        dive = between(_PARKED_DIVE, self._dive * (0.4 if moment.still else 1), min(1, 3 * height))
        pictures = biplane.biplanes(moment.frame.px(biplane.HEIGHT), moment.context.livery)
        picture, place = pictures[round((1 + dive) * biplane.ATTITUDES)], pygame.Vector2(PLANE_X, y)
        tail = pygame.Vector2(-_TAIL, -48 * dive)
        self._loop_from = None if loop is None else self._loop_from or y
        if loop is not None:
            place, turn = self._place_in_loop(y, loop)
            picture = pygame.transform.rotate(pictures[biplane.ATTITUDES], math.degrees(turn))
            tail = pygame.Vector2(-_TAIL / 2, 0).rotate_rad(-turn)
        elif roll is not None:
            turn = math.tau * eased(roll)
            place.y -= _ROLL_RADIUS * math.sin(turn)
            picture = _rolled(pictures[biplane.ATTITUDES], turn, moment)
            tail.y -= 1.4 * _ROLL_RADIUS * math.sin(2 * turn)
        if not moment.still:
            stunting = loop is not None or roll is not None
            self._blown += 0 if loop is not None else _SLIPSTREAM * elapsed
            air = moment.distance + self._blown
            self._stunt_smoke.draw(
                moment.surface, moment.frame, place + tail if stunting else None, moment.seconds, air
            )
            if not (stunting or call) and height > 0.2:
                self._smoke.draw(moment.surface, moment.frame, place + tail, (moment.seconds, moment.distance))
        if call and loop is None and height == 1:
            self._draw_banner(moment, call, place.y + tail.y * 0.5 if roll is None else y)
        put(moment.surface, picture, moment.frame.point(*place))

    def _follow(self, moment: Moment, elapsed: float) -> float:
        """Return the height at which the plane is shown, and pitch it towards where that height is going."""
        plane = moment.leg.plane
        y = between(between(plane.previous_y, plane.y, moment.alpha), HEART_Y, pull_to_heart(moment))
        y = between(PARKED_Y, y, altitude(moment))
        if self._y is not None and elapsed > 0:
            self._wanted_dive = math.tanh((y - self._y) / elapsed / (420 + 16 * moment.leg.stride))
        self._y = y
        return y

    def _place_in_loop(self, steered_y: float, progress: float) -> tuple[pygame.Vector2, float]:
        """Return the plane's place and its pitch in radians. It rejoins the player's line as the loop closes."""
        start, turn = self._loop_from or steered_y, math.tau * _steadily(progress)
        way = -1 if start < _LOWEST_OUTSIDE_LOOP else 1
        x = PLANE_X + _LOOP_DRIFT * math.sin(turn / 2) + _LOOP_RADIUS * math.sin(turn)
        y = between(start, steered_y, eased((progress - 0.72) / 0.28)) + way * _LOOP_RADIUS * (math.cos(turn) - 1)
        return pygame.Vector2(x, y), way * turn

    def _draw_banner(self, moment: Moment, call: Call, y: float) -> None:
        frame = moment.frame
        put(moment.surface, banner_picture(call, frame.px(140)), frame.point(PLANE_X - _TAIL - 108, y))


def _steadily(share: float) -> float:
    """Return a step from 0 to 1 that starts and ends gently, but is steadier in between than `eased`."""
    return between(share, eased(share), 0.6)


def _rolled(level: pygame.Surface, turn: float, moment: Moment) -> pygame.Surface:
    """Return the plane turned about its length. As its side narrows, the span of its wings comes into view."""
    frame, (width, height) = moment.frame, level.get_size()
    side = math.cos(turn)
    body = pygame.transform.scale(level, (width, max(1, round(height * (0.55 + 0.45 * abs(side))))))
    picture = pygame.Surface((width, height), pygame.SRCALPHA)
    paint = level.get_at((width // 2 + frame.px(_WING_SAMPLE[0]), height // 2 + frame.px(_WING_SAMPLE[1])))
    for x, chord, span in ((28, _CHORD, _WINGSPAN), (-88, 34, 100)):
        wing = pygame.Rect(0, 0, frame.px(chord), frame.px(span * abs(math.sin(turn))))
        wing.center = (width // 2 + round(x * frame.scale), height // 2)
        rounded(picture, wing, theme.INK, wing.width // 2)
        rounded(picture, wing.inflate(-frame.px(8), -frame.px(8)), (paint.r, paint.g, paint.b), wing.width // 2)
    put(picture, pygame.transform.flip(body, False, side < 0), picture.get_rect().center)
    return picture
