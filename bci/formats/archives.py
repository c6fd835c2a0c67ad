"""A recording inside a zip or gzip file, as Mind Monitor and others share it, or inside a workbook."""

import csv
import struct
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from bci.errors import BciError, reporting_damage
from bci.formats.parsed import MAX_FILE_BYTES
from bci.formats.workbooks import is_workbook, worksheets

_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_PIECE = 1 << 16
_TIGHTEST_PACKING = 200  # EEG shrinks to a twentieth at best
_RECORDINGS = (".vhdr", ".csv", ".tsv", ".edf", ".bdf", ".xdf", ".fif")
_COMPANIONS = (".vmrk", ".eeg", ".dat")


def is_packed(start: bytes) -> bool:
    return start.startswith((_ZIP, _GZIP))


def unpack(path: Path, folder: Path) -> tuple[Path, bool]:
    """Write the recording into `folder`. Gives its path, and whether the archive was whole."""
    room = min(MAX_FILE_BYTES, 20_000_000 + _TIGHTEST_PACKING * path.stat().st_size)
    target = folder / "recording"
    with reporting_damage("compressed"), path.open("rb") as file:
        if file.read(2) == _GZIP:
            file.seek(0)
            return target, _inflate(file, target, zlib.MAX_WBITS | 16, room)
        if not zipfile.is_zipfile(path):  # its directory comes last, and is the first thing that a cut loses
            file.seek(26)
            file.seek(sum(struct.unpack("<HH", file.read(4))), 1)
            _inflate(file, target, -zlib.MAX_WBITS, room)
            return target, False
        if is_workbook(path):
            with target.open("w", encoding="utf-8", newline="") as text:
                csv.writer(text).writerows(next(worksheets(path)))
            return target, True
        return _extract(path, folder, room), True


def _too_large() -> BciError:
    return BciError(
        f"Unpacked, it is larger than the limit of {MAX_FILE_BYTES // 10**9} GB or {_TIGHTEST_PACKING} times its "
        "packed size. Check that it is the right file, or export it in shorter parts."
    )


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(_PIECE), b"")


def _inflate(file: IO[bytes], target: Path, window: int, room: int) -> bool:
    inflater = zlib.decompressobj(window)
    with target.open("wb") as out:
        for piece in _pieces(file):
            if out.write(inflater.decompress(piece)) and out.tell() > room:
                raise _too_large()
            if inflater.eof:
                break
        if out.tell() == 0:
            raise ValueError("nothing in it can be unpacked")
    return inflater.eof


def _extract(path: Path, folder: Path, room: int) -> Path:
    with zipfile.ZipFile(path) as archive:
        files = {member: PurePosixPath(member.filename) for member in archive.infolist() if member.file_size}
        files = {member: name for member, name in files.items() if not name.name.startswith(".")}
        chosen = [member for member, name in files.items() if name.suffix.lower() in _RECORDINGS] or list(files)
        if len(chosen) != 1:
            names = ", ".join(files[member].name for member in chosen[:6]) or "none"
            raise BciError(f"A zip file must hold one recording, and this one holds: {names}. Unzip it and choose one.")
        main = files[chosen[0]]
        chosen += [
            m
            for m, name in files.items()
            if name.suffix.lower() in _COMPANIONS and name != main and name.stem == main.stem
        ]
        if sum(member.file_size for member in chosen) > room:
            raise _too_large()
        # Our own names, so that no name in the archive can lead outside the folder.
        targets = [
            folder / f"recording{s if (s := files[m].suffix.lower()) in _RECORDINGS + _COMPANIONS else ''}"
            for m in chosen
        ]
        for member, target in zip(chosen, targets, strict=True):
            with archive.open(member) as source, target.open("wb") as out:
                out.writelines(_pieces(source))
    return targets[0]
