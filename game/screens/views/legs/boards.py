"""This module draws what there is to read during a leg: the tally, the run, and the board at the top that says what to
do.
"""

from typing import NamedTuple

import pygame

from game.rules.legs.course import Call, Gate
from game.rules.legs.leg import Leg, LegPractice
from game.rules.legs.marked import MARK, MarkedCourse
from game.rules.presses import ticks
from game.screens.views.base import Prompt
from game.screens.views.legs.chart import steps_shown
from game.screens.views.legs.moment import Moment
from game.screens.views.legs.pictures import call_picture, emblem_picture
from game.screens.views.plane.signs import PAUSE_BUTTON, draw_arrow, draw_tally
from game.screens.views.signboards import board, fitted
from game.text import tr
from game.ui import art, theme
from game.ui.pen import Pen, TextStyle

_WORDS, _RUN = TextStyle(48, bold=True), TextStyle(theme.SMALL, bold=True)
_BOARD_TOP, _BOARD_HEIGHT, _SAMPLE_HEIGHT = 30, 140, 120
_HINT_TICKS = ticks(3)
"""A practice points the way only after it has held this long, so that the player works the rule out first."""


class Sign(NamedTuple):
    """A sign is what the board at the top shows."""

    text: str
    call: Call | None = None
    emblem: str | None = None
    new: bool = False
    """It has only just changed, so it stands out."""


def draw_scores(moment: Moment) -> pygame.Rect:
    """Draw the tally and the run, and return the tally's box. Large text reaches the plane, so draw these first."""
    pen = Pen(moment.surface, moment.context.text_scale)
    tally = draw_tally(pen, moment.leg.collected)
    if not moment.leg.closing:
        _draw_run(pen, moment.leg, tally)
    return tally


def draw_instruction(moment: Moment, tally: pygame.Rect, call: Call | None, new_call: bool) -> None:
    """Draw the board at the top. `call` is the one that the player may see, and a `new_call` was just signalled."""
    pen, leg = Pen(moment.surface, moment.context.text_scale), moment.leg
    if sign := _sign(moment, call, new_call):
        _draw_sign(pen, sign, max(tally.right + pen.px(theme.GAP), pen.px(PAUSE_BUTTON)))
    if isinstance(leg, LegPractice) and (way := _hint(leg)):
        draw_arrow(pen, leg.plane.y, way == "down")


def leg_prompt(leg: Leg, call: Call | None) -> Prompt:
    """Return the words of the board. `call` is the one that the player may see, and a route is never told."""
    gate, practice = leg.next_gate, isinstance(leg, LegPractice)
    if gate is None or leg.closing:
        return Prompt(tr("legs.coach.done")) if practice else Prompt()
    awaited = (_hint(leg) or "") if isinstance(leg, LegPractice) else ""
    if gate.route:
        return Prompt(tr("legs.remember_route") if leg.distance < gate.route.shown_until else "", awaited=awaited)
    if gate.call:
        lesson = tr("legs.coach.round") if gate.lesson == "round" else ""
        return Prompt(lesson, tr(f"legs.call.{str(call).replace(' ', '_')}") if call else "", awaited)
    return Prompt(tr(f"legs.coach.{gate.lesson}") if gate.lesson else "", awaited=awaited)


def _sign(moment: Moment, call: Call | None, new_call: bool) -> Sign | None:
    leg, gate = moment.leg, moment.leg.next_gate
    if isinstance(leg, LegPractice) and gate is None:
        return Sign(tr("legs.coach.done"))
    if leg.closing:
        return Sign(tr("legs.score", count=leg.collected), emblem="star") if leg.collected else None
    if gate is None:
        return None
    if gate.route:
        if moment.distance < gate.route.shown_until:
            return Sign(tr("legs.remember_route"), new=steps_shown(moment) is not None)
        return Sign(tr("legs.route_step", step=gate.facts["step"], span=gate.facts["span"]))
    if gate.call:
        return _call_sign(gate, call, new_call)
    emblem = MARK if isinstance(leg.course, MarkedCourse) else None
    if gate.lesson:
        return Sign(tr(f"legs.coach.{gate.lesson}"), emblem=None if gate.lesson == "take" else emblem)
    return Sign(tr("legs.marked"), emblem=emblem) if emblem else None


def _call_sign(gate: Gate, call: Call | None, new: bool) -> Sign:
    if call is None:
        return Sign(tr("legs.remember_call"))
    name = str(call).replace(" ", "_")
    if gate.lesson == "round":
        return Sign(tr("legs.coach.round"), call)
    return Sign(tr(f"legs.{'changed' if gate.facts.get('switched') else 'call'}.{name}"), call, new=new)


def _hint(practice: LegPractice) -> str | None:
    gate = practice.next_gate
    if gate is None or not practice.waiting or (practice.waited < _HINT_TICKS and len(gate.rings) > 1):
        return None
    if gate.wanted is None:
        return "down" if gate.rings[0].y < 590 else "up"
    return "up" if gate.rings[gate.wanted].y < practice.plane.y else "down"


def _draw_sign(pen: Pen, sign: Sign, margin: int) -> None:
    side, pad = pen.px(_SAMPLE_HEIGHT), pen.px(30)
    sample = call_picture(sign.call, side) if sign.call else None
    sample = emblem_picture(sign.emblem, side * 7 // 8) if sign.emblem else sample
    beside = sample.width + pad // 2 if sample else 0
    style = fitted(pen, sign.text, _WORDS, max(1, pen.surface.width - 2 * (margin + pad) - beside))
    height = max(pen.px(_BOARD_HEIGHT) if sample else 0, pen.line_height(style) + pad)
    box = pygame.Rect(0, 0, pen.width(sign.text, style) + beside + 2 * pad, height)
    box.midtop = (pen.surface.width // 2, pen.px(_BOARD_TOP))
    if sign.new:  # It grows as well as turning gold, for those who cannot tell the colour.
        board(pen, box.inflate(pen.px(36), pen.px(24)), theme.GOLD)
    board(pen, box, theme.GOLD if sign.new else theme.PAPER)
    if sample:
        pen.surface.blit(sample, sample.get_rect(midleft=(box.left + pad * 3 // 4, box.centery)))
    pen.write(sign.text, style, midleft=(box.left + pad + beside, box.centery))


def _draw_run(pen: Pen, leg: Leg, tally: pygame.Rect) -> None:
    """Draw the run's length over a row of stars that fills towards the next stunt. A run that has ended just goes."""
    stunt = leg.manoeuvre.name if leg.manoeuvre and leg.manoeuvre.name in ("loop", "roll") else None
    if leg.run < 2 and not stunt:
        return
    text, slots = tr(f"legs.{stunt or 'run'}", count=leg.run), leg.course.STUNT_RUN
    side, pad = pen.px(30 if slots > 5 else 38), pen.px(14)
    width = max(pen.width(text, _RUN), slots * side) + 2 * pad
    box = pygame.Rect(tally.left, tally.bottom + pen.px(10), width, pen.line_height(_RUN) + side + pad + pad // 2)
    pen.box(box, theme.GOLD if stunt else theme.PAPER, theme.INK, radius=24)
    words = pen.write(text, _RUN, midtop=(box.centerx, box.top + pad // 2))
    earned = slots if stunt else (leg.run - 1) % slots + 1
    for slot in range(slots):
        middle = (box.centerx + round((slot - (slots - 1) / 2) * side), words.bottom + side // 2)
        if slot < earned:
            art.put(pen.surface, art.sprite("plane/star", side), middle)
        else:
            art.put(pen.surface, art.sprite("legs/dot", side // 2), middle)
