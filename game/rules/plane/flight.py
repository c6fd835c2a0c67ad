"""This module steps a flight of the stunt plane.

Only +, −, ×, ÷ and square roots are used, which give the same bits on every computer.
"""

from collections.abc import Sequence

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, TICK_RATE, Controls, Outcome
from game.rules.description import GameStart
from game.rules.plane.course import BALLOON_REACH, SPACING, Course, PlaneLevel, SkyObject
from game.rules.steering import Smoother, clamp

PLANE_X = 400
CEILING, FLOOR = 70, 1010
SIGHT = FIELD_WIDTH - PLANE_X
STRIDE = SPACING / 4 / TICK_RATE
"""The plane flies this far per tick at speed 1, which brings a ring every 4 s."""
EASE_TICKS = 150
_OFF_SCREEN = 130
_LEAD_IN_TICKS = 100
_WIND_DOWN_TICKS = 180
_LINGER_TICKS = 36
_SHOWN_TICKS = 72


class Plane:
    """The plane goes to the pointer's height, or climbs and dives while keys or a stick say so."""

    def __init__(self, smoothing: int) -> None:
        self.y = self.previous_y = self._aim = FIELD_HEIGHT / 2
        self._smoother = Smoother(smoothing, self.y)

    def set_smoothing(self, smoothing: int) -> None:
        self._smoother.set_smoothing(smoothing)

    def step(self, controls: Controls, stride: float) -> None:
        """Steer for one tick. Climb rates grow with `stride`, the distance per tick, to keep up with any course."""
        if controls.y is None:
            self._aim = clamp(self._aim + clamp(controls.dy, -100, 100) / 100 * max(7, stride), CEILING, FLOOR)
        else:
            self._aim = self._smoother.follow(clamp(controls.y, CEILING, FLOOR))
        fastest = max(24, 2.5 * stride)
        self.previous_y = self.y
        self.y += clamp((self._aim - self.y) * 0.45, -fastest, fastest)
        if controls.y is None:
            self._smoother.rest_at(self.y)


