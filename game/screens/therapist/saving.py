"""These pages save what leaves the computer: a player's file, and their report."""

import webbrowser
from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

from game.errors import GameError
from game.screens.player.files import choose_folder, save_file
from game.screens.therapist.base import ResultPage, TherapistPage
from game.store.exchange import file_name
from game.store.exchange.contents import Progress
from game.store.players.player import Player
from game.text import current_language, tr
from game.ui.sequence import SceneSequence, Steps, work
from game.ui.widgets import Button, Text, Toggle, Widget


class PackPage(TherapistPage):
    """This page asks whether raw EEG is to travel, and then saves the player's file."""

    width = 1500

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("therapist.pack.title", name=player.name), player
        self._eeg = False

    def build(self) -> Sequence[Widget | None]:
        values = self._player.values
        return [
            Text(tr("therapist.pack.text")),
            Toggle(tr("therapist.pack.eeg"), self._eeg, partial(setattr, self, "_eeg")),
            Toggle(tr("therapist.pack.send_eeg"), bool(values.get("send_eeg", bool)), partial(values.set, "send_eeg")),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        return [*super().buttons(), Button(tr("therapist.pack.onward"), self._save, primary=True, icon="save")]

    def _save(self) -> None:
        self.app.replace(self, SceneSequence(save_file(self._player, self._eeg, tr("therapist.pack.advice"))))


def save_report(player: Player) -> Steps[None]:
    """Ask for a folder, write the player's report there, and offer to open it."""
    if (folder := (yield from choose_folder())) is not None:
        yield from _save_report(player, file_name(player, folder.absolute(), date.today(), ".html"), False)


def _save_report(player: Player, path: Path, with_sessions: bool) -> Steps[None]:
    def add_sessions() -> None:
        page.app.replace(page, SceneSequence(_save_report(player, path, True)))

    if (yield from work(tr("therapist.report.working"), partial(_write_report, player, path, with_sessions))):
        place = Text(tr("packing.saved.place", name=path.name, folder=path.parent))
        more = None if with_sessions else Button(tr("report.add_sessions"), add_sessions, icon="plus")
        show = Button(tr("therapist.report.open"), partial(_show, path), icon="file")
        yield (page := ResultPage(tr("therapist.report.title"), [place, more], show))


def _write_report(player: Player, path: Path, with_sessions: bool, progress: Progress) -> Path:
    from game.analysis.player.report import write_player_report

    language = player.comfort.language or current_language()
    write_player_report(player, path, progress, with_sessions=with_sessions, language=language)
    return path


def _show(path: Path) -> None:
    if not webbrowser.open(path.as_uri()):
        raise GameError(tr("therapist.report.no_browser", path=path))
