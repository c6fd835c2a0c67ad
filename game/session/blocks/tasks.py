"""In these blocks the player works the controls, so their inputs are logged."""

from collections.abc import Mapping, Sequence
from typing import Any

from game.rules.base import TICK_RATE, Activity, Controls, Outcome
from game.rules.fixation import Fixation
from game.rules.search import SymbolSearch
from game.session.blocks.base import Block
from game.store.sessions.events import InputChange, Inputs, OutcomeSeen


class Task(Block):
    """A task steps an activity with the player's controls, and logs both the controls and what came of them."""

    activity: Activity

    def __init__(self, kind: str, activity: Activity, seconds: float | None, **settings: Any) -> None:
        super().__init__(kind, seconds, **settings)
        self.activity = activity
        self.controls = Controls()
        self.changed_at = 0
        """The controls last moved at this tick."""
        self._changes: list[InputChange] = []

    @property
    def level(self) -> int | None:
        return None

    def step(self, controls: Controls) -> Sequence[Outcome]:
        self.ticks += 1
        if controls != self.controls:
            self.controls, self.changed_at = controls, self.ticks
            self._changes.append((self.ticks, *controls[:4], int(controls.press)))
        outcomes = self._step_activity(controls)
        for outcome in outcomes:
            self.context.log(OutcomeSeen(self.ticks, self.level, outcome.kind, outcome.name, dict(outcome.detail)))
        if outcomes or self.ticks % TICK_RATE == 0:  # so that a killed session replays to its last outcome
            self._log_inputs()
        return outcomes

    def end(self) -> Mapping[str, Any]:
        self._log_inputs()
        return {}

    def _step_activity(self, controls: Controls) -> Sequence[Outcome]:
        return self.activity.step(controls)

    def _log_inputs(self) -> None:
        self.context.log(Inputs(self.ticks, self._changes))
        self._changes = []


class SearchBlock(Task):
    """The symbol search is the engaged state on which a model is trained."""

    activity: SymbolSearch

    def __init__(self, seconds: float, seed: int, options: Mapping[str, Any]) -> None:
        super().__init__("search", SymbolSearch(seed, seconds, options), seconds, seed=seed, options=dict(options))

    def end(self) -> Mapping[str, Any]:
        return {**super().end(), **self.activity.scores()}


class FixationBlock(Task):
    """This is the rest in training. `FixationOptions` says how it can be made to move like the task."""

    def __init__(self, seconds: float, *, moving: bool = False, scanning: bool = False) -> None:
        options = {"moving": moving or scanning, "scanning": scanning}
        super().__init__("fixation", Fixation(seconds, options), seconds, **options)
