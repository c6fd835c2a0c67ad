"""This module lets a player choose their language."""

from collections.abc import Callable, Sequence

from game.text import current_language, in_language, languages, tr
from game.text.language import ENGLISH, overriding_language
from game.ui import theme
from game.ui.page import Page
from game.ui.widgets import Button, Choice, Notice, Text, Widget


def language_name(code: str) -> str:
    """Return a language's name in that language, so that someone who reads no other can find it."""
    with in_language(code):
        return tr("ui.language.name")


class LanguagePage(Page):
    """This page offers every language, and changes to the chosen one at once."""

    width = 1200

    def __init__(self, on_choose: Callable[[str], object]) -> None:
        self._on_choose = on_choose

    @property
    def title(self) -> str:  # type: ignore[override]
        return tr("ui.language.title")

    def build(self) -> Sequence[Widget | None]:
        names = {code: language_name(code) for code in languages()}
        return [
            Choice("", names, current_language(), self._on_choose),
            Notice(tr("ui.language.overridden")) if overriding_language() else None,
            Text(tr("ui.language.origin"), theme.SMALL) if current_language() != ENGLISH else None,
        ]

    def buttons(self) -> Sequence[Widget | None]:
        return [Button(tr("ui.done"), self.back, icon="tick", primary=True)]
