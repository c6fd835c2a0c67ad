"""This module steps a leg of any kind. Only +, −, × and ÷ are used, which give the same bits on every computer."""

from collections.abc import Sequence
from typing import Any

from game.rules.base import TICK_RATE, Controls, Outcome
from game.rules.description import GameStart
from game.rules.legs.course import Course, Gate, LegLevel, height_name
from game.rules.legs.manoeuvres import CLEARING_SECONDS, Manoeuvre, eased
from game.rules.plane.course import BALLOON_REACH
from game.rules.plane.flight import EASE_TICKS, PLANE_X, SIGHT, Plane
from game.rules.presses import ticks
from game.rules.steering import clamp

_OFF_SCREEN = 200
_SHOWN_TICKS = ticks(1.2)
_LEAD_IN_TICKS = ticks(1.0)
_LAST_GATES_TICKS = ticks(2.2)
_STUNT_PAUSE_TICKS = ticks(8)
"""A stunt waits at least this long after the last, so that a fast run is not all stunts."""


class Leg:
    """A leg moves the plane along a course, judges each gate, and flies the manoeuvres.

    Every gate gives one success or one failure. A wrong ring or a balloon that the plane touches is a penalty.
    """

    def __init__(self, start: GameStart, course: Course) -> None:
        self.course, self.level, self._levels = course, start.level, start.levels
        self.later_rules = course.LATER_RULES
        self.plane = Plane(start.assists.smoothing)
        self.stride = self._eased_from = course.stride(self.settings)
        """The plane flies this far per tick, unless a manoeuvre slows it."""
        self.tick = self.collected = self.run = self.best_run = 0
        self.distance = self.previous_distance = 0.0
        self.gates: list[Gate] = []
        self.next_gate: Gate | None = None
        self.manoeuvre = Manoeuvre("take_off") if start.options.take_off else None
        self.waiting = False
        """This is true while a practice holds for the player."""
        self.wound_down_at: int | None = None
        self._closing: list[str] = start.options.closing
        self._easing = 0
        self._stunts = ["loop", "roll"]
        self._stunt_owed, self._stunt_allowed_at = False, 0
        self._announced: Gate | None = None
        self._level_with: int | None = None
        self._choosing_since: int | None = None
        self._moved_at = 0
        # During a take-off the course passes at half speed on average.
        self._laid_to = self.stride * (_LEAD_IN_TICKS + (self.manoeuvre.length / 2 if self.manoeuvre else 0))
        self._lay_course()

    @property
    def settings(self) -> LegLevel:
        return self._levels[self.level - 1]

    @property
    def done(self) -> bool:
        return not self._closing and self.manoeuvre is not None and self.manoeuvre.over

    @property
    def closing(self) -> bool:
        """Say whether the last gate is behind, and the leg is flying its closing manoeuvres."""
        return self.manoeuvre is not None and self.manoeuvre.name in ("finale", "landing", "fly_on")

    @property
    def coming_rules(self) -> Sequence[str]:
        return self.later_rules if self.next_gate and self.next_gate.call_hidden and not self.closing else ()

    def set_smoothing(self, smoothing: int) -> None:
        self.plane.set_smoothing(smoothing)

    def set_level(self, level: int) -> None:
        level = int(clamp(level, 1, len(self._levels)))
        if level != self.level:
            self.level, self._eased_from, self._easing = level, self.stride, EASE_TICKS

    def wind_down(self) -> None:
        """Withdraw, uncounted, the gates that are more than about two seconds away."""
        if self.wound_down_at is None:
            self.wound_down_at = self.tick
            slowed = self.manoeuvre is not None and self.manoeuvre.throttle < 1
            self._withdraw(self.distance + (0 if slowed else _LAST_GATES_TICKS * self.stride))

    def step(self, controls: Controls) -> Sequence[Outcome]:
        self.tick += 1
        if self._easing:
            self._easing -= 1
            target = self.course.stride(self.settings)
            self.stride = target + (self._eased_from - target) * eased(self._easing / EASE_TICKS)
        outcomes = self._fly_manoeuvre()
        self.plane.step(controls, self.stride)
        self.previous_distance = self.distance
        self.distance += self._advance()
        self._lay_course()
        self._reveal()
        outcomes += self._meet_balloon()
        if gate := self.next_gate:
            self._time_choice(gate)
            if gate.at <= self.distance:
                outcomes += self._judge(gate)
        return outcomes + self._announce()

    def _advance(self) -> float:
        return self.stride * (self.manoeuvre.throttle if self.manoeuvre else 1)

    def _next_gate(self) -> Gate | None:
        """Return a new gate for the far end of the course, or None if no more are to be laid."""
        return self.course.lay(self.settings, self._laid_to)

    def _lay_course(self) -> None:
        horizon = self.distance + SIGHT + _OFF_SCREEN - self.course.SPACING / 2
        while self.wound_down_at is None and self._laid_to < horizon and (gate := self._next_gate()):
            gate.level, gate.revealed = self.level, 0 if gate.warning is None else None
            self.gates, self._laid_to = [*filter(self._on_show, self.gates), gate], gate.at
            self.next_gate = self.next_gate or gate

    def _on_show(self, gate: Gate) -> bool:
        """Say whether it is still on the screen, or was settled so lately that a view may be showing it."""
        return gate.at > self.distance - PLANE_X - _OFF_SCREEN or self.tick - gate.settled < _SHOWN_TICKS

    def _withdraw(self, beyond: float) -> None:
        for gate in self.gates:
            if gate.state == "ahead" and gate.at > beyond:
                gate.state, gate.settled = "withdrawn", self.tick
        self._find_next_gate()

    def _find_next_gate(self) -> None:
        self.next_gate = next((gate for gate in self.gates if gate.state == "ahead"), None)

    def _reveal(self) -> None:
        for gate in self.gates:
            if gate.revealed is None and gate.at - self.distance <= (gate.warning or 0) * TICK_RATE * self.stride:
                gate.revealed = self.tick

    def _announce(self) -> list[Outcome]:
        """Start timing the choice at a gate that has just become the next one, and give its news."""
        gate, first = self.next_gate, self._announced is None
        if gate is None or gate is self._announced or (self.manoeuvre and self.manoeuvre.name == "take_off"):
            return []
        self._announced, self._level_with = gate, gate.ring_at(self.plane.y)
        delayed = first or (self.manoeuvre is not None and self.manoeuvre.name == "loop")
        self._choosing_since = self.tick if gate.timed and not delayed else None
        return [gate.news] if gate.news else []

    def _time_choice(self, gate: Gate) -> None:
        if (level_with := gate.ring_at(self.plane.y)) != self._level_with:
            self._level_with, self._moved_at = level_with, self.tick

    def _reaction_time(self, gate: Gate) -> float | None:
        """Return how long the plane took to get where it passed the gate, or None if it was there already."""
        if self._choosing_since is None or (gate.taken is None and gate.wanted is not None):
            return None
        taken = self._moved_at - max(self._choosing_since, gate.revealed or 0)
        return round(taken / TICK_RATE, 3) if taken > 0 else None

    def _judge(self, gate: Gate) -> list[Outcome]:
        gate.taken, gate.settled = gate.ring_at(self.plane.y), self.tick
        gate.state = "right" if gate.taken == gate.wanted else "wrong"
        self._find_next_gate()
        detail = self._detail(gate)
        if gate.state == "right":
            self.collected, self.run = self.collected + 1, self.run + 1
            self.best_run = max(self.best_run, self.run)
            outcomes = [Outcome("success", "left_alone" if gate.wanted is None else "ring", detail)]
            if self.run % self.course.STUNT_RUN == 0:
                self._stunt_owed = True
            return outcomes + self._start_stunt(gate)
        self.run, self._stunt_owed = 0, False
        if gate.taken is None:
            return [Outcome("failure", "missed", detail)]
        touched = {"y": round(gate.rings[gate.taken].y), "ends_run": True}
        return [Outcome("failure", "wrong_ring", detail), Outcome("penalty", "touched", touched)]

    def _detail(self, gate: Gate) -> dict[str, Any]:
        ring, y = gate.rings[gate.wanted or 0], self.plane.y
        taken = None if gate.taken is None else gate.rings[gate.taken]
        if gate.state == "right":
            error = None
        elif taken:
            error = taken.error
        else:
            error = "steering" if min(gate.rings, key=lambda each: abs(each.y - y)) is ring else "no_choice"
        return {
            "level": gate.level,
            "y": round(ring.y),
            "offset": round(y - ring.y),
            "position": height_name(ring.y),
            "took": taken and height_name(taken.y),
            "error": error,
            "reaction_time": self._reaction_time(gate),
            **gate.facts,
        }

    def _meet_balloon(self) -> list[Outcome]:
        balloon = self.next_gate and self.next_gate.balloon
        if not balloon or balloon.state != "ahead":
            return []
        across, down = (balloon.at - self.distance) / BALLOON_REACH[0], (balloon.y - self.plane.y) / BALLOON_REACH[1]
        if across * across + down * down >= 1:
            return []
        balloon.state, balloon.settled = "touched", self.tick
        self.run, self._stunt_owed = 0, False
        return [Outcome("penalty", "balloon", {"y": round(balloon.y), "ends_run": True})]

    def _start_stunt(self, gate: Gate) -> list[Outcome]:
        """Fly the stunt that a run has earned, if there is room for it after this gate. Loops and rolls take turns."""
        free = self.manoeuvre is None and self.wound_down_at is None and self.tick >= self._stunt_allowed_at
        if not (self._stunt_owed and free and self._stunts[0] in gate.stunts):
            return []
        self.manoeuvre = Manoeuvre(self._stunts[0])
        self._stunts.reverse()
        self._stunt_owed, self._stunt_allowed_at = False, self.tick + _STUNT_PAUSE_TICKS
        return [Outcome("note", self.manoeuvre.name, {"run": self.run})]

    def _fly_manoeuvre(self) -> list[Outcome]:
        if self.manoeuvre and not self.manoeuvre.over:
            self.manoeuvre.age += 1
            return [Outcome("note", "take_off")] if self.tick == 1 else []
        if not self._closing:
            return []
        self.manoeuvre = None
        if self.wound_down_at is None or self.tick < self.wound_down_at + self._clearing_ticks():
            return []
        self._withdraw(self.distance)
        self.manoeuvre = Manoeuvre(self._closing.pop(0), age=1)
        return [Outcome("note", self.manoeuvre.name)]

    def _clearing_ticks(self) -> int:
        return ticks(CLEARING_SECONDS)


