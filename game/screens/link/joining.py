"""These steps take an invitation at home: the player agrees, and the shared folder is found."""

from functools import partial
from pathlib import Path

from game.screens.link.background import EXCHANGE
from game.screens.link.folders import choose_shared_folder, folder_work, usual_folders
from game.screens.link.news import eeg_state, note_told
from game.store.exchange.link import linking
from game.store.exchange.link.records import Invitation
from game.store.exchange.link.wording import what_is_sent
from game.store.players.player import Player
from game.text import tr
from game.ui import chooser
from game.ui.dialogs import Message, Question, describe_error
from game.ui.sequence import Steps, wait_for
from game.ui.widgets import Column, Text


def take_invitation(path: Path, into: Player | None, passphrase: str | None) -> Steps[None]:
    """Lead from an invitation to a link. Nothing is stored or sent unless the player agrees."""
    read = yield from wait_for(tr("packing.opening"), partial(linking.read_invitation, path, passphrase))
    if read is None:
        return
    label, invitation = read
    answers = {"yes": tr("link.consent.yes"), "no": tr("link.consent.no")}
    first, *rest = what_is_sent(invitation.asks_for_eeg)
    yield (question := Question(tr("link.consent.title", name=label.name), first, answers, Column(*map(Text, rest))))
    if question.answer != "yes" or (folder := (yield from find_folder(invitation))) is None:
        return
    job = partial(linking.join, path, folder, into=into, passphrase=passphrase)
    if joined := (yield from folder_work(tr("link.joining"), job)):
        player = joined.link.player
        note_told(player, "eeg", eeg_state(player))
        EXCHANGE.start(player.code)
        words = [tr("link.joined.text", name=player.name), *map(describe_error, joined.problems[:1])]
        yield Message(tr("link.joined.title"), "\n".join(words))


def find_folder(invitation: Invitation) -> Steps[Path | None]:
    """Offer the folder in which the clinic's files are found, or ask for it."""
    roots = [path for _, path in (*usual_folders(), *chooser.shared_places())]
    search = partial(linking.search_for_link, invitation)
    if found := (yield from folder_work(tr("link.folder.looking"), partial(search, roots), may_skip=True)):
        answers = {"yes": tr("link.folder.use"), "other": tr("packing.elsewhere")}
        yield (question := Question(tr("link.folder.title"), tr("link.folder.found", folder=found), answers))
        if question.answer != "other":
            return found if question.answer else None
    while chosen := (yield from choose_shared_folder(tr("link.folder.home", name=invitation.folder_name))):
        if found := (yield from folder_work(tr("link.folder.looking"), partial(search, [chosen]), may_skip=True)):
            return found
        answers = {"other": tr("packing.elsewhere"), "yes": tr("link.folder.anyway")}
        yield (question := Question(tr("link.folder.title"), tr("link.folder.not_found", folder=chosen), answers))
        if question.answer == "yes":
            return chosen
    return None
