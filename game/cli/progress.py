"""This module holds the commands `progress` and `caseload`."""

from datetime import date
from typing import Any

import click

from game.analysis.player import progress_text
from game.analysis.player.caseload import caseload as read_caseload
from game.analysis.player.details import read_details
from game.analysis.player.progress import CaseloadEntry, PlayerProgress, player_progress
from game.cli.output import Progress, emit, json_option, table
from game.store.io.records import to_plain
from game.store.players.roster import require_player
from game.text import in_language
from game.text.language import ENGLISH, overriding_language


@click.command()
@click.option("--player", "name", required=True, metavar="ID", help="The player's name or code.")
@json_option
def progress(name: str, as_json: bool) -> None:
    """Show a player's ability, its change, their flags and a note for the record."""
    player = require_player(name)
    found, details = player_progress(player), read_details(player)
    with in_language(overriding_language() or ENGLISH):
        note = progress_text.record_note(found, details)
        totals = {"sessions": found.sessions, "minutes": found.minutes, "usable_eeg": found.usable_eeg}
        result = {**_entry(found), **totals, "games": _games(found)}
        rows = [
            (
                game,
                progress_text.ability_text(each.ability),
                progress_text.change_text(each.recent),
                progress_text.change_text(each.since_start),
                each.sessions,
            )
            for game, each in found.games.items()
        ]
        parts = [
            _name(found),
            "\n".join(f"{'Seen' if flag.seen else 'Flag'}: {flag.text}" for flag in found.flags),
            table(("Game", "Ability", "Lately", "Since the start", "Sessions"), rows) if rows else "",
            note,
        ]
    emit({**result, "details": to_plain(details), "note": note}, "\n\n".join(filter(None, parts)), as_json)


@click.command()
@json_option
def caseload(as_json: bool) -> None:
    """List every player with their flags, the most urgent first."""
    today = date.today()
    entries = read_caseload(today, Progress("Players read"))
    with in_language(overriding_language() or ENGLISH):
        if as_json:
            emit({"players": [_entry(each) for each in entries]}, "", as_json)
            return
        rows = [
            (
                _name(each),
                progress_text.ago_text(each.last_played, today),
                progress_text.ago_text(each.last_heard, today) if each.last_heard else "",
                progress_text.adherence_short(each.adherence) if each.adherence else "",
                each.trend.change if each.trend else "",
                progress_text.reasons_text(each),
            )
            for each in entries
        ]
    header = ("Player", "Last played", "Heard from home", "Last 4 weeks", "Ability", "Flags")
    emit({}, table(header, rows) if rows else "No players yet.", as_json)


def _name(entry: CaseloadEntry) -> str:
    return f"{entry.name} (simulated)" if entry.simulated else entry.name


def _entry(entry: CaseloadEntry) -> dict[str, Any]:
    names = ("code", "simulated", "state", "last_played", "last_heard", "adherence", "trend")
    flags = [{"kind": each.kind, "text": each.text, "urgency": each.urgency, "seen": each.seen} for each in entry.flags]
    return {"player": entry.name, "flags": flags, **to_plain({name: getattr(entry, name) for name in names})}


def _games(found: PlayerProgress) -> dict[str, Any]:
    return {
        game: {
            **to_plain(each),
            "ability": each.ability.level,
            "interval": [each.ability.low, each.ability.high],
            "simulated": found.simulated,
            "trend": [
                {**to_plain(one), "ability": one.ability.level, "interval": [one.ability.low, one.ability.high]}
                for one in each.trend
            ],
        }
        for game, each in found.games.items()
    }
