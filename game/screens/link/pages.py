"""These pages show a link and end it: one for the player at home, and one for the therapist."""

from collections.abc import Callable, Sequence
from functools import partial

from game.screens.link.background import EXCHANGE
from game.screens.link.folders import choose_shared_folder, folder_work
from game.screens.link.joining import find_folder
from game.screens.link.news import note_told
from game.screens.player.files import choose_destination, open_file, save_for_therapist
from game.screens.therapist.base import TherapistPage
from game.store.exchange.link import linking
from game.store.exchange.link.items import sends_eeg
from game.store.exchange.link.records import Link, link_of
from game.store.exchange.link.wording import describe_link, describe_no_link
from game.store.players.change_text import changed_rows
from game.store.players.course import answer_request
from game.store.players.player import Player
from game.store.players.requests import MAX_MESSAGE, Request, last_message, open_request, unread_message, write_message
from game.text import tr
from game.ui import theme
from game.ui.dialogs import Confirm, Message, Question, describe_error
from game.ui.keyboard import Entry
from game.ui.page import Page
from game.ui.sequence import SceneSequence, Steps
from game.ui.widgets import Button, Notice, Row, Table, Text, Toggle, Widget


class HomeLinkPage(Page):
    """This page tells a player what goes to their clinic, and lets them stop it."""

    width = 1600

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("link.home.title"), player

    def build(self) -> Sequence[Widget | None]:
        player, link, message = self._player, link_of(self._player), last_message(self._player)
        entry = partial(Button, left=True)
        save = entry(tr("packing.save"), self._runs(save_for_therapist, player), icon="save")
        if link is None:
            invitation = entry(tr("link.home.open"), self._runs(open_file), icon="folder")
            return [Text(describe_no_link(player)), Text(tr("link.home.how")), Row(invitation, save, columns=2)]
        request = open_request(player)
        return [
            _problem(player),
            Notice(tr("link.home.message", text=message.text)) if message else None,
            Text(" ".join(describe_link(link)), theme.SMALL),
            *(_request_widgets(player, request, "home") if request else ()),
            Row(
                entry(tr("link.exchange"), self._runs(exchange_now, player), icon="next"),
                entry(tr("link.folder.change"), self._runs(_find_again, link), icon="folder"),
                save,
                entry(tr("link.end.button"), lambda: self.app.push(_ask_to_unlink(self, link)), icon="cross"),
                columns=2,
            ),
        ]

    def _runs(self, steps: Callable[..., Steps[object]], *arguments: object) -> Callable[[], None]:
        return lambda: self.app.push(SceneSequence(steps(*arguments)))


