"""This module turns a player's session summaries into a history of ability for each game, without reading a log."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bci.plugins import PluginError
from game.analysis.ability.estimate import AbilityHistory, Trials
from game.errors import GameError
from game.rules.ladder import load_ladder
from game.store.sessions.header import Purpose
from game.store.sessions.summary import Summary


class Conditions(NamedTuple):
    """These conditions change what a speed demands, so ability is compared only between sessions that share them."""

    device: frozenset[str]
    assists: frozenset[tuple[str, str]]
    ladder: frozenset[str]


@dataclass(frozen=True)
class GameHistory:
    """This holds a player's history at one game, under whichever conditions they played it."""

    sessions: list[Summary]
    """These sessions had trials of the game. They are in the order of `ability`, oldest first."""
    numbers: list[int]
    """Each session has this number among the sessions of all the player's games."""
    conditions: list[Conditions]
    ability: AbilityHistory
    speeds: Sequence[float]
    """These are the speeds of the standard ladder, for `level_of`, or those played if the game is not installed."""

    def like(self, index: int) -> "GameHistory":
        """Return the history of the sessions that had the same conditions as that one."""
        kept = [number for number, each in enumerate(self.conditions) if each == self.conditions[index]]
        if len(kept) == len(self.sessions):
            return self
        return GameHistory(
            [self.sessions[each] for each in kept],
            [self.numbers[each] for each in kept],
            [self.conditions[index]] * len(kept),
            self.ability.only(kept),
            self.speeds,
        )


def counted_play(sessions: Sequence[Summary], *, bots: bool | None = None) -> list[Summary]:
    """Return the ordinary play among `player.sessions()` that was not excluded.

    A bot's sessions are never mixed with a person's. By default they are used only if no person has played.
    """
    played = [each for each in sessions if each.purpose == Purpose.PLAY and each.seconds and not each.excluded]
    if bots is None:
        bots = all(each.bot for each in played)
    return [each for each in played if each.bot == bots]


def game_histories(sessions: Sequence[Summary], *, bots: bool | None = None) -> dict[str, GameHistory]:
    """Return a history for each game, from the sessions that `counted_play` keeps."""
    played = [each for each in counted_play(sessions, bots=bots) if any(totals.trials for totals in each.games)]
    trials: dict[str, dict[int, list[Trials]]] = {}
    for number, session in enumerate(played):
        for totals in session.games:
            if totals.trials:
                trials.setdefault(totals.game, {}).setdefault(number, []).extend(map(Trials._make, totals.trials))
    return {game: _history(game, by_number, played) for game, by_number in trials.items()}


def _conditions(session: Summary, game: str) -> Conditions:
    parts = [each for each in session.games if each.game == game and each.trials]
    assists = {**session.assists, "spoken_calls": any(each.spoken_calls for each in parts)}
    return Conditions(
        frozenset(session.devices),
        frozenset((name, str(value)) for name, value in assists.items() if value),
        frozenset(each.ladder for each in parts),
    )


def _history(game: str, trials: dict[int, list[Trials]], played: Sequence[Summary]) -> GameHistory:
    met = sorted({each.speed for session in trials.values() for each in session})
    speeds: Sequence[float]
    try:
        speeds = load_ladder(game).speeds
    except (GameError, PluginError):
        speeds = met
    ability = AbilityHistory(list(trials.values()), min(speeds[0], met[0]), max(speeds[-1], met[-1]))
    sessions = [played[number] for number in trials]
    return GameHistory(sessions, list(trials), [_conditions(each, game) for each in sessions], ability, speeds)
