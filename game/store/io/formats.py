"""This module lists the stored formats. Each has its own version, and migrations that read its older files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, overload

from bci.translatable import Translatable
from game.errors import GameError
from game.store.io.backlog import read_file, write_file
from game.store.io.records import DamagedFile, decode, encode, to_plain

T = TypeVar("T")
Migration = Callable[[dict[str, Any]], dict[str, Any]]

MAX_BYTES = 64 * 2**20


class NewerFile(GameError):
    """A file was written in a later version of its format than this Barnstorm knows."""

    def __init__(self, path: Path | str, version: int, known: "Format") -> None:
        super().__init__(
            Translatable(
                "{path} was saved by a newer Barnstorm ({known} format {version}; this one reads up to "
                "{newest}). Update Barnstorm to open it. The file has not been changed.",
                path=path,
                known=known.name,
                version=version,
                newest=known.version,
            )
        )


@dataclass(frozen=True)
class Format:
    """A format reads and writes one kind of JSON object, which names its `version`.

    To change a format, append a migration: the first turns version 1 into version 2, and so on. Migrations run in
    memory whenever an older file is read, so the file stays as it was until it is next saved.
    """

    name: str
    migrations: Sequence[Migration] = ()

    @property
    def version(self) -> int:
        """Return the version that is written, which is also the latest that can be read."""
        return len(self.migrations) + 1

    def check_version(self, version: object, source: Path | str) -> int:
        """Return a file's version if it can be read, and raise DamagedFile or NewerFile if not."""
        if type(version) is not int or version < 1:
            raise DamagedFile(source, Translatable("it names no format version"))
        if version > self.version:
            raise NewerFile(source, version, self)
        return version

    def migrate(self, content: dict[str, Any], version: object, source: Path | str) -> dict[str, Any]:
        """Return an object of that version as today's version holds it. A log passes each line through this."""
        for migration in self.migrations[self.check_version(version, source) - 1 :]:
            try:
                content = migration(content)
            except (LookupError, TypeError, ValueError, AttributeError) as error:
                raise DamagedFile(
                    source,
                    Translatable("it is not a sound {name} of format {version}", name=self.name, version=version),
                ) from error
        return content

    @overload
    def decode(self, content: bytes, kind: type[T], source: Path | str) -> T: ...
    @overload
    def decode(self, content: bytes, kind: Any, source: Path | str) -> Any: ...
    def decode(self, content: bytes, kind: Any, source: Path | str) -> Any:
        """Return a versioned JSON object as a value of the type `kind`, migrated if it is old."""
        version = decode(content, _Versioned, source).version
        if self.check_version(version, source) == self.version:
            return decode(content, kind, source)
        migrated = self.migrate(decode(content, dict[str, Any], source), version, source)
        return decode({**migrated, "version": self.version}, kind, source)

    @overload
    def read(self, path: Path, kind: type[T]) -> T: ...
    @overload
    def read(self, path: Path, kind: Any) -> Any: ...
    def read(self, path: Path, kind: Any) -> Any:
        """Return a file's content as a value of the type `kind`. A missing file raises FileNotFoundError."""
        if path.is_file() and path.stat().st_size > MAX_BYTES:
            raise DamagedFile(path, Translatable("it is larger than {max_bytes} MB", max_bytes=MAX_BYTES // 2**20))
        return self.decode(read_file(path), kind, path)

    def encode(self, record: object) -> bytes:
        """Return a record or a mapping as one line of JSON that begins with the version."""
        return encode({"version": self.version} | to_plain(record) | {"version": self.version})

    def write(self, path: Path, record: object) -> None:
        """Replace a file with the record, atomically."""
        write_file(path, self.encode(record))


@dataclass
class _Versioned:
    """This is the part of an object that every version of every format shares."""

    version: Any = None


VALUE = Format("value")
"""This is the format of every mergeable value that has none of its own below."""
COMFORT = Format("comfort")
PRESCRIPTION = Format("prescription")
CALIBRATION = Format("calibration")
MODEL_CARD = Format("model card")
STUDY_DESIGN = Format("study design")
ENROLMENT = Format("enrolment")
SESSION = Format("session")
"""A session's header names the version of its events too."""
RAW_EEG = Format("raw EEG")
SESSION_INDEX = Format("session index")
CASELOAD = Format("caseload cache")
STUDY_LOG = Format("study log")
"""A study's log, a participant's ledger and the record of unblinding share this format."""
PROTOCOL = Format("protocol")
"""A protocol file, and a study's frozen copy of it, name their version as `format`."""
QUESTIONNAIRE = Format("questionnaire")
PACKED_PLAYER = Format("packed player")
LINK_FILE = Format("link")
"""What a link writes to a shared folder, and its ledger, share this format."""
BACKUP = Format("backup")
SITE_FILE = Format("site file")

_VALUE_FORMATS = {
    "comfort": COMFORT,
    "prescription": PRESCRIPTION,
    "prescribed": PRESCRIPTION,
    "calibration": CALIBRATION,
    "model": MODEL_CARD,
    "study": STUDY_DESIGN,
    "enrolment": ENROLMENT,
}


def value_format(name: str) -> Format:
    """Return the format of a mergeable value, which the first word of its name decides."""
    return _VALUE_FORMATS.get(name.partition("-")[0], VALUE)
