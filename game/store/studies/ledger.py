"""A ledger lists the steps of a protocol that one person has finished, over all their sessions and visits."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from msgspec.structs import force_setattr, replace

import bci
from game.errors import GameError
from game.store.io.records import Record, decode
from game.store.players.models import ModelStore
from game.store.players.player import Player
from game.store.sessions.header import Purpose
from game.store.sessions.stored import StoredSession
from game.store.studies.journal import Journal, now
from game.store.studies.step_results import RESULT_TYPES, StepResult

T = TypeVar("T")


class FinishedStep(Record, frozen=True):
    """A step of the protocol was finished, in these `blocks` of this `session`."""

    step: int
    kind: str
    name: str
    visit: int
    session: str
    blocks: tuple[int, ...] = ()
    arm: str | None = None
    """This is the arm's code."""
    period: int | None = None
    """This is the arm's place in the person's allocated order, from 1."""
    about: int | None = None
    """This is the step that a questionnaire asks about."""
    events: int | None = None
    """Its blocks logged this many events besides inputs, so that lost lines show. The first release did not count."""
    result: Any = StepResult()
    """Its type is the one that `RESULT_TYPES` gives for the kind, or a plain `StepResult` if there is none."""

    def __post_init__(self) -> None:
        if not isinstance(self.result, StepResult):
            kind = RESULT_TYPES.get(self.kind, StepResult) if self.result else StepResult
            try:
                force_setattr(self, "result", msgspec.convert(self.result, kind))
            except ValueError as error:
                raise ValueError(f"the result of step {self.step} is wrong: {error}".replace(" - at", " at")) from error

    @property
    def moment(self) -> tuple[str, tuple[int, ...]]:
        """Return a key that sorts steps in the order in which they were really done."""
        return self.session, self.blocks


class Deviation(Record, frozen=True):
    """A deviation says how a person's visits, or the records of them, departed from the protocol."""

    kind: str
    words: str
    visit: int | None = None
    step: int | None = None
    arm: str | None = None
    telling: bool = False
    """A telling deviation would give an arm away, so it is withheld while the study is blind."""
    when: str = ""


class _StepsUndone(Record, frozen=True):
    """The steps from this one on are to be done again."""

    step: int = 0


class _FrozenValue(Record, frozen=True):
    """A setting, such as the assists, was fixed for the rest of the protocol."""

    name: str
    value: Any


class _SessionBegun(Record, frozen=True):
    """A visit was begun, or taken up again, in this session."""

    session: str


_ENTRY_TYPES: dict[str, type[Record]] = {
    "step": FinishedStep,
    "deviation": Deviation,
    "undo": _StepsUndone,
    "frozen": _FrozenValue,
    "session": _SessionBegun,
}


