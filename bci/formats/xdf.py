"""This module reads XDF files, as LabRecorder saves them, through pyxdf."""

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pyxdf

from bci.channels import is_counter_channel, is_marker_channel, is_site, is_unknown
from bci.devices import MIN_SFREQ, Overrides, unit_scale
from bci.errors import BciError, reporting_damage
from bci.formats.parsed import CUT_SHORT, MAX_VALUES, Event, ParsedRecording, check_size
from bci.formats.text import MIXED_ENCODINGS
from bci.formats.timing import delivered_rates, from_unix
from bci.formats.triggers import onsets, pulse_events, trigger_events
from bci.screening import is_counter
from bci.streams import NO_NAMES, VAGUE_TYPES, Montage, describe_channels, find_montage, refuse_spectra, says_it_is_eeg

_STREAM_HEADER, _SAMPLES = 2, 3
_FIRST_STRETCH = 1000  # samples
_FASTEST_MARKERS = 20.0  # per second; a faster stream samples a trigger line
_NO_MARKER = ("", "0", "0.0")
_ANOTHER_CLOCK = 86_400.0  # seconds between a marker and the EEG


class _Stream:
    """A stream holds what pyxdf loaded of one LSL outlet, with the channels that its header describes."""

    def __init__(self, loaded: dict[str, Any], headers: dict[int, ElementTree.Element]) -> None:
        info = loaded["info"]
        self.name, self.type = _text(info, "name"), _text(info, "type").lower()
        self.sfreq = float(_text(info, "nominal_srate"))
        self.values, self.stamps = loaded["time_series"], np.asarray(loaded["time_stamps"], dtype=float)
        self.is_text = _text(info, "channel_format") == "string"
        count = int(_text(info, "channel_count"))
        self.labels, self.types, self.units = describe_channels(headers[info["stream_id"]], count)
        self.delivered = max(delivered_rates(self.stamps), default=0)

    @property
    def at_eeg_speed(self) -> bool:
        """Spectra and band powers go out under the EEG's type and rate, but far fewer of them may arrive."""
        return self.delivered >= MIN_SFREQ / 2

    def claims_eeg(self) -> bool:
        """Tell whether the stream has samples, and its type, name or labels say that they are EEG."""
        if self.is_text or not len(self.stamps):
            return False
        named = self.type in VAGUE_TYPES and (any(map(is_site, self.labels)) or self.name.lower().endswith("eeg"))
        return named or says_it_is_eeg(self.type, self.name, len(self.labels), self.sfreq or self.delivered)

    def montage(self, overrides: Overrides) -> Montage:
        """Return the EEG columns as a live stream's would be found, or refuse spectra."""
        sfreq = self.sfreq or self.delivered
        refuse_spectra(self.name, self.values[:_FIRST_STRETCH].T)
        return find_montage(self.name, self.labels, self.types, self.values.T, sfreq, overrides, self.type)

    def events(self) -> list[Event]:
        """Return the stream's markers by time, if it is a stream of markers."""
        if not len(self.stamps) or not (self.is_text or is_marker_channel(self.type) or self._is_named_for_markers()):
            return []
        # Many programs declare a rate and yet send a sample only for each marker, the same code again and again.
        is_sampled = self.sfreq > 0 and len(self.stamps) > 8 and 0.5 < self.delivered / self.sfreq < 2
        if self.is_text:
            labels = [" ".join(sample) for sample in self.values]
            if is_sampled and any(label.strip() in _NO_MARKER for label in labels):
                rows = [row for row, (was, label) in enumerate(pairwise(["", *labels])) if label != was]
                return [(float(self.stamps[row]), labels[row]) for row in rows if labels[row].strip() not in _NO_MARKER]
        elif is_sampled and (self.sfreq >= _FASTEST_MARKERS or not self.values.all()):
            return sorted((float(self.stamps[int(row)]), code) for each in self.values.T for row, code in onsets(each))
        else:
            labels = [" ".join(f"{value:.12g}" for value in sample) for sample in self.values]
        return list(zip(self.stamps.tolist(), labels, strict=True))

    def _is_named_for_markers(self) -> bool:
        return is_marker_channel(self.name) and self.type not in ("eeg", "exg") and len(self.labels) == 1


def _child(node: Any, key: str) -> Any:
    child = ((node if isinstance(node, dict) else {}).get(key) or [None])[0]
    return child or {}


def _text(node: Any, key: str) -> str:
    return str(_child(node, key) or "").strip()


def read(path: Path, overrides: Overrides) -> ParsedRecording:
    """Return the file's EEG stream, with the markers of all its streams."""
    with reporting_damage("XDF"), _quiet():
        end, headers = _scan_chunks(path)
        whole = end == path.stat().st_size
        with path.open("rb") as file:
            loaded, header = pyxdf.load_xdf(file if whole else io.BytesIO(file.read(end)), dejitter_timestamps=False)
        streams = [_Stream(stream, headers) for stream in loaded]
        _convert_to_seconds(streams)
        parsed = _eeg(streams, overrides)
        _add_markers(parsed, streams)
    if parsed.start_time is None:
        with suppress(ValueError):
            parsed.start_time = datetime.fromisoformat(_text((header or {}).get("info"), "datetime"))
    parsed.warnings += [] if whole else [CUT_SHORT]
    return parsed


