"""A cache of a player's summaries, so that thousands of sessions list at once. Deleting it loses nothing."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from game.store.io.files import read_json, write_json
from game.store.sessions.layout import EVENTS, session_names
from game.store.sessions.stored import UNREADABLE, StoredSession
from game.store.sessions.summary import Summary


def summaries(folder: Path, index: Path) -> list[Summary]:
    known = _read(index)
    found = {name: _current(folder, name, known.get(name)) for name in session_names(folder)}
    sound = {name: entry for name, entry in found.items() if not (entry[1].problem or entry[1].blind)}
    if sound != known:
        with suppress(OSError):  # a full or read-only disk must still list
            write_json(index, {"sessions": [[size, asdict(summary)] for size, summary in sound.values()]})
    return [summary for _, summary in found.values()]


def _read(index: Path) -> dict[str, tuple[int, Summary]]:
    with suppress(OSError, *UNREADABLE):
        return {row["session"]: (size, Summary.checked(row)) for size, row in read_json(index)["sessions"]}
    return {}


def _current(folder: Path, name: str, entry: tuple[int, Summary] | None) -> tuple[int, Summary]:
    if entry and entry[1].ending != "interrupted":  # the log of an ended session never grows
        return entry
    log = folder / name / EVENTS
    size = log.stat().st_size if log.is_file() else 0
    return entry if entry and entry[0] == size else (size, StoredSession(folder / name).summary())
