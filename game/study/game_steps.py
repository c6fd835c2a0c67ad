"""These are the steps in which a game is played."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain

from msgspec import structs

from bci.translatable import Translatable
from game.errors import GameError
from game.rules.ladder import Ladder
from game.session.blocks.game import GameBlock, GameSetup
from game.session.difficulty import DifficultyControl
from game.session.plans.calibration import CalibrationOptions, calibrate
from game.session.plans.play import level_path
from game.session.session import Script
from game.store.players.programme import YokedPath
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.header import Mode
from game.store.sessions.stored import StoredSession
from game.store.studies.ledger import Ledger
from game.store.studies.step_results import CalibrationResult, PracticeResult
from game.study import schema
from game.study.arm_memory import Remembering, arm_control, following
from game.study.assignment import calibration_name, steps_of
from game.study.blocks import TrialsBlock
from game.study.completeness import CheckedLedger
from game.study.context import VisitContext
from game.study.ordering import Step
from game.study.sham import ShiftedEstimates, latest_estimates
from game.study.yoking import donors_in_turn, keep_donor, matching_path, random_offsets

_OWN_PATH = "The yoked arm followed the person's own adaptive arm."
_RANDOM_PATH = "The yoked arm followed a random path: none was on record."


def calibrate_levels(visit: VisitContext, step: Step, spec: schema.Calibration) -> Script:
    ladder, begun = visit.protocol.ladder_of(spec), len(visit.ledger.session_names()) > 1
    options = CalibrationOptions(visit.assignment.seconds(spec.seconds), spec.may_shorten, begun, visit.comfort)
    found = yield from calibrate(visit.session, ladder, options)
    visit.freeze_calibration(ladder, found)
    return CalibrationResult(found.easy, found.optimal, found.hard, found.level_80, found.shortened)


def play_game(visit: VisitContext, step: Step, spec: schema.Game) -> Script:
    ladder = visit.protocol.ladder_of(spec)
    setup = GameSetup.with_comfort(ladder, _level(visit, spec, ladder), visit.comfort)
    setup = replace(setup, options={**setup.options, **spec.options})
    difficulty = None if spec.mode == "fixed" else _difficulty(visit, step, spec, setup)
    block = (TrialsBlock if spec.trials else GameBlock)(
        setup, visit.assignment.seconds(spec.seconds), visit.session.rig.next_seed(), difficulty
    )
    if isinstance(block, TrialsBlock) and spec.trials:
        block.trials = spec.trials
    yield block
    if difficulty and spec.mode == "arm" and (memory := _memory(visit, step, ladder)):
        memory.store(difficulty)
    if difficulty and (failure := difficulty.failure):
        words = f"The controller {failure.controller} failed, so {failure.fallback} set the levels of {step.name}."
        visit.deviate("controller_failed", words, step, telling=True)
    return PracticeResult(practice=True) if spec.options.get("practice") else None


def _level(visit: VisitContext, spec: schema.Game, ladder: Ladder) -> int:
    if isinstance(spec.level, int):
        return spec.level
    if (found := visit.calibrations.get(calibration_name(ladder))) is None:
        if (found := visit.assignment.calibration(ladder)) is None:
            raise GameError(
                Translatable(
                    "The level {level} needs a calibration. Run `barnstorm calibrate` first.", level=spec.level
                )
            )
        visit.freeze_calibration(ladder, found)
    return min(len(ladder.speeds), found.start if spec.level == "optimal" else getattr(found, spec.level))


def _difficulty(visit: VisitContext, step: Step, spec: schema.Game, setup: GameSetup) -> DifficultyControl:
    """Return a control that knows nothing of play outside its arm."""
    protocol, ladder = visit.protocol, setup.ladder
    if spec.mode != "arm" or step.arm is None:
        return DifficultyControl(
            ControlSetup(Mode(spec.mode), setup.level, visit.assignment.controller()), ladder.speeds
        )
    arm, key = protocol.arms[visit.assignment.key[step.arm]], (step.arm, ladder.game, ladder.name)
    control = ControlSetup(Mode(arm.mode), setup.level, visit.assignment.controller(arm))
    if arm.mode == "yoked" and visit.day_to_day:
        path = _donated_path(visit, step, visit.assignment.seconds(spec.seconds))
        return DifficultyControl(following(control, ladder, path), ladder.speeds)
    if key not in visit.difficulty_controls:
        if arm.mode == "yoked":
            control = structs.replace(control, path=tuple(_yoked_path(visit, step, setup)))
        elif memory := _memory(visit, step, ladder):
            control = memory.resume(control)
        visit.difficulty_controls[key] = arm_control(control, ladder, partial(_shifted, visit))
    return visit.difficulty_controls[key]


def _memory(visit: VisitContext, step: Step, ladder: Ladder) -> Remembering | None:
    person = visit.assignment.person
    return (
        Remembering(visit.session, person.study.id, step.arm, ladder)
        if person and step.arm and visit.day_to_day
        else None
    )


def _shifted(visit: VisitContext) -> ShiftedEstimates:
    if visit.shifted is None:
        earlier = [each for each in visit.ledger.sessions() if each.id != visit.session.folder.name]
        visit.shifted = ShiftedEstimates(latest_estimates([*earlier, visit.session.stored()]), visit.random)
    return visit.shifted


def _donated_path(visit: VisitContext, step: Step, seconds: float) -> YokedPath | list[int]:
    """Return the levels of the matching game of the first donor who has played it, or else the person's own."""
    person, steps = visit.assignment.person, visit.assignment.steps
    assert person
    for donor in donors_in_turn(person, visit.protocol):
        if path := matching_path(donor, visit.protocol, step, steps):
            visit.session.try_save(partial(keep_donor, person, donor.number))
            return path
    if path := matching_path(person, visit.protocol, step, steps):
        visit.deviate("no_donor", _OWN_PATH, step, telling=True)
        return path
    visit.deviate("no_donor", _RANDOM_PATH, step, telling=True)
    return random_offsets(visit.random, seconds)


