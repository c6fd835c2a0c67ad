"""These functions draw evaluations as charts."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bci.errors import BciError
from bci.models.results import Evaluation, interval

_KINDS = (".png", ".svg", ".pdf")
_BLUE, _ORANGE, _GREY = "#0b5cad", "#c85a00", "#8a94a0"
_SPLITS = {"run": "runs held out", "person": "people held out", "shuffled": "shuffled windows, which flatter"}


def check_destination(path: str | os.PathLike[str]) -> None:
    """Refuse a path that cannot take a chart, so that the error comes before the long work."""
    if Path(path).suffix.lower() not in _KINDS:
        raise BciError(f"Cannot draw a chart as {Path(path).name}. End its name with {', '.join(_KINDS)}.")
    if not Path(path).parent.is_dir():
        raise BciError(f"The folder {Path(path).parent} does not exist. Create it, or choose another.")


def draw_comparison(results: Sequence[Evaluation], path: str | os.PathLike[str]) -> None:
    """Draw a row per pipeline with each person, the mean and its 95 % interval, and the mean at 10 s."""
    axes = _axes(1.9 + 0.42 * len(results))
    for row, result in enumerate(results):
        people = 100 * np.array(list(result.by_person.values()))
        spread = np.linspace(-0.22, 0.22, len(people)) if len(people) > 1 else 0
        axes.plot(people, row + spread * np.ones(len(people)), ".", color=_GREY, alpha=0.6, label="One person")
        if ends := interval(people):
            axes.plot(ends, [row, row], color=_BLUE, linewidth=2.5)
        axes.plot(100 * result.accuracy_1s, row, "o", color=_BLUE, markersize=8, label="Mean, 95 % interval")
        axes.plot(100 * result.accuracy_10s, row, "D", color=_ORANGE, label="Mean at 10 s")
        if result.honest:
            axes.plot(100 * result.honest.accuracy_1s, row, "kx", markersize=9, label="Mean, honestly split")
    axes.axvline(100 / len(results[0].classes), color="black", linestyle=":", label="Chance")
    axes.set_yticks(range(len(results)), [result.pipeline.name for result in results])
    axes.set(ylim=(len(results) - 0.5, -0.5), xlabel=f"Balanced accuracy in %, {_SPLITS[results[0].split]}")
    _save(axes, path)


def draw_curve(curve: Mapping[int, Evaluation], path: str | os.PathLike[str]) -> None:
    """Draw accuracy against the number of features kept."""
    axes, first = _axes(4.5), next(iter(curve.values()))
    axes.plot(list(curve), [100 * each.accuracy_1s for each in curve.values()], "o-", color=_BLUE, label="One window")
    axes.plot(list(curve), [100 * each.accuracy_10s for each in curve.values()], "D-", color=_ORANGE, label="10 s")
    axes.axhline(100 / len(first.classes), color="black", linestyle=":", label="Chance")
    axes.set(
        title=f"{first.pipeline.name}, {_SPLITS[first.split]}",
        xlabel="Features kept, by mRMR rank",
        ylabel="Balanced accuracy in %",
    )
    _save(axes, path)


def _axes(height: float) -> Any:
    from matplotlib.figure import Figure

    axes = Figure(figsize=(8.5, height), dpi=150, layout="constrained").subplots()
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="x", alpha=0.25)
    return axes


def _save(axes: Any, path: str | os.PathLike[str]) -> None:
    check_destination(path)
    marks = {label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    axes.figure.legend(marks.values(), marks, loc="outside lower center", ncols=len(marks), frameon=False, fontsize=9)
    axes.figure.savefig(path)
