"""This module lists, finds and adds the players of this computer. Folders are named by codes, never by people."""

import os
import secrets
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from game.errors import GameError
from game.store.io.files import data_folder
from game.store.players.player import Player
from game.store.sessions.layout import EVENTS, HEADER
from game.store.sessions.stored import StoredSession

MAX_NAME = 200


def players_folder() -> Path:
    """Return the folder that holds one folder for each player."""
    return data_folder() / "players"


def clean_name(name: str) -> str:
    cleaned = " ".join(unicodedata.normalize("NFC", name).split())
    if not cleaned or len(cleaned) > MAX_NAME or any(unicodedata.category(c) in ("Cc", "Cs") for c in cleaned):
        raise GameError(f"That name is empty, too long or unprintable. Use 1 to {MAX_NAME} letters, digits or signs.")
    return cleaned


def all_players() -> list[Player]:
    """Return every player, in the order of their names."""
    folders = [path for path in players_folder().glob("[!.]*") if path.is_dir()]
    return sorted(map(Player, folders), key=lambda player: (player.listed_name.casefold(), player.code))


def find_player(name: str) -> Player | None:
    """Return the player with that name, in any letter case, or with that code."""
    wanted = clean_name(name).casefold()
    found = [player for player in all_players() if wanted in (player.code, player.listed_name.casefold())]
    if len(found) > 1:
        codes = ", ".join(player.code for player in found)
        raise GameError(f"Several players are called {name!r}. Give one of their codes in place of the name: {codes}.")
    return next((player for player in found if player.name), None)  # reading the name refuses a newer format


def require_player(name: str) -> Player:
    """Return the player with that name or code, or raise GameError."""
    if player := find_player(name):
        return player
    raise GameError(f"There is no player {name!r} in {data_folder()}. Check the spelling, or let them play first.")


@contextmanager
def roster_lock() -> Iterator[None]:
    """Lock the list of players, so that two running copies cannot make the same player twice."""
    from filelock import FileLock, Timeout

    players_folder().mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(data_folder() / ".lock", timeout=30):
            for leftover in players_folder().glob(".deleted-*"):  # a deletion that a crash cut short
                shutil.rmtree(leftover, ignore_errors=True)
            yield
    except Timeout as error:
        raise GameError("Another Barnstorm is changing the list of players. Try again when it has done.") from error


def find_or_add_player(name: str) -> tuple[Player, bool]:
    """Return the player of that name, and whether they are new."""
    name = clean_name(name)
    with roster_lock():
        if player := find_player(name):
            return player, False
        code = secrets.token_hex(6)
        draft = Player(players_folder() / f".deleted-{code}")  # swept away if a crash leaves it
        draft.values.set("name", name)
        return Player(draft.folder.rename(players_folder() / code)), True


def _name_taken(name: str) -> GameError:
    return GameError(f"There is a player called {name} already. Add an initial or a number to tell them apart.")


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
        if any(
            other.code != player.code and other.listed_name.casefold() == name.casefold() for other in all_players()
        ):
            raise _name_taken(name)
        player.values.set("name", name)


def temporary_player(name: str) -> Player:
    """Make a player for a guest or the demo, outside the data folder and in no list. `delete` removes it."""
    player = Player(Path(tempfile.mkdtemp(prefix="barnstorm-")))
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


def find_session(name: str) -> StoredSession:
    """Find a session by its folder, or by its name among the sessions of all players."""
    named = [player.folder / "sessions" / name for player in all_players()] if Path(name).name == name else []
    for folder in (Path(name), *named):
        if os.path.isfile(folder / HEADER) or os.path.isfile(folder / EVENTS):  # noqa: PTH113 (any name is safe)
            return StoredSession(folder.absolute())
    raise GameError(f"There is no session {name!r}. Give its folder or its name; `barnstorm sessions` lists them.")
