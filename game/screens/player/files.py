"""Saves a player to a file and opens one, at home as in the clinic."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from game.store import exchange as packing
from game.store.exchange.messages import describe_packing, describe_unpacking
from game.store.players.player import Player
from game.text import tr
from game.ui import chooser
from game.ui.chooser import FileChooser
from game.ui.dialogs import Message, Question
from game.ui.page import Page
from game.ui.sequence import Steps, work
from game.ui.widgets import Button, Row, Text, Widget


def save_for_therapist(player: Player) -> Steps[None]:
    """Save a player's file, with the raw EEG if the therapist has asked for it."""
    yield from save_file(player, bool(player.values.get("send_eeg", bool)), tr("packing.saved.hand_over"))


def save_file(player: Player, eeg: bool, advice: str) -> Steps[None]:
    if (folder := (yield from choose_folder())) is None:
        return
    path = packing.file_name(player, folder, date.today())
    packed = yield from work(
        tr("packing.saving"), lambda progress: packing.pack(player, path, eeg=eeg, progress=progress)
    )
    if packed:
        yield Message(tr("packing.saved.title"), "\n".join([*describe_packing(packed), advice]))


def open_file(given: Path | None = None) -> Steps[None]:
    """Open the file that is given, or else ask which."""
    paths = [given] if given else []
    if not given:
        yield FileChooser(tr("packing.which"), paths.append, (packing.SUFFIX, f"{packing.SUFFIX}.zip"))
    if not paths:
        return
    same = None
    if match := packing.possible_match(paths[0]):
        text = tr("packing.same.text", theirs=match[0], ours=match[1].listed_name)
        answers = {key: tr(f"packing.same.{key}") for key in ("no", "yes")}
        yield (question := Question(tr("packing.same.title"), text, answers))
        if question.answer is None:
            return
        same = match[1] if question.answer == "yes" else None
    opened = yield from work(
        tr("packing.opening"), lambda progress: packing.unpack(paths[0], into=same, progress=progress)
    )
    if opened:
        yield Message(tr("packing.opened.title"), "\n".join(describe_unpacking(opened)))


def choose_folder() -> Steps[Path | None]:
    """Ask for a folder, with one press for a memory stick, the desktop or the documents."""
    folders: list[Path] = []
    yield Places(folders.append)
    return folders[0] if folders else None


class Places(Page):
    """This page offers the usual folders to save to."""

    interval = 1.0
    """A memory stick may be plugged in while the page is up."""

    def __init__(self, on_pick: Callable[[Path], object]) -> None:
        self.title, self._on_pick = tr("packing.where"), on_pick

    def build(self) -> Sequence[Widget | None]:
        usual = [(name, path) for name, path in chooser.places() if path != Path(Path.home().anchor)]
        buttons = [Button(name, partial(self._pick, path), icon="folder", left=True) for name, path in usual]
        other = Button(
            tr("packing.elsewhere"), lambda: self.app.push(FileChooser(self.title, self._pick)), icon="dots", left=True
        )
        return [Text(tr("packing.stick")), Row(*buttons, other, columns=2)]

    def _pick(self, folder: Path) -> None:
        self.close()
        self._on_pick(folder)