class LegPractice(Leg):
    """A practice has a few gates that cannot go wrong: the world holds before each until the plane is placed right."""

    _HOLD_WITHIN = 330

    def __init__(self, start: GameStart, course: Course) -> None:
        self._lessons = iter(course.PRACTICE)
        self._throttle = 1.0
        self.waited = 0
        """The practice has held for this many ticks at the next gate."""
        super().__init__(start, course)

    @property
    def settings(self) -> LegLevel:
        return self.course.PRACTICE[0][0]

    def step(self, controls: Controls) -> Sequence[Outcome]:
        gate = self.next_gate
        outcomes = super().step(controls)
        self.waited = self.waited + self.waiting if gate is self.next_gate else 0
        if self.collected >= len(self.course.PRACTICE):
            self.wind_down()
        return outcomes

    def wind_down(self) -> None:
        """Withdraw every gate, since one that waits might never be settled."""
        self._withdraw(self.distance)
        super().wind_down()

    def _next_gate(self) -> Gate | None:
        if (lesson := next(self._lessons, None)) is None:
            return None
        gate = self.course.lay(lesson[0], self._laid_to)
        gate.lesson, gate.timed = lesson[1], False
        return gate

    def _advance(self) -> float:
        gate = self.next_gate
        gap = SIGHT if gate is None else gate.at - self.distance
        self.waiting = gate is not None and gap < self._HOLD_WITHIN and gate.ring_at(self.plane.y) != gate.wanted
        self._throttle += ((not self.waiting) - self._throttle) * 0.08
        stride = super()._advance() * self._throttle
        return clamp(gap - 1, 0, stride) if self.waiting else stride

    def _clearing_ticks(self) -> int:
        return ticks(0.5)
