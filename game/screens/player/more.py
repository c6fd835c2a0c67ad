"""Offers what is needed only now and then, to keep it off the home screen."""

from collections.abc import Sequence
from functools import partial
from typing import Protocol

from game.rules.ladder import ladder_names
from game.rules.registry import game_names, game_title
from game.store.players.player import Player
from game.text import tr
from game.ui.page import Page
from game.ui.widgets import Button, Choice, Notice, Row, Widget


class HomeActions(Protocol):
    """The More page offers these actions of the home screen."""

    player: Player | None

    def fly_as_guest(self) -> None: ...

    def ask_name(self) -> None: ...

    def open_file(self) -> None: ...


class More(Page):
    """This page lists the less common things that a player or a therapist can do."""

    def __init__(self, home: HomeActions) -> None:
        self.title, self._home = tr("player.more.title"), home

    def build(self) -> Sequence[Widget | None]:
        home, player = self._home, self._home.player
        entry = partial(Button, left=True)
        entries = [
            entry(tr("player.more.game"), lambda: self.app.push(GamePage(player)), icon="flag") if player else None,
            entry(tr("player.more.practice"), partial(self._practise, player), icon="target") if player else None,
            entry(tr("player.home.guest"), home.fly_as_guest, icon="person"),
            entry(tr("player.more.new"), home.ask_name, icon="plus"),
            entry(tr("player.more.headset"), self._headset, icon="headset"),
            entry(tr("camera.title"), self._camera, icon="camera"),
            entry(tr("packing.open"), home.open_file, icon="folder"),
            entry(tr("therapist.entrance.title"), self._therapist, icon="lock"),
        ]
        return [Row(*entries, columns=2)]

    def _practise(self, player: Player) -> None:
        from game.screens.player.first_visit import practice
        from game.ui.sequence import SceneSequence

        self.app.replace(self, SceneSequence(practice(player)))

    def _headset(self) -> None:
        from game.screens.headset import HeadsetPage

        self.app.push(HeadsetPage())

    def _camera(self) -> None:
        from game.screens.camera import CameraPage

        self.app.push(CameraPage())

    def _therapist(self) -> None:
        from game.screens.therapist.gate import TherapistGate

        self.app.replace(self, TherapistGate())


class GamePage(Page):
    """This page lets anyone choose the gentler pace, and the game too unless one was prescribed."""

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("player.more.game"), player

    def build(self) -> Sequence[Widget | None]:
        prescription, (game, ladder) = self._player.prescription, self._player.chosen_game()
        games = {name: game_title(name) for name in game_names()}
        paces = {self._usual(game): tr("player.pace.usual"), "gentle": tr("player.pace.gentle")}
        return [
            Notice(tr("player.more.prescribed", game=games.get(game, game)))
            if prescription.since
            else Choice("", games, game, self._choose_game, columns=1),
            Choice(tr("player.pace.title"), paces, ladder, partial(self._player.choose_game, game))
            if "gentle" in ladder_names(game)
            else None,
        ]

    def buttons(self) -> Sequence[Widget | None]:
        return [Button(tr("ui.done"), self.back, icon="tick")]

    def _choose_game(self, game: str) -> None:
        gentle = self._player.chosen_game()[1] == "gentle" and "gentle" in ladder_names(game)
        self._player.choose_game(game, "gentle" if gentle else self._usual(game))

    def _usual(self, game: str) -> str:
        prescription = self._player.prescription
        return prescription.ladder if game == prescription.game else "standard"
