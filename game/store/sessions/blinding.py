"""What a blind study withholds. `StoredSession` applies it, so no command or screen can forget to."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from game.store.io.files import data_folder
from game.store.sessions.summary import Event, Summary

UNBLINDED = "unblinded.json"


def studies_folder() -> Path:
    return data_folder() / "studies"


def is_blind(header: Event) -> bool:
    """A session stays blind on a computer that does not hold its study."""
    study = header.get("blind")
    return bool(study) and not (str(study).isalnum() and (studies_folder() / str(study) / UNBLINDED).is_file())


def masked_summary(summary: Summary) -> Summary:
    eeg = summary.eeg and {**summary.eeg, "steered": None}
    return replace(summary, mode=None, controller=None, levels=[], eeg=eeg, blind=True)


def masked_events(events: Iterable[Event]) -> Iterator[Event]:
    """Without the mode, levels and reasons of the blocks that belong to an arm."""
    open_block = False  # so that a damaged line uncovers nothing
    for event in events:
        kind = event["type"]
        if kind == "block":
            open_block = not (event["details"].get("arm") and event["kind"] == "game")
        elif kind == "block_end":
            open_block = False
        if kind == "block" and not open_block:
            yield {**event, "settings": {**event["settings"], "level": None, "steering": None, "continues": False}}
        elif kind == "end":
            yield {name: value for name, value in event.items() if name != "summary"}
        elif open_block or kind not in ("decision", "outcome"):
            yield event
        elif kind == "outcome" and event["kind"] != "note":
            yield {**event, "level": None, "detail": {}}
