"""These rules find the EEG columns of an LSL stream and its headset, for live streams and XDF files alike."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bci.channels import eeg_rows, is_numbered, name_channels
from bci.devices import DEVICES, Device, identify, snap_rate
from bci.errors import BciError
from bci.recording import Array

VAGUE_TYPES = ("", "data", "signal")
_EMOTIV_COLUMNS, _EMOTIV_FIRST_EEG = (18, 19), 3
_MUSE_OFFSET = (600, 950)
_OPENBCI_COLUMNS = (4, 8, 16)


class Montage(NamedTuple):
    """A montage names the headset that a stream comes from, and its EEG columns."""

    device: Device
    names: dict[int, str]
    """Each EEG column's index maps to its name. The mapping is empty if there is no EEG."""
    note: str | None = None


def says_it_is_eeg(kind: str, name: str, columns: int, sfreq: float) -> bool:
    """Return whether the stream's type and shape, which show without connecting, are those of EEG."""
    kind = kind.strip().lower()
    return kind in ("eeg", "exg") or (kind in VAGUE_TYPES and _looks_like_unicorn(name, columns, sfreq))


def find_montage(name: str, labels: Sequence[str], types: Sequence[str], first: Array, sfreq: float) -> Montage:
    """Return the stream's montage. `first` holds its first samples, of shape (n_columns, n_samples)."""
    rows = eeg_rows(labels, types) or eeg_rows(labels)
    names = dict(zip(rows, name_channels([labels[row] for row in rows]), strict=True))
    if not all(not labels[row] or is_numbered(labels[row]) for row in rows):
        return Montage(identify(names.values(), name, sfreq), names)
    device = _unlabelled_device(name, first, sfreq)
    start = _EMOTIV_FIRST_EEG if device.key == "emotiv" and len(rows) in _EMOTIV_COLUMNS else 0
    if device.channels and len(device.channels) <= len(rows) <= 2 * len(device.channels) + 1:
        note = f"The channels have no names, so those of the {device.label} are assumed."
        return Montage(device, dict(zip(rows[start:], device.channels, strict=False)), note)
    return Montage(device, names, "The channels have no names. Give them, to see each sensor's place on the head.")


def refuse_spectra(name: str, first: Array) -> None:
    """Refuse the OpenBCI GUI's spectra and band powers, which are typed as EEG but are small and never negative."""
    if not re.match("obci", name, re.IGNORECASE):
        return
    values = real_values(first)
    if len(first) not in _OPENBCI_COLUMNS or (len(values) and values.min() > 0 and np.median(values) < 500):
        raise BciError(
            f"{name} carries spectra or band powers, not raw EEG. "
            "In the OpenBCI GUI's Networking widget, set its data type to TimeSeriesRaw."
        )


def real_values(samples: Array) -> Array:
    """Return the samples that were neither lost (zero or NaN) nor damaged."""
    return samples[(np.abs(samples) < 1e12) & (samples != 0)].astype(np.float64)


def _looks_like_unicorn(name: str, columns: int, sfreq: float) -> bool:
    """Unicorn LSL sends 17 columns under any name, or in split mode the 8 of EEG as NAME_EEG."""
    rates = DEVICES["unicorn"].rates
    return snap_rate(sfreq, rates) in rates and (columns == 17 or (columns == 8 and name.endswith("_EEG")))


def _unlabelled_device(name: str, first: Array, sfreq: float) -> Device:
    device, columns = identify((), name, sfreq), len(first)
    if device.key != "unknown":
        return device
    if _looks_like_unicorn(name, columns, sfreq):
        return DEVICES["unicorn"]
    levels = [np.median(row) for row in map(real_values, first[:4]) if len(row)]
    if 4 <= columns <= 8 and levels and all(_MUSE_OFFSET[0] < level < _MUSE_OFFSET[1] for level in levels):
        return DEVICES["muse"]
    return device
