"""This module puts each sample and event at its true time, from counters and from stamps that jitter and jump.

It works on the lag, which is a sample's stamp less the time that its place in the recording implies. Jitter and bursts
only scatter the lag. A loss raises it for good, and a clock that steps back lowers it for good.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import minimum_filter1d

from bci.formats.counters import CounterLosses
from bci.formats.parsed import MAX_VALUES, Event, ParsedRecording
from bci.recording import Array

Counts = NDArray[np.int64]

_LONGEST_FILLED_GAP = 600.0  # seconds
_SPAN = 3.0  # seconds for which a change of the lag must last
_SMALLEST_STEP_BACK = 0.05  # seconds
_MOST_JUMPS = 20_000


def fill_gaps(parsed: ParsedRecording, sfreq: float, counted: CounterLosses | None, measured: float | None) -> None:
    """Put NaN where samples are proved to be missing, and move every event to its sample.

    `measured` is the rate by the stamps, or None if they contradict `sfreq` and so cannot prove a gap.
    """
    n_channels, n_samples = parsed.data.shape
    stamps = _known_stamps(parsed.stamps, sfreq)
    by_counter = counted.missing.copy() if counted else np.zeros(n_samples, np.int64)
    by_stamps, steps_back = np.zeros_like(by_counter), []
    if stamps is not None:
        steps_back = _undo_steps_back(stamps, sfreq)
    if counted and (restarts := _find_restarts(counted, stamps if measured else None, sfreq)):
        by_counter[restarts] = 0
        parsed.warnings.append(
            f"Its counter begins again in {len(restarts)} place(s), as when streaming is stopped and started. Any "
            "pause there that its times do not show is not in the recording."
        )
    if stamps is not None:
        # A fast clock would hide small gaps, and a slow one cannot be told from them.
        pace = max(sfreq, min(measured or sfreq, 1.01 * sfreq))
        by_stamps = _missing_by_stamps(stamps, _places(by_counter), pace, counted.cycle if counted else None)
    room = min(max(_LONGEST_FILLED_GAP * sfreq, n_samples), MAX_VALUES / n_channels - n_samples)
    if by_counter.sum(dtype=float) > room:
        parsed.warnings.append("Its counter jumps too far for lost samples. The parts were joined without a gap.")
        by_counter[:] = 0
    joined = by_stamps.any() and not (measured and by_stamps.sum(dtype=float) + by_counter.sum() <= room)
    if joined and (measured or by_stamps.max() > 5 * sfreq):
        parsed.warnings.append(
            f"The clock jumps by {by_stamps.sum(dtype=float) / sfreq:,.0f} s in {np.count_nonzero(by_stamps)} "
            "place(s). The parts were joined without a gap, and the markers stay with their samples."
        )
    missing = by_counter if joined else by_counter + by_stamps
    places = _places(missing)
    if total := int(missing.sum()):
        evidence = "counter" if by_counter.sum() == total else "counter and times" if by_counter.any() else "times"
        parsed.warnings.append(
            f"{total / sfreq:.3g} s of samples are missing: {total:,} samples by the {evidence}, in "
            f"{np.count_nonzero(missing)} gap(s) kept as NaN."
        )
        data = np.full((n_channels, n_samples + total), np.nan)
        data[:, places] = parsed.data
        parsed.data = data
        parsed.events = [(float(places[min(int(row), n_samples - 1)]), label) for row, label in parsed.events]
    if steps_back:
        parsed.warnings.append(
            f"The EEG's clock steps back by {sum(steps_back):.3g} s, in {len(steps_back)} place(s). The samples were "
            "kept in their order."
            + " Markers were taken to be on a steady clock unless theirs steps back too."
            * any(parsed.stamped_events)
        )
    if stamps is not None and any(parsed.stamped_events):
        clock = np.maximum.accumulate(_without_jitter(stamps, places, sfreq) if measured and not joined else stamps)
        for events in parsed.stamped_events:
            parsed.events += _place_events(events, steps_back, clock, places, sfreq)


def _places(missing: Counts) -> Counts:
    return np.arange(len(missing)) + np.cumsum(missing)


def _known_stamps(stamps: Array | None, sfreq: float) -> Array | None:
    """Return a stamp for every sample. One that has none, as where a block has one stamp, counts on from the last."""
    if stamps is None or np.count_nonzero(known := np.isfinite(stamps)) < 2:
        return None
    rows = np.arange(len(stamps))
    last = np.maximum.accumulate(np.where(known, rows, known.argmax()))
    return stamps[last] + (rows - last) / sfreq


def _change(lag: Array, row: int, span: int, quantile: float = 0.5) -> float:
    """Return how far a quantile of the lag over `span` samples rises at a row."""
    return float(np.quantile(lag[row : row + span], quantile) - np.quantile(lag[max(0, row - span) : row], quantile))


def _undo_steps_back(stamps: Array, sfreq: float) -> list[float]:
    """Make the stamps run on, in place, wherever the clock was set back. Return each step's size in seconds."""
    steps = np.diff(stamps)
    backward = -steps[steps < 0]
    # Where stamps often run backwards, that is the sender's jitter.
    is_jitter = len(backward) >= max(5, len(stamps) / sfreq / 10)
    least = max(_SMALLEST_STEP_BACK, 4 * float(np.median(backward)) if is_jitter else 0)
    rows = np.flatnonzero(steps < -least) + 1
    lag, span = stamps - np.arange(len(stamps)) / sfreq, round(_SPAN * sfreq)
    sizes = np.zeros(len(stamps))
    for row in rows[(rows >= 8) & (rows <= len(stamps) - 8)][:_MOST_JUMPS]:
        size = 1 / sfreq - steps[row - 1]
        if max(_change(lag, row, span), _change(lag, row, span, 0.1)) < -size / 2:
            # Stamps that come in bursts hide a part of the step in the pause between two bursts.
            in_bursts = np.median(steps[max(0, row - span) : row + span]) < 0.5 / sfreq
            sizes[row] = -_change(lag, row, span) if in_bursts else size
    stamps += np.cumsum(sizes)
    return sizes[sizes > 0].tolist()


