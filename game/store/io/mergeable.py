"""This module stores small values, one file each, in a way that lets two computers merge their changes."""

import time
from collections.abc import Set
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, TypeVar, overload

from msgspec import Meta

from bci.locked_files import delete_file
from game.store.io.backlog import list_folder
from game.store.io.copies import copies_of, original_name
from game.store.io.formats import value_format
from game.store.io.records import DamagedFile, Record, decode, to_plain

T = TypeVar("T")
SUFFIXES = (".json", ".spare")


class StampedValue(Record):
    """A value's file holds the value, and a stamp that decides which of two edits is the later."""

    stamp: Annotated[int, Meta(ge=0, lt=2**53)]
    value: Any

    @property
    def rank(self) -> tuple[int, str]:
        """Return what orders two edits. The value breaks a tie, so that both sides of a merge keep the same one."""
        return self.stamp, repr(self.value)


class MergeableStore:
    """A mergeable store keeps named values in a folder. Each has a spare copy, so one damaged file costs nothing.

    A stamp is the calendar's milliseconds, but always above the stamp that it replaces. So an edit beats the value
    that its author saw, even on a computer whose clock is wrong. A sync program's conflict copy competes by its stamp.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def names(self, prefix: str = "") -> list[str]:
        """Return the names that begin with `prefix`, the one that was changed longest ago first."""
        return sorted(self.unsorted_names(prefix), key=lambda name: (self.stamp(name), name))

    def unsorted_names(self, prefix: str = "") -> Set[str]:
        """Return the names that begin with `prefix`, without reading any file."""
        names = map(_value_name, self.files())
        return {name for name in names if name.startswith(prefix)}

    def files(self) -> list[Path]:
        """Return the files of all values, spare copies and conflict copies included."""
        return [path for path in list_folder(self.folder, "[!.]*") if path.suffix in SUFFIXES]

    def paths(self, name: str) -> list[Path]:
        """Return the places of a value's file and of its spare copy, whether or not they exist."""
        return [self.folder / f"{name}{suffix}" for suffix in SUFFIXES]

    @overload
    def get(self, name: str, kind: type[T]) -> T | None: ...
    @overload
    def get(self, name: str, kind: Any) -> Any: ...
    def get(self, name: str, kind: Any) -> Any:
        """Return the value as the type `kind`, or None if it is not set. If no copy is sound, raise DamagedFile."""
        latest = self._latest(name, kind)
        return latest[1].value if latest else None

    def set(self, name: str, value: object, *, stamp: int | None = None) -> None:
        """Store a record or a plain value; None clears it. Without `stamp`, it outranks the value that it replaces."""
        outranks = stamp is None
        stamp = max(time.time_ns() // 10**6, self.stamp(name) + 1) if stamp is None else stamp
        for path in self.paths(name):
            value_format(name).write(path, StampedValue(stamp, to_plain(value)))
        if value is None or not outranks:  # a copy would keep what is being erased, or win over what is being set
            for copy in copies_of(*self.paths(name)):
                delete_file(copy)

    def current_file(self, name: str) -> Path | None:
        """Return the file that the value is read from, or None if there is no sound one."""
        with suppress(DamagedFile):
            return latest[0] if (latest := self._latest(name, Any)) else None
        return None

    def mend(self) -> None:
        """Leave each value in exactly two equal files, whatever a kill, damage or a sync program has left."""
        for name in self.unsorted_names():
            first, spare = self.paths(name)
            whole = first.is_file() and spare.is_file() and first.read_bytes() == spare.read_bytes()
            if (not whole or copies_of(first, spare)) and self.current_file(name):
                self.set(name, self.get(name, Any), stamp=self.stamp(name))

    def stamp(self, name: str) -> int:
        """Return the stamp of the value's last change, or 0 if it was never set or is damaged."""
        return self._rank(name)[0]

    def merge(self, other: "MergeableStore") -> list[str]:
        """Take each of the other store's values that is later than ours, return their names, and mend the rest."""
        taken = self.take_later(other)
        self.mend()
        return taken

    def take_later(self, other: "MergeableStore") -> list[str]:
        """Take each of the other store's values that is later than ours, and return their names."""
        taken = [name for name in other.names() if other._rank(name) > self._rank(name)]
        for name in taken:
            self.set(name, other.get(name, Any), stamp=other.stamp(name))
        return taken

    def _rank(self, name: str) -> tuple[int, str]:
        with suppress(DamagedFile):  # a new value may replace a damaged one
            if latest := self._latest(name, Any):
                return latest[1].rank
        return 0, ""

    def _latest(self, name: str, kind: Any) -> tuple[Path, StampedValue] | None:
        """Read the value's file, or failing that its spare, and any conflict copies. Return the latest sound one."""
        first, spare = self.paths(name)
        found: list[tuple[Path, StampedValue]] = []
        damage = None
        for path in (first, spare, *copies_of(first, spare)):
            try:
                if not (path is spare and found):
                    found.append((path, read_value(path, kind)))
            except (FileNotFoundError, NotADirectoryError):
                continue
            except DamagedFile as error:
                damage = damage or error
        if damage and not found:
            raise damage
        return max(found, key=lambda each: each[1].rank) if len(found) > 1 else next(iter(found), None)


def _value_name(path: Path) -> str:
    return original_name(path.name).rpartition(".")[0]


def read_value(path: Path, kind: Any) -> StampedValue:
    """Read one file of a value, which must be of the type `kind`."""
    stamped = value_format(_value_name(path)).read(path, StampedValue)
    return stamped if stamped.value is None else StampedValue(stamped.stamp, decode(stamped.value, kind, path))
