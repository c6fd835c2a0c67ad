"""Rate and gaps from time stamps that repeat, bunch, jump and run backwards."""

from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from bci.devices import snap_rate
from bci.errors import BciError
from bci.formats.parsed import MAX_VALUES, ParsedRecording
from bci.recording import Array

_LONGEST_FILLED_GAP = 600.0
_MOST_GAPS = 5000
_ENOUGH = 0.96  # of the declared rate; clocks differ by far less
_FEWEST = 0.25  # of a device's rate; fewer samples are another kind of signal
_MOST = 1.15  # of a device's rate; a buffer that empties into a short recording adds as many


def from_unix(seconds: float) -> datetime | None:
    """The date of a stamp, if it is Unix time between 2001 and 2096."""
    return datetime.fromtimestamp(seconds, UTC) if 1e9 < seconds < 4e9 else None


def _breaks(steps: Array) -> NDArray[np.bool_]:
    """Which steps are jumps of the clock or pauses, and not the rhythm of a sender that delivers in bursts."""
    sizes = np.abs(steps)
    large = sizes[sizes > 0.1]
    typical = float(np.median(large)) if large.size else 0.0
    rhythm = large.size >= 5 and large.size * typical > 0.4 * np.minimum(sizes, typical).sum()
    return sizes > (3 * typical if rhythm else 0.1)


def _fitted_rate(steps: Array, counts: Array) -> float:
    times, rows = np.cumsum(steps), np.cumsum(counts)
    if len(rows) < 2:
        return np.nan
    rows -= rows.mean()
    return float(rows @ rows / (rows @ (times - times.mean())))


def delivered_rates(stamps: Array | None) -> list[float]:
    """Samples a second, counted over a long span: first leaving pauses out, then leaving them in."""
    if stamps is None:
        return []
    rows = np.flatnonzero(np.isfinite(stamps))
    rows = rows[len(rows) // 10 :]  # a buffer empties at the start
    steps, counts = np.diff(stamps[rows]), np.diff(rows).astype(float)
    if np.count_nonzero(steps) < min(5, len(steps) // 2):
        return []  # a spreadsheet rounded them to a few digits
    steady = ~_breaks(steps)
    with np.errstate(all="ignore"):
        rates = _fitted_rate(steps[steady], counts[steady]), float(counts.sum() / steps.sum())
    return [rate for rate in rates if 1e-3 < rate < 1e9]


def settle_rate(parsed: ParsedRecording, delivered: list[float]) -> float:
    """The declared rate; else the measured one, snapped to the device's."""
    if parsed.sfreq:
        return parsed.sfreq
    for measured in delivered:
        nearest = snap_rate(measured, parsed.rates, tolerance=np.inf)
        if snap_rate(measured, parsed.rates) == nearest:
            return nearest
    if delivered:
        lossy = (rate for rate in parsed.rates if _FEWEST * rate < delivered[0] < _MOST * rate)
        return float(next(lossy, round(delivered[0], 3)))
    if not parsed.rates:
        raise BciError("It states no sampling rate and has no usable time column. Give the rate (Overrides.sfreq).")
    if len(parsed.rates) > 1:
        parsed.warnings.append(
            f"The file states no rate and has no usable times, so the usual {parsed.rates[0]:g} Hz was assumed. "
            "Give the rate (Overrides.sfreq) if it was another."
        )
    return float(parsed.rates[0])


def check_delivery(parsed: ParsedRecording, sfreq: float, delivered: list[float]) -> bool:
    """Warn if the stamps contradict the rate; say whether they agree."""
    if not delivered or any(_ENOUGH < rate / sfreq < 1 / _ENOUGH for rate in delivered):
        return bool(delivered)
    claim = "declares" if parsed.sfreq == sfreq else "should have"
    cause = "Samples were lost or the rate is wrong" if delivered[0] < sfreq else "The rate or the clock is wrong"
    parsed.warnings.append(
        f"The recording {claim} {sfreq:g} Hz but delivers about {delivered[0]:.0f} samples a second. {cause}, so "
        "times and frequencies may be off. Check the connection, or give the true rate (Overrides.sfreq)."
    )
    return False


def _missing_samples(stamps: Array, sfreq: float) -> dict[int, int]:
    """How many samples are missing before which row. A stall that the sender makes up for loses none."""
    steps = np.diff(stamps)
    jitter = float(np.percentile(np.abs(steps * sfreq - 1), 97))
    least = 0.5 / sfreq if jitter < 0.01 else 5 / sfreq if jitter < 0.5 else 0.5
    jumps = np.flatnonzero(steps > least + 1 / sfreq) + 1
    if len(jumps) > _MOST_GAPS:
        return {}
    lag, span = stamps - np.arange(len(stamps)) / sfreq, round(3 * sfreq)
    edges, missing = [0, *jumps.tolist(), len(stamps)], {}
    for previous, row, following in zip(edges, edges[1:], edges[2:], strict=False):
        end = min(following, row + span + round(steps[row - 1] * sfreq))
        lost = np.median(lag[max(row, end - span) : end]) - np.median(lag[max(previous, row - span) : row])
        if lost > least:
            missing[row] = round(float(lost) * sfreq)
    return missing


def _known_stamps(parsed: ParsedRecording) -> Array | None:
    if parsed.stamps is None or len(rows := np.flatnonzero(np.isfinite(parsed.stamps))) < 2:
        return None
    return np.interp(np.arange(len(parsed.stamps)), rows, parsed.stamps[rows])


def fill_gaps(parsed: ParsedRecording, sfreq: float, trusted: bool) -> None:
    """Put NaN where the stamps prove that samples are missing, and move every event to its sample."""
    stamps = _known_stamps(parsed)
    if stamps is None:
        return
    missing = _missing_samples(stamps, sfreq)
    n_channels, n_samples = parsed.data.shape
    total = sum(missing.values())
    proven = trusted and n_samples + total <= (stamps[-1] - stamps[0] + 1) * sfreq * 1.02
    modest = total <= max(_LONGEST_FILLED_GAP * sfreq, n_samples) and n_channels * (n_samples + total) <= MAX_VALUES
    shifts = np.zeros(n_samples, dtype=np.int64)
    if total and proven and modest:
        shifts[list(missing)] = list(missing.values())
        parsed.warnings.append(f"{total / sfreq:.3g} s of samples are missing, in {len(missing)} gap(s) kept as NaN.")
    elif total and (trusted or max(missing.values()) > 5 * sfreq):
        parsed.warnings.append(
            f"The clock jumps by {total / sfreq:,.0f} s in {len(missing)} place(s). The parts were joined without a "
            "gap, and the markers stay with their samples."
        )
    places = np.arange(n_samples) + np.cumsum(shifts)
    if shifts.any():
        data = np.full((n_channels, n_samples + total), np.nan)
        data[:, places] = parsed.data
        parsed.data = data
    parsed.events = [(float(places[min(int(row), n_samples - 1)]), label) for row, label in parsed.events]
    parsed.events += _place_stamped_events(parsed.stamped_events, np.maximum.accumulate(stamps), places, sfreq)


def _place_stamped_events(
    events: list[tuple[float, str]], stamps: Array, places: NDArray[np.int64], sfreq: float
) -> list[tuple[float, str]]:
    times = np.array([time for time, _ in events])
    rows = np.interp(times, stamps, places) + (times - np.clip(times, stamps[0], stamps[-1])) * sfreq
    return [(float(row), label) for row, (_, label) in zip(rows, events, strict=True)]
