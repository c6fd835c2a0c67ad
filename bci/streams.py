"""This module says which columns of an LSL stream are EEG, and of which headset, both live and in an XDF file."""

import re
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from bci.channels import eeg_rows, is_numbered, is_other_type, name_channels
from bci.devices import DEVICES, Device, Overrides, identify, snap_rate
from bci.errors import BciError
from bci.recording import Array
from bci.screening import describe_left_out, is_counter, looks_like_spectra, real_values, screen_columns
from bci.translatable import Translatable

VAGUE_TYPES = ("", "data", "signal")
NO_NAMES = Translatable("The channels have no names. Give them, to see each sensor's place on the head.")
_EMOTIV_COLUMNS, _EMOTIV_FIRST_EEG = (18, 19), 3
_UNICORN_COLUMNS, _UNICORN_COUNTER = 17, 15
_MUSE_OFFSET = (600, 950)
_OPENBCI_COLUMNS = (4, 8, 16)
_LABEL_TAGS = ("label", "name", "channel_name", "channelname", "electrode")
_DERIVED = re.compile(r"fft|psd|spectr|band|power", re.IGNORECASE)


class Montage(NamedTuple):
    """A montage gives a stream's headset, the names of its EEG columns, and what the user should know of both."""

    device: Device
    names: dict[int, str]
    """The names are keyed by column. There are none if the stream has no EEG."""
    note: str | None = None


class ChannelDescriptions(NamedTuple):
    """These are what a stream says of its columns. Each has one entry a column, empty where it says nothing."""

    labels: tuple[str, ...]
    types: tuple[str, ...]
    units: tuple[str, ...]


def describe_channels(info: Element, count: int) -> ChannelDescriptions:
    """Read the channels from a stream's XML header, under whichever tags its publisher chose.

    A list that is shorter or longer than the stream's `count` of columns is taken to start at the first column.
    """
    entries = [entry for entry in info.iter() if entry.tag.lower() in ("channel", "chan", "electrode")]
    for tag in ("channel", "chan"):  # a stream may also list its cap's electrodes
        entries = [entry for entry in entries if entry.tag.lower() == tag] or entries
    lists = [each for each in info.iter() if each.tag.lower() in ("channels", "labels", "channel_names")]
    described = []
    for entry in entries or (lists[0] if lists else ()):
        fields = {child.tag.lower(): (child.text or "").strip() for child in entry}
        fields |= {key.lower(): value.strip() for key, value in entry.attrib.items()}
        label = next(filter(None, map(fields.get, _LABEL_TAGS)), (entry.text or "").strip())
        described.append((label, fields.get("type", ""), fields.get("unit") or fields.get("units", "")))
    described = (described + [("", "", "")] * count)[:count]
    return ChannelDescriptions(*(tuple(entry[field] for entry in described) for field in range(3)))


def says_it_is_eeg(kind: str, name: str, columns: int, sfreq: float) -> bool:
    """Tell from a stream's type and shape, which show without connecting, whether it claims to be EEG."""
    kind = kind.strip().lower()
    return kind in ("eeg", "exg") or (kind in VAGUE_TYPES and _has_unicorn_shape(name, columns, sfreq))


