"""This module recognises a file's format and hands it to its reader."""

import os
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bci.devices import Overrides
from bci.errors import BciError, BciWarning
from bci.formats import archives, sd_card, text_exports
from bci.formats.normalising import normalise
from bci.formats.parsed import CUT_SHORT, MAX_FILE_BYTES, ParsedRecording
from bci.formats.text import encoding_of, read_start
from bci.recording import Recording

# The readers load on first use, since the libraries behind them are slow to import.
_SIGNATURES = {
    b"0       ": "edf",
    b"\xffBIOSEMI": "edf",
    b"XDF:": "xdf",
    b"\0\0\0\x64\0\0\0\x1f": "fif",
    b"Brain Vision": "brainvision",
    b"BrainVision": "brainvision",
    b"MATLAB ": "eeglab",
}
# Files of bare samples have no signature, and are read through the header that is named like them.
_HEADERS = {".eeg": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}
_FORMATS = (
    "EDF, BDF, BrainVision, EEGLAB, FIF, XDF, the text export of EmotivPRO, OpenBCI, BrainFlow, muselsl, Mind Monitor, "
    "Unicorn Recorder, Neurosity or Enobio, or a table with channel names"
)
_DEEPEST_NESTING = 2  # a workbook in a zip file


class FileContents(NamedTuple):
    """A file's contents are its recording, the name of its format, and the warnings about it."""

    recording: Recording
    format: str
    warnings: list[str]


def read(path: str | os.PathLike[str], overrides: Overrides | None = None) -> Recording:
    """Read the EEG in a file of any supported format, which is recognised by its content.

    Parameters
    ----------
    path : str or path-like
        docs/research/input-files.md lists the formats.
    overrides : Overrides, optional
        These correct the channel names, unit or rate that the file gives.

    Returns
    -------
    Recording
        Its `data` has the shape (n_channels, n_samples), holds only EEG, in µV and unfiltered, and is NaN in gaps.

    Raises
    ------
    BciError
        The file is missing, damaged, too large, or holds no raw EEG.

    Warns
    -----
    BciWarning
        The file is cut short or has lost samples, or something that it does not state had to be assumed.

    Examples
    --------
    >>> import bci, pathlib
    >>> rows = [f"{4 * n},{n * n % 13 - 6.5},{n * n % 11 - 5.5}" for n in range(500)]
    >>> _ = pathlib.Path("eeg.csv").write_text("\\n".join(["time (ms),FZ,T3", *rows, ""]))
    >>> recording = bci.read("eeg.csv")
    >>> recording.channels, recording.sfreq, recording.data.shape
    (['Fz', 'T7'], 250.0, (2, 500))
    """
    contents = read_with_details(path, overrides)
    for warning in contents.warnings:
        warnings.warn(f"{path}: {warning}", BciWarning, stacklevel=2)
    return contents.recording


def read_with_details(path: str | os.PathLike[str], overrides: Overrides | None = None) -> FileContents:
    """Read a file as `read` does, but return its warnings and the name of its format as well."""
    overrides = overrides or Overrides()
    read_start(path, 1, MAX_FILE_BYTES)
    with _naming(path), np.errstate(all="ignore"):
        parsed = _parse(Path(path), overrides)
        return FileContents(normalise(parsed, overrides), parsed.format, list(dict.fromkeys(parsed.warnings)))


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


def _parse(path: Path, overrides: Overrides, depth: int = 0) -> ParsedRecording:
    if (ending := _HEADERS.get(path.suffix.lower())) and path.with_suffix(ending).is_file():
        path = path.with_suffix(ending)
    start = read_start(path, 4096, MAX_FILE_BYTES)
    if archives.is_packed(start) and depth < _DEEPEST_NESTING:
        with tempfile.TemporaryDirectory(prefix="barnstorm-", ignore_cleanup_errors=True) as folder:
            inner, whole = archives.unpack(path, Path(folder))
            parsed = _parse(inner, overrides, depth + 1)
        parsed.warnings += [] if whole else [CUT_SHORT]
        return parsed
    if reader := _binary_reader(start):
        return import_module(f"bci.formats.{reader}").read(path, overrides)
    if encoding_of(start) is None or _HEADERS.get(path.suffix.lower()) == ".set":
        header = f"Keep it beside its {ending} file, or export" if ending else "Export"
        raise BciError(f"Its format is not one that can be read. {header} it as {_FORMATS}.")
    return sd_card.read(path) if sd_card.is_sd_card_file(start) else text_exports.read(path, overrides)


def _binary_reader(start: bytes) -> str | None:
    """Return the module that reads a file with this beginning. EDF is known by its header's shape, too."""
    size, count = (field.strip(b"\0 ") for field in (start[184:192], start[252:256]))
    if size.isdigit() and count.isdigit() and int(size) == 256 * (int(count) + 1) and b"\n" not in start[8:256]:
        return "edf"
    start = start.removeprefix(b"\xef\xbb\xbf")
    reader = next((name for signature, name in _SIGNATURES.items() if start.startswith(signature)), None)
    return None if reader == "edf" and b"\n" in start[:256] else reader  # a table aligned with spaces can start with 0
