"""This module holds the commands that plan a study: `study check` and `study power`."""

from collections.abc import Sequence

import click

from game.cli.options import Number
from game.cli.output import emit, json_option, say, table
from game.cli.running import arm_option
from game.errors import GameError
from game.study.advice import design_warnings
from game.study.contrast import choose_contrast
from game.study.loading import load_protocol
from game.study.ordering import sample_steps
from game.study.outcomes import explain_outcome, outcome_names
from game.study.visit import written_seconds


@click.command()
@click.argument("protocol")
@arm_option
@json_option
def check(protocol: str, arms: Sequence[str], as_json: bool) -> None:
    """Check a protocol file, list its steps in one of their orders, and warn of a weak design."""
    loaded = load_protocol(protocol, arms)
    steps, contrast = sample_steps(loaded), choose_contrast(loaded)
    rows = [(each.visit, each.spec.kind, each.name, each.arm, sum(written_seconds(loaded, each))) for each in steps]
    header, minutes = ("visit", "kind", "name", "arm", "seconds"), sum(row[-1] for row in rows) / 60
    listed = table([each.capitalize() for each in header], [(*row[:3], row[3] or "", f"{row[4]:g}") for row in rows])
    outcomes, warnings = outcome_names(loaded), list(design_warnings(loaded, loaded.primary, contrast))
    words = f"{listed}\n\nTimed blocks: at most {minutes:.1f} min. Outcomes: {', '.join(outcomes) or 'none'}."
    words += f"\nPrimary contrast: {' against '.join(contrast)}." if contrast else ""
    words += f"\n{meaning}" if (meaning := explain_outcome(loaded, loaded.primary or "")) else ""
    result = {"steps": [dict(zip(header, row, strict=True)) for row in rows], "minutes": minutes}
    emit({**result, "outcomes": outcomes, "contrast": contrast, "warnings": warnings}, words, as_json)
    for warning in warnings:
        say(f"Warning: {warning}")


@click.command()
@click.option("--design", type=click.Choice(["crossover", "parallel"]), help="Default: the protocol's, or crossover.")
@click.option("--protocol", metavar="NAME|FILE", help="Take the design and the number of arms from it.")
@click.option("--effect", type=Number(-1e9, 1e9), required=True, help="The difference to find: in SDs, unless --sd.")
@click.option("--sd", type=Number(0, 1e9, min_open=True), default=1.0, help="The outcome's SD, in the effect's unit.")
@click.option(
    "--correlation",
    type=Number(-0.99, 0.99),
    help="Parallel: with the baseline (default 0). Crossover: of the two arms (default 0.5, so the effect is dz).",
)
@click.option("--dropout", type=Number(0, 0.95), default=0.0, help="The share of people who give no outcome.")
@click.option("--arms", type=click.IntRange(2, 8), help="Default: the protocol's, or 2.")
@click.option("--alpha", type=Number(1e-6, 0.5), default=0.05, show_default=True, help="Two-sided.")
@click.option("--power", "wanted", type=Number(0.1, 0.9999), help="Default: 0.8.")
@click.option("--people", type=click.IntRange(2, 10**6), help="Give the power of this many people in all, instead.")
@json_option
def power(
    design: str | None,
    protocol: str | None,
    effect: float,
    sd: float,
    correlation: float | None,
    dropout: float,
    arms: int | None,
    alpha: float,
    wanted: float | None,
    people: int | None,
    as_json: bool,
) -> None:
    """Give the number of people that a design needs to find an effect in its primary contrast."""
    from game.analysis.study.power import Assumptions, remaining, to_enrol

    if people and wanted:
        raise GameError("--people gives the power, and --power the people. Give one of them.")
    if not 0 < abs(effect / sd) <= 100:
        raise GameError("The effect must be more than 0 and at most 100 SDs. Check --effect and --sd.")
    if loaded := load_protocol(protocol) if protocol else None:
        design, arms = design or loaded.design, arms or len(loaded.arms)
    design, arms, parallel = design or "crossover", arms or 2, design == "parallel"
    plan = Assumptions(parallel, effect / sd, (0.0 if parallel else 0.5) if correlation is None else correlation, alpha)
    groups = arms if parallel else 1
    analysed = remaining(people // groups, dropout) if people else plan.needed(wanted or 0.8)
    if analysed < plan.fewest:
        raise GameError(f"Too few of {people} people would remain for a test. Give more.")
    enrolled, reached = people // groups if people else to_enrol(analysed, dropout), plan.power(analysed)
    test = ("ANCOVA on the baseline" if plan.correlation else "a two-sample t-test") if parallel else "a paired t-test"
    lines = [
        f"{enrolled * groups} people" + (f", {enrolled} in each of {arms} arms," if parallel else " in a crossover"),
        f" give {100 * reached:.1f} % power to find {abs(plan.effect):.3g} SD between two arms by {test}",
        f", two-sided at {alpha:g}.",
        f"\nThat assumes a correlation of {plan.correlation:g} " * bool(plan.correlation or not parallel),
        ("with the baseline." * bool(plan.correlation)) if parallel else "between a person's two arms.",
        f"\nAfter {100 * dropout:.3g} % drop out, {analysed}{' in each arm' * parallel} remain." * bool(dropout),
    ]
    result = {"design": design, "effect": plan.effect, "correlation": plan.correlation, "dropout": dropout}
    result |= {"alpha": alpha, "arms": arms, "power": reached, "people": enrolled * groups, "per_arm": enrolled}
    emit({**result, "analysed_per_arm": analysed}, "".join(lines), as_json)
    if analysed < plan.fewest_reported:
        say(f"Warning: The report makes no test on fewer than {plan.fewest_reported}{' in an arm' * parallel}.")
