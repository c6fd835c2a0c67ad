"""EDF, EDF+ and BDF, through edfio."""

import re
from collections import Counter
from datetime import datetime
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from bci.channels import eeg_rows
from bci.devices import unit_scale
from bci.errors import BciError, reporting_damage
from bci.formats.parsed import CUT_SHORT, ParsedRecording, check_size, is_marker_channel, onsets
from bci.recording import Array

_STATUS_BITS = 0xFFFF  # BioSemi keeps the amplifier's state above the trigger's 16 bits


class _Header:
    """The few fields that edfio corrects or hides: how long the file should be, and where its records' times are."""

    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            fixed = file.read(256)
            count = int(fixed[252:256].strip(b"\0 "))
            signals = file.read(256 * max(count, 0))
        self.is_bdf = fixed[0] == 255
        self.discontinuous = fixed[196:197] == b"D"
        self.size = 256 * (count + 1)
        self.labels = [signals[16 * row : 16 * row + 16].decode("latin-1").strip("\0 ") for row in range(count)]
        self.samples = [int(signals[216 * count + 8 * row :][:8].strip(b"\0 ")) for row in range(count)]
        self.width = 3 if self.is_bdf else 2
        self.record_size = self.width * sum(self.samples)
        self.records, rest = divmod(path.stat().st_size - self.size, self.record_size)
        self.cut_short = bool(rest) or not 0 <= int(fixed[236:244].strip(b"\0 ")) <= self.records
        self.padded_with_zeros = b"\0" in fixed + signals


def read(path: Path) -> ParsedRecording:
    with reporting_damage("EDF"):
        header = _Header(path)
        rows = eeg_rows(header.labels)
        check_size(len(rows), header.records * max((header.samples[row] for row in rows), default=0))
        if header.records < 1:
            raise BciError("It is cut short before its first whole second of samples. Export or copy it again.")
        edf = _open(path, header)
        parsed = _signals(edf, "BDF" if header.is_bdf else "EDF")
        parsed.warnings += [CUT_SHORT] * header.cut_short
        _add_annotations(parsed, edf, _record_times(path, header) if header.discontinuous else None)
    return parsed


def _open(path: Path, header: _Header) -> Any:
    source: Path | bytes = path
    if header.padded_with_zeros:  # as Emotiv's programs write it, against the standard
        content = path.read_bytes()
        source = content[: header.size].replace(b"\0", b" ") + content[header.size :]
    return (edfio.read_bdf if header.is_bdf else edfio.read_edf)(source, header_encoding="latin-1")


def _signals(edf: Any, kind: str) -> ParsedRecording:
    labels = [signal.label.strip() for signal in edf.signals]
    eeg = [edf.signals[row] for row in eeg_rows(labels)]
    eeg = [signal for signal in eeg if _scale(signal) or not signal.physical_dimension.strip()] or eeg
    check_size(len(eeg), 0)
    sfreq = max(Counter(signal.sampling_frequency for signal in eeg).items(), key=lambda item: item[::-1])[0]
    others = [signal.label for signal in eeg if signal.sampling_frequency != sfreq]
    eeg = [signal for signal in eeg if signal.sampling_frequency == sfreq]
    data = np.empty((len(eeg), edf.num_data_records * eeg[0].samples_per_data_record))
    for row, signal in zip(data, eeg, strict=True):
        row[:] = signal.data
    parsed = ParsedRecording(kind, data, [signal.label for signal in eeg], [_scale(signal) for signal in eeg], sfreq)
    parsed.start_time = _start_time(edf)
    if all(re.match(r"EEG \w+-(O1|O2|F7|F8)$", signal.label) for signal in eeg) and sfreq == 250:
        parsed.device = "dreem"
    if others:
        parsed.warnings.append(f"{', '.join(others)} were left out, as their rate is not {sfreq:g} Hz like the rest.")
    for signal in edf.signals:
        if is_marker_channel(signal.label):
            codes = (
                signal.digital & _STATUS_BITS if kind == "BDF" and signal.label == "Status" else np.round(signal.data)
            )
            parsed.events += [(row * sfreq / signal.sampling_frequency, code) for row, code in onsets(codes)]
    return parsed


def _scale(signal: Any) -> float | None:
    return unit_scale(signal.physical_dimension.replace("Â", ""))  # µ in UTF-8, read as Latin-1


def _start_time(edf: Any) -> datetime | None:
    try:
        start = datetime.combine(edf.startdate, edf.starttime)
    except (ValueError, IndexError, OverflowError):  # anonymised or malformed
        return None
    return None if start == datetime(1985, 1, 1) else start


def _record_times(path: Path, header: _Header) -> Array:
    """When each record of a discontinuous file begins: the first thing in its annotations."""
    row = next(row for row, label in enumerate(header.labels) if label.endswith("DF Annotations"))
    times = []
    with path.open("rb") as file:
        for record in range(header.records):
            file.seek(header.size + record * header.record_size + header.width * sum(header.samples[:row]))
            times.append(float(file.read(40).partition(b"\x14")[0]))
    return np.array(times) - times[0]


def _add_annotations(parsed: ParsedRecording, edf: Any, record_times: Array | None) -> None:
    try:
        events = [(float(note.onset), str(note.text)) for note in edf.annotations]
    except (ValueError, IndexError):
        parsed.warnings.append("Its annotations are damaged and were left out.")
        events = []
    sfreq = parsed.sfreq or 1.0
    if record_times is None:
        parsed.events += [(time * sfreq, text) for time, text in events]
    else:
        parsed.stamps = np.add.outer(record_times, np.arange(parsed.data.shape[1] // len(record_times)) / sfreq).ravel()
        parsed.stamped_events = events
