"""This module reaches the screen reader if one is running, or else the system's own voices, through the prismatoid
library.
"""

import os
import sys
from contextlib import suppress
from typing import Any, Protocol

from game.errors import GameError

_HOME_REGIONS = {"en": ("en-gb", "en-us"), "es": ("es-es",), "de": ("de-de",)}
_REMEDIES = {
    "win32": "Add a voice in Settings, under Time & language, Speech.",
    "darwin": "Add a voice in System Settings, under Accessibility, Spoken Content.",
}
_LINUX_REMEDY = (
    "Install Speech Dispatcher with a voice (on Debian or Ubuntu: sudo apt install speech-dispatcher "
    "speech-dispatcher-espeak-ng), and try it with: spd-say hello"
)


class Voice(Protocol):
    """A voice says text. Any call may block or raise, and all of them come from the thread that opened it."""

    name: str

    def use_language(self, language: str) -> bool:
        """Speak this language from now on, and return whether that is possible."""

    def speak(self, text: str) -> None:
        """Begin to say a text, in place of whatever is being said."""

    def stop(self) -> None: ...

    def is_speaking(self) -> bool | None:
        """Return whether it is speaking, or None if it cannot tell."""


def voice_remedy() -> str:
    """Return how to get a voice on this system."""
    return _REMEDIES.get(sys.platform, _LINUX_REMEDY)


def open_voice() -> Voice:
    """Return the best voice of this computer, or raise a GameError that says how to get one."""
    if os.environ.get("BARNSTORM_VOICE") == "none":
        raise GameError("Speech is switched off, so nothing will be read aloud. Unset BARNSTORM_VOICE.")
    try:
        return SystemVoice()
    except Exception as error:  # the library's errors share no base class with those of loading it
        raise GameError(
            f"No voice or screen reader answers ({error}), so nothing will be read aloud. {voice_remedy()}"
        ) from error


class SystemVoice:
    """This voice is the running screen reader, or else the system's speech service."""

    def __init__(self) -> None:
        import prism  # it loads native libraries, which the launch must not wait for

        self._context = prism.Context()
        self._backend = backend = _open_backend(self._context)
        self.name: str = backend.name
        self._features = features = backend.features
        self._languages: list[str] | None = None
        """Each voice has its language here. A screen reader lists none, since its user has set it up."""
        self._usual: int | None = None
        if features.supports_set_voice and features.supports_count_voices and features.supports_get_voice_language:
            self._languages = [backend.get_voice_language(index) for index in range(backend.voices_count)]
            if not self._languages:
                raise LookupError(f"{self.name} has no voices")
            with suppress(prism.PrismError):
                self._usual = backend.voice

    def use_language(self, language: str) -> bool:
        if self._languages is None:
            return True
        if (index := best_voice(self._languages, language, self._usual)) is not None:
            self._backend.voice = index
        return index is not None

    def speak(self, text: str) -> None:
        # Where it can, `output` also writes to a braille display.
        (self._backend.output if self._features.supports_output else self._backend.speak)(text, interrupt=True)

    def stop(self) -> None:
        from prism import PrismError

        with suppress(PrismError):  # some refuse to stop when they are silent
            self._backend.stop()

    def is_speaking(self) -> bool | None:
        return bool(self._backend.speaking) if self._features.supports_is_speaking else None


def _open_backend(context: Any) -> Any:
    """Return the library's best backend, other than Windows' UI Automation.

    That one only posts notifications for a screen reader, so it would pass for a voice on a computer that has none.
    """
    for backend_id in sorted(map(context.id_of, range(context.backends_count)), key=context.priority_of, reverse=True):
        if context.name_of(backend_id) != "UIA":
            with suppress(Exception):  # each backend that is not installed or running fails in its own way
                return context.create(backend_id)
    raise LookupError("none is installed or running")


def best_voice(languages: list[str], wanted: str, usual: int | None) -> int | None:
    """Return the index of a voice for a language: the system's usual one, or else one with a widely known accent."""
    tags = [tag.lower().replace("_", "-") for tag in languages]
    fitting = [index for index, tag in enumerate(tags) if tag.partition("-")[0] == wanted]
    known = (wanted, *_HOME_REGIONS.get(wanted, ()))
    return min(fitting, key=lambda index: (index != usual, tags[index] not in known), default=None)
