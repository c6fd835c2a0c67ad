"""This module measures on a comparison what the default controller is meant to achieve."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from game.simulation.answers import STYLE_LABELS, AnswerStyle
from game.simulation.arms import DEFAULT, Arm, session_arms
from game.simulation.comparison import RECOVERY_SECONDS, Comparison, Figure
from game.simulation.signals import SIGNALS


@dataclass(frozen=True)
class Target:
    """A target is a measured figure with the bound that it should keep to."""

    name: str
    figure: Figure
    side: Literal["at least", "at most"]
    bound: float

    @property
    def met(self) -> bool:
        """Return whether the figure's value keeps to the bound."""
        return self._holds(self.figure.value)

    @property
    def verdict(self) -> str:
        """Return "met" or "missed", with a caveat if the interval includes the bound."""
        sure = self._holds(self.figure.low) == self._holds(self.figure.high)
        return ("met" if self.met else "missed") + ("" if sure else ", within the noise")

    def to_json(self) -> dict[str, Any]:
        """Return the target as plain values."""
        return {"name": self.name, **self.figure._asdict(), "side": self.side, "bound": self.bound, "met": self.met}

    def _holds(self, value: float) -> bool:
        return value >= self.bound if self.side == "at least" else value <= self.bound


def session_targets(comparison: Comparison) -> list[Target]:
    """Return the targets for a single session without answers."""
    return [*_gains(comparison), *_losses(comparison), *_comforts(comparison)]


def course_targets(course: Comparison) -> list[Target]:
    """Return the targets for a course of sessions."""

    def in_flow(signal: str = "none", answers: AnswerStyle = "none") -> np.ndarray:
        return course.in_flow(Arm(DEFAULT, signal, answers))

    alone, answered = in_flow(), in_flow(answers="honest")
    honest = course.figures(Arm(DEFAULT, "none", "honest"))
    found = [Target("honest answers: % in flow in the first session", honest["first_session_percent"], "at least", 58)]
    if later := honest.get("from_fourth_session_percent"):
        found.append(Target("honest answers: % in flow from the fourth session", later, "at least", 75))
    styles: tuple[AnswerStyle, ...] = ("random", "polite")
    for style in styles:
        lost = Figure.of(alone - in_flow(answers=style))
        found.append(Target(f"{STYLE_LABELS[style]}: points under no answers", lost, "at most", 4))
    for signal in ("peaked", "flat"):
        label, on_top = SIGNALS[signal].label, Figure.of(in_flow(signal, "honest") - answered)
        found.append(
            Target(f"{label}: points gained without answers", Figure.of(in_flow(signal) - alone), "at least", 15)
        )
        found.append(Target(f"{label}: points gained on top of answers", on_top, "at least", 3))
    for signal in ("speed-flow", "speed-task"):
        label, strained = SIGNALS[signal].label, course.figures(Arm(DEFAULT, signal))["under_70_percent"]
        found.append(Target(f"{label}: points under no EEG", Figure.of(alone - in_flow(signal)), "at most", 4))
        found.append(Target(f"{label}: % of time under 70 % success", strained, "at most", 20))
    lost = Figure.of(alone - in_flow("noise-flow"))
    return [
        *found,
        Target(f"{SIGNALS['noise-flow'].label}: points under no EEG", lost, "at most", 3),
        Target("worst arm: level changes per minute", _worst(course, "changes_a_minute"), "at most", 1),
    ]


def _gains(comparison: Comparison) -> list[Target]:
    fixed, oracle = comparison.in_flow(Arm("fixed")), comparison.in_flow(Arm("oracle"))
    without = [arm for arm in session_arms() if arm.signal == "none" and arm.controller != "oracle"]
    best_without, found = _best(comparison, without), []
    for signal, share in (("peaked", 50), ("flat", 40)):
        flow, label = comparison.in_flow(Arm(DEFAULT, signal)), SIGNALS[signal].label
        closed = 100 * (flow - fixed) / np.maximum(oracle - fixed, 1)  # a tiny cohort may leave no gap
        found += [
            Target(f"{label}: % of the gap from fixed to the oracle", Figure.of(closed), "at least", share),
            Target(f"{label}: points over the best without EEG", Figure.of(flow - best_without), "at least", 10),
        ]
    return found


def _losses(comparison: Comparison) -> list[Target]:
    without, found = comparison.in_flow(Arm(DEFAULT)), []
    for name, signal in SIGNALS.items():
        if signal.truth in ("noise", "high"):
            lost = Figure.of(without - comparison.in_flow(Arm(DEFAULT, name)))
            found.append(Target(f"{signal.label}: points under no EEG", lost, "at most", 3))
    lead = without - _best(comparison, [Arm("staircase"), Arm("posm")])
    return [*found, Target("no EEG: points over the better of staircase and posm", Figure.of(lead), "at least", 0)]


def _comforts(comparison: Comparison) -> list[Target]:
    recovery = _worst(comparison, "recovery_seconds")
    found = [
        Target("worst EEG: level changes a minute", _worst(comparison, "changes_a_minute"), "at most", 1),
        Target("worst EEG: % of time under 50 % success", _worst(comparison, "overloaded_percent"), "at most", 2),
        Target("worst EEG: mean seconds to recover once skill halves", recovery, "at most", RECOVERY_SECONDS),
    ]
    if sparse := comparison.by_family().get("sparse"):
        recovered = sparse.figures(Arm(DEFAULT))["recovered_percent"]
        found.append(Target("few trials per minute: % who recover within 60 s", recovered, "at least", 90))
    return found


def _worst(comparison: Comparison, measure: str) -> Figure:
    figures = (comparison.figures(arm) for arm in comparison.cohort.arms if arm.controller == DEFAULT)
    return max(each[measure] for each in figures if measure in each)


def _best(comparison: Comparison, arms: list[Arm]) -> np.ndarray:
    return max(map(comparison.in_flow, arms), key=lambda means: means[0])