class ClinicLinkPage(TherapistPage):
    """This page invites a player's home, shows its news and requests, and leaves it a message."""

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("link.clinic.title", name=player.name), player

    def leave(self) -> None:
        EXCHANGE.start(self._player.code)

    def build(self) -> Sequence[Widget | None]:
        player, link, request = self._player, link_of(self._player), open_request(self._player)
        asked = [*_request_widgets(player, request, "clinic"), self._answers(request)] if request else []
        eeg = Toggle(tr("link.clinic.eeg"), sends_eeg(player), partial(player.values.set, "send_eeg"))
        if link is None:
            return [*asked, Text(describe_no_link(player)), Text(tr("link.clinic.how")), eeg]
        message = last_message(player)
        shown = tr("link.clinic.unread" if unread_message(player) else "link.clinic.read") if message else ""
        return [
            *asked,
            _problem(player),
            Text(" ".join(describe_link(link)), bold=True),
            Text(tr("link.clinic.folder", folder=link.folder), theme.SMALL, theme.MUTED),
            Entry(tr("link.clinic.message"), message.text if message else "", self._write, MAX_MESSAGE),
            Text(shown, theme.SMALL, theme.MUTED) if shown else None,
            eeg,
            Row(
                Button(tr("link.folder.change"), self.runs(_move, player), icon="folder"),
                Button(tr("link.clinic.again"), self.runs(invite, player), icon="plus"),
                Button(tr("link.end.button"), lambda: self.app.push(_ask_to_unlink(self, link)), icon="cross"),
            ),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        if link_of(self._player):
            main = Button(tr("link.exchange"), self.runs(exchange_now, self._player), primary=True, icon="next")
        else:
            main = Button(tr("link.clinic.invite"), self.runs(invite, self._player), primary=True, icon="plus")
        return [*super().buttons(), main]

    def _answers(self, request: Request) -> Widget:
        answer = partial(answer_request, self._player, request)
        return Row(
            Button(tr("link.request.decline"), partial(answer, False), icon="cross"),
            Button(tr("link.request.agree"), partial(answer, True), icon="tick"),
        )

    def _write(self, text: str) -> None:
        if text != getattr(last_message(self._player), "text", ""):
            write_message(self._player, text)


def invite(player: Player) -> Steps[None]:
    """Ask for the shared folder and for a place for the invitation, and make it."""
    if link_of(player):
        answers = {"no": tr("ui.cancel"), "yes": tr("link.again.yes")}
        yield (question := Question(tr("link.again.title"), tr("link.again.text"), answers))
        if question.answer != "yes":
            return
    if (folder := (yield from choose_shared_folder(tr("link.folder.clinic")))) is None:
        return
    if (chosen := (yield from choose_destination(tr("link.invited.where")))) is None:
        return
    path = linking.invitation_name(player, chosen.folder)
    job = partial(linking.invite, player, folder, path, passphrase=chosen.passphrase)
    if (yield from folder_work(tr("packing.saving"), job)):
        place = tr("packing.saved.place", name=path.name, folder=path.parent)
        yield Message(tr("link.invited.title"), "\n".join([place, tr("link.invited.text", folder=folder.name)]))


def exchange_now(player: Player) -> Steps[None]:
    """Exchange for one player, and say so if all went well. The page beneath shows a problem."""
    if (yield from folder_work(tr("link.exchanging"), partial(EXCHANGE.exchange, player.code), may_skip=True)):
        yield Message(tr("link.exchanged.title"), tr("link.exchanged.text"))


def take_in_homes() -> Steps[None]:
    """Exchange with every home before the list of players is read, and say if a folder could not be reached."""
    if (yield from folder_work(tr("link.exchanging"), EXCHANGE.exchange, may_skip=True)) is False:
        causes = dict.fromkeys(describe_error(each) for problems in EXCHANGE.problems.values() for each in problems)
        yield Message(tr("link.behind.title"), "\n".join([*list(causes)[:2], tr("link.behind.text")]))


def _move(player: Player) -> Steps[None]:
    if folder := (yield from choose_shared_folder(tr("link.folder.clinic"))):
        yield from _use_folder(player, partial(linking.move_link, player, folder))


def _find_again(link: Link) -> Steps[None]:
    if folder := (yield from find_folder(link.keys.invitation)):
        yield from _use_folder(link.player, partial(linking.move_link, link.player, folder))


def _use_folder(player: Player, move: Callable[[], Link]) -> Steps[None]:
    if (yield from folder_work(tr("packing.saving"), move)):
        yield from exchange_now(player)


def _ask_to_unlink(page: Page, link: Link) -> Confirm:
    def unlink() -> Steps[None]:
        note_told(link.player, "ended", link.id)
        yield from folder_work(tr("link.end.working"), partial(linking.unlink, link.player))

    text = tr(f"link.end.{link.side}")
    return Confirm(tr("link.end.title"), text, tr("link.end.yes"), lambda: page.app.push(SceneSequence(unlink())))


def _problem(player: Player) -> Widget | None:
    problems = EXCHANGE.problems.get(player.code)
    return Notice(f"{describe_error(problems[0])} {tr('link.behind.safe')}", "warning") if problems else None


def _request_widgets(player: Player, request: Request, side: str) -> list[Widget]:
    current = player.prescription
    header = [tr(f"link.request.{column}") for column in ("term", "old", "new")]
    return [Notice(tr(f"link.request.{side}")), Table(header, changed_rows(current, request.applied_to(current)))]
