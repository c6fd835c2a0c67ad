"""The forms of a study's records, so that a wrong one is called damaged when it is read, and not when it is used."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

_LARGEST = 1e19
_NUMBER = int | float


@dataclass(frozen=True)
class Each:
    """A table with any names, whose values all have one shape."""

    shape: Any


RESULTS: Mapping[str, Mapping[str, Any]] = {
    "calibration": {"easy": int, "optimal": int, "hard": int},
    "search": {"accuracy": _NUMBER | None, "concentration": _NUMBER},
    "questionnaire": {
        "questionnaire": str,
        "answers": Each(_NUMBER | None),
        "scores": Each(_NUMBER | None),
        "bands": Each(str),
        "source": str,
    },
    "guess": {"who": str, "guess": str | None, "simulated": bool},
    "train": {"id": str | None, "accuracy": _NUMBER | None, "trusted": bool, "verdict": str},
    "test": {"accuracy": _NUMBER, "windows": int},
}
"""By kind of step. A step that was left out has an empty result."""


def require_shape(value: object, shape: Any, name: str = "content") -> None:
    """A shape is a type, an `Each`, or a table of shapes by name. Raises TypeError."""
    if isinstance(shape, Each | Mapping):
        if not isinstance(value, Mapping):
            raise TypeError(f"its {name} is no table")
        for key, part in (dict.fromkeys(value, shape.shape) if isinstance(shape, Each) else shape).items():
            require_shape(value.get(key, ...), part, f"{key!r:.40}")
    elif not isinstance(value, shape) or (isinstance(value, _NUMBER) and abs(value) > _LARGEST):
        raise TypeError(f"its {name} is missing or has the wrong form")
