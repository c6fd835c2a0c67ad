"""From what a publisher says and sends to EEG channels, names, a rate and µV."""

import re
from dataclasses import dataclass

import numpy as np

from bci.channels import is_numbered
from bci.devices import (
    DEVICES,
    Device,
    Overrides,
    check_signal,
    eeg_rows,
    identify,
    name_channels,
    plausible_scale,
    snap_rate,
    unit_scale,
)
from bci.errors import BciError
from bci.recording import Array
from bci.sources.base import SourceInfo

_EMOTIV_COLUMNS, _EMOTIV_FIRST_EEG = (18, 19), 3
_MUSE_OFFSET = (600, 950)
_OPENBCI_COLUMNS = (4, 8, 16)
_UNIT_NAMES = {1e6: "volts", 1e3: "millivolts", 1.0: "microvolts", 1e-3: "nanovolts"}


@dataclass(frozen=True)
class Layout:
    """What a publisher says of itself. Labels, types and units have one entry a column, empty where it says nothing."""

    kind: str
    name: str
    sfreq: float
    labels: tuple[str, ...]
    types: tuple[str, ...]
    units: tuple[str, ...]
    simulated: bool = False
    notes: tuple[str, ...] = ()


class ChannelMap:
    """Made from a first stretch of samples, of shape (n_columns, n_samples), and the rate at which they came."""

    def __init__(self, layout: Layout, first: Array, measured: float, overrides: Overrides) -> None:
        self._notes = list(layout.notes)
        _refuse_spectra(layout, first)
        device, found = self._eeg(layout, first, layout.sfreq or measured)
        kept = overrides.rename(list(found.values()))
        self._rows = np.array(list(found))[list(kept)]
        sfreq = float(overrides.sfreq or layout.sfreq or self._measured_rate(measured, device))
        check_signal(len(kept), sfreq)

        given = [unit_scale(overrides.units or layout.units[row]) for row in self._rows]
        self._scale = np.array([[scale or 1.0] for scale in given])
        self._unchecked: Array | None = None if overrides.units else np.empty((len(kept), 0))
        self._check_units(first[self._rows])
        if left_out := [
            layout.labels[row] or f"column {row + 1}" for row in range(len(first)) if row not in self._rows
        ]:
            self._notes.append(f"Left out: {', '.join(left_out)}.")
        self._notes.append(f"Read as {_UNIT_NAMES[float(self._scale[0, 0])]}.")
        channels, notes = tuple(kept.values()), tuple(self._notes)
        self.info = SourceInfo(
            layout.kind, layout.name, device.key, channels, sfreq, layout.simulated, overrides.mains, notes
        )

    def microvolts(self, columns: Array) -> Array:
        data = columns[self._rows].astype(np.float64)
        self._check_units(data)
        with np.errstate(over="ignore", invalid="ignore"):
            return data * self._scale

    def _eeg(self, layout: Layout, first: Array, sfreq: float) -> tuple[Device, dict[int, str]]:
        """The headset, and the names of its EEG columns."""
        labels = layout.labels
        rows = eeg_rows(labels, layout.types) or eeg_rows(labels)
        if not rows:
            raise BciError(
                f"{layout.name} has no EEG channels (it sends {', '.join(labels[:8])}). Choose the stream of raw EEG."
            )
        if not all(not labels[row] or is_numbered(labels[row]) for row in rows):
            names = name_channels([labels[row] for row in rows])
            return identify(names, layout.name, sfreq), dict(zip(rows, names, strict=True))
        device = _unlabelled_device(layout, first, sfreq)
        start = _EMOTIV_FIRST_EEG if device.key == "emotiv" and len(rows) in _EMOTIV_COLUMNS else 0
        if device.channels and len(device.channels) <= len(rows) <= 2 * len(device.channels) + 1:
            self._notes.append(f"The channels have no names, so those of the {device.label} are assumed.")
            return device, dict(zip(rows[start:], device.channels, strict=False))
        self._notes.append("The channels have no names. Give them, to see each sensor's place on the head.")
        return device, dict(zip(rows, name_channels([labels[row] for row in rows]), strict=True))

    def _measured_rate(self, measured: float, device: Device) -> float:
        check_signal(1, measured)
        rate = snap_rate(measured, device.rates, tolerance=0.05)
        if device.rates and rate not in device.rates:
            rate = device.rates[0]  # samples are being lost, which the monitor will notice
        self._notes.append(f"The stream declares no rate. {measured:.0f} samples a second arrived, taken as {rate:g}.")
        return rate

    def _check_units(self, data: Array) -> None:
        """Declared units can be wrong. A stream that starts with zeros is checked once it has a signal."""
        if self._unchecked is None:
            return
        self._unchecked = np.hstack([self._unchecked, data])[:, -512:]
        spreads = [np.std(row) for row in map(_real, self._unchecked) if len(row) >= 8 and np.ptp(row) > 0]
        if spreads:
            spread, self._unchecked = float(np.median(spreads)), None
            if not 2e-3 < spread * np.median(self._scale) < 5e5:
                self._scale = np.full_like(self._scale, plausible_scale(spread))


def _real(samples: Array) -> Array:
    return samples[(np.abs(samples) < 1e12) & (samples != 0)].astype(np.float64)


def looks_like_unicorn(name: str, columns: int, sfreq: float) -> bool:
    """Unicorn LSL sends 17 columns under any name, or in split mode the 8 of EEG as NAME_EEG."""
    return sfreq in DEVICES["unicorn"].rates and (columns == 17 or (columns == 8 and name.endswith("_EEG")))


def _unlabelled_device(layout: Layout, first: Array, sfreq: float) -> Device:
    device, columns = identify((), layout.name, sfreq), len(first)
    if device.key != "unknown":
        return device
    if looks_like_unicorn(layout.name, columns, sfreq):
        return DEVICES["unicorn"]
    levels = [np.median(row) for row in map(_real, first[:4]) if len(row)]
    if 4 <= columns <= 8 and levels and all(_MUSE_OFFSET[0] < level < _MUSE_OFFSET[1] for level in levels):
        return DEVICES["muse"]
    return device


def _refuse_spectra(layout: Layout, first: Array) -> None:
    """The OpenBCI GUI sends spectra and band powers under the type and rate of EEG. They are small, never negative."""
    if not re.match("obci", layout.name, re.IGNORECASE):
        return
    values = _real(first)
    if len(first) not in _OPENBCI_COLUMNS or (len(values) and values.min() > 0 and np.median(values) < 500):
        raise BciError(
            f"{layout.name} carries spectra or band powers, not raw EEG. "
            "In the OpenBCI GUI's Networking widget, set its data type to TimeSeriesRaw."
        )
