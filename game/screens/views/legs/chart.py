"""This module draws the chart on which the memory leg shows its next route."""

import pygame

from game.rules.legs.course import LANES, ChartRoute
from game.rules.legs.route import LOOKING_STEPS
from game.screens.views.base import Frame
from game.screens.views.legs.moment import Moment
from game.screens.views.legs.pictures import whole_ring
from game.ui import appearance, art, theme
from game.ui.card import stationery
from game.ui.pen import Pen, TextStyle

_TOP, _BOTTOM, _MIDDLE = 205, 975, 1230
_WIDEST, _PITCH = 1120, 250
_RING_HEIGHT = 168
_UNROLLING_STEPS = 0.25
_DOT_SPACING = 26


def steps_shown(moment: Moment) -> tuple[ChartRoute, float] | None:
    """Return the route that is on the chart now, and how many steps' time has passed since the chart opened."""
    gate = moment.leg.next_gate
    route = gate.route if gate else None
    if route is None or not route.shown_from <= moment.distance < route.shown_until:
        return None
    share = (moment.distance - route.shown_from) / (route.shown_until - route.shown_from)
    return route, share * (len(route.lanes) + LOOKING_STEPS)


def rings_lit(route: ChartRoute, steps: float) -> int:
    return min(len(route.lanes), int(steps + 0.6))


def draw_chart(moment: Moment) -> None:
    """Light the route's rings one at a time, at the very heights at which they will have to be flown."""
    if (shown := steps_shown(moment)) is None:
        return
    (route, steps), surface, frame = shown, moment.surface, moment.frame
    span = len(route.lanes)
    paper = _blank_chart(span, route.choices, frame.scale)
    box = paper.get_rect(center=frame.point(_MIDDLE, (_TOP + _BOTTOM) / 2))
    unrolled = 1.0 if moment.still else min(1.0, min(steps, span + LOOKING_STEPS - steps) / _UNROLLING_STEPS)
    surface.blit(paper, box, (0, 0, box.width, round(box.height * unrolled)))
    if unrolled < 1:
        return
    points = [pygame.Vector2(_column(step, span), LANES[route.choices][lane]) for step, lane in enumerate(route.lanes)]
    lit, dot = rings_lit(route, steps), art.sprite("legs/route_dot", frame.px(18))
    for step in range(1, span):
        start, end = points[step - 1], points[step]
        reached = float(step < lit) if moment.still else min(1.0, (steps + 0.6 - step - 0.5) * 2)
        count = round(start.distance_to(end) / _DOT_SPACING)
        first, last = (pygame.Vector2(frame.point(*each)) - dot.get_rect().center for each in (start, end))
        surface.fblits([(dot, first.lerp(last, number / count)) for number in range(int(count * reached))])
    pen = Pen(surface)
    for step, point in enumerate(points[:lit]):
        middle = frame.point(*point)
        art.put(surface, whole_ring("legs/route_stop", frame.px(_RING_HEIGHT), None, True), middle)
        pen.write(str(step + 1), TextStyle(72, bold=True), center=middle)


def _pitch(span: int) -> float:
    return min(_PITCH, _WIDEST / span)


def _column(step: int, span: int) -> float:
    return _MIDDLE + (step - (span - 1) / 2) * _pitch(span)


@appearance.cached(maxsize=2)
def _blank_chart(span: int, choices: int, scale: float) -> pygame.Surface:
    width = span * _pitch(span) + 130
    frame = Frame(scale, -(_MIDDLE - width / 2) * scale, -_TOP * scale)
    paper = stationery((frame.px(width), frame.px(_BOTTOM - _TOP)), frame.px(14)).copy()
    pygame.draw.rect(paper, appearance.shown(theme.INK), paper.get_rect(), frame.px(3))
    for y in LANES[choices]:
        Pen(paper).fill(theme.SAND, frame.rect(_MIDDLE - width / 2 + 30, y - 2, width - 60, 4))
        for step in range(span):
            blank = art.sprite("legs/round_passed", frame.px(_RING_HEIGHT * 0.8))
            art.put(paper, blank, frame.point(_column(step, span), y), 0.5)
    return paper
