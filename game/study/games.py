"""The steps in which a game is played."""

from contextlib import suppress
from dataclasses import replace
from itertools import accumulate

from game.errors import GameError
from game.rules.ladder import Ladder
from game.session.blocks.game import GameBlock, GameSetup
from game.session.difficulty import DECISION_SECONDS, DifficultyControl
from game.session.plans.calibration import CalibrationOptions, calibrate
from game.session.plans.play import level_path
from game.session.session import Script
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.header import Mode
from game.store.sessions.stored import StoredSession
from game.store.studies.courses import Course
from game.study import schema
from game.study.blocks import Trials
from game.study.context import VisitContext, calibration_name
from game.study.ordering import Step

_WANDER = 2
"""Levels by which a made-up path strays from its start."""


def calibration(sitting: VisitContext, step: Step, spec: schema.Calibration) -> Script:
    ladder, begun = sitting.protocol.ladder_of(spec), len(sitting.course.session_names()) > 1
    options = CalibrationOptions(sitting.assignment.seconds(spec.seconds), spec.may_shorten, begun, sitting.comfort)
    found = yield from calibrate(sitting.session, ladder, options)
    sitting.freeze_calibration(ladder, found)
    return {name: getattr(found, name) for name in ("easy", "optimal", "hard", "level_80", "shortened")}


def game(sitting: VisitContext, step: Step, spec: schema.Game) -> Script:
    ladder = sitting.protocol.ladder_of(spec)
    setup = GameSetup.with_comfort(ladder, _level(sitting, spec, ladder), sitting.comfort)
    setup = replace(setup, options={**setup.options, **spec.options})
    difficulty = None if spec.mode == "fixed" else _difficulty(sitting, step, spec, setup)
    block = (Trials if spec.trials else GameBlock)(
        setup, sitting.assignment.seconds(spec.seconds), sitting.session.rig.next_seed(), difficulty
    )
    if isinstance(block, Trials) and spec.trials:
        block.trials = spec.trials
    yield block
    return {"practice": True} if spec.options.get("practice") else {}


def _level(sitting: VisitContext, spec: schema.Game, ladder: Ladder) -> int:
    if isinstance(spec.level, int):
        return spec.level
    if (found := sitting.calibrations.get(calibration_name(ladder))) is None:
        if (found := sitting.assignment.calibration(ladder)) is None:
            raise GameError(f"The level {spec.level} needs a calibration. Run `barnstorm calibrate` first.")
        sitting.freeze_calibration(ladder, found)
    return min(len(ladder.speeds), found.start if spec.level == "optimal" else getattr(found, spec.level))


def _difficulty(sitting: VisitContext, step: Step, spec: schema.Game, setup: GameSetup) -> DifficultyControl:
    """It starts afresh, knowing nothing of earlier play, and goes on only through the games of one arm."""
    protocol, ladder = sitting.protocol, setup.ladder
    if spec.mode != "arm" or step.arm is None:
        return DifficultyControl(ControlSetup(Mode(spec.mode), setup.level, protocol.controller), ladder.speeds)
    if (key := (step.arm, ladder.game, ladder.name)) not in sitting.difficulty_controls:
        arm = protocol.arms[sitting.assignment.key[step.arm]]
        path = _yoked_path(sitting, step, setup) if arm.mode == "yoked" else []
        fresh = ControlSetup(Mode(arm.mode), setup.level, arm.controller or protocol.controller, path=tuple(path))
        sitting.difficulty_controls[key] = DifficultyControl(fresh, ladder.speeds)
    return sitting.difficulty_controls[key]


def _yoked_path(sitting: VisitContext, step: Step, setup: GameSetup) -> list[int]:
    """The last other person's adaptive changes, from this person's own start. Failing that, their own."""
    assignment, person = sitting.assignment, sitting.assignment.person
    others = [each for each in person.study.people() if each.number != person.number] if person else []
    courses = [each.course for each in reversed(others) if not each.enrolment.withdrawn]
    adaptive = {code for code, name in assignment.key.items() if sitting.protocol.arms[name].mode == "adaptive"}
    for course in (*courses, sitting.course):
        if path := _played_path(course, adaptive, setup.ladder):
            if course is sitting.course:
                sitting.deviate("no_donor", "The yoked arm followed the person's own adaptive arm.", step, telling=True)
            break
    else:
        sitting.deviate("no_donor", "The yoked arm followed a random path: none was on record.", step, telling=True)
        path = _random_path(sitting)
    return [min(max(setup.level + level - path[0], 1), len(setup.ladder.speeds)) for level in path]


def _played_path(course: Course, arms: set[str], ladder: Ladder) -> list[int]:
    """Empty if the play was too short to hold a decision, was on another ladder, or its record is damaged."""
    with suppress(GameError):
        steps = [done for done in course.done().values() if done.kind == "game" and done.arm in arms]
        if counted := [
            each for each in course.taken(steps) if each.record.game and each.record.game.game == ladder.game
        ]:
            session = StoredSession(counted[0].session.folder, unmasked=True)
            return level_path(session, ladder, {each.record.index for each in counted if each.session.id == session.id})
    return []


def _random_path(sitting: VisitContext) -> list[int]:
    games = [each.spec for each in sitting.assignment.steps if each.period == 1 and isinstance(each.spec, schema.Game)]
    decisions = int(sum(sitting.assignment.seconds(spec.seconds) for spec in games) // DECISION_SECONDS)
    moves = sitting.random.choices((-1, 0, 1), (1, 4, 1), k=decisions)
    return list(accumulate(moves, lambda level, move: min(max(level + move, -_WANDER), _WANDER), initial=0))
