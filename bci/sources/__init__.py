"""Live EEG comes from LSL, from BrainFlow, from a replayed file or from a simulated headset."""

import time
from collections.abc import Callable
from pathlib import Path

from bci.devices import Overrides
from bci.errors import BciError
from bci.sources.base import Candidate, Chunk, Clock, SeveralHeadsets, Source, SourceInfo
from bci.sources.boards import BoardSource
from bci.sources.discovery import Discovery, LslSource, discover
from bci.sources.replay import ReplaySource
from bci.sources.simulated import SimulatedSource
from bci.translatable import Translatable

__all__ = ["Candidate", "Chunk", "Discovery", "SeveralHeadsets", "Source", "SourceInfo", "discover", "open_source"]

_FORMS = "none, auto, lsl, lsl:NAME, brainflow:BOARD[,key=value…], replay:FILE or simulated"


def open_source(
    spec: str = "auto",
    *,
    clock: Clock = time.perf_counter,
    seed: int = 0,
    engagement: Callable[[], float] | None = None,
    overrides: Overrides | None = None,
) -> Source | None:
    """Return the source of live EEG that `spec` names, ready to be given to a `Monitor`.

    The name is checked now. The monitor makes the connection.

    Parameters
    ----------
    spec : str
        "auto" or "lsl" names the one LSL stream that is sending EEG, and "lsl:NAME" a certain stream.
        "brainflow:BOARD[,key=value…]" names a BrainFlow board, and "replay:FILE" a recording that is played in a loop.
        "simulated" names a simulated headset of 14 channels at 128 Hz, and "none" no source at all.
    clock : callable
        The clock, in seconds, on which windows are timed. A replayed or simulated source follows it at any speed.
    seed : int
        The seed of the simulated headset's noise.
    engagement : callable, optional
        A function that says how engaged the simulated headset looks now, from 0 to 1. Without it, engagement rises and
        falls once per minute.
    overrides : Overrides, optional
        Corrections to the channel names, units, rate and mains frequency that the source declares.

    Returns
    -------
    Source or None
        The source, or None for "none".

    Raises
    ------
    BciError
        If `spec` names no source, or a file that cannot be read.

    Examples
    --------
    >>> import bci
    >>> with bci.Monitor(bci.open_source("simulated", seed=1)) as monitor:
    ...     print(monitor.status.info.sfreq, monitor.status.info.channels[:3])
    128 ('AF3', 'F7', 'F3')
    """
    kind, colon, detail = str(spec).strip().partition(":")
    overrides = overrides or Overrides()
    match kind.lower(), bool(colon), bool(detail):
        case "none", False, _:
            return None
        case "simulated", False, _:
            return SimulatedSource(clock, seed, engagement)
        case ("auto" | "lsl", False, _) | ("lsl", _, True):
            return LslSource(detail, clock, overrides)
        case "brainflow", _, True:
            return BoardSource(detail, clock, overrides)
        case "replay", _, True:
            return _open_replay(detail, clock, overrides)
    raise BciError(Translatable("{spec!r} is not a source of EEG. Use {forms}.", spec=spec, forms=_FORMS))


def _open_replay(file: str, clock: Clock, overrides: Overrides) -> Source:
    from bci.formats.reading import read

    path = Path.home() / file[2:] if file.startswith("~/") else Path(file)  # A shell leaves ~ after a colon alone.
    return ReplaySource(read(path, overrides), path.name, clock, overrides.mains)
