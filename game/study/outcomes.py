"""This module names the outcomes that a protocol measures, one of which a study takes as primary."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from game.store.sessions.timeline import BlockRecord
from game.study import schema
from game.study.ordering import Step, sample_steps


def _success(record: BlockRecord) -> float | None:
    collected, missed, _ = record.counts
    return collected / (collected + missed) if collected + missed else None


GAME_MEASURES: dict[str, Callable[[BlockRecord], float | None]] = {
    "success": _success,
    "collected": lambda record: record.counts[0],
    "missed": lambda record: record.counts[1],
    "hits": lambda record: record.counts[2],
}
MEASURES = (*GAME_MEASURES, "estimate")
"""These outcomes need no questionnaire. The estimate steers the adaptive arm, so it is no independent outcome."""
ABILITY = "ability"
SEARCH_MEASURES = {f"search.{name}": name for name in ("concentration", "accuracy", "processed")}
"""Each outcome of a symbol search is this field of its result."""
RESERVED_NAMES = (*MEASURES, ABILITY)


class TimePoint(NamedTuple):
    """In parallel groups, an outcome is taken at a visit, after this many of that visit's games in the arm."""

    visit: int
    games: int = 0


BASELINE = TimePoint(1)


@dataclass(frozen=True)
class ScoreOutcome:
    """This outcome is a questionnaire's score. If an arm asks it on several occasions, it is that of one of them."""

    questionnaire: str
    score: str
    occasion: str | None = None


def occasion_of(step: Step, steps: Sequence[Step]) -> str | None:
    """Return when in its arm a questionnaire is asked, or None outside the arms, where its name is its condition.

    The occasion is the name that its author gave it. Without one it is "after" a game of the arm, the name of the arm's
    other task that it follows, or "before".
    """
    if step.arm is None or step.spec.name:
        return step.arm and step.spec.name
    task = steps[step.sources[0]] if step.sources else None
    if task is None or task.arm != step.arm:
        return "before"
    return "after" if task.spec.kind == "game" else task.name


def occasions(protocol: schema.Protocol) -> dict[str, list[str]]:
    """Return the occasions, in order, of each questionnaire that a crossover's arm asks on more than one."""
    if protocol.parallel:
        return {}
    steps, found = sample_steps(protocol), {name: list[str]() for name in protocol.questionnaires}
    for step in steps:
        if isinstance(step.spec, schema.Questions) and step.period == 1:
            found[step.spec.questionnaire].append(str(occasion_of(step, steps)))
    return {name: list(dict.fromkeys(each)) for name, each in found.items() if len(set(each)) > 1}


def score_outcomes(protocol: schema.Protocol) -> Mapping[str, ScoreOutcome]:
    """Return the scores by name. Occasions are never averaged: QUESTIONNAIRE.SCORE alone means the last."""
    found, several = {}, occasions(protocol)
    for name, form in protocol.questionnaires.items():
        for score in form.score:
            asked = several.get(name, [])
            key = name if name in (protocol.measures or ()) else f"{name}.{score.name}"
            found[key] = ScoreOutcome(name, score.name, asked[-1] if asked else None)
            found |= {f"{each}.{key}": ScoreOutcome(name, score.name, each) for each in asked}
    return found


def outcome_names(protocol: schema.Protocol) -> list[str]:
    """Return the outcomes that a study of the protocol can name as primary."""
    steps = sample_steps(protocol)
    names = dict.fromkeys([*score_outcomes(protocol), *MEASURES, ABILITY, *SEARCH_MEASURES])
    if protocol.parallel:
        return [name for name in names if set(time_points(protocol, name)) - {BASELINE}]
    return [name for name in names if measuring_steps(protocol, name, steps)]


def measuring_steps(protocol: schema.Protocol, name: str, steps: Sequence[Step]) -> list[Step]:
    """Return the steps that give an outcome."""
    if score := score_outcomes(protocol).get(name):
        return [step for step in steps if getattr(step.spec, "questionnaire", None) == score.questionnaire]
    if name in SEARCH_MEASURES:  # A search that only trains the model is an outcome where there is no other.
        searches = [step for step in steps if isinstance(step.spec, schema.Search)]
        return [step for step in searches if not getattr(step.spec, "label", None)] or searches
    games = [(step, step.spec) for step in steps if isinstance(step.spec, schema.Game)]
    fixed = [(step, spec) for step, spec in games if spec.mode == "fixed" and not spec.options.get("practice")]
    if name == ABILITY:
        calibrations = [(step, step.spec) for step in steps if isinstance(step.spec, schema.Calibration)]
        flights, rising = (
            [step for step, spec in each if protocol.ladder_key(spec)[0] == protocol.game]
            for each in (fixed, calibrations)
        )
        return flights or rising
    if protocol.parallel:  # Where the speed follows the arm, counts say nothing of the person.
        return [step for step, _ in fixed if name in GAME_MEASURES]
    return [step for step, _ in games if name in MEASURES]


def time_point(step: Step, steps: Sequence[Step]) -> TimePoint:
    """Return when a step is done, relative to the play in the arm."""
    earlier = (each for each in steps[: step.number] if each.visit == step.visit)
    return TimePoint(step.visit, sum(getattr(each.spec, "mode", None) == "arm" for each in earlier))


def time_points(protocol: schema.Protocol, name: str) -> dict[TimePoint, str]:
    """Return when parallel groups give an outcome, in order, with a name for each time."""
    steps = sample_steps(protocol)
    points = sorted({time_point(step, steps) for step in measuring_steps(protocol, name, steps)})
    visits = [point.visit for point in points]
    return {
        point: protocol.visit_name(point.visit)
        + (f" after game {point.games}" if point.games else " before play") * (visits.count(point.visit) > 1)
        for point in points
    }


def has_baseline(protocol: schema.Protocol, name: str) -> bool:
    return BASELINE in time_points(protocol, name)


def explain_outcome(protocol: schema.Protocol, name: str) -> str | None:
    """Return a sentence on which of an arm's steps give an outcome, if there could be any doubt."""
    if protocol.parallel:
        return None
    if (score := score_outcomes(protocol).get(name)) and score.occasion:
        asked = ", ".join(occasions(protocol)[score.questionnaire])
        return f"Each arm asks {score.questionnaire} more than once ({asked}), and {name} is that of {score.occasion}."
    games = [
        step.name
        for step in sample_steps(protocol)
        if isinstance(step.spec, schema.Game) and step.period == 1 and not step.spec.options.get("practice")
    ]
    if name in GAME_MEASURES and len(games) > 1:
        return f"{name} is the mean over each arm's {len(games)} games ({', '.join(dict.fromkeys(games))})."
    return None
