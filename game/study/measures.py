"""A measure is a number that the operator enters, such as a test's score or a time."""

from random import Random
from typing import Annotated

from msgspec import Meta

from bci.translatable import Translatable
from game.errors import GameError
from game.study.checking import Line, Settings

Limit = Annotated[float, Meta(ge=-1e9, le=1e9)]


class Measure(Settings, frozen=True, kw_only=True):
    """A measure has a range and a unit. The test that gives it is the site's own, and is done outside Barnstorm."""

    title: Line = ""
    low: Limit
    high: Limit
    unit: Line = "points"
    whole: bool = False
    """Only whole numbers are accepted."""

    def __post_init__(self) -> None:
        if self.low >= self.high:
            raise ValueError("a measure's high must be above its low")
        if self.whole and (self.low % 1 or self.high % 1):
            raise ValueError("with whole = true, a measure's low and high must be whole numbers")

    def check(self, value: float) -> None:
        """Refuse a value that the measure cannot have."""
        if not self.low <= value <= self.high:
            raise GameError(
                Translatable(
                    "{value:.10g} is out of range. Give a number from {low:.10g} to {high:.10g} ({unit}).",
                    value=value,
                    low=self.low,
                    high=self.high,
                    unit=self.unit,
                )
            )
        if self.whole and value % 1:
            raise GameError(Translatable("{value:.10g} has decimals. Give a whole number.", value=value))

    def simulate(self, share: float, random: Random) -> float:
        """Return a bot's value, scattered around `share` of the way up the range."""
        value = self.low + min(max(random.gauss(share, 0.04), 0), 1) * (self.high - self.low)
        return round(value) if self.whole else min(max(float(f"{value:.4g}"), self.low), self.high)
