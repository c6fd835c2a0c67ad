"""These pages ask for the PIN, let a therapist choose one, and say what it does not protect."""

from collections.abc import Sequence
from functools import partial

from game.errors import GameError
from game.screens.therapist.base import TherapistPage
from game.store.computer import Site, computer_site, set_computer_site
from game.store.io.backlog import waiting_for_room
from game.store.pin import LONGEST_PIN, SHORTEST_PIN, has_pin, is_pin, pin_folder, set_pin
from game.text import tr
from game.ui import theme
from game.ui.dialogs import Message, Question
from game.ui.input import Action
from game.ui.page import Page
from game.ui.sequence import Steps
from game.ui.speech.narration import Narration
from game.ui.widgets import Button, Choice, Notice, Row, Text, Widget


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
        self.app.push(Message(tr("pin.forgotten"), _way_back()))

    def _finish(self) -> None:
        self.pin = self._digits
        self.close()


class PrivacyPage(TherapistPage):
    """This page says whether the computer is a clinic's, and sets or removes the PIN."""

    def load(self) -> None:
        self.title, self._site, self._locked = tr("pin.page.title"), computer_site(), has_pin()

    def build(self) -> Sequence[Widget | None]:
        sites = {site: tr(f"pin.site.{site}") for site in ("clinic", "home")}
        return [
            Choice(tr("pin.site.label"), sites, self._site, self._choose_site),
            Text(tr("pin.site.text"), theme.SMALL),
            Notice(tr("pin.page.set"), "good") if self._locked else Notice(tr("pin.page.unset"), "warning"),
            Text(tr("pin.limits"), theme.SMALL),
            Text(_way_back(), theme.SMALL),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        return [
            *super().buttons(),
            Button(tr("pin.page.remove"), self._remove, icon="cross") if self._locked else None,
            Button(tr("pin.page.change" if self._locked else "pin.choose.button"), self.runs(choose_pin), icon="lock"),
        ]

    def _choose_site(self, site: Site) -> None:
        set_computer_site(site)
        self.load()

    def _remove(self) -> None:
        set_pin(None)
        self.load()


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
        except GameError:
            complaint = tr("pin.damaged")
    return True


def choose_pin() -> Steps[None]:
    """Ask for a new PIN twice, store it, and say how to get back in without it."""
    title, complaint = tr("pin.choose.button"), ""
    while True:
        yield (first := PinPad(title, tr("pin.choose.first", least=SHORTEST_PIN, most=LONGEST_PIN), complaint))
        if first.pin is None:
            return
        yield (again := PinPad(title, tr("pin.choose.again")))
        if again.pin is None:
            return
        if again.pin == first.pin:
            break
        complaint = tr("pin.choose.differs")
    set_pin(first.pin)
    yield Message(tr("pin.choose.done"), f"{tr('pin.limits')}\n{_way_back()}")


def ask_whose_computer() -> Steps[None]:
    """Ask whether this is a clinic's computer, and if so offer a PIN."""
    sites = {site: tr(f"pin.site.{site}") for site in ("clinic", "home")}
    yield (question := Question(tr("pin.site.question"), tr("pin.site.text"), sites))
    if question.answer is None:
        return
    with waiting_for_room():  # a full disk must not shut the therapist out
        set_computer_site("clinic" if question.answer == "clinic" else "home")
    if question.answer == "clinic" and not has_pin():
        answers = {"choose": tr("pin.choose.button"), "later": tr("player.answer.later")}
        yield (offer := Question(tr("pin.choose.question"), tr("pin.page.unset"), answers))
        if offer.answer == "choose":
            yield from choose_pin()


def _way_back() -> str:
    return tr("pin.way_back", folder=pin_folder())
