"""The command `evaluate` scores pipelines on EEG that they have not seen."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bci.devices import Overrides
from game.cli.blinks import blinks_option, with_blinks
from game.cli.inspecting import override_options
from game.cli.output import Progress, emit, json_option, say, table
from game.errors import GameError

if TYPE_CHECKING:
    from bci import Block
    from bci.models.results import Evaluation

_SPLITS = {"run": "each run held out", "person": "each person held out", "shuffled": "shuffled windows"}
_MEASURES = {
    "f1": "F1",
    "sensitivity": "Sens.",
    "specificity": "Spec.",
    "precision": "Prec.",
    "kappa": "Kappa",
    "auc": "AUC",
}
Scores = Mapping[str, Any]

sensors_option = click.option(
    "--sensors",
    type=click.Choice(["all", "posterior"]),
    default="all",
    help="`posterior` uses only the back of the head, which eye movement reaches least.",
)


def _list_pipelines(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from bci.models.pipelines import ALIASES, PIPELINES, plugin_pipelines

        rows = [[each.name, "yes" if each.causal else "no", each.description] for each in PIPELINES.values()]
        rows += [[name, "yes", "A plug-in"] for name in plugin_pipelines()]
        click.echo(
            table(["Pipeline", "Live", "Method"], rows) + "\n\n" + table(["Short name", "Means"], ALIASES.items())
        )
        context.exit()


@click.command()
@click.argument("manifest")
@click.option("--pipeline", "pipelines", multiple=True, metavar="NAME", help="Repeat it to compare, or say `all`.")
@click.option(
    "--split", type=click.Choice(list(_SPLITS)), help="What is held out. Default: run if runs repeat, else person."
)
@click.option("--person", help="Use only this person's recordings.")
@click.option("--target", metavar="STATE", help="Set one state against all others.")
@click.option("--curve", is_flag=True, help="Rank the features by mRMR, and score the top 10, 20, ...")
@click.option("--chart", type=click.Path(dir_okay=False, path_type=Path), help="Draw the result (.png, .svg, .pdf).")
@click.option("--jobs", type=click.IntRange(1, 256), default=1, show_default=True, help="Processes to work in.")
@click.option(
    "--list", is_flag=True, is_eager=True, expose_value=False, callback=_list_pipelines, help="List the pipelines."
)
@sensors_option
@blinks_option
@override_options
@json_option
def evaluate(
    manifest: str,
    pipelines: Sequence[str],
    person: str | None,
    overrides: Overrides,
    curve: bool,
    chart: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Score pipelines on the labelled recordings of MANIFEST, a table of person, run, label and file.

    A session's folder or a study's name will do in place of a manifest.
    """
    from bci.models.chart import check_destination

    names = _names(pipelines)
    if curve and len(names) > 1:
        raise GameError("--curve ranks the features of one pipeline. Name just one.")
    if chart:
        check_destination(chart)
    blocks, options["extra"] = with_blinks(_blocks(manifest, person, overrides), options.pop("blinks"))
    options["target"] = options["target"] and options["target"].casefold()
    found, words = _curve(blocks, names[0], chart, options) if curve else _compare(blocks, names, chart, options)
    for note in found["notes"]:
        say(f"Warning: {note}")
    emit({**found, "blinks": options["extra"] is not None}, words, as_json)


def _blocks(source: str, person: str | None, overrides: Overrides) -> list["Block"]:
    from bci.formats.manifest import read_manifest
    from game.study.labelled_eeg import labelled_source

    if (stored := labelled_source(source)) is None:
        return read_manifest(source, person, overrides)
    if chosen := [block for block in stored if person is None or str(block.person).casefold() == person.casefold()]:
        return chosen
    raise GameError(f"{source} holds no labelled EEG of {person!r}. Check the code, or leave out --person.")


def _names(pipelines: Sequence[str]) -> list[str]:
    from bci.models.pipelines import PIPELINES, resolve

    names = []
    for name in ",".join(pipelines or ["default"]).split(","):
        names += (
            [each.name for each in PIPELINES.values() if not each.variant] if name == "all" else [resolve(name).name]
        )
    return list(dict.fromkeys(names))


def _compare(
    blocks: Sequence["Block"], names: Sequence[str], chart: Path | None, options: Scores
) -> tuple[Scores, str]:
    """Return the JSON and the text. The first pipeline's scores are at the top, and all are under `pipelines`."""
    from bci.models.chart import draw_comparison
    from bci.models.results import paired_tests

    results, failures = _results(blocks, names, options)
    if chart:
        draw_comparison(results, chart)
    each = [result.to_json() for result in results]
    notes = list(dict.fromkeys([*(note for result in results for note in result.notes), *failures]))
    if len(each) == 1:
        return each[0] | {"notes": notes}, "\n\n".join([_summary(each), _confusion(each[0]), _people(each[0])])
    tests = [test._asdict() for test in paired_tests(results)]
    return each[0] | {"notes": notes, "pipelines": each, "paired": tests}, f"{_summary(each)}\n\n{_paired(tests)}"


