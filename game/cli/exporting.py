"""This module holds the command `export`."""

from pathlib import Path

import click

from game.analysis import export as exporting
from game.analysis.export import subjects
from game.analysis.wording import count
from game.cli.output import Progress, emit, json_option, say, table
from game.errors import GameError
from game.store.players.roster import require_player
from game.store.studies.catalogue import require_study


@click.command()
@click.option("--format", "form", required=True, type=click.Choice(list(exporting.FORMATS), case_sensitive=False))
@click.option("--out", required=True, type=click.Path(path_type=Path), metavar="DIR", help="A new or empty folder.")
@click.option("--player", metavar="ID", help="Only this player. Default: everyone.")
@click.option("--study", metavar="NAME", help="Only this study.")
@click.option("--shift-dates", metavar="DAYS|random", help="Move dates back; random is 1 to 10 years, by person.")
@json_option
def export(form: str, out: Path, player: str | None, study: str | None, shift_dates: str | None, as_json: bool) -> None:
    """Write sessions as EEG-BIDS, CSV or EDF+, without names."""
    chosen, out = _chosen(player, study), out.expanduser()
    if shift_dates is not None:
        subjects.shift_dates(chosen, _days(shift_dates))
    sessions = exporting.export(chosen, form, out, Progress("Sessions exported"))
    incomplete = {subject.label: subject.caveats for subject in chosen if subject.caveats}
    for label, caveats in incomplete.items():
        say(f"Warning: The data of {label} is incomplete. {' '.join(caveats)}")
    key = {subject.label: subject.name for subject in chosen}
    words = f"Exported {count(sessions, 'session')} to {out}. This key is not in the export:\n"
    result = {"out": str(out), "format": form, "sessions": sessions, "people": key, "incomplete": incomplete}
    emit(result, words + table(("Label", "Person"), key.items()), as_json)


def _chosen(player: str | None, study: str | None) -> list[subjects.Subject]:
    if player is not None and study is not None:
        raise GameError("Give --player or --study, not both. With neither, everyone is exported.")
    if player is not None:
        return subjects.of_players([require_player(player)])
    return subjects.everyone() if study is None else subjects.of_study(require_study(study))


def _days(text: str) -> int | None:
    if text.strip().casefold() == "random":
        return None
    if text.strip().isdecimal() and len(text) < 9 and int(text) <= subjects.MOST_SHIFT:
        return int(text)
    raise GameError(
        f"--shift-dates is {text!r:.40}. Give the days to move back, up to {subjects.MOST_SHIFT}, or random."
    )
