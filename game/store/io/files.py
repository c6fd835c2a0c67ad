"""The data folder, and whole files in it: versioned JSON, replaced atomically."""

import errno
import json
import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from platformdirs import user_data_path

from game.errors import GameError

VERSION = 1
"""Of every format that the store writes."""

MAX_BYTES = 64 * 2**20


class DamagedFile(GameError):
    def __init__(self, path: Path, cause: object) -> None:
        super().__init__(f"{path} is damaged ({cause}). Restore it from a backup, or open a packed copy of the player.")


class NewerFile(GameError):
    def __init__(self, path: Path, version: int) -> None:
        super().__init__(
            f"{path} was saved by a newer Barnstorm (format {version}; this one reads up to {VERSION}). "
            "Update Barnstorm to open it. The file has not been changed."
        )


def data_folder() -> Path:
    chosen = os.environ.get("BARNSTORM_HOME")
    return Path(chosen).expanduser().absolute() if chosen else user_data_path("Barnstorm", appauthor=False)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Gives a draft to write. It leaves either the old file or the new one, whenever the power fails."""
    if path.exists() and not path.is_file():  # the rename would put a file in a device's place
        raise OSError(errno.EINVAL, "Expected the name of a file, found a folder, a device or a pipe", str(path))
    path.parent.mkdir(parents=True, exist_ok=True)
    target = path.resolve() if path.is_symlink() else path
    draft = target.with_name(f".{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = str(path)
        raise
    finally:
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def encode(content: Mapping[str, Any]) -> bytes:
    """One line of JSON."""
    return json.dumps(content, separators=(",", ":"), allow_nan=False).encode() + b"\n"


def decode(content: bytes, path: Path) -> dict[str, Any]:
    """A versioned JSON object, however an editor has saved it since."""
    try:
        found = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise DamagedFile(path, "it is not valid JSON") from error
    if not isinstance(found, dict) or not isinstance(found.get("version"), int):
        raise DamagedFile(path, "it names no format version")
    if found["version"] > VERSION:
        raise NewerFile(path, found["version"])
    return found


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    write_atomically(path, encode({"version": VERSION, **content}))


def read_json(path: Path) -> dict[str, Any]:
    if path.stat().st_size > MAX_BYTES:
        raise DamagedFile(path, f"it is larger than {MAX_BYTES // 2**20} MB")
    return decode(path.read_bytes(), path)
