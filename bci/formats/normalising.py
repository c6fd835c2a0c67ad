"""This module settles channels, rate, units and gaps in the same way for every format."""

import numpy as np

from bci.channels import name_channels
from bci.devices import DEVICES, MIN_SFREQ, Overrides, check_signal, identify, snap_rate, unit_scale
from bci.errors import BciError
from bci.formats import timing
from bci.formats.counters import CounterLosses, count_losses
from bci.formats.gaps import fill_gaps
from bci.formats.parsed import ParsedRecording
from bci.formats.triggers import pulse_events
from bci.losses import mask_losses
from bci.recording import Marker, Recording
from bci.screening import LARGEST_VALUE, ColumnKind, describe_left_out, looks_like_spectra, screen_columns
from bci.streams import describe_assumed
from bci.units import choose_scale


def normalise(parsed: ParsedRecording, overrides: Overrides) -> Recording:
    """Return the recording, and add to `parsed.warnings` whatever was amiss or had to be assumed."""
    if parsed.data.shape[1] == 0:
        raise BciError("It holds no EEG samples. Record again, and check that the signal arrives first.")
    for values in (*parsed.data, *([] if parsed.stamps is None else [parsed.stamps])):
        values[~(np.abs(values) < LARGEST_VALUE)] = np.nan
    delivered = timing.delivered_rates(parsed.stamps)
    names = _choose_channels(parsed, overrides, overrides.sfreq or parsed.sfreq or next(iter(delivered), 0.0))
    counted = count_losses(parsed.counter, parsed.counter_period)
    delivered = _rates_with_losses(parsed, counted) + delivered
    sfreq = overrides.sfreq or timing.settle_rate(parsed, delivered)
    if sfreq < MIN_SFREQ and parsed.format == "Mind Monitor":
        raise BciError(
            f"It has about {sfreq:.2g} row(s) per second, and one row per second is a summary, not raw EEG. "
            "In Mind Monitor's settings, set the Recording Interval to Constant and record again."
        )
    check_signal(len(names), sfreq)
    measured = timing.check_delivery(parsed, sfreq, delivered)
    _convert_to_microvolts(parsed, overrides, sfreq)
    if empty := [name for name, row in zip(names, parsed.data, strict=True) if np.isnan(row).all()]:
        parsed.warnings.append(f"There are no values at all for {', '.join(empty[:8])}.")
    if parsed.zeros_are_losses and parsed.data.any():
        mask_losses(parsed.data)
    fill_gaps(parsed, sfreq, counted, measured)
    device = parsed.device or identify(names).key
    if parsed.names_assumed and not overrides.channels:
        parsed.warnings.append(describe_assumed(DEVICES[device]))
    markers = sorted(Marker(row / sfreq, label) for row, label in parsed.events)
    return Recording(
        parsed.data, sfreq, names, markers, parsed.start_time, None if device == "unknown" else device, parsed.simulated
    )


def _choose_channels(parsed: ParsedRecording, overrides: Overrides, sfreq: float) -> list[str]:
    """Leave out the channels whose values are not EEG and those that the user drops. Return the others' names."""
    names = dict(enumerate(name_channels(parsed.channels)))
    if not parsed.screened and len(overrides.channels or ()) != len(names):
        if looks_like_spectra(parsed.data):
            raise BciError("It holds spectra or band powers, not raw EEG. Export the raw signal.")
        kinds = screen_columns(dict(enumerate(parsed.channels)), parsed.data, sfreq)
        if len(kinds) == len(names):
            raise BciError(f"It holds no raw EEG. {describe_left_out(names, kinds)}")
        parsed.warnings += [describe_left_out(names, kinds)] if kinds else []
        for row, kind in kinds.items():
            if kind is ColumnKind.COUNTER and parsed.counter is None:
                parsed.counter = parsed.data[row].copy()
            elif kind is ColumnKind.CODES:
                parsed.events += pulse_events(parsed.data[row])
            del names[row]
    kept = overrides.rename(list(names.values()))
    rows = np.array(list(names))[list(kept)]
    if len(rows) < len(parsed.data):
        parsed.data, parsed.scales = parsed.data[rows], parsed.scales and [parsed.scales[row] for row in rows]
    return list(kept.values())


def _rates_with_losses(parsed: ParsedRecording, counted: CounterLosses | None) -> list[float]:
    """Return the rate with the counter's lost samples put back, if that makes it one that the file can have."""
    if counted is None or not counted.missing.any():
        return []
    possible = (parsed.sfreq,) if parsed.sfreq else parsed.rates
    rates = timing.delivered_rates(parsed.stamps, counted.missing)
    return [rate for rate in rates if snap_rate(rate, possible) == snap_rate(rate, possible, tolerance=np.inf)]


def _convert_to_microvolts(parsed: ParsedRecording, overrides: Overrides, sfreq: float) -> None:
    if overrides.units:
        parsed.data *= unit_scale(overrides.units) or 1.0
        return
    declared = parsed.scales or [None] * len(parsed.data)
    scale = choose_scale(parsed.data, declared, sfreq)
    parsed.data *= (scale.factors if scale else np.array([factor or 1.0 for factor in declared]))[:, None]
    parsed.warnings += [scale.warning] if scale and scale.warning else []
