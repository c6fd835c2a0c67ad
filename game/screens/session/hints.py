"""This module makes a practice's help more concrete for as long as nothing happens."""

from collections.abc import Sequence

from game.rules.base import Outcome
from game.text import tr

_WORDS_AFTER, _DEMONSTRATION_AFTER = 4.0, 20.0


class PracticeHints:
    """The game first says what to do. Then these hints say how, for the device in use, and at last ask to show it."""

    def __init__(self) -> None:
        self._awaited = ""
        self._waited = 0.0
        self._demonstrated = False

    def notice(self, outcomes: Sequence[Outcome]) -> None:
        if any(outcome.kind == "success" or outcome.name == "grabbed" for outcome in outcomes):
            self._waited = 0.0

    def wait(self, awaited: str, seconds: float) -> bool:
        """Let time pass while a practice waits for a movement, and return True once, when it should be shown."""
        self._awaited = awaited
        self._waited += seconds if awaited else 0.0
        due = self._waited >= _DEMONSTRATION_AFTER and not self._demonstrated
        self._demonstrated |= due
        return due

    def words(self, device: str) -> str:
        return tr(f"teaching.hint.{self._awaited}.{device}") if self._awaited and self._waited >= _WORDS_AFTER else ""