class Ledger:
    """A ledger holds one person's finished steps, deviations and frozen settings. Entries are only ever added."""

    def __init__(self, folder: Path, player: Player, study: str | None = None, codes: Collection[str] = ()) -> None:
        """In a study, `study` is its name and `codes` are those of its arms."""
        self.folder, self.player, self._study, self._codes = folder, player, study, codes
        self.models = ModelStore(folder, stand_ins_of=player.stand_ins)
        """These are the models that are frozen for the protocol."""
        self._journal = Journal(folder / "ledger.jsonl", _ENTRY_TYPES, self._check_arm)

    def finished_steps(self) -> dict[int, FinishedStep]:
        """Return the latest entry for each step, by number. Whether its session is still whole is not checked."""
        steps: dict[int, FinishedStep] = {}
        for entry in self._journal.read("step", "undo"):
            if isinstance(entry, FinishedStep):
                steps[entry.step] = entry
            else:
                steps = {number: step for number, step in steps.items() if number < entry.step}
        return dict(sorted(steps.items()))

    def history(self) -> list[FinishedStep]:
        """Return every step that was ever finished, with those that were later corrected or repeated."""
        return self._journal.read("step")

    def finish(self, step: FinishedStep) -> None:
        self._journal.append(step)

    def undo(self, first: int) -> None:
        """Have the steps from `first` on done again."""
        self._journal.append(_StepsUndone(first))

    def deviations(self) -> list[Deviation]:
        return self._journal.read("deviation")

    def add_deviation(self, deviation: Deviation) -> None:
        self._journal.append(replace(deviation, when=now()))

    def frozen(self, name: str, kind: type[T]) -> T | None:
        """Return what was fixed under this name, such as "assists", or None if nothing was."""
        values = [entry.value for entry in self._journal.read("frozen") if entry.name == name]
        return decode(values[-1], kind, self._journal.path) if values else None

    def freeze(self, name: str, value: object) -> None:
        self._journal.append(_FrozenValue(name, value))

    def lost_entries(self) -> int:
        """Return how many entries are missing before the last one."""
        return self._journal.lost_entries()

    def begin_session(self, name: str) -> None:
        self._journal.append(_SessionBegun(name))

    def session_names(self) -> list[str]:
        """Return every visit's session, oldest first, with any of the study's that the ledger has lost."""
        names = {Path(entry.session).name for entry in self._journal.read("session", "step")}
        return sorted(names | sessions_of_study(self.player, self._study, besides=names, purpose=Purpose.PROTOCOL))

    def home_sessions(self) -> list[StoredSession]:
        """Return the sessions that were played at home in the person's arm, oldest first, without excluded ones."""
        folders, names = self.player.session_folders(), sessions_of_study(self.player, self._study, (), Purpose.PLAY)
        return [StoredSession(folders[name]) for name in sorted(names) if self.player.counts(name)]

    def sessions(self) -> list[StoredSession]:
        """Return the sessions that are still this player's, and are not excluded."""
        folders, names = self.player.session_folders(), self.session_names()
        return [StoredSession(folders[name]) for name in names if name in folders and self.player.counts(name)]

    def labelled_eeg(self, steps: Sequence[FinishedStep], person: str | None = None) -> list[bci.Block]:
        """Return the labelled EEG of these steps, ready for `bci.train`."""
        segments = []
        for session in self.sessions():
            if only := {index for step in steps if step.session == session.id for index in step.blocks}:
                segments += session.labelled(only=only, person=person)
        return segments

    def _check_arm(self, entry: Record) -> None:
        if self._study is not None and getattr(entry, "arm", None) not in (None, *self._codes):
            raise ValueError("its arm is none of the study's")


def named_sessions(folder: Path) -> set[str]:
    """Return the sessions that a ledger or a copy of it names, however damaged its other entries are."""
    found = set()
    for path in folder.glob("*ledger*"):
        with suppress(GameError):
            entries = Journal(path, {"session": _SessionBegun, "step": _SessionBegun}).read_sound("session", "step")
            found |= {Path(entry.session).name for entry in entries}
    return found


def sessions_of_study(
    player: Player, study: str | None, besides: Collection[str] = (), purpose: Purpose | None = None
) -> set[str]:
    """Return the names of a player's sessions whose own headers say that they belong to the study."""
    found = set()
    for name, folder in player.session_folders().items():
        with suppress(GameError):
            header = StoredSession(folder).header if study and name not in besides else None
            if header and header.study == study and purpose in (None, header.purpose):
                found.add(name)
    return found


def own_ledgers(player: Player, digest: str) -> list[Ledger]:
    """Return the ledgers of a player's runs of one protocol outside any study, oldest first."""
    folders = (player.folder / "courses").glob(f"{digest}-{'[0-9]' * 5}")
    return [Ledger(folder, player) for folder in sorted(folders)]


def new_own_ledger(player: Player, digest: str) -> Ledger:
    """Return the ledger of a player's next run of a protocol outside any study."""
    return Ledger(player.folder / "courses" / f"{digest}-{len(own_ledgers(player, digest)) + 1:05}", player)
