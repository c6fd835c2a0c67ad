"""This module lets the user enter text with a real keyboard, an input method, or a keyboard on the screen."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import pygame

from game.text import tr
from game.ui import theme
from game.ui.input import Action
from game.ui.layout import Element, Layout
from game.ui.page import Page
from game.ui.pen import Pen, TextStyle
from game.ui.widgets import Button, Row, Widget
from game.ui.widgets.fields import Labelled

LONGEST = 60
_TYPED = TextStyle(44, bold=True)


class TextPrompt(Page):
    """This page asks for a line of text. If `on_done` raises, its message is shown and what was typed is kept."""

    width = 1700
    typing = True

    def __init__(
        self,
        title: str,
        on_done: Callable[[str], object],
        value: str = "",
        optional: bool = False,
        longest: int = LONGEST,
        digits: bool = False,
    ) -> None:
        """With `digits`, the keyboard opens on the digits."""
        self.title, self.value, self._longest = title, value, longest
        self._on_done, self._optional = on_done, optional
        self._alphabet, self._digits = 0, digits
        self._shifted = False
        self._composing = ""

    def handle(self, action: Action) -> None:
        if action.name == "text":
            self._composing = ""
            self._type(action.text)
        elif action.name == "composing":
            self._composing = action.text[:LONGEST]
        elif action.name == "erase":
            self._erase()
        else:
            return super().handle(action)
        self._focus = None  # so that Enter means Done
        return self.refresh()

    def build(self) -> Sequence[Widget | None]:
        alphabets = tr("ui.keyboard.alphabets").split()
        if self._digits:
            alphabets = sorted(alphabets, key=lambda keys: "1" not in keys)
        letters = [self._cased(letter) for letter in alphabets[self._alphabet % len(alphabets)]]
        following = alphabets[(self._alphabet + 1) % len(alphabets)][:3]
        keys = [Button(letter, partial(self._type, letter)) for letter in letters]
        tools = [
            Button("", self._shift, icon="shift", chosen=self._capital, name=tr("ui.keyboard.capital")),
            Button(tr("ui.keyboard.space"), partial(self._type, " ")),
            Button("", self._erase, icon="erase", name=tr("ui.keyboard.erase")),
            Button(f"{following}…", self._next_alphabet, name=tr("ui.keyboard.other")),
        ]
        return [
            _Line(self.value, self._composing, self._place_caret),
            Row(*keys[:26], columns=13, gap=16),
            Row(*keys[26:], *tools, gap=16),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        done = self._finish if (self.value + self._composing).strip() or self._optional else None
        return [Button(tr("ui.cancel"), self.back), Button(tr("ui.done"), done, primary=True, icon="tick")]

    @property
    def _capital(self) -> bool:
        """Say whether the next letter is a capital, as at the start of a name unless the shift key says otherwise."""
        return self._shifted != (self.value[-1:] in ("", " ", "-"))

    def _place_caret(self, caret: pygame.Rect) -> None:
        self.app.window.place_text(caret)

    def _cased(self, letter: str) -> str:
        return letter.upper() if self._capital and len(letter.upper()) == 1 else letter

    def _type(self, text: str) -> None:
        letters = "".join(letter for letter in text if unicodedata.category(letter) not in ("Cc", "Cs"))
        self.value = unicodedata.normalize("NFC", self.value + letters).lstrip()[: self._longest]
        self._shifted = False

    def _erase(self) -> None:
        self.value = self.value[:-1]

    def _shift(self) -> None:
        self._shifted = not self._shifted

    def _next_alphabet(self) -> None:
        self._alphabet += 1

    def _finish(self) -> None:
        self._type(self._composing)  # what is in sight is kept, though the input method had not settled it
        self._composing = ""
        self._on_done(self.value.strip())
        self.close()


@dataclass(frozen=True, eq=False, repr=False)
class _Line(Widget):
    """This widget shows what has been typed. It shows the end of a long text, so that the keys below never move."""

    value: str
    composing: str
    """An input method has not settled these letters yet, so they are underlined."""
    place_caret: Callable[[pygame.Rect], None]

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        height = layout.pen.line_height(_TYPED) + layout.pen.px(20)
        spoken = tr("speech.typed", text=self.value) if self.value else tr("speech.typing")
        return layout.add(Element(pygame.Rect(area.topleft, (area.width, height)), self._draw, spoken=spoken))

    def _draw(self, pen: Pen, rect: pygame.Rect) -> None:
        pen.box(rect, theme.WHITE, theme.LINE, radius=8)
        typed = self.value + self.composing
        endings = (
            f"{'…' * bool(start)}{typed[start:]}" for start in range(max(0, len(typed) - 3 * LONGEST), len(typed))
        )
        shown = next((text for text in endings if pen.width(text, _TYPED) < rect.width - pen.px(60)), "")
        words = pen.write(shown, _TYPED, midleft=(rect.left + pen.px(24), rect.centery))
        pen.fill(theme.RED, (words.right + pen.px(4), words.top, pen.px(4), words.height))
        unsettled = min(pen.width(self.composing, _TYPED), words.width)
        pen.fill(theme.INK, (words.right - unsettled, words.bottom, unsettled, pen.px(3)))
        # The input method lists its candidates here.
        self.place_caret(pygame.Rect(words.right - unsettled, rect.top, pen.px(4), rect.height))


@dataclass(frozen=True, eq=False, repr=False)
class Entry(Widget):
    """An entry is a line of text in a form. Pressing it opens the keyboard."""

    label: str
    value: str
    on_change: Callable[[str], object]
    longest: int = LONGEST

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        def edit() -> None:
            layout.open(TextPrompt(self.label, self.on_change, self.value, optional=True, longest=self.longest))

        button = Button(self.value or tr("ui.keyboard.empty"), edit, icon="pencil", left=True, name=self.label)
        return Labelled(self.label, button, button.least_width).place(layout, area)
