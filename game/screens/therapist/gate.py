"""The gate guards the therapist's area. It is no lock: it asks for something that stray presses will not do."""

from collections.abc import Sequence
from functools import partial

from game.screens.player.comfort import comfort_of
from game.screens.therapist.players import PlayersPage
from game.text import resolve_language, tr, use_language
from game.ui import theme
from game.ui.input import Action
from game.ui.page import Page
from game.ui.widgets import Button, Notice, Row, Text, Widget

NUMBERS = "739"


class TherapistGate(Page):
    """This page opens the therapist's area once three numbers have been pressed in order."""

    width = 1300
    typing = True

    def __init__(self) -> None:
        self._pressed, self._wrong = "", False

    def enter(self) -> None:
        use_language(resolve_language(comfort_of(None).language))  # the therapist's, which may not be the player's
        self.title = tr("therapist.entrance.title")
        super().enter()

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
            self.app.replace(self, PlayersPage())
