"""This package describes the stunt plane of Ahmed et al. (2025), in which the player touches rings and avoids striped
balloons.
"""

from game.resources import resource
from game.rules.description import GameDescription
from game.rules.plane.bot import PlaneBot
from game.rules.plane.course import PlaneLevel
from game.rules.plane.flight import Flight, Practice

DESCRIPTION = GameDescription(
    make_game=lambda start: Practice(start) if start.options.practice else Flight(start),
    make_bot=lambda _, traits, seed: PlaneBot(traits, seed),
    view="game.screens.views.plane:PlaneView",
    movement="steer",
    ladders=resource("levels", "plane"),
    level=PlaneLevel,
)
