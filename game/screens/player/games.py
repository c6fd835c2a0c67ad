"""These pages let a player pick a game from its picture, to play it or to practise it."""

from collections.abc import Callable, Sequence
from functools import partial

import pygame

from game.rules.ladder import ladder_names
from game.rules.programme import kinds
from game.rules.registry import TODAY, game_names, game_title
from game.screens.journey.postcard import view_of
from game.screens.player.first_visit import practice
from game.screens.views.pictures import game_picture
from game.store.players.player import Player
from game.text import tr
from game.ui.page import Page
from game.ui.sequence import SceneSequence
from game.ui.widgets import Button, Choice, Notice, Row, Tile, Widget


class GamePage(Page):
    """This page lets anyone choose the gentler pace, and the game too unless one was prescribed."""

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("player.more.game"), player
        self.width = 1400 if player.prescription.since else 1780

    def build(self) -> Sequence[Widget | None]:
        prescription, (game, ladder) = self._player.prescription, self._player.chosen_game()
        paces = {self._usual(game): tr("player.pace.usual"), "gentle": tr("player.pace.gentle")}
        tiles = (_tile(name, partial(self._choose_game, name), name == game) for name in (TODAY, *game_names()))
        return [
            Notice(tr("player.more.prescribed", game=game_title(game)))
            if prescription.since
            else Row(*tiles, columns=5),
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


class PracticePage(Page):
    """This page asks which of the kinds in Today's flight to practise."""

    width = 1600

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("player.more.practice"), player

    def build(self) -> Sequence[Widget | None]:
        games = [game for game in kinds() if game not in self._player.prescription.left_out]
        return [Row(*(_tile(game, partial(self._practise, game)) for game in games), columns=4)]

    def _practise(self, game: str) -> None:
        self.app.push(SceneSequence(practice(self._player, game)))


def _tile(game: str, action: Callable[[], object], chosen: bool = False) -> Tile:
    return Tile(game_title(game), partial(_picture, game), 170, action, chosen)


def _picture(game: str, height: int) -> pygame.Surface:
    return view_of(0, height) if game == TODAY else game_picture(game, height)
