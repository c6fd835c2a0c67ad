"""FIF, through MNE-Python."""

import io
import struct
from datetime import timedelta
from pathlib import Path
from typing import Any

import mne
import numpy as np

from bci.channels import eeg_rows
from bci.errors import BciError, reporting_damage
from bci.formats.parsed import CUT_SHORT, ParsedRecording, check_size, onsets

_TAG = struct.Struct(">iiii")  # kind, type, size, next
_BLOCK_START, _BLOCK_END = 104, 105


def read(path: Path) -> ParsedRecording:
    with reporting_damage("FIF"):
        end, open_blocks = _last_whole_tag(path)
        if open_blocks or path.suffix != ".fif":
            raw = mne.io.read_raw_fif(_closed_copy(path, end, open_blocks), preload=True, verbose="error")
        else:
            raw = mne.io.read_raw_fif(path, on_split_missing="ignore", verbose="error")
        parsed = _signals(raw)
    parsed.warnings += [CUT_SHORT] * bool(open_blocks)
    return parsed


def _last_whole_tag(path: Path) -> tuple[int, list[bytes]]:
    """Where it ends, and the blocks still open there. MNE-Python refuses a file that stops inside a tag."""
    size, end, blocks = path.stat().st_size, 0, []
    with path.open("rb") as file:
        while end + _TAG.size <= size:
            file.seek(end)
            kind, _, length, following = _TAG.unpack(file.read(_TAG.size))
            if length < 0 or 0 < following <= end:
                raise BciError("This FIF file is damaged: its parts run in a circle. Export or copy it again.")
            if end + _TAG.size + length > size:
                break
            if kind == _BLOCK_START:
                blocks.append(file.read(4))
            elif kind == _BLOCK_END and blocks:
                blocks.pop()
            end = following if following > 0 else end + _TAG.size + length
    return min(end, size), blocks


def _closed_copy(path: Path, end: int, open_blocks: list[bytes]) -> io.BytesIO:
    with path.open("rb") as file:
        content = file.read(end if open_blocks else -1)
    endings = b"".join(_TAG.pack(_BLOCK_END, 3, 4, 0) + block for block in reversed(open_blocks))
    return io.BytesIO(content + endings + _TAG.pack(108, 0, 0, -1) if open_blocks else content)


def _signals(raw: Any) -> ParsedRecording:
    types = raw.get_channel_types()
    rows, sfreq = eeg_rows(raw.ch_names, types), float(raw.info["sfreq"])
    check_size(len(rows), raw.n_times)
    names = [raw.ch_names[row] for row in rows]
    parsed = ParsedRecording("FIF", raw.get_data(rows, verbose="error"), names, [1e6] * len(rows), sfreq)
    notes = raw.annotations
    parsed.events = [
        ((time - raw.first_time) * sfreq, str(text)) for time, text in zip(notes.onset, notes.description, strict=True)
    ]
    for row in np.flatnonzero(np.array(types) == "stim"):
        parsed.events += onsets(raw.get_data([row], verbose="error")[0])
    if raw.info["meas_date"]:
        parsed.start_time = raw.info["meas_date"] + timedelta(seconds=raw.first_time)
    return parsed
