"""Files to recordings, sheets and manifests. The readers load on first use, so `bci.formats.text` stays light."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bci.devices import Overrides
    from bci.recording import Recording


def read(path: str | os.PathLike[str], overrides: "Overrides | None" = None) -> "Recording":
    """The EEG in a file of any supported format, recognised by its content.

    Raises `BciError` for a file that cannot be used, and warns with `BciWarning` about one that is cut short or
    has lost samples.
    """
    from bci.formats.reading import read_recording

    return read_recording(path, overrides)