def find_montage(
    name: str,
    labels: Sequence[str],
    types: Sequence[str],
    first: Array,
    sfreq: float,
    overrides: Overrides | None = None,
    stream_type: str = "eeg",
) -> Montage:
    """Return the EEG columns, judged by their labels and by `first`, a stretch of shape (n_columns, n_samples).

    No column is left out for its values if `overrides` gives a name to every column that its label admits.
    """
    rows = eeg_rows(labels, types) or [row for row in eeg_rows(labels) if not is_other_type(types[row])]
    names = dict(zip(rows, name_channels([labels[row] for row in rows]), strict=True))
    unlabelled = bool(rows) and all(not labels[row] or is_numbered(labels[row]) for row in rows)
    device = identify(names.values(), name, sfreq)
    if unlabelled and device.key == "unknown" and not any(labels):
        device = _guess_device(name, stream_type, first, sfreq)
    given = len(overrides.channels or ()) if overrides else 0
    kinds = screen_columns({row: labels[row] for row in rows}, first, sfreq)
    kept = [row for row in rows if row not in kinds]
    # BrainBit's programs differ in the order of its channels, so its names cannot be assumed.
    assumable = unlabelled and device.channels and device.key != "brainbit"
    if assumable and len(device.channels) <= len(rows) <= 2 * len(device.channels) + 1:
        kept = rows[_EMOTIV_FIRST_EEG:] if device.key == "emotiv" and len(rows) in _EMOTIV_COLUMNS else kept
        if given == len(rows) != len(device.channels):
            return Montage(device, names)
        if len(kept) >= len(device.channels):
            note = describe_assumed(device)
            return Montage(device, dict(zip(kept, device.channels, strict=False)), None if given else note)
    if given == len(rows):
        return Montage(device, names)
    notes = [describe_left_out(names, kinds)] if kinds else []
    if unlabelled and not given:
        notes.append(NO_NAMES)
    return Montage(device, {row: names[row] for row in kept}, " ".join(notes) or None)


def describe_assumed(device: Device) -> str:
    """Return the sentences that tell a user that a headset's usual electrode names were given to unnamed channels."""
    return Translatable(
        "The channels have no names, so those of the {device} are assumed: {names}. If they are others, give "
        "them (Overrides.channels).",
        device=device.label,
        names=", ".join(device.channels),
    )


def refuse_spectra(name: str, first: Array) -> None:
    """Refuse spectra and band powers, which the OpenBCI GUI and others send under the type and rate of EEG."""
    values = real_values(first)
    are_powers = bool(len(values) and values.min() > 0 and np.median(values) < 500)
    if re.match("obci|openbci", name, re.IGNORECASE):
        is_gui = name.lower().startswith("obci")
        other_shape = is_gui and sum(not is_counter(column) for column in first) not in _OPENBCI_COLUMNS
        if (is_gui and are_powers) or other_shape or looks_like_spectra(first):
            raise BciError(
                Translatable(
                    "{name} carries spectra or band powers, not raw EEG. In the OpenBCI GUI's Networking widget, "
                    "set its data type to TimeSeriesRaw.",
                    name=name,
                )
            )
    if looks_like_spectra(first) or (are_powers and _DERIVED.search(re.sub("(?i)headband", "", name))):
        raise BciError(
            Translatable(
                "{name} carries spectra or band powers, not raw EEG. Have its program send the raw signal.", name=name
            )
        )


def _has_unicorn_shape(name: str, columns: int, sfreq: float) -> bool:
    """Unicorn LSL sends 17 columns under any name, or in split mode the 8 of EEG as NAME_EEG."""
    rates = DEVICES["unicorn"].rates
    is_split = columns == len(DEVICES["unicorn"].channels) and name.endswith("_EEG")
    return snap_rate(sfreq, rates) in rates and (columns == _UNICORN_COLUMNS or is_split)


def _guess_device(name: str, stream_type: str, first: Array, sfreq: float) -> Device:
    """Return the make of a stream that has neither labels nor a telling name, where its shape leaves little doubt."""
    columns = len(first)
    # Sixteen channels with a counter or a trigger are 17 columns, too.
    if (
        _has_unicorn_shape(name, columns, sfreq)
        and not is_counter(first[0])
        and (columns != _UNICORN_COLUMNS or stream_type in VAGUE_TYPES or is_counter(first[_UNICORN_COUNTER]))
    ):
        return DEVICES["unicorn"]
    levels = [np.median(row) for row in map(real_values, first[:4]) if len(row)]
    has_muse_offset = levels and all(_MUSE_OFFSET[0] < level < _MUSE_OFFSET[1] for level in levels)
    return DEVICES["muse" if 4 <= columns <= 8 and has_muse_offset and sfreq < 550 else "unknown"]
