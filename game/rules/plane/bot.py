"""This module simulates a pilot who flies the stunt plane with a mouse."""

from random import Random

from game.rules.base import FIELD_HEIGHT, TICK_RATE, BotTraits, Controls
from game.rules.bots import Tremor
from game.rules.plane.course import RING_RADIUS, SkyObject
from game.rules.plane.flight import PLANE_X, SIGHT, STRIDE, Flight
from game.rules.steering import clamp

_REACTION_TICKS = 0.25 * TICK_RATE
# The scatter of the aim, in radii of a standard ring, grows in step with haste (Schmidt's law). At level = skill it
# is 0.78, and 80 % of a normal distribution lies within 1 / 0.78 standard deviations.
_SCATTER_AT_EASE, _SCATTER_WITH_HASTE = 0.21, 0.57


class PlaneBot:
    """This bot notices a ring after a reaction delay, leaves the last one after a pause, and aims a little off.

    A better pilot reads further ahead, so the pause and the hand's lag shrink with skill. The reaction delay does not.
    """

    def __init__(self, traits: BotTraits, seed: int) -> None:
        self.skill = traits.skill
        self._slowness = traits.slowness
        self._random = Random(f"pilot {seed}")
        self._tremor = Tremor(traits.tremor, self._random)
        self._hand = self._aim = FIELD_HEIGHT / 2
        self._wander = 0.0
        self._ring: SkyObject | None = None
        self._ticks_to_aim = 0

    def act(self, activity: Flight) -> Controls:
        skill = max(self.skill, 0.05)
        ring = activity.next_ring
        if ring is not self._ring or (activity.waiting and self._ticks_to_aim < -TICK_RATE):
            self._ring, self._ticks_to_aim = ring, self._delay(activity, ring, skill)
        if ring is not None and self._ticks_to_aim == 0:
            scatter = _SCATTER_AT_EASE + _SCATTER_WITH_HASTE * activity.speed / skill * (not activity.waiting)
            self._aim = clamp(ring.y + self._random.gauss(0, scatter * RING_RADIUS), 0, FIELD_HEIGHT)
        self._ticks_to_aim -= 1
        self._hand += (self._aim - self._hand) * clamp(skill / 20, 0.08, 1)
        self._wander += (self._random.random() - 0.5) * 3 - self._wander * 0.03
        across, down = self._tremor.step()
        return Controls(round(PLANE_X + across), round(clamp(self._hand + self._wander + down, 0, FIELD_HEIGHT)))

    def _delay(self, flight: Flight, ring: SkyObject | None, skill: float) -> int:
        """Return the number of ticks until the bot heads for `ring`."""
        if ring is None:
            return 0
        seen_for = min(flight.tick, (SIGHT - ring.at + flight.distance) / (flight.speed * STRIDE))
        reaction = _REACTION_TICKS * self._slowness
        pause = reaction * min(2, 3.5 / skill) * (0.5 + self._random.random())
        return round(max(pause, reaction - seen_for))
