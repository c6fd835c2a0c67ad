"""This module takes a recording out of a zip or gzip file, as Mind Monitor shares it, or out of a workbook."""

import csv
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from bci.errors import BciError, reporting_damage
from bci.formats.parsed import MAX_FILE_BYTES
from bci.formats.workbooks import OLD_EXCEL, is_workbook, worksheets

_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_PIECE = 1 << 16
_TIGHTEST_PACKING = 200  # EEG shrinks to a twentieth at best
_RECORDINGS = (".vhdr", ".csv", ".tsv", ".edf", ".bdf", ".xdf", ".fif", ".set", ".easy", ".xlsx", ".xls", ".ods")
_COMPANIONS = (".vmrk", ".eeg", ".dat", ".fdt", ".info")


def is_packed(start: bytes) -> bool:
    """Tell whether a file that begins with these bytes is an archive or a workbook."""
    return start.startswith((_ZIP, _GZIP, OLD_EXCEL))


def unpack(path: Path, folder: Path) -> tuple[Path, bool]:
    """Write the recording into `folder`. Return its path, and whether the archive was whole."""
    room = min(MAX_FILE_BYTES, 20_000_000 + _TIGHTEST_PACKING * path.stat().st_size)
    target = folder / _safe_name(path.name.removesuffix(".gz"))
    with reporting_damage("compressed"):
        is_spreadsheet = is_workbook(path)
    if is_spreadsheet:
        with reporting_damage("spreadsheet"):
            return _fullest_sheet(path, target), True
    with reporting_damage("compressed"), path.open("rb") as file:
        if file.read(2) == _GZIP:
            file.seek(0)
            return target, _inflate(file, target, zlib.MAX_WBITS | 16, room)
        if not zipfile.is_zipfile(path):  # its directory comes last, and is the first thing that a cut loses
            file.seek(26)
            file.seek(sum(struct.unpack("<HH", file.read(4))), 1)
            _inflate(file, target, -zlib.MAX_WBITS, room)
            return target, False
        return _extract(path, folder, room), True


def _safe_name(name: str) -> str:
    """Return a name that cannot lead outside the folder, but still shows the make, date and ending that it had."""
    return "_" + re.sub(r"[^A-Za-z0-9.-]", "_", name)[-100:].rstrip(".")


def _fullest_sheet(path: Path, target: Path) -> Path:
    """Write the workbook's sheets as text, and return the longest. Notes and charts often come before the samples."""
    texts = []
    for number, rows in enumerate(worksheets(path)):
        texts.append(target.with_name(f"{number}{target.name}.csv"))
        with texts[-1].open("w", encoding="utf-8", newline="") as text:
            csv.writer(text).writerows([cell.replace("\n", " ") for cell in row] for row in rows)
    fullest = max(texts, key=lambda text: text.stat().st_size)
    if not fullest.stat().st_size:
        raise BciError("The workbook is empty. Save it again with the samples in it.")
    return fullest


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
        targets = [folder / _safe_name(files[member].stem + files[member].suffix.lower()) for member in chosen]
        for member, target in zip(chosen, targets, strict=True):
            with archive.open(member) as source, target.open("wb") as out:
                out.writelines(_pieces(source))
    return targets[0]
