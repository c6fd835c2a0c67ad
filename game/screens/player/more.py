"""This module offers what is needed only now and then, to keep it off the home screen."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Protocol

from game.errors import GameError
from game.rules.registry import TODAY
from game.store.computer import computer_site
from game.store.players.contact import side_of
from game.store.players.player import Player
from game.text import tr
from game.ui.page import Page
from game.ui.widgets import Button, Row, Widget


class HomeActions(Protocol):
    """The More page offers these actions of the home screen."""

    player: Player | None

    def fly_as_guest(self) -> None: ...

    def ask_name(self) -> None: ...

    def open_file(self) -> None: ...

    def open_therapist_area(self) -> None: ...


class More(Page):
    """This page lists the less common things that a player or a therapist can do."""

    def __init__(self, home: HomeActions) -> None:
        self.title, self._home = tr("player.more.title"), home

    def build(self) -> Sequence[Widget | None]:
        home, player = self._home, self._home.player
        entry = partial(Button, left=True)
        private = computer_site() == "clinic"  # adding a player or opening a file could give away who is here
        at_home = player and not private and side_of(player) != "clinic"
        chooses = player if player and not _in_trial(player) else None
        entries = [
            entry(tr("player.more.game"), partial(self._choose_game, chooses), icon="flag") if chooses else None,
            entry(tr("player.more.practice"), partial(self._practise, player), icon="target") if player else None,
            entry(tr("today.plan.title"), partial(self._plan, chooses), icon="calendar") if chooses else None,
            entry(tr("player.home.guest"), home.fly_as_guest, icon="person"),
            None if private else entry(tr("player.more.new"), home.ask_name, icon="plus"),
            entry(tr("player.more.headset"), self._headset, icon="headset"),
            entry(tr("camera.title"), self._camera, icon="camera"),
            None if private else entry(tr("packing.open"), home.open_file, icon="folder"),
            entry(tr("link.home.title"), partial(self._link, player), icon="folder") if player and at_home else None,
            entry(tr("therapist.entrance.title"), home.open_therapist_area, icon="lock"),
        ]
        return [Row(*entries, columns=2)]

    def _choose_game(self, player: Player) -> None:
        from game.screens.player.games import GamePage

        self.app.push(GamePage(player))

    def _plan(self, player: Player) -> None:
        from game.screens.player.own_plan import OwnPlanPage

        self.app.push(OwnPlanPage(player))

    def _practise(self, player: Player) -> None:
        from game.screens.player.first_visit import practice
        from game.screens.player.games import PracticePage
        from game.ui.sequence import SceneSequence

        mixed = player.chosen_game()[0] == TODAY
        self.app.replace(self, PracticePage(player) if mixed else SceneSequence(practice(player)))

    def _link(self, player: Player) -> None:
        from game.screens.link.pages import HomeLinkPage

        self.app.push(HomeLinkPage(player))

    def _headset(self) -> None:
        from game.screens.headset import HeadsetPage

        self.app.push(HeadsetPage())

    def _camera(self) -> None:
        from game.screens.camera import CameraPage

        self.app.push(CameraPage())


def _in_trial(player: Player) -> bool:
    """Return whether a trial sets the game and the plan, so that choosing either would change nothing."""
    with suppress(GameError):  # the home screen says what is damaged
        return player.trial.current(date.today()) is not None
    return False
