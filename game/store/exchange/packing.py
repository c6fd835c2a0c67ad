"""This module packs a player. Logs only grow, so whatever is read of a running session is a true beginning of it."""

import re
import zipfile
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from bci.atomic import replacing
from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.contents import FORMAT, LABEL, SUFFIX, OwnerLabel, Progress, codes_of, is_part
from game.store.exchange.passphrases import locking
from game.store.io.backlog import wait_until_written
from game.store.io.copies import file_size, original_name
from game.store.io.files import data_folder, free_path
from game.store.io.formats import PACKED_PLAYER, NewerFile
from game.store.io.records import DamagedFile, to_plain
from game.store.players.contact import side_of
from game.store.players.player import Player
from game.store.sessions.layout import is_blank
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
    return free_path(folder, stem, suffix)


def pack(
    player: Player,
    path: Path,
    *,
    eeg: bool = True,
    progress: Progress = lambda done, total: None,
    passphrase: str | None = None,
    only: Collection[str] | None = None,
) -> PackResult:
    """Write the player to `path`. A file of that name is replaced only once the new one is whole.

    A study's site names the `only` sessions to pack, and those go even if they are blind.
    """
    if error := wait_until_written(player.folder):  # the file would lack what is still in memory
        raise error
    label = OwnerLabel(player.name, codes_of(player), side_of(player), date.today())
    folders = {name: folder for name, folder in player.session_folders().items() if not is_blank(folder)}
    sessions = {name: is_blind_session(folder) for name, folder in folders.items()}
    withheld = {name for name, blind in sessions.items() if (blind is not False if only is None else name not in only)}
    files = _value_files(player, withheld) | _other_files(player, withheld)
    parts = {name: files[name] for name in sorted(files) if is_part(name) and (eeg or not name.endswith(".raw"))}
    write_packed(path, label, parts, progress, passphrase)
    packed = {name.split("/")[1] for name in parts if name.startswith("sessions/")}
    blind = sum(map(bool, sessions.values()))
    return PackResult(
        path, len(packed), any(name.endswith(".raw") for name in parts), blind, len(sessions) - len(packed) - blind
    )


def is_blind_session(folder: Path) -> bool | None:
    """Return whether the session's study is blind, or None if that cannot be told."""
    with suppress(DamagedFile, NewerFile):
        return StoredSession(folder).blind
    return None


def tells_of_arm(name: str) -> bool:
    """Return whether the value of that name would give away the arm of a blind session that it was learned in."""
    return not name.partition("-")[0].endswith(("calibration", "unfinished", "model"))


def _value_files(player: Player, withheld: set[str]) -> dict[str, Path]:
    """Return the file to pack for each value and for its spare.

    What a controller learned in a blind session, or where it settled, would give its arm away, so that stays behind.
    So does the live panel's switch, or a therapist who left it on would show brain scores at home.
    """
    files: dict[str, Path] = {}
    for name in player.values.unsorted_names() - {"panel"}:
        if withheld and tells_of_arm(name) and player.origin_of(name) in withheld:
            continue
        current = None
        with suppress(NewerFile):
            current = player.values.current_file(name)
        files |= {path.name: current or path for path in player.values.paths(name) if _is_own_file(current or path)}
    return files


def _other_files(player: Player, withheld: set[str]) -> dict[str, Path]:
    """Return the files of models, sessions and protocols' runs by their original names, taking the longest copy."""
    found: dict[str, list[Path]] = defaultdict(list)
    for path in sorted([*player.folder.glob("models/*"), *player.folder.glob("courses/**/*")]):
        found["/".join(map(original_name, path.relative_to(player.folder).parts))].append(path)
    for session, folders in player.session_copies().items():
        for path in [path for folder in folders for path in folder.iterdir() if session not in withheld]:
            found[f"sessions/{session}/{original_name(path.name)}"].append(path)
    own = {name: [*filter(_is_own_file, paths)] for name, paths in found.items()}
    return {name: max(paths, key=file_size) for name, paths in own.items() if paths}


def _is_own_file(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def write_packed(
    path: Path,
    label: OwnerLabel,
    parts: dict[str, Path],
    progress: Progress = lambda done, total: None,
    passphrase: str | None = None,
) -> None:
    """Write a packed file that holds the label, and these files under these names."""
    if path.resolve().is_relative_to(data_folder().resolve() / "players"):
        raise GameError(Translatable("{path} is among the players' own files. Save it somewhere else.", path=path))
    with (
        replacing(path) as outer,
        locking(outer, passphrase) as file,
        zipfile.ZipFile(file, "w", compresslevel=3, strict_timestamps=False) as archive,
    ):
        archive.writestr(zipfile.ZipInfo(LABEL), PACKED_PLAYER.encode({"format": FORMAT, **to_plain(label)}))
        for done, (name, source) in enumerate(parts.items(), 1):
            shrinks = not name.endswith(".raw")  # EEG is mostly noise
            archive.write(source, name, zipfile.ZIP_DEFLATED if shrinks else zipfile.ZIP_STORED)
            progress(done, len(parts))
