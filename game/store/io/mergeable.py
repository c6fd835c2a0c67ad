"""This module stores small values, one file each, in a way that lets two computers merge their changes."""

import inspect
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, TypeVar, overload

from msgspec import Meta

from game.store.io.backlog import list_folder
from game.store.io.formats import value_format
from game.store.io.records import DamagedFile, Record, decode, to_plain

T = TypeVar("T")
SUFFIXES = (".json", ".spare")


class StampedValue(Record):
    """A value's file holds the value, and a stamp that decides which of two edits is the later."""

    stamp: Annotated[int, Meta(ge=0, lt=2**53)]
    value: Any


class MergeableStore:
    """A mergeable store keeps named values in a folder. Each has a spare copy, so one damaged file costs nothing.

    A stamp is the calendar's milliseconds, but always above the stamp that it replaces. So an edit beats the value
    that its author saw, even on a computer whose clock is wrong.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def names(self, prefix: str = "") -> list[str]:
        """Return the names that begin with `prefix`, the one that was changed longest ago first."""
        return sorted({path.stem for path in self.files(prefix)}, key=lambda name: (self.stamp(name), name))

    def files(self, prefix: str = "") -> list[Path]:
        """Return the files, spare copies included, of the values whose names begin with `prefix`."""
        return [path for path in list_folder(self.folder, f"{prefix}*") if path.suffix in SUFFIXES]

    def paths(self, name: str) -> list[Path]:
        """Return the places of a value's file and of its spare copy, whether or not they exist."""
        return [self.folder / f"{name}{suffix}" for suffix in SUFFIXES]

    @overload
    def get(self, name: str, kind: type[T]) -> T | None: ...
    @overload
    def get(self, name: str, kind: Any) -> Any: ...
    def get(self, name: str, kind: Any) -> Any:
        """Return the value as the type `kind`, or None if it is not set. If no copy is sound, raise DamagedFile."""
        if inspect.isroutine(kind):
            value = self.get(name, Any)
            try:
                return None if value is None else kind(value)
            except (KeyError, TypeError, ValueError, OverflowError) as error:
                raise DamagedFile(self.paths(name)[0], error) from error
        stamped = self._read(name, kind)
        return stamped.value if stamped else None

    def set(self, name: str, value: object, *, stamp: int | None = None) -> None:
        """Store a record or a plain value; None clears it. Without `stamp`, it outranks the value that it replaces."""
        if stamp is None:
            stamp = max(time.time_ns() // 10**6, self.stamp(name) + 1)
        for path in self.paths(name):
            value_format(name).write(path, StampedValue(stamp, to_plain(value)))

    def stamp(self, name: str) -> int:
        """Return the stamp of the value's last change, or 0 if it was never set or is damaged."""
        return self._rank(name)[0]

    def merge(self, other: "MergeableStore") -> list[str]:
        """Take each of the other store's values that is later than ours, and return their names."""
        taken = [name for name in other.names() if other._rank(name) > self._rank(name)]
        for name in taken:
            self.set(name, other.get(name, Any), stamp=other.stamp(name))
        return taken

    def _rank(self, name: str) -> tuple[int, str]:
        """The value breaks a tie between stamps, so that both sides of a merge keep the same one."""
        with suppress(DamagedFile):  # a new value may replace a damaged one
            if stamped := self._read(name, Any):
                return stamped.stamp, repr(stamped.value)
        return 0, ""

    def _read(self, name: str, kind: Any) -> StampedValue | None:
        damage = None
        for path in self.paths(name):
            try:
                return read_value(path, kind)
            except FileNotFoundError:
                continue
            except DamagedFile as error:
                damage = damage or error
        if damage:
            raise damage
        return None


def read_value(path: Path, kind: Any) -> StampedValue:
    """Read one file of a value, which must be of the type `kind`."""
    stamped = value_format(path.stem).read(path, StampedValue)
    return stamped if stamped.value is None else StampedValue(stamped.stamp, decode(stamped.value, kind, path))
