"""This module chooses between two copies of a file. Every computer chooses alike, so merging needs no order."""

import hashlib
import shutil
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from game.store.io.appending import MAX_LINE
from game.store.io.copies import longest_copy, original_name, without_copies
from game.store.io.formats import RAW_EEG, SESSION
from game.store.io.records import DamagedFile, decode


def take_better_files(source: Path, target: Path) -> bool:
    """Move each file that the folder `target` lacks, or has a worse copy of, and return whether any was moved."""
    files = [path for path in sorted(source.glob("[!.]*")) if path.is_file()]
    better = [
        path
        for path in files
        if not (target / path.name).is_file() or _rank_copy(path) > _rank_copy(target / path.name)
    ]
    for path in better:
        target.mkdir(parents=True, exist_ok=True)
        path.replace(target / path.name)
    return bool(better)


def merge_courses(source: Path, target: Path) -> None:
    """A run of a protocol replaces its own beginning. Runs that went different ways are both kept."""
    for course in without_copies(source.glob("*/")):
        protocol, ledger = original_name(course.name).rpartition("-")[0], _ledger(course)
        known = {each: _ledger(each) for each in without_copies(target.glob(f"{protocol}-*/"))}
        if not ledger or any(each.startswith(ledger) for each in known.values()):
            continue
        numbers = [int(number) for each in known if (number := each.name.rpartition("-")[2]).isdecimal()]
        unused = target / f"{protocol}-{max(numbers, default=0) + 1:05}"
        place = next((each for each, beginning in known.items() if ledger.startswith(beginning)), unused)
        shutil.copytree(course, place, ignore=shutil.ignore_patterns("ledger.jsonl"), dirs_exist_ok=True)
        longest_copy(course / "ledger.jsonl").replace(place / "ledger.jsonl")


def _ledger(course: Path) -> bytes:
    path = longest_copy(course / "ledger.jsonl")
    return path.read_bytes() if path.is_file() else b""


def _rank_copy(path: Path) -> tuple[int, int, bytes]:
    """The sounder copy ranks higher, and of two equally sound ones the longer."""
    with path.open("rb") as file:
        return _soundness(path), path.stat().st_size, hashlib.file_digest(file, "sha256").digest()


def _soundness(path: Path) -> int:
    with suppress(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        match path.suffix:
            case ".jsonl":
                with path.open("rb") as file:
                    return sum(map(is_sound_line, iter(lambda: file.readline(MAX_LINE), b"")))
            case ".model":
                with zipfile.ZipFile(path) as model:
                    plain = all(part.compress_type == zipfile.ZIP_STORED for part in model.infolist())
                    return plain and model.testzip() is None
            case ".raw":
                with path.open("rb") as file:
                    return bool(RAW_EEG.decode(file.readline(2**20), dict, path))
            case ".json":
                return bool(SESSION.read(path, dict))
    return 0


def is_sound_line(line: bytes) -> bool:
    """Return whether a line of a log is a whole entry."""
    with suppress(DamagedFile):
        return "type" in decode(line, dict, "log")
    return False
