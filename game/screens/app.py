"""This module opens the window: on the home screen, on a session, or on any one scene."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import pygame

from game.errors import GameError
from game.resources import resource
from game.rules.journey import plain_scenery
from game.screens.link.background import EXCHANGE
from game.screens.player.comfort import use_comfort
from game.screens.sky import show_place
from game.store.computer import recall
from game.store.players.settings import Comfort
from game.text.language import ENGLISH, use_language
from game.ui.app import App
from game.ui.scene import Scene
from game.ui.window import Window, has_display

if TYPE_CHECKING:
    from game.session.session import Session

__all__ = ["has_display", "open_home", "show", "show_session"]


def open_home(file: Path | None = None) -> None:
    """Show the home screen, and on top of it the opening of a packed player or an invitation, if one is given."""
    from game.screens.player.home import Home

    on_top = None
    if file:
        from game.screens.therapist.gate import open_given_file
        from game.ui.sequence import SceneSequence

        on_top = SceneSequence(open_given_file(file))
    show(Home(), on_top=on_top)


def show_session(session: "Session") -> None:
    """Show a session and then its results. An error of the session's is raised once the window has closed."""
    from game.screens.session.results import results_of
    from game.screens.session.screen import SessionScreen
    from game.ui.sequence import SceneSequence, Steps

    screen = SessionScreen(session, explain=False)

    def steps() -> Steps[None]:
        yield screen
        EXCHANGE.start(session.player.code)
        if screen.app.window.visible and not screen.error:
            yield results_of(session)

    with session:
        show(SceneSequence(steps()), session.player.comfort)
        if screen.error:
            raise screen.error


def show(scene: Scene, comfort: Comfort | None = None, on_top: Scene | None = None) -> None:
    window = Window()
    try:
        window.display.set_icon(pygame.image.load(resource("assets", "ui", "icon.png")))
        with suppress(GameError, OSError):  # the screen that follows can explain a data folder that cannot be read
            window.set_full_screen(bool(recall("fullscreen", False)))
        app = App(window)
        use_comfort(app, comfort or Comfort())
        show_place(app, plain_scenery(0))
        app.push(scene)
        if on_top:
            app.push(on_top)
        app.run()
    finally:
        use_language(ENGLISH)  # for what the command prints afterwards
        window.close()
