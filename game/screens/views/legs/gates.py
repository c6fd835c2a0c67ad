"""This module draws a leg's rings with their emblems, its balloons, and what becomes of each as the plane passes."""

from collections.abc import Iterator
from itertools import pairwise

import pygame

from game.rules.base import FIELD_WIDTH
from game.rules.legs.course import Gate, Ring
from game.rules.legs.figures import FiguresCourse
from game.rules.legs.manoeuvres import eased
from game.rules.plane.flight import PLANE_X
from game.screens.views.base import between
from game.screens.views.legs.moment import Moment
from game.screens.views.legs.pictures import EMBLEM_SHARE, emblem_picture, whole_ring
from game.screens.views.plane.effects import RING_SIZE, Half, draw_balloon, draw_far_half, draw_stars
from game.screens.views.signboards import mark
from game.ui import art
from game.ui.art import put

_SETTLE_SECONDS, _CORRECTION_SECONDS, _REVEAL_SECONDS = 0.6, 1.1, 0.12
_LINGER_SPEED = 220
"""A settled gate falls behind no faster than this, or at speed it would be gone before it was seen."""
_OVERLAP, _EDGE, _AFTER_CHART = 200, 120, 50
_SWELLS = (1.0, 1.1, 1.18, 1.24, 1.28, 1.3)
"""A collected ring grows through these sizes."""
_TALLY = (70, 74)


def draw_behind_plane(moment: Moment) -> list[Half]:
    """Draw the gates, and return the near halves of the rings that the plane is passing through."""
    halves: list[Half] = []
    _draw_guide_dots(moment)
    if moment.leg.tick == 0:
        _prepare_pictures(moment)
    for gate in moment.leg.gates:
        x, age, opacity = _place(moment, gate)
        if opacity > 0 and -_OVERLAP < x < FIELD_WIDTH + _OVERLAP:
            halves += _draw_gate(moment, gate, x, age, opacity)
    return halves


def draw_before_plane(moment: Moment, halves: list[Half]) -> None:
    for half in halves:
        put(moment.surface, *half)
    for gate in moment.leg.gates:
        x, age, opacity = _place(moment, gate)
        if gate.state in ("right", "wrong"):
            _draw_verdict(moment, gate, x, age)
        if balloon := gate.balloon:
            bumped = moment.since(balloon.settled) if balloon.state == "touched" else None
            x = _across(moment, balloon.at, bumped)
            solid = min(_solidity(moment, x), opacity if gate.state == "withdrawn" else 1)
            draw_balloon(moment.surface, moment.frame, (x, balloon.y), solid, bumped, moment.still)


def _prepare_pictures(moment: Moment) -> None:
    """Render the sizes that collected rings grow through before play starts, since each would hold up a frame."""
    narrow = isinstance(moment.leg.course, FiguresCourse)
    for ring in (ring for gate in moment.leg.gates for ring in gate.rings):
        for swell in _SWELLS:
            art.sprite(_ring_name(ring, narrow), moment.frame.px(ring.radius * RING_SIZE * swell))


def _ring_name(ring: Ring, narrow: bool) -> str:
    return "plane/ring" if narrow else f"legs/{ring.frame}"


def _across(moment: Moment, at: float, lingered: float | None) -> float:
    behind = moment.distance - at
    return PLANE_X - (behind if lingered is None else min(behind, _LINGER_SPEED * lingered))


def _solidity(moment: Moment, x: float) -> float:
    """Fade things in as the plane leaves the ground, and at the field's edges in a window that is wider."""
    climbing = moment.progress("take_off")
    edge = 1 - max(-x, x - FIELD_WIDTH, 0) / _EDGE if moment.frame.left > 1 else 1
    return min(edge, 1 if climbing is None else eased((climbing - 0.55) / 0.25))


def _place(moment: Moment, gate: Gate) -> tuple[float, float, float]:
    """Return where a gate is across the field, the seconds since it was settled, and how solid it looks."""
    age = 0 if gate.state == "ahead" else moment.since(gate.settled)
    x = _across(moment, gate.at, age if gate.state in ("right", "wrong") else None)
    solidity = _solidity(moment, x)
    if gate.route:  # Its rings appear only when the chart is put away, so that they do not draw the eye from it.
        solidity = min(solidity, (moment.distance - gate.route.shown_until) / _AFTER_CHART)
    return x, age, solidity - (age / _SETTLE_SECONDS if gate.state == "withdrawn" else 0)


