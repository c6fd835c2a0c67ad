"""This package describes Cargo Hold, the game of falling pieces. Commands and stored files call it "blocks"."""

from game.resources import resource
from game.rules.cargo.bot import CargoBot
from game.rules.cargo.game import CargoGame, CargoLevel, CargoOptions
from game.rules.description import GameDescription

DESCRIPTION = GameDescription(
    make_game=CargoGame,
    make_bot=CargoBot,
    view="game.screens.views.cargo:CargoView",
    movement="fit",
    ladders=resource("levels", "blocks"),
    level=CargoLevel,
    options=CargoOptions,
)