@contextmanager
def _quiet() -> Iterator[None]:
    logger = logging.getLogger("pyxdf")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _scan_chunks(path: Path) -> tuple[int, dict[int, ElementTree.Element]]:
    """Return where the last whole chunk ends, and each stream's XML header by its id.

    pyxdf allocates whatever a chunk claims to hold, so the claims are checked on the way.
    """
    size, end, values = path.stat().st_size, 4, 0
    widths: dict[int, int] = {}
    headers: dict[int, ElementTree.Element] = {}
    with path.open("rb") as file:
        while file.seek(end) < size:
            length = _number(file)
            following = file.tell() + length
            if length < 2 or following > size:
                break
            tag, stream = int.from_bytes(file.read(2), "little"), int.from_bytes(file.read(4), "little")
            if tag == _STREAM_HEADER:
                headers[stream] = ElementTree.fromstring(file.read(length - 6).decode(errors=MIXED_ENCODINGS))
                widths[stream] = int(headers[stream].findtext("channel_count", ""))
                if not 0 <= widths[stream] <= 10_000:
                    raise ValueError(f"a stream claims {widths[stream]} channels")
            elif tag == _SAMPLES:
                claimed = _number(file) * max(1, widths.get(stream, length))
                if not 0 <= claimed <= length:
                    break
                if (values := values + claimed) > MAX_VALUES:
                    check_size(1, values * size / following)
            end = following
    return end, headers


def _number(file: io.BufferedReader) -> int:
    width = int.from_bytes(file.read(1))
    return int.from_bytes(file.read(width), "little") if width in (1, 4, 8) else -1


def _convert_to_seconds(streams: list[_Stream]) -> None:
    """Mend a sender that stamps its EEG in milliseconds or microseconds, and the markers that are on that clock."""
    for eeg in (each for each in streams if each.sfreq >= MIN_SFREQ and each.claims_eeg() and not each.at_eeg_speed):
        first, last = eeg.stamps.min(), eeg.stamps.max()
        for tick in (1e-3, 1e-6, 1e-9):
            if any(abs(rate / eeg.sfreq - 1) < 0.04 for rate in delivered_rates(eeg.stamps * tick)):
                for stream in streams:
                    if len(stream.stamps) and first <= np.median(stream.stamps) <= last and not stream.at_eeg_speed:
                        stream.stamps = stream.stamps * tick
                        stream.delivered = max(delivered_rates(stream.stamps), default=0)
                break


def _choose(streams: list[_Stream], overrides: Overrides) -> dict[_Stream, Montage]:
    """Return the streams that hold EEG. If there are none, say why."""
    candidates, refusals = {}, []
    for stream in filter(_Stream.claims_eeg, streams):
        try:
            if (montage := stream.montage(overrides)).names:
                candidates[stream] = montage
        except BciError as refusal:
            refusals.append(refusal)
    if not candidates:
        seen = "; ".join(f"{s.name} (type {s.type}, {len(s.stamps)} samples)" for s in streams[:8]) or "no streams"
        absent = BciError(f"It has no EEG stream with samples, only: {seen}. Tick the EEG stream when you record.")
        raise next(iter(refusals), absent)
    return candidates


def _eeg(streams: list[_Stream], overrides: Overrides) -> ParsedRecording:
    candidates = _choose(streams, overrides)
    stream = max(candidates, key=lambda each: (each.at_eeg_speed, len(each.stamps)))
    montage = candidates[stream]
    rows, names = list(montage.names), list(montage.names.values())
    check_size(len(rows), len(stream.stamps))
    parsed = ParsedRecording("XDF", stream.values.T[rows].astype(float), names, screened=True, zeros_are_losses=True)
    parsed.scales = [unit_scale(stream.units[row]) for row in rows]
    parsed.sfreq, parsed.rates, parsed.stamps = stream.sfreq, montage.device.rates, stream.stamps
    parsed.device, parsed.start_time = montage.device.key, from_unix(stream.stamps[0])
    parsed.warnings += [montage.note] if montage.note and montage.note != NO_NAMES else []
    _read_other_columns(parsed, stream, rows)
    if sum(candidate.at_eeg_speed for candidate in candidates) > 1:
        parsed.warnings.append(f"It has several EEG streams. The longest, {stream.name}, was read.")
    return parsed


def _read_other_columns(parsed: ParsedRecording, stream: _Stream, eeg: list[int]) -> None:
    """Take the counter and the triggers from the columns of the EEG stream that are not EEG."""
    for row, label in enumerate(stream.labels):
        if row in eeg:
            continue
        column = stream.values[:, row].astype(float)
        if is_marker_channel(label) or is_marker_channel(stream.types[row]):
            parsed.events += trigger_events(column)
        elif parsed.counter is None and (is_counter_channel(label) or (not label and is_counter(column))):
            parsed.counter = column
        elif is_unknown(label) and not (parsed.device == "emotiv" and not label and row < eeg[0]):  # its flag of losses
            parsed.events += pulse_events(column)
    unlabelled = sum(not label for label in stream.labels)
    if unlabelled and all(stream.labels[row] for row in eeg):
        parsed.warnings.append(f"{unlabelled} of its {len(stream.labels)} columns have no label, and were left out.")


def _add_markers(parsed: ParsedRecording, streams: list[_Stream]) -> None:
    assert parsed.stamps is not None
    first, last = np.nanmin(parsed.stamps) - _ANOTHER_CLOCK, np.nanmax(parsed.stamps) + _ANOTHER_CLOCK
    for stream in streams:
        events = stream.events()
        near = [event for event in events if first < event[0] < last]
        parsed.stamped_events += [near] if near else []
        if len(near) < len(events):
            parsed.warnings.append(
                f"{len(events) - len(near)} markers of {stream.name} were left out: their clock is not the EEG's. "
                "Have both programs stamp with LSL's clock (muselsl has an option for it)."
            )
