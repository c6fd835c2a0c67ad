"""This module works a voice from a thread of its own, so that a slow or broken voice never holds up a frame."""

import logging
import math
import threading
from collections.abc import Callable
from typing import NamedTuple

from game.ui.speech.voices import Voice, open_voice

_LETTERS_PER_SECOND = 14
"""Voices at their usual rate are a little faster than this. It stands in for a voice that cannot say when it ends."""
_STARTING_SECONDS = 0.5
"""A voice may take this long to report that it has begun."""
_POLL_SECONDS, _RETRY_SECONDS, _CLOSING_SECONDS = 0.1, 10.0, 0.3
_log = logging.getLogger(__name__)


def speaking_seconds(text: str) -> float:
    """Estimate how long a text takes to say."""
    return _STARTING_SECONDS + len(text) / _LETTERS_PER_SECOND


class Utterance(NamedTuple):
    """An utterance is a text in a language. An empty text asks for silence."""

    text: str
    language: str = ""


class Speaker:
    """A speaker says one thing at a time. Only the latest request waits, so speech never lags behind the screen."""

    def __init__(self, clock: Callable[[], float], opener: Callable[[], Voice] = open_voice) -> None:
        self.available: bool | None = None
        """This says whether there is a voice. It is None until one has been tried."""
        self.knows_language = True
        """There is a voice for the language that was spoken last."""
        self._clock, self._opener = clock, opener
        self._voice: Voice | None = None
        self._language = ""
        self._began = self._ends = self._failed = -math.inf
        self._reported: bool | None = None
        self._waiting: Utterance | None = None
        self._closing = False
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None

    @property
    def speaking(self) -> bool:
        now = self._clock()
        if self.available is False or self._ends == -math.inf:
            return False
        return now < self._ends if self._reported is None or now < self._began + _STARTING_SECONDS else self._reported

    def say(self, text: str, language: str) -> None:
        """Say a text in place of whatever is being said. This returns at once."""
        self._began, self._reported = self._clock(), None
        self._ends = self._began + speaking_seconds(text)
        self._submit(Utterance(text.replace("\0", ""), language))

    def stop(self) -> None:
        if self._ends > -math.inf:  # even when its time is up, since that may be only an estimate
            self._ends = -math.inf
            self._submit(Utterance(""))

    def close(self) -> None:
        """Stop speaking, and wait only a moment for a voice that hangs."""
        self.stop()
        with self._changed:
            self._closing = True
            self._changed.notify()
        if self._thread:
            self._thread.join(_CLOSING_SECONDS)

    def _submit(self, utterance: Utterance) -> None:
        with self._changed:
            self._waiting = utterance
            self._changed.notify()
        if self._thread is None:
            self._thread = threading.Thread(target=self._work, name="speech", daemon=True)
            self._thread.start()

    def _work(self) -> None:
        while True:
            with self._changed:
                timeout = _POLL_SECONDS if self.speaking else None
                self._changed.wait_for(lambda: self._waiting or self._closing, timeout)
                utterance, self._waiting = self._waiting, None
            if utterance is None and self._closing:
                self._voice = None  # it is released by the thread that opened it
                return
            self._carry_out(utterance)

    def _carry_out(self, utterance: Utterance | None) -> None:
        """Say or stop, or with None ask whether the voice has finished. A voice that fails is opened again later."""
        try:
            if utterance and utterance.text:
                self._speak(utterance)
            elif self._voice and utterance:
                self._voice.stop()
            elif self._voice:
                self._reported = self._voice.is_speaking()
        except Exception as error:  # whatever is wrong with a voice, the game goes on
            _log.info("Speech failed: %s", error)
            self._voice, self._language, self.available, self._failed = None, "", False, self._clock()

    def _speak(self, utterance: Utterance) -> None:
        if self._voice is None:
            if self._clock() < self._failed + _RETRY_SECONDS:
                return
            self._voice, self.available = self._opener(), True
        if utterance.language != self._language:
            self.knows_language, self._language = self._voice.use_language(utterance.language), utterance.language
        if self._waiting is None:  # or else the page changed while the voice was opening
            self._voice.speak(utterance.text)
