"""These pages serve a trial's coordinator: who is due, behind or silent, and the files that pass between sites."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from game.screens.study.visits import PickList
from game.screens.therapist.base import TherapistPage
from game.store.exchange.site_file import SUFFIX
from game.store.exchange.site_merging import MergeResult, merge_site_file
from game.store.exchange.site_sending import move_person, send_people, share_site
from game.store.io.files import free_path
from game.store.studies.study import Participant, Study
from game.study.due import ScheduleStatus, schedule_statuses
from game.study.programmes import refresh_programmes
from game.text import format_date, tr
from game.ui import theme
from game.ui.chooser import FileChooser
from game.ui.dialogs import Message
from game.ui.scene import SceneStack
from game.ui.sequence import SceneSequence, Steps, wait_for
from game.ui.widgets import Table, Text, Widget


class DuePage(TherapistPage):
    """This page lists a trial's people against its schedule, the most urgent first."""

    width = 1800

    def __init__(self, study: Study, on_pick: Callable[[str], object]) -> None:
        self._study, self._on_pick, self.title = study, on_pick, tr("trial.due.title")

    def load(self) -> None:
        self._statuses = schedule_statuses(self._study, date.today())

    def build(self) -> Sequence[Widget | None]:
        if not self._statuses:
            return [Text(tr("study.people.none"))]
        header = [
            tr("study.people.code"),
            *(tr(f"trial.due.{name}") for name in ("standing", "visit", "played", "expected", "heard")),
        ]
        rows = [_row(each) for each in self._statuses]
        return [
            Table(header, rows, lambda row: self._on_pick(self._statuses[row].code)),
            Text(tr("trial.due.meaning"), theme.SMALL, theme.MUTED),
        ]


def _row(status: ScheduleStatus) -> tuple[str, ...]:
    heard = format_date(status.last_heard, "short_day") if status.last_heard else "–"
    return status.code, status.words, status.visit_words, *status.days_words, heard


def pick_site_task(app: SceneStack, study: Study) -> None:
    """Offer to send this site's people, to open another's file, or to hand over a site that has nobody yet."""
    begun = {person.enrolment.site for person in study.people()}
    choices = [
        (tr("trial.sites.send"), partial(_save, app, study, "people", partial(send_people, study), "sent")),
        (tr("trial.sites.open"), partial(open_site_file, app)),
        *(
            (
                tr("trial.sites.share", site=site),
                partial(_save, app, study, site, partial(share_site, study, site), "shared"),
            )
            for site in study.design.sites
            if site not in begun
        ),
    ]
    app.push(PickList(tr("trial.sites.title"), choices))


def pick_new_site(app: SceneStack, person: Participant) -> None:
    study = person.study
    choices = [
        (site, partial(_save, app, study, person.label, partial(move_person, person, site), "moved"))
        for site in study.design.sites
        if site != person.enrolment.current_site
    ]
    app.push(PickList(tr("trial.sites.move"), choices, tr("trial.sites.move_text")))


def open_site_file(app: SceneStack) -> None:
    app.push(FileChooser(tr("trial.sites.open"), lambda path: app.push(SceneSequence(_merge(path))), (SUFFIX,)))


def _save(app: SceneStack, study: Study, what: str, write: Callable[[Path], object], done: str) -> None:
    stem = re.sub(r"[^\w-]", "_", f"{study.name[:40]}-{what}-{date.today()}")

    def steps(folder: Path) -> Steps[None]:
        def work() -> Path:
            write(path := free_path(folder, stem, SUFFIX))
            return path

        if path := (yield from wait_for(tr("trial.sites.working"), work)):
            yield Message(tr("trial.sites.saved"), tr(f"trial.sites.{done}", path=str(path)))

    app.push(FileChooser(tr("trial.sites.where"), lambda folder: app.push(SceneSequence(steps(folder)))))


def _merge(path: Path) -> Steps[None]:
    def work() -> MergeResult:
        result = merge_site_file(path)
        refresh_programmes()
        return result

    if result := (yield from wait_for(tr("trial.sites.working"), work)):
        counts = tr("trial.sites.merged", added=result.added, updated=result.updated, erased=result.erased)
        renamed = [tr("trial.sites.renamed", code=each.code, label=each.label) for each in result.renamed]
        words = tr("trial.sites.joined", site=result.site) if result.site else " ".join([counts, *renamed])
        yield Message(result.study.name, words)
