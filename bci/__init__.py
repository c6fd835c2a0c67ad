"""This library turns EEG into engagement, and play into the next level of difficulty.

The names in ``__all__`` are the public interface (docs/library.md). They and the subpackages load on first use, since
SciPy and scikit-learn take longer to import than a game takes to open.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bci.control import Decision, EegEvidence, Observation, make_controller
    from bci.devices import Overrides
    from bci.errors import BciError, BciWarning
    from bci.formats.reading import read
    from bci.models import Estimate, Model, load_model, train
    from bci.monitor import Monitor
    from bci.recording import Block, Marker, Recording
    from bci.sources import open_source

__all__ = [
    "BciError",
    "BciWarning",
    "Block",
    "Decision",
    "EegEvidence",
    "Estimate",
    "Marker",
    "Model",
    "Monitor",
    "Observation",
    "Overrides",
    "Recording",
    "load_model",
    "make_controller",
    "open_source",
    "read",
    "train",
]

_NAMES_BY_MODULE = {
    "control": ("Decision", "EegEvidence", "Observation", "make_controller"),
    "devices": ("Overrides",),
    "errors": ("BciError", "BciWarning"),
    "formats.reading": ("read",),
    "models": ("Estimate", "Model", "load_model", "train"),
    "monitor": ("Monitor",),
    "recording": ("Block", "Marker", "Recording"),
    "sources": ("open_source",),
}


def __getattr__(name: str) -> Any:
    if name in {module.partition(".")[0] for module in _NAMES_BY_MODULE}:
        return import_module(f"bci.{name}")
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"bci.{module}"), name)
    raise AttributeError(f"module 'bci' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "models"]
