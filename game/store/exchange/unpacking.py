"""This module opens a packed file: it finds whose it is, unpacks it beside the players, and only then merges it."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import count
from pathlib import Path

from bci.locked_files import delete_folder, rename
from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.archive import PlayerArchive
from game.store.exchange.authority import guard_clinic, guard_home
from game.store.exchange.contents import ALIAS, OwnerLabel, Progress, codes_of
from game.store.exchange.merging import merge
from game.store.exchange.validation import drop_unreadable_values
from game.store.io.formats import NewerFile
from game.store.io.records import DamagedFile
from game.store.players.contact import note_arrival, note_contact, note_prescriber, side_of
from game.store.players.names import MAX_NAME, clean_name, look_alike
from game.store.players.player import Player
from game.store.players.requests import therapists_prescription
from game.store.players.roster import all_players, players_folder, roster_lock
from game.store.players.settings import Prescription
from game.store.studies.catalogue import all_studies


@dataclass(frozen=True)
class UnpackResult:
    """This says what opening a packed file changed."""

    player: Player
    new: bool
    renamed: bool
    """Someone else here has their name, so a number was added to it."""
    added: int
    extended: int
    """This many sessions were here already, and the file held more of them."""
    moved: int
    """This many sessions have been given to another player."""
    values: list[str]
    """The file held later versions of these values, such as "prescription"."""
    unreadable: int
    """This many values were damaged, and were left out."""
    before: Prescription | None = None
    """This was the prescription until the file changed it."""


def is_invitation(path: Path, passphrase: str | None = None) -> bool:
    """Return whether a packed file is an invitation to a link."""
    with PlayerArchive.open(path, passphrase) as archive:
        return archive.label.invitation is not None


def possible_match(path: Path, passphrase: str | None = None) -> tuple[str, Player] | None:
    """Return the name in the file, and someone here who may be that person: their namesake, or the only player.

    Return None if the file's player is known here, or plainly new. Otherwise only a person can tell.
    """
    with PlayerArchive.open(path, passphrase) as archive:
        players, name = all_players(), clean_name(archive.label.name)
        if _find_by_code(archive.label, players):
            return None
    alike = [player for player in players if len(players) == 1 or look_alike(player.listed_name, name)]
    return (name, alike[0]) if alike else None


def unpack(
    path: Path,
    *,
    into: Player | None = None,
    progress: Progress = lambda done, total: None,
    passphrase: str | None = None,
) -> UnpackResult:
    """Merge a packed player into the data folder.

    Players are told apart by code, never by name. `into` says that the file's player is that one, from now on.
    """
    with PlayerArchive.open(path, passphrase) as archive, roster_lock():
        target = _find_by_code(archive.label, all_players())
        draft = players_folder() / f".deleted-{secrets.token_hex(6)}"  # swept away if a crash leaves it
        try:
            source, unreadable = _extract_and_check(archive, draft / "arrived", into or target, progress)
            if into and target and into.code != target.code:
                _merge_duplicate(target, into)
            player = into or target or _add(archive.label, draft / "new")
            _add_aliases(player, archive.label.codes)
            others = [each for each in all_players() if each.code != player.code]
            revision, before = _revision(source), player.prescriptions()[-1:]
            guarded = _guard(source, player, archive.label)
            sessions, values = merge(source, player, others)
            _note_news(player, archive.label, revision, bool(sessions["added"] or sessions["extended"]))
            renamed = make_name_unique(player, others)
        finally:
            delete_folder(draft, ignore_errors=True)
    new = not (into or target)
    values = [name for name in dict.fromkeys(guarded + values) if not (renamed and name == "name")]
    counts = sessions["added"], sessions["extended"], sessions["moved"]
    replaced = before[0] if before and "prescription" in values else None
    return UnpackResult(player, new, renamed, *counts, values, unreadable, replaced)


def _guard(source: Player, player: Player, label: OwnerLabel) -> list[str]:
    """Let the therapist's word stand, and return the values that changed for it. The first release named no sender."""
    here = side_of(player)
    if label.invitation or (label.sender == "clinic" and here != "clinic"):
        return ["prescription"] * guard_home(source, player)
    from_home = label.sender == "home" or (label.sender is None and here == "clinic")
    if from_home and here != "home" and therapists_prescription(player):
        note_prescriber(player)
        return ["request"] * guard_clinic(source, player)
    return []


def _find_by_code(label: OwnerLabel, players: list[Player]) -> Player | None:
    same = [player for player in players if player.code.casefold() == label.codes[0].casefold()]
    same += [player for player in players if set(codes_of(player)) & set(label.codes)]
    return next(iter(same), None)


def _extract_and_check(
    archive: PlayerArchive, folder: Path, known: Player | None, progress: Progress
) -> tuple[Player, int]:
    if known:
        known.values.names()  # refuses a player whom a newer Barnstorm has written to
    folder.mkdir(parents=True)
    archive.extract(folder, known.folder if known else None, progress)
    try:
        return Player(folder), drop_unreadable_values(Player(folder))
    except NewerFile as error:
        raise GameError(
            Translatable(
                "Part of {path} was saved by a newer Barnstorm. Update Barnstorm. Nothing has been changed.",
                path=archive.path,
            )
        ) from error


def _revision(player: Player) -> int:
    return max((each.revision for each in player.prescriptions()), default=0)


def _note_news(player: Player, label: OwnerLabel, revision: int, brought_play: bool) -> None:
    """Note that a prescription has come home, or that a home was heard from. An undated file is news if it has play."""
    here = side_of(player)
    if here == "home":
        with suppress(DamagedFile):
            note_arrival(player)
    elif label.sender != "clinic" and (brought_play or (label.sent and (here or label.sender))):
        note_contact(player, label.sent or date.today(), revision)


def _add(label: OwnerLabel, draft: Path) -> Player:
    Player(draft).values.set("name", clean_name(label.name), stamp=0)
    return Player(rename(draft, players_folder() / label.codes[0]))


def _add_aliases(player: Player, codes: Sequence[str]) -> None:
    for code in sorted(set(codes) - set(codes_of(player))):
        player.values.set(f"{ALIAS}{code}", True)


def _merge_duplicate(duplicate: Player, player: Player) -> None:
    """The same person was listed twice, because an earlier file was opened as someone else's."""
    if any(person.player.code == duplicate.code for study in all_studies() for person in study.people()):
        raise GameError(
            Translatable(
                "This file is of {duplicate}, who is in a study and so stays a player of their own.",
                duplicate=duplicate.name,
            )
        )
    duplicate.refuse_if_playing()
    name = player.name
    merge(duplicate, player, [each for each in all_players() if each.code not in (duplicate.code, player.code)])
    player.local_values.merge(duplicate.local_values)
    if player.name != name:
        player.values.set("name", name, stamp=player.values.stamp("name"))
    _add_aliases(player, codes_of(duplicate))
    duplicate.delete()


def make_name_unique(player: Player, others: list[Player]) -> bool:
    """Add a number to the player's name if another has it, and return whether that was needed.

    The numbered name ranks just below the real one, so it is never taken back to the player's own computer.
    """
    name, taken = player.name, [other.listed_name for other in others]

    def is_free(wanted: str) -> bool:
        return not any(look_alike(wanted, other) for other in taken)

    if is_free(name):
        return False
    numbered = (f"{name[: MAX_NAME - 10]} ({number})" for number in count(2))
    free = next(filter(is_free, numbered))
    player.values.set("name", free, stamp=max(0, player.values.stamp("name") - 1))
    return True
