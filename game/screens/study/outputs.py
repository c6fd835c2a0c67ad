"""A study's report and exports, from the window."""

import re
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from game.screens.study.visiting import Pick
from game.store.studies.study import Study
from game.text import tr
from game.ui.chooser import FileChooser
from game.ui.dialogs import Message, Working
from game.ui.scene import SceneStack

KINDS = ("report", "bids", "csv", "edf")


def pick_output(app: SceneStack, study: Study) -> None:
    def choose_folder(kind: str) -> None:
        app.push(FileChooser(tr("study.output.where"), partial(start, kind)))

    def start(kind: str, folder: Path) -> None:
        app.push(Working(tr(f"study.output.{kind}"), partial(_write, study, kind, folder), saved))

    def saved(path: Path) -> None:
        app.push(Message(tr("study.output.saved"), str(path)))

    app.push(
        Pick(tr("study.output.title"), [(tr(f"study.output.{each}"), partial(choose_folder, each)) for each in KINDS])
    )


def _write(study: Study, kind: str, folder: Path, progress: Callable[[float, float], None]) -> Path:
    """Under a name of its own, so that nothing is replaced."""
    from game.analysis.export import export, subjects
    from game.analysis.study.report import write_study_report

    name = re.sub(r"\W+", "-", study.name)[:40] + f"-{kind}-{datetime.now():%Y-%m-%d-%H%M%S}"
    if kind == "report":
        write_study_report(study, path := folder / f"{name}.html", progress)
    else:
        export(subjects.of_study(study), kind, path := folder / name, progress)
    return path
