"""What a study's people did and said, as reports and exports need it. While blind, arms are their codes."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any

from game.store.sessions.timeline import BlockRecord
from game.store.studies.courses import DoneStep, Taken
from game.store.studies.study import Person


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
"""The outcomes that need no questionnaire. The estimate steers the adaptive arm, so it is no independent outcome."""


@dataclass(frozen=True)
class Answers:
    step: DoneStep
    condition: str
    questionnaire: str
    answers: Mapping[str, float | None]
    """By item. A ranking gives ITEM_OPTION: its place, from 1."""
    scores: Mapping[str, float | None]
    """None if one of a score's items is unanswered."""
    bands: Mapping[str, str]
    source: str
    """screen, paper, simulated (a bot's), or pending (on paper, and not typed in yet)."""


@dataclass(frozen=True)
class Guess:
    who: str
    """player or operator."""
    arm: str | None
    guess: str | None
    """An arm's name; None for "cannot tell"."""
    simulated: bool


class Results:
    """One person's. Each part is read once."""

    def __init__(self, person: Person) -> None:
        self.person, self.study = person, person.study
        self.steps = list(person.course.done().values())

    def arm(self, step: DoneStep) -> str | None:
        return self.study.arm_name(step.arm)

    def condition(self, step: DoneStep) -> str:
        """The arm, or else the block's name. A questionnaire has the name of what it asks about."""
        return self.arm(step) or step.name

    @property
    def order(self) -> list[str]:
        """The arms that were begun, in the order of play."""
        return list(dict.fromkeys(self.condition(step) for step in self.steps if step.arm))

    @cached_property
    def blocks(self) -> list[Taken]:
        return self.person.course.taken(self.steps)

    @cached_property
    def answers(self) -> list[Answers]:
        names = ("questionnaire", "answers", "scores", "bands", "source")
        return [
            Answers(step, self.condition(step), *(step.result[name] for name in names))
            for step in self._of("questionnaire")
        ]

    @property
    def guesses(self) -> list[Guess]:
        return [
            Guess(step.result["who"], self.arm(step), step.result["guess"], step.result["simulated"])
            for step in self._of("guess")
        ]

    @property
    def models(self) -> list[Mapping[str, Any]]:
        """The result of each `train` and `test` step."""
        return [{"kind": step.kind, **step.result} for step in self._of("train", "test")]

    def outcome(self, name: str) -> dict[str, float]:
        """The mean by condition of one of GAME_MEASURES, or of QUESTIONNAIRE.SCORE. Missing values are left out."""
        found: list[tuple[str, float | None]]
        if name in GAME_MEASURES:
            games = [each for each in self.blocks if each.step.kind == "game" and not each.step.result.get("practice")]
            found = [(self.condition(each.step), GAME_MEASURES[name](each.record)) for each in games]
        else:
            questionnaire, _, score = name.rpartition(".")
            answers = [each for each in self.answers if each.questionnaire == questionnaire]
            found = [(each.condition, each.scores.get(score)) for each in answers]
        values = defaultdict(list)
        for condition, value in found:
            if value is not None:
                values[condition].append(value)
        return {condition: fmean(each) for condition, each in values.items()}

    def _of(self, *kinds: str) -> list[DoneStep]:
        return [step for step in self.steps if step.kind in kinds and step.result]