def _results(blocks: Sequence["Block"], names: Sequence[str], options: Scores) -> tuple[list["Evaluation"], list[str]]:
    """Evaluate each pipeline. One that cannot use these recordings gets a note, and the others go on."""
    from bci import BciError, models

    results, failures = [], {}
    for name in names:
        try:
            results.append(models.evaluate(blocks, name, progress=Progress(name), **options))
        except BciError as error:
            failures[name] = error
    if not results:
        raise failures[names[0]]
    return results, [f"{name} was not scored. {error}" for name, error in failures.items()]


def _curve(blocks: Sequence["Block"], name: str, chart: Path | None, options: Scores) -> tuple[Scores, str]:
    from bci.models.chart import draw_curve
    from bci.models.ranking import rank_features, ranking_curve

    curve = ranking_curve(blocks, name, progress=Progress(name), **options)
    if chart:
        draw_curve(curve, chart)
    points = [
        {"features": size, "accuracy_1s": each.accuracy_1s, "accuracy_10s": each.accuracy_10s}
        for size, each in curve.items()
    ]
    ranking = [
        {"channel": channel, "feature": index + 1} for channel, index in rank_features(blocks, name, options["sensors"])
    ]
    found = curve[max(curve)].to_json() | {"curve": points, "ranking": ranking}
    rows = ([size, _percent(each.accuracy_1s), _percent(each.accuracy_10s)] for size, each in curve.items())
    best = ", ".join(f"{each['channel']} ({each['feature']})" for each in ranking[:10])
    return found, "\n\n".join(
        [_summary([found]), table(["Features", "Window", "10 s"], rows), f"Best channels (and their feature): {best}"]
    )


def _summary(results: Sequence[Scores]) -> str:
    first = results[0]
    about = (
        f"F1 and its kin are for `{first['positive']}`" if first["positive"] else "F1 and its kin are means over states"
    )
    rows = [row for found in results for row in _rows(found)]
    return (
        f"Balanced accuracy with {_SPLITS[first['split']]}. People: {len(first['people'])}. "
        f"Chance: {_percent(first['chance'])}. {about}.\n\n"
        + table(["Pipeline", "Window", "Accuracy", "95 % interval", "At 10 s", *_MEASURES.values(), "Unusable"], rows)
    )


def _rows(found: Scores, name: str = "") -> list[list[str]]:
    row = [
        name or found["pipeline"] + ("" if found["causal"] else " (offline)"),
        f"{found['window_seconds']:g} s" if found["window_seconds"] else "whole",
        _percent(found["accuracy_1s"]),
        _range(found["interval_1s"]),
        _percent(found["accuracy_10s"]),
        *(f"{found[key]:.2f}" for key in _MEASURES),
        _percent(found["unusable"] / found["windows"]),
    ]
    honest = found["honest"]
    return [row, *(_rows(honest, f"  with {_SPLITS[honest['split']]}") if honest else [])]


def _confusion(found: Scores) -> str:
    rows = (
        [name, *(f"{count:g}" for count in row)] for name, row in zip(found["classes"], found["confusion"], strict=True)
    )
    return table(["True state", *(f"called {name}" for name in found["classes"])], rows)


def _people(found: Scores) -> str:
    rows = (
        [
            each["person"] or "-",
            _percent(each["accuracy_1s"]),
            _percent(each["accuracy_10s"]),
            *(f"{each[key]:.2f}" for key in _MEASURES),
            each["windows"],
            each["unusable"],
        ]
        for each in found["people"]
    )
    return table(["Person", "Accuracy", "At 10 s", *_MEASURES.values(), "Windows", "Unusable"], rows)


def _paired(tests: Sequence[Scores]) -> str:
    rows = (
        [
            test["pipeline"],
            f"{100 * test['difference']:+.1f}",
            _range(test["interval"]),
            "too few people" if test["p"] is None else f"{test['p']:.2g}",
        ]
        for test in tests
    )
    return table([f"Against {tests[0]['against']}", "Points", "95 % interval", "p (Wilcoxon, Holm)"], rows)


def _percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def _range(ends: Sequence[float] | None) -> str:
    return f"{100 * ends[0]:.1f} to {100 * ends[1]:.1f}" if ends else "-"
