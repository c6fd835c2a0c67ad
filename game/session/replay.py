"""Plays a stored session again from its seeds and inputs, and checks that it comes out the same."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from bci.control import EegEvidence
from bci.plugins import PluginError
from game.errors import GameError
from game.rules.base import TICK_RATE, Assists, Controls, Outcome
from game.rules.ladder import Ladder
from game.session.blocks.game import GameBlock, GameSetup
from game.session.session import Plan, Script, Session
from game.session.steering import Evidence, Steering, SteeringSetup
from game.store.io.files import DamagedFile
from game.store.sessions.stored import UNREADABLE, StoredSession
from game.store.sessions.timeline import BlockRecord

MAX_TICKS = 48 * 3600 * TICK_RATE


@dataclass(frozen=True)
class Replayed:
    differences: list[str]
    """Empty when every count and decision came out as it was logged."""


class ReplayBlock(GameBlock):
    """A game block that takes its controls and its estimates from the record."""

    def __init__(self, record: BlockRecord, steering: Steering | None = None) -> None:
        settings, self.record = record.settings, record
        ladder = Ladder.from_json(settings["ladder"])
        if settings["steering"] is None:
            steering = None
        elif steering is None or not settings["continues"]:
            steering = Steering(SteeringSetup.from_json(settings["steering"]), ladder.speeds)
        assists, options = Assists(**settings["assists"]), settings["options"]
        setup = GameSetup(ladder, settings["level"], assists, options, settings["wind_down"], settings["scenery"])
        super().__init__(setup, record.planned_seconds, settings["seed"], steering)
        batches = record.of("inputs")
        self.last_tick = min(MAX_TICKS, max((batch["until"] for batch in batches), default=0))
        self._recorded = {tick: _controls(*rest) for batch in batches for tick, *rest in batch["changes"]}
        self._evidence = {event["tick"]: _evidence(event) for event in record.of("decision")}
        self._watched = bool(settings["watched"])

    @property
    def done(self) -> bool:
        return self.ticks >= self.last_tick

    @property
    def watched(self) -> bool:
        return self._watched

    def evidence(self) -> Evidence:
        return self._evidence.get(self.ticks, (None, ()))

    def step(self, controls: Controls) -> Sequence[Outcome]:
        outcomes = super().step(self._recorded.get(self.ticks + 1, self.controls))
        if self.session.paused == "absent":
            self.session.resume()
        return outcomes


def replay_plan(stored: StoredSession) -> Plan:
    """Run it for a temporary player. The result is a `Replayed`."""
    if stored.blind:
        raise GameError(
            f"Session {stored.id} belongs to a blind study, and a playback would show its speeds. "
            "Check it with --headless, or wait until the study is unblinded."
        )
    records = [block for block in stored.blocks(inputs=True) if block.kind == "game" and block.of("inputs")]
    if not records:
        raise GameError(f"Session {stored.id} holds no play to replay. Choose a session with a game in it.")

    def script(session: Session) -> Script:
        steering = None
        for record in records:
            try:
                block = ReplayBlock(record, steering)
            except PluginError:
                raise
            except UNREADABLE as error:
                raise DamagedFile(stored.folder, f"block {record.index}: {error}") from error
            steering = block.steering or steering
            yield block
        again = [block for block in session.stored().blocks(inputs=True) if block.kind == "game"]
        return Replayed([line for pair in zip(records, again, strict=True) for line in _differences(*pair)])

    return Plan("replay", script, sum(record.seconds for record in records))


def _controls(x: int | None, y: int | None, dx: int, dy: int, press: int) -> Controls:
    return Controls(None if x is None else int(x), None if y is None else int(y), int(dx), int(dy), bool(press))


def _evidence(decision: Any) -> Evidence:
    estimates = [None if value is None else float(value) for value in decision["observation"]["engagement"]]
    return decision["eeg"] and EegEvidence(**decision["eeg"]), estimates


def _differences(stored: BlockRecord, again: BlockRecord) -> Iterator[str]:
    """A killed session can hold a decision from after its last logged input, which cannot be checked."""
    until = again.of("inputs")[-1]["until"]
    for kind, names in (("outcome", ("tick", "kind", "name")), ("decision", ("tick", "level", "used_eeg"))):
        first, second = (
            [json.dumps([event[name] for name in names]) for event in block.of(kind) if event["tick"] <= until]
            for block in (stored, again)
        )
        if first != second:
            yield f"Block {stored.index}: the {kind}s differ ({len(first)} stored, {len(second)} replayed)."
