"""A study on disk holds its design, its participants and a log. The key to its arms' codes is kept apart."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, TypeVar

import msgspec
from msgspec import Meta

from bci.translatable import Translatable
from game.errors import GameError
from game.store.io.copies import group_copies, original_name
from game.store.io.files import data_folder
from game.store.io.formats import STUDY_LOG
from game.store.io.mergeable import MergeableStore
from game.store.io.records import DamagedFile, Record
from game.store.players.names import clean_name, name_key
from game.store.players.player import Player
from game.store.players.roster import players_folder
from game.store.sessions.blinding import UNBLINDED
from game.store.studies.design import Design
from game.store.studies.journal import Journal
from game.store.studies.ledger import Deviation, Ledger
from game.store.studies.study_log import LOG_TYPES, LogEntry, Unblinded

E = TypeVar("E", bound=LogEntry)

MOST_SITES, NUMBERS_PER_SITE = 50, 1000
"""Each site numbers its people within a thousand of its own, so that no two sites give out one label."""


class Allocated(Record, frozen=True):
    """A person was allocated to the arm with this code, at this position of their stratum's sequence."""

    arm: str
    position: Annotated[int, Meta(ge=0, lt=10**5)]


class Enrolment(Record, frozen=True, kw_only=True):
    """An enrolment says who a participant is in the study, and whether they have withdrawn."""

    code: str
    age_group: str
    consent: str
    """This is the day of consent, in ISO form."""
    number: Annotated[int, Meta(ge=1)]
    """People are numbered from 1 as they enrol, and the number decides their order of arms."""
    player: str
    own_player: bool = True
    """This is true if the study made the player, and so erases the whole of it."""
    withdrawn: str | None = None
    reason: str = ""
    site: str | None = None
    """They were enrolled here, and are analysed under this site even if they move."""
    strata: dict[str, str] = msgspec.field(default_factory=dict)
    allocated: Allocated | None = None
    """It is None in a crossover."""
    place: Annotated[int, Meta(ge=0)] | None = None
    """In a study with sites, this decides their order of arms in place of the number."""
    moves: tuple[str, ...] = ()
    """They have moved to these sites, in this order."""

    @property
    def current_site(self) -> str | None:
        return self.moves[-1] if self.moves else self.site

    def __post_init__(self) -> None:
        if not self.player.isalnum():  # it names the folder that an erasure deletes
            raise ValueError("it names no player")


def participant_label(number: int) -> str:
    """Return the name under which exports and reports give the person with this number."""
    return f"sub-{number:02}"


def player_digest(code: str) -> str:
    """Return a name for a player by which sites can tell each other of an erasure, and which leads to nobody."""
    return hashlib.sha256(f"erased {code}".encode()).hexdigest()[:24]


class Participant:
    """A participant is a person in a study, with their enrolment, their player and their ledger."""

    def __init__(self, study: "Study", folder: Path, enrolment: Enrolment) -> None:
        self.study, self.folder, self.enrolment = study, folder, enrolment
        self.code, self.number, self.age_group = enrolment.code, enrolment.number, enrolment.age_group
        self.label = participant_label(self.number)
        self.player = Player(players_folder() / enrolment.player)
        self.ledger = Ledger(folder, self.player, study.name, study.design.codes)

    @property
    def is_enrolled(self) -> bool:
        """Return False once they have been erased."""
        return bool(MergeableStore(self.folder).names("enrolment"))

    @property
    def is_here(self) -> bool:
        """Return whether their visits take place on this computer, and not at another site."""
        return self.enrolment.current_site in (None, *self.study.own_sites())

    def require_here(self) -> None:
        if not self.is_here:
            raise GameError(
                Translatable(
                    "{code} is seen at the site {site}. To see them here, that site must move them.",
                    code=self.code,
                    site=self.enrolment.current_site,
                )
            )

    def save(self, enrolment: Enrolment) -> None:
        MergeableStore(self.folder).set("enrolment", enrolment)
        self.enrolment = enrolment

    def deviations(self) -> list[Deviation]:
        """Return the recorded deviations that may be shown now."""
        return [each for each in self.ledger.deviations() if not (each.telling and self.study.blind)]

    def add_note(self, words: str) -> None:
        """Record a deviation in the operator's own words."""
        self.ledger.add_deviation(Deviation("noted", words))


@dataclass(frozen=True)
class UnreadableEnrolment:
    """Someone has a folder in the study, but who they are cannot be read from it."""

    study: "Study"
    folder: Path
    number: int
    problem: str

    @property
    def label(self) -> str:
        return participant_label(self.number)


