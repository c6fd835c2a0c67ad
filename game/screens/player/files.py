"""This module saves a player to a file and opens one, at home as in the clinic."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import TypeVar

from game.store import exchange as packing
from game.store.exchange.messages import describe_packing, describe_unpacking
from game.store.exchange.passphrases import check_new_passphrase, is_locked
from game.store.exchange.unpacking import is_invitation
from game.store.players.player import Player
from game.text import tr
from game.ui import chooser
from game.ui.chooser import FileChooser
from game.ui.dialogs import Message, Question
from game.ui.keyboard import TextPrompt
from game.ui.page import Page
from game.ui.sequence import Steps, wait_for, work
from game.ui.speech.narration import Narration
from game.ui.widgets import Button, Row, Text, Toggle, Widget

T = TypeVar("T")
_LONGEST_PASSPHRASE = 200


def save_for_therapist(player: Player) -> Steps[None]:
    """Save a player's file, with the raw EEG if the therapist has asked for it."""
    yield from save_file(player, bool(player.values.get("send_eeg", bool)), tr("packing.saved.hand_over"))


def save_file(player: Player, eeg: bool, advice: str) -> Steps[None]:
    if (chosen := (yield from choose_destination())) is None:
        return
    path = packing.file_name(player, chosen.folder, date.today())
    job = partial(packing.pack, player, path, eeg=eeg, passphrase=chosen.passphrase)
    packed = yield from work(tr("packing.saving"), lambda progress: job(progress=progress))
    if packed:
        yield Message(tr("packing.saved.title"), "\n".join([*describe_packing(packed), advice]))


def open_file(given: Path | None = None) -> Steps[None]:
    """Open the file that is given, or else ask which."""
    paths = [given] if given else []
    if not given:
        yield FileChooser(tr("packing.which"), paths.append, (packing.SUFFIX, f"{packing.SUFFIX}.zip"))
    if not paths or not (unlocked := (yield from unlock(paths[0], partial(_look_into, paths[0])))):
        return
    same, (passphrase, (match, invites)) = None, unlocked
    if match:
        text = tr("packing.same.text", theirs=match[0], ours=match[1].listed_name)
        answers = {key: tr(f"packing.same.{key}") for key in ("no", "yes")}
        yield (question := Question(tr("packing.same.title"), text, answers))
        if question.answer is None:
            return
        same = match[1] if question.answer == "yes" else None
    if invites:
        from game.screens.link.joining import take_invitation  # most files are none

        yield from take_invitation(paths[0], same, passphrase)
        return
    job = partial(packing.unpack, paths[0], into=same, passphrase=passphrase)
    if opened := (yield from work(tr("packing.opening"), lambda progress: job(progress=progress))):
        yield Message(tr("packing.opened.title"), "\n".join(describe_unpacking(opened)))


def _look_into(path: Path, passphrase: str | None) -> tuple[tuple[str, Player] | None, bool]:
    return packing.possible_match(path, passphrase), is_invitation(path, passphrase)


class PassphrasePrompt(TextPrompt):
    """This page asks for a passphrase. Read aloud says neither what was typed nor which key is in focus."""

    def __init__(self, title: str, on_done: Callable[[str], object]) -> None:
        super().__init__(title, on_done, longest=_LONGEST_PASSPHRASE)

    def narration(self) -> Narration:
        focused = self.focused
        return Narration(self, (self.title,), focused.name if focused and focused in self.card.footer else "")


def unlock(path: Path, read: Callable[[str | None], T]) -> Steps[tuple[str | None, T] | None]:
    """Read something of a file. If it is locked, ask until its passphrase is right, and return that too."""
    if not is_locked(path):
        return None, read(None)

    def attempt(passphrase: str) -> tuple[str, T]:
        return passphrase, read(passphrase)

    while True:
        typed: list[str] = []
        yield PassphrasePrompt(tr("link.passphrase.ask"), typed.append)
        if not typed:
            return None
        if result := (yield from wait_for(tr("packing.opening"), partial(attempt, typed[0]))):
            return result


@dataclass(frozen=True)
class Destination:
    """A destination says where a file is to go, and with which passphrase if it is to be locked."""

    folder: Path
    passphrase: str | None


def choose_destination(title: str = "") -> Steps[Destination | None]:
    """Ask for a folder, and for a passphrase if the user wants the file locked."""
    folders: list[Path] = []
    typed: list[str] = []
    yield (places := Places(folders.append, title, may_lock=True))
    if folders and places.lock:
        yield PassphrasePrompt(tr("link.passphrase.new"), lambda text: typed.append(check_new_passphrase(text)))
        return Destination(folders[0], typed[0]) if typed else None
    return Destination(folders[0], None) if folders else None


def choose_folder() -> Steps[Path | None]:
    """Ask for a folder, with one press for a memory stick, the desktop or the documents."""
    folders: list[Path] = []
    yield Places(folders.append)
    return folders[0] if folders else None


class Places(Page):
    """This page offers the usual folders to save to."""

    interval = 1.0
    """A memory stick may be plugged in while the page is up."""

    def __init__(self, on_pick: Callable[[Path], object], title: str = "", may_lock: bool = False) -> None:
        self.title, self._on_pick, self._may_lock = title or tr("packing.where"), on_pick, may_lock
        self.lock = False

    def build(self) -> Sequence[Widget | None]:
        usual = [(name, path) for name, path in chooser.places() if path != Path(Path.home().anchor)]
        buttons = [Button(name, partial(self._pick, path), icon="folder", left=True) for name, path in usual]
        other = Button(
            tr("packing.elsewhere"), lambda: self.app.push(FileChooser(self.title, self._pick)), icon="dots", left=True
        )
        lock = Toggle(tr("link.passphrase.lock"), self.lock, partial(setattr, self, "lock"))
        return [Text(tr("packing.stick")), Row(*buttons, other, columns=2), lock if self._may_lock else None]

    def _pick(self, folder: Path) -> None:
        self.close()
        self._on_pick(folder)
