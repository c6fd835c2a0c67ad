"""This module restores a backup by merging it into the data folder, so that nothing newer is lost.

The backup is unpacked and checked first. Every later step is atomic, so a restore that was cut short can be run again.
"""

import filecmp
import secrets
import shutil
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from bci.locked_files import delete_file, delete_folder, rename
from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.backup import BackupArchive, BackupLabel
from game.store.exchange.contents import Progress, codes_of
from game.store.exchange.merging import merge
from game.store.exchange.study_restoring import StudyOutcome, drop_erased_people, restore_studies
from game.store.exchange.unpacking import make_name_unique
from game.store.exchange.validation import drop_unreadable_values
from game.store.io.backlog import wait_until_written
from game.store.io.copies import copies_of, without_copies
from game.store.io.files import data_folder
from game.store.io.formats import NewerFile
from game.store.io.mergeable import SUFFIXES, MergeableStore
from game.store.pin import PIN_FOLDER, has_pin
from game.store.players.models import ModelStore, site_models
from game.store.players.player import Player
from game.store.players.roster import all_players, players_folder, roster_lock
from game.store.studies.catalogue import studies_lock


@dataclass
class RestoreResult:
    """This says what a restore brought back, and what it left as it was."""

    label: BackupLabel
    players: list[str] = field(default_factory=list)
    """These players were not on this computer."""
    sessions: int = 0
    """This many sessions were added or completed."""
    values: int = 0
    """This many settings and entries were missing here, or older than the backup's."""
    newer: int = 0
    """This many sessions, settings and entries here are newer than the backup, and were kept."""
    studies: StudyOutcome = field(default_factory=StudyOutcome)
    erased: int = 0
    """This many participants have been erased since, and were not brought back."""
    differing: list[str] = field(default_factory=list)
    """These other files differ from the backup's, and were kept."""
    pin: bool = False
    """The backup's PIN now guards the therapist's area."""


def read_backup_label(path: Path, passphrase: str | None = None) -> BackupLabel:
    """Return what a backup says of itself, or raise GameError if it is none."""
    with BackupArchive.open(path, passphrase) as archive:
        return archive.label


def restore(path: Path, progress: Progress = lambda done, total: None, passphrase: str | None = None) -> RestoreResult:
    """Merge a backup into the data folder. Whatever is newer here stays."""
    root = data_folder()
    with BackupArchive.open(path, passphrase) as archive, roster_lock(), studies_lock():
        if error := wait_until_written(root):
            raise error
        draft = players_folder() / f".deleted-{secrets.token_hex(6)}"  # swept away if a crash leaves it
        try:
            draft.mkdir()
            archive.extract_missing(draft, root, _may_skip, progress)
            result = RestoreResult(archive.label, erased=drop_erased_people(draft))
            pairs = _pair_players(draft, path)
            _restore_pin(draft, result)
            _drop_outdated_pooled_models(draft)
            others = (each for each in sorted(draft.iterdir()) if each.name not in ("players", "studies"))
            for source in others:  # the keys come before their studies
                _restore_other(source, root / source.name, result)
            _restore_players(pairs, archive.parts, result)
            result.studies = restore_studies(draft / "studies")
        finally:
            delete_folder(draft, ignore_errors=True)
    return result


def _may_skip(name: str) -> bool:
    """Return whether a part need not be unpacked if it is here already. These are the large ones."""
    parts = name.split("/")
    return parts[0] in ("videos", "camera") or (parts[0] == "players" and parts[2:3] in (["sessions"], ["models"]))


def _pair_players(draft: Path, path: Path) -> list[tuple[Player, Player | None]]:
    """Return each player of the backup with the same person on this computer, once both are known to be readable."""
    here = all_players()
    known = {code: each for each in here for code in codes_of(each)} | {each.code: each for each in here}
    pairs = []
    for source in map(Player, without_copies(draft.glob("players/*/"))):
        if target := next((known[code] for code in codes_of(source) if code in known), None):
            target.values.names()  # refuses a player whom a newer Barnstorm has written to
            try:
                drop_unreadable_values(source)
            except NewerFile as error:
                raise GameError(
                    Translatable(
                        "Part of {path} was saved by a newer Barnstorm. Update Barnstorm. Nothing has been changed.",
                        path=path,
                    )
                ) from error
        pairs.append((source, target))
    return pairs


