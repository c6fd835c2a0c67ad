"""This module names the outcomes that a protocol measures, one of which a study takes as primary."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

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
    """Return the occasions, in order, of each questionnaire that an arm asks on more than one."""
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
            found[f"{name}.{score.name}"] = ScoreOutcome(name, score.name, asked[-1] if asked else None)
            found |= {f"{each}.{name}.{score.name}": ScoreOutcome(name, score.name, each) for each in asked}
    return found


def outcome_names(protocol: schema.Protocol) -> list[str]:
    """Return the outcomes that a study of the protocol can name as primary."""
    has_game = any(entry.kind == "game" for _, entry in protocol.entries())
    return [*score_outcomes(protocol), *(MEASURES if has_game else ())]


def explain_outcome(protocol: schema.Protocol, name: str) -> str | None:
    """Return a sentence on which of an arm's steps give an outcome, if there could be any doubt."""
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
