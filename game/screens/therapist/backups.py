"""These steps back up the whole computer, and restore a backup."""

from datetime import date
from functools import partial
from pathlib import Path

from game.screens.player.files import choose_destination, unlock
from game.store.computer import remember
from game.store.exchange.backup import BACKUP_SUFFIX, back_up, backup_name
from game.store.exchange.messages import describe_backup, describe_backup_contents, describe_restore
from game.store.exchange.restoring import read_backup_label, restore
from game.text import tr
from game.ui.chooser import FileChooser
from game.ui.dialogs import Message, Question
from game.ui.sequence import Steps, work

LAST_BACKUP = "last_backup"
"""The computer's setting of this name holds the day of the last backup from the window, in ISO form."""


def save_backup() -> Steps[None]:
    """Ask for a folder, and save a backup there."""
    if (chosen := (yield from choose_destination())) is None:
        return
    job = partial(back_up, backup_name(chosen.folder, date.today()), passphrase=chosen.passphrase)
    if saved := (yield from work(tr("backup.saving"), job)):
        remember(LAST_BACKUP, saved.label.made.isoformat())
        yield Message(tr("backup.saved"), "\n".join(describe_backup(saved)))


def restore_backup() -> Steps[None]:
    """Ask for a backup, say what it holds and what will happen, and restore it if the user agrees."""
    paths: list[Path] = []
    yield FileChooser(tr("backup.which"), paths.append, (BACKUP_SUFFIX, f"{BACKUP_SUFFIX}.zip"))
    if not paths or not (unlocked := (yield from unlock(paths[0], partial(read_backup_label, paths[0])))):
        return
    passphrase, label = unlocked
    job = partial(restore, paths[0], passphrase=passphrase)
    text = f"{describe_backup_contents(label)}\n{tr('backup.rules')}"
    yield (question := Question(tr("backup.ask"), text, {"yes": tr("backup.yes"), "no": tr("ui.cancel")}))
    if question.answer == "yes" and (result := (yield from work(tr("backup.restoring"), job))):
        yield Message(tr("backup.restored.title"), "\n".join(describe_restore(result)))
