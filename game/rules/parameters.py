"""What a game accepts for each setting of a level."""

from dataclasses import dataclass
from typing import Any

from game.errors import GameError

_KINDS = {float: "a number", int: "a whole number", bool: "true or false", str: "text in quotes"}


@dataclass(frozen=True)
class Parameter:
    kind: type
    """float, int, bool or str."""
    default: Any = None
    """None if every level must give it."""
    low: float = 0
    high: float = 1_000_000
    choices: tuple[str, ...] = ()
    """The words that a str may be."""

    def read(self, key: str, value: Any) -> Any:
        """`value` as this kind, or the default for None."""
        if value is None and self.default is None:
            raise GameError(f"{key} is missing. Add a line {key} = …, with {self._expected}.")
        meant = self.default if value is None else self._unquoted(value)
        if not self._accepts(meant):
            raise GameError(f"{key} is {value!r:.40}. Make it {self._expected}.")
        return self.kind(meant)

    def _unquoted(self, value: Any) -> Any:
        """A number or a switch that was typed in quotes means the same."""
        if not isinstance(value, str) or self.kind is str:
            return value
        try:
            return float(value)
        except ValueError:
            return {"true": True, "false": False}.get(value.strip().lower(), value)

    def _accepts(self, value: Any) -> bool:
        if self.kind in (bool, str):
            return type(value) is self.kind and (not self.choices or value in self.choices)
        return type(value) in (int, float) and self.low <= value <= self.high and self.kind(value) == value

    @property
    def _expected(self) -> str:
        if self.choices:
            return "one of " + ", ".join(f'"{choice}"' for choice in self.choices)
        return _KINDS[self.kind] + (f" from {self.low:g} to {self.high:.10g}" if self.kind in (int, float) else "")
