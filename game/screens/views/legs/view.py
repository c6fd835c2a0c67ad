"""This module draws a leg of any kind, and plays the sounds of what happens in it."""

from collections.abc import Sequence

import pygame

from game.rules.base import Outcome
from game.rules.legs.course import Call
from game.rules.legs.leg import Leg
from game.screens.views.base import GameView, Prompt, ViewContext
from game.screens.views.landscape import draw_scenery
from game.screens.views.legs import chart, gates
from game.screens.views.legs.aircraft import Aircraft
from game.screens.views.legs.airfield import TOUCHDOWN, altitude, draw_airfield
from game.screens.views.legs.boards import draw_instruction, draw_scores, leg_prompt
from game.screens.views.legs.finale import draw_finale
from game.screens.views.legs.moment import Moment
from game.ui.audio import RING_STEPS
from game.ui.mirror import mirroring

_SOUNDS = {
    "wrong_ring": "miss",
    "balloon": "bump",
    "call": "signal",
    "take_off": "takeoff",
    "loop": "stunt",
    "roll": "stunt",
    "finale": "fanfare",
    "fly_on": "finish",
}
_NEW_CALL_SECONDS = 1.6


class LegView(GameView):
    """This view shows every kind of leg, since each gate says whether it has a call, a route or an emblem."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__(context)
        self._aircraft = Aircraft()
        self._moment: Moment | None = None
        self._run = self._rings_lit = 0
        self._new_call_for = 0.0
        self._reminding = self._landed = False

    def notice(self, outcomes: Sequence[Outcome]) -> None:
        """Play each outcome's sound. Right choices in a row climb a scale."""
        for outcome in outcomes:
            if outcome.kind == "success":
                self.context.audio.play(f"ring{self._run % RING_STEPS}")
                self._run, self._reminding = self._run + 1, False
            elif outcome.kind != "note":
                self._run, self._reminding = 0, True
            if outcome.name == "call":
                self._new_call_for = _NEW_CALL_SECONDS
            if outcome.name in _SOUNDS:
                self.context.audio.play(_SOUNDS[outcome.name])

    def update(self, seconds: float) -> None:
        self._aircraft.update(seconds)
        self._new_call_for -= seconds
        if moment := self._moment:
            self._sound_flight(moment)
            self._sound_chart(moment)

    def draw(self, surface: pygame.Surface, activity: Leg, alpha: float) -> None:
        with mirroring(surface) as canvas:
            self._moment = Moment.of(canvas, self.context, activity, alpha)
            self._draw_moment(self._moment)

    def _draw_moment(self, moment: Moment) -> None:
        call = self._visible_call(moment.leg)
        draw_scenery(moment.surface, self.context.scenery, 0 if moment.still else moment.distance)
        draw_airfield(moment)
        draw_finale(moment)
        tally = draw_scores(moment)
        near_halves = gates.draw_behind_plane(moment)
        self._aircraft.draw(moment, call)
        gates.draw_before_plane(moment, near_halves)
        chart.draw_chart(moment)
        draw_instruction(moment, tally, call, self._new_call_for > 0)

    def prompt(self, activity: Leg) -> Prompt:
        return leg_prompt(activity, self._visible_call(activity))

    def _visible_call(self, leg: Leg) -> Call | None:
        gate = leg.next_gate
        return gate.call if gate and (self._reminding or not gate.call_hidden) else None

    def _sound_flight(self, moment: Moment) -> None:
        audio, landing = self.context.audio, moment.progress("landing") or 0.0
        audio.keep_playing(moment.leg.settings.tempo)
        audio.keep_flying(engine=1 - landing**2, wind=altitude(moment))
        if landing >= TOUCHDOWN and not self._landed:
            self._landed = True
            audio.play("touchdown")

    def _sound_chart(self, moment: Moment) -> None:
        """Play a note as each ring of a route is lit, higher for a higher ring, so that it can be remembered by ear."""
        shown = chart.steps_shown(moment)
        lit = chart.rings_lit(*shown) if shown else 0
        if shown and lit > self._rings_lit:
            route = shown[0]
            height = 1 - route.lanes[lit - 1] / (route.choices - 1)
            self.context.audio.play(f"ring{round(height * (RING_STEPS - 1))}")
        self._rings_lit = lit
