"""This module replaces files atomically: a kill or a power cut leaves either the old file or the new one."""

import errno
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

DRAFT_NAME = re.compile(r"\.[0-9a-f]{8}\.tmp")
"""A kill can leave a hidden draft with such a name beside the file."""


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a draft, which takes the place of `path` if the block ends without an error."""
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
        with suppress(OSError):  # a read-only disk refuses even to delete what is not there
            draft.unlink()


def write_atomically(path: Path, content: bytes) -> None:
    """Replace the file with `content`, making its folder if need be."""
    with replacing(path) as file:
        file.write(content)