class Study:
    """A study runs one frozen protocol for each of its participants."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.id = folder, original_name(folder.name)
        design = MergeableStore(folder).get("study", Design)
        if design is None:
            raise DamagedFile(folder, Translatable("its design is lost"))
        self.design, self.name = design, design.name
        self.people_folder = folder / "people"
        self._log = Journal(folder / "log.jsonl", LOG_TYPES)

    @property
    def blind(self) -> bool:
        return self.design.blind and not (self.folder / UNBLINDED).is_file()

    @property
    def arms(self) -> list[str]:
        """Return the arms' names in the protocol's order, or their codes while the study is blind."""
        return list(self.design.codes if self.blind else self.design.heading.arms)

    def arm_name(self, code: str | None) -> str | None:
        """Return what may be shown of an arm: its code while the study is blind, and otherwise its name."""
        return code if self.blind or code is None else self.key()[code]

    def key(self) -> dict[str, str]:
        """Return each code's arm. While the study is blind, only running a visit and unblinding may use this."""
        if not self.design.blind:
            return {code: code for code in self.design.codes}
        keys = study_keys()
        key = keys.get(self.id, dict[str, str])
        if key is None or set(key) != set(self.design.codes) or set(key.values()) != set(self.design.heading.arms):
            raise GameError(
                Translatable(
                    "The key of {name} in {folder} is lost or damaged. Restore it from a backup.",
                    name=self.name,
                    folder=keys.folder,
                )
            )
        return key

    def unblind(self, reason: str) -> dict[str, str]:
        """Open the key for good, log the reason, and return the key."""
        key = self.key()
        if not self.blind:
            return key
        if not reason.strip():
            raise GameError(
                Translatable("Unblinding is logged with its reason. Say why, such as: data collection is complete.")
            )
        self.add_to_log(unblinded := Unblinded(reason))
        STUDY_LOG.write(self.folder / UNBLINDED, unblinded)
        return key

    def own_sites(self) -> list[str]:
        """Return the sites whose people this computer enrols and sees for visits."""
        own = MergeableStore(self.folder).get("own_sites", list[str])
        return self.design.sites if own is None else own

    def set_own_sites(self, sites: list[str]) -> None:
        MergeableStore(self.folder).set("own_sites", sites)

    def erased_people(self) -> dict[str, int]:
        """Return the numbers of those erased from a study with sites, by `player_digest`. No merge brings them back."""
        return MergeableStore(self.folder).get("erased", dict[str, int]) or {}

    def note_erased(self, digest: str, number: int) -> None:
        MergeableStore(self.folder).set("erased", self.erased_people() | {digest: number})

    def people(self) -> list[Participant]:
        """Return everyone whose enrolment can be read, in the order of enrolment, with those who withdrew."""
        return [each for each in self._enrolments() if isinstance(each, Participant)]

    def unreadable_enrolments(self) -> list[UnreadableEnrolment]:
        """Return those whom `people` leaves out. Whatever counts or lists the participants must name them."""
        return [each for each in self._enrolments() if isinstance(each, UnreadableEnrolment)]

    def find(self, code: str) -> Participant | None:
        wanted = name_key(clean_name(code))
        return next((person for person in self.people() if name_key(person.code) == wanted), None)

    def person(self, code: str) -> Participant:
        """Return the participant with this code, or raise an error that says why there may be none."""
        if person := self.find(code):
            return person
        doubts = "".join(
            Translatable(" It may be {label}: {problem}", label=each.label, problem=each.problem)
            for each in self.unreadable_enrolments()
        )
        remedy = doubts or Translatable(" Check the code, or enrol them first.")
        raise GameError(
            Translatable(
                "Nobody is enrolled in {name} under the code {code!r}.{remedy}",
                name=self.name,
                code=code,
                remedy=remedy,
            )
        )

    def folders_by_number(self) -> dict[int, list[Path]]:
        """Return each number's own folder, followed by any copies that a person or a sync program made of it."""
        groups = group_copies(self.people_folder.glob("[!.]*/"))
        return {int(name): folders for name, folders in groups.items() if name.isdecimal()}

    def add_to_log(self, entry: LogEntry) -> None:
        self._log.append(entry)

    def log(self, kind: type[E]) -> list[E]:
        """Return the log's entries of one kind, oldest first. `LogEntry` gives them all."""
        return self._log.read_sound(*(name for name, each in LOG_TYPES.items() if issubclass(each, kind)))

    def _enrolments(self) -> list[Participant | UnreadableEnrolment]:
        found = (self._enrolment(number, folders[0]) for number, folders in self.folders_by_number().items())
        return [each for each in found if each]

    def _enrolment(self, number: int, folder: Path) -> Participant | UnreadableEnrolment | None:
        """Return None for the empty folder that keeps an erased person's place in the allocation."""
        try:
            enrolment = MergeableStore(folder).get("enrolment", Enrolment)
            if enrolment is None and any(folder.glob("*ledger*")):
                raise DamagedFile(folder, Translatable("its enrolment is lost"))
            if enrolment and enrolment.number != number:
                raise DamagedFile(
                    folder, Translatable("it holds a copy of the enrolment of number {number}", number=enrolment.number)
                )
            if enrolment and self.design.parallel and getattr(enrolment.allocated, "arm", 0) not in self.design.codes:
                raise DamagedFile(folder, Translatable("its arm is none of the study's"))
        except (GameError, OSError) as error:
            return UnreadableEnrolment(self, folder, number, str(error))
        return Participant(self, folder, enrolment) if enrolment else None


def study_keys() -> MergeableStore:
    """Return the keys, which lie apart from the studies so that a study's folder can be handed to a blind analyst."""
    return MergeableStore(data_folder() / "study-keys")
