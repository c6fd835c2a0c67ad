"""Who and what is exported, under labels that lead back to nobody."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from game.analysis.player.adherence import started
from game.store.players.player import Player
from game.store.players.roster import all_players
from game.store.sessions.layout import session_names
from game.store.sessions.stored import StoredSession
from game.store.sessions.timeline import BlockRecord
from game.store.studies.courses import DoneStep
from game.store.studies.results import Results
from game.store.studies.study import Study, all_studies

MOST_SHIFT = 36_500
_RANDOM_SHIFTS = range(365, 3651)


@dataclass
class Subject:
    label: str
    name: str
    """For the operator's key. It must reach no file."""
    sessions: Sequence[StoredSession]
    results: Sequence[Results]
    """One for each study that they are in."""
    shift: int = 0
    """Days by which their dates move back."""


def of_study(study: Study) -> list[Subject]:
    return [
        Subject(person.label, person.code, person.course.sessions(), [Results(person)]) for person in study.people()
    ]


def of_players(players: Sequence[Player]) -> list[Subject]:
    """A label comes from the player's random code, so it is the same in every export, on every computer."""
    people = [person for study in all_studies() for person in study.people()]
    subjects = []
    for player in players:
        label, folder = hashlib.sha256(player.code.encode()).hexdigest()[:8], player.folder / "sessions"
        sessions = [StoredSession(folder / name) for name in session_names(folder) if player.counts(name)]
        results = [Results(person) for person in people if person.player.code == player.code]
        subjects.append(Subject(f"sub-{label}", player.listed_name, sessions, results))
    return sorted(subjects, key=lambda subject: subject.label)  # the order of the names would say something


def everyone() -> list[Subject]:
    return of_players(all_players())


def shift_dates(subjects: Sequence[Subject], days: int | None) -> None:
    """Without `days`, each person gets a shift of their own, which is kept nowhere."""
    for subject in subjects:
        subject.shift = secrets.choice(_RANDOM_SHIFTS) if days is None else days


class Visit:
    """One session, read once."""

    def __init__(self, subject: Subject, number: int, stored: StoredSession) -> None:
        self.subject, self.stored, self.label = subject, stored, f"ses-{number:02}"
        self.records, self.summary = stored.blocks(), stored.summary()
        self.results = next((each for each in subject.results if stored.id in each.person.course.session_names()), None)
        self.steps = [step for step in self.results.steps if step.session == stored.id] if self.results else []

    @property
    def key(self) -> dict[str, Any]:
        return {"participant_id": self.subject.label, "session_id": self.label}

    @property
    def started(self) -> datetime | None:
        moment = started(self.summary)
        return moment and moment - timedelta(self.subject.shift)

    @property
    def simulated_eeg(self) -> bool:
        return self.summary.simulated_eeg or self.stored.header.replayed_eeg

    @property
    def simulated(self) -> bool:
        return self.summary.bot or self.simulated_eeg

    def condition(self, record: BlockRecord) -> str | None:
        """The arm, which is its code while blind, or else the block's name."""
        arm = record.details.arm
        return (self.results.study.arm_name(arm) if self.results else arm) or record.name or None

    def step(self, record: BlockRecord) -> DoneStep | None:
        """The step of a study for which this block counts."""
        return next((step for step in self.steps if record.index in step.blocks), None)
