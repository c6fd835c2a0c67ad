"""The steps that label EEG, train a model on it and test that model."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import TYPE_CHECKING, Any

import bci
from game.errors import GameError
from game.rules.base import TICK_RATE
from game.session.blocks.base import Work
from game.session.session import Script
from game.store.players.models import Origin
from game.store.sessions.events import Inputs
from game.store.sessions.stored import StoredSession
from game.study import schema
from game.study.blocks import Playback
from game.study.context import VisitContext
from game.study.ordering import Step

if TYPE_CHECKING:
    from bci.models import Model


def playback(sitting: VisitContext, step: Step, spec: schema.Playback) -> Script:
    sitting.session.stored()
    games = [
        (taken.session.id, record)
        for taken in sitting.course.taken(sitting.sources(step))
        for record in StoredSession(taken.session.folder, unmasked=True).blocks(inputs=True)
        if record.index == taken.record.index and record.of(Inputs)
    ]
    if not games:
        sitting.deviate("no_playback", f"No game of {spec.of} was on record to play back.", step)
        return {}
    seconds = sitting.assignment.seconds(spec.seconds)
    yield (block := Playback([record for _, record in games], seconds, spec.text))
    if block.total / TICK_RATE < seconds - 1:
        sitting.deviate("no_playback", f"The play of {spec.of} was shorter than the stretch to be picked.", step)
    for (session, record), part in zip(games, block.parts(), strict=True):
        sitting.label(session, block=record.index, label=spec.label.lower() if part else None, part=part)
    return {"parts": block.parts(), "simulated": block.simulated}


def train(sitting: VisitContext, step: Step, spec: schema.Train) -> Script:
    """The course freezes the model, and the player gets it too, for `monitor` and later play."""
    session, headset = sitting.session, sitting.session.rig.headset
    assert headset and headset.info
    origin = Origin(headset.info.device, headset.info.simulated, session.folder.name)

    def fit() -> "Model":
        model = bci.train(_labelled(sitting, step), spec.pipeline, kind=spec.model)
        sitting.course.models.put(model, origin)
        session.player.models.offer(model, origin)
        return model

    yield (work := Work("training", fit))
    if (model := work.result) is None:
        return {"id": None, "accuracy": None, "trusted": False, "verdict": str(work.error), "passed": False}
    headset.use(model)
    passed = spec.require == "nothing" or (
        model.trusted if spec.require == "trusted" else (model.accuracy or 0) >= spec.require
    )
    facts = {name: getattr(model, name) for name in ("id", "pipeline", "accuracy", "trusted", "verdict")}
    return {**facts, "classes": list(model.classes), "passed": bool(passed)}


def test(sitting: VisitContext, step: Step, spec: schema.Test) -> Script:
    headset = sitting.session.rig.headset
    if headset is None or (model := headset.model) is None:
        sitting.deviate("no_model", "There was no model to test.", step)
        return {}
    yield (work := Work("testing", lambda: score(model, _labelled(sitting, step))))
    if work.error:
        sitting.deviate("no_model", f"The model could not be tested. {work.error}", step)
    return work.result or {}


def score(model: "Model", blocks: Sequence[bci.Block]) -> Mapping[str, Any]:
    """Balanced accuracy on single windows. An unusable window counts as chance, so rejecting cannot raise it."""
    marks: dict[str, list[float]] = defaultdict(list)
    for block in blocks:
        for estimate in model.estimate(block.recording) if block.label in model.classes else ():
            chances = estimate.probabilities
            right = max(chances, key=chances.__getitem__) == block.label if chances else 1 / len(model.classes)
            marks[block.label].append(right)
    if len(marks) < 2:
        raise GameError("The recording holds fewer than two of the model's states.")
    return {"accuracy": fmean(map(fmean, marks.values())), "windows": sum(map(len, marks.values()))}


def _labelled(sitting: VisitContext, step: Step) -> list[bci.Block]:
    sitting.session.stored()
    blocks = sitting.course.labelled(sitting.sources(step))
    if len(labels := {block.label for block in blocks} - {"baseline"}) < 2:
        found = f"only the state {min(labels)}" if labels else "no labelled EEG"
        raise GameError(f"A model needs two states, and the recording holds {found}.")
    return blocks
