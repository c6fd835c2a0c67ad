"""This module gives one person's value of any outcome, by condition or by time. Report and export both use it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from statistics import fmean
from typing import TypeVar

from bci.plugins import PluginError
from game.analysis.ability.estimate import AbilityHistory, Trials, level_of
from game.errors import GameError
from game.rules.ladder import load_ladder
from game.store.sessions.game_totals import BlockTally
from game.store.sessions.stored import StoredSession
from game.store.studies.ledger import FinishedStep
from game.study import schema
from game.study.outcomes import ABILITY, SEARCH_MEASURES, TimePoint, measuring_steps, score_outcomes, time_point
from game.study.results import CountedBlock, Results

K = TypeVar("K")

_TITLES = {
    "success": "Success (share of trials)",
    "collected": "Successes per block",
    "missed": "Failures per block",
    "hits": "Penalties per block",
    "estimate": "Engagement estimate",
    ABILITY: "Ability (level of 80 % success)",
    "search.concentration": "Symbol search (right less wrong)",
    "search.accuracy": "Symbol search (share correct)",
    "search.processed": "Symbol search (symbols processed)",
}


def outcome_title(protocol: schema.Protocol, name: str) -> str:
    if (score := score_outcomes(protocol).get(name)) is None:
        return _TITLES.get(name, name)
    form, occasion = protocol.questionnaires[score.questionnaire], f" ({score.occasion})" * bool(score.occasion)
    if form.measure:
        return form.title + f" ({form.measure.unit})" * bool(form.measure.unit) + occasion
    return f"Questionnaire score {score.questionnaire}.{score.score}{occasion}"


def by_condition(results: Results, name: str) -> dict[str, float]:
    """Return an outcome of a crossover, or of a study without arms."""
    if name in (ABILITY, *SEARCH_MEASURES):
        return _grouped(results, name, results.condition)
    return results.outcome(name)


def by_time(results: Results, name: str) -> dict[TimePoint, float]:
    """Return an outcome of parallel groups."""
    planned = results.checked.steps
    return _grouped(results, name, lambda step: time_point(planned[step.step], planned))


def _grouped(results: Results, name: str, key: Callable[[FinishedStep], K]) -> dict[K, float]:
    numbers = {step.number for step in measuring_steps(results.protocol, name, results.checked.steps)}
    if name == ABILITY:
        games = defaultdict(list)
        for each in (each for each in results.blocks if each.step.step in numbers and each.record.game):
            games[key(each.step)].append(each)
        return {group: level for group, each in games.items() if (level := _ability(each)) is not None}
    found = results.values(name)
    if not found and name in SEARCH_MEASURES:
        found = [(step, getattr(step.result, SEARCH_MEASURES[name], None)) for step in results.steps]
    values = defaultdict(list)
    for step, value in found:
        if step.step in numbers and value is not None:
            values[key(step)].append(value)
    return {group: fmean(each) for group, each in values.items()}


def _ability(games: Sequence[CountedBlock]) -> float | None:
    """Return the level of 80 % success that these games show. Other visits have no say, so none changes afterwards."""
    trials: list[Trials] = []
    for each in games:
        record = each.record
        if record.game and record.game.level is None:  # A fixed level says nothing of the arm that it lies in.
            unmasked = StoredSession(each.session.folder, unmasked=True).blocks()
            record = next(block for block in unmasked if block.index == record.index)
        assert record.game
        tally, game = BlockTally(record.game), record.game.game
        for event in record.events:
            tally.add(event)
        trials += map(Trials._make, tally.totals().trials)
    if not trials:
        return None
    speeds: Sequence[float] = (played := sorted({each.speed for each in trials}))
    with suppress(GameError, PluginError):
        speeds = load_ladder(game).speeds
    history = AbilityHistory([trials], min(speeds[0], played[0]), max(speeds[-1], played[-1]))
    return round(level_of(history.of_session(0).speed, speeds), 3)
