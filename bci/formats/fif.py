"""This module reads FIF files through MNE-Python."""

import io
import struct
from datetime import timedelta
from pathlib import Path
from typing import Any

import mne
import numpy as np

from bci.channels import eeg_rows, is_marker_channel
from bci.devices import Overrides
from bci.errors import BciError, reporting_damage
from bci.formats.parsed import CUT_SHORT, ParsedRecording, check_size
from bci.formats.triggers import trigger_events

_TAG = struct.Struct(">iiii")  # kind, type, size, next
_BLOCK_START, _BLOCK_END = 104, 105


def read(path: Path, overrides: Overrides) -> ParsedRecording:
    """Return the recording in a FIF file, or as much of it as a file that is cut short holds."""
    with reporting_damage("FIF"):
        end, open_blocks = _last_whole_tag(path)
        if open_blocks or path.suffix != ".fif":
            raw = mne.io.read_raw_fif(_closed_copy(path, end, open_blocks), preload=True, verbose="error")
        else:
            raw = mne.io.read_raw_fif(path, on_split_missing="ignore", verbose="error")
        parsed = parse_raw("FIF", raw, raw.n_times)
    parsed.warnings += [CUT_SHORT] * bool(open_blocks)
    return parsed


def _last_whole_tag(path: Path) -> tuple[int, list[bytes]]:
    """Return where the last whole tag ends and the blocks open there, as MNE-Python refuses a file cut in a tag."""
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


def parse_raw(kind: str, raw: Any, n_samples: int) -> ParsedRecording:
    """Return the first `n_samples` of an MNE-Python `Raw`, with its annotations and trigger channels as events."""
    types = raw.get_channel_types()
    rows, sfreq = eeg_rows(raw.ch_names, types), float(raw.info["sfreq"])
    check_size(len(rows), n_samples)
    names = [raw.ch_names[row] for row in rows]
    parsed = ParsedRecording(kind, raw.get_data(rows, stop=n_samples, verbose="error"), names, sfreq=sfreq)
    parsed.scales = [1e6] * len(rows)
    if kind == "EEGLAB":  # its files state no unit, and MNE-Python has taken every channel for µV
        parsed.data *= 1e6
        parsed.scales = None
    notes = raw.annotations
    parsed.events = [
        ((time - raw.first_time) * sfreq, str(text)) for time, text in zip(notes.onset, notes.description, strict=True)
    ]
    for row, name in enumerate(raw.ch_names):
        if types[row] == "stim" or is_marker_channel(name):
            codes = raw.get_data([row], stop=n_samples, verbose="error")[0]
            parsed.events += trigger_events(
                np.round(codes * (1e6 if kind == "EEGLAB" or types[row] == "eeg" else 1), 3)
            )
    if raw.info["meas_date"]:
        parsed.start_time = raw.info["meas_date"] + timedelta(seconds=raw.first_time)
    return parsed
