"""This package offers the public names with which a plug-in writes a game's rules and bot. It does not import pygame.

docs/developer/game-plugins.md describes them, and `game.api.views` has the names for drawing.
"""

from game.rules.base import FIELD_HEIGHT, FIELD_WIDTH, TICK_RATE, Assists, Bot, BotTraits, Controls, Game, Outcome
from game.rules.description import GameDescription, GameStart, GameText
from game.rules.settings import Level, Options

__all__ = [
    "FIELD_HEIGHT",
    "FIELD_WIDTH",
    "TICK_RATE",
    "Assists",
    "Bot",
    "BotTraits",
    "Controls",
    "Game",
    "GameDescription",
    "GameStart",
    "GameText",
    "Level",
    "Options",
    "Outcome",
]
