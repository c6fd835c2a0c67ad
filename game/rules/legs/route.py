"""This module defines the leg of spatial memory, in which the player flies a route that was just shown on a chart."""

from typing import Annotated

from msgspec import Meta

from game.rules.base import Outcome
from game.rules.legs.course import LANES, ChartRoute, Choices, Course, Gate, LegLevel, Ring, height_name
from game.rules.legs.describing import describe_leg

LOOKING_STEPS = 2
"""The finished route stays on the chart for as long as this many of its steps took to draw."""
_BEFORE_CHART = 0.6
"""The chart opens this share of a spacing after the last gate, which leaves room for a stunt."""


class RouteLevel(LegLevel, frozen=True, kw_only=True):
    """This record holds the settings of one level of the memory leg."""

    choices: Choices = 2
    span: Annotated[int, Meta(ge=1, le=8)] = 3
    """A route has this many gates."""
    step_seconds: Annotated[float, Meta(ge=0.3, le=5)] = 0.8
    """The chart takes this long to draw each step of a route."""


def _lesson(choices: int, span: int) -> RouteLevel:
    return RouteLevel(speed=0.5, seconds=2.8, choices=choices, span=span, step_seconds=1.3)


class RouteCourse(Course):
    """This course shows a route while the sky is empty, and then lays its gates, whose rings all look alike."""

    PRACTICE = (*[(_lesson(2, 2), "route")] * 2, *[(_lesson(2, 3), "route")] * 3, *[(_lesson(3, 3), "route")] * 3)

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._route = ChartRoute((), 2, 0, 0)
        self._step = 0

    def lay(self, level: RouteLevel, after: float) -> Gate:
        news = None
        if self._step >= len(self._route.lanes):
            self._route, self._step = self._plan_route(level, after), 0
            heights = [height_name(LANES[level.choices][lane]) for lane in self._route.lanes]
            news, after = Outcome("note", "route", {"route": heights}), self._route.shown_until
        route, step = self._route, self._step
        self._step += 1
        rings = [Ring(y, level.ring_radius) for y in LANES[route.choices]]
        facts = {"choices": route.choices, "span": len(route.lanes), "step": step + 1}
        gate = Gate(after + self.SPACING, rings, route.lanes[step], facts, news, route=route, timed=False)
        if self._step < len(route.lanes):
            gate.stunts = ()  # A stunt would distract from what is being held in mind.
        return gate

    def _plan_route(self, level: RouteLevel, after: float) -> ChartRoute:
        lanes = tuple(self.draw_lane(level.choices) for _ in range(level.span))
        start = after + _BEFORE_CHART * self.SPACING
        seconds = level.step_seconds * (level.span + LOOKING_STEPS)
        return ChartRoute(lanes, level.choices, start, start + self.distance_of(seconds, level))


DESCRIPTION = describe_leg("route", "memory", RouteLevel, RouteCourse)
