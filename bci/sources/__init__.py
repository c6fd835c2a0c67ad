"""Where live EEG comes from: LSL, BrainFlow, a replayed file or a simulated headset."""

from collections.abc import Callable
from pathlib import Path

from bci.devices import Overrides
from bci.errors import BciError
from bci.sources.base import Chunk, Clock, Source, SourceInfo
from bci.sources.boards import BoardSource
from bci.sources.discovery import Candidate, Discovery, LslSource, SeveralHeadsets, discover
from bci.sources.replay import ReplaySource
from bci.sources.simulated import SimulatedSource

__all__ = ["Candidate", "Chunk", "Discovery", "SeveralHeadsets", "Source", "SourceInfo", "discover", "open_source"]

_FORMS = "none, auto, lsl, lsl:NAME, brainflow:BOARD[,key=value…], replay:FILE or simulated"


def open_source(
    spec: str,
    *,
    clock: Clock,
    seed: int = 0,
    engagement: Callable[[], float] | None = None,
    overrides: Overrides | None = None,
) -> Source | None:
    """The source that `spec` names, checked but not yet connected; None for "none".

    `seed` and `engagement` (0 to 1) are for the simulated headset, which needs no overrides.
    """
    kind, colon, detail = spec.strip().partition(":")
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
            return _replay(detail, clock, overrides)
    raise BciError(f"{spec!r} is not a source of EEG. Use {_FORMS}.")


def _replay(file: str, clock: Clock, overrides: Overrides) -> Source:
    from bci.formats.reading import read

    path = Path.home() / file[2:] if file.startswith("~/") else Path(file)  # a shell leaves ~ after a colon alone
    return ReplaySource(read(path, overrides), path.name, clock, overrides.mains)
