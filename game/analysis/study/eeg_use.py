"""This module says how far one person's EEG can be believed, and how much it changed their play."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from bci.errors import BciError
from bci.models.trust import THRESHOLD
from game.errors import GameError
from game.store.players import models
from game.store.sessions.summary import Summary
from game.study.results import Results


class ModelWarnings(NamedTuple):
    """These say what else a person's model may have learnt in place of engagement."""

    tremor: bool
    eyes: bool | None
    """Eye movement alone told the states apart, or the model could not be told from it. None means unchecked."""
    eyes_accuracy: float | None


def is_doubtful(warnings: ModelWarnings | None) -> bool:
    return bool(warnings and (warnings.tremor or warnings.eyes))


class Steering(NamedTuple):
    """Of so many decisions, the EEG was weighed in `steered`, and `changed` differ from those made without it."""

    decisions: int
    steered: int
    changed: int

    @classmethod
    def of(cls, sessions: Iterable[Summary]) -> "Steering":
        """Add up some sessions. While a study is blind, its sessions give zeros."""
        summaries = list(sessions)
        eeg = [each.eeg for each in summaries if each.eeg]
        decisions = sum(len(each.levels) for each in summaries)
        return cls(decisions, sum(each.steered or 0 for each in eeg), sum(each.changed or 0 for each in eeg))


def model_warnings(results: Results) -> ModelWarnings | None:
    """Return the warnings of the person's model in the study, or None if they have none that can be read here."""
    if not (results.model and results.model.id):
        return None
    sessions = (session.folder for session in results.checked.sessions.values())
    for folder in (results.person.ledger.models.folder, *sessions):
        with suppress(BciError, GameError, OSError):
            model = models.load(folder, results.model.id)
            accuracy = model.eyes_accuracy
            eyes = None if accuracy is None else accuracy >= THRESHOLD - 1e-9 or model.coded_verdict[0] == "eyes"
            return ModelWarnings(model.tremor, eyes, accuracy)
    return None
