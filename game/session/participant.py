"""The simulated participant stands in for a person: it works the controls, answers, and drives the simulated EEG."""

import math

from game.rules.base import TICK_RATE, Bot, BotTraits, Controls
from game.rules.fixation import FixationBot
from game.rules.games import make_bot
from game.rules.search import SearchBot
from game.session.blocks.base import Block, Choice
from game.session.blocks.game import GameBlock

READING_SECONDS = 4
"""In a window, a bot leaves a question on the screen for this long."""
IDLE_ENGAGEMENT = 0.1
_ENGAGEMENT = {"search": 0.9, "monitor": 0.5, "video": 0.4}
_USUAL_SKILL = 4
"""The simulated headset assumes this skill when a person plays."""


class SimulatedParticipant:
    """It acts on a session's blocks from outside. Without `traits` a person plays, and it only simulates the EEG."""

    def __init__(self, traits: BotTraits | None, *, headless: bool) -> None:
        self._traits = traits
        self._reading_ticks = 0 if headless else READING_SECONDS * TICK_RATE
        self.bot: Bot | None = None
        """It plays the current block, if that block has controls."""

    def begin(self, block: Block, seed: int) -> None:
        """Get ready to play a block."""
        self.bot = None
        if self._traits and isinstance(block, GameBlock):
            self.bot = make_bot(block.setup.ladder.game, self._traits, seed)
        elif self._traits and block.kind in ("search", "fixation"):
            self.bot = (SearchBot if block.kind == "search" else FixationBot)(self._traits, seed)

    def act(self, block: Block) -> Controls | None:
        """Answer the block if it asks something, and return the controls for this tick if it has any."""
        if isinstance(block, Choice) and block.answer is None and block.ticks >= self._reading_ticks:
            block.choose(block.simulated_answer, simulated=True)
        return self.bot.act(block.activity) if self.bot else None

    def engagement(self, block: Block) -> float:
        """Return how engaged it is in a block, from 0 to 1.

        In a game this peaks where the speed matches its skill, and overload lowers it less than boredom does.
        """
        if not isinstance(block, GameBlock):
            return _ENGAGEMENT.get(block.kind, IDLE_ENGAGEMENT)
        ratio = math.log(block.level / (self.bot.skill if self.bot else _USUAL_SKILL))
        return 0.15 + 0.75 * math.exp(-((ratio / (0.45 if ratio < 0 else 0.6)) ** 2))
