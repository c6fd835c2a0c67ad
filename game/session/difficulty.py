"""Difficulty control gathers ten seconds of play into an observation, and asks the controller for the next level."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from bci.control import EegEvidence, Observation, make_controller, yoked
from game.errors import GameError
from game.rules.base import TICK_RATE
from game.session.context import Evidence
from game.store.sessions.events import DecisionMade, ModelEvidence, Observed
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.header import Mode

DECISION_SECONDS = 10


def read_mode(name: str) -> Mode:
    """Return the mode with this name, or raise GameError."""
    if name not in tuple(Mode):
        raise GameError(f"There is no mode {name!r}. Choose from {', '.join(Mode)}.")
    return Mode(name)


class DifficultyControl:
    """This runs one controller through a session's play, which can span several blocks."""

    def __init__(self, setup: ControlSetup, speeds: Sequence[float]) -> None:
        self.setup, self._speeds = replace(setup, mode=read_mode(setup.mode)), speeds
        self.level, self.ticks = setup.start_level, 0
        self.last: DecisionMade | None = None
        self._counts: Counter[str] = Counter()
        self._eeg: EegEvidence | None = None
        self._controller = self._make(setup.state)
        self.setup = replace(self.setup, controller=self._controller.name)

    @property
    def learned(self) -> Mapping[str, Any] | None:
        """Return the controller's state, if it holds anything for the next session."""
        return self._controller.state() if self.last and self.setup.mode.follows_player else None

    def count(self, kinds: Iterable[str]) -> None:
        self._counts.update(kinds)

    def tick(self) -> bool:
        """Count one tick of play, and return True when a decision is due."""
        self.ticks += 1
        return self.ticks % (DECISION_SECONDS * TICK_RATE) == 0

    def decide(self, tick: int, evidence: Evidence) -> DecisionMade:
        eeg, engagement = evidence if self.setup.mode == Mode.ADAPTIVE else (None, ())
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
        self.last = DecisionMade(
            tick=tick,
            observation=Observed(**{name: getattr(observation, name) for name in Observed.__struct_fields__}),
            eeg=ModelEvidence(eeg.accuracy, eeg.kind) if eeg else None,
            level=self.level,
            used_eeg=bool(decision.used_eeg),
            reason=decision.reason,
        )
        return self.last

    def _make(self, state: Mapping[str, Any] | None) -> Any:
        setup = self.setup
        try:
            if setup.mode == Mode.YOKED:
                return yoked(setup.path, self._speeds, setup.limits)
            name = "fixed" if setup.mode == Mode.FIXED else setup.controller
            return make_controller(
                name, speeds=self._speeds, start_level=self.level, eeg=self._eeg, limits=setup.limits, state=state
            )
        except ValueError as error:
            raise GameError(str(error)) from error
