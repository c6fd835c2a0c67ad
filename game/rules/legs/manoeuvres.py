"""This module times what the plane flies by itself: the take-off, the stunts, the finale and the landing.

A manoeuvre changes only how fast the course passes. The player keeps steering throughout, and the view draws the
plane off its line. So no manoeuvre can cost a ring, and the counts are the same with reduced motion.
"""

from dataclasses import dataclass

from game.rules.presses import ticks
from game.rules.settings import Options
from game.rules.steering import clamp

SECONDS = {"take_off": 4.5, "roll": 1.1, "loop": 2.6, "finale": 7.5, "landing": 5.0, "fly_on": 2.0}
CLEARING_SECONDS = 3.0
"""After the leg is told to wind down, the gates that are close are flown within this time."""
_LOOP_BRAKING, _LOOP_RESUMING = 10, 20


class LegOptions(Options, frozen=True, kw_only=True):
    """These options choose how a leg begins and ends."""

    take_off: bool = False
    finale: bool = False
    landing: bool = False

    @property
    def closing(self) -> list[str]:
        """Return the manoeuvres that end the leg, in order."""
        return ["finale"] * self.finale + ["landing" if self.landing else "fly_on"]


def wind_down_seconds(options: LegOptions) -> float:
    return CLEARING_SECONDS + sum(SECONDS[name] for name in options.closing)


def eased(share: float) -> float:
    """Return a smooth step from 0 to 1, which starts and ends at rest."""
    share = clamp(share, 0, 1)
    return share * share * (3 - 2 * share)


@dataclass
class Manoeuvre:
    """A manoeuvre is one of those in SECONDS, while it is being flown."""

    name: str
    age: int = 0

    @property
    def length(self) -> int:
        return ticks(SECONDS[self.name])

    @property
    def over(self) -> bool:
        return self.age >= self.length

    @property
    def throttle(self) -> float:
        """Return the share of its usual speed at which the course passes. It stands still during a loop."""
        if self.name == "take_off":
            return eased(self.age / self.length)
        if self.name == "landing":
            return 1 - eased(self.age / self.length / 0.85)
        if self.name == "loop":
            return max(0, 1 - self.age / _LOOP_BRAKING, 1 - (self.length - self.age) / _LOOP_RESUMING)
        return 1
