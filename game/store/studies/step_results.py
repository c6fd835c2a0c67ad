"""These records hold what the steps of a protocol found, as a participant's ledger stores it."""

from typing import Annotated, Literal

from msgspec import Meta

from game.store.io.records import Record

Share = Annotated[float, Meta(ge=0, le=1)]
Level = Annotated[int, Meta(ge=1, le=1000)]
Source = Literal["screen", "paper", "simulated", "pending"]
"""Answers are a bot's if they are simulated, and are on paper but not typed in yet if they are pending."""


class StepResult(Record, frozen=True):
    """This is the base of all results. On its own it stands for a step that found nothing, or was left out."""


class PracticeResult(StepResult, frozen=True):
    """The game was for practice, and so is no part of any outcome."""

    practice: bool


class CalibrationResult(StepResult, frozen=True):
    """A level calibration found these levels."""

    easy: Level
    optimal: Level
    hard: Level
    level_80: float | None = None
    shortened: bool = False


class SearchResult(StepResult, frozen=True):
    """A symbol search is scored up to the furthest symbol that was chosen."""

    processed: int
    right: int
    wrong: int
    omissions: int
    correctly_processed: int
    accuracy: Share | None
    concentration: int


class QuestionnaireResult(StepResult, frozen=True):
    """A questionnaire's answers are stored by item, and a score is None if one of its items is unanswered."""

    questionnaire: str
    answers: dict[str, int | float | None]
    scores: dict[str, int | float | None]
    bands: dict[str, str]
    source: Source


class GuessResult(StepResult, frozen=True):
    """The player or the operator named the arm that they think was played. None means that they could not tell."""

    who: str
    guess: str | None
    simulated: bool


class PlaybackResult(StepResult, frozen=True):
    """For each game that was played back, `parts` holds the times in its session that the chosen stretch covers."""

    parts: list[tuple[float, float] | None]
    simulated: bool


class TrainingResult(StepResult, frozen=True, kw_only=True):
    """A model was trained, unless `id` is None. It has `passed` if it met the protocol's requirement."""

    id: str | None
    pipeline: str | None = None
    accuracy: Share | None
    trusted: bool
    verdict: str
    classes: tuple[str, ...] = ()
    passed: bool = False
    eyes_accuracy: Share | None = None
    """Eye movement alone scored this. It is None if that was not checked."""


class ModelTestResult(StepResult, frozen=True):
    """A model had this balanced accuracy on the windows of a later recording."""

    accuracy: Share
    windows: int


RESULT_TYPES: dict[str, type[StepResult]] = {
    "game": PracticeResult,
    "calibration": CalibrationResult,
    "search": SearchResult,
    "questionnaire": QuestionnaireResult,
    "guess": GuessResult,
    "playback": PlaybackResult,
    "train": TrainingResult,
    "test": ModelTestResult,
}
"""A step of each of these kinds has a result of this type, if it has one."""
