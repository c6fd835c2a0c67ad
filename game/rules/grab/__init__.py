"""Grab-Drag-Drop."""

from collections.abc import Mapping
from typing import Any

from game.rules.base import Assists, BotTraits
from game.rules.grab.bot import GrabBot
from game.rules.grab.game import GrabGame
from game.rules.grab.trial import Level
from game.rules.ladder import Ladder, load_ladder
from game.rules.parameters import Parameter
from game.rules.switches import read_switches

PARAMETERS = {
    "seconds": Parameter(float, low=1, high=99),
    "pause": Parameter(float, 1.0, low=0.3, high=30),
    "shapes": Parameter(bool, False),
    "conflict": Parameter(float, 0.0, high=1),
    "box_speed": Parameter(float, 0.0, high=600),
    "box_width": Parameter(float, 380.0, low=200, high=600),
    "tempo": Parameter(float, 1.0, low=0.5, high=2.5),
    "trials": Parameter(int, 10, low=1, high=1000),
}


def make_game(ladder: Ladder, level: int, seed: int, assists: Assists, options: Mapping[str, Any]) -> GrabGame:
    return GrabGame(_levels(ladder), level, seed, assists, **read_switches("grab", options, ("practice", "trials")))


def make_bot(traits: BotTraits, seed: int) -> GrabBot:
    return GrabBot(_levels(load_ladder("grab")), traits, seed)


def _levels(ladder: Ladder) -> list[Level]:
    return [Level(**{key: level[key] for key in PARAMETERS}) for level in ladder.levels]
