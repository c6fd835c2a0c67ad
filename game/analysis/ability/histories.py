"""This module turns a player's session summaries into a history of ability for each game, without reading a log."""

from collections.abc import Sequence
from dataclasses import dataclass

from bci.plugins import PluginError
from game.analysis.ability.change import Series
from game.analysis.ability.estimate import AbilityHistory, Trials
from game.errors import GameError
from game.rules.ladder import load_ladder
from game.store.sessions.header import Purpose
from game.store.sessions.summary import Summary


@dataclass(frozen=True)
class GameHistory:
    """This holds a player's history at one game, on whichever ladders they played it."""

    sessions: list[Summary]
    """These sessions had trials of the game. They are in the order of `ability`, oldest first."""
    numbers: list[int]
    """Each session has this number among the sessions of all the player's games."""
    ability: AbilityHistory
    speeds: Sequence[float]
    """These are the speeds of the standard ladder, for `level_of`, or those played if the game is not installed."""

    @property
    def series(self) -> Series:
        """Return the history in the form in which several games are judged together."""
        return Series(self.ability, self.numbers)

    @property
    def simulated(self) -> bool:
        """Return whether a bot played these sessions."""
        return self.sessions[0].bot


def game_histories(sessions: Sequence[Summary], *, bots: bool | None = None) -> dict[str, GameHistory]:
    """Return a history for each game, from the ordinary play among `player.sessions()` that was not excluded.

    A bot's sessions are never mixed with a person's. By default they are used only if no person has played.
    """
    played = [
        each
        for each in sessions
        if each.purpose == Purpose.PLAY and not each.excluded and any(totals.trials for totals in each.games)
    ]
    if bots is None:
        bots = all(each.bot for each in played)
    played = [each for each in played if each.bot == bots]
    trials: dict[str, dict[int, list[Trials]]] = {}
    for number, session in enumerate(played):
        for totals in session.games:
            for counted in totals.trials:
                trials.setdefault(totals.game, {}).setdefault(number, []).append(Trials(*counted))
    return {game: _history(game, by_number, played) for game, by_number in trials.items()}


def _history(game: str, trials: dict[int, list[Trials]], played: Sequence[Summary]) -> GameHistory:
    met = sorted({each.speed for session in trials.values() for each in session})
    speeds: Sequence[float]
    try:
        speeds = load_ladder(game).speeds
    except (GameError, PluginError):
        speeds = met
    ability = AbilityHistory(list(trials.values()), min(speeds[0], met[0]), max(speeds[-1], met[-1]))
    return GameHistory([played[number] for number in trials], list(trials), ability, speeds)
