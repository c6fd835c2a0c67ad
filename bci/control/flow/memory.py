"""What `flow` carries from one session to the next. Its size is fixed, and each part stands or falls alone."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from bci.control.flow.skill import SLOPES
from bci.control.flow.taste import SENSE_BOUND, TASTES
from bci.control.messages import is_number


def fingerprint(value: object) -> int:
    return zlib.crc32(repr(value).encode())


@dataclass(frozen=True)
class Memory:
    ladder: int | None = None
    """The fingerprint of the speeds, on which alone `skill` and `slopes` have a meaning."""
    skill: float | None = None
    slopes: list[float] | None = None
    taste: list[float] | None = None
    """Relative to skill, so it holds on any ladder."""
    model: int | None = None
    """The fingerprint of the EEG model's evidence, for which alone `sense` holds."""
    sense: float | None = None

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Memory":
        def number(name: str, bound: float) -> Any:
            return stored[name] if is_number(stored.get(name), -bound, bound) else None

        def weights(name: str, count: int) -> list[float] | None:
            values = stored.get(name)
            if not isinstance(values, Sequence) or len(values) != count:
                return None
            sound = all(is_number(value, 0, 1) for value in values) and max(values) > 0.01
            return [float(value) for value in values] if sound else None

        return cls(
            ladder=number("ladder", 2**32),
            skill=number("skill", 25),
            slopes=weights("slopes", len(SLOPES)),
            taste=weights("taste", len(TASTES)),
            model=number("model", 2**32),
            sense=number("sense", SENSE_BOUND),
        )

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}
