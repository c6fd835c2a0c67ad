"""Opens a packed file: finds whose it is, unpacks it beside the players, and only then merges it."""

import secrets
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from game.errors import GameError
from game.store.exchange.contents import ALIAS, Label, Progress, codes_of
from game.store.exchange.merging import merge, stamp_of
from game.store.exchange.reading import Parcel, open_parcel
from game.store.exchange.vetting import vet
from game.store.io.files import NewerFile, write_json
from game.store.players.player import Player
from game.store.players.roster import MAX_NAME, all_players, clean_name, listed_name, players_folder, roster_lock
from game.store.sessions.layout import is_running
from game.store.studies.study import all_studies


@dataclass(frozen=True)
class Opened:
    player: Player
    new: bool
    renamed: bool
    """Someone else here has their name, so a number was added to it."""
    added: int
    extended: int
    """Sessions that were here, and of which the file held more."""
    moved: int
    """Sessions that have been given to another player."""
    values: list[str]
    """The names of the values that the file had later ones of, such as "prescription"."""
    unreadable: int
    """Values that were left out."""


def doubt(path: Path) -> tuple[str, Player] | None:
    """The name in the file, and someone here who may be that person: their namesake, or the only player.

    None if the file's player is known here, or plainly new. Otherwise only a person can tell.
    """
    with open_parcel(path) as parcel:
        players, name = all_players(), clean_name(parcel.label.name)
        if _known(parcel.label, players):
            return None
    alike = [player for player in players if len(players) == 1 or listed_name(player).casefold() == name.casefold()]
    return (name, alike[0]) if alike else None


def unpack(path: Path, *, into: Player | None = None, progress: Progress = lambda done, total: None) -> Opened:
    """Players are told apart by code, never by name. `into` says that the file's player is that one, from now on."""
    with open_parcel(path) as parcel, roster_lock():
        target = _known(parcel.label, all_players())
        draft = players_folder() / f".deleted-{secrets.token_hex(6)}"  # swept away if a crash leaves it
        try:
            source, unreadable = _stage(parcel, draft / "arrived", into or target, progress)
            if into and target and into.code != target.code:
                _absorb(target, into)
            player = into or target or _add(parcel.label, draft / "new")
            _link(player, parcel.label.codes)
            others = [each for each in all_players() if each.code != player.code]
            sessions, values = merge(source, player, others)
            renamed = _keep_name_apart(player, others)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    new = not (into or target)
    values = [name for name in values if not (renamed and name == "name")]
    return Opened(player, new, renamed, sessions["added"], sessions["extended"], sessions["moved"], values, unreadable)


def _known(label: Label, players: list[Player]) -> Player | None:
    same = [player for player in players if player.code.casefold() == label.codes[0].casefold()]
    same += [player for player in players if set(codes_of(player)) & set(label.codes)]
    return next(iter(same), None)


def _stage(parcel: Parcel, folder: Path, known: Player | None, progress: Progress) -> tuple[Player, int]:
    if known:
        known.facts.names()  # refuses a player whom a newer Barnstorm has written to
    folder.mkdir(parents=True)
    parcel.extract(folder, known.folder if known else None, progress)
    try:
        return Player(folder), vet(Player(folder))
    except NewerFile as error:
        raise GameError(
            f"Part of {parcel.path} was saved by a newer Barnstorm. Update Barnstorm. Nothing has been changed."
        ) from error


def _add(label: Label, draft: Path) -> Player:
    _write_name(Player(draft), clean_name(label.name), 0)
    return Player(draft.rename(players_folder() / label.codes[0]))


def _link(player: Player, codes: Sequence[str]) -> None:
    for code in sorted(set(codes) - set(codes_of(player))):
        player.facts.set(f"{ALIAS}{code}", True)


def _absorb(double: Player, player: Player) -> None:
    """The same person was listed twice, because an earlier file was opened as someone else's."""
    if any(person.player.code == double.code for study in all_studies() for person in study.people()):
        raise GameError(f"This file is of {double.name}, who is in a study and so stays a player of their own.")
    if any(map(is_running, double.folder.glob("sessions/*/"))):
        raise GameError(f"{double.name} is playing in another Barnstorm window. Close that one first.")
    name = player.name
    merge(double, player, [each for each in all_players() if each.code not in (double.code, player.code)])
    if player.name != name:
        _write_name(player, name, stamp_of(player, "name"))
    _link(player, codes_of(double))
    double.delete()


def _keep_name_apart(player: Player, others: list[Player]) -> bool:
    """The numbered name ranks just below the real one, so it is never taken back to the player's own computer."""
    name, taken = player.name, {listed_name(other).casefold() for other in others}
    if name.casefold() not in taken:
        return False
    numbered = (f"{name[: MAX_NAME - 10]} ({number})" for number in count(2))
    free = next(each for each in numbered if each.casefold() not in taken)
    _write_name(player, free, max(0, stamp_of(player, "name") - 1))
    return True


def _write_name(player: Player, name: str, stamp: int) -> None:
    for suffix in ("json", "spare"):
        write_json(player.folder / f"name.{suffix}", {"stamp": stamp, "value": name})
