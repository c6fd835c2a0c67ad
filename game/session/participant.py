"""The simulated participant stands in for a person: it works the controls, answers, and drives the simulated EEG."""

import math

import numpy as np

from bci.control import Pace
from game.rules.base import TICK_RATE, Bot, BotTraits, Controls
from game.rules.fixation import FixationBot
from game.rules.games import make_bot
from game.rules.ladder import load_ladder
from game.rules.search import SearchBot
from game.session.blocks.base import Block, Choice
from game.session.blocks.game import GameBlock
from game.session.blocks.rest import Rest

READING_SECONDS = 4
"""In a window, a bot leaves a question on the screen for this long."""
IDLE_ENGAGEMENT = 0.1
_ENGAGEMENT = {"search": 0.9, "monitor": 0.5, "video": 0.4}
_TOLERANCE = 0.25
"""A speed within this log ratio of the suited one feels just right."""
_USUAL_SKILL = 4
"""The simulated headset assumes this skill when a person plays."""


class SimulatedParticipant:
    """A simulated participant acts on blocks from outside. Without `traits` a person plays, with simulated EEG."""

    def __init__(self, traits: BotTraits | None, *, headless: bool) -> None:
        self._traits = traits
        self._reading_ticks = 0 if headless else READING_SECONDS * TICK_RATE
        self.bot: Bot | None = None
        """It plays the current block, if that block has controls."""

    def begin(self, block: Block, seed: int) -> None:
        """Get ready to play a block."""
        if isinstance(block, Rest):
            return  # and keep the bot, whose skill may have drifted, to judge the game that has just ended
        self.bot = None
        if self._traits and isinstance(block, GameBlock):
            self.bot = make_bot(block.setup.ladder.game, self._traits, seed)
        elif self._traits and block.kind in ("search", "fixation"):
            self.bot = (SearchBot if block.kind == "search" else FixationBot)(self._traits, seed)

    def act(self, block: Block) -> Controls | None:
        """Answer the block if it asks something, and return the controls for this tick if it has any."""
        if isinstance(block, Choice) and block.answer is None and block.ticks >= self._reading_ticks:
            if isinstance(block, Rest) and block.asks:
                block.pace = self.judge_pace(block.after)
            block.choose(block.simulated_answer, simulated=True)
        return self.bot.act(block.activity) if self.bot and block.activity else None

    def judge_pace(self, game: GameBlock) -> Pace | None:
        """Return its answer about a game's pace, by how far the speed is from the one that matches its skill."""
        ladder = game.setup.ladder
        standard = load_ladder(ladder.game).speeds
        skill = self.bot.skill if self.bot else _USUAL_SKILL
        suited = float(np.interp(skill, range(1, len(standard) + 1), standard))
        excess = math.log(ladder.speeds[game.level - 1] / suited)
        return "fast" if excess > _TOLERANCE else "slow" if excess < -_TOLERANCE else "right"

    def engagement(self, block: Block) -> float:
        """Return how engaged it is in a block, from 0 to 1.

        In a game this peaks where the speed matches its skill, and overload lowers it less than boredom does.
        """
        if not isinstance(block, GameBlock):
            return _ENGAGEMENT.get(block.kind, IDLE_ENGAGEMENT)
        ratio = math.log(block.level / (self.bot.skill if self.bot else _USUAL_SKILL))
        return 0.15 + 0.75 * math.exp(-((ratio / (0.45 if ratio < 0 else 0.6)) ** 2))
