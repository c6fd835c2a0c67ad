"""This module simulates a pilot who flies any kind of leg with a mouse.

The bot is told which ring is right, and errs at a rate that grows with the level's demand over its own skill. Its
constants are our own, chosen so that it succeeds 80 % of the time at the level of its skill. They describe no person.
"""

from collections.abc import Sequence
from random import Random

from game.rules.base import FIELD_HEIGHT, TICK_RATE, BotTraits, Controls
from game.rules.bots import Tremor, at_skill
from game.rules.legs.course import Gate, LegLevel
from game.rules.legs.leg import Leg
from game.rules.plane.flight import PLANE_X
from game.rules.steering import clamp

_REACTION_TICKS = 0.25 * TICK_RATE
_WRONG_CHOICES = 0.17
"""At the level of its skill, the bot chooses wrongly this often. Its aim accounts for the rest of its failures."""
_STEEPNESS = 2.5
"""The odds of a wrong choice grow with the demand to this power."""


class LegBot:
    """This bot makes one choice at each gate after a reaction delay, and aims a little off."""

    # The aim scatters by this share of a ring's radius at ease, and by this much more at the level of its skill.
    SCATTER = (0.2, 0.27)

    def __init__(self, standard: Sequence[LegLevel], traits: BotTraits, seed: int) -> None:
        self.skill = traits.skill
        self._standard, self._slowness = standard, traits.slowness
        self._random = Random(f"leg pilot {seed}")
        self._tremor = Tremor(traits.tremor, self._random)
        self._hand = self._aim = FIELD_HEIGHT / 2
        self._wander = 0.0
        self._seen: tuple[Gate | None, int | None] = (None, None)
        self._ticks_to_aim = 0

    def act(self, activity: Leg) -> Controls:
        gate = activity.next_gate
        if gate is not None:
            changed = gate is not self._seen[0] or gate.revealed != self._seen[1]
            if changed or (activity.waiting and self._ticks_to_aim < -TICK_RATE):
                self._seen, self._ticks_to_aim = (gate, gate.revealed), self._delay(activity)
            if self._ticks_to_aim == 0:
                self._aim = clamp(self._choose_height(gate, self._strain(activity)), 0, FIELD_HEIGHT)
        self._ticks_to_aim -= 1
        self._hand += (self._aim - self._hand) * clamp(0.12 + self.skill / 20, 0.12, 1)
        self._wander += (self._random.random() - 0.5) * 3 - self._wander * 0.03
        across, down = self._tremor.step()
        return Controls(round(PLANE_X + across), round(clamp(self._hand + self._wander + down, 0, FIELD_HEIGHT)))

    def error_weight(self, gate: Gate) -> float:
        """Return how much likelier than usual a wrong choice is at this gate."""
        return 1.0

    def _strain(self, leg: Leg) -> float:
        """Return the level's demand as a multiple of what the bot is equal to."""
        if leg.waiting:
            return 0.0
        return leg.settings.speed / at_skill([level.speed for level in self._standard], self.skill)

    def _delay(self, leg: Leg) -> int:
        """Return the ticks until it moves. A better pilot reads further ahead, and so moves sooner."""
        own_seconds = at_skill([level.seconds for level in self._standard], self.skill)
        usual = min(_REACTION_TICKS * 2, own_seconds * TICK_RATE * 0.2)
        return round(usual * self._slowness * (0.5 + self._random.random()))

    def _choose_height(self, gate: Gate, strain: float) -> float:
        choice = 0 if gate.revealed is None else self._choose_ring(gate, strain)
        if choice is None:
            return self._clear_of(gate)
        own_radius = at_skill([level.ring_radius for level in self._standard], self.skill)
        scatter = (self.SCATTER[0] + self.SCATTER[1] * min(strain, 10)) * own_radius
        return gate.rings[choice].y + self._random.gauss(0, scatter)

    def _choose_ring(self, gate: Gate, strain: float) -> int | None:
        options: list[int | None] = [*range(len(gate.rings))] if len(gate.rings) > 1 else [0, None]
        guessing = 1 - 1 / len(options)
        odds = _WRONG_CHOICES / (guessing - _WRONG_CHOICES) * min(strain, 100) ** _STEEPNESS
        if self._random.random() >= guessing * odds / (1 + odds) * self.error_weight(gate):
            return gate.wanted
        wrong = [option for option in options if option != gate.wanted]
        # A ring that was made to tempt has an error of its own.
        weights = [1 if option is None or gate.rings[option].error == "wrong_ring" else 3 for option in wrong]
        return self._random.choices(wrong, weights)[0]

    def _clear_of(self, gate: Gate) -> float:
        """Return the nearest height that is well clear of the gate's only ring."""
        ring, room = gate.rings[0], gate.rings[0].radius + 70
        if abs(self._aim - ring.y) >= room:
            return self._aim
        return ring.y + (room if ring.y < FIELD_HEIGHT / 2 else -room)
