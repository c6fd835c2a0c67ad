"""A journal is a file to which typed entries are only ever added. Ledgers and a study's log are journals."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from bci.atomic import replacing
from bci.translatable import Translatable
from game.store.io.backlog import append_line, read_file
from game.store.io.copies import file_size, longest_copy
from game.store.io.formats import MAX_BYTES, STUDY_LOG
from game.store.io.records import DamagedFile, Record, decode, encode, to_plain


def now() -> str:
    """Return the local time in ISO form, to the second."""
    return datetime.now().astimezone().isoformat(timespec="seconds")


class _Heading(Record, frozen=True):
    """Every line of a journal begins with these fields."""

    type: str
    version: int = 1
    entry: int | None = None
    """Entries are numbered from 0, so that a lost line shows. The first release did not number them."""


class Journal:
    """A journal reads and adds entries. A line that a crash cut short is passed over, and a wrong one is refused."""

    def __init__(
        self, path: Path, types: Mapping[str, type[Record]], check: Callable[[Record], None] = lambda entry: None
    ) -> None:
        """`types` gives the record for each type of line, and `check` may refuse an entry by raising ValueError."""
        self._own_path, self._types, self._check = path, types, check

    @property
    def path(self) -> Path:
        """Return the file in use, which is a sync program's copy if that holds more than the original."""
        return longest_copy(self._own_path)

    def read(self, *types: str) -> list[Any]:
        """Return the entries of these types, oldest first."""
        return [self._decode(heading, line) for heading, line in self._lines() if heading.type in types]

    def read_sound(self, *types: str) -> list[Any]:
        """Return the entries of these types that can be read, and pass over the others."""
        entries = []
        for heading, line in self._lines():
            with suppress(DamagedFile):
                entries += [self._decode(heading, line)] if heading.type in types else []
        return entries

    def append(self, entry: Record) -> None:
        name = next(name for name, kind in self._types.items() if type(entry) is kind)
        heading = {"type": name, "t": 0, "version": STUDY_LOG.version, "entry": self._next_number()}
        append_line(self.path, encode(heading | to_plain(entry)))

    def lost_entries(self) -> int:
        """Return how many entries are missing before the last one."""
        return self._next_number() - sum(1 for _ in self._lines())

    def unreadable_entries(self) -> int:
        """Return how many entries are missing, cut short or wrong."""
        lines = sum(bool(line.strip()) for line in self._content().splitlines())
        return max(lines, self._next_number()) - len(self.read_sound(*self._types))

    def _next_number(self) -> int:
        number = 0
        for heading, _ in self._lines():
            number = max(number, heading.entry or 0) + 1
        return number

    def _lines(self) -> Iterator[tuple[_Heading, bytes]]:
        for line in self._content().splitlines():
            try:
                yield decode(line, _Heading, self._own_path), line
            except DamagedFile:
                continue

    def _content(self) -> bytes:
        """Return the file with any lines that still wait for room on the disk."""
        if file_size(path := self.path) > MAX_BYTES:
            raise DamagedFile(path, Translatable("it is larger than {max_bytes} MB", max_bytes=MAX_BYTES // 2**20))
        try:
            return read_file(path)
        except FileNotFoundError:
            return b""

    def _decode(self, heading: _Heading, line: bytes) -> Record:
        content = decode(line, dict[str, Any], self._own_path)
        content = STUDY_LOG.migrate(content, heading.version, self._own_path)
        try:
            entry = decode(content, self._types[heading.type], self._own_path)
            self._check(entry)
        except ValueError as error:
            which = f"{heading.type} {content.get('step', content.get('name', ''))!r:.40}"
            raise DamagedFile(
                self.path,
                Translatable("at the entry {which}, {cause}", which=which, cause=getattr(error, "cause", error)),
            ) from error
        return entry


def merge_journal(source: Path, target: Path) -> bool:
    """Give `target` the entries that only `source` has, and return whether there were any.

    A journal that is only behind is replaced whole, so that a line that the other has lost still shows as lost.
    """
    theirs, ours = Journal(source, {}), Journal(target, {})
    arriving, known = ([_unnumbered(line) for _, line in each._lines()] for each in (theirs, ours))
    missing = Counter(arriving) - Counter(known)
    if missing and arriving[: len(known)] == known:
        with replacing(ours.path) as file:
            file.write(theirs._content())
        return True
    seen = Counter[bytes]()
    for line in arriving:
        seen[line] += 1
        if seen[line] > known.count(line):
            append_line(ours.path, encode(decode(line, dict[str, Any], source) | {"entry": ours._next_number()}))
    return bool(missing)


def _unnumbered(line: bytes) -> bytes:
    return encode({key: value for key, value in decode(line, dict[str, Any], "a journal").items() if key != "entry"})
