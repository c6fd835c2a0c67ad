"""In the game `lamps`, one of two lamps lights up, and the player picks it before it goes out."""

from collections.abc import Sequence
from pathlib import Path
from random import Random

from game.api import FIELD_WIDTH, TICK_RATE, BotTraits, Controls, GameDescription, GameStart, GameText, Level, Outcome

LEFT, RIGHT = -1, 1
LIT_SECONDS = 3.0
"""At speed 1 a lamp stays lit this long."""


class Lamps:
    """These are the rules. They use only the seed and the controls, so that a session replays exactly."""

    def __init__(self, start: GameStart) -> None:
        self.level, self.done = start.level, False
        self.lit: int | None = None
        self.ticks = 0
        """This many ticks have passed since a lamp lit up or went out."""
        self._start, self._random = start, Random(start.seed)
        self._successes, self._ending, self._held = 0, False, 0

    def step(self, controls: Controls) -> list[Outcome]:
        """Advance by one tick."""
        side = _side(controls)
        picked, self._held = side if side != self._held else 0, side
        self.ticks += 1
        if self.lit is None:
            self.done = self._ending or (self._start.options.practice and self._successes >= 3)
            if self.ticks >= TICK_RATE and not self.done:
                self.lit, self.ticks = self._random.choice((LEFT, RIGHT)), 0
            return []
        limit = LIT_SECONDS * TICK_RATE / self._start.levels[self.level - 1].speed
        waits = self._start.options.practice and not self._ending
        if not picked and (waits or self.ticks < limit):
            return []
        kind = "success" if picked == self.lit else "failure"
        outcome = Outcome(kind, "lamp", {"seconds": round(self.ticks / TICK_RATE, 3)})
        self._successes += picked == self.lit
        self.lit, self.ticks = None, 0
        return [outcome]

    def set_level(self, level: int) -> None:
        """Move to another level."""
        self.level = level

    def wind_down(self) -> None:
        """Light no more lamps."""
        self._ending = True


class LampsBot:
    """This simulated player is in time for 80 % of the lamps at the level of its skill."""

    def __init__(self, levels: Sequence[Level], traits: BotTraits, seed: int) -> None:
        self.skill, self._levels, self._random = traits.skill, levels, Random(seed)
        self._reaction_ticks = 0.0

    def act(self, game: Lamps) -> Controls:
        """Return the controls for the next tick."""
        if game.ticks == 0:
            speed = self._levels[min(max(round(self.skill), 1), len(self._levels)) - 1].speed
            self._reaction_ticks = LIT_SECONDS * TICK_RATE / speed * self._random.uniform(0.6, 1.1)
        return Controls(dx=100 * game.lit) if game.lit and game.ticks + 1 >= self._reaction_ticks else Controls()


def _side(controls: Controls) -> int:
    """Return the side that a click, a key or a stick is picking, or 0."""
    if controls.press and controls.x is not None:
        return LEFT if controls.x < FIELD_WIDTH / 2 else RIGHT
    return 0 if abs(controls.dx) < 50 else LEFT if controls.dx < 0 else RIGHT


DESCRIPTION = GameDescription(
    make_game=Lamps,
    make_bot=LampsBot,
    view="example_lab.lamps_view:LampsView",
    ladders=Path(__file__).parent / "levels",
    text=GameText("Lamps", "Pick the lamp that lights up, before it goes out.", ("lamp", "lamps")),
)
