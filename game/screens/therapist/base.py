"""What the therapist's pages share."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from game.rules.registry import game_title
from game.screens.player.comfort import comfort_of
from game.text import tr
from game.ui.page import Page
from game.ui.sequence import SceneSequence, Steps
from game.ui.widgets import Button, Widget

SHIPPED_LADDERS = ("standard", "gentle", "published")


class TherapistPage(Page):
    """A page for the therapist's eyes: at the computer's text size, whichever player has just flown."""

    width = 1700

    def enter(self) -> None:
        self.app.text_scale = comfort_of(None).text_scale
        self.load()
        super().enter()

    def load(self) -> None:
        """Read what the page shows, each time it comes to the top."""

    def opening(self, page: Callable[..., Page], *arguments: object) -> Callable[[], None]:
        """An action that opens a page."""
        return lambda: self.app.push(page(*arguments))

    def running(self, steps: Callable[..., Steps[object]], *arguments: object) -> Callable[[], None]:
        """An action that begins a run of screens."""
        return lambda: self.app.push(SceneSequence(steps(*arguments)))


class Step(TherapistPage):
    """A page that may be one step of a run. Then its last button leads on, and says so in `agreed`."""

    def __init__(self, onward: str = "") -> None:
        self._onward, self.agreed = onward, False

    def onward_button(self) -> Button | None:
        return Button(self._onward, self.agree, primary=True, icon="next") if self._onward else None

    def agree(self) -> None:
        self.agreed = True
        self.close()


class Outcome(Page):
    """Says how something went."""

    def __init__(self, title: str, body: Sequence[Widget | None], more: Button | None = None) -> None:
        self.title, self._body, self._more = title, body, more

    def build(self) -> Sequence[Widget | None]:
        return self._body

    def buttons(self) -> Sequence[Widget | None]:
        return [self._more, Button(tr("ui.done"), self.close, primary=True, icon="tick")]


entry = partial(Button, left=True)


def game_name(game: str | None) -> str:
    return game_title(game) if game else ""


def ladder_name(ladder: str) -> str:
    return tr(f"therapist.ladder.{ladder}") if ladder in SHIPPED_LADDERS else ladder


def day_words(day: date | None) -> str:
    if day is None:
        return tr("therapist.day.unknown")
    return tr("therapist.day.date", day=day.day, month=tr("therapist.day.months").split()[day.month - 1], year=day.year)