def _draw_gate(moment: Moment, gate: Gate, x: float, age: float, solidity: float) -> Iterator[Half]:
    narrow = isinstance(moment.leg.course, FiguresCourse)
    settled = gate.state in ("right", "wrong")
    for index, ring in enumerate(gate.rings):
        name, size, opacity = _ring_name(ring, narrow), ring.radius * RING_SIZE, solidity
        appearing = 1.0 if gate.warning is None else moment.since(gate.revealed or 0) / _REVEAL_SECONDS + 0.3
        emblem = None if gate.revealed is None else ring.emblem
        if not settled and solidity >= 1 and x > PLANE_X + _OVERLAP and appearing >= 1:
            whole = whole_ring(name, moment.frame.px(size), emblem, ring.coloured)
            put(moment.surface, whole, moment.frame.point(x, ring.y))
            continue
        collected = gate.state == "right" and index == gate.taken
        # After a wrong choice the right ring stays in sight for a moment, so that the mistake teaches something.
        stays = settled and not narrow and not collected and (index == gate.wanted or gate.wanted is None)
        if settled:
            opacity = min(solidity, 1.8 * (1 - age / (_CORRECTION_SECONDS if stays else _SETTLE_SECONDS)))
        if opacity <= 0:
            continue
        if collected and not moment.still:
            size *= _SWELLS[min(len(_SWELLS) - 1, int(age * 20))]
        elif settled and not (collected or stays):
            name = "plane/ring_missed" if narrow else f"{name}_passed"
        picture, middle = art.sprite(name, moment.frame.px(size)), moment.frame.point(x, ring.y)
        if abs(x - PLANE_X) < _OVERLAP:
            yield draw_far_half(moment.surface, picture, middle, opacity)
        else:
            put(moment.surface, picture, middle, opacity)
        if emblem and not collected:
            put(moment.surface, _emblem(moment, ring), middle, min(opacity, appearing))


def _emblem(moment: Moment, ring: Ring) -> pygame.Surface:
    return emblem_picture(ring.emblem or "", moment.frame.px(ring.radius * RING_SIZE * EMBLEM_SHARE), ring.coloured)


def _draw_verdict(moment: Moment, gate: Gate, x: float, age: float) -> None:
    surface, frame, ring = moment.surface, moment.frame, gate.rings[gate.wanted or 0]
    progress = age / _SETTLE_SECONDS
    if gate.state == "wrong" or gate.wanted is None:
        fading = 1.8 * (1 - age / _CORRECTION_SECONDS)
        if fading > 0 and not isinstance(moment.leg.course, FiguresCourse):
            right = gate.state == "right"
            y = ring.y if right or gate.taken is None else gate.rings[gate.taken].y
            if right or gate.taken is not None:
                put(surface, mark(right, frame.px(72)), frame.point(x - 70, y - ring.radius * 0.75), fading)
    elif moment.still:
        above = frame.point(PLANE_X, ring.y - ring.radius - 50)
        put(surface, art.sprite("plane/star", frame.px(72)), above, 1.6 * (1 - progress))
    elif progress < 1:
        draw_stars(surface, frame, (x, ring.y), progress)
        if ring.emblem:
            way = eased(progress)
            place = frame.point(between(PLANE_X, _TALLY[0], way), between(ring.y, _TALLY[1], way))
            put(surface, _emblem(moment, ring), place, 3 * (1 - progress))


def _draw_guide_dots(moment: Moment) -> None:
    """Join the rings of a figure with dots, so that it reads as one shape."""
    dot = art.sprite("legs/dot", moment.frame.px(20))
    for before, gate in pairwise(moment.leg.gates):
        if gate.joined and gate.state == "ahead":
            for share in (0.34, 0.5, 0.66):
                x = _across(moment, between(before.at, gate.at, share), None)
                place = moment.frame.point(x, between(before.rings[0].y, gate.rings[0].y, share))
                put(moment.surface, dot, place, _solidity(moment, x) * (x > PLANE_X))
