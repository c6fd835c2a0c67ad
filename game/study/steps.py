"""This module says what each kind of step does. Each is a script that returns the step's result, if it has one."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from game.session.blocks.base import Block, Choice
from game.session.blocks.tasks import FixationBlock, SearchBlock
from game.session.session import Script
from game.store.io.files import data_folder
from game.store.studies.step_results import GuessResult, SearchResult
from game.study import game_steps, model_steps, schema
from game.study.blocks import QuestionnaireBlock, UnpausedBlock
from game.study.context import VisitContext
from game.study.ordering import Step

UNSURE = "?"
"""This answer means "I cannot tell". No arm can have it as its name."""


def find_video(protocol: schema.Protocol, spec: schema.Video) -> Path | None:
    paths = (Path(folder, spec.file) for folder in (protocol.folder, data_folder() / "videos") if folder)
    return next((path for path in paths if len(path.name.encode()) < 250 and path.is_file()), None)


def _search(visit: VisitContext, step: Step, spec: schema.Search) -> Script:
    options = {"layout": spec.layout, "smoothing": visit.comfort.smoothing}
    yield (block := SearchBlock(visit.assignment.seconds(spec.seconds), visit.session.rig.next_seed(), options))
    return SearchResult(**block.activity.scores())


def _fixation(visit: VisitContext, step: Step, spec: schema.Fixation) -> Script:
    yield FixationBlock(visit.assignment.seconds(spec.seconds), moving=spec.moving, scanning=spec.scanning)


def _rest(visit: VisitContext, step: Step, spec: schema.Rest) -> Script:
    yield UnpausedBlock("rest", visit.assignment.seconds(spec.seconds), eyes="closed")


def _video(visit: VisitContext, step: Step, spec: schema.Video) -> Script:
    seconds = visit.assignment.seconds(spec.seconds)
    if path := find_video(visit.protocol, spec):
        from game.session.blocks.video import VideoBlock

        yield (video := VideoBlock(path, seconds))
        if shortfall := video.shortfall:
            visit.deviate("no_video", f"The video of {step.name} {shortfall}.", step)
    else:
        visit.deviate("no_video", f"The video of {step.name} was missing, so a cross was shown.", step)
        yield FixationBlock(seconds)


def _instructions(visit: VisitContext, step: Step, spec: schema.Instructions) -> Script:
    words = {"title": spec.title, "text": spec.text}
    if spec.seconds:
        yield Block("instructions", visit.assignment.seconds(spec.seconds), **words)
    else:
        yield Choice("instructions", ("go_on",), **words)


def _break(visit: VisitContext, step: Step, spec: schema.Break) -> Script:
    seconds = visit.assignment.seconds(spec.seconds)
    if spec.since_task and visit.task_ended is not None:
        seconds -= visit.session.rig.clock() - visit.task_ended
    if seconds > 0:
        yield UnpausedBlock("break", seconds, text=spec.text)


def _questionnaire(visit: VisitContext, step: Step, spec: schema.Questions) -> Script:
    form, rated = visit.protocol.questionnaires[spec.questionnaire], visit.sources(step)
    engagement = visit.engagements.get(rated[0].step, 0.5) if rated else 0.5
    simulated = form.simulate(visit.assignment.opinion(engagement, visit.mode(step)), visit.random)
    yield (asking := QuestionnaireBlock(spec.questionnaire, form, spec.given, simulated))
    if spec.labels:
        for done in rated:
            for index in done.blocks:
                visit.label(done.session, block=index, label=form.label(asking.answer))
    return asking.answer


def _guess(visit: VisitContext, step: Step, spec: schema.Guess) -> Script:
    arms = visit.protocol.arms
    options, modes = [*arms, UNSURE], {name: arm.mode for name, arm in arms.items()}
    shown = {"who": spec.who, "modes": modes, "parallel": visit.protocol.parallel}
    yield (choice := Choice("guess", options, visit.random.choice(options), **shown))
    guess = None if choice.answer == UNSURE else choice.answer
    return GuessResult(spec.who, guess, choice.simulated)


STEPS: dict[str, Callable[[VisitContext, Step, Any], Script]] = {
    "game": game_steps.play_game,
    "calibration": game_steps.calibrate_levels,
    "search": _search,
    "fixation": _fixation,
    "rest": _rest,
    "video": _video,
    "instructions": _instructions,
    "break": _break,
    "questionnaire": _questionnaire,
    "playback": model_steps.play_back,
    "train": model_steps.train_model,
    "test": model_steps.test_model,
    "guess": _guess,
}
