"""This module reads how a player played from their latest logs: reaction times, kinds of error, and left against right.

A logged slot, column or cell is the side of the screen that the player saw. Only flights are ever mirrored, and they
are steered up and down.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from statistics import median
from typing import Literal, NamedTuple

from game.analysis.ability.histories import counted_play
from game.errors import GameError
from game.rules.cargo.hold import COLUMNS
from game.rules.search import SymbolSearch
from game.store.io.records import Record
from game.store.players.player import Player
from game.store.sessions.events import OutcomeSeen
from game.store.sessions.header import Purpose
from game.store.sessions.stored import UNREADABLE, StoredSession
from game.store.sessions.summary import Summary
from game.store.sessions.timeline import BlockRecord

SEARCH = "search"
LATEST_FLIGHTS, LATEST_TASKS = 12, 4
_CLEAR_ERRORS, _CLEAR_GAP = 3.0, 0.15
"""One side is called weaker if its share of success is lower by this many standard errors, and by this much."""
Side = Literal["left", "right"]


class SideCount(Record):
    """These are the trials on one side of the screen."""

    won: int
    trials: int
    reaction_time: float | None


class TaskDetails(Record):
    """This says how one game, or the symbol search, was played lately."""

    trials: int
    reaction_time: float | None
    """This is the median over the successful trials, in seconds."""
    errors: dict[str, int]
    """This counts each kind of error, the commonest first."""
    left: SideCount | None = None
    right: SideCount | None = None
    weaker_side: Side | None = None


class _Trial(NamedTuple):
    """A trial has an error unless it was won."""

    error: str | None
    side: Side | None = None
    reaction_time: float | None = None


@dataclass
class _Task:
    """This gathers one task's trials, and the errors that belong to no trial."""

    trials: list[_Trial] = field(default_factory=list)
    other_errors: Counter[str] = field(default_factory=Counter)


def read_details(player: Player, sessions: Sequence[Summary] | None = None) -> dict[str, TaskDetails]:
    """Return the details of each game in the latest play, and of the symbol search in training and protocols."""
    sessions = player.sessions() if sessions is None else sessions
    flights, folders = counted_play(sessions), player.session_folders()
    others = [each for each in sessions if each.purpose in (Purpose.TRAINING, Purpose.PROTOCOL) and not each.excluded]
    bots = all(each.bot for each in flights or others)
    tasks: dict[str, _Task] = defaultdict(_Task)
    for summary in (*flights[-LATEST_FLIGHTS:], *[each for each in others if each.bot == bots][-LATEST_TASKS:]):
        with suppress(GameError, OSError, *UNREADABLE):  # the report names damaged sessions elsewhere
            for block in StoredSession(folders[summary.session]).blocks():
                if block.kind == SEARCH:
                    _add_search(tasks[SEARCH], block)
                elif summary.purpose == Purpose.PLAY and not summary.blind and block.game and not block.game.practice:
                    _add_game(tasks[block.game.game], block)
    return {name: _summarise(task) for name, task in tasks.items() if task.trials}


def search_details(block: BlockRecord) -> TaskDetails:
    """Return the details of one block of symbol search."""
    _add_search(task := _Task(), block)
    return _summarise(task)


def _add_search(task: _Task, block: BlockRecord) -> None:
    """Each target up to the furthest choice is a trial. The log names only choices, so the pages are dealt again."""
    search = SymbolSearch(block.settings["seed"], 1, block.settings["options"])
    chosen = {each.detail["item"] for each in block.outcomes}
    for number, column in search.targets_before(max(chosen, default=-1) + 1):
        task.trials.append(_Trial(None if number in chosen else "omitted", _side(column + 0.5, search.layout.columns)))
    task.other_errors["wrong_symbol"] += block.counts[1]


def _add_game(task: _Task, block: BlockRecord) -> None:
    counted = set(map(id, block.outcomes))
    for outcome, side in _with_sides(block):
        if id(outcome) not in counted:
            continue
        if outcome.kind != "penalty":
            error = None if outcome.kind == "success" else str(outcome.detail.get("error") or outcome.name)
            time = outcome.detail.get("reaction_time")
            task.trials.append(_Trial(error, side, time if isinstance(time, int | float) else None))
        elif outcome.name != "touched":  # which only repeats a wrong ring
            task.other_errors[outcome.name] += 1


def _with_sides(block: BlockRecord) -> Iterator[tuple[OutcomeSeen, Side | None]]:
    """Yield each outcome with the side on which the object that was asked for stood, or on which a piece was put."""
    side = None
    for outcome in block.of(OutcomeSeen):
        detail = outcome.detail
        if {"objects", "request"} <= detail.keys():
            side = _side(detail["objects"].index(detail["request"]) + 0.5, len(detail["objects"]))
        elif {"piece", "column", "width"} <= detail.keys():
            side = _side(detail["column"] + detail["width"] / 2, COLUMNS)
        yield outcome, side


def _side(place: float, width: int) -> Side | None:
    return "left" if place < width / 2 else "right" if place > width / 2 else None


def _summarise(task: _Task) -> TaskDetails:
    errors = Counter(each.error for each in task.trials if each.error) + task.other_errors
    whole, left, right = (
        _count([each for each in task.trials if side in (None, each.side)]) for side in (None, "left", "right")
    )
    if not left.trials + right.trials:
        return TaskDetails(whole.trials, whole.reaction_time, dict(errors.most_common()))
    return TaskDetails(whole.trials, whole.reaction_time, dict(errors.most_common()), left, right, _weaker(left, right))


def _count(trials: Sequence[_Trial]) -> SideCount:
    won = [each for each in trials if each.error is None]
    times = [each.reaction_time for each in won if each.reaction_time]
    return SideCount(len(won), len(trials), round(median(times), 2) if times else None)


def _weaker(left: SideCount, right: SideCount) -> Side | None:
    if min(left.trials, right.trials) < 10:
        return None
    gap = right.won / right.trials - left.won / left.trials
    pooled = (left.won + right.won) / (left.trials + right.trials)
    error = math.sqrt(pooled * (1 - pooled) * (1 / left.trials + 1 / right.trials))
    return None if abs(gap) < max(_CLEAR_ERRORS * error, _CLEAR_GAP) else "left" if gap > 0 else "right"
