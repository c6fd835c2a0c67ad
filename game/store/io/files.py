"""This module finds the data folder."""

import os
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    """Return the folder that holds everything stored: `BARNSTORM_HOME`, or else the platform's place for user data."""
    chosen = os.environ.get("BARNSTORM_HOME")
    return Path(chosen).expanduser().absolute() if chosen else user_data_path("Barnstorm", appauthor=False)
