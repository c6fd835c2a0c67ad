"""What the default controller is meant to achieve, measured on a comparison."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from game.simulation.arms import ARMS, HALVED, Arm
from game.simulation.comparison import RECOVERY_SECONDS, Comparison, Figure
from game.simulation.signals import SIGNALS


@dataclass(frozen=True)
class Target:
    name: str
    figure: Figure
    side: Literal["at least", "at most"]
    bound: float

    @property
    def met(self) -> bool:
        return self._holds(self.figure.value)

    @property
    def verdict(self) -> str:
        sure = self._holds(self.figure.low) == self._holds(self.figure.high)
        return ("met" if self.met else "missed") + ("" if sure else ", within the noise")

    def to_json(self) -> dict[str, Any]:
        return {"name": self.name, **self.figure._asdict(), "side": self.side, "bound": self.bound, "met": self.met}

    def _holds(self, value: float) -> bool:
        return value >= self.bound if self.side == "at least" else value <= self.bound


def targets(comparison: Comparison) -> list[Target]:
    return [*_gains(comparison), *_losses(comparison), *_comforts(comparison)]


def _gains(comparison: Comparison) -> list[Target]:
    fixed, oracle = comparison.in_flow(Arm("fixed")), comparison.in_flow(Arm("oracle"))
    best_without = _best(comparison, [arm for arm in ARMS if arm.signal == "none" and arm.controller != "oracle"])
    found = []
    for signal, share in (("peaked", 50), ("flat", 40)):
        flow, label = comparison.in_flow(Arm("flow", signal)), SIGNALS[signal].label
        closed = 100 * (flow - fixed) / np.maximum(oracle - fixed, 1)  # a tiny cohort may leave no gap
        found += [
            Target(f"{label}: % of the gap from fixed to the oracle", Figure.of(closed), "at least", share),
            Target(f"{label}: points over the best without EEG", Figure.of(flow - best_without), "at least", 10),
        ]
    return found


def _losses(comparison: Comparison) -> list[Target]:
    without = comparison.in_flow(Arm("flow"))
    found = [
        Target(
            f"{signal.label}: points under no EEG",
            Figure.of(without - comparison.in_flow(Arm("flow", name))),
            "at most",
            3,
        )
        for name, signal in SIGNALS.items()
        if signal.claim and not signal.informative
    ]
    lead = without - _best(comparison, [Arm("staircase"), Arm("posm")])
    return [*found, Target("no EEG: points over the better of staircase and posm", Figure.of(lead), "at least", 0)]


def _comforts(comparison: Comparison) -> list[Target]:
    def worst(measure: str, arms: tuple[Arm, ...]) -> Figure:
        return max(comparison.figures(arm)[measure] for arm in arms if arm.controller == "flow")

    return [
        Target("worst EEG: level changes a minute", worst("changes_a_minute", ARMS), "at most", 1),
        Target("worst EEG: % of time under 50 % success", worst("overloaded_percent", ARMS), "at most", 2),
        Target(
            "worst EEG: mean seconds to recover once skill halves",
            worst("recovery_seconds", HALVED),
            "at most",
            RECOVERY_SECONDS,
        ),
    ]


def _best(comparison: Comparison, arms: list[Arm]) -> np.ndarray:
    return max(map(comparison.in_flow, arms), key=lambda means: means[0])
