"""EEG to engagement to difficulty: files, live sources, models and controllers.

The names in ``__all__`` are the public interface (docs/library.md). Each loads on first use, since SciPy and
scikit-learn take longer to import than a game takes to open.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bci.control import Decision, EegEvidence, Observation, make_controller
    from bci.devices import Overrides
    from bci.errors import BciError, BciWarning
    from bci.formats.reading import read
    from bci.models import Estimate, Model, load_model, train
    from bci.recording import Block, Marker, Recording

__all__ = [
    "BciError",
    "BciWarning",
    "Block",
    "Decision",
    "EegEvidence",
    "Estimate",
    "Marker",
    "Model",
    "Observation",
    "Overrides",
    "Recording",
    "load_model",
    "make_controller",
    "read",
    "train",
]

_HOMES = {
    "control": ("Decision", "EegEvidence", "Observation", "make_controller"),
    "devices": ("Overrides",),
    "errors": ("BciError", "BciWarning"),
    "formats.reading": ("read",),
    "models": ("Estimate", "Model", "load_model", "train"),
    "recording": ("Block", "Marker", "Recording"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"bci.{module}"), name)
    raise AttributeError(f"module 'bci' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
