"""Controllers, which turn play and engagement into the next level, and the level calibration's index."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from bci.control.base import Controller, Setting
from bci.control.flow import Flow
from bci.control.idol import Idol
from bci.control.messages import Decision, EegEvidence, Observation, whole_number
from bci.control.performance import PerformanceIndex, clearly_too_fast, performance_index
from bci.control.posm import Posm
from bci.control.scripted import Fixed, Yoked
from bci.control.staircase import Staircase

__all__ = [
    "CONTROLLERS",
    "Controller",
    "Decision",
    "EegEvidence",
    "Observation",
    "PerformanceIndex",
    "clearly_too_fast",
    "make_controller",
    "performance_index",
    "yoked",
]

CONTROLLERS: Mapping[str, type[Controller]] = {
    "default": Flow,
    "flow": Flow,
    "idol": Idol,
    "staircase": Staircase,
    "posm": Posm,
    "fixed": Fixed,
}


def make_controller(
    name: str = "default",
    speeds: Iterable[float] = range(1, 15),
    start_level: int = 1,
    eeg: EegEvidence | None = None,
    *,
    limits: Sequence[int | None] | None = None,
    state: Mapping[str, Any] | None = None,
) -> Controller:
    """A controller for one session.

    `speeds` gives each level's relative demand, from level 1 up. Without `eeg`, estimates are ignored. `limits` is
    the lowest and the highest level allowed. `state` is an earlier controller's `state()`; if it cannot be used, the
    controller starts afresh and its `restored` is False.
    """
    if name not in CONTROLLERS:
        raise ValueError(f"There is no controller called {name!r}. Choose from: {', '.join(CONTROLLERS)}.")
    controller = CONTROLLERS[name](Setting.checked(speeds, start_level, limits, eeg))
    controller.restore(state)
    return controller


def yoked(levels: Iterable[int], speeds: Iterable[float], limits: Sequence[int | None] | None = None) -> Controller:
    """A sham controller that replays `levels`: another session's start level, then each of its decisions."""
    ladder = tuple(speeds)
    path = [whole_number(level, "A level of the session to follow", 1, len(ladder)) for level in levels]
    if not path:
        raise ValueError("The session to follow has no levels. Choose one in which a game was played.")
    return Yoked(Setting.checked(ladder, path[0], limits), path[1:])
