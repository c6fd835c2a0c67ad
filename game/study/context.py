"""This module holds what the steps of one visit share."""

from contextlib import suppress
from dataclasses import dataclass, field
from random import Random

from msgspec.structs import replace

from game.rules.ladder import Ladder
from game.session.difficulty import DifficultyControl
from game.session.session import Session
from game.store.io.records import DamagedFile
from game.store.players.settings import Calibration, Comfort
from game.store.sessions.events import BlockLabelled, Deviated
from game.store.studies.ledger import Deviation, FinishedStep, Ledger
from game.study.assignment import Assignment, calibration_name
from game.study.ordering import Step
from game.study.sham import ShiftedEstimates

_ASSISTS = ("smoothing", "colour_safe", "fast_drop")


def amend_label(ledger: Ledger, session: str, label: BlockLabelled) -> None:
    """Label a block of a session that has ended, unless that session is gone or cannot be read."""
    for stored in ledger.sessions():
        if stored.id == session:
            with suppress(DamagedFile):
                stored.amend(label)


@dataclass
class VisitContext:
    """A visit's context gives each step the protocol, the session, the earlier steps and what has been frozen."""

    assignment: Assignment
    session: Session
    finished: dict[int, FinishedStep]
    """These steps need not be run, by number. The visit adds each one that it finishes."""
    difficulty_controls: dict[tuple[object, ...], DifficultyControl] = field(default_factory=dict)
    calibrations: dict[str, Calibration] = field(default_factory=dict)
    deviations: list[Deviation] = field(default_factory=list)
    engagements: dict[int, float] = field(default_factory=dict)
    """This holds how engaged a bot was at the end of each step."""
    shifted: ShiftedEstimates | None = None
    """A sham arm draws on these, through all its games."""
    task_ended: float | None = None

    def __post_init__(self) -> None:
        self.protocol, self.ledger = self.assignment.protocol, self.assignment.ledger
        self.random = Random(self.session.rig.next_seed())
        comfort = self.session.player.comfort
        frozen = self.ledger.frozen("assists", Comfort)
        assists = {name: getattr(frozen or comfort, name) for name in _ASSISTS}
        if frozen is None:
            self.freeze("assists", assists)
        self.comfort = replace(comfort, **assists)

    @property
    def has_eeg(self) -> bool:
        headset = self.session.rig.headset
        return bool(headset and headset.info)

    @property
    def day_to_day(self) -> bool:
        """Return whether arms remember and models are re-centred, as in every study since the first release."""
        return bool(self.assignment.person and self.assignment.person.study.design.day_to_day)

    def mode(self, step: Step) -> str | None:
        """Return the mode of a step's arm. It must never be shown."""
        return self.protocol.arms[self.assignment.key[step.arm]].mode if step.arm else None

    def sources(self, step: Step) -> list[FinishedStep]:
        """Return the finished steps that this one asks about, plays back, trains on or tests on."""
        return [self.finished[number] for number in step.sources if number in self.finished]

    def freeze(self, name: str, value: object) -> None:
        self.session.try_save(lambda: self.ledger.freeze(name, value))

    def freeze_calibration(self, ladder: Ladder, calibration: Calibration) -> None:
        self.calibrations[calibration_name(ladder)] = calibration
        self.freeze(calibration_name(ladder), calibration)

    def deviate(self, kind: str, words: str, step: Step, *, telling: bool = False) -> None:
        """Record a deviation. One that is `telling` would give an arm away, and stays out of the session's log."""
        deviation = Deviation(kind, words, step.visit, step.number, step.arm, telling)
        self.deviations.append(deviation)
        self.session.try_save(lambda: self.ledger.add_deviation(deviation))
        if not telling:
            self.session.log(Deviated(kind, words, step.number))

    def label(self, session: str, block: int, label: str | None, part: tuple[float, float] | None = None) -> None:
        """Label a block of this session or of an earlier one."""
        event = BlockLabelled(block, label, part)
        if session == self.session.folder.name:
            self.session.log(event)
        else:
            self.session.try_save(lambda: amend_label(self.ledger, session, event))
