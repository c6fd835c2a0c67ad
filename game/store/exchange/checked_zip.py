"""This module reads a zip file, trusting nothing in it. Packed files and backups are both read through it."""

import errno
import os
import shutil
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar, Self

from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.contents import Progress
from game.store.exchange.passphrases import unlocking
from game.store.io.formats import Format
from game.store.io.records import DamagedFile

MAX_EXPANSION, EXPANSION_ALLOWANCE = 100, 32 * 2**20
"""A file may unpack to this many times its size, plus this many bytes. Logs shrink to about a fifth."""
_LABEL_BYTES = 2**17
_CHUNK = 2**20
_SYSTEM_FILES = (".DS_Store", "Thumbs.db", "desktop.ini")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OverflowError)


class CheckedZip:
    """This is an open zip file with one label, whose list of parts has been checked. It may have been zipped again."""

    label_name: ClassVar[str]
    most_parts: ClassVar[int]

    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self.path, self._archive = path, archive
        members = self._members()
        labels = [name for name in members if name.rpartition("/")[2] == self.label_name]
        if len(labels) != 1:
            raise self.foreign(path)
        self._label = members.pop(labels[0])
        self._check(self._label, _LABEL_BYTES)
        top = labels[0].removesuffix(self.label_name)
        self.parts = {name.removeprefix(top): each for name, each in members.items()}
        for name, member in self.parts.items():
            self._check(member, self.size_limit(name, member))
        if sum(each.file_size for each in members.values()) > EXPANSION_ALLOWANCE + MAX_EXPANSION * path.stat().st_size:
            raise self.refusal(
                Translatable("it would swell to more than {max_expansion} times its size", max_expansion=MAX_EXPANSION)
            )

    @classmethod
    @contextmanager
    def open(cls, path: Path, passphrase: str | None = None) -> Iterator[Self]:
        """Open the file, or raise GameError if it is missing, locked, damaged, foreign or unsafe."""
        if not path.is_file():
            raise GameError(
                Translatable("There is no file {path}. Check its name, and that its disk is connected.", path=path)
            )
        with unlocking(path, passphrase) as file:
            if file.read(2) != b"PK":
                raise cls.foreign(path)
            with _as_damage(path):
                archive = zipfile.ZipFile(file)
            with archive:
                yield cls(path, archive)

    @staticmethod
    def foreign(path: Path) -> GameError:
        """Return the error for a file of another kind."""
        raise NotImplementedError

    def size_limit(self, name: str, member: zipfile.ZipInfo) -> int:
        """Return how many bytes a part may have, or raise a refusal if there may be no such part."""
        raise NotImplementedError

    def read_label(self, label_format: Format, kind: str) -> dict[str, Any]:
        """Return the label's content, which must name that kind of file as its `format`."""
        try:
            content = label_format.decode(b"".join(self._chunks(self._label)), dict, self.path)
        except DamagedFile as error:
            raise _damaged(self.path) from error
        if content.get("format") != kind:
            raise self.foreign(self.path)
        return content

    def read_part(self, name: str) -> bytes:
        """Return the content of a small part."""
        return b"".join(self._chunks(self.parts[name]))

    def extract_missing(
        self, folder: Path, known: Path | None, may_skip: Callable[[str], bool], progress: Progress
    ) -> None:
        """Unpack into `folder` all but the parts that may be skipped and that the folder `known` has already."""
        wanted = {
            name: each
            for name, each in self.parts.items()
            if not (known and may_skip(name) and _is_same(known / name, each))
        }
        needed, free = sum(each.file_size for each in wanted.values()), shutil.disk_usage(folder).free
        if needed > free:
            raise GameError(
                Translatable(
                    "Opening {path} needs {needed:.1f} MB, and the disk has {free:.1f} MB free. Make room, then "
                    "open it again. Nothing has been changed.",
                    path=self.path,
                    needed=needed / 1000000.0,
                    free=free / 1000000.0,
                )
            )
        for done, (name, member) in enumerate(wanted.items(), 1):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("wb") as file:
                file.writelines(self._chunks(member))
                file.flush()
                os.fsync(file.fileno())
            progress(done, len(wanted))

    def _members(self) -> dict[str, zipfile.ZipInfo]:
        listed = self._archive.infolist()
        if len(listed) > self.most_parts:
            raise self.refusal(Translatable("it has more than {max_parts} parts", max_parts=self.most_parts))
        members = {}
        for member in listed:
            name = member.filename.replace("\\", "/").removeprefix("./")
            if name.startswith("/") or ".." in name.split("/") or name[1:2] == ":" or (":" in name and os.name == "nt"):
                raise self.refusal(
                    Translatable("the path {filename!r:.80} leads outside its folder", filename=member.filename)
                )
            if name in members:
                raise self.refusal(Translatable("it holds two parts of one name"))
            if member.file_size or not (name.endswith("/") or member.filename == "./"):
                members[name] = member
        return {
            name: each
            for name, each in members.items()
            if not (name.startswith("__MACOSX/") or name.endswith(_SYSTEM_FILES))
        }

    def _check(self, member: zipfile.ZipInfo, limit: int) -> None:
        name = f"{member.filename!r:.80}"
        if stat.S_IFMT(member.external_attr >> 16) not in (0, stat.S_IFREG):
            raise self.refusal(Translatable("{name} is a link, which could lead outside its folder", name=name))
        if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self.refusal(Translatable("{name} is encrypted, or compressed in an unusual way", name=name))
        if member.comment:  # a wrong length here would swallow the rest of the list, unnoticed
            raise _damaged(self.path)
        if member.file_size > limit:
            raise self.refusal(
                Translatable("{name} is larger than the limit of {limit:g} MB", name=name, limit=limit / 2**20)
            )

    def _chunks(self, member: zipfile.ZipInfo) -> Iterator[bytes]:
        """Yield a part's content. zipfile stops at the stated size, and verifies the checksum there."""
        with _as_damage(self.path), self._archive.open(member) as content:
            while chunk := content.read(_CHUNK):
                yield chunk

    def refusal(self, cause: str) -> GameError:
        """Return the error that refuses the file for that cause."""
        return GameError(
            Translatable(
                "{path} cannot be opened: {cause}. Ask for a new copy. Nothing has been changed.",
                path=self.path,
                cause=cause,
            )
        )


@contextmanager
def _as_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (*_ZIP_ERRORS, OSError) as error:
        if isinstance(error, OSError) and error.errno != errno.EINVAL:  # which a seek to a damaged offset gives
            raise
        raise _damaged(path) from error


def _damaged(path: Path) -> GameError:
    return GameError(
        Translatable(
            "{path} is damaged or incomplete. Copy it again, or ask for a new one. Nothing has been changed.", path=path
        )
    )


def _is_same(path: Path, member: zipfile.ZipInfo) -> bool:
    if not (path.is_file() and path.stat().st_size == member.file_size):
        return False
    checksum = 0
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            checksum = zlib.crc32(chunk, checksum)
    return checksum == member.CRC
