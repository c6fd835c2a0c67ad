"""The gate guards the therapist's area. Without a PIN it is no lock, and only keeps stray presses out."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from game.screens.link.background import has_links
from game.screens.link.pages import take_in_homes
from game.screens.locking import LockableArea
from game.screens.player.comfort import comfort_of
from game.screens.player.files import open_file
from game.screens.therapist.caseload import CaseloadPage
from game.screens.therapist.pin import ask_whose_computer
from game.screens.therapist.pin_pad import ask_for_pin
from game.store.computer import computer_site
from game.store.pin import has_pin
from game.store.players.player import Player
from game.text import resolve_language, tr, use_language
from game.ui import theme
from game.ui.input import Action
from game.ui.page import Page
from game.ui.sequence import Steps
from game.ui.widgets import Button, Notice, Row, Text, Widget

NUMBERS = "739"


def therapist_area(hand_over: Callable[[Player], object]) -> Steps[None]:
    """Lead through the gate to the caseload. `hand_over` leaves the area for a player's own home screen."""
    use_language(resolve_language(comfort_of(None).language))  # the therapist's, which may not be the player's
    if (yield from _pass_gate()):
        if computer_site() is None:
            yield from ask_whose_computer()
        if has_links():
            yield from take_in_homes()
        yield LockableArea(page for page in [CaseloadPage(hand_over)])


def open_given_file(path: Path) -> Steps[None]:
    """Open a double-clicked file. At a clinic that is for the therapist, since it could give away who is there."""
    if computer_site() != "clinic" or (yield from _pass_gate()):
        yield from open_file(path)


def _pass_gate() -> Steps[bool]:
    if has_pin():
        return (yield from ask_for_pin())
    yield (gate := TherapistGate())
    return gate.passed


class TherapistGate(Page):
    """This page closes with `passed` set once three numbers have been pressed in order."""

    width = 1300
    typing = True

    def __init__(self) -> None:
        self.title = tr("therapist.entrance.title")
        self._pressed, self._wrong, self.passed = "", False, False

    def handle(self, action: Action) -> None:
        if action.name != "text":
            return super().handle(action)
        for letter in action.text:
            if letter.isdecimal() and self.app.top is self:
                self._press(letter)
        return self.refresh()

    def build(self) -> Sequence[Widget | None]:
        keys = [Button(number, partial(self._press, number), chosen=number in self._pressed) for number in "123456789"]
        return [
            Text(tr("therapist.entrance.text")),
            Text(tr("therapist.entrance.numbers"), colour=theme.BLUE, bold=True),
            Row(*keys, gap=16),
            Notice(tr("therapist.entrance.again")) if self._wrong else None,
        ]

    def buttons(self) -> Sequence[Widget | None]:
        return [Button(tr("ui.back"), self.back, icon="back", primary=True)]

    def _press(self, number: str) -> None:
        if self._pressed.endswith(number):  # an unsteady hand
            return
        self._wrong = not NUMBERS.startswith(self._pressed + number)
        self._pressed = "" if self._wrong else self._pressed + number
        if self._pressed == NUMBERS:
            self.passed = True
            self.close()
