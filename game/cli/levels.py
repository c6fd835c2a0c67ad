"""This module holds the commands `calibrate` and `optimal-level`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from bci.control import performance_index
from game.cli.options import (
    Number,
    SessionOptions,
    game_option,
    ladder_option,
    opened_player,
    player_option,
    run,
    with_session_options,
)
from game.cli.output import emit, json_option, say, table
from game.errors import GameError
from game.session.plans.calibration import LEVEL_SECONDS, CalibrationOptions, calibration_plan, has_trials
from game.session.plans.play import chosen_ladder
from game.session.session import Session
from game.store.io.records import to_plain


@click.command()
@player_option
@game_option
@ladder_option
@click.option("--seconds", type=Number(1, 3600), help="At each level. Default: 25, or --minutes shared among them.")
@click.option("--may-shorten", is_flag=True, help="End early once it is clearly too fast.")
@click.option("--resume", is_flag=True, help="Go on from an unfinished run.")
@with_session_options
@json_option
def calibrate(
    name: str, game: str | None, ladder: str | None, session_options: SessionOptions, as_json: bool, **choices: Any
) -> None:
    """Find the player's easy, optimal and hard levels."""
    with session_options.rig() as rig, opened_player(name) as player:
        levels = chosen_ladder(player, game, ladder)
        shared = session_options.minutes and 60 * session_options.minutes / levels.calibration_levels
        options = CalibrationOptions(choices.pop("seconds") or shared or LEVEL_SECONDS, **choices)
        session = Session(calibration_plan(levels, options), player, rig)
        run(session)
    if session.result is None:
        raise GameError("The calibration was stopped before its end. Add --resume to go on from there.")
    result = {**to_plain(session.result), "session": str(session.folder), "bot": rig.bot is not None}
    if not has_trials((row["level"], row["tc"], row["tm"], row["oh"]) for row in result["levels"]):
        say("Warning: No level lasted long enough for a trial, so this result was not stored. Give more --minutes.")
    emit(result, "A bot (simulated player) played.\n" * result["bot"] + _words(result), as_json)


@click.command("optimal-level")
@click.argument("sheet", type=click.Path(path_type=Path))
@json_option
def optimal_level(sheet: Path, as_json: bool) -> None:
    """Compute the performance index of a sheet with the columns level, TC, TM and OH."""
    from bci.formats.sheets import read_sheet

    rows = read_sheet(sheet)
    if not has_trials(rows):
        say(f"Warning: {sheet} has nothing collected or missed at any level, so its index says nothing.")
    try:
        result = performance_index(rows).to_json()
    except ValueError as error:
        raise GameError(f"{sheet}: {error}") from error
    emit(result, _words(result), as_json)


def _words(result: Mapping[str, Any]) -> str:
    rows = [
        (row["level"], row["tc"], row["tm"], row["oh"], f"{row['pi']:7.4f}", f"{row['pi_percent']:6.2f}")
        for row in result["levels"]
    ]
    lines = [table(("Level", "TC", "TM", "OH", "PI", "%PI"), rows), ""]
    lines.append("Easy {easy}, optimal {optimal}, hard {hard}.".format_map(result))
    if result["level_80"] is not None:
        lines.append(f"The fitted curve gives 80 % success at level {result['level_80']:.1f}.")
    if result.get("shortened"):
        lines.append("The run was shortened, so the optimal level is the fitted one, not the index's.")
    return "\n".join(lines)
