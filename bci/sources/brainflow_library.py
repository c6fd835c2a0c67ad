"""This module loads BrainFlow, and keeps its pitfalls away from the rest.

One global mutex guards every call into BrainFlow, and a search for a Bluetooth headset holds it for up to 15 s. So all
that a window may ask for is read once, when the library is loaded, and nothing here calls it from a finalizer.
"""

import re
from contextlib import suppress
from functools import cache
from importlib import metadata, resources
from types import ModuleType
from typing import Any

from bci.errors import BciError
from bci.installation import reinstall_advice
from bci.translatable import Translatable

MIN_VERSION = "5.23"
"""Earlier releases lack the Muse Athena, or read it 4.6 times too large."""


def load_brainflow() -> ModuleType:
    """Return BrainFlow's module `board_shim` with its native library loaded, or raise `BciError`."""
    try:
        from brainflow import board_shim

        board_descriptions(board_shim)
    except Exception as error:  # This is OSError or ImportError, or whatever its loader meets.
        raise BciError(
            Translatable(
                "The BrainFlow library could not be loaded ({error}). {reinstall}",
                error=error,
                reinstall=reinstall_advice("brainflow"),
            )
        ) from error
    return board_shim


@cache
def board_descriptions(board_shim: ModuleType) -> dict[int, dict[str, Any]]:
    """Load the native library, and return the description of every board by its number."""
    # BrainFlow asks for the files of a module, which Python 3.11 gives only for a package. It would then fall back on
    # pkg_resources, which current setuptools no longer holds.
    vars(board_shim)["files"] = lambda _: resources.files("brainflow")
    board_shim.BoardShim.disable_board_logger()
    descriptions = {}
    for board in board_shim.BoardIds:
        with suppress(board_shim.BrainFlowError, ValueError):
            descriptions[board.value] = board_shim.BoardShim.get_board_descr(board)
    return descriptions


def is_outdated() -> bool:
    """Return whether the installed BrainFlow is older than `MIN_VERSION`."""
    with suppress(metadata.PackageNotFoundError):
        return _release(metadata.version("brainflow")) < _release(MIN_VERSION)
    return False


def prepare_board(board_id: int, parameters: Any) -> Any:
    """Return a board whose session is prepared, and which only `release_session` ends. Raise `BrainFlowError` if not.

    BrainFlow knows a session by its parameters alone. Releasing a refused board would end the session that caused the
    refusal, and BrainFlow's own finalizer does just that, on whichever thread happens to collect the object.
    """
    board = _without_finalizer(load_brainflow().BoardShim)(board_id, parameters)
    board.prepare_session()
    return board


@cache
def _without_finalizer(board_class: type) -> type:
    return type("Board", (board_class,), {"__del__": lambda _: None})


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]
