"""This module defines small pages that say or ask one thing. Each closes itself before it calls back."""

import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from bci.errors import BciError
from game.errors import GameError
from game.text import system_cause, tr, translate
from game.text.language import ENGLISH, current_language
from game.ui.page import Page
from game.ui.widgets import Button, Progress, Text, Widget

MENDABLE = (GameError, BciError, OSError)
"""These errors are shown to the user as a message."""


def describe_error(error: Exception) -> str:
    """Return an error's cause and remedy in the current language, or say that they are only to be had in English."""
    if isinstance(error, OSError):
        place = f" ({error.filename})" if error.filename else ""
        return tr("ui.disk_problem", cause=system_cause(error) + place)
    words = translate(error)
    return tr("ui.untranslated", message=words) if words == str(error) and current_language() != ENGLISH else words


class Message(Page):
    """A message is a page with one text and an OK button."""

    width = 1200

    def __init__(self, title: str, text: str) -> None:
        self.title, self._text = title, text

    def build(self) -> Sequence[Widget | None]:
        return [Text(self._text)]

    def buttons(self) -> Sequence[Widget | None]:
        return [Button(tr("ui.ok"), self.back, primary=True)]


class Problem(Message):
    """This message explains an error that the user can mend."""

    def __init__(self, error: Exception) -> None:
        super().__init__(tr("ui.problem"), describe_error(error))


class Confirm(Message):
    """This page asks before an action is taken. The focus starts on the answer that changes nothing."""

    def __init__(self, title: str, text: str, yes: str, on_yes: Callable[[], object]) -> None:
        super().__init__(title, text)
        self._yes, self._on_yes = yes, on_yes

    def buttons(self) -> Sequence[Widget | None]:
        return [Button(tr("ui.cancel"), self.back), Button(self._yes, self._agree)]

    def _agree(self) -> None:
        self.close()
        self._on_yes()


class Question(Page):
    """This page shows one instruction or question. `options` maps answers to their words, the likeliest first.

    When it has closed, `answer` holds the choice, or None if the user went back.
    """

    width = 1300

    def __init__(self, title: str, text: str, options: Mapping[str, str], picture: Widget | None = None) -> None:
        self.title, self._text, self._options, self._picture = title, text, options, picture
        self.answer: str | None = None

    def build(self) -> Sequence[Widget | None]:
        return [Text(self._text), self._picture]

    def buttons(self) -> Sequence[Widget | None]:
        first = next(iter(self._options))
        return [
            Button(words, partial(self._choose, answer), primary=answer == first)
            for answer, words in reversed(list(self._options.items()))
        ]

    def _choose(self, answer: str) -> None:
        self.answer = answer
        self.close()


class Working(Page):
    """This page runs `job(progress)` off the main thread, then `on_done(result)` on it.

    The job calls `progress(done, total)`.
    """

    width = 1200
    interval = 0.1

    def __init__(
        self, title: str, job: Callable[[Callable[[float, float], None]], Any], on_done: Callable[[Any], object]
    ) -> None:
        self.title, self._job, self._on_done = title, job, on_done
        self.thread = threading.Thread(target=self._work, name="working")
        self._fraction = 0.0
        self._result: Any = None
        self._error: Exception | None = None

    def enter(self) -> None:
        super().enter()
        if self.thread.ident is None:
            self.thread.start()

    def update(self, seconds: float) -> None:
        self.refresh()
        if not self.thread.is_alive():
            self.close()
            if self._error:
                raise self._error
            self._on_done(self._result)

    def build(self) -> Sequence[Widget | None]:
        return [Text(tr("ui.wait")), Progress(self._fraction)]

    def buttons(self) -> Sequence[Widget | None]:
        return []

    def back(self) -> None:
        """Do nothing, because half-done work cannot be taken back."""

    def _work(self) -> None:
        try:
            self._result = self._job(self._report)
        except Exception as error:  # raised again on the main thread
            self._error = error

    def _report(self, done: float, total: float) -> None:
        self._fraction = done / total if total else 1.0
