"""Engagement models: training, live estimates, honest evaluation and saving (docs/models.md).

Importing this, and training, loading or running the default pipeline, needs NumPy alone.
"""

from bci.models.evaluation import evaluate
from bci.models.model import Estimate, Model, Stream
from bci.models.pipelines import PIPELINES
from bci.models.saving import load_model
from bci.models.training import train

__all__ = ["PIPELINES", "Estimate", "Model", "Stream", "evaluate", "load_model", "train"]
