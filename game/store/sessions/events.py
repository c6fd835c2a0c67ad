"""Reads a log of events. A damaged line costs that line alone."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from game.store.sessions.summary import Event

MAX_LINE = 2**22
_NUMBER, _NOTHING = (int, float), type(None)
_FIELDS: dict[str, dict[str, Any]] = {
    "block": {
        "index": int,
        "kind": str,
        "seconds": (*_NUMBER, _NOTHING),
        "name": str,
        "label": (str, _NOTHING),
        "run": (int, str, _NOTHING),
        "settings": dict,
        "details": dict,
    },
    "block_end": {"index": int, "complete": bool, "result": dict},
    "inputs": {"until": int, "changes": list},
    "outcome": {"tick": int, "kind": str, "name": str, "level": (int, _NOTHING), "detail": dict},
    "decision": {"tick": int, "observation": dict, "level": int, "used_eeg": bool, "reason": str},
    "absent": {"tick": int, "since": int, "uncounted": dict},
    "window": {"end": _NUMBER, "usable": bool, "engagement": (*_NUMBER, _NOTHING)},
    "connected": {"simulated": bool},
    "model": {"trusted": bool},
    "device": {"device": str},
    "blink": {"onset": _NUMBER, "seconds": _NUMBER},
    "eyes": dict.fromkeys(("start", "end", "seen", "mean", "sd"), _NUMBER),
    "label": {"block": int, "label": (str, _NOTHING)},
    "end": {"ending": str},
}


def _no_constant(name: str) -> None:
    raise ValueError(name)


def parse(line: bytes) -> Event | None:
    try:
        event = json.loads(line.decode("utf-8-sig"), parse_constant=_no_constant)
        fields = {"type": str, "t": _NUMBER, **_FIELDS.get(event["type"], {})}
        sound = all(isinstance(event[name], kind) for name, kind in fields.items()) and 0 <= event["t"] < 1e8
    except (ValueError, KeyError, TypeError, RecursionError):
        return None
    return event if sound else None


def read_events(path: Path, *, inputs: bool) -> Iterator[Event]:
    """Inputs are most of a log, and only a replay or a recount needs them."""
    if not path.is_file():
        return
    with path.open("rb") as file:
        while line := file.readline(MAX_LINE):
            if (inputs or not line.startswith(b'{"type":"inputs"')) and (event := parse(line)):
                yield event


def last_event(path: Path) -> Event | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 2**16))
        return parse(file.read().rstrip().rpartition(b"\n")[2])
