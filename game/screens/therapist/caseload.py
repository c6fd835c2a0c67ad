"""This page lists every player, with those who most need a call first."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from msgspec.structs import replace

from game.analysis.player.caseload import caseload
from game.analysis.player.progress import CaseloadEntry
from game.screens.player.files import open_file
from game.screens.therapist.base import TherapistPage
from game.screens.therapist.caseload_table import CaseloadTable, has_new_flags, reason_text
from game.screens.therapist.player import PlayerPage
from game.screens.therapist.setup import set_up
from game.screens.therapist.site import SitePage
from game.store.players.names import search_key
from game.store.players.player import Player
from game.store.players.record import mark_seen
from game.store.players.roster import add_player, player_with_code
from game.text import tr
from game.ui import theme
from game.ui.dialogs import Working
from game.ui.input import Action
from game.ui.keyboard import LONGEST, TextPrompt
from game.ui.sequence import SceneSequence, Steps
from game.ui.speech.narration import Narration
from game.ui.widgets import Button, Text, Widget

_QUICK_STEPS = 16
"""The list is brought up to date at once if that takes at most this many steps, and otherwise behind a progress bar."""


class _TakesLong(Exception):
    """This stops the list from being brought up to date on the window's thread."""


class CaseloadPage(TherapistPage):
    """This page shows the caseload. Typing searches it by name and record number."""

    width, height = 1864, 1024
    dense = typing = True

    def __init__(self, hand_over: Callable[[Player], object] | None = None) -> None:
        self._hand_over, self._search, self._just_read = hand_over, "", False
        self._entries: list[CaseloadEntry] | None = None

    def load(self) -> None:
        if self._just_read:
            self._just_read = False
            return
        try:
            self._entries = caseload(progress=_stop_if_long)
        except _TakesLong:
            self._just_read = True
            self.app.push(Working(tr("caseload.reading"), partial(caseload, None), partial(setattr, self, "_entries")))

    def handle(self, action: Action) -> None:
        if action.name == "text":
            self._look_for(self._search + "".join(filter(str.isprintable, action.text)))
        elif action.name == "erase":
            self._look_for(self._search[:-1])
        elif action.name == "back" and self._search:
            self._look_for("")
        else:
            super().handle(action)

    def build(self) -> Sequence[Widget | None]:
        if not self._entries:
            return [] if self._entries is None else [Text(tr("therapist.list.empty"))]
        words = search_key(self._search).split()
        found = [each for each in self._entries if all(word in _searched(each) for word in words)]
        if words:
            heading = tr("caseload.found", search=self._search, count=len(found))
        else:
            flagged = sum(map(has_new_flags, found))
            heading = tr("caseload.heading", count=len(found), flagged=flagged)
        if any(each.simulated for each in found):
            heading = f"{heading} {tr('caseload.simulated')}"
        return [Text(heading, theme.SMALL, bold=True), CaseloadTable(found, date.today(), self._open, self._mark_seen)]

    def buttons(self) -> Sequence[Widget | None]:
        button = partial(Button, size=theme.SMALL)  # a second line of buttons would cost three rows
        if self._search:
            search = button(tr("caseload.show_all"), partial(self._look_for, ""), icon="cross")
        else:
            search = button(
                tr("caseload.search"), self.opens(TextPrompt, tr("caseload.ask"), self._look_for), icon="search"
            )
        return [
            button(tr("therapist.list.leave"), self.back, icon="door"),
            button(tr("therapist.site.title"), self.opens(SitePage), icon="dots"),
            button(tr("packing.open"), self.runs(open_file), icon="folder"),
            search if self._entries else None,
            button(tr("therapist.list.add"), self.runs(self._add), icon="plus", primary=not self._entries),
        ]

    def narration(self) -> Narration | None:
        """Add the reason to a focused name. Wording every row at layout would slow a long list."""
        narration, name = super().narration(), self.focused.name if self.focused else ""
        entry = next((each for each in self._entries or () if each.name == name), None)
        return narration._replace(focus=f"{name}. {reason_text(entry)}") if narration and entry else narration

    def _look_for(self, text: str) -> None:
        self._search = text.lstrip()[:LONGEST]
        self.refresh(from_top=True)

    def _open(self, entry: CaseloadEntry) -> None:
        self.app.push(PlayerPage(player_with_code(entry.code), self._hand_over))

    def _mark_seen(self, entry: CaseloadEntry) -> None:
        """The row keeps its place until the page is next opened, so that a second press cannot hit someone else's."""
        for flag in entry.flags:
            if not flag.seen:
                mark_seen(player_with_code(entry.code), flag.kind, flag.occasion)
        seen = replace(entry, flags=tuple(replace(flag, seen=True) for flag in entry.flags))
        self._entries = [seen if each is entry else each for each in self._entries or ()]

    def _add(self) -> Steps[None]:
        added: list[Player] = []
        yield TextPrompt(tr("therapist.list.ask_name"), lambda name: added.append(add_player(name)))
        for player in added:
            self._search = ""
            self.app.push(PlayerPage(player, self._hand_over))  # where the setting up ends, however far it gets
            yield SceneSequence(set_up(player))


def _searched(entry: CaseloadEntry) -> str:
    return search_key(f"{entry.name} {entry.record_number}")


def _stop_if_long(done: float, total: float) -> None:
    if total > _QUICK_STEPS:
        raise _TakesLong
