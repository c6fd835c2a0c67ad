"""The index caches a player's summaries, so that thousands of sessions list at once. Deleting it loses nothing."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from game.errors import GameError
from game.store.io.copies import file_size, longest_copy
from game.store.io.formats import SESSION_INDEX
from game.store.io.records import Record
from game.store.sessions.header import Ending
from game.store.sessions.layout import EVENTS, HEADER, is_blank
from game.store.sessions.stored import StoredSession
from game.store.sessions.summary import Summary


class _Index(Record):
    """The index holds each session's summary, after the size that its header and log had when it was counted."""

    sessions: list[tuple[int, Summary]]


def summaries(folders: Mapping[str, Path], index: Path) -> list[Summary]:
    """Return the summary of each session, given their folders by name, and bring the index up to date."""
    known = _read(index)
    found = {name: _current(folder, known.get(name)) for name, folder in folders.items()}
    sound = {name: entry for name, entry in found.items() if not (entry[1].problem or entry[1].blind)}
    if sound != known:
        with suppress(OSError):  # a full or read-only disk must still list
            SESSION_INDEX.write(index, _Index(list(sound.values())))
    return [summary for name, (_, summary) in found.items() if not (summary.problem and is_blank(folders[name]))]


def _read(index: Path) -> dict[str, tuple[int, Summary]]:
    with suppress(OSError, GameError):
        return {each.session: (size, each) for size, each in SESSION_INDEX.read(index, _Index).sessions}
    return {}


def _current(folder: Path, entry: tuple[int, Summary] | None) -> tuple[int, Summary]:
    if entry and entry[1].lacks_games:
        entry = None
    # The log of an ended session never grows, but a copy that was cut short can replace it.
    header = file_size(folder / HEADER)
    if entry and entry[1].ending != Ending.INTERRUPTED and entry[0] == header + file_size(folder / EVENTS):
        return entry
    size = header + max(0, file_size(longest_copy(folder / EVENTS)))
    if entry and entry[0] == size:
        return entry
    counted = StoredSession(folder).summary()
    if entry and entry[1].seconds and not (counted.seconds or counted.problem):
        # Nothing of the log can be read any more, so the cached figures are all that is left of the play.
        return size, replace(entry[1], ending=Ending.INTERRUPTED)
    return size, counted
