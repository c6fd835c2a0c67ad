"""Studies on disk: the frozen protocol, the people, the key to the arms' codes, and a log."""

import secrets
import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from game.errors import GameError
from game.store.io.appending import append_event, read_entries
from game.store.io.files import VERSION, DamagedFile, data_folder, write_json
from game.store.io.mergeable import MergeableStore
from game.store.io.shapes import Each
from game.store.players.player import Player
from game.store.players.roster import clean_name, players_folder, roster_lock
from game.store.players.settings import Stored
from game.store.sessions.blinding import UNBLINDED, studies_folder
from game.store.studies.courses import Course, Deviation, now, require_kinds


@dataclass(frozen=True)
class Design(Stored):
    """What is settled when a study is created."""

    name: str
    protocol: Mapping[str, Any]
    """With its ladders and questionnaires inside."""
    primary: str
    seed: int
    codes: Sequence[str] = ()
    """Of the arms: letters if they are blind, else their names."""
    blind: bool = False
    simulated: Mapping[str, Any] | None = None
    """For a simulated study, what was planted in it."""
    created: str = ""

    def __post_init__(self) -> None:
        require_kinds(self, name=str, primary=str, seed=int, codes=list | tuple)
        require_kinds(self, protocol={"name": str, "title": str, "arms": Each({"mode": str})}, blind=bool, created=str)
        if self.simulated is not None:
            require_kinds(self, simulated={"effect": int | float})
        if len({code for code in self.codes if isinstance(code, str)}) != len(self.protocol["arms"]):
            raise TypeError("its codes do not match its arms")


@dataclass(frozen=True)
class Enrolment(Stored):
    code: str
    age_group: str
    consent: str
    """The day, in ISO form."""
    number: int = 0
    """From 1, in the order of enrolment. It decides the order of the arms."""
    player: str = ""
    own_player: bool = True
    """The study made the player, and so erases the whole of it."""
    withdrawn: str | None = None
    reason: str = ""

    def __post_init__(self) -> None:
        require_kinds(self, code=str, age_group=str, consent=str, number=int, player=str, own_player=bool)
        if not self.player.isalnum():  # it names the folder that an erasure deletes
            raise TypeError("it names no player")


class Person:
    def __init__(self, study: "Study", folder: Path, enrolment: Enrolment) -> None:
        self.study, self.folder, self.enrolment = study, folder, enrolment
        self.code, self.number, self.age_group = enrolment.code, enrolment.number, enrolment.age_group
        self.player = Player(players_folder() / enrolment.player)
        self.course = Course(folder, self.player, study.design.codes)

    @property
    def label(self) -> str:
        """Who they are in exports. The report gives it too, so that the two can be joined."""
        return f"sub-{self.number:02}"

    def save(self, enrolment: Enrolment) -> None:
        MergeableStore(self.folder).set("enrolment", asdict(enrolment))
        self.enrolment = enrolment

    def deviations(self) -> list[Deviation]:
        return [each for each in self.course.deviations() if not (each.telling and self.study.blind)]


