"""This module withholds what would unblind a study. `StoredSession` applies it, so no command or screen can forget."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from msgspec.structs import replace

from game.store.io.files import data_folder
from game.store.sessions.disclosure import blinded
from game.store.sessions.events import BlockEnded, BlockStarted, Event, SessionEnded
from game.store.sessions.header import Header
from game.store.sessions.summary import Summary

UNBLINDED = "unblinded.json"


def studies_folder() -> Path:
    return data_folder() / "studies"


def is_blind(header: Header) -> bool:
    """Return whether the session's study is blind. It stays so on a computer that does not hold the study."""
    if not (study := header.blind):
        return False
    return not (study.isalnum() and (studies_folder() / study / UNBLINDED).is_file())


def masked_summary(summary: Summary) -> Summary:
    return replace(blinded(summary), blind=True)


def masked_events(events: Iterable[Event]) -> Iterator[Event]:
    """Yield the events without what unblinds, except inside a block that is known to be no arm's game."""
    open_block = False  # so that a damaged line uncovers nothing
    for event in events:
        if isinstance(event, BlockStarted):
            open_block = not (event.details.arm and event.game)
        elif isinstance(event, BlockEnded | SessionEnded):
            open_block = False
        if open_block:
            yield event
        elif not event.unblinds:
            yield blinded(event)
