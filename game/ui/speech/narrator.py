"""This module decides what to say, and when, as the window changes."""

import re
from collections.abc import Iterable

from game.text import current_language
from game.ui.speech.narration import Narration
from game.ui.speech.speaker import Speaker

_NUMBERS = re.compile(r"\d+")
_NOTHING = Narration(None)


class Narrator:
    """The narrator reads a page when it opens, and afterwards only what changes on it."""

    def __init__(self, speaker: Speaker) -> None:
        self.speaker = speaker
        self.enabled = False
        """Read aloud is on."""
        self._read = _NOTHING
        self._introduction = ""
        self._in_message = False
        """What is being said is more than a button's name, so a pointer that wanders must not cut it off."""
        self._announcing: object = None

    @property
    def listening(self) -> bool:
        """Say whether it needs to know what the window shows."""
        return self.enabled or self._announcing is not None

    def follow(self, now: Narration | None, pressed: bool) -> None:
        """Keep up with the window. None asks for silence, and `pressed` says that the user has just done something."""
        now = now or _NOTHING
        if self._announcing is not None and self._announcing is now.page and not self.enabled:
            return
        self._announcing = None
        if not self.enabled or now.page is None:
            self.speaker.stop()
            self._read = _NOTHING
        elif now.page is not self._read.page:
            self.speaker.stop()
            self._read = now
            if not now.on_request:
                self.repeat(now)
        elif not now.on_request:
            self._read_changes(now, pressed)

    def repeat(self, now: Narration | None) -> None:
        """Read the window as it is now, which never brings back something that the game has since hidden."""
        if self.enabled and now:
            self._say([self._introduction, now.call, *now.sentences], now)
            self._introduction = ""

    def introduce(self, text: str) -> None:
        """Read the page again, with this text before it."""
        self._introduction, self._read = text, _NOTHING

    def announce(self, text: str, page: object) -> None:
        """Say a text although Read aloud is off, for as long as a page stays in front."""
        self._announcing = page
        self.speaker.say(text, current_language())

    def _read_changes(self, now: Narration, pressed: bool) -> None:
        before = self._read
        if now == before:
            return
        called = now.call if now.call != before.call else ""
        # A countdown or a meter changes by itself, and would never let the voice rest.
        known = set(before.sentences if pressed else map(_without_numbers, before.sentences))
        news = [each for each in now.sentences if (each if pressed else _without_numbers(each)) not in known]
        moved = now.focus != before.focus
        if not (called or news or moved):
            self._read = now
        elif called or (pressed and now.focus) or not (self.speaker.speaking and self._in_message):
            self._say([called, *news], now)
        elif not now.call:
            self._read = before._replace(call="")  # so that the same call is heard when it comes again

    def _say(self, sentences: list[str], now: Narration) -> None:
        self._read, self._in_message = now, any(sentences)
        if text := as_speech([*sentences, now.focus]):
            self.speaker.say(text, current_language())


def as_speech(parts: Iterable[str]) -> str:
    """Join texts, with a full stop after any that has none, so that the voice pauses there."""
    plain = (" ".join(part.replace("·", ",").split()).replace(" ,", ",") for part in parts)
    return " ".join(part if part[-1] in ".!?…:" else f"{part}." for part in plain if part)


def _without_numbers(text: str) -> str:
    return _NUMBERS.sub("", text)
