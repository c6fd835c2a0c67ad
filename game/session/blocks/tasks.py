"""Blocks in which the player works the controls, and whose inputs are therefore logged."""

from collections.abc import Mapping, Sequence
from typing import Any

from game.rules.base import TICK_RATE, Activity, Bot, BotTraits, Controls, Outcome
from game.rules.fixation import Fixation, FixationBot
from game.rules.search import SearchBot, SymbolSearch
from game.session.blocks.base import Block


class Task(Block):
    activity: Activity

    def __init__(self, kind: str, activity: Activity, seconds: float | None, **settings: Any) -> None:
        super().__init__(kind, seconds, **settings)
        self.activity = activity
        self.controls = Controls()
        self.changed_at = 0
        """The last tick at which the controls moved."""
        self._changes: list[list[Any]] = []

    @property
    def level(self) -> int | None:
        return None

    def step(self, controls: Controls) -> Sequence[Outcome]:
        self.ticks += 1
        if controls != self.controls:
            self.controls, self.changed_at = controls, self.ticks
            self._changes.append([self.ticks, *controls[:4], int(controls.press)])
        outcomes = self.activity.step(controls)
        for outcome in outcomes:
            facts = {"kind": outcome.kind, "name": outcome.name, "detail": dict(outcome.detail)}
            self.session.log("outcome", tick=self.ticks, level=self.level, **facts)
        if outcomes or self.ticks % TICK_RATE == 0:  # so that a killed session replays to its last outcome
            self._log_inputs()
        return outcomes

    def end(self) -> Mapping[str, Any]:
        self._log_inputs()
        return {}

    def _log_inputs(self) -> None:
        self.session.log("inputs", until=self.ticks, changes=self._changes)
        self._changes = []


class SearchBlock(Task):
    activity: SymbolSearch
    engagement = 0.9

    def __init__(self, seconds: float, seed: int, options: Mapping[str, Any]) -> None:
        super().__init__("search", SymbolSearch(seed, seconds, options), seconds, seed=seed, options=dict(options))

    def make_bot(self, traits: BotTraits, seed: int) -> Bot:
        return SearchBot(traits, seed)

    def end(self) -> Mapping[str, Any]:
        return {**super().end(), **self.activity.scores()}


class FixationBlock(Task):
    """With `moving` the hand follows a slow dot, so that a tremor is present in rest as it is in the task."""

    def __init__(self, seconds: float, *, moving: bool = False) -> None:
        super().__init__("fixation", Fixation(seconds, {"moving": moving}), seconds, moving=moving)

    def make_bot(self, traits: BotTraits, seed: int) -> Bot:
        return FixationBot(traits, seed)
