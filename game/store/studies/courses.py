"""One person's way through a protocol: a ledger of the steps that are done, which may span sessions and visits."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

import bci
from game.store.io.appending import append_event, read_entries
from game.store.io.files import VERSION, DamagedFile, NewerFile
from game.store.io.shapes import RESULTS, require_shape
from game.store.players.models import ModelStore
from game.store.players.player import Player
from game.store.players.settings import Stored
from game.store.sessions.stored import UNREADABLE, StoredSession
from game.store.sessions.timeline import BlockRecord

S = TypeVar("S", bound=Stored)
T = TypeVar("T")


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


def require_kinds(stored: Stored, **shapes: Any) -> None:
    require_shape(vars(stored), shapes)


@dataclass(frozen=True)
class DoneStep(Stored):
    step: int
    kind: str
    name: str
    visit: int
    session: str
    blocks: Sequence[int] = ()
    """The indices of its blocks in that session."""
    arm: str | None = None
    """The arm's code."""
    period: int | None = None
    """1 for the person's first arm."""
    about: int | None = None
    """The step that a questionnaire asks about."""
    result: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_kinds(self, step=int, kind=str, name=str, visit=int, session=str, blocks=list | tuple, result=Mapping)
        require_kinds(self, arm=str | None, period=int | None, about=int | None)
        for index in self.blocks:
            require_shape(index, int, "list of blocks")
        if self.result:
            require_shape(self.result, RESULTS.get(self.kind, Mapping))


@dataclass(frozen=True)
class Deviation(Stored):
    kind: str
    words: str
    visit: int | None = None
    step: int | None = None
    arm: str | None = None
    telling: bool = False
    """It would give an arm away, so it is withheld while the study is blind."""
    when: str = ""

    def __post_init__(self) -> None:
        require_kinds(self, kind=str, words=str, visit=int | None, step=int | None, arm=str | None, telling=bool)


@dataclass(frozen=True)
class Taken:
    """A block that counts: its step was finished, and was not repeated."""

    step: DoneStep
    session: StoredSession
    record: BlockRecord


class Course:
    def __init__(self, folder: Path, player: Player, codes: Collection[str] | None = None) -> None:
        """`codes` are those of a study's arms."""
        self.folder, self.player, self._codes = folder, player, codes
        self.models = ModelStore(folder)
        """The model that the course has frozen."""
        self._ledger = folder / "ledger.jsonl"

    def done(self) -> dict[int, DoneStep]:
        """By step, in order. A later entry for a step replaces an earlier one."""
        steps: dict[int, DoneStep] = {}
        for entry in self._entries("step", "undo"):
            if entry["type"] == "step":
                step = self._parse(DoneStep, entry)
                steps[step.step] = step
            else:
                with self._reading(entry):
                    steps = {number: step for number, step in steps.items() if number < entry.get("step", 0)}
        return dict(sorted(steps.items()))

    def finish(self, step: DoneStep) -> None:
        self._write("step", asdict(step))

    def undo(self, first: int) -> None:
        """The steps from `first` on are to be done again."""
        self._write("undo", {"step": first})

    def deviations(self) -> list[Deviation]:
        return [self._parse(Deviation, entry) for entry in self._entries("deviation")]

    def deviate(self, deviation: Deviation) -> None:
        self._write("deviation", asdict(replace(deviation, when=now())))

    def frozen(self, name: str, parse: Callable[[Any], T]) -> T | None:
        """What was fixed under this name, such as "assists"; None if nothing was."""
        entries = [entry for entry in self._entries("frozen") if entry.get("name") == name]
        if not entries:
            return None
        with self._reading(entries[-1]):
            return parse(entries[-1].get("value"))

    def freeze(self, name: str, value: Any) -> None:
        self._write("frozen", {"name": name, "value": value})

    def session_names(self) -> list[str]:
        """Every session that was begun, oldest first."""
        return list(dict.fromkeys(str(entry.get("session")) for entry in self._entries("session", "step")))

    def begin_session(self, name: str) -> None:
        self._write("session", {"session": name})

    def sessions(self) -> list[StoredSession]:
        """Those that are still this player's, and not excluded."""
        folders = (self.player.folder / "sessions" / Path(name).name for name in self.session_names())
        return [StoredSession(each) for each in folders if each.is_dir() and self.player.counts(each.name)]

    def taken(self, steps: Sequence[DoneStep] | None = None) -> list[Taken]:
        steps = list(self.done().values()) if steps is None else steps
        found = []
        for session in self.sessions():
            if mine := [step for step in steps if step.session == session.id]:
                records = {record.index: record for record in session.blocks()}
                found += [Taken(step, session, records[i]) for step in mine for i in step.blocks if i in records]
        return found

    def labelled(self, steps: Sequence[DoneStep] | None = None, person: str | None = None) -> list[bci.Block]:
        """The labelled EEG of the steps that count, ready for `bci.train`."""
        steps = list(self.done().values()) if steps is None else steps
        blocks = []
        for session in self.sessions():
            if only := {index for step in steps if step.session == session.id for index in step.blocks}:
                blocks += session.labelled(only=only, person=person)
        return blocks

    def _entries(self, *kinds: str) -> list[dict[str, Any]]:
        entries = [entry for entry in read_entries(self._ledger) if entry["type"] in kinds]
        for entry in entries:
            if isinstance(version := entry.get("version"), int) and version > VERSION:
                raise NewerFile(self._ledger, version)
        return entries

    def _parse(self, kind: type[S], entry: dict[str, Any]) -> S:
        with self._reading(entry):
            found = kind.from_json(entry)
            if self._codes is not None and entry.get("arm") not in (None, *self._codes):
                raise TypeError("its arm is none of the study's")
            return found

    @contextmanager
    def _reading(self, entry: dict[str, Any]) -> Iterator[None]:
        try:
            yield
        except UNREADABLE as error:
            which = entry.get("step") if entry.get("step") is not None else entry.get("name", "")
            raise DamagedFile(self._ledger, f"at the entry {entry['type']} {which!r:.40}, {error}") from error

    def _write(self, kind: str, fields: Mapping[str, Any]) -> None:
        append_event(self._ledger, {"type": kind, "t": 0, "version": VERSION, **fields})


def own_courses(player: Player, digest: str) -> list[Course]:
    """The player's runs of one protocol outside any study, oldest first."""
    return [Course(folder, player) for folder in sorted((player.folder / "courses").glob(f"{digest}-*"))]


def new_own_course(player: Player, digest: str) -> Course:
    return Course(player.folder / "courses" / f"{digest}-{len(own_courses(player, digest)) + 1:05}", player)
