"""What is compared, and one player's sessions under all of it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bci.control import Controller, make_controller, yoked
from game.simulation.families import FAMILIES
from game.simulation.players import Day, Player
from game.simulation.playing import Path, oracle, play
from game.simulation.signals import SIGNALS

_BEFORE_HALVING, _AFTER_HALVING = 5, 3  # minutes


class Arm(NamedTuple):
    controller: str
    """A controller's name, or one of the comparisons in `_LABELS`."""
    signal: str = "none"

    @property
    def label(self) -> str:
        name = _LABELS.get(self.controller, self.controller)
        return f"{name}, {SIGNALS[self.signal].label}" if self.controller in ("idol", "flow", "flow-again") else name


_LABELS = {
    "fixed": "fixed at the optimal level",
    "fixed-80": "fixed at the 80 % level",
    "yoked": "yoked to another player",
    "flow-again": "flow's second session",
}
ARMS = (
    *map(Arm, ("fixed", "fixed-80", "yoked", "staircase", "posm")),
    *(Arm("idol", signal) for signal in ("none", "peaked", "flat", "noise-flow")),
    *(Arm("flow", signal) for signal in SIGNALS),
    Arm("flow-again", "peaked"),
    Arm("oracle"),
)
HALVED = (Arm("staircase"), Arm("posm"), Arm("idol"), Arm("flow"), Arm("flow", "peaked"), Arm("flow", "flat"))
"""These also play a short session in which skill suddenly halves."""


@dataclass(frozen=True)
class Scores:
    """Of one session; or of a cohort, with one more axis in front."""

    in_flow: np.ndarray
    """Stretch by stretch."""
    success: np.ndarray
    overloaded: np.ndarray
    changes_a_minute: np.ndarray
    recovery_seconds: np.ndarray
    """NaN for an arm that is not in `HALVED`."""


def controller_for(player: Player, arm: Arm, state: dict[str, Any] | None = None) -> Controller:
    speeds, calibration = player.family.speeds, player.calibration
    if arm.controller == "fixed-80":
        return make_controller("fixed", speeds, round(calibration.level_80 or 1))
    return make_controller(arm.controller, speeds, calibration.optimal, SIGNALS[arm.signal].claim, state=state)


def score_player(family: str, seed: int, number: int, minutes: float) -> dict[Arm, Scores]:
    player = Player(FAMILIES[family], seed, number)
    day, scores = player.day(1, minutes), {}
    for arm in ARMS:
        path = _path(day, arm, minutes)
        figures = path.success.mean(), path.overloaded.mean(), path.changes_a_minute, _recovery(player, arm)
        scores[arm] = Scores(path.in_flow, *map(np.asarray, figures))
    return scores


def _path(day: Day, arm: Arm, minutes: float) -> Path:
    player, signal = day.player, SIGNALS[arm.signal]
    if arm.controller == "oracle":
        return oracle(day, player.calibration.optimal)
    if arm.controller == "yoked":
        partner = Player(player.family, int(player.rng("partner").integers(2**31)), 0)
        levels = _path(partner.day(1, minutes), Arm("flow"), minutes).levels
        return play(yoked(levels, player.family.speeds), day, signal)
    if arm.controller == "flow-again":
        flow = Arm("flow", arm.signal)
        play(first := controller_for(player, flow), player.day(2, minutes), signal)
        return play(controller_for(player, flow, first.state()), day, signal)
    return play(controller_for(player, arm), day, signal)


def _recovery(player: Player, arm: Arm) -> float:
    if arm not in HALVED:
        return np.nan
    day = player.day(1, _BEFORE_HALVING + _AFTER_HALVING, halve_at=_BEFORE_HALVING)
    return play(controller_for(player, arm), day, SIGNALS[arm.signal]).recovery_seconds(_BEFORE_HALVING)