def _restore_players(pairs: list[tuple[Player, Player | None]], parts: Iterable[str], result: RestoreResult) -> None:
    backed_up = {name.split("/")[3] for name in parts if name.count("/") > 3 and name.split("/")[2] == "sessions"}
    concerned: dict[str, list[Player]] = defaultdict(list)  # a session may have been given to another player since
    for player in all_players():
        result.newer += len(player.session_copies().keys() - backed_up)
        for session in _sessions_named(player):
            concerned[session].append(player)
    added = []
    for source, target in pairs:
        others = {each.code: each for session in _sessions_named(source) for each in concerned[session]}
        if target is None and not others:
            result.sessions += len(source.session_copies())
            for folder in (*copies_of(source.folder), source.folder):
                rename(folder, players_folder() / folder.name)
            added.append(Player(players_folder() / source.folder.name))
            continue
        if target is None:
            added.append(target := Player(players_folder() / source.code))
        _merge_player(source, target, [each for code, each in others.items() if code != target.code], result)
    earlier = [each for each in all_players() if each.code not in {new.code for new in added}]
    for player in added:
        with suppress(NewerFile):
            make_name_unique(player, earlier)
    result.players = sorted((player.listed_name for player in added), key=str.casefold)


def _sessions_named(player: Player) -> set[str]:
    return {*player.session_copies(), *(name.removeprefix("mark-") for name in player.values.unsorted_names("mark-"))}


def _merge_player(source: Player, target: Player, others: list[Player], result: RestoreResult) -> None:
    result.newer += _count_newer(source.values, target.values)
    sessions, taken = merge(source, target, others)
    result.sessions += sessions["added"] + sessions["extended"]
    result.values += len(taken)
    _merge_values(source.local_values, target.local_values, result)


def _count_newer(theirs: MergeableStore, ours: MergeableStore) -> int:
    return sum(ours.stamp(name) > theirs.stamp(name) for name in ours.unsorted_names())


def _merge_values(theirs: MergeableStore, ours: MergeableStore, result: RestoreResult) -> None:
    result.newer += _count_newer(theirs, ours)
    result.values += len(ours.merge(theirs))


def _restore_pin(draft: Path, result: RestoreResult) -> None:
    """A PIN that is in use here stays, or the person who restores could be locked out."""
    if not has_pin():
        MergeableStore(data_folder() / PIN_FOLDER).merge(MergeableStore(draft / PIN_FOLDER))
        result.pin = has_pin()
    delete_folder(draft / PIN_FOLDER, ignore_errors=True)


def _drop_outdated_pooled_models(draft: Path) -> None:
    """Leave out a pooled model that has been replaced or erased since, as it may hold an erased person's EEG."""
    theirs, ours = MergeableStore(draft / "site"), MergeableStore(site_models().folder.parent)
    if not ours.unsorted_names():
        return
    models, slots = ModelStore(theirs.folder), {card.slot for card in site_models().cards()}
    outdated = [card for card in models.cards() if theirs.stamp(card.slot) < ours.stamp(card.slot)]
    wanted = {card.id for card in models.cards() if card not in outdated}
    erased = {card.id for card in outdated if card.slot not in slots}
    unwanted = [path for path in models.folder.glob("*") if path.stem not in wanted]
    for path in unwanted + [path for path in draft.glob("players/*/sessions/*/*.model") if path.stem in erased]:
        delete_file(path)


def _restore_other(source: Path, target: Path, result: RestoreResult) -> None:
    """Add the files that are missing and merge any values. A file that differs is kept, and named in the result."""
    if source.is_dir() and not target.is_file():
        holds_values = any(source.glob("*.spare"))
        for each in sorted(source.iterdir()):
            if not (holds_values and each.suffix in SUFFIXES):
                _restore_other(each, target / each.name, result)
        if holds_values:
            _merge_values(MergeableStore(source), MergeableStore(target), result)
    elif not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(source, target)
    elif not filecmp.cmp(source, target, shallow=False):
        result.differing.append(target.relative_to(data_folder()).as_posix())
