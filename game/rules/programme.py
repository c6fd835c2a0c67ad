"""The programme of Today's flight says which kinds of leg are played, in what order and for how long."""

import random
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from game.rules.registry import BUILT_IN_GAMES, DEFAULT_GAME, describe

_ARRIVALS = (0, 1, 3, 5, 7, 9)
"""After the warm-up, the first new kind is due after this many flights, then the second, and so on."""
_LEARNING_ORDER = ("attention", "holding_back", None, "memory", "switching", None)
"""Each rule builds on an earlier one. None stands for a game on the ground."""
_GROUND_EVERY = 3
_LEG_SECONDS, _LONGEST_WARM_UP, _SHORTEST_LEG = 170, 90, 60
_STEP = 10
"""Lengths are multiples of the time between two decisions, so that the controller hears of every trial."""


class PlannedLeg(NamedTuple):
    """This is one leg of a programme."""

    game: str
    seconds: float


def is_flown(game: str) -> bool:
    """Return whether a kind is flown, and is not work on the ground."""
    return describe(game).practises is not None


def kinds() -> list[str]:
    """Return every kind that Today's flight can hold, in the order in which a player meets them."""
    waiting = [name for name in BUILT_IN_GAMES if name != DEFAULT_GAME]
    ordered = []
    for practises in ("steering", *_LEARNING_ORDER):
        ordered.append(next(name for name in waiting if describe(name).practises == practises))
        waiting.remove(ordered[-1])
    return [*ordered, *waiting]


def warm_up_kind(left_out: Collection[str] = ()) -> str:
    """Return the kind with which every flight begins, which is the simplest one that is flown."""
    return next(kind for kind in kinds() if kind not in left_out and is_flown(kind))


def programme(
    seconds: float, flights: int, last_played: Mapping[str, int], left_out: Collection[str] = ()
) -> list[PlannedLeg]:
    """Return the legs of a flight that follows so many `flights`.

    `last_played` holds the kinds that the player knows, each with the number of flights before they last played it.
    At least one kind that is flown must remain beside those `left_out`.
    """
    warm_up = warm_up_kind(left_out)
    others = [kind for kind in kinds() if kind != warm_up and kind not in left_out]
    due = others[: sum(flights >= arrival for arrival in _ARRIVALS)] if flights < _ARRIVALS[-1] else others
    new = [kind for kind in due if kind not in last_played][:1]
    if describe(warm_up).practises != "steering" and warm_up not in last_played:
        new = []  # the warm-up has a rule of its own to learn
    chance = random.Random(flights)
    known = [kind for kind in others if kind in last_played]
    # The kind that has waited longest tends to come first, and chance keeps the same ones from always going together.
    offered = new + sorted(known, key=lambda kind: last_played[kind] + chance.uniform(0, 1.5))

    warming = min(_LONGEST_WARM_UP, max(_SHORTEST_LEG, seconds / 5), seconds / 3)
    count = max(1 if seconds < 2 * _SHORTEST_LEG else 2, round((seconds - warming) / _LEG_SECONDS))
    flown = [kind for kind in offered if is_flown(kind)][:3]
    flown += [warm_up] * (len(flown) < min(count, 2))
    games = [flown[number % len(flown)] for number in range(count)]
    ground = [kind for kind in offered if not is_flown(kind)][:1]
    if ground and (ground == new or (flights % _GROUND_EVERY == 0 and not new)):
        if (seconds - warming) / (count + 1) < _SHORTEST_LEG:
            games.pop()
        games.insert(len(games) // 2, ground[0])
    return _timed([warm_up, *games], warming, seconds)


def _timed(games: Sequence[str], warming: float, seconds: float) -> list[PlannedLeg]:
    ends = [warming + (seconds - warming) * number / (len(games) - 1) for number in range(len(games) - 1)]
    if warming >= 2 * _STEP:
        ends = [_STEP * round(end / _STEP) for end in ends]
    return [PlannedLeg(game, end - start) for game, start, end in zip(games, [0, *ends], [*ends, seconds], strict=True)]
