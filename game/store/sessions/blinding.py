"""This module withholds what would unblind a study. `StoredSession` applies it, so no command or screen can forget."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from msgspec.structs import replace

from game.store.io.files import data_folder
from game.store.sessions.disclosure import blinded
from game.store.sessions.events import BlockEnded, BlockStarted, Event, OutcomeSeen, SessionEnded
from game.store.sessions.header import Header, Purpose
from game.store.sessions.summary import Summary

UNBLINDED = "unblinded.json"


def studies_folder() -> Path:
    """Return the folder that holds one folder for each study."""
    return data_folder() / "studies"


def is_blind(header: Header) -> bool:
    """Return whether the session's study is blind. It stays so on a computer that does not hold the study."""
    if not (study := header.blind):
        return False
    return not (study.isalnum() and (studies_folder() / study / UNBLINDED).is_file())


def masked_summary(summary: Summary) -> Summary:
    """Return a summary without the fields that would give its arm away."""
    # A day at home keeps its games, by which the next is planned, but not their speeds.
    games = [replace(each, levels=(), trials=()) for each in summary.games if summary.purpose == Purpose.PLAY]
    return replace(blinded(summary), blind=True, games=games)


def masked_events(events: Iterable[Event]) -> Iterator[Event]:
    """Yield the events without what unblinds, unless they are known to lie in a block outside the arms."""
    block = None  # Between blocks everything is masked, so that a damaged line uncovers nothing.
    for event in events:
        if isinstance(event, BlockStarted):
            block = event
        elif isinstance(event, BlockEnded | SessionEnded):
            block = None
        if block and _is_open(event, block):
            yield event
        elif not event.unblinds:
            yield blinded(event)


def _is_open(event: Event, block: BlockStarted) -> bool:
    """Return whether an event may be shown whole. A task without levels has the same outcomes in every arm."""
    return not block.details.arm or (isinstance(event, OutcomeSeen) and event.level is None and not block.game)
