"""This module reads EEGLAB's .set files, with or without an .fdt file, through MNE-Python."""

import re
from pathlib import Path
from typing import Any

import mne

from bci.devices import Overrides
from bci.errors import BciError, reporting_damage
from bci.formats.fif import parse_raw
from bci.formats.parsed import CUT_SHORT, ParsedRecording

_BYTES_PER_VALUE = 4


def read(path: Path, overrides: Overrides) -> ParsedRecording:
    """Return the continuous recording in a .set file, of any MATLAB version."""
    with reporting_damage("EEGLAB"):
        raw = _open(path)
        samples = Path(raw.filenames[0])
        held = raw.n_times
        if samples.suffix == ".fdt":
            held = min(held, samples.stat().st_size // _BYTES_PER_VALUE // len(raw.ch_names))
        if not held:
            raise BciError(f"Its companion file {samples.name} holds no samples. Copy it again.")
        parsed = parse_raw("EEGLAB", raw, held)
    parsed.events = [(row, re.sub(r"^(-?\d+)\.0$", r"\1", label)) for row, label in parsed.events]
    parsed.warnings += [CUT_SHORT] * bool(held < raw.n_times)
    if joins := sum(label == "boundary" and row > 0 for row, label in parsed.events):
        parsed.warnings.append(f'Parts were cut out or joined in EEGLAB, at the {joins} marker(s) named "boundary".')
    return parsed


def _open(path: Path) -> Any:
    try:
        # MNE-Python reads samples later only from a file with the usual ending.
        return mne.io.read_raw_eeglab(path, preload=path.suffix != ".set", verbose="error")
    except FileNotFoundError as error:
        raise BciError("Its companion .fdt file is missing. Keep the .set and .fdt files in one folder.") from error
    except TypeError as error:
        if "number of trials" not in str(error):
            raise
        raise BciError("It is cut into epochs. In EEGLAB, save the continuous recording instead.") from error
    except AttributeError as error:
        raise BciError(
            "It is a MATLAB file, but no whole EEGLAB data set. Save it from EEGLAB as .set, or export it as EDF."
        ) from error
