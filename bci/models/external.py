"""A caller's own scikit-learn classifier of epochs, or a plug-in's, is fitted, run and stored here."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from bci.errors import BciError
from bci.models import sklearn_support
from bci.models.montage import Montage, listed
from bci.models.pipelines import ESTIMATOR, Pipeline
from bci.recording import Array


@dataclass(frozen=True, eq=False)
class ExternalClassifier:
    """This wraps someone else's estimator, so that whatever it raises or returns wrongly becomes a `BciError`."""

    pipeline: Pipeline
    montage: Montage
    estimator: Any
    n_classes: int

    @classmethod
    def fit(cls, pipeline: Pipeline, montage: Montage, epochs: Array, labels: np.ndarray) -> "ExternalClassifier":
        """Fit a new estimator to epochs of shape (n_epochs, n_channels, n_samples), with labels from 0 upwards."""
        with _reported(pipeline, "in training"):
            estimator = _unfitted(pipeline, montage)
            estimator.fit(epochs, labels)
        return cls(pipeline, montage, estimator, int(labels.max()) + 1)

    def probabilities(self, features: Array, extra: Array) -> Array:
        """Return a row per epoch, from the first of `predict_proba`, `decision_function` and `predict` on offer."""
        with _reported(self.pipeline, "to classify"):
            if hasattr(self.estimator, "predict_proba"):
                found = np.array(self.estimator.predict_proba(features), dtype=np.float64)
            elif hasattr(self.estimator, "decision_function"):
                found = sklearn_support.squashed_scores(self.estimator, features)
            else:
                found = np.eye(self.n_classes)[np.asarray(self.estimator.predict(features), dtype=int)]
            if found.shape != (len(features), self.n_classes):
                raise ValueError(f"expected probabilities of shape {len(features), self.n_classes}, not {found.shape}")
        found[~((found >= 0) & (found <= 1 + 1e-6)).all(axis=1)] = np.nan
        return found

    def works_without(self, absent: np.ndarray) -> bool:
        """Return False, because nothing says how much each channel matters to the estimator."""
        return False

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Return the stored form, or raise `BciError` if `load_model` could not read it back."""
        try:
            arrays = {"estimator": sklearn_support.to_bytes(self.estimator), "n_classes": np.array(self.n_classes)}
            self.from_arrays(self.pipeline, self.montage, arrays)
        except BciError:
            raise
        except Exception as error:
            raise BciError(
                f"A model of the pipeline {self.pipeline.name!r} cannot be saved without a pickle ({error}). "
                "Build it from estimators, arrays and functions that are defined at the top level of a module."
            ) from error
        return arrays

    @classmethod
    def from_arrays(cls, pipeline: Pipeline, montage: Montage, arrays: dict[str, np.ndarray]) -> "ExternalClassifier":
        """Rebuild a stored classifier. Only its plug-in can cause an import, never the file."""
        foreign = sklearn_support.foreign_types(arrays["estimator"])
        if pipeline.name == ESTIMATOR and foreign:
            raise BciError(
                f"A model file cannot hold {listed(foreign)}, because it may not name code to import. To save such a "
                "model, register its classifier under the entry point `barnstorm.pipelines` and train by that name."
            )
        if foreign:
            with _reported(pipeline, "to start"):
                own = sklearn_support.foreign_types(sklearn_support.to_bytes(_unfitted(pipeline, montage)))
            if unknown := [name for name in foreign if name not in own and not _is_imported_estimator(name)]:
                raise BciError(
                    f"The model holds {listed(unknown)}, which the installed pipeline {pipeline.name!r} is not built "
                    "from. Keep what it learns in arrays and estimators, or install the version that made the model."
                )
        return cls(
            pipeline, montage, sklearn_support.from_bytes(arrays["estimator"], foreign), int(arrays["n_classes"])
        )


def _unfitted(pipeline: Pipeline, montage: Montage) -> Any:
    assert pipeline.make_estimator
    return pipeline.make_estimator(montage.sfreq, montage.channels)


def _is_imported_estimator(name: str) -> bool:
    """Return whether `name` is an estimator class that is already imported, as one that `fit` creates would be."""
    from sklearn.base import BaseEstimator

    module, _, attribute = name.rpartition(".")
    found = vars(sys.modules[module]).get(attribute) if module in sys.modules else None
    return isinstance(found, type) and issubclass(found, BaseEstimator)


@contextmanager
def _reported(pipeline: Pipeline, step: str) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:  # Someone else's code can raise anything.
        raise BciError(
            f"The pipeline {pipeline.name!r} failed {step} ({type(error).__name__}: {error}). "
            "It must be a scikit-learn classifier of arrays of shape (n_epochs, n_channels, n_samples)."
        ) from error
