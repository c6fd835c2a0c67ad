"""This module begins a first visit by finding a text size that can be read, and a volume that can be heard."""

from collections.abc import Sequence
from functools import partial

from game.screens.player.comfort import change_comfort, read_aloud_button, set_read_aloud, voice_notice
from game.session.teaching import mark_taught, was_taught
from game.store.players.player import Player
from game.text import tr
from game.ui import theme
from game.ui.audio import Audio
from game.ui.input import Action
from game.ui.page import Page
from game.ui.sequence import Steps
from game.ui.widgets import Button, Notice, Row, Text, Widget

_CHIME_SECONDS = 3.0
_LOUDER = 0.2


def check_sight_and_hearing(player: Player) -> Steps[bool]:
    """Show both checks unless the player has been through them, and return whether they go on."""
    if not was_taught(player, "checks"):
        for page in (TextSizeCheck(player), SoundCheck(player)):
            yield page
            if not page.passed:
                return False
        mark_taught(player, "checks")
    return True


class Check(Page):
    """A check asks one question about a player's comfort. `passed` is False if they went back."""

    width = 1300

    def __init__(self, player: Player) -> None:
        self._player, self.passed = player, False

    def _pass(self) -> None:
        self.passed = True
        self.close()


class TextSizeCheck(Check):
    """This page shows a line in the game's smallest text, and enlarges it until the player can read it with ease."""

    def build(self) -> Sequence[Widget | None]:
        self.title = tr("teaching.size.title")
        sizes = Row(self._step("smaller", "minus", -1), self._step("larger", "plus", 1))
        return [voice_notice(self.app) or Text(tr("teaching.size.sample"), theme.SMALL), sizes]

    def buttons(self) -> Sequence[Widget | None]:
        yes = Button(tr("teaching.size.yes"), self._pass, primary=True, icon="tick")
        return [read_aloud_button(self.app, self._player), yes]

    def handle(self, action: Action) -> None:
        if action.name == "read":
            set_read_aloud(self.app, self._player, True)
            self.refresh()
        else:
            super().handle(action)

    def _step(self, name: str, icon: str, step: int) -> Button:
        """At either end the button stays and does nothing, so that a repeated press cannot land on another."""
        now = self.app.text_scale
        beyond = [scale for scale in theme.TEXT_SCALES if (scale - now) * step > 0]
        scale = min(beyond, key=lambda each: abs(each - now), default=now)
        change = partial(change_comfort, self.app, self._player, text_scale=scale)
        return Button(tr(f"teaching.size.{name}"), change, icon=icon)


class SoundCheck(Check):
    """This page plays a chime every few seconds, and makes it louder until the player hears it or goes on without."""

    interval = 0.25

    def __init__(self, player: Player) -> None:
        super().__init__(player)
        self._volume, self._due, self._unheard = player.comfort.volume, 0.0, False

    def update(self, seconds: float) -> None:
        self._due -= seconds
        if self._due <= 0:
            self._due = _CHIME_SECONDS
            Audio(music=False, volume=self._volume).play("success")

    def build(self) -> Sequence[Widget | None]:
        self.title = tr("teaching.sound.title")
        if not self._unheard:
            return [Text(tr("teaching.sound.text"))]
        return [Notice(tr("teaching.sound.louder" if self._volume < 1 else "teaching.sound.loudest"))]

    def buttons(self) -> Sequence[Widget | None]:
        no = Button(tr("teaching.sound.no"), self._louder)
        if self._unheard and self._volume >= 1:
            no = Button(tr("teaching.sound.without"), self._pass)
        return [no, Button(tr("teaching.sound.yes"), self._pass, primary=True, icon="tick")]

    def _louder(self) -> None:
        self._volume, self._due, self._unheard = min(1.0, round(self._volume + _LOUDER, 1)), 0.0, True
        # The music stays as it was, since it is the signals that need to be heard.
        change_comfort(self.app, self._player, volume=self._volume, music_volume=self._player.comfort.music)
