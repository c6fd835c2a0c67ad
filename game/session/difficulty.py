"""Difficulty control gathers play and answers into observations, and asks the controller for the next level."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

from msgspec import structs

from bci.control import Decision, EegEvidence, Observation, Pace, settled_level
from game.errors import GameError
from game.rules.base import TICK_RATE
from game.session.context import Evidence, ignore
from game.session.controller_runner import ControllerRunner
from game.store.sessions.events import ControllerFailed, DecisionMade, Event, ModelEvidence, Observed, PaceAnswered
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.header import ORDINARY_MODES, Mode

DECISION_SECONDS = 10


def read_mode(name: str) -> Mode:
    """Return the mode of ordinary play with this name, or raise GameError."""
    if name not in ORDINARY_MODES:
        raise GameError(f"There is no mode {name!r}. Choose from {', '.join(ORDINARY_MODES)}.")
    return Mode(name)


class DifficultyControl:
    """This runs one controller through a session's play, which can span several blocks.

    Once EEG has had a say, a twin of the controller runs beside it. The twin is told the same levels, trials and
    answers, but has never been given an estimate, so its choice is what would have been decided without EEG.
    """

    def __init__(self, setup: ControlSetup, speeds: Sequence[float], failure: ControllerFailed | None = None) -> None:
        setup = structs.replace(setup, mode=Mode.SHAM if setup.mode == Mode.SHAM else read_mode(setup.mode))
        self._speeds = speeds
        self._runner = ControllerRunner(setup, speeds, setup.state, failure)
        self.setup = structs.replace(setup, controller=self._runner.name)
        self._twin = self._make_twin(setup.twin.state) if setup.twin else None
        self.level, self.ticks = setup.start_level, 0
        self.last: DecisionMade | PaceAnswered | None = None
        """This is the latest event in which the controller gave a reason."""
        self.log: Callable[[Event], None] = ignore
        """The block that is running points this at its session's log."""
        self._levels_played: list[int] = []
        self._counts: Counter[str] = Counter()
        self._observed_until = 0
        self._eeg: EegEvidence | None = None

    @property
    def responds(self) -> bool:
        """Return whether an answer about the pace can change the level."""
        lowest, highest = self.limits
        return self.setup.mode.follows_player and self.setup.controller != "fixed" and lowest < highest

    @property
    def failure(self) -> ControllerFailed | None:
        """Return how a controller plug-in failed, if a built-in controller has had to take over."""
        return self._runner.failure

    @property
    def limits(self) -> tuple[int, int]:
        return self.setup.limits or (1, len(self._speeds))

    @property
    def settled(self) -> int | None:
        """Return the level at which play has settled, if it has gone on long enough and followed the player."""
        return settled_level(self._levels_played) if self.responds else None

    def states(self) -> tuple[Any, Any]:
        """Return the controller's state and its twin's. Either is None if it holds nothing for the next session."""
        if not (self.last and self.setup.mode.follows_player):
            return None, None
        return self._runner.state(), self._twin.state() if self._twin else None

    def should_ask(self) -> bool:
        """Return whether the question about the pace is worth asking at a rest now."""
        return self.responds and self._runner.should_ask()

    def count(self, kinds: Iterable[str]) -> None:
        self._counts.update(kinds)

    def tick(self) -> bool:
        """Count one tick of play, and return True when a decision is due."""
        self.ticks += 1
        return self.ticks % (DECISION_SECONDS * TICK_RATE) == 0

    def decide(self, tick: int, evidence: Evidence) -> DecisionMade:
        """Choose the next level from the play since the last observation, and log the decision."""
        eeg, engagement = evidence if self.setup.mode in (Mode.ADAPTIVE, Mode.SHAM) else Evidence()
        if eeg is not None and eeg != self._eeg:
            self._take_up_model(eeg)
        self._levels_played.append(self.level)
        observation = self._observe(engagement if eeg else ())
        decision, without_eeg = self._update(observation)
        made = self.last = DecisionMade(
            tick=tick,
            observation=_observed(observation),
            eeg=ModelEvidence(eeg.accuracy, eeg.kind) if eeg else None,
            level=decision.level,
            used_eeg=decision.used_eeg,
            reason=decision.reason,
            code=decision.code,
            values=dict(decision.values),
            level_without_eeg=without_eeg,
            offer_rest=decision.offer_rest,
        )
        self.log(made)
        return made

    def answer(self, pace: Pace, place: Literal["rest", "pause"], tick: int = 0) -> PaceAnswered:
        """Give the controller the player's word on the pace at once, and log it. Fixed and yoked play only log it."""
        if self.responds:
            observation = self._observe(pace=pace)
            decision, _ = self._update(observation)
            reason = decision.reason, decision.code, dict(decision.values)
            answered = self.last = PaceAnswered(pace, place, tick, _observed(observation), self.level, *reason)
        else:
            answered = PaceAnswered(pace, place, tick, _observed(Observation(self.level, 0)), self.level)
        self.log(answered)
        return answered

    def _observe(self, engagement: Sequence[float | None] = (), pace: Pace | None = None) -> Observation:
        """Return the play since the last observation, all of which was at the current level."""
        counts, self._counts = self._counts, Counter()
        seconds, self._observed_until = (self.ticks - self._observed_until) / TICK_RATE, self.ticks
        trials = counts["success"], counts["failure"], counts["penalty"]
        return Observation(self.level, seconds, *trials, engagement=tuple(engagement), pace=pace)

    def _update(self, observation: Observation) -> tuple[Decision, int | None]:
        """Return the controller's decision, and the level that its twin would have chosen if it has a sound one."""
        failed_before = self._runner.failure
        decision = self._runner.update(observation)
        self.level = decision.level
        if self._runner.failure:
            if not failed_before:
                self.log(self._runner.failure)
            return decision, decision.level  # the fallback has no use for EEG
        if self._twin is None:
            return decision, None
        without_eeg = self._twin.update(replace(observation, engagement=())).level
        return decision, None if self._twin.failure else without_eeg

    def _take_up_model(self, eeg: EegEvidence) -> None:
        """Restart the controller with the model, and its twin too, so that only the EEG tells them apart."""
        self._eeg = eeg
        self._twin = self._twin or self._make_twin(self._runner.state())
        self._twin.restart(self.level, None)
        self._runner.restart(self.level, eeg)

    def _make_twin(self, state: Any) -> ControllerRunner:
        return ControllerRunner(self.setup, self._speeds, state)


def _observed(observation: Observation) -> Observed:
    return Observed(**{name: getattr(observation, name) for name in Observed.__struct_fields__})
