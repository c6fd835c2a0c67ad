"""A flow controller carries this record from one session to the next. A damaged part is dropped on its own."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from bci.control.flow.answers import LONGEST_SECONDS, Answer, read_answers
from bci.control.flow.preference import PREFERENCES, VALIDITY_BOUND
from bci.control.flow.skill import SLOPES
from bci.control.messages import is_number

_STORED_KEYS = {"preference": "taste", "validity_log_odds": "sense"}


def fingerprint(value: object) -> int:
    """Return a checksum that tells whether a ladder or a model is the one that a state was learned with."""
    return zlib.crc32(repr(value).encode())


@dataclass(frozen=True)
class Memory:
    """A memory holds what a flow controller has learned of a player. Its size is bounded."""

    ladder: int | None = None
    """This is the fingerprint of the speeds, on which alone `skill` and `slopes` have a meaning."""
    skill: float | None = None
    slopes: list[float] | None = None
    preference: list[float] | None = None
    """The EEG gave this likelihood to each of `PREFERENCES`. They are relative to skill, so hold on any ladder."""
    model: int | None = None
    """This is the fingerprint of the EEG model's evidence, for which alone `validity_log_odds` holds."""
    validity_log_odds: float | None = None
    answers: Sequence[Answer] | None = None
    """Only `flow2` remembers answers."""
    seconds_since_answer: float | None = None

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Memory":
        """Return the parts of a stored memory that are sound."""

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
            preference=weights("taste", len(PREFERENCES)),
            model=number("model", 2**32),
            validity_log_odds=number("sense", VALIDITY_BOUND),
            answers=read_answers(stored.get("answers")) or None,
            seconds_since_answer=number("seconds_since_answer", LONGEST_SECONDS),
        )

    def to_json(self) -> dict[str, Any]:
        """Return the parts that are known, under their stored keys."""
        parts = asdict(self) | {"answers": list(map(list, self.answers)) if self.answers else None}
        return {_STORED_KEYS.get(name, name): value for name, value in parts.items() if value is not None}
