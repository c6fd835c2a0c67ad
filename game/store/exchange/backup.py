"""This module saves the whole data folder as one file, and opens such a file."""

import os
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import BinaryIO

from bci.atomic import replacing
from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.checked_zip import CheckedZip
from game.store.exchange.contents import Progress
from game.store.exchange.passphrases import locking
from game.store.io.backlog import wait_until_written
from game.store.io.copies import original_name
from game.store.io.files import data_folder, free_path
from game.store.io.formats import BACKUP
from game.store.io.records import DamagedFile, Record, decode, to_plain
from game.store.players.player import INDEX

BACKUP_SUFFIX = ".barnstorm-backup"
_FORMAT, _LABEL = "barnstorm-backup", "backup.label"
_TEXT = (".json", ".spare", ".jsonl")
_MAX_TEXT_BYTES, _MAX_BYTES = 2**30, 2**36


class BackupLabel(Record):
    """The label of a backup says when it was made and how much it holds."""

    made: date
    players: int
    sessions: int
    studies: int


@dataclass(frozen=True)
class BackupResult:
    """This says where a backup is, and what it holds."""

    file: Path
    label: BackupLabel


class BackupArchive(CheckedZip):
    """This is an open backup, which holds a label and the files of a data folder."""

    label_name, most_parts = _LABEL, 2_000_000

    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        super().__init__(path, archive)
        content = self.read_label(BACKUP, _FORMAT)
        try:
            self.label = decode(content, BackupLabel, path)
        except DamagedFile as error:
            raise self.foreign(path) from error
        self.parts = {name: member for name, member in self.parts.items() if _is_kept(Path(name))}

    @staticmethod
    def foreign(path: Path) -> GameError:
        return GameError(
            Translatable("{path} is not a Barnstorm backup, or is damaged. Choose one that Barnstorm saved.", path=path)
        )

    def size_limit(self, name: str, member: zipfile.ZipInfo) -> int:
        return _MAX_TEXT_BYTES if name.endswith(_TEXT) else _MAX_BYTES


def backup_name(folder: Path, day: date) -> Path:
    """Return a name for that day's backup that is free in the folder."""
    return free_path(folder, f"Barnstorm {day.isoformat()}", BACKUP_SUFFIX)


def back_up(path: Path, progress: Progress = lambda done, total: None, passphrase: str | None = None) -> BackupResult:
    """Save the data folder to `path`. A file of that name is replaced only once the new one is whole."""
    root = data_folder()
    if path.resolve().is_relative_to(root.resolve()):
        raise GameError(
            Translatable("{path} is inside the data folder, and would be lost with it. Save it elsewhere.", path=path)
        )
    if error := wait_until_written(root):  # the backup would lack what is still in memory
        raise error
    names = sorted(_kept_files(root))
    if not names and path.exists():
        raise GameError(
            Translatable("There is nothing to back up in {folder}, so {path} stays as it is.", folder=root, path=path)
        )
    with replacing(path) as outer, locking(outer, passphrase) as file:
        return BackupResult(path, _write(file, root, names, progress))


def _write(file: BinaryIO, root: Path, names: list[Path], progress: Progress) -> BackupLabel:
    counts = (_count(names, "players/*"), _count(names, "players/*/sessions/*"), _count(names, "studies/*"))
    label = BackupLabel(date.today(), *counts)
    with zipfile.ZipFile(file, "w", compresslevel=3, strict_timestamps=False) as archive:
        archive.writestr(zipfile.ZipInfo(_LABEL), BACKUP.encode({"format": _FORMAT, **to_plain(label)}))
        for done, name in enumerate(names, 1):
            method = zipfile.ZIP_DEFLATED if name.suffix in _TEXT else zipfile.ZIP_STORED
            with suppress(FileNotFoundError):  # another window has deleted it meanwhile
                archive.write(root / name, name.as_posix(), method)
            progress(done, len(names))
    return label


def _kept_files(root: Path) -> Iterator[Path]:
    """Yield the files by their paths from the root. Links are followed, as a folder may be on a share."""
    visited = set()
    for folder, children, files in os.walk(root, onerror=_raise_unless_gone, followlinks=True):
        visited.add(Path(folder).resolve())
        children[:] = [each for each in children if each[0] != "." and Path(folder, each).resolve() not in visited]
        names = (Path(folder, file).relative_to(root) for file in files if Path(folder, file).is_file())
        yield from filter(_is_kept, names)


def _raise_unless_gone(error: OSError) -> None:
    """A folder that cannot be read must not be left out of a backup unnoticed."""
    if not isinstance(error, FileNotFoundError):
        raise error


def _is_kept(name: Path) -> bool:
    """Hidden files are locks and drafts, and caches are rebuilt."""
    hidden = any(part.startswith(".") for part in name.parts)
    return bool(name.parts) and not hidden and name.suffix != Path(INDEX).suffix and name.name != _LABEL


def _count(names: list[Path], pattern: str) -> int:
    """Count the folders that match the pattern, each once however many copies a sync program has made."""
    depth = pattern.count("/") + 1
    folders = {name.parts[:depth] for name in names if len(name.parts) > depth}
    return len({original_name(parts[-1]) for parts in folders if Path(*parts).match(pattern)})
