"""This module finds the data folder, and replaces whole files atomically."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_data_path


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


def __getattr__(name: str):  # type: ignore[no-untyped-def]
    """Serve the callers that have not yet moved to `formats` and `records`."""
    if name.startswith("__"):
        raise AttributeError(name)
    from game.store.io import formats, records

    return {
        "VERSION": 1,
        "DamagedFile": records.DamagedFile,
        "NewerFile": formats.NewerFile,
        "encode": records.encode,
        "decode": lambda content, path: formats.SESSION.decode(content, dict, path),
        "read_json": lambda path: formats.SESSION.read(path, dict),
        "write_json": formats.SESSION.write,
    }[name]
