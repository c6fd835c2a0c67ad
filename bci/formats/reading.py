"""From a path to a `Recording`: recognise the format, then settle names, units, rate and gaps."""

import os
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import numpy as np

from bci.channels import name_channels
from bci.devices import MIN_SFREQ, Overrides, check_signal, identify, plausible_scale, unit_scale
from bci.errors import BciError, BciWarning
from bci.formats import archives, timing
from bci.formats.parsed import CUT_SHORT, MAX_FILE_BYTES, ParsedRecording
from bci.formats.text import encoding_of, read_start
from bci.recording import Array, Marker, Recording

_SIGNATURES = {
    b"0       ": "edf",
    b"\xffBIOSEMI": "edf",
    b"XDF:": "xdf",
    b"\0\0\0\x64\0\0\0\x1f": "fif",
    b"Brain Vision": "brainvision",
    b"BrainVision": "brainvision",
}
_FORMATS = (
    "EDF, BDF, BrainVision, FIF, XDF, the text export of EmotivPRO, OpenBCI, BrainFlow, muselsl, Mind Monitor, "
    "Unicorn Recorder or Neurosity, or a table with channel names"
)
_LOST_PACKET = 12  # samples
_LARGEST_VALUE = 1e12  # anything beyond is damage, and would overflow when squared


def read(path: str | os.PathLike[str], overrides: Overrides | None = None) -> Recording:
    recording, _, remarks = read_with_details(path, overrides)
    for remark in remarks:
        warnings.warn(f"{path}: {remark}", BciWarning, stacklevel=3)
    return recording


def read_with_details(
    path: str | os.PathLike[str], overrides: Overrides | None = None
) -> tuple[Recording, str, list[str]]:
    """The recording, the name of its format, and what is amiss with it."""
    overrides = overrides or Overrides()
    start = read_start(path, 4096, MAX_FILE_BYTES)
    with _naming(path), np.errstate(all="ignore"):
        parsed = _read_packed(Path(path), overrides) if archives.is_packed(start) else _read(Path(path), overrides)
        return _settle(parsed, overrides), parsed.format, list(dict.fromkeys(parsed.warnings))


@contextmanager
def _naming(path: object) -> Iterator[None]:
    try:
        yield
    except BciError as error:
        raise BciError(f"{path} cannot be used. {error}") from error
    except OSError as error:
        raise BciError(f"{path} cannot be read ({error}). Check its permissions and the disk.") from error
    except MemoryError as error:
        raise BciError(f"{path} does not fit in this computer's memory. Export it in shorter parts.") from error


def _read_packed(path: Path, overrides: Overrides) -> ParsedRecording:
    with tempfile.TemporaryDirectory(prefix="barnstorm-", ignore_cleanup_errors=True) as folder:
        inner, whole = archives.unpack(path, Path(folder))
        parsed = _read(inner, overrides)
    parsed.warnings += [] if whole else [CUT_SHORT]
    return parsed


def _read(path: Path, overrides: Overrides) -> ParsedRecording:
    start = read_start(path, 4096, MAX_FILE_BYTES)
    module = next(
        (name for sign, name in _SIGNATURES.items() if start.removeprefix(b"\xef\xbb\xbf").startswith(sign)), None
    )
    if module is None and path.suffix.lower() in (".eeg", ".dat") and path.with_suffix(".vhdr").is_file():
        module = "brainvision"  # its samples have no signature
    if module:
        parsed: ParsedRecording = import_module(f"bci.formats.{module}").read(path)
        return parsed
    if encoding_of(start) is None:
        raise BciError(f"Its format is not one that can be read. Export it as {_FORMATS}.")
    from bci.formats import columns

    return columns.read(path, overrides)


def _settle(parsed: ParsedRecording, overrides: Overrides) -> Recording:
    if parsed.data.shape[1] == 0:
        raise BciError("It holds no EEG samples. Record again, and check that the signal arrives first.")
    for values in (*parsed.data, *([] if parsed.stamps is None else [parsed.stamps])):
        values[~(np.abs(values) < _LARGEST_VALUE)] = np.nan
    kept = overrides.rename(name_channels(parsed.channels))
    delivered = timing.delivered_rates(parsed.stamps)
    sfreq = overrides.sfreq or timing.settle_rate(parsed, delivered)
    if sfreq < MIN_SFREQ and parsed.format == "Mind Monitor":
        raise BciError(
            f"It has about {sfreq:.2g} row(s) a second, and one row a second is a summary, not raw EEG. "
            "In Mind Monitor's settings, set the Recording Interval to Constant and record again."
        )
    check_signal(len(kept), sfreq)
    device = parsed.device or identify(kept.values()).key
    _convert_to_microvolts(parsed, overrides)
    if parsed.zeros_are_losses:
        _mask_lost_packets(parsed.data, device)
    timing.fill_gaps(parsed, sfreq, trusted=timing.check_delivery(parsed, sfreq, delivered))
    return Recording(
        parsed.data if len(kept) == len(parsed.data) else parsed.data[list(kept)],
        sfreq,
        list(kept.values()),
        sorted(Marker(row / sfreq, label) for row, label in parsed.events),
        parsed.start_time,
        None if device == "unknown" else device,
    )


def _convert_to_microvolts(parsed: ParsedRecording, overrides: Overrides) -> None:
    declared = parsed.scales or [None] * len(parsed.data)
    scales = np.array([unit_scale(overrides.units) or scale or 1.0 for scale in declared])
    if not overrides.units:
        spread = _spread(parsed.data[:, :: max(1, parsed.data.shape[1] // 2000)] * scales[:, None])
        if plausible_scale(spread) != 1:
            scales *= plausible_scale(spread)
            parsed.warnings.append(
                "The values are too small for µV and were read as volts. Give Overrides.units to change that."
            )
        elif spread > 1e6 and scales.min() > 1:
            scales[:] = 1
            parsed.warnings.append(
                "The values are too large for their unit and were read as µV. Give Overrides.units to change that."
            )
    parsed.data *= scales[:, None]


def _spread(data: Array) -> float:
    """The typical deviation of the channels that move at all."""
    known = (row[np.isfinite(row)] for row in data)
    spreads = [float(row.std()) for row in known if row.size > 8 and np.ptp(row) > 0]
    return float(np.median(spreads)) if spreads else 0.0


def _mask_lost_packets(data: Array, device: str) -> None:
    """A lost packet is a run of zeros on all channels, or on any one of a Muse's, which each have their own packets."""
    zeros = data == 0
    groups = [(data, zeros.all(axis=0))] if len(data) > 1 else []
    if device == "muse":
        # With an offset, as Mind Monitor has, zero is the lower rail.
        groups += [(row, zero) for row, zero in zip(data, zeros, strict=True) if (row < 0).any()]
    for target, zero in groups:
        edges = np.flatnonzero(np.diff(zero, prepend=False, append=False)).reshape(-1, 2)
        for first, last in edges[np.diff(edges)[:, 0] >= _LOST_PACKET] if not zero.all() else ():
            target[..., first:last] = np.nan
