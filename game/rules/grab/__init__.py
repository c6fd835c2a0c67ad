"""This package describes Grab-Drag-Drop, the game of Amprimo et al. (2023)."""

from game.resources import resource
from game.rules.description import GameDescription
from game.rules.grab.bot import GrabBot
from game.rules.grab.game import GrabGame, GrabOptions
from game.rules.grab.trial import GrabLevel

DESCRIPTION = GameDescription(
    make_game=GrabGame,
    make_bot=GrabBot,
    view="game.screens.views.grab:GrabView",
    ladders=resource("levels", "grab"),
    level=GrabLevel,
    options=GrabOptions,
    hand_control=True,
    movement="carry",
)
