"""Small values that change, one file each, which two computers can merge."""

import inspect
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from game.store.io.files import DamagedFile, read_json, write_json
from game.store.io.records import decode

T = TypeVar("T")


class _Entry(NamedTuple):
    stamp: int
    value: Any


class MergeableStore:
    """Each file has a spare copy, so that one damaged file costs nothing.

    A stamp is the calendar's milliseconds, but always above the stamp that it replaces. So an edit beats the value
    that its author saw, even on a computer whose clock is wrong.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def names(self, prefix: str = "") -> list[str]:
        """Oldest change first."""
        found = {path.stem for path in self.folder.glob(f"{prefix}*") if path.suffix in (".json", ".spare")}
        return sorted(found, key=lambda name: (self._stamp(name), name))

    def get(self, name: str, parse: Callable[[Any], T]) -> T | None:
        """The value, made into an object by `parse`; None if it was never set, or set to None."""
        if not inspect.isroutine(parse):
            kind = parse
            parse = lambda value: decode(value, kind, self._paths(name)[0])  # noqa: E731
        return self._first_sound(name, lambda entry: None if entry.value is None else parse(entry.value))

    def set(self, name: str, value: Any) -> None:
        self._write(name, _Entry(max(time.time_ns() // 10**6, self._stamp(name) + 1), value))

    def merge(self, other: "MergeableStore") -> list[str]:
        """Take each of the other's values that is later than ours, and name them."""
        taken = [name for name in other.names() if other._rank(name) > self._rank(name)]
        for name in taken:
            if entry := other._first_sound(name, lambda entry: entry):
                self._write(name, entry)
        return taken

    def _paths(self, name: str) -> tuple[Path, Path]:
        return self.folder / f"{name}.json", self.folder / f"{name}.spare"

    def _write(self, name: str, entry: _Entry) -> None:
        for path in self._paths(name):
            write_json(path, entry._asdict())

    def _stamp(self, name: str) -> int:
        return self._rank(name)[0]

    def _rank(self, name: str) -> tuple[int, str]:
        """The value breaks a tie, so that both sides of a merge keep the same one."""
        with suppress(DamagedFile):  # a new value may replace a damaged one
            return self._first_sound(name, lambda entry: (entry.stamp, repr(entry.value))) or (0, "")
        return 0, ""

    def _first_sound(self, name: str, use: Callable[[_Entry], T]) -> T | None:
        damage = None
        for path in self._paths(name):
            try:
                content = read_json(path)
            except FileNotFoundError:
                continue
            except DamagedFile as error:
                damage = damage or error
                continue
            try:
                return use(_Entry(int(content["stamp"]), content["value"]))
            except (KeyError, TypeError, ValueError, OverflowError) as error:
                damage = damage or DamagedFile(path, f"{type(error).__name__}: {error}")
        if damage:
            raise damage
        return None
