"""Checks an unpacked player before anything of theirs is used."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from game.errors import GameError
from game.store.exchange.contents import value_files
from game.store.io.files import DamagedFile, NewerFile, read_json
from game.store.players.models import ModelCard
from game.store.players.player import Player
from game.store.players.roster import clean_name
from game.store.players.settings import Calibration, Comfort, Prescription
from game.store.sessions.layout import session_names
from game.store.sessions.stored import UNREADABLE, StoredSession


@dataclass
class _Level:
    level: int
    tc: int
    tm: int
    oh: int
    pi: float
    pi_percent: float
    fitted: float | None = None


@dataclass
class _Rows:
    seconds: float
    rows: list[tuple[int, int, int, int]]


@dataclass
class _Unfinished:
    session: str
    value: _Rows


_KINDS: dict[str, Any] = {
    "name": str,
    "place": int,
    "mark": Literal["excluded", "moved"],
    "comfort": Comfort,
    "prescription": Prescription,
    "prescribed": Prescription,
    "calibration": Calibration,
    "unfinished": _Unfinished,
    "model": ModelCard,
}
"""By the first word of a value's name."""


def vet(source: Player) -> int:
    """Refuse what is newer, and drop the values that cannot be read, lest they replace sound ones. Counts those."""
    for session in session_names(source.folder / "sessions"):
        with suppress(DamagedFile):
            _ = StoredSession(source.folder / "sessions" / session).header
    files = value_files(source, "*")
    for path in files:
        try:
            _check(path)
        except NewerFile:
            raise
        except (GameError, RecursionError, *UNREADABLE):
            path.unlink()
    return len({path.stem for path in files}) - len(source.facts.names())


def _check(path: Path) -> None:
    entry, word = read_json(path), path.stem.partition("-")[0]
    if not 0 <= entry["stamp"] < 2**53:
        raise ValueError("an impossible stamp")
    value = _reader(_KINDS.get(word, Any) | None)(entry["value"])
    if word == "name":
        clean_name(value)
    elif isinstance(value, Calibration):
        _reader(list[_Level])(value.levels)


@cache
def _reader(kind: Any) -> Callable[[Any], Any]:
    from pydantic import TypeAdapter

    adapter = TypeAdapter(kind)
    return lambda value: adapter.validate_json(json.dumps(value, allow_nan=False), strict=True)
