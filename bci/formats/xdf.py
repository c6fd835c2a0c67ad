"""XDF, as LabRecorder saves it, through pyxdf."""

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pyxdf

from bci.channels import is_site
from bci.devices import MIN_SFREQ, unit_scale
from bci.errors import BciError, reporting_damage
from bci.formats.parsed import CUT_SHORT, MAX_VALUES, ParsedRecording, check_size, is_marker_channel, onsets
from bci.formats.timing import delivered_rates, from_unix
from bci.streams import VAGUE_TYPES, Montage, find_montage, refuse_spectra, says_it_is_eeg

_STREAM_HEADER, _SAMPLES = 2, 3
_FIRST_STRETCH = 1000  # samples
_ANOTHER_CLOCK = 86_400.0  # seconds between a marker and the EEG


class _Stream:
    def __init__(self, loaded: dict[str, Any]) -> None:
        info = loaded["info"]
        self.name, self.type = _text(info, "name"), _text(info, "type").lower()
        self.sfreq = float(_text(info, "nominal_srate"))
        self.values, self.stamps = loaded["time_series"], np.asarray(loaded["time_stamps"], dtype=float)
        self.is_text = _text(info, "channel_format") == "string"
        count = int(_text(info, "channel_count"))
        listed = _child(_child(info, "desc"), "channels").get("channel", [])
        listed = listed if len(listed) == count else [{}] * count
        self.labels, self.types, self.units = (
            [_text(entry, key) for entry in listed] for key in ("label", "type", "unit")
        )
        self.delivered = max(delivered_rates(self.stamps), default=0)

    @property
    def at_eeg_speed(self) -> bool:
        """Spectra and band powers go out under the EEG's type and rate, but far fewer of them arrive."""
        return self.delivered >= MIN_SFREQ / 2

    def montage(self) -> Montage | None:
        """None if it holds no EEG."""
        if self.is_text or not len(self.stamps):
            return None
        sfreq = self.sfreq or self.delivered
        named = self.type in VAGUE_TYPES and (any(map(is_site, self.labels)) or self.name.lower().endswith("eeg"))
        if not named and not says_it_is_eeg(self.type, self.name, len(self.labels), sfreq):
            return None
        montage = find_montage(
            self.name, self.labels, self.types, self.values[:_FIRST_STRETCH].T, sfreq, None, self.type
        )
        return montage if montage.names else None

    def events(self) -> list[tuple[float, str]]:
        if self.is_text:
            labels = [" ".join(sample) for sample in self.values]
        elif any(word in self.type for word in ("marker", "event", "trigger", "stim")):
            if self.sfreq > 0:
                return [(float(self.stamps[int(row)]), code) for row, code in onsets(self.values[:, 0])]
            labels = [" ".join(f"{value:.12g}" for value in sample) for sample in self.values]
        else:
            return []
        return list(zip(self.stamps.tolist(), labels, strict=True))


def _child(node: Any, key: str) -> Any:
    child = ((node if isinstance(node, dict) else {}).get(key) or [None])[0]
    return child or {}


def _text(node: Any, key: str) -> str:
    return str(_child(node, key) or "").strip()


def read(path: Path) -> ParsedRecording:
    with reporting_damage("XDF"), _quiet():
        end = _last_whole_chunk(path)
        whole = end == path.stat().st_size
        with path.open("rb") as file:
            loaded, header = pyxdf.load_xdf(file if whole else io.BytesIO(file.read(end)), dejitter_timestamps=False)
        streams = [_Stream(stream) for stream in loaded]
        parsed = _eeg(streams)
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


def _last_whole_chunk(path: Path) -> int:
    """Where it ends. pyxdf allocates whatever a chunk claims to hold, so the claims are checked on the way."""
    size, end, values = path.stat().st_size, 4, 0
    widths: dict[bytes, int] = {}
    with path.open("rb") as file:
        while file.seek(end) < size:
            length = _number(file)
            following = file.tell() + length
            if length < 2 or following > size:
                break
            tag, stream = int.from_bytes(file.read(2), "little"), file.read(4)
            if tag == _STREAM_HEADER:
                widths[stream] = int(
                    ElementTree.fromstring(file.read(length - 6).decode(errors="replace")).findtext("channel_count", "")
                )
                if not 0 <= widths[stream] <= 10_000:
                    raise ValueError(f"a stream claims {widths[stream]} channels")
            elif tag == _SAMPLES:
                claimed = _number(file) * max(1, widths.get(stream, length))
                if not 0 <= claimed <= length:
                    break
                if (values := values + claimed) > MAX_VALUES:
                    check_size(1, values * size / following)
            end = following
    return end


def _number(file: io.BufferedReader) -> int:
    width = int.from_bytes(file.read(1))
    return int.from_bytes(file.read(width), "little") if width in (1, 4, 8) else -1


def _eeg(streams: list[_Stream]) -> ParsedRecording:
    candidates = {stream: montage for stream in streams if (montage := stream.montage())}
    if not candidates:
        seen = "; ".join(f"{s.name} (type {s.type}, {len(s.stamps)} samples)" for s in streams[:8]) or "no streams"
        raise BciError(f"It has no EEG stream with samples, only: {seen}. Tick the EEG stream when you record.")
    stream = max(candidates, key=lambda each: (each.at_eeg_speed, len(each.stamps)))
    if not stream.at_eeg_speed:
        refuse_spectra(stream.name, stream.values[:_FIRST_STRETCH].T)
    device, placed, _ = candidates[stream]
    rows, names = list(placed), list(placed.values())
    check_size(len(rows), len(stream.stamps))
    parsed = ParsedRecording(
        "XDF", stream.values.T[rows].astype(float), names, [unit_scale(stream.units[row]) for row in rows]
    )
    parsed.sfreq, parsed.rates, parsed.stamps = stream.sfreq, device.rates, stream.stamps
    parsed.device, parsed.zeros_are_losses, parsed.start_time = device.key, True, from_unix(stream.stamps[0])
    for row, label in enumerate(stream.labels):
        parsed.events += onsets(stream.values[:, row]) if is_marker_channel(label) else []
    if sum(candidate.at_eeg_speed for candidate in candidates) > 1:
        parsed.warnings.append(f"It has several EEG streams. The longest, {stream.name}, was read.")
    return parsed


def _add_markers(parsed: ParsedRecording, streams: list[_Stream]) -> None:
    assert parsed.stamps is not None
    first, last = parsed.stamps[0] - _ANOTHER_CLOCK, parsed.stamps[-1] + _ANOTHER_CLOCK
    for stream in streams:
        events = stream.events()
        near = [event for event in events if first < event[0] < last]
        parsed.stamped_events += near
        if len(near) < len(events):
            parsed.warnings.append(
                f"{len(events) - len(near)} markers of {stream.name} were left out: their clock is not the EEG's. "
                "Have both programs stamp with LSL's clock (muselsl has an option for it)."
            )
