"""This module defines the leg of free flying, whose rings are laid out in waves, stairs, swoops and other figures."""

from typing import Annotated

from msgspec import Meta

from game.rules.legs.bot import LegBot
from game.rules.legs.course import Course, Gate, LegLevel, Ring
from game.rules.legs.describing import describe_leg
from game.rules.plane.course import BALLOON_REACH, SkyObject
from game.rules.settings import Share

FIGURES = {
    "wave": (0, 0.15, 0.5, 0.85, 1, 0.85, 0.5, 0.15, 0, 0.15, 0.5, 0.85, 1),
    "stairs": (0, 0, 0.33, 0.33, 0.67, 0.67, 1, 1),
    "swoop": (0, 0.4, 0.72, 0.93, 1, 0.93, 0.72, 0.4, 0),
    "ramp": (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1),
    "zigzag": (0, 0.4, 0.1, 0.5, 0.9, 0.6, 1),
    "plateau": (0, 0.35, 0.7, 1, 1, 1, 1, 0.7, 0.35, 0),
}
"""Each figure lists its rings' heights, as shares of the way from where it starts towards the more open sky."""

_HIGHEST, _LOWEST = 250, 890
_BALLOON_BAND = (190, 960)
_FIGURE_GAP = 1.7
"""The gap before a figure is this many usual spacings, so that it can be seen as a whole."""
_CLEARANCE = 76


class FiguresLevel(LegLevel, frozen=True, kw_only=True):
    """This record holds the settings of one level of free flying."""

    seconds: Annotated[float, Meta(ge=0.25, le=10)]
    height: Annotated[int, Meta(ge=200, le=640)] = 560
    """A figure spans this height, where there is room."""
    balloons: Share = 0.2
    """This share of the rings has a balloon beside the way to it."""


_PRACTICE = FiguresLevel(speed=0.5, seconds=2.0, ring_radius=110, height=640, balloons=0)
_BALLOON_PRACTICE = FiguresLevel(speed=0.5, seconds=2.0, ring_radius=110, height=640, balloons=1)


class FiguresCourse(Course):
    """This course lays one figure after another, and never the same one twice running."""

    SPACING = 270
    STUNT_RUN = 8
    PRACTICE = (
        *[(_PRACTICE, "follow")] * 3,
        *[(_PRACTICE, "run")] * 2,
        (_BALLOON_PRACTICE, "balloon"),
        (_PRACTICE, "follow"),
    )

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._figure = ""
        self._heights: list[float] = []
        self._y = 540.0

    def lay(self, level: FiguresLevel, after: float) -> Gate:
        joined = bool(self._heights)
        if not joined:
            self._plan_figure(level)
        before, self._y = self._y, self._heights.pop(0)
        at = after + self.SPACING * (1 if joined else _FIGURE_GAP)
        gate = Gate(at, [Ring(self._y, level.ring_radius)], 0, {"figure": self._figure}, joined=joined, timed=False)
        if self._heights:
            gate.stunts = ("roll",)
        if self.chance(level.balloons) and joined:
            gate.balloon = self._balloon(at - self.SPACING / 2, before, self._y)
        return gate

    def _plan_figure(self, level: FiguresLevel) -> None:
        self._figure = self.pick([name for name in FIGURES if name != self._figure])
        # It starts towards the nearer edge of the sky, so that it has room for its whole height.
        downwards = self._y < (_HIGHEST + _LOWEST) / 2
        slack = (_LOWEST - _HIGHEST - level.height) * self.pick((0, 0.5, 1))
        start, span = (_HIGHEST + slack, level.height) if downwards else (_LOWEST - slack, -level.height)
        self._heights = [start + span * share for share in FIGURES[self._figure]]

    def _balloon(self, at: float, before: float, y: float) -> SkyObject:
        """Place a balloon just outside the heights between two rings, where only a pilot who strays can meet it."""
        clear = BALLOON_REACH[1] + _CLEARANCE
        sides = (min(before, y) - clear, max(before, y) + clear)
        return SkyObject(at, self.pick([side for side in sides if _BALLOON_BAND[0] <= side <= _BALLOON_BAND[1]]))


class FiguresBot(LegBot):
    """This bot has no choice to get wrong, so it fails only by its aim."""

    # At the level of its skill the scatter is 0.78 radii, and 80 % of a normal distribution lies within 1 / 0.78.
    SCATTER = (0.1, 0.66)

    def error_weight(self, gate: Gate) -> float:
        return 0.0


DESCRIPTION = describe_leg("figures", "steering", FiguresLevel, FiguresCourse, FiguresBot)
