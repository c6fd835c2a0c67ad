"""This module defines what the screens of all blocks share."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Protocol

from game.screens.session import signs
from game.screens.views import ViewContext
from game.session.blocks.base import Choice
from game.session.session import Session
from game.text import current_language, tr
from game.ui import appearance
from game.ui.card import draw_neglected_edge
from game.ui.dialogs import Confirm
from game.ui.input import Action
from game.ui.layout import Element
from game.ui.page import Page
from game.ui.scene import Scene, SceneStack
from game.ui.widgets import Button, Widget


class SessionHost(Protocol):
    """The host is the screen that runs a session, as the screens inside it see it."""

    app: SceneStack
    session: Session
    view_context: ViewContext
    panel: bool
    """The live panel is shown below a game."""
    lead_in: float
    """Play goes on after this many seconds."""
    ticks_due: float
    """What is left of this after a frame says how far to draw towards the next tick."""

    def pause(self, reason: str = "asked") -> None: ...

    def resume(self) -> None: ...

    def show_how(self, occasion: str) -> None:
        """Hold the game, and demonstrate it."""


def ask_to_stop(session: Session) -> Confirm:
    return Confirm(tr("session.stop.title"), tr("session.stop.text"), tr("session.stop.yes"), session.close)


class BlockScreen(Scene):
    """A block's screen is shown inside the session's screen for as long as its block runs."""

    def __init__(self, host: SessionHost) -> None:
        self.host, self.session = host, host.session
        self.block: Any = host.session.block

    @property
    def answered(self) -> bool:
        return isinstance(self.block, Choice) and self.block.done

    def tick(self) -> None:
        self.session.tick()


class MovingScreen(BlockScreen):
    """This screen fills the window, with only a pause button in its corner."""

    interval = 0
    _button: tuple[object, Element] | None = None

    @property
    def targets(self) -> dict[tuple[str, int], Element]:
        button = self._pause_button()
        return {(button.name, 0): button}

    def asks_for_pause(self, action: Action) -> bool:
        on_button = self._pause_button().rect.collidepoint(action.position)
        return action.name == "back" or (action.name == "press" and on_button)

    def draw_pause_button(self) -> None:
        button, pen = self._pause_button(), self.app.pen
        draw_neglected_edge(pen, pen.surface.get_rect())
        button.draw(pen, button.rect)

    def _pause_button(self) -> Element:
        """Return the button, which is laid out again only when something that it depends on has changed."""
        pen = self.app.pen
        look = pen.surface.size, pen.text_scale, appearance.current(), current_language()
        if self._button is None or self._button[0] != look:
            self._button = look, signs.pause_button(pen, self.host.pause)
        return self._button[1]


class BlockPage(BlockScreen, Page):
    """This screen shows a block as a page. Give it an `interval` if it changes with time."""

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
        """Return a button that answers a `Choice` block."""
        return Button(label, partial(self.block.choose, answer), **look)