class Study:
    def __init__(self, folder: Path) -> None:
        self.folder, self.id = folder, folder.name
        design = MergeableStore(folder).get("study", Design.from_json)
        if design is None:
            raise DamagedFile(folder, "its design is lost")
        self.design, self.name = design, design.name

    @property
    def blind(self) -> bool:
        return self.design.blind and not (self.folder / UNBLINDED).is_file()

    @property
    def arms(self) -> list[str]:
        """In the protocol's order; while blind, the codes."""
        return list(self.design.codes if self.blind else self.design.protocol["arms"])

    def arm_name(self, code: str | None) -> str | None:
        """What may be shown of an arm: its code while blind, else its name."""
        return code if self.blind or code is None else self.key()[code]

    def key(self) -> dict[str, str]:
        """From code to arm. Only running a session and unblinding may use it while the study is blind."""
        if not self.design.blind:
            return {code: code for code in self.design.codes}
        key = _keys().get(self.id, dict)
        arms = set(self.design.protocol["arms"])
        if key is None or set(key) != set(self.design.codes) or set(map(str, key.values())) != arms:
            raise GameError(f"The key of {self.name} in {_keys().folder} is lost or damaged. Restore it from a backup.")
        return key

    def unblind(self, reason: str) -> dict[str, str]:
        key = self.key()
        if not self.blind:
            return key
        if not reason.strip():
            raise GameError("Unblinding is logged with its reason. Say why, such as: data collection is complete.")
        self.note("unblinded", reason=reason)
        write_json(self.folder / UNBLINDED, {"when": now(), "reason": reason})
        return key

    def people(self) -> list[Person]:
        """In the order of enrolment, with those who withdrew and left their data."""
        found = []
        for folder in sorted((self.folder / "people").glob("[0-9]*")):
            if enrolment := MergeableStore(folder).get("enrolment", Enrolment.from_json):
                found.append(Person(self, folder, enrolment))
        return found

    def find(self, code: str) -> Person | None:
        wanted = clean_name(code).casefold()
        return next((person for person in self.people() if person.code.casefold() == wanted), None)

    def person(self, code: str) -> Person:
        if person := self.find(code):
            return person
        raise GameError(
            f"Nobody is enrolled in {self.name} under the code {code!r}. Check the code, or enrol them first."
        )

    def add(self, enrolment: Enrolment) -> Person:
        """The folder of an erased person stays, empty, so that no place in the allocation is given twice."""
        people = self.folder / "people"
        number = 1 + max((int(each.name) for each in people.glob("*") if each.name.isdecimal()), default=0)
        person = Person(self, people / f"{number:05}", replace(enrolment, number=number))
        person.save(person.enrolment)
        self.note("enrolled", number=number)
        return person

    def note(self, kind: str, **fields: Any) -> None:
        """People appear by their number alone, so that erasure leaves nothing of them."""
        append_event(self.folder / "log.jsonl", {"type": kind, "t": 0, "version": VERSION, "when": now(), **fields})

    def log(self) -> list[dict[str, Any]]:
        """created, enrolled, withdrawn, erased, answers and unblinded, oldest first."""
        entries = read_entries(self.folder / "log.jsonl")
        return [{**entry, "when": str(entry.get("when", ""))} for entry in entries]

    def remove(self) -> None:
        """Its own files. Erase its people first."""
        shutil.rmtree(self.folder)
        for path in _keys().folder.glob(f"{self.id}.*"):
            path.unlink()


def _keys() -> MergeableStore:
    """Apart from the studies, so that a study's folder can be handed to a blind analyst."""
    return MergeableStore(data_folder() / "study-keys")


def all_studies() -> list[Study]:
    """By name. One that is damaged does not hide the others."""
    found = []
    for folder in studies_folder().glob("[!.]*"):
        with suppress(DamagedFile, NotADirectoryError):
            found.append(Study(folder))
    return sorted(found, key=lambda study: study.name.casefold())


def find_study(name: str) -> Study | None:
    wanted = clean_name(name).casefold()
    return next((study for study in all_studies() if study.name.casefold() == wanted), None)


def require_study(name: str) -> Study:
    if study := find_study(name):
        return study
    for folder in studies_folder().glob("[!.]*/"):
        Study(folder)  # if one is damaged, it may be this one: say so
    known = ", ".join(study.name for study in all_studies())
    remedy = f"Choose from {known}." if known else "Make one with `barnstorm study create`."
    raise GameError(f"There is no study {name!r}. {remedy}")


def add_study(design: Design, key: Mapping[str, str]) -> Study:
    design = replace(design, name=clean_name(design.name), created=now())
    with roster_lock():
        if find_study(design.name):
            raise GameError(f"There is a study called {design.name} already. Choose another name.")
        code = secrets.token_hex(6)
        if design.blind:
            _keys().set(code, dict(key))
        draft = studies_folder() / f".{code}"
        MergeableStore(draft).set("study", asdict(design))
        study = Study(draft.rename(studies_folder() / code))
    study.note("created", primary=design.primary)
    return study
