"""This module chooses a file or a folder inside the window, where the text is large and a controller works."""

import getpass
import os
import string
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import platformdirs

from game.text import system_cause, tr
from game.ui import theme
from game.ui.page import Page
from game.ui.widgets import Button, Notice, Row, Text, Widget

_MOST_ENTRIES = 300
_SYNCED = (
    *("OneDrive*", "Dropbox*", "Nextcloud*", "ownCloud*", "Google Drive*", "iCloudDrive", "Sync"),
    *("Library/CloudStorage/*", "Library/Mobile Documents/com~apple~CloudDocs"),
)


class FileChooser(Page):
    """This page picks a file if it has `suffixes` such as (".edf",), or else a folder.

    It begins at the usual places.
    """

    width = 1600

    def __init__(
        self,
        title: str,
        on_pick: Callable[[Path], object],
        suffixes: Sequence[str] = (),
        more_places: Callable[[], list[tuple[str, Path]]] = list,
    ) -> None:
        self.title, self._on_pick, self._more_places = title, on_pick, more_places
        self._suffixes = tuple(suffix.lower() for suffix in suffixes)
        self._trail: list[Path] = []
        self._folder: Path | None = None

    def build(self) -> Sequence[Widget | None]:
        if self._folder is None:
            starts = dict.fromkeys([*self._more_places(), *places()])
            return [Row(*(self._button(name, path) for name, path in starts), columns=2)]
        where = Text(str(self._folder), theme.SMALL, theme.MUTED)
        try:
            entries = self._entries(self._folder)
        except OSError as error:
            return [where, Notice(tr("ui.chooser.unreadable", cause=system_cause(error)), "warning")]
        return [
            where,
            Row(*(self._button(path.name, path) for path in entries[:_MOST_ENTRIES]), columns=2),
            Notice(tr("ui.chooser.too_many", count=_MOST_ENTRIES)) if len(entries) > _MOST_ENTRIES else None,
            Notice(tr("ui.chooser.empty")) if self._suffixes and not entries else None,
        ]

    def buttons(self) -> Sequence[Widget | None]:
        cancel = Button(tr("ui.cancel"), self.close)
        if self._folder is None:
            return [cancel]
        here = Button(tr("ui.chooser.here"), partial(self._pick, self._folder), primary=True, icon="tick")
        return [
            Button(tr("ui.back"), self.back, icon="back"),
            cancel,
            here if not self._suffixes and _is_folder(self._folder) else None,
        ]

    def back(self) -> None:
        if self._folder is None:
            self.close()
        else:
            self._folder = self._trail.pop() if self._trail else None
            self.refresh(from_top=True)

    def _entries(self, folder: Path) -> list[Path]:
        """Return the wanted files, newest first, and then the folders by name."""
        files, folders = [], []
        for path in folder.iterdir():
            with suppress(OSError):  # a broken link, or not ours to read
                if path.name.startswith((".", "$")):
                    continue
                if path.is_dir():
                    folders.append(path)
                elif path.name.lower().endswith(self._suffixes):
                    files.append((-path.stat().st_mtime, path))
        return [path for _, path in sorted(files)] + sorted(folders, key=lambda path: path.name.casefold())

    def _button(self, name: str, path: Path) -> Button:
        if _is_folder(path):
            return Button(name, partial(self._open, path), icon="folder", left=True)
        return Button(name, partial(self._pick, path), icon="file", left=True, chosen=True)

    def _open(self, folder: Path) -> None:
        self._trail += [self._folder] if self._folder else []
        self._folder = folder
        self.refresh(from_top=True)

    def _pick(self, path: Path) -> None:
        self.close()
        self._on_pick(path)


def places() -> list[tuple[str, Path]]:
    """Return memory sticks and other drives, then the user's own folders, by the names that people know."""
    own = {
        "desktop": platformdirs.user_desktop_path(),
        "documents": platformdirs.user_documents_path(),
        "downloads": platformdirs.user_downloads_path(),
        "home": Path.home(),
        "computer": Path(Path.home().anchor),
    }
    found = [(tr("ui.chooser.drive", name=drive.name or drive.drive), drive) for drive in _drives()]
    found += [(tr(f"ui.chooser.{name}"), path) for name, path in own.items()]
    return [(name, path) for name, path in found if _is_folder(path)]


def shared_places() -> list[tuple[str, Path]]:
    """Return the folders that sync programs keep in their usual places, and then the drives."""
    found: list[Path] = []
    for pattern in _SYNCED:
        with suppress(OSError):
            found += sorted(Path.home().glob(pattern))
    named = [("iCloud Drive" if path.name.startswith("com~apple") else path.name, path) for path in found]
    named += [(tr("ui.chooser.drive", name=drive.name or drive.drive), drive) for drive in _drives()]
    return [(name, path) for name, path in named if _is_folder(path)]


def _drives() -> Iterator[Path]:
    if os.name == "nt":
        yield from (Path(f"{letter}:/") for letter in string.ascii_uppercase[3:])
        return
    with suppress(OSError, KeyError):  # an account may have no name
        for parent in (Path("/Volumes"), Path("/media", getpass.getuser()), Path("/run/media", getpass.getuser())):
            yield from sorted(parent.glob("*"))


def _is_folder(path: Path) -> bool:
    with suppress(OSError):
        return path.is_dir()
    return False
