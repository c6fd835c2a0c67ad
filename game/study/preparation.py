"""This module checks that a visit can run on a rig, and freezes what it will need."""

from collections.abc import Sequence
from dataclasses import replace

from bci.models.pipelines import DEFAULT_PIPELINE
from bci.translatable import Translatable
from game.errors import GameError
from game.session.devices.rig import Rig
from game.store.io.files import data_folder
from game.store.players.player import AlreadyPlaying
from game.store.sessions.layout import is_running
from game.store.sessions.stand_ins import stand_ins
from game.study import schema
from game.study.assignment import Assignment, calibration_name
from game.study.ordering import Step
from game.study.steps import find_video
from game.study.visit import written_seconds


def prepare_visit(assignment: Assignment, rig: Rig, minutes: float | None = None) -> Assignment:
    """Return the assignment ready to run. With `minutes`, the whole protocol's timed blocks add up to that."""
    protocol, ledger = assignment.protocol, assignment.ledger
    if any(is_running(session.folder) for session in ledger.sessions()):
        raise AlreadyPlaying(ledger.player.name)
    if protocol.eeg.required and rig.headset is None:
        raise GameError(
            Translatable(
                "{protocol} needs EEG. Choose a headset (--eeg auto), or try it with --eeg simulated.",
                protocol=protocol.name,
            )
        )
    assignment = replace(assignment, stand_ins=stand_ins(bot=rig.bot is not None))
    pending = assignment.check().pending
    _check_calibrations(assignment, pending)
    _check_videos(protocol, pending, rig)
    if ledger.frozen("seed", int) is None and assignment.seed is not None:
        ledger.freeze("controller", assignment.default_controller)
        ledger.freeze("pipeline", DEFAULT_PIPELINE)
        ledger.freeze("seed", assignment.seed)
    _freeze_models(assignment)
    written = sum(sum(written_seconds(protocol, step)) for step in assignment.steps)
    return replace(assignment, scale=60 * minutes / written) if minutes and written else assignment


def _check_calibrations(assignment: Assignment, pending: Sequence[Step]) -> None:
    calibrated = set()
    for spec in (step.spec for step in pending):
        if isinstance(spec, schema.Calibration):
            calibrated.add(calibration_name(assignment.protocol.ladder_of(spec)))
        elif isinstance(spec, schema.Game) and isinstance(spec.level, str):
            ladder = assignment.protocol.ladder_of(spec)
            if calibration_name(ladder) not in calibrated and assignment.calibration(ladder) is None:
                raise GameError(
                    Translatable(
                        "{protocol} plays {game} at the {level} level, and the player has no calibration for it. "
                        'Put a block of kind = "calibration" first, or run `barnstorm calibrate`.',
                        protocol=assignment.protocol.name,
                        game=ladder.game,
                        level=spec.level,
                    )
                )
            calibrated.add(calibration_name(ladder))


def _check_videos(protocol: schema.Protocol, pending: Sequence[Step], rig: Rig) -> None:
    for spec in {step.spec for step in pending if isinstance(step.spec, schema.Video)}:
        if path := find_video(protocol, spec):
            from game.session.blocks.video import check_video

            check_video(path)
        elif rig.bot is None:
            raise GameError(
                Translatable(
                    "{protocol} plays a video of your own, {file}, which is missing. Put it beside the protocol "
                    "file, or in {data_folder}.",
                    protocol=protocol.name,
                    file=spec.file,
                    data_folder=data_folder() / "videos",
                )
            )


def _freeze_models(assignment: Assignment) -> None:
    """Give a protocol that trains no model the player's own, as they are before its first arm."""
    ledger, own = assignment.ledger, assignment.ledger.player.models
    if any(step.spec.kind == "train" for step in assignment.steps):
        return
    if ledger.models.cards() and any(done.kind == "game" and done.arm for done in ledger.finished_steps().values()):
        return
    best_first = sorted(own.cards(), key=lambda card: not card.trusted)
    for card in reversed(best_first):  # the one that was stored last is the one that is used
        ledger.models.put(own.load(card), own.origin(card))
