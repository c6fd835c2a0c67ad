"""This module gathers what the report on a player says. assets/reports/player.html words it."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from game.analysis.blocks import share
from game.analysis.engagement_check import check_engagement
from game.analysis.pages import Progress, check_destination, write_page
from game.analysis.player.adherence import adherence
from game.analysis.player.entries import Entry, read_entry
from game.analysis.player.model_text import model_warnings, verdict_text
from game.analysis.player.overview import history_chart, recent_weeks, weeks_chart
from game.analysis.player.trends import Trend, find_trends
from game.errors import GameError
from game.store.players.player import Player
from game.store.players.settings import Calibration, Prescription
from game.store.sessions.header import Purpose
from game.store.sessions.stand_ins import StandIns, stand_ins
from game.store.sessions.stored import StoredSession
from game.text import tr


def write_player_report(player: Player, path: Path, progress: Progress | None = None) -> None:
    check_destination(path)
    summaries, folders, entries = player.sessions(), player.session_folders(), []
    for number, summary in enumerate(summaries, 1):
        entries.append(read_entry(number, summary, StoredSession(folders[summary.session])))
        if progress:
            progress(number, len(summaries))
    flights = _flights(entries)
    trends = find_trends(flights)
    # Of the games of the last session, the one that has been played most often has the soundest trend.
    current = max(trends, key=lambda trend: (trend.entries[-1].number, len(trend.entries)), default=None)
    write_page(
        path,
        "player.html",
        name=player.name,
        entries=entries,
        flights=flights,
        trends=trends,
        current=current,
        history=history_chart(trends) if trends else None,
        left_out=_left_out(entries, flights),
        engagement_check=_engagement_sentence(flights),
        models=[(card, verdict_text(card), model_warnings(card)) for card in player.models.cards()],
        **_settings(player, current, stand_ins(bot=all(entry.summary.bot for entry in flights or entries))),
        **_recent(flights, player.prescriptions(), trends),
    )


def _flights(entries: Sequence[Entry]) -> list[Entry]:
    """Return the play that counts. A bot's does only where nobody else played, as in a trial of the product."""
    played = [each for each in entries if each.summary.purpose == Purpose.PLAY and each.summary.seconds]
    played = [each for each in played if not each.summary.excluded]
    return [each for each in played if not each.summary.bot] or played


def _engagement_sentence(flights: Sequence[Entry]) -> str | None:
    """Return what the EEG has meant in play, or None without a trusted model. Stand-ins count only as a last resort."""
    read = [entry for entry in flights if entry.series]
    own = [entry for entry in read if entry.own_eeg and not entry.summary.bot]
    if not read:
        return None
    sentence = check_engagement(entry.series for entry in own or read if entry.series).sentence
    return sentence if own else f"{sentence} {tr('engagement.stand_in')}"


def _left_out(entries: Sequence[Entry], flights: Sequence[Entry]) -> Counter[str]:
    """Return why sessions are missing from the first page."""
    counted, today = {entry.number for entry in flights}, date.today()
    found: Counter[str] = Counter()
    for entry in entries:
        summary = entry.summary
        if summary.excluded or summary.problem:
            found["excluded" if summary.excluded else "unreadable"] += 1
        elif entry.number not in counted:
            found["bot" if summary.purpose == Purpose.PLAY and summary.bot else "other"] += 1
        elif entry.started is None or entry.started.date() > today:
            found["misdated"] += 1
    return found


def _settings(player: Player, current: Trend | None, used: StandIns) -> dict[str, Any]:
    prescription: Prescription | None = None
    calibration: Calibration | None = None
    with suppress(GameError):  # the template says that the prescription could not be read
        prescription = player.prescription
        if current:
            calibration = player.calibration(current.game, current.conditions.get("ladder", ""), used)
        else:
            calibration = player.calibration(prescription.game, prescription.ladder, used)
    return {"prescription": prescription, "calibration": calibration}


def _recent(flights: Sequence[Entry], prescriptions: Sequence[Prescription], trends: Sequence[Trend]) -> dict[str, Any]:
    today = date.today()
    weeks = recent_weeks(flights, prescriptions, today)
    shown = [entry for entry in flights if entry.started and weeks[0].first <= entry.started.date() <= today]
    numbers = {entry.number for entry in shown}
    real = [entry.summary.eeg for entry in shown if entry.summary.eeg and entry.own_eeg]
    return {
        "weeks": weeks,
        "chart": weeks_chart(weeks, trends),
        "adherence": adherence([entry.summary for entry in flights], prescriptions, today),
        "shown": shown,
        "breaks": [trend for trend in trends if trend.mark and trend.entries[0].number in numbers],
        "eeg": Counter(entry.eeg for entry in shown),
        "usable": share(sum(eeg.usable for eeg in real), sum(eeg.windows for eeg in real)),
    }
