"""A replay plays a stored session again from its seeds and inputs, and checks that it comes out the same."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from bci.control import EegEvidence
from bci.plugins import PluginError
from game.errors import GameError
from game.rules.base import TICK_RATE, Controls, Outcome
from game.rules.ladder import Ladder
from game.session.blocks.game import GameBlock, GameSetup
from game.session.context import BlockContext, Evidence, ignore
from game.session.difficulty import DifficultyControl
from game.session.session import Plan, Script, Session
from game.store.io.records import DamagedFile
from game.store.sessions.events import DecisionMade, Inputs, OutcomeSeen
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
    """This game block takes its controls and its estimates from the record."""

    def __init__(self, record: BlockRecord, difficulty: DifficultyControl | None = None) -> None:
        if (settings := record.game) is None or settings.level is None:
            raise ValueError("it has no level")
        ladder = Ladder.from_json(settings.ladder)
        if settings.control is None:
            difficulty = None
        elif difficulty is None or not settings.continues:
            difficulty = DifficultyControl(settings.control, ladder.speeds)
        setup = GameSetup(
            ladder, settings.level, settings.assists, settings.options, settings.wind_down, settings.scenery
        )
        super().__init__(setup, record.planned_seconds, settings.seed, difficulty)
        batches = record.of(Inputs)
        self.last_tick = min(MAX_TICKS, max((batch.until for batch in batches), default=0))
        self._recorded = {
            tick: Controls(x, y, dx, dy, bool(press))
            for batch in batches
            for tick, x, y, dx, dy, press in batch.changes
        }
        self._evidence = {decision.tick: _evidence(decision) for decision in record.of(DecisionMade)}
        self._attended = settings.detects_absence

    @property
    def done(self) -> bool:
        return self.ticks >= self.last_tick

    def begin(self, context: BlockContext) -> None:
        """Join a session, whose headset it does not use and which an absence in the past must not pause."""
        super().begin(replace(context, pause=ignore, evidence=self._recorded_evidence, attended=self._attended))

    def step(self, controls: Controls) -> Sequence[Outcome]:
        return super().step(self._recorded.get(self.ticks + 1, self.controls))

    def _recorded_evidence(self) -> Evidence:
        return self._evidence.get(self.ticks, Evidence())


def replay_plan(stored: StoredSession) -> Plan:
    """Return the plan that replays a session, with a `Replayed` as its result. Run it for a temporary player."""
    if stored.blind:
        raise GameError(
            f"Session {stored.id} belongs to a blind study, and a playback would show its speeds. "
            "Check it with --headless, or wait until the study is unblinded."
        )
    records = [block for block in stored.blocks(inputs=True) if block.kind == "game" and block.of(Inputs)]
    if not records:
        raise GameError(f"Session {stored.id} holds no play to replay. Choose a session with a game in it.")

    def script(session: Session) -> Script:
        difficulty = None
        for record in records:
            try:
                block = ReplayBlock(record, difficulty)
            except PluginError:
                raise
            except UNREADABLE as error:
                raise DamagedFile(stored.folder, f"block {record.index}: {error}") from error
            difficulty = block.difficulty or difficulty
            yield block
        again = [block for block in session.stored().blocks(inputs=True) if block.kind == "game"]
        return Replayed([line for pair in zip(records, again, strict=True) for line in _differences(*pair)])

    return Plan(Purpose.REPLAY, script, sum(record.seconds for record in records))


def _evidence(decision: DecisionMade) -> Evidence:
    model = EegEvidence(decision.eeg.accuracy, decision.eeg.kind) if decision.eeg else None
    return Evidence(model, decision.observation.engagement)


def _differences(stored: BlockRecord, again: BlockRecord) -> Iterator[str]:
    until = again.of(Inputs)[-1].until  # a killed session can hold a later decision, which cannot be checked
    for what, read in (("outcomes", _outcomes), ("decisions", _decisions)):
        first, second = ([each for each in read(block) if each[0] <= until] for block in (stored, again))
        if first != second:
            yield f"Block {stored.index}: the {what} differ ({len(first)} stored, {len(second)} replayed)."


def _outcomes(block: BlockRecord) -> list[tuple[int, object, object]]:
    return [(each.tick, each.kind, each.name) for each in block.of(OutcomeSeen)]


def _decisions(block: BlockRecord) -> list[tuple[int, object, object]]:
    return [(each.tick, each.level, each.used_eeg) for each in block.of(DecisionMade)]
