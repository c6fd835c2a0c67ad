"""What the steps of one session share: the protocol, the person's course, and what has been frozen for them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Any

from msgspec import structs

from game.rules.ladder import Ladder
from game.session.difficulty import DifficultyControl
from game.session.session import Session
from game.store.io.records import DamagedFile, decode, to_plain
from game.store.players.settings import Calibration, Comfort
from game.store.sessions.events import BlockLabelled, Deviated
from game.store.sessions.stored import StoredSession
from game.store.studies.courses import Course, Deviation, DoneStep
from game.store.studies.study import Person
from game.study.ordering import Step
from game.study.schema import Protocol

SHORTEST_SECONDS = 1.0
_ASSISTS = ("smoothing", "colour_safe", "fast_drop")

Opinion = Callable[[float, str | None], float]
"""How far up a scale a bot answers, from how engaged it was and the mode of its arm."""


def by_engagement(engagement: float, mode: str | None) -> float:
    return 0.35 + 0.55 * engagement


@dataclass(frozen=True)
class Assignment:
    """One person's protocol, unrolled."""

    protocol: Protocol
    steps: Sequence[Step]
    course: Course
    key: Mapping[str, str]
    """From each arm's code to its name."""
    person: Person | None = None
    scale: float = 1.0
    """Multiplies every length of time."""
    opinion: Opinion = by_engagement
    seed: int | None = None
    """What ordered the steps, where no study keeps it."""

    def pending(self) -> list[Step]:
        done = self.course.done()
        return [step for step in self.steps if step.number not in done]

    def seconds(self, written: float) -> float:
        return max(SHORTEST_SECONDS, written * self.scale)

    def calibration(self, ladder: Ladder) -> Calibration | None:
        """The frozen one, or else the player's own, which its first use freezes."""
        frozen = self.course.frozen(calibration_name(ladder), lambda value: decode(value, Calibration, "calibration"))
        return frozen or self.course.player.calibration(ladder.game, ladder.name)


def calibration_name(ladder: Ladder) -> str:
    return f"calibration {ladder.game} {ladder.name}"


def amend_label(folder: Path, label: BlockLabelled) -> None:
    """Label a block of a session that has ended, unless that session is gone or cannot be read."""
    with suppress(DamagedFile):
        StoredSession(folder).amend(label)


@dataclass
class VisitContext:
    assignment: Assignment
    session: Session
    done: dict[int, DoneStep]
    difficulty_controls: dict[tuple[object, ...], DifficultyControl] = field(default_factory=dict)
    calibrations: dict[str, Calibration] = field(default_factory=dict)
    deviations: list[Deviation] = field(default_factory=list)
    engagements: dict[int, float] = field(default_factory=dict)
    """How engaged a bot was at the end of each step."""
    task_ended: float | None = None

    def __post_init__(self) -> None:
        self.protocol, self.course = self.assignment.protocol, self.assignment.course
        self.random = Random(self.session.rig.next_seed())
        comfort = self.session.player.comfort
        frozen = self.course.frozen("assists", lambda value: decode(value, Comfort, "assists"))
        assists = {name: getattr(frozen or comfort, name) for name in _ASSISTS}
        if frozen is None:
            self.freeze("assists", assists)
        self.comfort = structs.replace(comfort, **assists)

    @property
    def has_eeg(self) -> bool:
        headset = self.session.rig.headset
        return bool(headset and headset.info)

    def mode(self, step: Step) -> str | None:
        return self.protocol.arms[self.assignment.key[step.arm]].mode if step.arm else None

    def sources(self, step: Step) -> list[DoneStep]:
        return [self.done[number] for number in step.sources if number in self.done]

    def freeze(self, name: str, value: Any) -> None:
        self.session.try_save(lambda: self.course.freeze(name, value))

    def freeze_calibration(self, ladder: Ladder, calibration: Calibration) -> None:
        self.calibrations[calibration_name(ladder)] = calibration
        self.freeze(calibration_name(ladder), to_plain(calibration))

    def deviate(self, kind: str, words: str, step: Step, *, telling: bool = False) -> None:
        deviation = Deviation(kind, words, step.visit, step.number, step.arm, telling)
        self.deviations.append(deviation)
        self.session.try_save(lambda: self.course.deviate(deviation))
        if not telling:
            self.session.log(Deviated(kind, words, step.number))

    def label(self, session: str, block: int, label: str | None, part: tuple[float, float] | None = None) -> None:
        """Label a block of this session or of an earlier one."""
        event, folder = BlockLabelled(block, label, part), self.session.folder.with_name(session)
        if folder == self.session.folder:
            self.session.log(event)
        else:
            self.session.try_save(lambda: amend_label(folder, event))
