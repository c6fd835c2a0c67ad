"""This module lets a player set text size, speech, sound, motion and the assists.

Each change is kept, and shows, at once.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from msgspec import structs

from bci.plugins import PluginError
from game.rules.registry import describe
from game.screens.player.language import LanguagePage, language_name
from game.screens.player.sight import sight_fields
from game.store.computer import recall, remember
from game.store.players.player import Player
from game.store.players.settings import Comfort
from game.text import current_language, format_percent, resolve_language, tr, use_language
from game.ui import theme
from game.ui.appearance import Appearance, use_appearance
from game.ui.page import Page
from game.ui.scene import SceneStack
from game.ui.widgets import Button, Choice, Notice, Stepper, Toggle, Widget
from game.ui.widgets.fields import Labelled

_VOLUMES = tuple(tenth / 10 for tenth in range(11))


def comfort_of(player: Player | None) -> Comfort:
    """Return a player's comfort settings, or the computer's own before anyone has said who they are."""
    return player.comfort if player else recall("comfort", Comfort())


def use_comfort(app: SceneStack, comfort: Comfort) -> None:
    """Give the window the text size, the look, the speech and the language of these settings."""
    app.text_scale, app.narrator.enabled = comfort.text_scale, comfort.read_aloud
    use_appearance(Appearance(comfort.high_contrast, comfort.good_side))
    app.window.enlarge_pointer(comfort.large_pointer)
    use_language(resolve_language(comfort.language))


def change_comfort(app: SceneStack, player: Player | None, **changes: Any) -> Comfort:
    """Change a player's settings, or the computer's, and show the change at once."""
    language = current_language()
    use_comfort(app, comfort := structs.replace(comfort_of(player), **changes))
    if "language" not in changes:  # a therapist may be setting this for a player whose language they cannot read
        use_language(language)
    if player:
        player.comfort = comfort
    else:
        remember("comfort", comfort)
    return comfort


def set_read_aloud(app: SceneStack, player: Player | None, wanted: bool) -> None:
    """Switch speech on or off. Someone who switches it on is told how to hear a page again."""
    change_comfort(app, player, read_aloud=wanted)
    if wanted:
        app.narrator.introduce(tr(f"speech.switched_on.{app.input.device}"))


def read_aloud_button(app: SceneStack, player: Player | None) -> Button:
    on = app.narrator.enabled
    return Button(tr("speech.title"), partial(set_read_aloud, app, player, not on), icon="speaker", chosen=on)


def voice_notice(app: SceneStack) -> Notice | None:
    """Return why Read aloud is silent or sounds odd, if it is or does."""
    speaker = app.narrator.speaker
    if not app.narrator.enabled or (speaker.available is not False and speaker.knows_language):
        return None
    return Notice(tr("speech.other_language" if speaker.available else "speech.no_voice"), "warning")


def steadying_choice(smoothing: int, on_change: Callable[[int], object]) -> Choice:
    grades = {level: tr(f"player.comfort.steadying.{level}") for level in range(3)}
    return Choice(tr("player.comfort.smoothing"), grades, smoothing, on_change)


def open_languages(app: SceneStack, player: Player | None) -> None:
    """Let a player choose their language, or anyone the computer's."""
    app.push(LanguagePage(lambda code: change_comfort(app, player, language=code)))


class ComfortPage(Page):
    """This page shows and changes the comfort settings."""

    def __init__(self, player: Player | None, in_flight: bool = False) -> None:
        """During a flight the assists are left out, since only Pause can tell the game of a change."""
        self._player, self._in_flight = player, in_flight

    def enter(self) -> None:
        self.title, self._comfort = tr("player.comfort.title"), comfort_of(self._player)
        super().enter()

    def build(self) -> Sequence[Widget | None]:
        label, choose = tr("ui.language.title"), partial(open_languages, self.app, self._player)
        language = Button(
            language_name(resolve_language(self._comfort.language)), choose, icon="globe", left=True, name=label
        )
        return [
            replace(Stepper(*self._field("text_scale", theme.TEXT_SCALES)), show=_percent),
            *sight_fields(self._comfort, self._set, self._in_flight),
            *self._speech(),
            replace(Stepper(*self._field("volume", _VOLUMES)), show=_percent),
            replace(Stepper(*self._field("music_volume", _VOLUMES)), value=self._comfort.music, show=_percent),
            Toggle(*self._field("reduced_motion")),
            Toggle(tr("player.comfort.full_screen"), self.app.window.full_screen, self._set_full_screen),
            Labelled(label, language, language.least_width),
            *(self._assists() if not self._in_flight else [Notice(tr("player.comfort.assists_later"))]),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        return [Button(tr("ui.done"), self.back, icon="tick")]

    def _speech(self) -> list[Widget | None]:
        calls = Toggle(tr("speech.calls"), self._comfort.spoken_calls, partial(self._set, "spoken_calls"))
        return [
            Toggle(tr("speech.title"), self._comfort.read_aloud, self._set_read_aloud),
            voice_notice(self.app),
            calls if self._comfort.read_aloud else None,
        ]

    def _set_read_aloud(self, wanted: bool) -> None:
        set_read_aloud(self.app, self._player, wanted)
        self._comfort = comfort_of(self._player)

    def _assists(self) -> list[Widget | None]:
        return [
            steadying_choice(self._comfort.smoothing, partial(self._set, "smoothing")),
            Toggle(*self._field("colour_safe")),
            Toggle(*self._field("fast_drop")) if self._game_has("fast_drop") else None,
        ]

    def _game_has(self, option: str) -> bool:
        with suppress(PluginError):  # Home says that the game is missing, and comfort can still be changed.
            return self._player is not None and describe(self._player.chosen_game()[0]).has_option(option)
        return False

    def _field(self, name: str, *options: Any) -> tuple[Any, ...]:
        """Return a widget's arguments: the label, any options, the value and what changes it."""
        return tr(f"player.comfort.{name}"), *options, getattr(self._comfort, name), partial(self._set, name)

    def _set(self, name: str, value: Any) -> None:
        # The music keeps its volume when that of the effects changes.
        self._comfort = change_comfort(self.app, self._player, **{"music_volume": self._comfort.music, name: value})
        if name in ("volume", "music_volume"):
            from game.ui.audio import Audio  # it needs NumPy, which the home screen must not wait for

            Audio(music=False, volume=value).play("success" if name == "volume" else "postcard")

    def _set_full_screen(self, wanted: bool) -> None:
        self.app.window.set_full_screen(wanted)
        remember("fullscreen", wanted)


def _percent(share: float) -> str:
    return format_percent(share) if share else tr("ui.off")
