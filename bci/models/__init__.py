"""This package trains, evaluates, runs and stores engagement models (docs/research/models.md).

Importing it, and training, loading or running the default pipeline, loads neither SciPy nor scikit-learn.
`bci.models.estimators` needs both, so it is imported on first use.
"""

from importlib import import_module
from types import ModuleType

from bci.models.evaluation import evaluate
from bci.models.model import Estimate, Model, Stream, load_model
from bci.models.pipelines import PIPELINES
from bci.models.training import train

__all__ = ["PIPELINES", "Estimate", "Model", "Stream", "evaluate", "load_model", "train"]


def __getattr__(name: str) -> ModuleType:
    if name == "estimators":
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
