"""These plans record EEG for a model, fit the model, and re-centre it on a later day."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random
from typing import TYPE_CHECKING

import bci
from bci.translatable import Translatable, message_of
from game.errors import GameError
from game.rules.ladder import Ladder
from game.session.blocks.base import Block, Choice, Connecting, Work
from game.session.blocks.game import GameBlock, GameSetup
from game.session.blocks.tasks import FixationBlock, SearchBlock
from game.session.session import Plan, Script, Session
from game.store.io.backlog import waiting_for_room
from game.store.players.models import ModelStore, Origin, RestKind
from game.store.players.player import Player
from game.store.sessions.events import BlockLabelled
from game.store.sessions.header import Purpose
from game.store.sessions.stand_ins import REAL, StandIns

if TYPE_CHECKING:
    from bci.models import Model

CONNECT_SECONDS, CUE_SECONDS, REST_SECONDS = 20, 5, 15
RATINGS = ("bored", "absorbed", "strained")


@dataclass(frozen=True)
class TrainingOptions:
    """These options set up the recording for a model."""

    pipeline: str = "default"
    runs: int = 4
    """A run is a pair of task and rest, or a round of three flights."""
    seconds: float = 30.0
    """Each block lasts this long."""
    rest: RestKind = "scanning"
    sensors: str = "all"
    layout: str = "large"


@dataclass(frozen=True)
class Trained:
    """This is the result of a training: a model, or the reason why there is none."""

    model: "Model | None"
    stored: bool = False
    """It is False also when an earlier, trusted model was kept."""
    problem: str | None = None
    """This says why there is no model."""
    simulated: bool = False

    @classmethod
    def offered(cls, model: "Model", model_store: ModelStore, origin: Origin) -> "Trained":
        return cls(model, model_store.offer(model, origin), simulated=origin.simulated)


def training_plan(options: TrainingOptions) -> Plan:
    """Return the plan that trains on symbol search against fixation. Its result is a `Trained`."""

    def record(session: Session) -> Script:
        search_first = Random(session.rig.next_seed()).random() < 0.5
        look = {"layout": options.layout, "smoothing": session.player.comfort.smoothing}
        for number in range(2 * options.runs):
            searching, run = (number % 2 == 0) == search_first, number // 2 + 1
            cue = {"next": "search" if searching else "fixation", **_movement(options.rest)}
            if number < 2:  # the first time, it waits until the instruction has been read
                yield Choice("ready", ("start",), **cue)
            else:
                yield Block("cue", CUE_SECONDS, **cue, done=number, total=2 * options.runs)
            if searching:
                yield SearchBlock(options.seconds, session.rig.next_seed(), look).tagged("search", "high", run)
            else:
                yield FixationBlock(options.seconds, **_movement(options.rest)).tagged("fixation", "low", run)

    seconds = 2 * options.runs * (options.seconds + CUE_SECONDS) - 2 * CUE_SECONDS
    return Plan(Purpose.TRAINING, lambda session: _with_one_retry(session, record, options, "task"), seconds)


def flow_training_plan(player: Player, ladder: Ladder, options: TrainingOptions, used: StandIns = REAL) -> Plan:
    """Return the plan that trains on short flights at the easy, optimal and hard levels, which the player rates."""
    calibration = player.calibration(ladder.game, ladder.name, used)
    if calibration is None:
        raise GameError(
            Translatable(
                "{player} has no easy, optimal and hard levels yet. Run the level calibration first.",
                player=player.name,
            )
        )
    if options.runs < 3:
        raise GameError(
            Translatable("A model cannot be checked on {runs} rounds. Choose three or more.", runs=options.runs)
        )
    levels = {"easy": calibration.easy, "optimal": calibration.start, "hard": calibration.hard}

    def record(session: Session) -> Script:
        order, labels = Random(session.rig.next_seed()).sample(list(levels), 3), set()
        yield from _baseline(session)  # what a later day's rest is compared with
        yield Choice("ready", ("start",), next="flights", moving=False)
        for run in range(options.runs):
            for name in order[run % 3 :] + order[: run % 3]:  # a Latin square
                setup = GameSetup.with_comfort(ladder, levels[name], player.comfort)
                yield (flight := GameBlock(setup, options.seconds, session.rig.next_seed()).tagged(name, run=run + 1))
                felt = (
                    "absorbed"
                    if session.participant.engagement(flight) > 0.55
                    else "bored"
                    if name == "easy"
                    else "strained"
                )
                yield (rating := Choice("rating", RATINGS, felt))
                labels.add(label := "high" if rating.answer == "absorbed" else "low")
                session.log(BlockLabelled(flight.index, label))
        if len(labels) < 2:
            return Translatable(
                "The flights were all rated alike, so there is no contrast to learn. Any earlier model stays in use."
            )
        return None

    seconds = REST_SECONDS + 3 * options.runs * options.seconds
    return Plan(Purpose.TRAINING, lambda session: _with_one_retry(session, record, options, "flow"), seconds)


def require_headset(session: Session) -> Script:
    if session.rig.headset is None:
        raise GameError(Translatable("This needs EEG, and no headset is chosen. Choose one (--eeg auto finds it)."))
    yield Connecting(CONNECT_SECONDS, session.rig.headset_settled)
    if (headset := session.rig.headset) is None or headset.info is None:
        problem = headset and headset.monitor.status.problem
        raise GameError(
            problem or Translatable("The headset did not connect. Check that it is on and that its program streams.")
        )


def fit(session: Session, options: TrainingOptions, kind: str, first: int = 0) -> Script:
    """Train on the labelled blocks from index `first` on, store the model, and return a `Trained`."""
    headset = session.rig.headset
    info = headset.info if headset else None
    device, simulated = (info.device, info.simulated) if info else ("unknown", False)
    origin = Origin(device, simulated, session.folder.name, session.stand_ins)

    rest: RestKind = options.rest if kind == "task" else "still"

    def train() -> Trained:
        model = bci.train(session.stored().labelled(first=first), options.pipeline, kind=kind, sensors=options.sensors)
        with waiting_for_room():
            return Trained.offered(model, session.player.models, replace(origin, rest=rest))

    yield (work := Work("training", train))
    trained = work.result or Trained(None, problem=message_of(work.error) if work.error else None)
    if headset and trained.stored:
        headset.use(trained.model)
    return trained


def recentre(session: Session, *, optional: bool = False) -> Script:
    """Re-centre the headset's model on a short rest. If that fails, the model stays as it was."""
    kind = session.rig.headset.rest_kind if session.rig.headset else "still"
    rest = yield from _baseline(session, ("start", "without") if optional else ("start",), kind)
    if not (headset := session.rig.headset) or not (model := headset.model):
        return

    def adapt() -> "Model":
        parts = [block.recording for block in session.stored().labelled(first=rest.index)]
        if not parts:
            raise GameError(Translatable("No EEG arrived during the rest."))
        return model.adapt(max(parts, key=lambda part: part.seconds))

    yield (work := Work("adapting", adapt))
    if work.result:
        headset.use(work.result)


def _movement(rest: RestKind) -> dict[str, bool]:
    return {"moving": rest != "still", "scanning": rest == "scanning"}


def _baseline(session: Session, options: tuple[str, ...] = ("start",), kind: RestKind = "still") -> Script:
    yield (ready := Choice("ready", options, next="baseline", **_movement(kind)))
    if ready.answer == "without":
        session.rig.drop_headset()
        return None
    yield (rest := FixationBlock(REST_SECONDS, **_movement(kind)).tagged("baseline", "baseline"))
    return rest


def _with_one_retry(
    session: Session, record: Callable[[Session], Script], options: TrainingOptions, kind: str
) -> Script:
    yield from require_headset(session)
    for attempt in (1, 2):
        first = session.block.index + 1
        if problem := (yield from record(session)):
            return Trained(None, problem=problem)
        trained = yield from fit(session, options, kind, first)
        if attempt == 2 or (trained.model and trained.model.trusted):
            break
        yield (retry := Choice("retry", ("again", "leave"), "leave"))
        if retry.answer != "again":
            break
    return trained
