"""These records hold a player's part in a trial: what Play gives them at home, and what their arm has learned.

They are local values, which no packed file holds. Whatever tells of the arm is wrapped, so that a glance at a file or
a search of the disk shows nothing. That guards against accident and not against intent: the computer must run the arm.
"""

import time
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import Annotated, Any, TypeVar

from msgspec import Meta, field
from msgspec.structs import replace

from bci.translatable import Translatable
from game.store.io.mergeable import MergeableStore
from game.store.io.records import DamagedFile, Record, decode, encode
from game.store.sessions.stand_ins import StandIns, name_prefix, subsets

T = TypeVar("T")
PROGRAMME = "programme"
_MEMORY = "arm_memory-"
_MOST_BYTES = 2**24
StudyId = Annotated[str, Meta(pattern=r"^[0-9a-f]{12}\Z")]
Level = Annotated[int, Meta(ge=1, le=1000)]


class YokedPath(Record, frozen=True):
    """In this session of a donor, the level stood this far from their calibrated one, decision by decision."""

    donor: int
    session: str
    offsets: Annotated[tuple[int, ...], Meta(min_length=1)]


class OwnArm(Record, frozen=True):
    """This is all that a home knows of the arms: its own."""

    code: str
    mode: str
    controller: str
    paths: dict[str, list[YokedPath]] = field(default_factory=dict)
    """A yoked arm follows these, by game: the first when it first plays that game, and so on."""
    estimates: tuple[float, ...] = ()
    """A sham arm begins with these, which are the person's own from the clinic."""


class Programme(Record, frozen=True, kw_only=True):
    """A programme says what Play gives a participant. Only `wrapped_arm` differs between the arms."""

    study: str
    study_id: StudyId
    blind: bool
    protocol: dict[str, Any]
    """This is the study's frozen protocol."""
    game: str
    minutes: Annotated[float, Meta(gt=0, le=60)]
    days_per_week: Annotated[int, Meta(ge=1, le=7)]
    levels: dict[str, Level]
    """Every arm starts each game at this level, and the fixed arm stays there."""
    lapses: date
    """If no word of its end has come by this day, it ends by itself."""
    wrapped_arm: str
    ended: bool = False
    """The person has had their last visit, or has withdrawn."""
    revision: Annotated[int, Meta(ge=0, lt=2**53)] = 0
    """Each change has a higher one, so that a home can tell a late arrival from news."""

    @property
    def arm(self) -> OwnArm:
        return unwrapped(self.wrapped_arm, OwnArm)


class Learned(Record, frozen=True):
    """This is what an arm's controller knew of one game after a session, and the level at which it stood."""

    session: str
    level: Level
    state: Any = None
    without_eeg: Any = None
    sessions: int = 1
    """The game has been played in this many sessions of the arm."""


class ArmMemory(Record, frozen=True):
    """A memory holds what has been learned in one study with the same stand-ins, by arm, game and ladder."""

    study_id: StudyId
    stand_ins: StandIns
    wrapped: str

    @property
    def learned(self) -> dict[str, Learned]:
        return unwrapped(self.wrapped, dict[str, Learned])


class TrialValues:
    """These are a player's programme and their arms' memories, which lie among their local values."""

    def __init__(self, values: MergeableStore) -> None:
        self._values = values

    @property
    def programme(self) -> Programme | None:
        """Return the latest programme. A damaged one raises DamagedFile, since ordinary play would leave the arm."""
        return self._values.get(PROGRAMME, Programme)

    def set_programme(self, programme: Programme) -> None:
        """Store a programme that was made here, if it differs from the last."""
        known = self._sound_programme()
        if not (known and known == replace(programme, revision=known.revision)):
            # It starts from the calendar, so that a new site's first programme outranks the old site's last.
            revision = max(int(time.time()), known.revision + 1 if known else 0)
            self._values.set(PROGRAMME, replace(programme, revision=revision))

    def receive(self, programme: Programme) -> None:
        """Store the clinic's programme, unless a later one has come. The end of one is never out of date."""
        known = self._sound_programme()
        if known is None or programme.revision > known.revision:
            self._values.set(PROGRAMME, programme)
        elif programme.ended:
            self.end(programme.study_id)

    def current(self, today: date) -> Programme | None:
        """Return the programme that Play is to follow, if there is one."""
        found = self.programme
        return found if found and not found.ended and today < found.lapses else None

    def end(self, study_id: str) -> None:
        if (found := self._sound_programme()) and found.study_id == study_id:
            self.set_programme(replace(found, ended=True))

    def memories(self) -> list[ArmMemory]:
        return list(self._read(sorted(name for name in self._values.unsorted_names() if _MEMORY in name)))

    def recall(self, study_id: str, key: str, used: StandIns) -> Learned | None:
        """Return the latest that was learned under a key, with no stand-in beyond `used`."""
        memories = self._read(_name(study_id, each) for each in subsets(used))
        found = [learned for memory in memories if (learned := memory.learned.get(key))]
        return max(found, key=lambda each: each.session, default=None)

    def remember(self, study_id: str, learned: dict[str, Learned], used: StandIns) -> None:
        """Keep each entry that is not from an earlier session than the one that it would replace."""
        name = _name(study_id, used)
        known = next((memory.learned for memory in self._read([name])), {})
        later = {key: each for key, each in learned.items() if key not in known or each.session >= known[key].session}
        if known | later != known:
            self._values.set(name, ArmMemory(study_id, used, wrapped(known | later)))

    def erase(self, study_id: str) -> None:
        """End the programme, and forget all that the study put here but that it has ended."""
        for name in self._values.unsorted_names():
            if name.endswith(_MEMORY + study_id):
                self._values.set(name, None)
        if (found := self._sound_programme()) and found.study_id == study_id:
            self.set_programme(replace(found, ended=True, levels={}, wrapped_arm=""))

    def _sound_programme(self) -> Programme | None:
        with suppress(DamagedFile):
            return self.programme
        return None

    def _read(self, names: Iterable[str]) -> Iterable[ArmMemory]:
        """A damaged memory costs what was learned, and never the day's play."""
        for name in names:
            with suppress(DamagedFile):
                if (memory := self._values.get(name, ArmMemory)) and memory.learned:
                    yield memory


def wrapped(value: object) -> str:
    """Return a value as text that cannot be read at a glance."""
    return b64encode(zlib.compress(encode(value))).decode()


def unwrapped(text: str, kind: type[T]) -> T:
    try:
        content = zlib.decompressobj().decompress(b64decode(text), _MOST_BYTES)
    except (ValueError, zlib.error) as error:
        raise DamagedFile(PROGRAMME, Translatable("it is not valid JSON")) from error
    return decode(content, kind, PROGRAMME)


def _name(study_id: str, used: StandIns) -> str:
    return f"{name_prefix(used)}{_MEMORY}{study_id}"
