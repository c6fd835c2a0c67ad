"""This module reads EDF, EDF+ and BDF files through edfio."""

import re
from collections import Counter
from datetime import datetime
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from bci.channels import eeg_rows, is_counter_channel, is_marker_channel, is_unknown
from bci.devices import Overrides, unit_scale
from bci.errors import BciError, reporting_damage
from bci.formats.parsed import CUT_SHORT, Event, ParsedRecording, check_size
from bci.formats.text import MIXED_ENCODINGS
from bci.formats.triggers import onsets, pulse_events, trigger_events
from bci.recording import Array
from bci.units import choose_scale

_STATUS_BITS = 0xFFFF  # BioSemi keeps the amplifier's state above the trigger's 16 bits
_OPENBCI_RANGES = (187_500, 15_686)  # µV, of a Cyton and a Ganglion
_ANNOTATION_LIST = re.compile(r"([+-]\d{1,12}(?:\.\d*)?)(?:\x15[^\x14]*)?\x14(.*)", re.DOTALL)


class _Header:
    """A header holds the fields that edfio corrects or hides, such as how long the file should be."""

    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            fixed = file.read(256)
            count = int(fixed[252:256].strip(b"\0 "))
            signals = file.read(256 * max(count, 0))
        self.discontinuous = fixed[196:197] == b"D"
        self.size = 256 * (count + 1)
        self.labels = [signals[16 * row : 16 * row + 16].decode("latin-1").strip("\0 ") for row in range(count)]
        self.samples = [int(signals[216 * count + 8 * row :][:8].strip(b"\0 ")) for row in range(count)]
        declared = int(fixed[236:244].strip(b"\0 "))
        fits_24_bits = 3 * sum(self.samples) * declared == path.stat().st_size - self.size > 0
        self.is_bdf = fixed[0] == 255 or b"BIOSEMI" in fixed[:8] or fixed[192:195] in (b"24B", b"BDF") or fits_24_bits
        self.version = b"\xffBIOSEMI" if self.is_bdf else b"0       "
        self.width = 3 if self.is_bdf else 2
        self.record_size = self.width * sum(self.samples)
        self.records, rest = divmod(path.stat().st_size - self.size, self.record_size)
        self.cut_short = bool(rest) or not 0 <= declared <= self.records
        self.is_standard = b"\0" not in fixed + signals and fixed[:8] == self.version
        self.simulated = b"simulated" in fixed[88:168].lower().split()


def read(path: Path, overrides: Overrides) -> ParsedRecording:
    """Return the recording in an EDF or BDF file, whatever its version field says."""
    with reporting_damage("EDF"):
        header = _Header(path)
        rows = eeg_rows(header.labels)
        check_size(len(rows), header.records * max((header.samples[row] for row in rows), default=0))
        if header.records < 1:
            raise BciError("It is cut short before its first whole second of samples. Export or copy it again.")
        edf = _open(path, header)
        parsed = _signals(edf, "BDF" if header.is_bdf else "EDF")
        parsed.warnings += [CUT_SHORT] * header.cut_short
        parsed.simulated = header.simulated
        _add_annotations(parsed, path, header)
        if header.is_bdf and not overrides.units:
            _mend_openbci_scale(parsed, edf)
    return parsed


def _open(path: Path, header: _Header) -> Any:
    source: Path | bytes = path
    if not header.is_standard:  # Emotiv's programs pad with zeros, and have put a date for the version
        content = path.read_bytes()
        source = header.version + content[8 : header.size].replace(b"\0", b" ") + content[header.size :]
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
        if is_counter_channel(signal.label) and signal.sampling_frequency == sfreq:
            parsed.counter = _whole_numbers(signal)
        elif not any(signal is each for each in eeg):
            parsed.events += [(row * sfreq / signal.sampling_frequency, code) for row, code in _events(signal, kind)]
    return parsed


