"""The command `simulate` compares the controllers on simulated players."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from bci.atomic import write_atomically
from bci.control import resolve_controller
from game.cli.output import Progress, emit, json_option, table
from game.simulation.arms import DEFAULT
from game.simulation.comparison import Cohort, Comparison, Figure, compare
from game.simulation.families import FAMILIES, HELD_OUT
from game.simulation.targets import Target, course_targets, session_targets
from game.store.io.files import data_folder

_COURSE_SESSIONS, _COURSE_MINUTES = 5, 10.0
_SESSION_COLUMNS = {
    "in_flow_percent": ("In flow, %", 1),
    "changes_a_minute": ("Changes per minute", 2),
    "overloaded_percent": ("Under 50 % success, %", 1),
    "recovery_seconds": ("Recovery, s", 0),
}
_COURSE_COLUMNS = {
    "in_flow_percent": ("In flow, %", 1),
    "first_session_percent": ("First session", 0),
    "from_fourth_session_percent": ("From the fourth", 0),
    "under_70_percent": ("Under 70 % success, %", 0),
    "changes_a_minute": ("Changes per minute", 2),
}


@click.command()
@click.option(
    "--players",
    type=click.IntRange(2, 5000),
    default=Cohort.players,
    show_default=True,
    help="More give narrower intervals.",
)
@click.option(
    "--family",
    "families",
    type=click.Choice(list(FAMILIES)),
    multiple=True,
    help="Repeat it for several. The default is all but `tuning`.",
)
@click.option(
    "--minutes",
    type=click.FloatRange(0, 120, min_open=True),
    help=f"The length of each session. The default is {Cohort.minutes:g} alone, and {_COURSE_MINUTES:g} in the course.",
)
@click.option(
    "--sessions",
    type=click.IntRange(0, 60),
    default=_COURSE_SESSIONS,
    show_default=True,
    help="The length of the course, in which players answer and state carries over. 0 leaves it out.",
)
@click.option(
    "--controller",
    "controllers",
    metavar="NAME",
    multiple=True,
    help="Add this controller or plug-in. It may be repeated.",
)
@click.option("--seed", type=click.IntRange(0), default=Cohort.seed, show_default=True, help="Chooses the cohort.")
@click.option("--jobs", type=click.IntRange(1, 64), default=1, show_default=True, help="Processes to use.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="A folder for the charts and figures. The default is in the data folder.",
)
@json_option
def simulate(
    players: int,
    families: tuple[str, ...],
    minutes: float | None,
    sessions: int,
    controllers: tuple[str, ...],
    seed: int,
    jobs: int,
    out: Path | None,
    as_json: bool,
) -> None:
    """Compare the controllers on simulated players."""
    from game.simulation.charts import draw_course_chart, draw_session_charts

    if minutes is not None and math.isnan(minutes):
        raise click.BadParameter("Give a number of minutes, such as 20.", param_hint="--minutes")
    extra = tuple(dict.fromkeys(map(resolve_controller, controllers)))
    folder = out or data_folder() / "simulation"
    folder.mkdir(parents=True, exist_ok=True)  # before the long work, in case it cannot be made
    families = tuple(dict.fromkeys(families)) or HELD_OUT
    cohort = Cohort(players, families, minutes or Cohort.minutes, seed, extra_controllers=extra)
    single = compare(cohort, jobs, Progress("Simulating one session"))
    result, words = _section(single, session_targets(single), draw_session_charts(single, folder))
    result = {"format": 1, "default": DEFAULT, **result, "course": None}
    if sessions:
        cohort = replace(cohort, minutes=minutes or _COURSE_MINUTES, sessions=sessions)
        course = compare(cohort, jobs, Progress("Simulating a course"))
        result["course"], more = _section(course, course_targets(course), [draw_course_chart(course, folder)])
        words += more
    write_atomically(folder / "figures.json", json.dumps(result, indent=1).encode())
    families_words = [f"  {name}: {FAMILIES[name].description}" for name in families]
    opening = "\n".join([f"{players} simulated players. Means, with 95 % intervals.", *families_words])
    closing = f"Simulation is not evidence about people. The charts and figures are in {folder}"
    emit(result, "\n\n".join([opening, *words, closing]), as_json)


def _section(comparison: Comparison, targets: list[Target], charts: list[Path]) -> tuple[dict[str, Any], list[str]]:
    """Return a comparison's JSON, and its paragraphs of text."""
    result = {**comparison.to_json(), "targets": [each.to_json() for each in targets], "charts": list(map(str, charts))}
    cohort = comparison.cohort
    heading = f"One session of {cohort.minutes:g} minutes, without answers"
    if cohort.sessions is not None:
        heading = f"A course of sessions: {cohort.sessions} of {cohort.minutes:g} minutes each"
    return result, [heading, _arms_table(comparison), _families_table(comparison), _targets_table(targets)]


def _arms_table(comparison: Comparison) -> str:
    figures = {arm: comparison.figures(arm) for arm in comparison.cohort.arms}
    wanted = _SESSION_COLUMNS if comparison.cohort.sessions is None else _COURSE_COLUMNS
    columns = {name: column for name, column in wanted.items() if any(name in each for each in figures.values())}
    rows = [
        (arm.label, *(each[name].words(decimals) if name in each else "" for name, (_, decimals) in columns.items()))
        for arm, each in figures.items()
    ]
    return table(("Controller", *(title for title, _ in columns.values())), rows)


def _families_table(comparison: Comparison) -> str:
    families = comparison.by_family()
    rows = [
        (arm.label, *(Figure.of(part.in_flow(arm)).words(0) for part in families.values()))
        for arm in comparison.cohort.arms
    ]
    return table(("In flow by family, %", *families), rows)


def _targets_table(targets: list[Target]) -> str:
    rows = [
        (each.name, each.figure.words(2 if each.bound == 1 else 1), f"{each.side} {each.bound:g}", each.verdict)
        for each in targets
    ]
    return table((f"What {DEFAULT} aims for", "Measured", "Target", ""), rows)
