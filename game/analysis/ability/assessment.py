"""This module states a player's ability at each game in levels of the standard ladder, and how it has changed."""

import math
from collections.abc import Mapping, Sequence
from datetime import date
from statistics import fmean
from typing import NamedTuple

from game.analysis.ability.change import (
    FEWEST_SESSIONS,
    Change,
    Direction,
    Series,
    Verdict,
    day_to_day_spread,
    judge,
    judge_game,
    present_ability,
)
from game.analysis.ability.estimate import Ability, level_of
from game.analysis.ability.histories import Conditions, GameHistory, game_histories
from game.analysis.dates import day_of
from game.store.io.records import Record
from game.store.sessions.summary import Summary

TREND_SESSIONS = 40
_CURRENT_SESSIONS = 10
"""A game is current if it was played within this many of the player's latest sessions."""


class Estimate(Record):
    """An estimate is the level of 80 % success on the standard ladder, with the ends of its 95 % interval."""

    level: float
    low: float
    high: float

    @property
    def is_vague(self) -> bool:
        """Return whether the interval is so wide that `level` would mislead."""
        return self.high > max(2.5 * self.low, self.low + 6)


class SessionAbility(Record):
    """This is the ability that one session showed."""

    day: date | None
    ability: Estimate
    changed: tuple[str, ...] = ()
    """These conditions differ from those of the session before: `device`, `assists` or `ladder`."""


class LevelChange(Record):
    """This is a verdict on a change in ability. A rise or a fall has the two levels that were compared."""

    direction: Direction
    before: float | None = None
    after: float | None = None
    since: date | None = None
    """The later of the two stretches of sessions began on this day."""


class GameProgress(Record):
    """This holds a player's ability at one game or kind of leg, and its change."""

    game: str
    ability: Estimate
    """This is their usual ability over the last three sessions at most."""
    change: Direction
    """This is the one verdict to name. A fall is never hidden behind a rise."""
    recent: LevelChange
    since_start: LevelChange
    sessions: int
    comparable: int
    """This many of the sessions had the same input device, assists and ladder as the last."""
    current: bool
    """The game is still being played."""
    trend: tuple[SessionAbility, ...]
    """These are the latest sessions, oldest first."""


class Assessment(NamedTuple):
    """An assessment holds a player's progress at each game, and the verdict on all of them together."""

    games: dict[str, GameProgress]
    together: Change
    log_speed: float
    """This is the mean over the current games of the log of the present ability, which tells when a fall deepens."""


class Judged(NamedTuple):
    """This pairs a verdict with the comparable sessions on which it rests."""

    history: GameHistory
    verdict: Verdict


def judge_player(histories: Mapping[str, GameHistory]) -> tuple[dict[str, Judged], Verdict]:
    """Return the verdict on each game, and on all together. Only sessions under the same conditions are compared."""
    judged = {game: _judge(history, len(histories)) for game, history in histories.items()}
    if len(judged) == 1:
        return judged, next(iter(judged.values())).verdict
    used = [each.history for each in judged.values()]
    places = {number: place for place, number in enumerate(sorted({n for each in used for n in each.numbers}))}
    return judged, judge([Series(each.ability, [places[number] for number in each.numbers]) for each in used])


def assess(sessions: Sequence[Summary]) -> Assessment:
    """Return the assessment of a player from `player.sessions()`."""
    if not (histories := game_histories(sessions)):
        return Assessment({}, Change(Direction.UNKNOWN), 0.0)
    judged, together = judge_player(histories)
    newest = max(each.numbers[-1] for each in histories.values())
    games, speeds = {}, []
    for game, history in histories.items():
        (compared, verdict), comparable = judged[game], history.like(-1)
        present, current = present_ability(comparable.ability), history.numbers[-1] > newest - _CURRENT_SESSIONS
        speeds += [math.log(present.speed)] * current
        if together.headline.direction == Direction.FELL and len(histories) > 1:
            verdict = _without_steady(verdict)
        games[game] = GameProgress(
            game,
            _in_levels(present, history),
            verdict.headline.direction,
            _level_change(verdict.recent, compared),
            _level_change(verdict.since_start, compared),
            len(history.sessions),
            len(comparable.sessions),
            current,
            tuple(_session(history, index) for index in range(len(history.sessions))[-TREND_SESSIONS:]),
        )
    return Assessment(games, together.headline, fmean(speeds))


def _without_steady(verdict: Verdict) -> Verdict:
    """A game that is played on few days lags behind a fall in all of them, and must not reassure beside it."""
    return Verdict(*(Change(Direction.UNKNOWN) if each.direction == Direction.STEADY else each for each in verdict))


def _judge(history: GameHistory, among: int) -> Judged:
    present = history.like(-1)
    others = [index for index, each in enumerate(history.conditions) if each != history.conditions[-1]]
    if others and len(present.sessions) < FEWEST_SESSIONS:
        # A gentler ladder or an assist is often the answer to a fall, and must not make that fall vanish.
        earlier = history.like(others[-1])
        if (verdict := judge_game(earlier.ability, among)).headline.direction == Direction.FELL:
            return Judged(earlier, verdict)
    return Judged(present, judge_game(present.ability, among))


def _in_levels(ability: Ability, history: GameHistory) -> Estimate:
    level, low, high = (level_of(speed, history.speeds) for speed in (ability.speed, ability.low, ability.high))
    return Estimate(round(level, 1), math.floor(10 * low) / 10, math.ceil(10 * high) / 10)


def _level_change(change: Change, history: GameHistory) -> LevelChange:
    if change.direction not in (Direction.ROSE, Direction.FELL):
        return LevelChange(change.direction)
    spread = day_to_day_spread(history.ability)
    before, after = (_in_levels(history.ability.usual(each, spread), history) for each in (change.before, change.after))
    # Of play that was far too easy only the lower end is known, and to name that understates the change.
    higher = before if change.direction == Direction.FELL else after
    first, last = (each.low if each is higher and each.is_vague else each.level for each in (before, after))
    return LevelChange(change.direction, first, last, day_of(history.sessions[change.after.start]))


def _session(history: GameHistory, index: int) -> SessionAbility:
    earlier, now = history.conditions[max(0, index - 1)], history.conditions[index]
    changed = tuple(name for name, old, new in zip(Conditions._fields, earlier, now, strict=True) if old != new)
    ability = _in_levels(history.ability.of_session(index), history)
    return SessionAbility(day_of(history.sessions[index]), ability, changed)
