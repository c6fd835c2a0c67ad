"""What the screens of all blocks share."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from game.screens.session import signs
from game.session.blocks.base import Choice
from game.session.session import Session
from game.text import tr
from game.ui.dialogs import Confirm
from game.ui.input import Action
from game.ui.layout import Mark
from game.ui.page import Page
from game.ui.scene import Scene
from game.ui.widgets import Button, Widget

if TYPE_CHECKING:
    from game.screens.session.screen import SessionScreen


def ask_to_stop(session: Session) -> Confirm:
    return Confirm(tr("session.stop.title"), tr("session.stop.text"), tr("session.stop.yes"), session.close)


class BlockScreen(Scene):
    """It lives inside the session's screen for as long as its block runs."""

    def __init__(self, host: "SessionScreen") -> None:
        self.host, self.session = host, host.session
        self.block: Any = host.session.block

    @property
    def answered(self) -> bool:
        return isinstance(self.block, Choice) and self.block.done

    def tick(self) -> None:
        self.session.tick()


class MovingScreen(BlockScreen):
    """A block that fills the window, with only a pause button in its corner."""

    interval = 0

    @property
    def targets(self) -> dict[tuple[str, int], Mark]:
        button = self._pause_button()
        return {(button.name, 0): button}

    def asks_for_pause(self, action: Action) -> bool:
        on_button = self._pause_button().rect.collidepoint(action.position)
        return action.name == "back" or (action.name == "press" and on_button)

    def draw_pause_button(self) -> None:
        button = self._pause_button()
        button.draw(self.app.pen, button.rect)

    def _pause_button(self) -> Mark:
        return signs.pause_button(self.app.pen, self.host.pause)


class BlockPage(BlockScreen, Page):
    """A block that is shown as a page. Give it an `interval` if it changes with time."""

    width = 1300

    def buttons(self) -> Sequence[Widget | None]:
        return [self.leave_button()]

    def back(self) -> None:
        if self.block.pausable:
            self.host.pause()
        else:
            self.app.push(ask_to_stop(self.session))

    def leave_button(self) -> Button:
        if self.block.pausable:
            return Button(tr("session.pause"), self.back, icon="pause")
        return Button(tr("session.stop.button"), self.back)

    def answer_button(self, label: str, answer: object, **look: Any) -> Button:
        """For a `Choice` block."""
        return Button(label, partial(self.block.choose, answer), **look)