def _whole_numbers(signal: Any) -> Array:
    """Return a signal's codes or counts. Where its scale would round them together, they are the stored numbers."""
    values = np.round(signal.data)
    levels = np.unique(signal.digital)
    if len(levels) <= 256 and len(np.unique(values)) < len(levels) and np.ptp(signal.data) < 1:
        return signal.digital.astype(float)
    return values


def _events(signal: Any, kind: str) -> list[Event]:
    if kind == "BDF" and signal.label.strip().lower() == "status":
        return onsets(signal.digital & _STATUS_BITS)
    if is_marker_channel(signal.label):
        return trigger_events(_whole_numbers(signal))
    return pulse_events(_whole_numbers(signal)) if is_unknown(signal.label) else []


def _mend_openbci_scale(parsed: ParsedRecording, edf: Any) -> None:
    """The OpenBCI GUI has written whole µV where its header promises counts, a Cyton's being 45 times smaller."""
    signal = next(signal for signal in edf.signals if signal.label == parsed.channels[0])
    (low, high), (lowest, highest) = signal.physical_range, signal.digital_range
    if high != -low or high not in _OPENBCI_RANGES or highest - lowest < 2**23:
        return
    step, sfreq = (high - low) / (highest - lowest), parsed.sfreq or 1.0
    as_declared, as_counts = (choose_scale(parsed.data, [scale] * len(parsed.data), sfreq) for scale in (1, 1 / step))
    if as_declared and as_declared.warning and as_counts and not as_counts.warning:
        for row in parsed.data:
            row[:] = np.round((row - low) / step + lowest)
        parsed.warnings.append(
            "By its header the signal is too small for EEG. The OpenBCI GUI has stored whole µV as counts, so the "
            "counts were read as µV. To keep the header's scale, give uV as the unit (Overrides.units)."
        )


def _scale(signal: Any) -> float | None:
    return unit_scale(signal.physical_dimension.replace("Â", ""))  # µ in UTF-8, read as Latin-1


def _start_time(edf: Any) -> datetime | None:
    try:
        start = datetime.combine(edf.startdate, edf.starttime)
    except (ValueError, IndexError, OverflowError):  # anonymised or malformed
        return None
    return None if start == datetime(1985, 1, 1) else start


def _read_annotations(path: Path, header: _Header) -> tuple[list[float], list[Event], bool]:
    """Return when each record begins, the annotations in seconds, and whether any were damaged.

    edfio gives up on all annotations if one is not UTF-8, and recorders often write Latin-1.
    """
    rows = [row for row, label in enumerate(header.labels) if label.endswith("DF Annotations")]
    places = [(header.width * sum(header.samples[:row]), header.width * header.samples[row]) for row in rows]
    starts, events, damaged = [], [], False
    with path.open("rb") as file:
        for record in range(header.records if rows else 0):
            lists: list[bytes] = []
            for offset, length in places:
                file.seek(header.size + record * header.record_size + offset)
                lists += filter(bytes.strip, file.read(length).split(b"\0"))
            matches = [_ANNOTATION_LIST.fullmatch(each.decode(errors=MIXED_ENCODINGS)) for each in lists]
            damaged |= None in matches
            starts.append(float(matches[0][1]) if matches and matches[0] and matches[0][2][:1] in "\x14" else np.nan)
            events += [(float(m[1]), text) for m in filter(None, matches) for text in m[2].split("\x14") if text]
    return starts, events, damaged


def _add_annotations(parsed: ParsedRecording, path: Path, header: _Header) -> None:
    starts, events, damaged = _read_annotations(path, header)
    if damaged:
        parsed.warnings.append("Some of its annotations are damaged and were left out.")
    sfreq = parsed.sfreq or 1.0
    if header.discontinuous and starts:
        parsed.stamps = np.add.outer(starts, np.arange(parsed.data.shape[1] // len(starts)) / sfreq).ravel()
        parsed.stamped_events = [sorted(events)]
    else:
        first = float(np.nan_to_num(starts[0])) if starts else 0.0
        parsed.events += [((time - first) * sfreq, text) for time, text in events]
