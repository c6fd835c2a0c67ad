"""The stunt plane of Ahmed et al. (2025): touch rings, avoid striped balloons."""

from collections.abc import Mapping
from typing import Any

from game.rules.base import Assists, BotTraits
from game.rules.ladder import Ladder
from game.rules.plane.bot import PlaneBot
from game.rules.plane.course import PARAMETERS
from game.rules.plane.flight import Flight, Practice
from game.rules.switches import read_switches

__all__ = ["PARAMETERS", "make_bot", "make_game"]


def make_game(ladder: Ladder, level: int, seed: int, assists: Assists, options: Mapping[str, Any]) -> Flight:
    practice = read_switches("plane", options, ("practice",))["practice"]
    return (Practice if practice else Flight)(ladder, level, seed, assists)


def make_bot(traits: BotTraits, seed: int) -> PlaneBot:
    return PlaneBot(traits, seed)
