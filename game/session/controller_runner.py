"""A runner stands between a session and a controller, so that a faulty plug-in can neither end a game nor harm it."""

from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from operator import index
from typing import Any

from bci.control import (
    CONTROLLERS,
    Controller,
    Decision,
    EegEvidence,
    Observation,
    make_controller,
    resolve_controller,
    should_ask,
    yoked,
)
from bci.control.reasons import word_reason
from bci.plugins import PluginError
from game.errors import GameError
from game.store.io.records import DamagedFile, decode, encode
from game.store.sessions.events import ControllerFailed, ReasonValues
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.header import Mode

FALLBACK = "staircase"
"""This controller takes over from a plug-in that fails. It needs no history and no EEG."""
_PLUGIN_FAULTS = (Exception, SystemExit)


class ControllerRunner:
    """This runs one controller. A plug-in is held to the limits and to "too fast", and is replaced if it raises.

    A replay gives the logged `failure`, so that the same fallback takes over at the same moment.
    """

    def __init__(
        self, setup: ControlSetup, speeds: Sequence[float], state: Any, failure: ControllerFailed | None = None
    ) -> None:
        self._setup, self._speeds, self._state, self._due_failure = setup, speeds, state, failure
        self.name = resolve_controller(setup.controller) if setup.mode.follows_player else setup.mode.value
        self.failure: ControllerFailed | None = None
        self._is_plugin = setup.mode.follows_player and self.name not in CONTROLLERS
        self._eeg: EegEvidence | None = None
        self._updates = 0
        self._fault: str | None = None
        try:
            self._controller = self._make(setup.start_level, state)
        except PluginError as error:  # it is installed, but could not start
            self._fault = str(error)

    def state(self) -> Any:
        """Return what the controller knows now, or None if a plug-in has failed or gives what cannot be stored."""
        if self.failure or self._fault:
            return None
        if not self._updates:
            return self._state
        with suppress(*_PLUGIN_FAULTS if self._is_plugin else ()):
            return decode(encode(self._controller.state()), Any, self.name)
        return None

    def should_ask(self) -> bool:
        with suppress(*_PLUGIN_FAULTS if self._is_plugin else ()):
            return should_ask(self._controller)
        return True

    def restart(self, level: int, eeg: EegEvidence | None) -> None:
        """Make the controller again from its state, since a model is known only once the headset has connected."""
        self._eeg = eeg
        if self.failure or self._fault:
            return
        try:
            self._controller = self._make(level, self.state())
        except PluginError as error:
            self._fault = str(error)

    def update(self, observation: Observation) -> Decision:
        number, self._updates = self._updates, self._updates + 1
        if self._is_plugin:
            if self._due_failure and self._due_failure.update == number:
                self._fault = self._due_failure.problem
            if self._fault is None:
                try:
                    return self._checked(self._controller.update(observation), observation)
                except _PLUGIN_FAULTS as error:
                    self._fault = f"{type(error).__name__}: {error}"
            fallback = self._due_failure.fallback if self._due_failure else FALLBACK
            self.failure, self._is_plugin = ControllerFailed(number, self.name, fallback, self._fault[:500]), False
            self._controller = make_controller(fallback, self._speeds, observation.level, limits=self._setup.limits)
        return self._controller.update(observation)

    def _make(self, level: int, state: Any) -> Controller:
        setup = self._setup
        try:
            if setup.mode == Mode.YOKED:
                return yoked(setup.path, self._speeds, setup.limits)
            return make_controller(
                self.name, self._speeds, level, self._eeg, limits=setup.limits, state=deepcopy(state)
            )
        except PluginError:
            raise
        except ValueError as error:
            raise GameError(str(error)) from error

    def _checked(self, decision: Any, observation: Observation) -> Decision:
        """Return a plug-in's decision in a form that can be played and stored."""
        lowest, highest = self._setup.limits or (1, len(self._speeds))
        wanted, played = index(decision.level), observation.level
        if observation.pace == "fast" and wanted >= played:
            level = max(lowest, played - 1)
            said: ReasonValues = {"outcome": "down" if level < played else "at_lowest", "level": level}
            return Decision(level, False, word_reason("said_too_fast", said), "said_too_fast", said)
        if (level := min(max(wanted, lowest), highest)) != wanted:
            held: ReasonValues = {"played": wanted, "outcome": "into_limits", "level": level}
            return Decision(level, bool(decision.used_eeg), word_reason("outside_limits", held), "outside_limits", held)
        code, values = str(getattr(decision, "code", "")), {}
        with suppress(DamagedFile, TypeError, ValueError):
            values = decode(encode(getattr(decision, "values", {})), ReasonValues, self.name)
        offer_rest = bool(getattr(decision, "offer_rest", False))
        return Decision(level, bool(decision.used_eeg), str(decision.reason)[:1000], code[:100], values, offer_rest)
