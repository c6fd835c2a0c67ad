"""This module reads a packed file, trusting nothing in it."""

import errno
import os
import shutil
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.contents import FORMAT, LABEL, OwnerLabel, Progress, is_part
from game.store.io.formats import PACKED_PLAYER
from game.store.io.records import DamagedFile, decode

MAX_PARTS = 200_000
MAX_EXPANSION, EXPANSION_ALLOWANCE = 100, 32 * 2**20
"""A file may unpack to this many times its size, plus this many bytes. Logs shrink to about a fifth."""
MAX_PART_BYTES = {
    ".json": 4 * 2**20,
    ".spare": 4 * 2**20,
    ".label": 2**17,
    ".model": 2**28,
    ".jsonl": 2**30,
    ".raw": 2**36,
}
_CHUNK = 2**20
_SYSTEM_FILES = (".DS_Store", "Thumbs.db", "desktop.ini")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OverflowError)


class PlayerArchive:
    """This is an open packed file whose list of parts has been checked. It may have been zipped again by hand."""

    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self.path, self._archive = path, archive
        members = self._members()
        labels = [name for name in members if name.rpartition("/")[2] == LABEL]
        if len(labels) != 1:
            raise _foreign(path)
        self.label = self._read_label(members.pop(labels[0]))
        self._parts = {name.removeprefix(labels[0].removesuffix(LABEL)): each for name, each in members.items()}
        for name, member in self._parts.items():
            if not is_part(name):
                raise self._refusal(
                    Translatable("it holds {filename!r:.80}, which is no part of a player", filename=member.filename)
                )
            self._check(member)
        if len({name.casefold() for name in self._parts}) < len(self._parts):
            raise self._refusal(Translatable("it holds two parts of one name"))
        if sum(each.file_size for each in members.values()) > EXPANSION_ALLOWANCE + MAX_EXPANSION * path.stat().st_size:
            raise self._refusal(
                Translatable("it would swell to more than {max_expansion} times its size", max_expansion=MAX_EXPANSION)
            )

    def extract(self, folder: Path, known: Path | None, progress: Progress) -> None:
        """Unpack all but those parts of sessions and models that the folder `known` has already."""
        wanted = {name: each for name, each in self._parts.items() if not (known and _has_same_part(known, name, each))}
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
        if len(listed) > MAX_PARTS:
            raise self._refusal(Translatable("it has more than {max_parts} parts", max_parts=MAX_PARTS))
        members = {}
        for member in listed:
            name = member.filename.replace("\\", "/").removeprefix("./")
            if name.startswith("/") or ":" in name or ".." in name.split("/"):
                raise self._refusal(
                    Translatable(
                        "the path {filename!r:.80} leads outside the player's folder", filename=member.filename
                    )
                )
            if name in members:
                raise self._refusal(Translatable("it holds two parts of one name"))
            if member.file_size or not (name.endswith("/") or member.filename == "./"):
                members[name] = member
        return {
            name: each
            for name, each in members.items()
            if not (name.startswith("__MACOSX/") or name.endswith(_SYSTEM_FILES))
        }

    def _check(self, member: zipfile.ZipInfo) -> None:
        name = f"{member.filename!r:.80}"
        if stat.S_IFMT(member.external_attr >> 16) not in (0, stat.S_IFREG):
            raise self._refusal(
                Translatable("{name} is a link, which could lead outside the player's folder", name=name)
            )
        if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self._refusal(Translatable("{name} is encrypted, or compressed in an unusual way", name=name))
        if member.comment:  # a wrong length here would swallow the rest of the list, unnoticed
            raise _damaged(self.path)
        if member.file_size > (limit := MAX_PART_BYTES[Path(member.filename).suffix]):
            raise self._refusal(
                Translatable("{name} is larger than the limit of {limit:g} MB", name=name, limit=limit / 2**20)
            )

    def _read_label(self, member: zipfile.ZipInfo) -> OwnerLabel:
        self._check(member)
        try:
            content = PACKED_PLAYER.decode(b"".join(self._chunks(member)), dict, self.path)
        except DamagedFile as error:
            raise _damaged(self.path) from error
        if content.get("format") != FORMAT:
            raise _foreign(self.path)
        try:
            return decode(content, OwnerLabel, self.path)
        except DamagedFile as error:
            raise self._refusal(Translatable("it does not say whose it is")) from error

    def _chunks(self, member: zipfile.ZipInfo) -> Iterator[bytes]:
        """Yield a part's content. zipfile stops at the stated size, and verifies the checksum there."""
        with _as_damage(self.path), self._archive.open(member) as content:
            while chunk := content.read(_CHUNK):
                yield chunk

    def _refusal(self, cause: str) -> GameError:
        return GameError(
            Translatable(
                "{path} cannot be opened: {cause}. Ask for a new copy. Nothing has been changed.",
                path=self.path,
                cause=cause,
            )
        )


@contextmanager
def open_archive(path: Path) -> Iterator[PlayerArchive]:
    """Open a packed file, or raise GameError if it is missing, damaged, foreign or unsafe."""
    if not path.is_file():
        raise GameError(
            Translatable("There is no file {path}. Check its name, and that its disk is connected.", path=path)
        )
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            raise _foreign(path)
        with _as_damage(path):
            archive = zipfile.ZipFile(file)
        with archive:
            yield PlayerArchive(path, archive)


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


def _foreign(path: Path) -> GameError:
    return GameError(
        Translatable(
            "{path} is not a Barnstorm player's file, or is damaged. Choose one that Barnstorm saved.", path=path
        )
    )


def _has_same_part(folder: Path, name: str, member: zipfile.ZipInfo) -> bool:
    path = folder / name
    if not (name.startswith(("sessions/", "models/")) and path.is_file() and path.stat().st_size == member.file_size):
        return False
    checksum = 0
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            checksum = zlib.crc32(chunk, checksum)
    return checksum == member.CRC
