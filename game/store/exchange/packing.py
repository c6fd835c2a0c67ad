"""This module packs a player. Logs only grow, so whatever is read of a running session is a true beginning of it."""

import re
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from bci.atomic import replacing
from game.errors import GameError
from game.store.exchange.contents import FORMAT, LABEL, SUFFIX, OwnerLabel, Progress, codes_of, is_part
from game.store.io.files import data_folder
from game.store.io.formats import PACKED_PLAYER, NewerFile
from game.store.io.records import DamagedFile, to_plain
from game.store.players.player import Player
from game.store.sessions.layout import session_names
from game.store.sessions.stored import StoredSession


@dataclass(frozen=True)
class PackResult:
    """This says what a packed file holds, and what stayed behind."""

    file: Path
    sessions: int
    eeg: bool
    """It holds raw EEG."""
    blind: int
    """This many sessions stayed behind because their study is blind."""
    unreadable: int
    """This many sessions stayed behind because their settings are lost, or are a newer Barnstorm's."""


def file_name(player: Player, folder: Path, day: date, suffix: str = SUFFIX) -> Path:
    """Return a name that is free in that folder, and allowed on any system."""
    stem = " ".join(["Barnstorm", *re.sub(r'[<>:"/\\|?*.]', " ", player.name[:40]).split(), day.isoformat()])
    path, number = folder / f"{stem}{suffix}", 1
    while path.exists():
        number += 1
        path = folder / f"{stem} ({number}){suffix}"
    return path


def pack(player: Player, path: Path, *, eeg: bool = True, progress: Progress = lambda done, total: None) -> PackResult:
    """Write the player to `path`. A file of that name is replaced only once the new one is whole."""
    if path.resolve().is_relative_to(data_folder().resolve() / "players"):
        raise GameError(f"{path} is among the players' own files. Save it somewhere else.")
    label = OwnerLabel(player.name, codes_of(player))
    sessions = {name: _is_blind(player, name) for name in session_names(player.folder / "sessions")}
    withheld = {name for name, blind in sessions.items() if blind is not False}
    parts = [name for name in _parts(player, withheld) if eeg or not name.endswith(".raw")]
    _write(path, label, {name: player.folder / name for name in parts}, progress)
    packed = {name.split("/")[1] for name in parts if name.startswith("sessions/")}
    blind = sum(map(bool, sessions.values()))
    return PackResult(
        path, len(packed), any(name.endswith(".raw") for name in parts), blind, len(sessions) - len(packed) - blind
    )


def _is_blind(player: Player, session: str) -> bool | None:
    """Return whether the session's study is blind, or None if that cannot be told."""
    with suppress(DamagedFile, NewerFile):
        return StoredSession(player.folder / "sessions" / session).blind
    return None


def _parts(player: Player, withheld: set[str]) -> list[str]:
    """Return the names of the files to pack.

    What a controller learned in a blind session would give its arm away, so that stays behind with the session.
    So does the live panel's switch, or a therapist who left it on would show brain scores at home.
    """
    private = {"panel.json", "panel.spare", *(f"sessions/{session}" for session in withheld)}
    for name in player.values.names("controller"):
        if player.origin_of(name) in withheld:
            private |= {path.name for path in player.values.paths(name)}
    files = (path for path in player.folder.rglob("*") if path.is_file() and not path.is_symlink())
    names = (path.relative_to(player.folder).as_posix() for path in files)
    return sorted(name for name in names if is_part(name) and not private & {name, name.rpartition("/")[0]})


def _write(path: Path, label: OwnerLabel, parts: dict[str, Path], progress: Progress) -> None:
    with replacing(path) as file, zipfile.ZipFile(file, "w", compresslevel=3, strict_timestamps=False) as archive:
        archive.writestr(zipfile.ZipInfo(LABEL), PACKED_PLAYER.encode({"format": FORMAT, **to_plain(label)}))
        for done, (name, source) in enumerate(parts.items(), 1):
            shrinks = not name.endswith(".raw")  # EEG is mostly noise
            archive.write(source, name, zipfile.ZIP_DEFLATED if shrinks else zipfile.ZIP_STORED)
            progress(done, len(parts))
