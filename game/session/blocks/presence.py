"""A player who has walked away leaves the controls still, whereas one who struggles does not."""

from collections import Counter
from collections.abc import Sequence

from game.rules.base import TICK_RATE

DOUBT, AWAY, SURELY_AWAY = (seconds * TICK_RATE for seconds in (2, 20, 60))


class AbsenceDetector:
    """This holds back what happens while the controls are still, until it is clear whether anyone was there."""

    def __init__(self) -> None:
        self.held: list[str] = []
        self._still = 0

    @property
    def doubted_ticks(self) -> int:
        return max(0, self._still - DOUBT)

    @property
    def away(self) -> bool:
        return self._still >= SURELY_AWAY or (self._still >= AWAY and self.held.count("failure") >= 2)

    def step(self, moved: bool, kinds: Sequence[str]) -> list[str]:
        """Return the kinds of outcome that are now known to be the player's."""
        self._still = 0 if moved else self._still + 1
        self.held += kinds
        if self.doubted_ticks:
            return []
        released, self.held = self.held, []
        return released

    def forget(self) -> Counter[str]:
        """Drop and return what happened while nobody was there."""
        uncounted, self.held, self._still = Counter(self.held), [], 0
        return uncounted
