"""Gathers ten seconds of play into an observation, and asks the controller. It can span several legs."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from bci.control import EegEvidence, Observation, make_controller, yoked
from game.errors import GameError
from game.rules.base import TICK_RATE
from game.store.players.settings import MODES, Stored

DECISION_SECONDS = 10

Evidence = tuple[EegEvidence | None, Sequence[float | None]]
"""The worth of the model, if one may steer, and its estimates since the last decision."""


@dataclass(frozen=True)
class SteeringSetup(Stored):
    mode: str
    start_level: int
    controller: str = "default"
    limits: Sequence[int] | None = None
    state: Mapping[str, Any] | None = None
    path: Sequence[int] = ()
    """The levels that yoked play follows: the first, then one a decision."""


class Steering:
    def __init__(self, setup: SteeringSetup, speeds: Sequence[float]) -> None:
        if setup.mode not in MODES:
            raise GameError(f"There is no mode {setup.mode!r}. Choose from {', '.join(MODES)}.")
        self.setup, self._speeds = setup, speeds
        self.level, self.ticks = setup.start_level, 0
        self.last: Mapping[str, Any] | None = None
        """The latest decision, as it was logged."""
        self._counts: Counter[str] = Counter()
        self._eeg: EegEvidence | None = None
        self._controller = self._make(setup.state)
        self.setup = replace(setup, controller=self._controller.name)

    @property
    def learned(self) -> Mapping[str, Any] | None:
        """The controller's state, if it holds anything for the next session."""
        return self._controller.state() if self.last and self.setup.mode in ("adaptive", "performance") else None

    def count(self, kinds: Iterable[str]) -> None:
        self._counts.update(kinds)

    def tick(self) -> bool:
        """True when a decision is due."""
        self.ticks += 1
        return self.ticks % (DECISION_SECONDS * TICK_RATE) == 0

    def decide(self, evidence: Evidence) -> Mapping[str, Any]:
        eeg, engagement = evidence if self.setup.mode == "adaptive" else (None, ())
        if eeg is not None and eeg != self._eeg:  # the model is known only once the headset has connected
            self._eeg = eeg
            self._controller = self._make(self._controller.state() if self.last else self.setup.state)
        counts, self._counts = self._counts, Counter()
        observation = Observation(
            level=self.level,
            seconds=float(DECISION_SECONDS),
            successes=counts["success"],
            failures=counts["failure"],
            penalties=counts["penalty"],
            engagement=tuple(engagement) if eeg else (),
        )
        decision = self._controller.update(observation)
        self.level = int(decision.level)
        self.last = {
            "observation": asdict(observation),
            "eeg": eeg and asdict(eeg),
            "level": self.level,
            "used_eeg": bool(decision.used_eeg),
            "reason": decision.reason,
        }
        return self.last

    def _make(self, state: Mapping[str, Any] | None) -> Any:
        setup = self.setup
        limits = (setup.limits[0], setup.limits[1]) if setup.limits else None
        try:
            if setup.mode == "yoked":
                return yoked(setup.path, self._speeds, limits)
            name = "fixed" if setup.mode == "fixed" else setup.controller
            return make_controller(
                name, speeds=self._speeds, start_level=self.level, eeg=self._eeg, limits=limits, state=state
            )
        except ValueError as error:
            raise GameError(str(error)) from error
