"""A replay plays a stored session again from its seeds and inputs, and checks that it comes out the same."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from bci.control import EegEvidence, resolve_controller
from bci.plugins import PluginError
from game.errors import GameError
from game.rules.base import TICK_RATE, Controls, Outcome
from game.rules.ladder import Ladder
from game.rules.registry import describe
from game.session.blocks.game import GameBlock, GameSetup
from game.session.context import BlockContext, Evidence, ignore
from game.session.difficulty import DifficultyControl
from game.session.session import Plan, Script, Session
from game.store.io.records import DamagedFile
from game.store.sessions.events import (
    ControllerFailed,
    DecisionMade,
    Inputs,
    OutcomeSeen,
    PaceAnswered,
    SteadyingChanged,
)
from game.store.sessions.header import Purpose
from game.store.sessions.stored import UNREADABLE, StoredSession
from game.store.sessions.timeline import BlockRecord

MAX_TICKS = 48 * 3600 * TICK_RATE


@dataclass(frozen=True)
class Replayed:
    """This is the result of a replay."""

    differences: list[str]
    """The list is empty when every count and decision came out as it was logged."""


class ReplayBlock(GameBlock):
    """This game block takes its controls, estimates and answers from the record."""

    def __init__(
        self, record: BlockRecord, difficulty: DifficultyControl | None = None, failure: ControllerFailed | None = None
    ) -> None:
        """Go on with `difficulty` if the block did. A new controller fails where `failure` says that it did."""
        if (settings := record.game) is None or settings.level is None:
            raise ValueError("it has no level")
        ladder = Ladder.from_json(settings.ladder)
        if settings.control is None:
            difficulty = None
        elif difficulty is None or not settings.continues:
            difficulty = DifficultyControl(settings.control, ladder.speeds, failure)
        setup = GameSetup(
            ladder, settings.level, settings.assists, settings.options, settings.wind_down, settings.scenery
        )
        setup = replace(setup, position=settings.position)
        super().__init__(setup, record.planned_seconds, settings.seed, difficulty)
        batches = record.of(Inputs)
        self.last_tick = min(MAX_TICKS, max((batch.until for batch in batches), default=0))
        self._recorded = {
            tick: Controls(x, y, dx, dy, bool(press))
            for batch in batches
            for tick, x, y, dx, dy, press in batch.changes
        }
        self._evidence = {decision.tick: _evidence(decision) for decision in record.of(DecisionMade)}
        self._answers = deque(record.of(PaceAnswered))
        self._steadyings = deque(record.of(SteadyingChanged))
        self._attended = settings.detects_absence

    @property
    def done(self) -> bool:
        return self.ticks >= self.last_tick

    def begin(self, context: BlockContext) -> None:
        """Join a session, whose headset it does not use and which an absence in the past must not pause."""
        super().begin(replace(context, pause=ignore, evidence=self._recorded_evidence, attended=self._attended))

    def step(self, controls: Controls) -> Sequence[Outcome]:
        self._give_answers()
        while self._steadyings and self._steadyings[0].tick <= self.ticks:
            self.set_smoothing(self._steadyings.popleft().smoothing)
        outcomes = super().step(self._recorded.get(self.ticks + 1, self.controls))
        self._give_answers()
        return outcomes

    def _give_answers(self) -> None:
        while self._answers and self._answers[0].tick <= self.ticks:
            self.answer(self._answers.popleft().pace)

    def _recorded_evidence(self) -> Evidence:
        return self._evidence.get(self.ticks, Evidence())


def replay_plan(stored: StoredSession) -> Plan:
    """Return the plan that replays a session, with a `Replayed` as its result. Run it for a temporary player."""
    if stored.blind:
        raise GameError(
            f"Session {stored.id} belongs to a blind study, and a playback would show its speeds. "
            "Check it with --headless, or wait until the study is unblinded."
        )
    records = stored.blocks(inputs=True)
    games = [record for record in records if record.game and record.of(Inputs)]
    if not games:
        raise GameError(f"Session {stored.id} holds no play to replay. Choose a session with a game in it.")
    _require_plugins(games)
    script, seconds = partial(_replay, stored, records, games), sum(game.seconds for game in games)
    return Plan(Purpose.REPLAY, script, seconds, {"today": stored.header.today})


def _require_plugins(games: Sequence[BlockRecord]) -> None:
    """Raise a PluginError that names a missing plug-in before anything is played."""
    for settings in filter(None, (record.game for record in games)):
        describe(settings.game)
        if settings.control and settings.control.mode.follows_player:
            resolve_controller(settings.control.controller)


def _replay(stored: StoredSession, records: list[BlockRecord], games: list[BlockRecord], session: Session) -> Script:
    controls: dict[object, DifficultyControl | None] = {}
    failures, played = _failures(records), {game.index for game in games}
    differences, difficulty = [], None
    for record in records:
        if record.index in played:
            try:
                block = ReplayBlock(record, controls.get(_control_key(record)), failures.get(record.index))
            except PluginError:
                raise
            except UNREADABLE as error:
                raise DamagedFile(stored.folder, f"block {record.index}: {error}") from error
            if difficulty := block.difficulty:
                controls[_control_key(record)] = difficulty
            yield block
        elif difficulty and not record.game:
            for answered in record.of(PaceAnswered):
                if difficulty.answer(answered.pace, answered.place).level != answered.level:
                    differences.append(f"Block {record.index}: the answer about the pace led to another level.")
    again = [record for record in session.stored().blocks(inputs=True) if record.game]
    return Replayed([*(line for pair in zip(games, again, strict=True) for line in _differences(*pair)), *differences])


def _control_key(record: BlockRecord) -> object:
    """Return what blocks have in common if one controller can go on through them all."""
    return record.game and (record.details.arm, record.game.game, record.game.ladder_name)


def _failures(records: Sequence[BlockRecord]) -> dict[int, ControllerFailed]:
    """Return each failure of a controller by the index of the block in which that controller began."""
    failures: dict[int, ControllerFailed] = {}
    began: dict[object, int] = {}
    key = None
    for record in records:
        if record.game and record.game.control:
            key = _control_key(record)
            if not record.game.continues or key not in began:
                began[key] = record.index
        if key in began and (failed := record.of(ControllerFailed)):
            failures[began[key]] = failed[0]
    return failures


def _evidence(decision: DecisionMade) -> Evidence:
    model = EegEvidence(decision.eeg.accuracy, decision.eeg.kind) if decision.eeg else None
    return Evidence(model, decision.observation.engagement)


def _differences(stored: BlockRecord, again: BlockRecord) -> Iterator[str]:
    until = again.of(Inputs)[-1].until  # a killed session can hold a later decision, which cannot be checked
    for what, read in (("outcomes", _outcomes), ("decisions", _decisions), ("answers", _answers)):
        first, second = ([each for each in read(block) if each[0] <= until] for block in (stored, again))
        if first != second:
            yield f"Block {stored.index}: the {what} differ ({len(first)} stored, {len(second)} replayed)."


def _outcomes(block: BlockRecord) -> list[tuple[int, object, object]]:
    return [(each.tick, each.kind, each.name) for each in block.of(OutcomeSeen)]


def _answers(block: BlockRecord) -> list[tuple[int, object, object]]:
    return [(each.tick, each.pace, each.level) for each in block.of(PaceAnswered)]


def _decisions(block: BlockRecord) -> list[tuple[int, object, object]]:
    return [(each.tick, each.level, each.used_eeg) for each in block.of(DecisionMade)]
