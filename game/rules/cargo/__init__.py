"""Cargo Hold, the falling-blocks game."""

from collections.abc import Mapping
from typing import Any

from game.rules.base import Assists, BotTraits
from game.rules.cargo.bot import CargoBot
from game.rules.cargo.game import CargoGame, Level
from game.rules.ladder import Ladder, load_ladder
from game.rules.parameters import Parameter
from game.rules.switches import read_switches

PARAMETERS = {
    "speed": Parameter(float, low=0.1, high=30),
    "large_pieces": Parameter(bool, True),
    "tempo": Parameter(float, 1.0, low=0.5, high=2.5),
}
_OPTIONS = ("practice", "fast_drop", "rising", "until_full")


def make_game(ladder: Ladder, level: int, seed: int, assists: Assists, options: Mapping[str, Any]) -> CargoGame:
    levels = [Level(**each) for each in ladder.levels]
    return CargoGame(levels, level, seed, assists, **read_switches("blocks", options, _OPTIONS))


def make_bot(traits: BotTraits, seed: int) -> CargoBot:
    return CargoBot(load_ladder("blocks").speeds, traits, seed)
