"""Works out what a player is to do next, and refuses before anything starts if they cannot."""

from dataclasses import replace

from game.errors import GameError
from game.session.devices.rig import Rig
from game.store.io.files import data_folder
from game.store.players.models import Origin
from game.store.players.player import AlreadyPlaying, Player
from game.store.sessions.layout import is_running
from game.store.studies.courses import Course, new_own_course, own_courses
from game.store.studies.study import Person
from game.study import schema
from game.study.context import Assignment, calibration_name
from game.study.loading import frozen_protocol
from game.study.ordering import Allocation, unroll
from game.study.running import written_seconds
from game.study.steps import find_video


def allocation_of(person: Person) -> Allocation:
    return Allocation(person.study.design.seed, person.number - 1, person.study.design.codes)


def study_assignment(person: Person) -> Assignment:
    study, protocol = person.study, frozen_protocol(person.study)
    if person.enrolment.withdrawn:
        raise GameError(f"{person.code} withdrew from {study.name} on {person.enrolment.withdrawn}, and plays no more.")
    if not person.player.folder.is_dir():
        raise GameError(f"The player of {person.code} was deleted. Withdraw that code, and enrol a new one.")
    assignment = Assignment(protocol, unroll(protocol, allocation_of(person)), person.course, study.key(), person)
    if not assignment.pending():
        raise GameError(f"{person.code} has finished {study.name}. `barnstorm study progress` shows who has not.")
    return assignment


def own_assignment(protocol: schema.Protocol, player: Player, seed: int, *, restart: bool = False) -> Assignment:
    """Outside a study: the player's unfinished run of this protocol, or else a new one."""

    def assign(course: Course, seed: int) -> Assignment:
        steps = unroll(protocol, Allocation(seed, 0, list(protocol.arms)))
        return Assignment(protocol, steps, course, {name: name for name in protocol.arms}, seed=seed)

    for course in [] if restart else own_courses(player, protocol.digest)[-1:]:
        if (kept := course.frozen("seed", int)) is not None and (unfinished := assign(course, kept)).pending():
            return unfinished
    return assign(new_own_course(player, protocol.digest), seed)


def made_ready(assignment: Assignment, rig: Rig, minutes: float | None = None) -> Assignment:
    """With `minutes`, the timed blocks of the whole protocol are scaled to add up to it."""
    protocol, course = assignment.protocol, assignment.course
    if any(is_running(session.folder) for session in course.sessions()):
        raise AlreadyPlaying(course.player.name)
    if protocol.eeg.required and rig.headset is None:
        raise GameError(f"{protocol.name} needs EEG. Choose a headset (--eeg auto), or try it with --eeg simulated.")
    _check_calibrations(assignment)
    _check_videos(assignment, rig)
    if course.frozen("seed", int) is None and assignment.seed is not None:
        course.freeze("seed", assignment.seed)
    _freeze_models(assignment)
    written = sum(sum(written_seconds(protocol, step)) for step in assignment.steps)
    return replace(assignment, scale=60 * minutes / written) if minutes and written else assignment


def _check_calibrations(assignment: Assignment) -> None:
    calibrated = set()
    for spec in (step.spec for step in assignment.pending()):
        if isinstance(spec, schema.Calibration):
            calibrated.add(calibration_name(assignment.protocol.ladder_of(spec)))
        elif isinstance(spec, schema.Game) and isinstance(spec.level, str):
            ladder = assignment.protocol.ladder_of(spec)
            if calibration_name(ladder) not in calibrated and assignment.calibration(ladder) is None:
                raise GameError(
                    f"{assignment.protocol.name} plays {ladder.game} at the {spec.level} level, and the player has no "
                    'calibration for it. Put a block of kind = "calibration" first, or run `barnstorm calibrate`.'
                )
            calibrated.add(calibration_name(ladder))


def _check_videos(assignment: Assignment, rig: Rig) -> None:
    for spec in {step.spec for step in assignment.pending() if isinstance(step.spec, schema.Video)}:
        if path := find_video(assignment.protocol, spec):
            from game.session.blocks.video import check_video

            check_video(path)
        elif rig.bot is None:
            raise GameError(
                f"{assignment.protocol.name} plays a video of your own, {spec.file}, which is missing. "
                f"Put it beside the protocol file, or in {data_folder() / 'videos'}."
            )


def _freeze_models(assignment: Assignment) -> None:
    """A protocol that trains no model takes the player's own, as they are before its first arm."""
    course, own = assignment.course, assignment.course.player.models
    if any(step.spec.kind == "train" for step in assignment.steps):
        return
    if course.models.cards() and any(done.kind == "game" and done.arm for done in course.done().values()):
        return
    best_first = sorted(own.cards(), key=lambda card: not card.trusted)
    for card in reversed(best_first):  # the newest on the shelf is the one that is used
        course.models.put(own.load(card), Origin(card.device, card.simulated, card.session))
