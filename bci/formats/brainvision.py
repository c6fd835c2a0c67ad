"""This module reads BrainVision recordings, which have a header, a marker file and a file of samples.

MNE-Python's reader is not used, since it scrambles a vectorised file that was cut short and insists on file endings.
"""

import re
from datetime import datetime
from itertools import islice
from pathlib import Path, PureWindowsPath

import numpy as np

from bci.channels import eeg_rows, is_marker_channel
from bci.devices import Overrides, unit_scale
from bci.errors import BciError, reporting_damage
from bci.formats.parsed import CUT_SHORT, ParsedRecording, check_size
from bci.formats.text import read_text
from bci.formats.triggers import trigger_events
from bci.recording import Array

_TYPES = {"INT_16": "i2", "UINT_16": "u2", "INT_32": "i4", "IEEE_FLOAT_32": "f4"}


def read(path: Path, overrides: Overrides) -> ParsedRecording:
    """Return the recording to which any one of its three files belongs."""
    if path.suffix.lower() == ".vmrk" and path.with_suffix(".vhdr").is_file():
        path = path.with_suffix(".vhdr")
    with reporting_damage("BrainVision"):
        sections = _sections(path)
        if "channel infos" not in sections:
            raise BciError("It is not a whole BrainVision header. Open the recording's .vhdr file.")
        settings = {
            key: value
            for name in ("common infos", "binary infos", "ascii infos")
            for key, value in sections.get(name, {}).items()
        }
        entries = [_fields(entry) for entry in sections["channel infos"].values()]
        if len(entries) != int(settings["numberofchannels"]):
            raise BciError("Its header lists another number of channels than it declares. Export it again.")
        rows = eeg_rows([entry[0] for entry in entries])
        check_size(len(rows), 0)
        triggers = [row for row, entry in enumerate(entries) if is_marker_channel(entry[0])]
        data, whole = _samples(_beside(path, settings["datafile"]), settings, rows + triggers)
        data *= np.array([float(entries[row][2] or 1) for row in rows + triggers])[:, None]
        events = [event for codes in data[len(rows) :] for event in trigger_events(codes.round(3))]
        data = data[: len(rows)]
        names, scales = [entries[row][0] for row in rows], [unit_scale(entries[row][3]) for row in rows]
        parsed = ParsedRecording(
            "BrainVision", data, names, scales, round(1e6 / float(settings["samplinginterval"]), 3)
        )
        parsed.events, parsed.simulated = events, _is_simulated(path)
        parsed.warnings += [] if whole else [CUT_SHORT]
    if settings.get("markerfile"):
        _add_markers(parsed, path, settings["markerfile"])
    return parsed


def _is_simulated(header: Path) -> bool:
    """Tell whether the BIDS sidecar beside the header names the amplifier as simulated, as Barnstorm's export does."""
    try:
        return bool(re.search(r'"ManufacturersModelName":\s*"Simulated', read_text(header.with_suffix(".json"))))
    except BciError:
        return False


def _sections(path: Path) -> dict[str, dict[str, str]]:
    sections: dict[str, dict[str, str]] = {}
    current: dict[str, str] = {}
    for line in map(str.strip, read_text(path).splitlines()):
        if line.startswith("["):
            current = sections.setdefault(line.strip("[]").lower(), {})
        elif match := re.fullmatch(r"(\w+)\s*=\s*(.*)", line):
            current[match[1].lower()] = match[2]
    return sections


def _fields(entry: str) -> list[str]:
    return [field.replace(r"\1", ",") for field in entry.split(",")] + [""] * 6


def _beside(header: Path, name: str) -> Path:
    """Return the file that the header names or, since people rename all three, the one named like the header."""
    named = header.with_name(PureWindowsPath(name.replace("$b", header.stem)).name)
    for candidate in (named, header.with_suffix(named.suffix)):
        if candidate.is_file():
            return candidate
    raise BciError(f"Its companion file {named.name} is missing. Keep the recording's three files in one folder.")


def _samples(path: Path, settings: dict[str, str], rows: list[int]) -> tuple[Array, bool]:
    count, declared = int(settings["numberofchannels"]), int(settings.get("datapoints") or 0)
    vectorised = settings.get("dataorientation", "").upper() == "VECTORIZED"
    if settings.get("dataformat", "").upper() == "ASCII":
        check_size(1, len(rows) * path.stat().st_size / count / 8)
        values = _written_values(path, settings)
    else:
        dtype = np.dtype(
            (">" if settings.get("usebigendianorder") == "YES" else "<") + _TYPES[settings["binaryformat"]]
        )
        check_size(1, len(rows) * max(declared, path.stat().st_size / count / dtype.itemsize))
        values = np.fromfile(path, dtype)
    held, rest = divmod(len(values), count)
    if not vectorised:
        return values[: held * count].reshape(held, count).T[rows].astype(float), not rest and held >= declared
    length = declared or held
    data = np.full((len(rows), min(length, len(values))), np.nan)
    for target, row in zip(data, rows, strict=True):
        channel = values[row * length : (row + 1) * length]
        target[: len(channel)] = channel
    return data, held >= length


def _written_values(path: Path, settings: dict[str, str]) -> Array:
    skipped = int(settings.get("skipcolumns") or 0)
    with path.open(encoding="latin-1") as file:
        lines = islice(file, int(settings.get("skiplines") or 0), None)
        return np.concatenate([np.array(line.replace(",", ".").split()[skipped:], dtype=float) for line in lines])


def _add_markers(parsed: ParsedRecording, header: Path, name: str) -> None:
    try:
        for entry in _sections(_beside(header, name)).get("marker infos", {}).values():
            kind, description, place, _, _, date, *_ = _fields(entry)
            if kind != "New Segment" or int(place) > 1:
                parsed.events.append((int(place) - 1.0, "/".join(filter(None, (kind, description)))))
            elif date.strip("0 "):
                parsed.start_time = datetime.strptime(date.strip(), "%Y%m%d%H%M%S%f")
    except (ValueError, OverflowError):
        parsed.warnings.append(f"Its marker file {name} is missing or damaged, so markers may be missing.")
