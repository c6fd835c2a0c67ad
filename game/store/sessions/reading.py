"""This module reads a session's log. A damaged line costs that line alone."""

import os
from collections.abc import Iterator
from functools import reduce
from operator import or_
from pathlib import Path
from typing import Any

from game.store.io.appending import MAX_LINE, open_log
from game.store.io.formats import SESSION
from game.store.io.records import DamagedFile, decode
from game.store.sessions.events import EVENT_TYPES, Event

_ANY_EVENT = reduce(or_, EVENT_TYPES)


def parse_event(line: bytes, version: int = SESSION.version) -> Event | None:
    """Return the event on a line of a log of that version, or None if the line is damaged or of an unknown type."""
    try:
        old = version != SESSION.version
        content = SESSION.migrate(decode(line, dict[str, Any], "log"), version, "log") if old else line
        event: Event = decode(content, _ANY_EVENT, "log")
    except DamagedFile:
        return None
    return event if event.t >= 0 else None


def read_events(path: Path, version: int, *, inputs: bool) -> Iterator[Event]:
    """Yield the events of a log. Inputs are most of it, and only a replay or a recount needs them."""
    with open_log(path) as file:
        while line := file.readline(MAX_LINE):
            if (inputs or not line.startswith(b'{"type":"inputs"')) and (event := parse_event(line, version)):
                yield event


def first_line(path: Path) -> bytes:
    """Return the line that holds a spare copy of the header."""
    with open_log(path) as file:
        return file.readline(MAX_LINE)


def last_event(path: Path, version: int) -> Event | None:
    """Return the event on the last line, without reading the rest."""
    with open_log(path) as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - 2**16))
        return parse_event(file.read().rstrip().rpartition(b"\n")[2], version)
