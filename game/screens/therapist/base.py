"""This module holds what the therapist's pages share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

import pygame

from game.rules.registry import game_title
from game.screens.locking import LockableArea, open_area
from game.screens.player.comfort import comfort_of, use_comfort
from game.screens.therapist.pin_pad import ask_for_pin
from game.store.exchange.messages import describe_request
from game.store.pin import has_pin
from game.store.players.course import author_here, prescribe
from game.store.players.player import Player
from game.store.players.settings import Prescription
from game.text import format_date, tr
from game.ui.dialogs import Message
from game.ui.input import Action
from game.ui.layout import Layout
from game.ui.page import Page
from game.ui.sequence import SceneSequence, Steps
from game.ui.widgets import Button, Column, Row, Widget

_MENU_WIDTH = 560


class TherapistPage(Page):
    """A therapist's page uses the computer's text size and language, whichever player has just played."""

    width = 1700
    dense = False
    """A dense page may use the theme's smaller text and targets, to show more at a glance."""
    interval: float | None = 2.0

    def enter(self) -> None:
        use_comfort(self.app, comfort_of(None))
        if not self._lock_if_unattended():
            self._note_use()
            self.load()
            super().enter()

    def update(self, seconds: float) -> None:
        self._lock_if_unattended()

    def handle(self, action: Action) -> None:
        if action.name not in ("blur", "unplugged") and not self._lock_if_unattended():
            self._note_use()
            super().handle(action)

    def load(self) -> None:
        """Read what the page shows, each time it comes to the top."""

    def opens(self, page: Callable[..., Page], *arguments: object) -> Callable[[], None]:
        """Return a button's action that opens a page."""
        return lambda: self.app.push(page(*arguments))

    def prescribe(self, player: Player, draft: Prescription) -> None:
        """Issue a prescription. At a home it may only be a request, which is then shown with old and new."""
        prescribe(player, draft)
        if author_here(player) == "player" and (request := describe_request(player)):
            self.app.push(Message(tr("link.request.title"), "\n".join(request)))

    def runs(self, steps: Callable[..., Steps[object]], *arguments: object) -> Callable[[], None]:
        """Return a button's action that begins a sequence of screens."""
        return lambda: self.app.push(SceneSequence(steps(*arguments)))

    def _note_use(self) -> None:
        if area := open_area(self.app):
            area.note_use()

    def _lock_if_unattended(self) -> bool:
        """Cover the page with the PIN pad if the therapist may have left, and return whether that was done."""
        area = open_area(self.app)
        if not (area and area.unattended):
            return False
        if not has_pin():
            area.note_use()
            return False
        self.app.push(_PinAgain(area))
        return True


class _PinAgain(SceneSequence):
    """This sequence asks for the PIN over the open pages, which keep what was entered. Going back closes the area."""

    def __init__(self, area: LockableArea) -> None:
        super().__init__(self._ask(area))
        self._area, self._refused = area, False

    def enter(self) -> None:
        super().enter()
        if self._refused:
            self._area.close_with_pages()

    def _ask(self, area: LockableArea) -> Steps[None]:
        self._refused = not (yield from ask_for_pin())
        if not self._refused:
            area.note_use()


class SetupPage(TherapistPage):
    """This page may be one step of setting up. Then its last button leads on, and sets `confirmed`."""

    def __init__(self, next_label: str = "") -> None:
        self._next_label, self.confirmed = next_label, False

    def next_button(self) -> Button | None:
        """Return the button that leads on, if the page is a step of setting up."""
        return Button(self._next_label, self.confirm, primary=True, icon="next") if self._next_label else None

    def confirm(self) -> None:
        """Close the page and go on to the next step."""
        self.confirmed = True
        self.close()


class ResultPage(Page):
    """This page says how something went."""

    def __init__(self, title: str, body: Sequence[Widget | None], more: Button | None = None) -> None:
        self.title, self._body, self._more = title, body, more

    def build(self) -> Sequence[Widget | None]:
        return self._body

    def buttons(self) -> Sequence[Widget | None]:
        return [self._more, Button(tr("ui.done"), self.close, primary=True, icon="tick")]


@dataclass(frozen=True)
class SideMenu(Widget):
    """This widget puts two columns of buttons beside its content, or below it if the text is large."""

    content: Widget
    buttons: Sequence[Button]

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        pen = layout.pen
        width = pen.px(_MENU_WIDTH * pen.text_scale)
        if 5 * width > 2 * area.width:
            return Column(self.content, Row(*self.buttons, columns=4, gap=12)).place(layout, area)
        cell, y = (width - pen.px(12)) // 2, area.top  # the buttons come first, so that the focus starts on them
        for start in range(0, len(self.buttons), 2):
            pair = self.buttons[start : start + 2]
            height = max(layout.measure(button, cell) for button in pair)
            for button, x in zip(pair, (area.right - width, area.right - cell), strict=False):
                button.place(layout, pygame.Rect(x, y, cell, height))
            y += height + pen.px(12)
        beside = pygame.Rect(area.topleft, (area.width - width - pen.px(36), 0))
        return max(self.content.place(layout, beside), y - pen.px(12) - area.top)


menu_button = partial(Button, left=True)


def game_name(game: str | None) -> str:
    """Return a game's title, or nothing for a session without a game."""
    return game_title(game) if game else ""


def day_text(day: date | None) -> str:
    """Return a date in words."""
    if day is None:
        return tr("therapist.day.unknown")
    return format_date(day, "short")
