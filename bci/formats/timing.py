"""This module finds the sampling rate from time stamps that repeat, bunch, jump and run backwards."""

from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from bci.devices import MIN_SFREQ, snap_rate
from bci.errors import BciError
from bci.formats.parsed import ParsedRecording
from bci.recording import Array
from bci.screening import real_values

_TICKS = (1.0, 1e-3, 1e-6, 1e-9)
_ENOUGH = 0.96  # of the declared rate; clocks differ by far less
_FEWEST = 0.25  # of a device's rate; fewer samples are another kind of signal
_MOST = 1.15  # of a device's rate; a buffer that empties into a short recording adds as many


def from_unix(seconds: float) -> datetime | None:
    """Return the date of a stamp, if it is Unix time between 2001 and 2096."""
    return datetime.fromtimestamp(seconds, UTC) if 1e9 < seconds < 4e9 else None


def _without_breaks(steps: Array, counts: Array) -> tuple[Array, Array]:
    """Return the steps of time and of samples, without the clock's jumps and pauses but with the rhythm of bursts."""
    sizes = np.abs(steps)
    large = sizes[sizes > 0.1]
    typical = float(np.median(large)) if large.size else 0.0
    rhythm = large.size >= 5 and large.size * typical > 0.4 * np.minimum(sizes, typical).sum()
    if not rhythm:
        return steps[sizes <= 0.1], counts[sizes <= 0.1]
    breaks = sizes > 3 * typical  # each stands where the pause between two bursts would
    return np.where(breaks, typical, steps), np.where(breaks, 1.0, counts)


def _fitted_rate(steps: Array, counts: Array) -> float:
    times, rows = np.cumsum(steps), np.cumsum(counts)
    if len(rows) < 2:
        return np.nan
    rows -= rows.mean()
    return float(rows @ rows / (rows @ (times - times.mean())))


def delivered_rates(stamps: Array | None, missing: NDArray[np.int64] | None = None) -> list[float]:
    """Return the samples per second, without and then with the pauses. `missing` samples count as delivered."""
    if stamps is None:
        return []
    rows = np.flatnonzero(np.isfinite(stamps))
    rows = rows[len(rows) // 10 :]  # a buffer empties at the start
    steps, counts = (
        np.diff(stamps[rows]),
        np.diff(rows if missing is None else rows + np.cumsum(missing)[rows]).astype(float),
    )
    if np.count_nonzero(steps) < min(5, len(steps) // 2):
        return []  # a spreadsheet rounded them to a few digits
    with np.errstate(all="ignore"):
        rates = _fitted_rate(*_without_breaks(steps, counts)), float(counts.sum() / steps.sum())
    return [rate for rate in rates if 1e-3 < rate < 1e9]


def settle_rate(parsed: ParsedRecording, delivered: list[float]) -> float:
    """Return the declared rate, or else the measured one snapped to the device's."""
    if parsed.sfreq:
        return parsed.sfreq
    for measured in delivered:
        nearest = snap_rate(measured, parsed.rates, tolerance=np.inf)
        if snap_rate(measured, parsed.rates) == nearest:
            return nearest
    if delivered:
        lossy = (rate for rate in parsed.rates if _FEWEST * rate < delivered[0] < _MOST * rate)
        return float(next(lossy, snap_rate(delivered[0])))
    if not parsed.rates:
        raise BciError("It states no sampling rate and has no usable time column. Give the rate (Overrides.sfreq).")
    if len(parsed.rates) > 1 or parsed.rate_is_guessed:
        parsed.warnings.append(
            f"The file states no rate and has no usable times, so the usual {parsed.rates[0]:g} Hz was assumed. "
            "Give the rate (Overrides.sfreq) if it was another."
        )
    return float(parsed.rates[0])


def check_delivery(parsed: ParsedRecording, sfreq: float, delivered: list[float]) -> float | None:
    """Return the delivered rate that agrees with `sfreq`. If none does, warn and return None."""
    agreeing = [rate for rate in delivered if _ENOUGH < rate / sfreq < 1 / _ENOUGH]
    if agreeing or not delivered:
        return next(iter(agreeing), None)
    claim = "declares" if parsed.sfreq == sfreq else "should have"
    cause = "Samples were lost or the rate is wrong" if delivered[0] < sfreq else "The rate or the clock is wrong"
    parsed.warnings.append(
        f"The recording {claim} {sfreq:g} Hz but delivers about {delivered[0]:.0f} samples per second. {cause}, so "
        "times and frequencies may be off. Check the connection, or give the true rate (Overrides.sfreq)."
    )
    return None


def guess_tick(stamps: Array, data: Array, sfreq: float | None) -> float:
    """Return the seconds in one step of a time column that states no unit.

    Only one of seconds, milliseconds, microseconds and nanoseconds can give a rate that EEG has. Unix time shows its
    unit by its size, but microseconds since power-on pass through the same sizes.
    """
    rows = np.flatnonzero(np.isfinite(stamps))
    stride = max(1, min(512, len(rows) // 3))
    spans = (stamps[rows[stride:]] - stamps[rows[:-stride]]) / (rows[stride:] - rows[:-stride])
    step, level = float(np.median(spans)), float(np.median(stamps[rows]))
    unix = next((tick for tick in _TICKS if from_unix(level * tick)), None)
    # Slow rows of band powers or scores, which are small and never negative, must not pass for fast EEG.
    values = real_values(data[:, :1000])
    is_summary = bool(values.size and values.min() > 0 and 1 < np.median(values) < 200)
    if step <= 0 or (unix and (is_summary or step * unix < 0.1)):
        return unix or 1.0
    for tick in _TICKS:
        rate = 1 / (step * tick)
        if 0.2 < rate / sfreq < 5 if sfreq else MIN_SFREQ <= rate < (700 if is_summary else 5100):
            # Steps of 1 are row numbers or whole seconds as often as they are milliseconds.
            return tick if sfreq or tick != 1e-3 or abs(step - 1) > 0.01 else 1.0
    return unix or 1.0
