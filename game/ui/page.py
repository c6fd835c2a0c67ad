"""This module defines the page, a screen that is declared as widgets.

It keeps the access rules, whatever it is given.
"""

from collections.abc import Sequence

import pygame

from game.text import tr
from game.ui import appearance, theme
from game.ui.card import Card, Content
from game.ui.input import DIRECTIONS, Action
from game.ui.layout import Element, Widget
from game.ui.pen import Pen
from game.ui.scene import Scene
from game.ui.speech.narration import Narration
from game.ui.widgets import Button, Text

_TURNS = {"page_up": -1, "scroll_up": -1, "page_down": 1, "scroll_down": 1}
_NEAR_MISS = 10
"""A press may miss its target by this many units."""
_WHEEL_SECONDS = 0.35

Key = tuple[str, int]
"""A key is an element's name and its place in the page."""


class Page(Scene):
    """A page shows the widgets from `build` and `buttons`, which are called after every press and hold no state."""

    title = ""
    width = 1400
    """The card is this many units wide. It grows with the text."""
    height = 0
    """A page whose contents change in length is at least this many units high."""
    anchor = (0.5, 0.5)

    _card: Card | None = None
    _built_for: object = None
    _screenful = _grown_to = 0
    _focus: Key | None = None
    _wheeled = float("-inf")

    def build(self) -> Sequence[Widget | None]:
        return []

    def buttons(self) -> Sequence[Widget | None]:
        """Return the row along the foot of the card, which stays in sight."""
        return [Button(tr("ui.back"), self.back, icon="back")]

    def back(self) -> None:
        """Respond to Escape, or to a controller's B."""
        self.close()

    def refresh(self, from_top: bool = False) -> None:
        """Build again. `from_top` is for new content, such as the next question."""
        self._card = None
        if from_top:
            self._screenful, self._grown_to, self._focus = 0, 0, None
        self.app.redraw()

    def enter(self) -> None:
        self.refresh()

    def update(self, seconds: float) -> None:
        self.refresh()

    def voice_changed(self) -> None:
        self.refresh()

    def handle(self, action: Action) -> None:
        match action.name:
            case "point" | "press":
                self._point(action)
            case "select":
                self._activate(self.focused)
            case "back":
                self.back()
                self.refresh()
            case "next" | "previous":
                self._tab(1 if action.name == "next" else -1)
            case name if name in DIRECTIONS:
                self._move(*DIRECTIONS[name])
            case name if name in _TURNS:
                if name.startswith("page") or self.app.clock() - self._wheeled > _WHEEL_SECONDS:
                    self._wheeled = self.app.clock()
                    self._turn(_TURNS[name])

    def draw(self, surface: pygame.Surface) -> None:
        card, pen, focused = self.card, self.app.pen, self.focused
        self.draw_backdrop(surface)
        card.draw()
        ring = 2 * pen.px(12)
        for (_, index), element in self._in_sight().items():
            surface.set_clip(card.view.inflate(ring, ring) if index < len(card.body) else None)
            if focused and element.rect == focused.rect and element.action:
                _draw_focus(pen, element.rect)
            element.draw(pen, element.rect)
        surface.set_clip(None)

    def narration(self) -> Narration | None:
        """Return the words of every screenful, since a listener does not know that there is a page to turn."""
        sentences = tuple(element.spoken for element in self.card.body if element.spoken and not element.action)
        focused = self.focused
        return Narration(self, sentences, (focused.spoken or focused.name) if focused else "")

    def draw_backdrop(self, surface: pygame.Surface) -> None:
        self.app.backdrop(surface)

    @property
    def card(self) -> Card:
        pen = self.app.pen
        view = (pen.surface.get_size(), pen.text_scale, appearance.current())
        if self._card is None or self._built_for != view:
            reflowed = self._built_for not in (None, view)
            self._card = card = self._lay_out(pen, 0 if reflowed else self._grown_to)
            # It never shrinks, or its buttons would move from under the hand.
            self._built_for, self._grown_to, self._screenful = (
                view,
                card.rect.height,
                min(self._screenful, card.screenfuls - 1),
            )
            if reflowed and self._focus and self._focus[1] < len(card.body):
                self._screenful = card.screenful_of(card.body[self._focus[1]])
        return self._card

    @property
    def targets(self) -> dict[Key, Element]:
        """Return what can be pressed now, in reading order."""
        return {key: element for key, element in self._in_sight().items() if element.action}

    @property
    def focused(self) -> Element | None:
        targets = self.targets
        key = self._focus_among(targets)
        return targets[key] if key else None

    def _lay_out(self, pen: Pen, least_height: int) -> Card:
        body = self.build()
        title = Text(self.title, theme.HEADING, bold=True) if self.title else None
        least_height = max(least_height, pen.px(self.height))
        return Card(pen, Content([title, *body], self.buttons(), self.width, least_height, self.anchor), self.app.push)

    def _in_sight(self) -> dict[Key, Element]:
        card = self.card
        fixed = enumerate([*card.rail(self._screenful, self._turn), *card.footer], start=len(card.body))
        return {(element.name, index): element for index, element in [*card.on_screenful(self._screenful), *fixed]}

    def _focus_among(self, targets: dict[Key, Element]) -> Key | None:
        """Return the focused target if it is still there, or else the one nearest to its place in the page."""
        if self._focus is None:
            return next((key for key, element in targets.items() if element.preferred), next(iter(targets), None))
        name, index = self._focus
        return min(targets, key=lambda key: (key[0] != name, abs(key[1] - index)), default=None)

    def _point(self, action: Action) -> None:
        slack, targets = 2 * self.app.pen.px(_NEAR_MISS), self.targets
        under = [
            key for key, element in targets.items() if element.rect.inflate(slack, slack).collidepoint(action.position)
        ]
        if not under:
            return
        key = max(under, key=lambda key: targets[key].rect.collidepoint(action.position))
        if key != self._focus:
            self._focus = key
            self.app.redraw()
        if action.name == "press":
            self._activate(targets[key])

    def _activate(self, element: Element | None) -> None:
        if element and element.action:
            self._focus = self._focus_among(self.targets)
            try:
                element.action()
            finally:
                self.refresh()

    def _turn(self, step: int) -> bool:
        before, self._screenful = self._screenful, min(max(self._screenful + step, 0), self.card.screenfuls - 1)
        return self._screenful != before

    def _tab(self, step: int) -> None:
        keys = list(self.targets)
        if current := self._focus_among(self.targets):
            self._focus = keys[(keys.index(current) + step) % len(keys)]

    def _move(self, dx: int, dy: int) -> None:
        """Focus the nearest target that way. Up and down visit every screenful before they leave the body."""
        targets, length = self.targets, len(self.card.body)
        if (current := self._focus_among(targets)) is None:
            return
        ahead = _ahead(targets, targets[current].rect, dx, dy)
        in_body = [key for key in ahead if key[1] < length]
        if dy and in_body:
            self._focus = in_body[0]
        elif dy and self._turn(dy):
            fresh = [key for key in self.targets if key[1] < length]
            self._focus = (fresh[0] if dy > 0 else fresh[-1]) if fresh else current
        elif ahead:
            self._focus = ahead[0]
        elif dx:
            self._tab(dx)


