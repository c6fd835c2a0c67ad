"""This module adds up a session's play for each game, with the trials by speed from which ability is estimated."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

from game.rules.base import TICK_RATE
from game.store.sessions import events
from game.store.sessions.game_settings import GameSettings
from game.store.sessions.summary import GameTotals, SpeedTrials


class BlockTally:
    """A block's tally takes the events of one game block, and can give its totals at any moment."""

    def __init__(self, settings: GameSettings) -> None:
        self._settings = settings
        self._ticks = self._absent_ticks = 0
        self._outcomes: list[events.OutcomeSeen] = []
        self._levels: list[int] = []
        self._spoken_calls = False

    def add(self, event: events.Event) -> None:
        match event:
            case events.Inputs():
                self._ticks = event.until
            case events.OutcomeSeen() if event.kind != "note":
                self._outcomes.append(event)
            case events.DecisionMade():
                self._levels.append(event.level)
            case events.CallsSpoken():
                self._spoken_calls = True
            case events.PlayerAbsent():
                self._absent_ticks += event.tick - event.since
                self._outcomes = [each for each in self._outcomes if not event.since < each.tick <= event.tick]

    def totals(self) -> GameTotals:
        settings, counts = self._settings, Counter(outcome.kind for outcome in self._outcomes)
        practice = settings.practice
        trials = (
            SpeedTrials(speed, int(outcome.kind == "success"), int(outcome.kind == "failure"))
            for outcome in self._outcomes
            if outcome.kind != "penalty" and not practice and (speed := self._speed(outcome))
        )
        return GameTotals(
            game=settings.game,
            ladder=settings.ladder_name,
            practice=practice,
            seconds=round(max(0, self._ticks - self._absent_ticks) / TICK_RATE, 3),
            collected=counts["success"],
            missed=counts["failure"],
            hits=counts["penalty"],
            best_run=self._best_run(),
            levels=tuple(self._levels),
            trials=_by_speed(trials),
            spoken_calls=self._spoken_calls,
        )

    def _best_run(self) -> int:
        best = run = 0
        for outcome in self._outcomes:
            ends = outcome.kind == "failure" or outcome.detail.get("ends_run")
            run = run + 1 if outcome.kind == "success" else 0 if ends else run
            best = max(best, run)
        return best

    def _speed(self, outcome: events.OutcomeSeen) -> float | None:
        """Return a trial's speed. A game that sets a trial before the level changes names the level that it had."""
        named = outcome.detail.get("level")
        level = named if type(named) is int and named > 0 else outcome.level
        with suppress(LookupError, TypeError, ValueError):  # a damaged ladder costs only the speeds
            if level and 0 < (speed := float(self._settings.ladder["level"][level - 1]["speed"])) < 1e9:
                return speed
        return None


def by_game(blocks: Iterable[GameTotals]) -> list[GameTotals]:
    """Return one sum for each game and ladder, in the order of play. A practice is summed apart."""
    groups: dict[tuple[str, str, bool], list[GameTotals]] = {}
    for block in blocks:
        groups.setdefault((block.game, block.ladder, block.practice), []).append(block)
    return [
        GameTotals(
            *key,
            seconds=round(sum(each.seconds for each in group), 3),
            collected=sum(each.collected for each in group),
            missed=sum(each.missed for each in group),
            hits=sum(each.hits for each in group),
            best_run=max(each.best_run for each in group),
            levels=tuple(level for each in group for level in each.levels),
            trials=_by_speed(trials for each in group for trials in each.trials),
            spoken_calls=any(each.spoken_calls for each in group),
        )
        for key, group in groups.items()
    ]


def _by_speed(trials: Iterable[SpeedTrials]) -> tuple[SpeedTrials, ...]:
    sums: dict[float, tuple[int, int]] = {}
    for speed, successes, failures in trials:
        earlier = sums.get(speed, (0, 0))
        sums[speed] = earlier[0] + successes, earlier[1] + failures
    return tuple(SpeedTrials(speed, *sums[speed]) for speed in sorted(sums))
