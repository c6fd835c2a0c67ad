"""These are the steps that label EEG, train a model on it and test that model."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import TYPE_CHECKING

import bci
from bci.translatable import Translatable
from game.errors import GameError
from game.rules.base import TICK_RATE
from game.session.blocks.base import Work
from game.session.session import Script
from game.store.io.backlog import waiting_for_room
from game.store.players.models import Origin, RestKind
from game.store.sessions.events import Inputs
from game.store.sessions.stored import StoredSession
from game.store.studies.step_results import ModelTestResult, PlaybackResult, TrainingResult
from game.study import schema
from game.study.blocks import PlaybackBlock
from game.study.context import VisitContext
from game.study.ordering import Step

if TYPE_CHECKING:
    from bci.models import Model


def play_back(visit: VisitContext, step: Step, spec: schema.Playback) -> Script:
    blocks = {(done.session, index) for done in visit.sources(step) for index in done.blocks}
    games = [
        (session.id, record)
        for session in visit.ledger.sessions()
        if any(name == session.id for name, _ in blocks)
        for record in StoredSession(session.folder, unmasked=True).blocks(inputs=True)
        if (session.id, record.index) in blocks and record.of(Inputs)
    ]
    if not games:
        visit.deviate("no_playback", f"No game of {spec.of} was on record to play back.", step)
        return None
    seconds = visit.assignment.seconds(spec.seconds)
    yield (block := PlaybackBlock([record for _, record in games], seconds, spec.text))
    if block.total / TICK_RATE < seconds - 1:
        visit.deviate("no_playback", f"The play of {spec.of} was shorter than the stretch to be picked.", step)
    for (session, record), part in zip(games, block.parts(), strict=True):
        visit.label(session, block=record.index, label=spec.label.lower() if part else None, part=part)
    return PlaybackResult(block.parts(), block.simulated)


def train_model(visit: VisitContext, step: Step, spec: schema.Train) -> Script:
    """Train a model and freeze it. The player gets it too, for `monitor` and later play."""
    session, headset = visit.session, visit.session.rig.headset
    assert headset and headset.info
    rests = [each.spec for each in visit.assignment.steps if isinstance(each.spec, schema.Fixation) and each.spec.label]
    rest: RestKind = "scanning" if rests and rests[0].scanning else "moving" if rests and rests[0].moving else "still"
    origin = Origin(headset.info.device, headset.info.simulated, session.folder.name, session.stand_ins, rest)

    def fit() -> "Model":
        pipeline = visit.assignment.pipeline(spec)
        model = bci.train(_labelled_eeg(visit, step), pipeline, kind=spec.model, sensors=spec.sensors)
        with waiting_for_room():
            visit.ledger.models.put(model, origin)
            session.player.models.offer(model, origin)
        return model

    yield (work := Work("training", fit))
    if (model := work.result) is None:
        return TrainingResult(id=None, accuracy=None, trusted=False, verdict=str(work.error))
    headset.use(model)
    passed = spec.require == "nothing" or (
        model.trusted if spec.require == "trusted" else (model.accuracy or 0) >= float(spec.require)
    )
    facts = {name: getattr(model, name) for name in ("id", "pipeline", "accuracy", "trusted", "verdict")}
    return TrainingResult(**facts, classes=tuple(model.classes), eyes_accuracy=model.eyes_accuracy, passed=bool(passed))


def test_model(visit: VisitContext, step: Step, spec: schema.Test) -> Script:
    headset = visit.session.rig.headset
    if headset is None or (model := headset.model) is None:
        visit.deviate("no_model", "There was no model to test.", step)
        return None
    yield (work := Work("testing", lambda: score_model(model, _labelled_eeg(visit, step))))
    if work.error:
        visit.deviate("no_model", f"The model could not be tested. {work.error}", step)
    return work.result


def score_model(model: "Model", segments: Sequence[bci.Block]) -> ModelTestResult:
    """Return the balanced accuracy on single windows. An unusable one counts as chance, so rejecting cannot help."""
    marks: dict[str, list[float]] = defaultdict(list)
    for segment in segments:
        for estimate in model.estimate(segment.recording) if segment.label in model.classes else ():
            probabilities = estimate.probabilities
            right = (
                max(probabilities, key=probabilities.__getitem__) == segment.label
                if probabilities
                else 1 / len(model.classes)
            )
            marks[segment.label].append(right)
    if len(marks) < 2:
        raise GameError(Translatable("The recording holds fewer than two of the model's states."))
    return ModelTestResult(fmean(map(fmean, marks.values())), sum(map(len, marks.values())))


def _labelled_eeg(visit: VisitContext, step: Step) -> list[bci.Block]:
    segments = visit.ledger.labelled_eeg(visit.sources(step))
    if len(labels := {each.label for each in segments} - {"baseline"}) < 2:
        found = Translatable("only the state {min}", min=min(labels)) if labels else Translatable("no labelled EEG")
        raise GameError(Translatable("A model needs two states, and the recording holds {found}.", found=found))
    return segments
