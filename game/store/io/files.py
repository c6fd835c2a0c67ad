"""This module finds the data folder."""

import os
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from bci.atomic import replacing, write_atomically  # noqa: F401
from game.store.io.formats import SESSION, NewerFile  # noqa: F401
from game.store.io.records import DamagedFile, encode  # noqa: F401


def data_folder() -> Path:
    """Return the folder that holds everything stored: `BARNSTORM_HOME`, or else the platform's place for user data."""
    chosen = os.environ.get("BARNSTORM_HOME")
    return Path(chosen).expanduser().absolute() if chosen else user_data_path("Barnstorm", appauthor=False)


# The rest serves the callers that have not yet moved to `formats` and `records`.
VERSION = 1
write_json = SESSION.write


def decode(content: bytes, path: Path) -> dict[str, Any]:
    return SESSION.decode(content, dict, path)


def read_json(path: Path) -> dict[str, Any]:
    return SESSION.read(path, dict)
