"""This module finds the EEG channels, their names, their rate and their scale in what a publisher says and sends."""

from dataclasses import dataclass

import numpy as np

from bci.devices import Device, Overrides, check_signal, snap_rate, unit_scale
from bci.errors import BciError
from bci.recording import Array
from bci.sources.base import SourceInfo
from bci.sources.retiming import PacketCounter
from bci.streams import find_montage, refuse_spectra
from bci.translatable import Translatable, joined
from bci.units import choose_scale

_UNIT_NAMES = {1e6: "volts", 1e3: "millivolts", 1.0: "microvolts", 1e-3: "nanovolts"}


@dataclass(frozen=True)
class Layout:
    """A layout is what a publisher says of itself. Each column has a label, a type and a unit, which may be empty."""

    kind: str
    name: str
    sfreq: float
    labels: tuple[str, ...]
    types: tuple[str, ...]
    units: tuple[str, ...]
    simulated: bool = False
    notes: tuple[str, ...] = ()
    replayed: bool = False
    stream_type: str = "eeg"
    stamped_on_arrival: bool = False
    """The stamps are known to say when samples arrived, and not when they were taken."""
    counters: tuple[PacketCounter, ...] = ()
    """The publisher's counter may work in any of these ways. The first that fits its values is taken."""


class ChannelMap:
    """A channel map picks the EEG out of a publisher's columns, and converts it to µV.

    It is made from the first samples, of shape (n_columns, n_samples), and the `measured` rate at which they came.
    """

    def __init__(self, layout: Layout, first: Array, measured: float, overrides: Overrides) -> None:
        refuse_spectra(layout.name, first)
        rate = overrides.sfreq or layout.sfreq or measured
        device, found, note = find_montage(
            layout.name, layout.labels, layout.types, first, rate, overrides, layout.stream_type
        )
        if not found:
            sent = (
                Translatable("it sends {names}", names=", ".join(layout.labels[:8]))
                if any(layout.labels)
                else Translatable("by its values")
            )
            raise BciError(
                Translatable(
                    "{layout} has no EEG channels ({sent}). Choose the stream of raw EEG.",
                    layout=layout.name,
                    sent=sent,
                )
            )
        self._notes = [*layout.notes, *filter(None, [note])]
        kept = overrides.rename(list(found.values()))
        self._rows = np.array(list(found))[list(kept)]
        sfreq = float(overrides.sfreq or layout.sfreq or self._measured_rate(measured, device))
        check_signal(len(kept), sfreq)

        self._sfreq = sfreq
        self._declared = [unit_scale(overrides.units or layout.units[row]) for row in self._rows]
        self._scale = np.array([[scale or 1.0] for scale in self._declared])
        self._unchecked: Array | None = None if overrides.units else np.empty((len(kept), 0))
        self._check_units(first[self._rows])
        if left_out := [
            layout.labels[row] or Translatable("column {number}", number=row + 1)
            for row in range(len(first))
            if row not in self._rows
        ]:
            self._notes.append(Translatable("Left out: {names}.", names=joined(left_out, ", ")))
        self._notes.append(Translatable("Read as {unit}.", unit=_UNIT_NAMES[float(self._scale[0, 0])]))
        channels, notes = tuple(kept.values()), tuple(self._notes)
        self.info = SourceInfo(
            layout.kind,
            layout.name,
            device.key,
            channels,
            sfreq,
            layout.simulated,
            overrides.mains,
            notes,
            layout.replayed,
        )

    def to_microvolts(self, columns: Array) -> Array:
        """Return the EEG in these columns, of shape (n_channels, n_samples)."""
        data = columns[self._rows].astype(np.float64)
        self._check_units(data)
        with np.errstate(over="ignore", invalid="ignore"):
            return data * self._scale

    def _measured_rate(self, measured: float, device: Device) -> float:
        check_signal(1, measured)
        rate = snap_rate(measured, device.rates, tolerance=0.05)
        if device.rates and rate not in device.rates:
            rate = device.rates[0]  # samples are being lost, which the monitor will notice
        self._notes.append(
            Translatable(
                "The stream declares no rate. {measured:.0f} samples per second came, taken as {rate:g}.",
                measured=measured,
                rate=rate,
            )
        )
        return rate

    def _check_units(self, data: Array) -> None:
        """Correct declared units that cannot be right. A stream that starts with zeros is checked when it has more."""
        if self._unchecked is None:
            return
        self._unchecked = np.hstack([self._unchecked, data])[:, -512:]
        if scale := choose_scale(self._unchecked, self._declared, self._sfreq):
            self._scale, self._unchecked = scale.factors[:, None], None
            self._notes += filter(None, [scale.warning])
