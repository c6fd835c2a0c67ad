"""This module restores the studies of an unpacked backup. A study's logs only grow, so the longer one is the newer."""

import shutil
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from bci.locked_files import rename
from game.errors import GameError
from game.store.exchange.file_merging import is_sound_line, take_better_files
from game.store.io.copies import longest_copy, without_copies
from game.store.io.mergeable import MergeableStore
from game.store.players.player import Player
from game.store.sessions.blinding import UNBLINDED, studies_folder
from game.store.studies.catalogue import find_study
from game.store.studies.erasure import erase_from_copy
from game.store.studies.study import Study
from game.store.studies.study_log import Erased

_LOG, _LEDGER = "log.jsonl", "ledger.jsonl"


@dataclass
class StudyOutcome:
    """This names the studies that a restore changed, and those that it could not join."""

    restored: list[str] = field(default_factory=list)
    """These were missing here, or the backup held more of them."""
    conflicting: list[str] = field(default_factory=list)
    """These went on differently here, or another study has their name. This computer's were kept whole."""


def drop_erased_people(draft: Path) -> int:
    """Erase from an unpacked backup the participants who were erased here after it was made, and count them."""
    count = 0
    for folder in without_copies(draft.glob("studies/*/")):
        with suppress(GameError):  # a study that cannot be read says nothing of who was erased
            theirs = Study(folder)
            erased = {entry.number for entry in Study(studies_folder() / theirs.id).log(Erased)}
            for person in theirs.people():
                if person.number in erased:
                    erase_from_copy(person, [*map(Player, draft.glob("players/*/"))])
                    count += 1
    return count


def restore_studies(source: Path) -> StudyOutcome:
    """Move in each study that is missing, and complete those that are here."""
    outcome = StudyOutcome()
    for folder in without_copies(source.glob("*/")):
        name, target = _name(folder), studies_folder() / folder.name
        if not target.is_dir() and not find_study(name):
            target.parent.mkdir(exist_ok=True)
            rename(folder, target)
            outcome.restored.append(name)
        elif not target.is_dir() or _went_different_ways(folder, target):
            outcome.conflicting.append(name)
        elif _complete(folder, target):
            outcome.restored.append(name)
    return outcome


def _name(folder: Path) -> str:
    with suppress(GameError):
        return Study(folder).name
    return folder.name


def _entries(path: Path) -> set[bytes]:
    journal = longest_copy(path)
    return set(filter(is_sound_line, journal.read_bytes().splitlines())) if journal.is_file() else set()


def _went_different_ways(source: Path, target: Path) -> bool:
    """Return whether each copy holds entries that the other lacks, as when one study was run on two computers."""
    journals = [Path(_LOG), *(person.relative_to(source) / _LEDGER for person in source.glob("people/*/"))]
    pairs = ((_entries(source / each), _entries(target / each)) for each in journals)
    return any(theirs - ours and ours - theirs for theirs, ours in pairs)


def _complete(source: Path, target: Path) -> bool:
    """Take what the backup has more of, and return whether there was any. The log comes last."""
    changed = [bool(MergeableStore(target).merge(MergeableStore(source)))]
    for person in without_copies(source.glob("people/*/")):
        ours = target / "people" / person.name
        changed += [
            take_better_files(person / "models", ours / "models"),
            _extend(person / _LEDGER, ours / _LEDGER),
            bool(MergeableStore(ours).merge(MergeableStore(person))),
        ]
    if (source / UNBLINDED).is_file() and not (target / UNBLINDED).exists():
        shutil.move(source / UNBLINDED, target / UNBLINDED)
    return _extend(source / _LOG, target / _LOG) or any(changed)


def _extend(source: Path, target: Path) -> bool:
    if not _entries(source) > _entries(target):
        return False
    target.parent.mkdir(parents=True, exist_ok=True)
    longest_copy(source).replace(longest_copy(target))
    return True
