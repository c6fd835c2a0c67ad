"""This module asks for the PIN."""

from collections.abc import Sequence
from functools import partial

from game.errors import GameError
from game.store.pin import LONGEST_PIN, SHORTEST_PIN, TooManyTries, has_pin, is_pin, pin_folder
from game.text import tr
from game.ui import theme
from game.ui.dialogs import Message
from game.ui.input import Action
from game.ui.page import Page
from game.ui.sequence import Steps
from game.ui.speech.narration import Narration
from game.ui.widgets import Button, Notice, Row, Text, Widget


class PinPad(Page):
    """This page takes digits without showing them. When it has closed, `pin` holds them, unless the user went back."""

    width = 1300
    typing = True

    def __init__(self, title: str, text: str, complaint: str = "", may_be_forgotten: bool = False) -> None:
        self.title, self._text, self._complaint, self._may_be_forgotten = title, text, complaint, may_be_forgotten
        self._digits = ""
        self.pin: str | None = None

    def handle(self, action: Action) -> None:
        if action.name == "text":
            self._type("".join(str(int(letter)) for letter in action.text if letter.isdecimal()))
        elif action.name == "erase":
            self._erase()
        else:
            return super().handle(action)
        self._focus = None  # so that Enter means Done
        return self.refresh()

    def build(self) -> Sequence[Widget | None]:
        keys = [Button(digit, partial(self._type, digit)) for digit in "1234567890"]
        return [
            Notice(self._complaint, "warning") if self._complaint else Text(self._text),
            Text(" ".join(("•" * len(self._digits)).ljust(SHORTEST_PIN, "_")), theme.HEADING, bold=True, centre=True),
            Row(*keys, columns=5, gap=16),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        return [
            Button(tr("ui.back"), self.back, icon="back"),
            Button(tr("pin.forgotten"), self._show_way_back) if self._may_be_forgotten else None,
            Button("", self._erase, icon="erase", name=tr("ui.keyboard.erase")),
            Button(tr("ui.done"), self._finish if len(self._digits) >= SHORTEST_PIN else None, primary=True),
        ]

    def narration(self) -> Narration:
        """Return the instruction and the focused button, but never a digit."""
        name = self.focused.name if self.focused else ""
        return Narration(self, (self.title, self._complaint or self._text), "" if name.isdecimal() else name)

    def _type(self, digits: str) -> None:
        self._digits = (self._digits + digits)[:LONGEST_PIN]

    def _erase(self) -> None:
        self._digits = self._digits[:-1]

    def _show_way_back(self) -> None:
        self.app.push(Message(tr("pin.forgotten"), way_back_text()))

    def _finish(self) -> None:
        self.pin = self._digits
        self.close()


def ask_for_pin() -> Steps[bool]:
    """Ask until the PIN is right or the user goes back, and return whether it was right."""
    complaint = ""
    while has_pin():
        yield (pad := PinPad(tr("therapist.entrance.title"), tr("pin.enter"), complaint, may_be_forgotten=True))
        if pad.pin is None:
            return False
        try:
            if is_pin(pad.pin):
                return True
            complaint = tr("pin.wrong")
        except TooManyTries:
            complaint = tr("pin.wait")
        except GameError:
            complaint = tr("pin.damaged")
    return True


def way_back_text() -> str:
    """Return the sentences that say what to do about a forgotten PIN."""
    return tr("pin.way_back", folder=pin_folder())
