"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[float, float], None]
"""Called with the work done and the work in all."""


def unwatched(done: float, total: float) -> None:
    """Progress that goes nowhere."""


def share(progress: Progress | None, index: int, count: int) -> Progress:
    """The progress of one of `count` equal parts."""
    return lambda done, total: (progress or unwatched)(index + done / total, count)
