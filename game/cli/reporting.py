"""This module holds the command `report`."""

from pathlib import Path

import click

from game.cli.output import Progress, emit, json_option
from game.errors import GameError
from game.store.players.roster import require_player
from game.store.studies.catalogue import require_study


@click.command()
@click.option("--player", metavar="ID", help="Report on this player, for a therapist.")
@click.option("--study", metavar="NAME", help="Report on this study, for a researcher.")
@click.option("--out", required=True, type=click.Path(path_type=Path), metavar="FILE", help="Such as report.html.")
@click.option("--sessions", is_flag=True, help="Add a part on each of the player's sessions to the two pages.")
@json_option
def report(player: str | None, study: str | None, out: Path, sessions: bool, as_json: bool) -> None:
    """Write one printable HTML file about a player or a study."""
    out = out.expanduser()
    if player is not None and study is None:
        from game.analysis.player.report import write_player_report

        write_player_report(require_player(player), out, Progress("Sessions read"), with_sessions=sessions)
    elif study is not None and player is None:
        from game.analysis.study.report import write_study_report

        write_study_report(require_study(study), out, Progress("People read"))
    else:
        raise GameError("A report is about one player or one study. Give either --player ID or --study NAME.")
    emit({"report": str(out)}, f"Wrote {out}. Open it in a browser.", as_json)
