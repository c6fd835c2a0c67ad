"""This module finds what a player can honestly be told about getting better."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from game.analysis.ability.assessment import judge_player
from game.analysis.ability.change import Direction, Verdict
from game.analysis.ability.histories import game_histories
from game.store.sessions.summary import Summary

_STEADY_RATIO = 1.15
"""A player whose pace seems to have changed by more than this is not told that it is steady."""


class Improvement(NamedTuple):
    """This says how play has gone since the first sessions. A fall is for the therapist to name, and is `unclear`."""

    overall: Literal["better", "steady", "unclear"]
    games: list[str]
    """The player has clearly got better at these games."""
    simulated: bool = False


def improvement(sessions: Sequence[Summary]) -> Improvement:
    """Return the sign of getting better. It rests on estimated ability, so a lifted limit or more play is none."""
    histories = game_histories(sessions)
    if not histories:
        return Improvement("unclear", [])
    judged, together = judge_player(histories)
    games = [game for game, each in judged.items() if _rose(each.verdict)]
    simulated = any(each.sessions[0].bot for each in histories.values())
    if _rose(together):
        return Improvement("better", games, simulated)
    steady = together.since_start.direction == Direction.STEADY and together.recent.direction != Direction.FELL
    steady &= 1 / _STEADY_RATIO < together.since_start.ratio < _STEADY_RATIO
    return Improvement("steady" if steady else "unclear", games, simulated)


def _rose(verdict: Verdict) -> bool:
    return verdict.since_start.direction == Direction.ROSE and verdict.recent.direction != Direction.FELL
