"""The index caches a player's summaries, so that thousands of sessions list at once. Deleting it loses nothing."""

from contextlib import suppress
from pathlib import Path

from game.errors import GameError
from game.store.io.formats import SESSION_INDEX
from game.store.io.records import Record
from game.store.sessions.header import Ending
from game.store.sessions.layout import EVENTS, session_names
from game.store.sessions.stored import StoredSession
from game.store.sessions.summary import Summary


class _Index(Record):
    """The index holds each session's summary, after the size that its log had when it was counted."""

    sessions: list[tuple[int, Summary]]


def summaries(folder: Path, index: Path) -> list[Summary]:
    """Return the summary of each session in a folder, oldest first, and bring the index up to date."""
    known = _read(index)
    found = {name: _current(folder, name, known.get(name)) for name in session_names(folder)}
    sound = {name: entry for name, entry in found.items() if not (entry[1].problem or entry[1].blind)}
    if sound != known:
        with suppress(OSError):  # a full or read-only disk must still list
            SESSION_INDEX.write(index, _Index(list(sound.values())))
    return [summary for _, summary in found.values()]


def _read(index: Path) -> dict[str, tuple[int, Summary]]:
    with suppress(OSError, GameError):
        return {each.session: (size, each) for size, each in SESSION_INDEX.read(index, _Index).sessions}
    return {}


def _current(folder: Path, name: str, entry: tuple[int, Summary] | None) -> tuple[int, Summary]:
    if entry and entry[1].ending != Ending.INTERRUPTED:  # the log of an ended session never grows
        return entry
    log = folder / name / EVENTS
    size = log.stat().st_size if log.is_file() else 0
    return entry if entry and entry[0] == size else (size, StoredSession(folder / name).summary())
