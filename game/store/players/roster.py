"""This module lists, finds and adds the players of this computer. Folders are named by codes, never by people."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from bci.atomic import DRAFTS, delete_abandoned_drafts
from bci.locked_files import delete_folder
from bci.translatable import Translatable
from game.errors import GameError
from game.store.io.backlog import list_folder, may_wait, waiting_for_room
from game.store.io.codes import random_code
from game.store.io.copies import without_copies
from game.store.io.files import data_folder
from game.store.players.names import clean_name, look_alike, name_key
from game.store.players.player import Player
from game.store.sessions.layout import EVENTS, HEADER

if TYPE_CHECKING:
    from game.store.sessions.stored import StoredSession

_OLDER_DRAFTS = (".????????.tmp", ".*.model.*.part")
"""Earlier releases gave their drafts these names."""


def players_folder() -> Path:
    """Return the folder that holds one folder for each player."""
    return data_folder() / "players"


def all_players() -> list[Player]:
    """Return every player once, in the order of their names."""
    folders = without_copies(folder for folder in list_folder(players_folder(), "[!.]*") if _holds_anything(folder))
    return sorted(map(Player, folders), key=lambda player: (player.listed_name.casefold(), player.code))


def find_player(name: str) -> Player | None:
    """Return the player with that name, however it is spelt, or with that code."""
    wanted = name_key(clean_name(name))
    found = [player for player in all_players() if wanted in (player.code, name_key(player.listed_name))]
    # Earlier releases let names differ by an invisible mark alone.
    found = [player for player in found if player.listed_name.casefold() == name.strip().casefold()] or found
    if len(found) > 1:
        codes = ", ".join(player.code for player in found)
        raise GameError(
            Translatable(
                "Several players are called {name!r}. Give one of their codes in place of the name: {codes}.",
                name=name,
                codes=codes,
            )
        )
    return next((player for player in found if player.name), None)  # reading the name refuses a newer format


def require_player(name: str) -> Player:
    """Return the player with that name or code, or raise GameError."""
    if player := find_player(name):
        return player
    raise GameError(
        Translatable(
            "There is no player {name!r} in {data_folder}. Check the spelling, or let them play first.",
            name=name,
            data_folder=data_folder(),
        )
    )


def player_with_code(code: str) -> Player:
    """Return the player with that code, without reading the others unless only a copy of their folder is left."""
    folder = players_folder() / code
    return Player(folder) if folder.is_dir() else require_player(code)


@contextmanager
def roster_lock() -> Iterator[None]:
    """Lock the list of players, so that two running copies cannot make the same player twice."""
    from filelock import FileLock, Timeout

    with ExitStack() as locked:
        try:
            players_folder().mkdir(parents=True, exist_ok=True)
            locked.enter_context(FileLock(data_folder() / ".lock", timeout=30))
        except Timeout as error:
            raise GameError(
                Translatable("Another Barnstorm is changing the list of players. Try again when it has done.")
            ) from error
        except OSError:
            if not may_wait():
                raise
        else:
            _delete_debris()
        yield


def find_or_add_player(name: str) -> tuple[Player, bool]:
    """Return the player of that name, and whether they are new."""
    cleaned = clean_name(name)
    with roster_lock():
        if player := find_player(name):
            return player, False
        _refuse_taken_name(cleaned)
        player = Player(players_folder() / random_code(6))
        player.values.set("name", cleaned)
        return player, True


def add_player(name: str) -> Player:
    """Make a new player, or raise GameError if the name is taken."""
    player, new = find_or_add_player(name)
    if not new:
        raise _name_taken(name)
    return player


def rename_player(player: Player, name: str) -> None:
    """Change a player's name, or raise GameError if the name is taken."""
    name = clean_name(name)
    with roster_lock():
        _refuse_taken_name(name, player)
        player.values.set("name", name)


def temporary_player(name: str) -> Player:
    """Make a player for a guest or the demo, outside the data folder and in no list. `delete` removes it."""
    try:
        folder = Path(tempfile.mkdtemp(prefix="barnstorm-"))
    except OSError:  # a guest may play on a full disk too; the name marks the folder as debris
        folder = players_folder() / f".deleted-{random_code(6)}"
    player = Player(folder)
    with waiting_for_room():
        player.values.set("name", name)
    return player


@contextmanager
def unkept_player(name: str) -> Iterator[Player]:
    """Lend a temporary player, who is deleted afterwards with all that was recorded."""
    player = temporary_player(name)
    try:
        yield player
    finally:
        player.delete()


def find_session(name: str) -> "StoredSession":
    """Find a session by its folder, or by its name among the sessions of all players."""
    from game.store.sessions.stored import StoredSession  # the home screen must not wait for it

    named = [player.session_folders().get(name) for player in all_players()] if Path(name).name == name else []
    for folder in (Path(name), *filter(None, named)):
        if os.path.isfile(folder / HEADER) or os.path.isfile(folder / EVENTS):  # noqa: PTH113 (any name is safe)
            return StoredSession(folder.absolute())
    raise GameError(
        Translatable(
            "There is no session {name!r}. Give its folder or its name; `barnstorm sessions` lists them.", name=name
        )
    )


def _holds_anything(folder: Path) -> bool:
    return bool(list_folder(folder, "[!.]*"))


def _name_taken(name: str) -> GameError:
    return GameError(
        Translatable(
            "There is a player called {name} already. Add an initial or a number to tell them apart.", name=name
        )
    )


def _refuse_taken_name(name: str, owner: Player | None = None) -> None:
    for other in all_players():
        if look_alike(other.listed_name, name) and not (owner and owner.code == other.code):
            raise _name_taken(other.listed_name)


def _delete_debris() -> None:
    """Delete what kills have left. Everything that makes or deletes a player or a study holds the roster's lock."""
    for leftover in data_folder().glob("*/.deleted-*"):
        delete_folder(leftover, ignore_errors=True)
    for depth in ("", "*/", "*/*/", "*/*/models/", "*/*/local/"):
        for pattern in (DRAFTS, *_OLDER_DRAFTS):
            delete_abandoned_drafts(data_folder(), depth + pattern)
    for folder in players_folder().glob("[!.]*"):
        with suppress(OSError):
            folder.rmdir()  # only if it is empty
