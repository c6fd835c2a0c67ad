"""These pages choose a shared folder, and wait for one without holding up the window's closing."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from game.store.exchange.link.records import all_entries
from game.text import tr
from game.ui import chooser
from game.ui.chooser import FileChooser
from game.ui.dialogs import Working
from game.ui.page import Page
from game.ui.sequence import Steps
from game.ui.widgets import Button, Row, Text, Widget

T = TypeVar("T")
SUBFOLDER = "Barnstorm"
_REMEMBERED = 2


class FolderWork(Working):
    """This page waits for a shared folder. Every step of a link survives a kill, so the window may close meanwhile."""

    def __init__(self, title: str, job: Callable[[], T], on_done: Callable[[T], object], may_skip: bool) -> None:
        super().__init__(title, lambda _: job(), on_done)
        self.thread.daemon, self._may_skip = True, may_skip

    def build(self) -> Sequence[Widget | None]:
        return [Text(tr("ui.wait"))]

    def buttons(self) -> Sequence[Widget | None]:
        return [Button(tr("link.skip"), self.close, icon="next")] if self._may_skip else []


def folder_work(title: str, job: Callable[[], T], *, may_skip: bool = False) -> Steps[T | None]:
    """Run a job that touches a shared folder. Return its result, or None if it failed or was not waited for."""
    results: list[T] = []
    yield FolderWork(title, job, results.append, may_skip)
    return results[0] if results else None


def usual_folders() -> list[tuple[str, Path]]:
    """Return the folders of the latest links, and then one for Barnstorm in each synced folder and on each drive."""
    entries = sorted(all_entries().values(), key=lambda entry: entry.since, reverse=True)
    used = list(dict.fromkeys(Path(entry.folder) for entry in entries))[:_REMEMBERED]
    usual = [(name, root / SUBFOLDER) for name, root in chooser.shared_places()]
    return [(tr("link.folder.used"), folder) for folder in used] + [each for each in usual if each[1] not in used]


def choose_shared_folder(text: str) -> Steps[Path | None]:
    """Ask for a folder that both computers can see."""
    folders: list[Path] = []
    yield SharedFolderPage(text, folders.append)
    return folders[0] if folders else None


class SharedFolderPage(Page):
    """This page suggests the usual shared folders."""

    width = 1600
    interval = 2.0
    """A memory stick may be plugged in while the page is up."""

    def __init__(self, text: str, on_pick: Callable[[Path], object]) -> None:
        self.title, self._text, self._on_pick = tr("link.folder.title"), text, on_pick

    def build(self) -> Sequence[Widget | None]:
        buttons = [
            Button(name, partial(self._pick, path), icon="folder", left=True, detail=str(path))
            for name, path in usual_folders()
        ]
        browse = partial(FileChooser, self.title, self._pick, more_places=chooser.shared_places)
        other = Button(tr("packing.elsewhere"), lambda: self.app.push(browse()), icon="dots", left=True)
        return [Text(self._text), Row(*buttons, other, columns=2)]

    def _pick(self, folder: Path) -> None:
        self.close()
        self._on_pick(folder)
