"""A disk that a test can fill or make read-only, inside this process alone."""

import errno
import io
import os
from contextlib import contextmanager
from pathlib import Path

import pytest

_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT


def _error(number):
    return OSError(number, os.strerror(number))


@contextmanager
def full_disk():
    """Folders and empty files can still be made, as on most full disks, but no byte can be written."""

    def refuse(*_):
        raise _error(errno.ENOSPC)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "write", refuse)
        patch.setattr(os, "fsync", refuse)
        yield


@contextmanager
def read_only(folder):
    """Nothing in that folder can be made, changed or deleted."""

    def guarded(call, changes=lambda *_, **__: True):
        def wrapper(path, *arguments, **options):
            inside = not isinstance(path, int) and Path(os.fsdecode(path)).is_relative_to(folder)
            if inside and changes(*arguments, **options):
                raise _error(errno.EROFS)
            return call(path, *arguments, **options)

        return wrapper

    with pytest.MonkeyPatch.context() as patch:
        for name in ("mkdir", "rmdir", "unlink", "rename", "replace"):
            patch.setattr(os, name, guarded(getattr(os, name)))
        patch.setattr(os, "open", guarded(os.open, lambda flags, *_, **__: flags & _WRITING))
        patch.setattr(io, "open", guarded(io.open, lambda mode="r", *_, **__: set(mode) & set("wax+")))
        yield


def killed_from(last, steps, call):
    """Return `call`, which stands for a kill once the shared counter `steps` has reached `last`."""

    def wrapped(*arguments):
        if next(steps) >= last:
            raise KeyboardInterrupt
        return call(*arguments)

    return wrapped
