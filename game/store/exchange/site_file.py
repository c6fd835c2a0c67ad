"""This module says what a file between a study's sites may hold, and opens one."""

import re
import zipfile
from pathlib import Path
from typing import Annotated

from msgspec import Meta, field

from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.checked_zip import CheckedZip
from game.store.io.formats import SITE_FILE
from game.store.io.records import Record, decode
from game.store.players.programme import ArmMemory, StudyId
from game.store.studies.design import Design

SUFFIX, FORMAT, LABEL = ".barnstorm-study", "barnstorm-study", "study.label"
DESIGN, PLAYER, MEMORIES = "design.json", "player.barnstorm", "memories.json"
_NAME = r"(?!(?:con|prn|aux|nul|com\d|lpt\d)\.)[a-z0-9][\w-]{0,99}"
_PERSON_PART = re.compile(
    rf"people/\d{{5}}/{_NAME}\.(?:json|jsonl)|people/\d{{5}}/models/{_NAME}\.model|players/\d{{5}}/(?:{PLAYER}|{MEMORIES})",
    re.ASCII,
)
Memories = list[ArmMemory]
Number = Annotated[int, Meta(ge=1, lt=10**5)]


class Secrets(Record):
    """A site needs these to allocate people and to run their arms."""

    key: dict[str, str]
    allocation: str | None


class SiteLabel(Record):
    """The label says which study the file belongs to, and what its sender hands over or has erased."""

    study_id: StudyId
    site: str | None = None
    """The file hands this site over to the computer that opens it."""
    secrets: str | None = None
    """These are the wrapped `Secrets`, which only such a file holds."""
    erased: dict[str, Number] = field(default_factory=dict)
    """These people were erased, by the digest of their player's code, and had these numbers."""


def is_site_part(name: str) -> bool:
    """Return whether a file between sites may hold that name. No such name can lead outside the folder."""
    return name == DESIGN or bool(_PERSON_PART.fullmatch(name))


class SiteArchive(CheckedZip):
    """This is an open file from another site, with the study's design and any of its people."""

    label_name, most_parts = LABEL, 200_000

    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        super().__init__(path, archive)
        self.label = decode(self.read_label(SITE_FILE, FORMAT), SiteLabel, path)
        if DESIGN not in self.parts:
            raise self.foreign(path)
        self.design = SITE_FILE.decode(b"".join(self._chunks(self.parts[DESIGN])), Design, path)

    @staticmethod
    def foreign(path: Path) -> GameError:
        return GameError(
            Translatable("{path} is no file from a study's site, or is damaged. Ask for a new copy.", path=path)
        )

    def size_limit(self, name: str, member: zipfile.ZipInfo) -> int:
        if not is_site_part(name):
            raise self.foreign(self.path)
        return 2**38 if name.endswith(PLAYER) else 2**28 if name.endswith(".model") else 2**24
