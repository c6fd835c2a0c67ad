"""This module holds the error and the warning that bci gives about its input.

A message names no command-line flag. Where an override is the remedy, it names the field, as in "Overrides.sfreq",
and a command puts its own flag in that place.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class BciError(ValueError):
    """This error is raised for input that cannot be used. Its message names the cause and the remedy.

    Examples
    --------
    >>> import bci
    >>> try:
    ...     bci.read("absent.edf")
    ... except bci.BciError as error:
    ...     print(error)
    absent.edf does not exist. Check the name and the folder.
    """


class BciWarning(UserWarning):
    """This warning is given for input that was used despite a fault, such as a file that is cut short.

    Examples
    --------
    >>> import pathlib, warnings, bci
    >>> rows = [f"{n / 250},{(-1) ** n * 2e-5}" for n in range(250)]
    >>> _ = pathlib.Path("volts.csv").write_text("\\n".join(["time,Cz", *rows, ""]))
    >>> with warnings.catch_warnings(record=True, action="always", category=bci.BciWarning) as caught:
    ...     recording = bci.read("volts.csv")
    >>> "read as volts" in str(caught[0].message)
    True
    """


@contextmanager
def reporting_damage(kind: str) -> Iterator[None]:
    """Turn whatever another library raises on a damaged file of this `kind` into a `BciError`.

    The library's warnings are silenced, since they are worded for programmers.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except (BciError, MemoryError):
            raise
        except Exception as error:
            detail = " ".join(str(error).split())[:160] or type(error).__name__
            raise BciError(f"This {kind} file is damaged or cut short ({detail}). Export or copy it again.") from error
