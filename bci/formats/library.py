"""Calling another project's reader on a file that may be damaged."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from bci.errors import BciError


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """Libraries raise every type of error on a damaged file, and warn in words meant for programmers."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except (BciError, MemoryError):
            raise
        except Exception as error:
            detail = " ".join(str(error).split())[:160] or type(error).__name__
            raise BciError(f"This {kind} file is damaged or cut short ({detail}). Export or copy it again.") from error
