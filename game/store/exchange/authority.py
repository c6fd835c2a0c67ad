"""This module makes the therapist's word stand, whatever a home sends and whatever its clock says.

Each function edits the copy of the player that has arrived, before that is merged by its stamps.
"""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from msgspec.structs import replace

from bci.locked_files import delete_file
from game.store.io.records import DamagedFile
from game.store.players.player import Player
from game.store.players.requests import request_once, therapists_prescription
from game.store.players.settings import Calibration, Prescription

_THERAPISTS = ("prescription", "prescribed", "message", "answer", "send_eeg")
_MAX_REVISION, _MAX_STAMP = 10**8, 2**52
"""A file that claims more is not outbid, or no room would be left above it."""


def is_therapists(name: str) -> bool:
    """Return whether the value of that name is one that only the clinic may change."""
    return name.partition("-")[0] in _THERAPISTS


def guard_clinic(source: Player, target: Player, proven: Collection[str] = ()) -> bool:
    """Keep a home's values from replacing the therapist's, and return whether a prescription became a request.

    The `proven` values were made at this clinic, which may have lost them by going back to a backup.
    """
    requested = False
    foreign = {name for name in source.values.unsorted_names() if is_therapists(name) and name not in proven}
    if current := therapists_prescription(target):
        if "prescription" in foreign:
            requested = _turn_into_request(source, target, current)
        for name in foreign:
            if name.startswith("prescri"):
                _drop(source, target, name)
        _keep_word_since_backup(source, target)
    for name in foreign:
        if not name.startswith("prescri"):
            _drop(source, target, name)
    for name in source.values.unsorted_names("mark-"):
        if target.mark(name.removeprefix("mark-")) == "moved" and current:  # or it would count for two players
            _drop(source, target, name)
    for name in source.values.unsorted_names("calibration-"):
        _keep_chosen_level(source, target, name)
    return requested


def guard_home(source: Player, target: Player) -> bool:
    """Take the clinic's prescription unless the therapist has made a later one. Return whether it changed."""
    theirs = source.prescription
    if theirs.by != "therapist" or not theirs.since:
        return False
    ours = therapists_prescription(target)
    if ours and (ours == theirs or not theirs.revision or theirs.revision < ours.revision):
        return False
    target.values.set("prescription", theirs, stamp=source.values.stamp("prescription"))
    return True


def _turn_into_request(source: Player, target: Player, current: Prescription) -> bool:
    theirs, history = source.prescription, target.prescriptions()
    if theirs in history or not theirs.since:
        return False
    earlier = [each for each in source.prescriptions() if each in history]
    old = earlier[-1] if earlier else current
    new = replace(theirs, start=theirs.start or old.start)
    requested = new.terms != old.terms and request_once(target, old, new)
    if current.revision <= theirs.revision < _MAX_REVISION:  # the home must see that the therapist's is the later
        target.prescription = replace(current, revision=theirs.revision + 1)
    return requested


def _keep_word_since_backup(source: Player, target: Player) -> None:
    """A restored clinic may have prescribed under a revision that it had used before. That prescription is the last."""
    history = target.prescriptions()
    lost = [each.revision for each in source.prescriptions() if each not in history]
    if lost and min(lost) <= history[-1].revision:
        target.prescription = replace(history[-1], revision=max(*lost, history[-1].revision) + 1)
        _drop(source, target, "prescription")


def _keep_chosen_level(source: Player, target: Player, name: str) -> None:
    """A calibration from home is taken, but not in place of the level that the therapist chose."""
    with suppress(DamagedFile):
        ours, theirs = target.values.get(name, Calibration), source.values.get(name, Calibration)
        stamp = source.values.stamp(name)
        if ours and ours.override and target.values.stamp(name) <= stamp < _MAX_STAMP:
            kept = replace(theirs or ours, override=ours.override)
            if kept != theirs:
                source.values.set(name, kept, stamp=stamp + 1)


def _drop(source: Player, target: Player, name: str) -> None:
    """Leave a value out, and stamp the clinic's own above it, so that the home takes that in turn."""
    stamp = source.values.stamp(name)
    with suppress(DamagedFile):
        ours = target.values.get(name, Any)
        outranks = target.values.stamp(name) <= stamp < _MAX_STAMP and ours != source.values.get(name, Any)
        if outranks and (ours is not None or not name.startswith("prescribed-")):
            target.values.set(name, ours, stamp=stamp + 1)
    for path in source.values.paths(name):
        delete_file(path, missing_ok=True)
