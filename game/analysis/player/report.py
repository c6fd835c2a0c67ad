"""This module gathers what the report on a player says. assets/reports/player.html lays it out."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from markupsafe import Markup

from game.analysis.ability.assessment import GameProgress
from game.analysis.ability.change import Direction
from game.analysis.ability.histories import counted_play
from game.analysis.dates import day_of
from game.analysis.engagement_check import check_engagement, read_series
from game.analysis.pages import Progress, check_destination, write_page
from game.analysis.player import charts, details_text, progress_text
from game.analysis.player.details import LATEST_FLIGHTS, read_details
from game.analysis.player.entries import Entry, eeg_state, read_entry
from game.analysis.player.model_text import model_warnings, verdict_text
from game.analysis.player.progress import PlayerProgress, player_progress
from game.errors import GameError
from game.store.io.records import DamagedFile
from game.store.players.player import Player
from game.store.players.record import ClinicalRecord, read_record
from game.store.sessions.header import Purpose
from game.store.sessions.stored import UNREADABLE, StoredSession
from game.store.sessions.summary import Summary
from game.text import format_date, in_language, resolve_language, tr

MOST_GAMES = 9
_CHECKED_SESSIONS = 24
"""The engagement check reads this many of the latest sessions, so that years of play do not slow the report."""


def write_player_report(
    player: Player,
    path: Path,
    progress: Progress | None = None,
    *,
    with_sessions: bool = False,
    language: str | None = None,
) -> None:
    """Write two pages on a player, by default in their own language. `with_sessions` adds a part for every session."""
    check_destination(path)
    sessions, folders = player.sessions(), player.session_folders()
    with in_language(resolve_language(language or player.comfort.language)):
        found, flights = player_progress(player, sessions=sessions), counted_play(sessions)
        games = _listed_games(found)
        write_page(
            path,
            "player.html",
            found=found,
            games=games,
            charts=charts,
            words=progress_text,
            details_text=details_text,
            details=dict(list(read_details(player, sessions).items())[-MOST_GAMES - 1 :]),
            detailed=min(LATEST_FLIGHTS, len(flights)),
            running_head=_css_text(f"{found.name[:60]} · {format_date(found.day)}"),
            left_out=_left_out(sessions, flights, found.day),
            eeg=Counter(map(eeg_state, flights[-_CHECKED_SESSIONS:])),
            engagement_check=_engagement_sentence(flights, folders),
            models=[(card, verdict_text(card), model_warnings(card)) for card in player.models.cards()],
            entries=_entries(sessions, folders, progress) if with_sessions else [],
            **_personal(player),
        )


def _listed_games(found: PlayerProgress) -> list[GameProgress]:
    """Return the games that there is room for: any that fell, then the current ones, the most played first."""
    games = sorted(
        found.games.values(), key=lambda each: (not each.current, each.change != Direction.FELL, -each.sessions)
    )
    return games[:MOST_GAMES]


def _personal(player: Player) -> dict[str, Any]:
    record = ClinicalRecord()
    with suppress(DamagedFile):
        record = read_record(player)
    return {"record": record, "good_side": player.comfort.good_side}


def _entries(sessions: Sequence[Summary], folders: Mapping[str, Path], progress: Progress | None) -> list[Entry]:
    entries = []
    for number, summary in enumerate(sessions, 1):
        entries.append(read_entry(number, summary, StoredSession(folders[summary.session])))
        if progress:
            progress(number, len(sessions))
    return entries


def _engagement_sentence(flights: Sequence[Summary], folders: Mapping[str, Path]) -> str | None:
    """Return what the EEG has meant in play, or None without a trusted model. Stand-ins count only as a last resort."""
    trusted = [each for each in flights if each.eeg and each.eeg.trusted]
    own, series = [each for each in trusted if not each.stand_ins], []
    for summary in (own or trusted)[-_CHECKED_SESSIONS:]:
        with suppress(GameError, OSError, *UNREADABLE):
            series.append(read_series(StoredSession(folders[summary.session]).blocks()))
    if not series:
        return None
    sentence = check_engagement(series).sentence
    return sentence if own else f"{sentence} {tr('engagement.stand_in')}"


def _left_out(sessions: Sequence[Summary], flights: Sequence[Summary], today: date) -> Counter[str]:
    """Return why sessions are missing from the figures."""
    counted = {each.session for each in flights}
    found: Counter[str] = Counter()
    for summary in sessions:
        if summary.excluded or summary.problem:
            found["excluded" if summary.excluded else "unreadable"] += 1
        elif summary.session not in counted:
            found["bot" if summary.purpose == Purpose.PLAY and summary.bot else "other"] += 1
        elif (day_of(summary) or date.max) > today:
            found["misdated"] += 1
    return found


def _css_text(text: str) -> Markup:
    """Return text for a CSS string, with every character escaped, so that a name can be nothing but text."""
    return Markup("".join(f"\\{ord(character):06x}" for character in text))
