"""These functions run and store scikit-learn classifiers, both the published ones and a caller's own.

Estimators are stored with skops. Unlike pickle, it lists the types in a file before it builds any, so a file can be
held to types that the program has chosen.
"""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from bci.errors import BciWarning
from bci.models.linear import softmax
from bci.recording import Array
from bci.translatable import Translatable

KNOWN_TYPES = (
    # Released model files name these four classes, so they must keep their names and modules.
    "bci.models.published.Tuned",
    "bci.models.selection.Mrmr",
    "bci.models.selection.ReliefElbow",
    "bci.models.spatial.FilterBankCsp",
    "numpy.dtype",
    "sklearn.tree._tree.Tree",
)
"""Any model file may hold these types, besides the estimators and arrays that skops itself trusts."""


def squashed_scores(estimator: Any, inputs: Array) -> Array:
    """Return the softmax of an estimator's decision function, which keeps its decisions but is not calibrated."""
    scores = np.asarray(estimator.decision_function(inputs))
    return softmax(scores if scores.ndim == 2 else np.outer(scores, [-1, 1]))


def to_bytes(estimator: Any) -> np.ndarray:
    """Return an estimator in the skops format, as an array of bytes."""
    import skops.io

    return np.frombuffer(skops.io.dumps(estimator), dtype=np.uint8)


def foreign_types(stored: np.ndarray) -> list[str]:
    """Return the names of the types and functions in a stored estimator that are not trusted by default."""
    import skops.io

    return [name for name in skops.io.get_untrusted_types(data=stored.tobytes()) if name not in KNOWN_TYPES]


def from_bytes(stored: np.ndarray, trusted: Iterable[str] = ()) -> Any:
    """Rebuild a stored estimator, provided that it holds only known types and those named in `trusted`."""
    import skops.io
    from sklearn.exceptions import InconsistentVersionWarning

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        estimator = skops.io.loads(stored.tobytes(), trusted=[*KNOWN_TYPES, *trusted])
    if any(issubclass(warning.category, InconsistentVersionWarning) for warning in caught):
        message = Translatable(
            "This model was saved with another version of scikit-learn. Train it again to be sure of it."
        )
        warnings.warn(message, BciWarning, stacklevel=2)
    return estimator
