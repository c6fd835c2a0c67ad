"""This module lists every player with their flags, the most urgent first.

Two caches keep that quick, and deleting them loses nothing. One holds each player's findings, which last until their
files change. The other holds the finished list, which also lasts only for the day.
"""

import os
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TypeVar

from bci.plugins import PluginError
from game import __version__
from game.analysis.ability.assessment import assess
from game.analysis.ability.histories import counted_play
from game.analysis.pages import Progress
from game.analysis.player.progress import UNREADABLE, CaseloadEntry, Findings, caseload_entry, read_findings
from game.analysis.player.setup import enrolled_codes
from game.errors import GameError
from game.store.computer import chosen_headset, computer_site
from game.store.io.copies import group_copies
from game.store.io.files import data_folder
from game.store.io.formats import CASELOAD
from game.store.io.records import Record
from game.store.players.player import CASELOAD_CACHES, Player
from game.store.players.roster import all_players, players_folder
from game.store.sessions.blinding import UNBLINDED, studies_folder
from game.store.sessions.header import Ending
from game.store.sessions.layout import EVENTS

Stamps = dict[str, int]
"""Stamps give the time of the last change of some paths within the players' folder, in ns, or 0 for a missing one."""
_TICK_NS, _COARSE_TICK_NS = 20_000_000, 2_000_000_000
"""Two changes within a tick of a file system's clock get the same time. FAT, which keeps whole seconds, is coarse."""
_UNSURE = -1
_WATCHED_SESSIONS = 5
_TROUBLE = (GameError, PluginError, OSError)


class _Known(Record):
    """These findings hold for as long as the stamps do."""

    stamps: Stamps
    findings: Findings


class _FindingsCache(Record):
    """This cache holds the findings on each player by their code."""

    key: str
    players: dict[str, _Known]


class _ListCache(Record):
    """This cache holds the list as it was last shown."""

    key: str
    stamps: Stamps
    entries: list[CaseloadEntry]


_Cache = TypeVar("_Cache", _FindingsCache, _ListCache)


def caseload(today: date | None = None, progress: Progress | None = None) -> list[CaseloadEntry]:
    """Return an entry for every player, the most urgent first. `progress` is told of players who must be read anew."""
    today, enrolled, has_headset = today or date.today(), enrolled_codes(), chosen_headset() != "none"
    list_path, findings_path = (data_folder() / name for name in CASELOAD_CACHES)
    unblinded = sorted(path.parent.name for path in studies_folder().glob(f"*/{UNBLINDED}"))
    findings_key = f"{__version__} {computer_site()} {unblinded}"
    list_key = f"{findings_key} {today} {has_headset} {sorted(enrolled)}"
    if (listed := _read(list_path, _ListCache, list_key)) and _stamps(listed.stamps) == listed.stamps:
        return listed.entries
    stamps, players = _settled_stamps(["."]), all_players()
    cached = _read(findings_path, _FindingsCache, findings_key)
    known = _current_findings(players, cached.players if cached else {}, progress)
    entries = [
        caseload_entry(known[each.code].findings, today, enrolled, has_headset=has_headset)
        if each.code in known
        else CaseloadEntry(each.code, each.listed_name, (UNREADABLE,))
        for each in players
    ]
    entries.sort(key=_urgency)
    for each in known.values():
        stamps |= each.stamps
    with suppress(OSError):  # a full or read-only disk must still list
        if known != (cached.players if cached else {}):
            CASELOAD.write(findings_path, _FindingsCache(findings_key, known))
        if players and len(known) == len(players):
            CASELOAD.write(list_path, _ListCache(list_key, stamps, entries))
    return entries


def _urgency(entry: CaseloadEntry) -> tuple[object, ...]:
    """New flags come first, then seen ones, then those who wait to be set up, and last the discharged."""
    worst = entry.flags[0].rank if entry.flags else (True, 99)
    waiting = entry.next_step not in ("none", "train", "study")
    return entry.state == "discharged", worst, -sum(not flag.seen for flag in entry.flags), not waiting


def _current_findings(
    players: Sequence[Player], cached: dict[str, _Known], progress: Progress | None
) -> dict[str, _Known]:
    """Return the findings on those who can be read. One player's damaged file must not hide the others."""
    copies = group_copies(players_folder().glob("[!.]*"))
    folders = {
        player.code: [copy.name + part for copy in copies.get(player.code, ()) for part in ("", "/sessions", "/local")]
        for player in players
    }
    known = {
        code: each
        for code, each in cached.items()
        if folders.get(code) and _stamps([*folders[code], *each.stamps]) == each.stamps
    }
    stale = [player for player in players if player.code not in known]
    # Listing sessions may write the player's index, so all are listed before any stamp is taken.
    for done, player in enumerate(stale, 1):
        with suppress(*_TROUBLE):
            folders[player.code] += _unfinished_logs(player)
        if progress:
            progress(done, 2 * len(stale))
    for done, player in enumerate(stale, len(stale) + 1):
        with suppress(*_TROUBLE):
            stamps, flights = _settled_stamps(folders[player.code]), counted_play(player.sessions())
            known[player.code] = _Known(stamps, read_findings(player, flights, assess(flights)))
        if progress:
            progress(done, 2 * len(stale))
    return known


def _unfinished_logs(player: Player) -> list[str]:
    """Return the latest logs that may yet grow or arrive, which changes the time of no folder that is watched."""
    ended = {each.session for each in player.sessions() if each.ending != Ending.INTERRUPTED}
    latest = list(player.session_folders().items())[-_WATCHED_SESSIONS:]
    return [os.path.relpath(folder / EVENTS, players_folder()) for name, folder in latest if name not in ended]


def _stamps(paths: Iterable[str]) -> Stamps:
    root, stamps = f"{players_folder()}{os.sep}", {}
    for path in paths:
        try:
            stamps[path] = os.stat(root + path).st_mtime_ns  # noqa: PTH116 (thrice as fast)
        except OSError:
            stamps[path] = 0
    return stamps


def _settled_stamps(paths: Sequence[str]) -> Stamps:
    """Return stamps that any later change will alter. A path that has only just changed gets one that never matches."""
    if any(abs(time.time_ns() - stamp) < _TICK_NS for stamp in _stamps(paths).values()):
        time.sleep(_TICK_NS / 1e9)
    now = time.time_ns()
    return {
        path: _UNSURE if abs(now - stamp) < (_TICK_NS if stamp % 10**9 else _COARSE_TICK_NS) else stamp
        for path, stamp in _stamps(paths).items()
    }


def _read(path: Path, kind: type[_Cache], key: str) -> _Cache | None:
    with suppress(*_TROUBLE):
        if (cache := CASELOAD.read(path, kind)).key == key:
            return cache
    return None
