"""This module checks a signal's declared unit against its size. Live streams and files are checked alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bci.recording import Array
from bci.screening import real_values
from bci.translatable import Translatable

# Amplitudes in µV. Scalp EEG has 2 to 100, an amplifier's own noise about 0.2, and a loose electrode some thousands.
_SMALLEST, _LARGEST = 0.5, 3000.0
_LARGEST_OFFSET = 3e6  # µV; no amplifier's input range is as wide
_MOST_PIECES = 40


class Scale(NamedTuple):
    """A scale holds each channel's factor to µV, of shape (n_channels,), and a warning if the unit is in doubt."""

    factors: Array
    warning: str | None = None


def choose_scale(samples: Array, declared: Sequence[float | None], sfreq: float) -> Scale | None:
    """Return the scale for `samples`, of shape (n_channels, n_samples), or None while no channel moves.

    `declared` gives the µV in each channel's stated unit, or None for µV. A stated unit is overruled only where a
    single other reading is possible; any other size that cannot be EEG brings a warning and is left as it is.
    """
    factors = np.array([factor or 1.0 for factor in declared])
    sizes = np.array([_amplitude_and_offset(row, sfreq) for row in samples])
    moving = sizes[:, 0] > 0
    if not moving.any():
        return None
    written = float(np.median(sizes[moving, 0]))
    amplitude, offset = np.median(sizes[moving] * factors[moving, None], axis=0)
    if amplitude < _SMALLEST and _SMALLEST / 5 < written * 1e6 < _LARGEST:
        warning = Translatable(
            "The values are too small for their unit and were read as volts. Give the true unit "
            "(Overrides.units) if they are not."
        )
        return Scale(np.full_like(factors, 1e6), warning)
    if amplitude > 1e6 * _SMALLEST and factors.min() > 1:
        warning = Translatable(
            "The values are too large for their unit and were read as µV. Give the true unit (Overrides.units) "
            "if they are not."
        )
        return Scale(np.ones_like(factors), warning)
    if amplitude < _SMALLEST:
        size = Translatable(
            "The signal is too small for EEG: it varies by about {amplitude:.2g} µV.", amplitude=amplitude
        )
    elif np.min(sizes[moving, 0] * factors[moving]) > _LARGEST or offset > _LARGEST_OFFSET:
        size = Translatable(
            "The signal is too large for EEG: it varies by about {amplitude:,.0f} µV around {offset:,.0f} µV.",
            amplitude=amplitude,
            offset=offset,
        )
    else:
        return Scale(factors)
    return Scale(
        factors,
        Translatable(
            "{size} Give the true unit (Overrides.units) if the scale is wrong, or else check the electrodes.",
            size=size,
        ),
    )


def _amplitude_and_offset(channel: Array, sfreq: float) -> tuple[float, float]:
    """Return a channel's typical deviation from a straight line within a quarter second, and its distance from zero.

    The line is removed because electrodes drift by tens of millivolts, a thousand times the EEG.
    """
    values = real_values(channel)
    length = min(len(values), max(16, round(sfreq / 4)))
    if length < 8:
        return 0.0, 0.0
    pieces = values[: len(values) // length * length].reshape(-1, length)
    pieces = pieces[:: max(1, len(pieces) // _MOST_PIECES)]
    pieces = pieces[np.ptp(pieces, axis=1) > 0]
    if not len(pieces):
        return 0.0, 0.0
    levels, time = pieces.mean(axis=1, keepdims=True), np.arange(length) - (length - 1) / 2
    centred = pieces - levels
    residuals = centred - np.outer(centred @ time / (time @ time), time)
    # What is left of a perfect ramp is rounding error, which says nothing of the unit.
    deviations = np.where(residuals.std(axis=1) > 1e-6 * centred.std(axis=1), residuals.std(axis=1), 0)
    return float(np.median(deviations)), float(np.median(np.abs(levels)))