def _ahead(targets: dict[Key, Element], start: pygame.Rect, dx: int, dy: int) -> list[Key]:
    """Return the targets that lie in a direction, nearest first. Left and right keep to their line."""

    def gaps(rect: pygame.Rect) -> tuple[int, int]:
        right, left = rect.left - start.right, start.left - rect.right
        below, above = rect.top - start.bottom, start.top - rect.bottom
        if dx:
            return right if dx > 0 else left, max(below, above, 0)
        return below if dy > 0 else above, max(right, left, 0)

    found = {key: gaps(element.rect) for key, element in targets.items()}
    return sorted(
        (key for key, (along, aside) in found.items() if along >= 0 and not (dx and aside)), key=found.__getitem__
    )


def _draw_focus(pen: Pen, rect: pygame.Rect) -> None:
    """Draw a dark ring around a gold one, which shows against any ground and any button."""
    if rect.height < pen.px(0.8 * theme.TARGET):  # Dense rows leave room only for a thin one.
        pen.box(rect.inflate(2 * pen.px(3), 2 * pen.px(2)), theme.INK, radius=12)
        return
    if appearance.current().high_contrast:  # One broad bright ring is easier to find on black.
        pen.box(rect.inflate(2 * pen.px(12), 2 * pen.px(12)), theme.RED, radius=30)
        pen.box(rect.inflate(2 * pen.px(4), 2 * pen.px(4)), theme.PAPER, radius=22)
        return
    pen.box(rect.inflate(2 * pen.px(11), 2 * pen.px(11)), theme.INK, radius=29)
    pen.box(rect.inflate(2 * pen.px(7), 2 * pen.px(7)), theme.GOLD, radius=25)
