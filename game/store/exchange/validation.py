"""This module checks an unpacked player before anything of theirs is used."""

from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from bci.locked_files import delete_file
from game.errors import GameError
from game.store.io.formats import NewerFile
from game.store.io.mergeable import read_value
from game.store.io.records import DamagedFile
from game.store.players.models import ModelCard
from game.store.players.names import clean_name
from game.store.players.player import Mark, Player
from game.store.players.requests import Answer, Message, Request
from game.store.players.settings import (
    Calibration,
    Comfort,
    GameChoice,
    LogbookNote,
    OwnPlan,
    Prescription,
    SettledLevel,
    UnfinishedCalibration,
)
from game.store.sessions.stored import StoredSession

_KINDS: dict[str, Any] = {
    "name": str,
    "logbook": LogbookNote,
    "plan": OwnPlan,
    "send_eeg": bool,
    "request": Request,
    "answer": Answer,
    "message": Message,
    "read": str,
    "mark": Mark,
    "comfort": Comfort,
    "prescription": Prescription,
    "prescribed": Prescription,
    "arrived": date,
    "wish": GameChoice,
    "calibration": Calibration,
    "unfinished": UnfinishedCalibration,
    "settled": SettledLevel,
    "model": ModelCard,
}
"""The first word of a value's name decides its type."""


def drop_unreadable_values(source: Player) -> int:
    """Delete the values that cannot be read, lest they replace sound ones, and return how many are gone.

    A value or a session that a newer Barnstorm saved raises NewerFile.
    """
    for folder in source.session_folders().values():
        with suppress(DamagedFile):
            _ = StoredSession(folder).header
    names = source.values.unsorted_names()
    for path in source.values.files():
        try:
            _check_value(path)
        except NewerFile:
            raise
        except GameError:
            delete_file(path)
    return len(names - source.values.unsorted_names())


def _check_value(path: Path) -> None:
    word = path.stem.partition("-")[0]
    value = read_value(path, _KINDS.get(word, Any)).value
    if word == "name":
        clean_name(value or "")
