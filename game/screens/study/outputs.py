"""This module writes a study's report and exports from the window."""

import re
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from game.screens.study.visits import PickList
from game.store.studies.study import Study
from game.text import in_english, tr
from game.ui.chooser import FileChooser
from game.ui.dialogs import Message, Working
from game.ui.scene import SceneStack

KINDS = ("report", "bids", "csv", "edf")


def pick_output(app: SceneStack, study: Study) -> None:
    def choose_folder(kind: str) -> None:
        app.push(FileChooser(tr("study.output.where"), partial(start, kind)))

    def start(kind: str, folder: Path) -> None:
        app.push(Working(tr(f"study.output.{kind}"), partial(_write, study, kind, folder), saved))

    def saved(written: tuple[Path, list[str]]) -> None:
        path, incomplete = written
        caveat = tr("study.output.incomplete", count=len(incomplete))
        app.push(Message(tr("study.output.saved"), f"{path}\n{caveat}" if incomplete else str(path)))

    app.push(
        PickList(
            tr("study.output.title"), [(tr(f"study.output.{each}"), partial(choose_folder, each)) for each in KINDS]
        )
    )


@in_english()
def _write(study: Study, kind: str, folder: Path, progress: Callable[[float, float], None]) -> tuple[Path, list[str]]:
    """Write under a new name, so that nothing is replaced. Return the path, and who has incomplete data."""
    from game.analysis.export import export, subjects
    from game.analysis.study.report import write_study_report

    name = re.sub(r"\W+", "-", study.name)[:40] + f"-{kind}-{datetime.now():%Y-%m-%d-%H%M%S}"
    if kind == "report":
        write_study_report(study, path := folder / f"{name}.html", progress)
        return path, []  # the report says it on its first page
    export(people := subjects.of_study(study), kind, path := folder / name, progress)
    return path, [each.name for each in people if each.caveats]