class Flight:
    """A flight moves the plane along its course, and counts the rings and balloons that it meets."""

    def __init__(self, start: GameStart) -> None:
        self._levels, self.level = start.levels, start.level
        self._settings: PlaneLevel = start.levels[start.level - 1]
        self.speed: float = self._settings.speed
        self._eased_from, self._easing = self.speed, 0
        self.plane = Plane(start.assists.smoothing)
        self.tick = self.collected = self.missed = self.hits = 0
        self.distance = self.previous_distance = 0.0
        self.rings: list[SkyObject] = []
        self.balloons: list[SkyObject] = []
        self.waiting = False
        """This is true while a practice holds for the player."""
        self._course = Course(start.seed, clamp(_LEAD_IN_TICKS * self.speed * STRIDE, SPACING, SIGHT), self.plane.y)
        self._winding_down = False
        self._last_settled = -_LINGER_TICKS
        self._lay_course()

    @property
    def next_ring(self) -> SkyObject | None:
        for ring in self.rings:
            if ring.state == "ahead":
                return ring
        return None

    @property
    def done(self) -> bool:
        return self._winding_down and self.next_ring is None and self.tick >= self._last_settled + _LINGER_TICKS

    def set_smoothing(self, smoothing: int) -> None:
        self.plane.set_smoothing(smoothing)

    def set_level(self, level: int) -> None:
        if level != self.level:
            self._settings, self.level = self._levels[level - 1], level
            self._eased_from, self._easing = self.speed, EASE_TICKS

    def wind_down(self) -> None:
        """Withdraw, uncounted, what is more than 3 s away, since a slow sky would take 20 s to clear."""
        if self._winding_down:
            return
        self._winding_down = True
        horizon = self.distance + min(SIGHT, _WIND_DOWN_TICKS * self.speed * STRIDE)
        last = max((ring.at for ring in self.rings if ring.at <= horizon), default=0)
        for item in (*self.rings, *self.balloons):
            if item.state == "ahead" and item.at > last:
                item.state, item.settled = "withdrawn", self.tick
        self._last_settled = self.tick

    def step(self, controls: Controls) -> Sequence[Outcome]:
        self.tick += 1
        self._ease()
        self.plane.step(controls, self.speed * STRIDE)
        self.previous_distance = self.distance
        self.distance += self._advance()
        self._lay_course()
        return self._meet_balloon() + self._meet_ring()

    def _advance(self) -> float:
        return self.speed * STRIDE

    def _ease(self) -> None:
        if self._easing:
            self._easing -= 1
            left, target = self._easing / EASE_TICKS, self._settings.speed
            self.speed = target + (self._eased_from - target) * left * left * (3 - 2 * left)

    def _next_ring_settings(self) -> PlaneLevel | None:
        """Return the settings for the next ring, or None if no more are to be laid."""
        return None if self._winding_down else self._settings

    def _lay_course(self) -> None:
        horizon = self.distance + SIGHT + _OFF_SCREEN
        while self._course.next_at - SPACING / 2 < horizon and (settings := self._next_ring_settings()):
            ring, balloon = self._course.lay(settings)
            self.rings = [*filter(self._on_show, self.rings), ring]
            self.balloons = [*filter(self._on_show, self.balloons), *([balloon] if balloon else [])]

    def _on_show(self, item: SkyObject) -> bool:
        """Say whether it is still on the screen, or was touched so lately that a view may be showing it."""
        lately = item.state == "touched" and self.tick - item.settled < _SHOWN_TICKS
        return lately or item.at > self.distance - PLANE_X - _OFF_SCREEN

    def _meet_ring(self) -> tuple[Outcome, ...]:
        ring = self.next_ring
        if ring is None or ring.at > self.distance:
            return ()
        offset = self.plane.y - ring.y
        ring.settled = self._last_settled = self.tick
        detail = {"y": round(ring.y), "offset": round(offset)}
        if abs(offset) <= ring.radius:
            ring.state = "touched"
            self.collected += 1
            return (Outcome("success", "ring", detail),)
        ring.state = "passed"
        self.missed += 1
        return (Outcome("failure", "missed", detail),)

    def _meet_balloon(self) -> tuple[Outcome, ...]:
        wide, high = BALLOON_REACH
        for balloon in self.balloons:
            across = (balloon.at - self.distance) / wide
            if across > 1:
                break
            down = (balloon.y - self.plane.y) / high
            if balloon.state == "ahead" and across * across + down * down < 1:
                balloon.state, balloon.settled = "touched", self.tick
                self.hits += 1
                return (Outcome("penalty", "balloon", {"y": round(balloon.y)}),)
        return ()


class Practice(Flight):
    """A practice has a few rings that cannot be missed: the world holds until the plane is level with the next one."""

    RINGS = 4
    _HOLD_WITHIN = 330

    def __init__(self, start: GameStart) -> None:
        self._laid, self._throttle = 0, 1.0
        super().__init__(start)

    def step(self, controls: Controls) -> Sequence[Outcome]:
        outcomes = super().step(controls)
        if self.collected >= self.RINGS:
            self.wind_down()
        return outcomes

    def wind_down(self) -> None:
        """Withdraw every ring, since one that waits might never be settled."""
        for item in (*self.rings, *self.balloons):
            if item.state == "ahead":
                item.state, item.settled = "withdrawn", self.tick
        super().wind_down()

    def _next_ring_settings(self) -> PlaneLevel | None:
        if super()._next_ring_settings() is None or self._laid >= self.RINGS:
            return None
        self._laid += 1
        # Standard rings after steep climbs, so that none is collected without steering. The last one has a balloon.
        return PlaneLevel(speed=1, balloons=float(self._laid == self.RINGS))

    def _advance(self) -> float:
        ring = self.next_ring
        gap = SIGHT if ring is None else ring.at - self.distance
        self.waiting = ring is not None and gap < self._HOLD_WITHIN and abs(self.plane.y - ring.y) > ring.radius
        self._throttle += ((not self.waiting) - self._throttle) * 0.08
        stride = max(self.speed, 1) * STRIDE * self._throttle
        return clamp(gap - 1, 0, stride) if self.waiting else stride