def _find_restarts(counted: CounterLosses, stamps: Array | None, sfreq: float) -> list[int]:
    """Return where the counter began again. A jump to zero, or of half a round, is a loss only if time passed."""
    if stamps is None:
        return counted.at_zero.tolist()
    rows = np.union1d(counted.at_zero, np.flatnonzero(counted.missing > (counted.cycle or np.inf) / 2))
    lag, span, level = stamps - np.arange(len(stamps)) / sfreq, round(_SPAN * sfreq), _truest_level(stamps, sfreq)
    return [
        int(row)
        for row in rows[:_MOST_JUMPS]
        if level(lag[row : row + span]) - level(lag[max(0, row - span) : row]) < counted.missing[row] / sfreq / 2
    ]


def _missing_by_stamps(stamps: Array, places: Counts, sfreq: float, cycle: int | None) -> Counts:
    """Return how many samples are missing before each row. A stall that the sender makes up for loses none."""
    lag, span = stamps - stamps[0] - places / sfreq, round(_SPAN * sfreq)
    floor = minimum_filter1d(lag, span, origin=-(span // 2), mode="nearest")  # the least lag of the next span
    rises = np.diff(lag)
    # The last sample of a burst has waited least, so the jitter is measured there.
    heights = (lag - floor)[:-1][rises > 0]
    jitter = float(np.percentile(heights, 90)) if heights.size else 0.0
    exact = np.percentile(np.abs(rises), 97) < 0.01 / sfreq and jitter < 0.1 / sfreq
    least = 0.5 / sfreq if exact else max(3.5 / sfreq, 3 * jitter)
    pauses = rises[rises > 2 / sfreq]
    burst = float(np.median(pauses)) if len(pauses) >= 3 else 0.0
    found: dict[int, float] = {}
    for row in np.flatnonzero(np.diff(floor) > least)[:_MOST_JUMPS] + 1:
        catching_up = span + round(min(rises[row - 1], _LONGEST_FILLED_GAP) * sfreq)
        lost = float(lag[row : row + catching_up].min() - floor[row - 1])
        # Near either end, too little is seen to tell a loss from one late burst.
        near_end = not exact and min(row, len(lag) - row) < max(1.0, burst) * sfreq
        needed = max(least, rises[row - 1] / 10, *((0.5, 1.2 * burst) if near_end else ()))
        if lost > needed and _change(lag, row, span) > lost / 2:
            found[int(row)] = lost
    missing, edges, level = np.zeros(len(stamps), np.int64), [0, *found, len(stamps)], _truest_level(stamps, sfreq)
    for previous, row, following in zip(edges, edges[1:], edges[2:], strict=False):
        lost = found[row]
        if not exact:  # two single stamps say less than the stretches on either side, unless a stall follows
            between = level(lag[row : min(following, row + span)]) - level(lag[max(previous, row - span) : row])
            lost = float(between) if 0 < between < lost + 2 * least else lost
        missing[row] = min(round(lost * sfreq), 2**40)
        if cycle and not exact:  # a counter that shows nothing leaves room only for whole rounds
            rounds = round(missing[row] / cycle) * cycle
            if abs(rounds - missing[row]) < 0.5 * sfreq:
                missing[row] = rounds
    return missing


def _truest_level(stamps: Array, sfreq: float) -> Callable[[Array], Any]:
    """Return how to sum up a stretch of lags. Stamps that come in bursts are arrival times, which are never early."""
    return np.min if np.median(np.diff(stamps)) < 0.5 / sfreq else np.median


def _without_jitter(stamps: Array, places: Counts, sfreq: float) -> Array:
    """Return the stamps with their lag smoothed over two seconds, so that jitter does not move the markers."""
    lag = stamps - places / sfreq
    pieces = max(1, round(len(lag) / sfreq / 2))
    level = _truest_level(stamps, sfreq)
    middles = [piece.mean() for piece in np.array_split(places, pieces)]
    return places / sfreq + np.interp(places, middles, [level(piece) for piece in np.array_split(lag, pieces)])


def _place_events(
    events: list[Event], steps_back: list[float], clock: Array, places: Counts, sfreq: float
) -> list[Event]:
    """Return one source's events by sample number. Their clock may or may not have stepped back with the EEG's."""
    written = np.array([time for time, _ in events])
    shifts = np.cumsum([0.0, *steps_back])
    own_steps = np.cumsum(np.diff(written, prepend=written[:1]) < -_SMALLEST_STEP_BACK)
    times = written + shifts[np.minimum(own_steps, len(steps_back))]
    for shift in shifts[1:10]:  # a time before the recording began can only be on the clock that was set back
        times = np.where((times < clock[0] - _SPAN) & (written + shift >= clock[0]), written + shift, times)
    rows = np.interp(times, clock, places) + (times - np.clip(times, clock[0], clock[-1])) * sfreq
    return [(round(float(row), 4), label) for row, (_, label) in zip(rows, events, strict=True)]
