"""The camera's switch and settings are remembered for this computer."""

import webbrowser
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from game.camera.setup import USES, check_installed
from game.errors import GameError
from game.screens.camera.trying import try_camera
from game.session.devices.camera_choice import CameraChoice
from game.text import tr, translate
from game.ui import theme
from game.ui.chooser import FileChooser
from game.ui.page import Page
from game.ui.sequence import SceneSequence
from game.ui.widgets import Button, Choice, Notice, Row, Text, Toggle, Widget

_WEBCAMS = ("0", "1", "2")
_VIDEOS = (".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi", ".wmv", ".mpg")
_FILE = "file"


class CameraPage(Page):
    """This page switches the camera on, and sets its source, its use and the folder of its model files."""

    width = 1600
    anchor = (0.5, 0.0)  # the card grows when the switch is on, and must not move it

    def __init__(self) -> None:
        self.title = tr("camera.title")
        self._choice = CameraChoice.recall()
        self._not_installed: str | None = None
        try:
            check_installed()
        except GameError as error:
            self._not_installed = translate(error)

    def build(self) -> Sequence[Widget | None]:
        choice = self._choice
        switch = Toggle(tr("camera.switch"), choice.on, lambda on: self._change(on=on))
        if self._not_installed:
            return [Text(tr("camera.about")), Notice(self._not_installed, "warning"), switch if choice.on else None]
        if not choice.on:
            return [switch, Text(tr("camera.about"))]
        if missing := choice.setup.missing_models():
            return [switch, self._uses(), *self._missing(missing)]
        return [switch, self._uses(), self._sources(), Text(self._describe_files(), theme.SMALL, theme.MUTED)]

    def buttons(self) -> Sequence[Widget | None]:
        if self._not_installed or not self._choice.on:
            return super().buttons()
        setup = self._choice.setup
        ready = not setup.missing_models()
        trial = Button(
            tr("camera.try"), lambda: self.app.push(SceneSequence(try_camera(setup))), primary=True, icon="camera"
        )
        folder = Button(tr("camera.folder"), self._choose_folder, primary=not ready, icon="folder")
        return [*super().buttons(), folder, trial if ready else None]

    def _uses(self) -> Widget:
        uses = {use: tr(f"camera.use.{use}") for use in USES}
        return Choice(tr("camera.use.title"), uses, self._choice.use, lambda use: self._change(use=use))

    def _sources(self) -> Widget:
        sources = {number: tr("camera.source.webcam", number=number) for number in _WEBCAMS}
        chosen = _FILE if self._choice.setup.number is None else self._choice.source
        return Choice(tr("camera.source.title"), sources | {_FILE: tr("camera.source.file")}, chosen, self._pick)

    def _missing(self, files: Mapping[str, str]) -> list[Widget]:
        buttons = [Button(name, partial(self._open_download, address), icon="file") for name, address in files.items()]
        return [Notice(tr("camera.missing", count=len(files)), "warning"), Row(*buttons)]

    def _open_download(self, address: str) -> None:
        if not webbrowser.open(address):
            raise GameError(tr("camera.no_browser", address=address))

    def _describe_files(self) -> str:
        setup = self._choice.setup
        file = [tr("camera.source.playing", name=Path(setup.source).name)] if setup.number is None else []
        return "\n".join([*file, tr("camera.found", folder=setup.models)])

    def _pick(self, source: str) -> None:
        if source == _FILE:
            self.app.push(FileChooser(tr("camera.source.file"), lambda path: self._change(source=str(path)), _VIDEOS))
        else:
            self._change(source=source)

    def _choose_folder(self) -> None:
        self.app.push(FileChooser(tr("camera.folder_title"), lambda folder: self._change(models=str(folder))))

    def _change(self, **changes: Any) -> None:
        self._choice = replace(self._choice, **changes)
        self._choice.remember()
        self.refresh()
