"""This module shows the home screen, with its one large Play button.

At launch it reads no sessions, only a note of the logbook, so it opens as fast after years as on the first day.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from functools import partial

import pygame

from bci.plugins import PluginError
from game.errors import GameError
from game.rules.journey import FIRST_LIVERY, scenery_at
from game.rules.registry import TODAY, describe, game_title
from game.screens.link.background import EXCHANGE, IDLE_SECONDS, has_links
from game.screens.link.news import has_link_news, tell_link_news
from game.screens.player.comfort import (
    ComfortPage,
    comfort_of,
    open_languages,
    read_aloud_button,
    set_read_aloud,
    use_comfort,
    voice_notice,
)
from game.screens.player.plan_change import tell_of_change
from game.screens.player.poster import Logo, draw_flypast
from game.screens.player.week import today_line, week_line
from game.screens.sky import livery_of, show_place
from game.store.computer import computer_site, recall
from game.store.io.backlog import unwritten, wait_until_written, waiting_for_room
from game.store.io.files import data_folder
from game.store.players.contact import linked_side
from game.store.players.course import untold_change
from game.store.players.logbook import read_logbook, read_note, write_note
from game.store.players.player import Player
from game.store.players.roster import add_player, all_players
from game.text import tr, translate
from game.ui import theme
from game.ui.dialogs import MENDABLE, Confirm
from game.ui.input import Action
from game.ui.keyboard import TextPrompt
from game.ui.page import Page
from game.ui.sequence import SceneSequence
from game.ui.widgets import Button, Notice, Row, Text, Widget

_PLAY_SIZE = 96
_RETURN_SECONDS = 30.0
"""Coming back to this page begins an exchange, unless the last began less than this long ago."""
_OFFER_SECONDS = 1.0
"""The spoken offer waits this long, so that the launch never waits for a voice."""


class Home(Page):
    """This page greets a player, welcomes the first one, or asks who is playing. At a clinic it lists nobody."""

    width = 960
    anchor = (0.05, 0.5)
    interval: float | None = _OFFER_SECONDS

    def __init__(self) -> None:
        self.player: Player | None = None
        self._players: list[Player] = []
        self._trouble: str | None = None
        self._at_clinic = self._has_news = False
        self._linked = self._has_link_news = self._offered = False
        self._arrivals = 0
        EXCHANGE.start()
        self._today, self._livery = "", FIRST_LIVERY
        self._days: tuple[str, ...] | None = None
        """These are the latest days flown, if they are known."""

    def enter(self) -> None:
        EXCHANGE.start(unless_within=_RETURN_SECONDS)
        self._load()
        self._offered |= bool(self._players)
        self.interval = _OFFER_SECONDS if has_links() or not self._offered else None

    def _load(self) -> None:
        self._arrivals = EXCHANGE.arrivals
        if self.player and self.player.folder.is_dir():  # sessions may have been excluded, or have arrived, meanwhile
            with suppress(*MENDABLE):
                write_note(self.player, read_logbook(self.player))
        use_comfort(self.app, comfort_of(None))  # in case the players cannot be listed
        self._at_clinic = computer_site() == "clinic"
        if self._at_clinic:  # only the player to whom the therapist has handed over is known here
            self._players = []
            self.choose(self.player if self.player and self.player.folder.is_dir() else None)
            return
        self._players = all_players()
        still_here = [each for each in self._players if self.player and each.code == self.player.code]
        self.choose(next(iter(self._players if len(self._players) == 1 else still_here), None))

    def update(self, seconds: float) -> None:
        """Show what an exchange has brought. Offer Read aloud once, since whoever needs it cannot find its button."""
        self.interval = _OFFER_SECONDS if has_links() else None
        if self._arrivals != EXCHANGE.arrivals:
            self._load()
        EXCHANGE.start(unless_within=IDLE_SECONDS)
        if not (self._offered or self.app.narrator.enabled) and recall("comfort") is None:
            self.app.narrator.announce(tr("speech.offer"), self)
        self._offered = True

    def handle(self, action: Action) -> None:
        if action.name == "read":  # once it is on, this press repeats and does not come here
            set_read_aloud(self.app, self.player, True)
            self.refresh()
        else:
            super().handle(action)

    def choose(self, player: Player | None) -> None:
        """A player whose files cannot be read is told why, and the rest of home still works."""
        self.player, self._trouble = player, None
        try:
            use_comfort(self.app, comfort_of(player))
            note = read_note(player) if player else None
            unnoted = player and (player.folder / "sessions").is_dir()
            self._days, self._livery = note.days if note else None if unnoted else (), livery_of(player)
            show_place(self.app, scenery_at(note.stops if note else 0))
            self._today = _today(player) if player else ""
            self._linked = bool(player and linked_side(player) == "home")
            self._has_link_news = bool(player and has_link_news(player))
            self._has_news = self._has_link_news or bool(player and untold_change(player))
            self.app.narrator.enabled |= player is None and any(map(_listens, self._players))
        except MENDABLE as error:
            self._trouble = translate(error)
        self.refresh(from_top=True)

    def build(self) -> Sequence[Widget | None]:
        if self.player:
            crowded = self.app.text_scale > (
                1 if len(self._players) > 1 else 1.5
            )  # home must never need a second screenful
            top = Notice(tr("player.home.not_kept"), "warning") if unwritten(data_folder()) else Logo()
            return [
                None if crowded and (len(self._players) > 1 or isinstance(top, Logo)) else top,
                *self._greeting(self.player),
            ]
        if self._at_clinic:
            return [Logo(), *self._reception()]
        return [Logo(), *(self._who() if self._players else self._welcome())]

    def buttons(self) -> Sequence[Widget | None]:
        return [
            Button("", partial(open_languages, self.app, self.player), icon="globe", name=tr("ui.language.title")),
            Button(tr("player.comfort.title"), lambda: self.app.push(ComfortPage(self.player)), icon="sliders"),
            Button(tr("player.more.title"), self._more, icon="dots"),
            Button(tr("player.home.quit"), self.back, icon="door"),
        ]

    def back(self) -> None:
        text = tr("player.quit.unsaved" if wait_until_written(data_folder()) else "player.quit.text")
        self.app.push(Confirm(tr("player.quit.title"), text, tr("player.quit.yes"), self.app.quit))

    def draw_backdrop(self, surface: pygame.Surface) -> None:
        super().draw_backdrop(surface)
        draw_flypast(self.app.pen, self.card.rect, self._livery)

    def ask_name(self, then: Callable[[], object] = lambda: None) -> None:
        def add(name: str) -> None:
            comfort = comfort_of(None)
            with waiting_for_room():  # a full disk must not keep a newcomer from playing
                self.player = add_player(name)
            self.player.comfort = comfort
            self.app.back_to(self)
            then()

        self.app.push(TextPrompt(tr("player.home.ask_name"), add))

    def fly_as_guest(self) -> None:
        from game.screens.player.flight import guest_flight

        self.app.back_to(self)
        self.app.push(SceneSequence(guest_flight(comfort_of(self.player))))

    def open_therapist_area(self) -> None:
        from game.screens.therapist.gate import therapist_area

        self.app.back_to(self)
        self.player = None if self._at_clinic else self.player
        self.app.push(SceneSequence(therapist_area(self._hand_over)))

    def _hand_over(self, player: Player) -> None:
        self.player = player
        self.app.back_to(self)

    def _reception(self) -> list[Widget | None]:
        return [
            Text(tr("pin.opening.text"), centre=True),
            Button(tr("therapist.entrance.title"), self.open_therapist_area, primary=True, icon="lock"),
            Button(tr("player.home.guest"), self.fly_as_guest, icon="person"),
        ]

    def _greeting(self, player: Player) -> list[Widget | None]:
        name, shared = player.listed_name, len(self._players) > 1
        no_room = shared and self.app.text_scale > 1.75  # then the button says it, and the logbook has the week
        flown = date.today().isoformat() in (self._days or ())
        detail = tr("today.week.flown_today") if no_room and flown else self._today
        play = Notice(self._trouble, "warning") if self._trouble else self._play_button(self._play, detail)
        return [
            Text(tr("player.home.hello", name=name), theme.HEADING, bold=True, centre=True),
            play,
            None if self._trouble or no_room else self._week(player),
            Row(
                Button(tr("player.logbook.title"), partial(self._logbook, player), icon="book"),
                Button(tr("pin.opening.finish"), partial(self.choose, None), icon="tick")
                if self._at_clinic
                else Button(tr("link.home.title"), partial(self._link, player), icon="folder")
                if self._linked
                else Button(tr("packing.save"), partial(self._save, player), icon="save"),
            ),
            Button(tr("player.home.not_me"), partial(self.choose, None), icon="person") if shared else None,
        ]

    def _week(self, player: Player) -> Widget | None:
        if self._has_news:
            label = tr("link.news.button" if self._has_link_news else "course.told.button")
            return Button(label, partial(self._tell, player), icon="info")
        if self._days is None:
            return None
        lines = today_line(self._days, date.today()), week_line(self._days, player, date.today())
        return Text(" ".join(lines), theme.SMALL, centre=True)

    def _welcome(self) -> list[Widget | None]:
        return [
            voice_notice(self.app) or Text(tr("player.home.welcome"), centre=True),
            self._play_button(partial(self.ask_name, self._play)),
            read_aloud_button(self.app, None),
            Row(
                Button(tr("player.home.guest"), self.fly_as_guest, icon="person"),
                Button(tr("packing.open"), self.open_file, icon="folder"),
            ),
        ]

    def _who(self) -> list[Widget | None]:
        names = [Button(each.listed_name, partial(self.choose, each), chosen=True) for each in self._players]
        return [
            Text(tr("player.home.who"), theme.HEADING, bold=True, centre=True),
            Row(*names, columns=2),
            Row(
                Button(tr("player.home.new"), self.ask_name, icon="plus"),
                Button(tr("player.home.guest"), self.fly_as_guest, icon="person"),
            ),
        ]

    def _play_button(self, action: Callable[[], object], detail: str = "") -> Button:
        """It is huge already, so it grows less than other text and leaves room for the rest."""
        size = max(theme.HEADING, round(_PLAY_SIZE / self.app.text_scale))
        return Button(tr("player.home.play"), action, primary=True, icon="play", size=size, detail=detail)

    # These screens load when they are asked for, which keeps the launch short.

    def _play(self) -> None:
        from game.screens.player.flight import flight

        if self.player:
            self.app.push(SceneSequence(flight(self.player)))
            if self._has_news:  # it lies on top, so it comes first
                self._tell(self.player)

    def _tell(self, player: Player) -> None:
        self.app.push(SceneSequence(tell_link_news(player)))
        self.app.push(SceneSequence(tell_of_change(player)))

    def _link(self, player: Player) -> None:
        from game.screens.link.pages import HomeLinkPage

        self.app.push(HomeLinkPage(player))

    def _logbook(self, player: Player) -> None:
        from game.screens.player.logbook import LogbookPage

        self.app.push(LogbookPage(player))

    def _save(self, player: Player) -> None:
        from game.screens.player.files import save_for_therapist

        self.app.push(SceneSequence(save_for_therapist(player)))

    def open_file(self) -> None:
        from game.screens.player.files import open_file

        self.app.back_to(self)
        self.app.push(SceneSequence(open_file()))

    def _more(self) -> None:
        from game.screens.player.more import More

        self.app.push(More(self))


def _listens(player: Player) -> bool:
    """Return whether the player has Read aloud on, and so needs to hear the list of names."""
    with suppress(*MENDABLE):
        return player.comfort.read_aloud
    return False


def _today(player: Player) -> str:
    trial = player.trial.current(date.today())
    game, minutes = trial.game if trial else player.chosen_game()[0], max(1, round((trial or player).minutes))
    try:
        if game != TODAY:
            describe(game)
    except PluginError as error:
        raise GameError(tr("player.home.unknown_game", game=game)) from error
    return tr("player.home.today", game=game_title(game), count=minutes)
