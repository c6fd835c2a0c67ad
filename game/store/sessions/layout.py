"""This module names the files of a session. It imports nothing heavy, since the home screen needs it at launch."""

import os
from pathlib import Path

HEADER, EVENTS, LOCK = "session.json", "events.jsonl", ".running"


def session_names(folder: Path) -> list[str]:
    """Return the names of the sessions in a folder, oldest first."""
    if not folder.is_dir():
        return []
    with os.scandir(folder) as entries:
        return sorted(entry.name for entry in entries if entry.is_dir() and not entry.name.startswith("."))


def is_running(folder: Path) -> bool:
    """Return whether a copy of the game is writing this session now."""
    if not (folder / LOCK).exists():
        return False
    from filelock import FileLock, Timeout

    try:
        with FileLock(folder / LOCK, timeout=0):
            return False
    except Timeout:
        return True
