"""These pages let a therapist choose a PIN, and say what it does not protect."""

from collections.abc import Sequence

from game.screens.therapist.base import TherapistPage
from game.screens.therapist.pin_pad import PinPad, way_back_text
from game.store.computer import Site, computer_site, set_computer_site
from game.store.io.backlog import waiting_for_room
from game.store.pin import LONGEST_PIN, SHORTEST_PIN, has_pin, set_pin
from game.text import tr
from game.ui import theme
from game.ui.dialogs import Message, Question
from game.ui.sequence import Steps
from game.ui.widgets import Button, Choice, Notice, Text, Widget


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
            Text(way_back_text(), theme.SMALL),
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
    yield Message(tr("pin.choose.done"), f"{tr('pin.limits')}\n{way_back_text()}")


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
