"""This module chooses who and what is exported, under labels that lead back to nobody."""

import hashlib
import secrets
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from game.analysis.dates import started
from game.store.players.player import Player
from game.store.players.roster import all_players
from game.store.sessions.header import Purpose
from game.store.sessions.layout import is_blank
from game.store.sessions.stored import StoredSession
from game.store.sessions.timeline import BlockRecord
from game.store.studies.catalogue import all_studies
from game.store.studies.ledger import FinishedStep
from game.store.studies.study import Study
from game.study.results import LeftOut, Results, read_results, results_or_left_out

MOST_SHIFT = 36_500
_RANDOM_SHIFTS = range(365, 3651)


@dataclass
class Subject:
    """A subject is one person in an export, with their sessions and their results in each study that they are in."""

    label: str
    name: str
    """The name is for the operator's key, and must reach no file."""
    sessions: Sequence[StoredSession]
    results: Sequence[Results]
    problems: Sequence[str] = ()
    """Each says why their records in a study cannot be read."""
    shift: int = 0
    """Their dates move back by this many days."""

    @property
    def caveats(self) -> list[str]:
        """Return what the operator should know to be missing from their part of the export."""
        return [
            *self.problems,
            *(each for results in self.results if results.checked.finished for each in results.caveats),
        ]


def of_study(study: Study) -> list[Subject]:
    """Return a study's people under their numbers. Someone whose records cannot be read has no sessions."""
    subjects = [
        Subject(each.label, each.name, [], [], [each.problem])
        if isinstance(each, LeftOut)
        else Subject(each.person.label, each.person.code, _sessions(each), [each])
        for each in read_results(study)
    ]
    return sorted(subjects, key=lambda subject: (len(subject.label), subject.label))


def _sessions(results: Results) -> list[StoredSession]:
    """Return the sessions of a person's visits and of their play at home, in the order of play."""
    return sorted(
        [*results.checked.sessions.values(), *results.person.ledger.home_sessions()], key=lambda each: each.id
    )


def of_players(players: Sequence[Player]) -> list[Subject]:
    """Return players under labels made from their random codes, which are the same in every export."""
    people = defaultdict(list)
    for person in (person for study in all_studies() for person in study.people()):
        people[person.player.code].append(person)
    subjects = []
    for player in players:
        label, folders = hashlib.sha256(player.code.encode()).hexdigest()[:8], player.session_folders()
        sessions = [
            StoredSession(folder) for name, folder in folders.items() if player.counts(name) and not is_blank(folder)
        ]
        found = [results_or_left_out(person) for person in people[player.code]]
        results = [each for each in found if isinstance(each, Results)]
        problems = [each.problem for each in found if isinstance(each, LeftOut)]
        subjects.append(Subject(f"sub-{label}", player.listed_name, sessions, results, problems))
    return sorted(subjects, key=lambda subject: subject.label)  # the order of the names would say something


def everyone() -> list[Subject]:
    return of_players(all_players())


def shift_dates(subjects: Sequence[Subject], days: int | None) -> None:
    """Move everyone's dates back. Without `days`, each person gets a shift of their own, which is kept nowhere."""
    for subject in subjects:
        subject.shift = secrets.choice(_RANDOM_SHIFTS) if days is None else days


class ExportedSession:
    """This is one session of an export, which is read once for all the tables and files."""

    def __init__(self, subject: Subject, number: int, stored: StoredSession) -> None:
        self.subject, self.stored, self.label = subject, stored, f"ses-{number:02}"
        self.records, self.summary = stored.blocks(), stored.summary()
        self.results = next((each for each in subject.results if self._belongs_to(each)), None)
        checked = self.results.checked if self.results else None
        self._steps = {
            index: step
            for step in (self.results.steps if self.results else ())
            if step.session == stored.id and checked and checked.has_whole_log(step)
            for index in step.blocks
        }

    def _belongs_to(self, results: Results) -> bool:
        at_home = self.summary.purpose == Purpose.PLAY and self.summary.study == results.study.name
        return at_home or self.stored.id in results.checked.sessions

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
        """Return the arm, which is its code while blind, or else the block's name."""
        arm = record.details.arm
        return (self.results.study.arm_name(arm) if self.results else arm) or record.name or None

    def step(self, record: BlockRecord) -> FinishedStep | None:
        """Return the step of a study for which this block counts."""
        return self._steps.get(record.index)

    def period(self, record: BlockRecord) -> int | None:
        """Return the period in which a block was really played."""
        periods = self.results.checked.periods if self.results else {}
        return periods.get((self.stored.id, record.index), record.details.period)
