"""This module finds the data folder, and free names for files that are saved elsewhere."""

import os
from itertools import count
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    """Return the folder that holds everything stored: `BARNSTORM_HOME`, or else the platform's place for user data."""
    chosen = os.environ.get("BARNSTORM_HOME")
    return Path(chosen).expanduser().absolute() if chosen else user_data_path("Barnstorm", appauthor=False)


def free_path(folder: Path, stem: str, suffix: str) -> Path:
    """Return a path in the folder that no file has yet."""
    paths = (folder / (f"{stem} ({number}){suffix}" if number > 1 else f"{stem}{suffix}") for number in count(1))
    return next(path for path in paths if not path.exists())
