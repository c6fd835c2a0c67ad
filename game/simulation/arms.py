"""An arm is a controller with a kind of EEG and a style of answering. This module scores one player under each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bci.control import CONTROLLERS, Controller, make_controller, settled_level, warm_up_level, yoked
from game.errors import GameError
from game.simulation.answers import STYLE_LABELS, AnswerStyle
from game.simulation.players import Day, Player
from game.simulation.playing import Path, oracle, play
from game.simulation.signals import SIGNALS

DEFAULT = CONTROLLERS["default"].name
_BEFORE_HALVING, _AFTER_HALVING = 5, 3  # minutes
_LABELS = {
    "fixed": "fixed at the optimal level",
    "fixed-80": "fixed at the 80 % level",
    "yoked": "yoked to another player",
    "flow-again": "flow's second session",
}
_WITHOUT_EEG = ("fixed", "fixed-80", "yoked", "staircase", "posm", "oracle")
_STEADY_SIGNALS = [name for name, signal in SIGNALS.items() if signal.truth != "speed"]


class Arm(NamedTuple):
    """An arm is one row of a comparison."""

    controller: str
    """This is a controller's name, "oracle", or one of the comparisons in `_LABELS`."""
    signal: str = "none"
    answers: AnswerStyle = "none"

    @property
    def label(self) -> str:
        """Return the arm's name in tables and charts."""
        signal = "" if self.controller in _WITHOUT_EEG else f", {SIGNALS[self.signal].label}"
        answers = "" if self.answers == "none" else f", {STYLE_LABELS[self.answers]}"
        return _LABELS.get(self.controller, self.controller) + signal + answers

    @property
    def recovery_is_measured(self) -> bool:
        """Return whether the arm also plays a short session in which skill suddenly halves."""
        if self.controller in _LABELS or self.controller == "oracle":
            return False
        return self.signal == "none" or (SIGNALS[self.signal].informative and self.controller != "idol")


def session_arms(extra: Sequence[str] = ()) -> tuple[Arm, ...]:
    """Return the arms that play one session without answers. `extra` names further controllers, such as plug-ins."""
    arms = (
        *map(Arm, ("fixed", "fixed-80", "yoked", "staircase", "posm")),
        *(Arm("idol", signal) for signal in ("none", "peaked", "flat", "noise-flow")),
        *(Arm("flow", signal) for signal in _STEADY_SIGNALS),
        Arm("flow-again", "peaked"),
        *(Arm(DEFAULT, signal) for signal in _STEADY_SIGNALS),
        *(Arm(name, signal) for name in extra for signal in ("none", "peaked", "flat", "noise-flow")),
        Arm("oracle"),
    )
    return tuple(dict.fromkeys(arms))


def course_arms(extra: Sequence[str] = ()) -> tuple[Arm, ...]:
    """Return the arms that play a course of several sessions, carrying their state from each to the next."""
    arms = (
        Arm("staircase"),
        *(Arm("flow", signal) for signal in ("none", "speed-task")),
        *(Arm(DEFAULT, "none", style) for style in STYLE_LABELS),
        *(Arm(DEFAULT, signal) for signal in ("peaked", "flat", "speed-flow", "speed-task", "noise-flow")),
        *(Arm(DEFAULT, signal, "honest") for signal in ("peaked", "flat", "speed-task")),
        *(Arm(name, signal) for name in extra for signal in ("none", "peaked", "speed-task")),
        *(Arm(name, "none", "honest") for name in extra),
    )
    return tuple(dict.fromkeys(arms))


@dataclass(frozen=True)
class Scores:
    """Scores describe one player under one arm. For a cohort, each has one more axis in front."""

    in_flow: np.ndarray
    """This has one value for each stretch of a single session, or for each session of a course."""
    success: np.ndarray
    overloaded: np.ndarray
    """This is the share of the time under 50 % expected success."""
    strained: np.ndarray
    """This is the share of the time under 70 % expected success."""
    changes_per_minute: np.ndarray
    questions: np.ndarray
    """This is the mean number of questions in a session."""
    recovery_seconds: np.ndarray
    """This is NaN where it was not measured."""

    @classmethod
    def of(cls, paths: Sequence[Path], in_flow: np.ndarray, recovery_seconds: float = np.nan) -> "Scores":
        """Return the means over the sessions `paths`."""
        rows = [
            (
                path.success.mean(),
                path.under(0.5).mean(),
                path.under(0.7).mean(),
                path.changes_per_minute,
                path.questions,
            )
            for path in paths
        ]
        success, overloaded, strained, changes, questions = np.mean(rows, axis=0)
        return cls(in_flow, success, overloaded, strained, changes, questions, np.asarray(recovery_seconds))


def controller_for(player: Player, arm: Arm, state: dict[str, Any] | None = None, start: int = 0) -> Controller:
    """Return the arm's controller, at `start` or else at the player's calibrated level."""
    speeds, calibration = player.family.speeds, player.calibration
    if arm.controller == "fixed-80":
        return make_controller("fixed", speeds, round(calibration.level_80 or 1))
    return make_controller(arm.controller, speeds, start or calibration.optimal, SIGNALS[arm.signal].claim, state=state)


def score(player: Player, arm: Arm, minutes: float, sessions: int | None = None) -> Scores:
    """Return the player's scores in one session, or in a course of `sessions`."""
    try:
        if sessions is not None:
            paths = _course(player, arm, minutes, sessions)
            return Scores.of(paths, np.array([path.in_flow.mean() for path in paths]))
        path = _session(player.day(1, minutes), arm, minutes)
        return Scores.of([path], path.in_flow, recovery_seconds(player, arm) if arm.recovery_is_measured else np.nan)
    except Exception as error:
        if arm.controller in (*CONTROLLERS, *_LABELS, "oracle") or isinstance(error, GameError):
            raise
        raise GameError(
            f"The controller plug-in {arm.controller!r} failed ({type(error).__name__}: {error}). "
            "Repair its package, or simulate without it."
        ) from error


def recovery_seconds(player: Player, arm: Arm) -> float:
    """Return how long the player stays under 50 % success after their skill suddenly halves."""
    day = player.day(1, _BEFORE_HALVING + _AFTER_HALVING, halve_at=_BEFORE_HALVING)
    return play(controller_for(player, arm), day, SIGNALS[arm.signal], arm.answers).recovery_seconds(_BEFORE_HALVING)


def _session(day: Day, arm: Arm, minutes: float) -> Path:
    player, signal = day.player, SIGNALS[arm.signal]
    if arm.controller == "oracle":
        return oracle(day, player.calibration.optimal)
    if arm.controller == "yoked":
        partner = Player(player.family, int(player.rng("partner").integers(2**31)), 0)
        levels = _session(partner.day(1, minutes), Arm("flow"), minutes).levels
        return play(yoked(levels, player.family.speeds), day, signal)
    if arm.controller == "flow-again":
        flow = Arm("flow", arm.signal)
        play(first := controller_for(player, flow), player.day(2, minutes), signal)
        return play(controller_for(player, flow, first.state()), day, signal)
    return play(controller_for(player, arm), day, signal)


def _course(player: Player, arm: Arm, minutes: float, sessions: int) -> list[Path]:
    """Play the sessions as the game would: each starts just under where the last one settled, with its state."""
    paths, state, start = [], None, 0
    for number in range(1, sessions + 1):
        controller = controller_for(player, arm, state, start)
        paths.append(play(controller, player.day(number, minutes), SIGNALS[arm.signal], arm.answers))
        state, settled = controller.state(), settled_level(paths[-1].levels.tolist())
        start = warm_up_level(settled) if settled else start
    return paths
