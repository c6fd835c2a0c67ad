"""What each kind of step does. Each is a script that returns the step's result."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from game.session.blocks.base import Block, Choice
from game.session.blocks.tasks import FixationBlock, SearchBlock
from game.session.session import Script
from game.store.io.files import data_folder
from game.study import games, learning, schema
from game.study.blocks import Asking, Unwatched
from game.study.context import VisitContext
from game.study.ordering import Step

UNSURE = "?"
"""No arm can have this name."""


def find_video(protocol: schema.Protocol, spec: schema.Video) -> Path | None:
    paths = (folder / spec.file for folder in (Path(protocol.folder), data_folder() / "videos"))
    return next((path for path in paths if len(path.name.encode()) < 250 and path.is_file()), None)


def _search(sitting: VisitContext, step: Step, spec: schema.Search) -> Script:
    options = {"layout": spec.layout, "smoothing": sitting.comfort.smoothing}
    yield (block := SearchBlock(sitting.assignment.seconds(spec.seconds), sitting.session.rig.next_seed(), options))
    return block.activity.scores()


def _fixation(sitting: VisitContext, step: Step, spec: schema.Fixation) -> Script:
    yield FixationBlock(sitting.assignment.seconds(spec.seconds), moving=spec.moving)


def _rest(sitting: VisitContext, step: Step, spec: schema.Rest) -> Script:
    yield Unwatched("rest", sitting.assignment.seconds(spec.seconds), eyes="closed")


def _video(sitting: VisitContext, step: Step, spec: schema.Video) -> Script:
    seconds = sitting.assignment.seconds(spec.seconds)
    if path := find_video(sitting.protocol, spec):
        from game.session.blocks.video import VideoBlock

        yield (video := VideoBlock(path, seconds))
        if shortfall := video.shortfall:
            sitting.deviate("no_video", f"The video of {step.name} {shortfall}.", step)
    else:
        sitting.deviate("no_video", f"The video of {step.name} was missing, so a cross was shown.", step)
        yield FixationBlock(seconds)


def _instructions(sitting: VisitContext, step: Step, spec: schema.Instructions) -> Script:
    words = {"title": spec.title, "text": spec.text}
    if spec.seconds:
        yield Block("instructions", sitting.assignment.seconds(spec.seconds), **words)
    else:
        yield Choice("instructions", ("go_on",), **words)


def _break(sitting: VisitContext, step: Step, spec: schema.Break) -> Script:
    seconds = sitting.assignment.seconds(spec.seconds)
    if spec.since_task and sitting.task_ended is not None:
        seconds -= sitting.session.rig.clock() - sitting.task_ended
    if seconds > 0:
        yield Unwatched("break", seconds, text=spec.text)


def _questionnaire(sitting: VisitContext, step: Step, spec: schema.Questions) -> Script:
    form, rated = sitting.protocol.questionnaires[spec.questionnaire], sitting.sources(step)
    engagement = sitting.engagements.get(rated[0].step, 0.5) if rated else 0.5
    simulated = form.simulate(sitting.assignment.opinion(engagement, sitting.mode(step)), sitting.random)
    yield (asking := Asking(spec.questionnaire, form, spec.given, simulated))
    if spec.labels:
        for done in rated:
            for index in done.blocks:
                sitting.label(done.session, block=index, label=form.label(asking.end()))
    return asking.end()


def _guess(sitting: VisitContext, step: Step, spec: schema.Guess) -> Script:
    arms = sitting.protocol.arms
    options, modes = [*arms, UNSURE], {name: arm.mode for name, arm in arms.items()}
    yield (choice := Choice("guess", options, sitting.random.choice(options), who=spec.who, modes=modes))
    guess = None if choice.answer == UNSURE else choice.answer
    return {"who": spec.who, "guess": guess, "simulated": choice.simulated}


STEPS: dict[str, Callable[[VisitContext, Step, Any], Script]] = {
    "game": games.game,
    "calibration": games.calibration,
    "search": _search,
    "fixation": _fixation,
    "rest": _rest,
    "video": _video,
    "instructions": _instructions,
    "break": _break,
    "questionnaire": _questionnaire,
    "playback": learning.playback,
    "train": learning.train,
    "test": learning.test,
    "guess": _guess,
}