def _yoked_path(visit: VisitContext, step: Step, setup: GameSetup) -> list[int]:
    """Return the last other person's adaptive changes from this person's own start, or else their own changes.

    The first release's studies are yoked so, and so is a run outside any study.
    """
    assignment, person = visit.assignment, visit.assignment.person
    others = [each for each in person.study.people() if each.number != person.number] if person else []
    donors = (
        (steps_of(each, visit.protocol), each.ledger) for each in reversed(others) if not each.enrolment.withdrawn
    )
    for steps, ledger in chain(donors, [(assignment.steps, visit.ledger)]):
        if path := _adaptive_path(visit, steps, ledger, setup.ladder):
            if ledger is visit.ledger:
                visit.deviate("no_donor", _OWN_PATH, step, telling=True)
            break
    else:
        visit.deviate("no_donor", _RANDOM_PATH, step, telling=True)
        path = _random_path(visit)
    return [min(max(setup.level + level - path[0], 1), len(setup.ladder.speeds)) for level in path]


def _adaptive_path(visit: VisitContext, steps: Sequence[Step], ledger: Ledger, ladder: Ladder) -> list[int]:
    """Return the levels of someone's adaptive arm, or none if it was too short, on another ladder or incomplete."""
    with suppress(GameError):
        checked = CheckedLedger(visit.protocol, steps, ledger)
        games = [
            checked.counted[step.number]
            for step in steps
            if isinstance(step.spec, schema.Game)
            and visit.mode(step) == "adaptive"
            and visit.protocol.ladder_key(step.spec)[0] == ladder.game
            and step.number in checked.counted
        ]
        if blocks := {index for done in games if done.session == games[0].session for index in done.blocks}:
            return level_path(StoredSession(checked.sessions[games[0].session].folder, unmasked=True), ladder, blocks)
    return []


def _random_path(visit: VisitContext) -> list[int]:
    games = [each.spec for each in visit.assignment.steps if each.period == 1 and isinstance(each.spec, schema.Game)]
    return random_offsets(visit.random, sum(visit.assignment.seconds(spec.seconds) for spec in games))
