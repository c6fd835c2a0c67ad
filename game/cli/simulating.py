"""`simulate`: the controllers compared on simulated players."""

import json
import math
from pathlib import Path

import click

from bci.atomic import write_atomically
from game.cli.output import Progress, emit, json_option, table
from game.simulation.arms import ARMS
from game.simulation.comparison import Cohort, Comparison, Figure, compare
from game.simulation.families import FAMILIES
from game.simulation.targets import Target, targets
from game.store.io.files import data_folder

_COLUMNS = {
    "in_flow_percent": ("In flow, %", 1),
    "changes_a_minute": ("Changes a minute", 2),
    "overloaded_percent": ("Under 50 % success, %", 1),
    "recovery_seconds": ("Recovery, s", 0),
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
    default=Cohort.minutes,
    show_default=True,
    help="Of each session.",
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
    players: int, families: tuple[str, ...], minutes: float, seed: int, jobs: int, out: Path | None, as_json: bool
) -> None:
    """Compare the controllers on simulated players."""
    from game.simulation.charts import draw_charts

    if math.isnan(minutes):
        raise click.BadParameter("Give a number of minutes, such as 20.", param_hint="--minutes")
    folder = out or data_folder() / "simulation"
    folder.mkdir(parents=True, exist_ok=True)  # before the long work, in case it cannot be made
    cohort = Cohort(players, tuple(dict.fromkeys(families)) or Cohort.families, minutes, seed)
    comparison = compare(cohort, jobs, Progress("Simulating"))
    goals = targets(comparison)
    result = {"format": 1, **comparison.to_json(), "targets": [goal.to_json() for goal in goals]}
    write_atomically(folder / "figures.json", json.dumps(result, indent=1).encode())
    charts = [str(path) for path in draw_charts(comparison, folder)]
    words = (
        _cohort_words(cohort),
        _arms_table(comparison),
        _families_table(comparison),
        _targets_table(goals),
        f"Simulation is not evidence about people. The charts and figures are in {folder}",
    )
    emit(result | {"charts": charts}, "\n\n".join(words), as_json)


def _cohort_words(cohort: Cohort) -> str:
    heading = f"{cohort.players} simulated players, {cohort.minutes:g} minutes each. Means, with 95 % intervals."
    return "\n".join([heading, *(f"  {name}: {FAMILIES[name].description}" for name in cohort.families)])


def _arms_table(comparison: Comparison) -> str:
    rows = []
    for arm in ARMS:
        figures = comparison.figures(arm)
        cells = (figures[name].words(decimals) if name in figures else "" for name, (_, decimals) in _COLUMNS.items())
        rows.append((arm.label, *cells))
    return table(("Controller", *(title for title, _ in _COLUMNS.values())), rows)


def _families_table(comparison: Comparison) -> str:
    families = comparison.by_family()
    rows = [(arm.label, *(Figure.of(part.in_flow(arm)).words(0) for part in families.values())) for arm in ARMS]
    return table(("In flow by family, %", *families), rows)


def _targets_table(goals: list[Target]) -> str:
    rows = [
        (goal.name, goal.figure.words(2 if goal.bound == 1 else 1), f"{goal.side} {goal.bound:g}", goal.verdict)
        for goal in goals
    ]
    return table(("What flow aims for", "Measured", "Target", ""), rows)
