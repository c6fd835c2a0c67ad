"""This module shows the symbol search.

Nothing moves but the time bar, and every mark has a shape as well as a colour.
"""

from collections.abc import Sequence

import pygame

from game.rules.base import FIELD_WIDTH, Outcome
from game.rules.search import GRID, NEXT, SymbolSearch, symbol_set
from game.screens.views.base import Frame, GameView, ViewContext
from game.screens.views.plane.signs import PAUSE_BUTTON
from game.screens.views.signboards import fitted
from game.text import tr
from game.ui import appearance, art, shapes, theme
from game.ui.pen import Pen, TextStyle

_SOUNDS = {"right": "pick", "wrong": "miss", "page": "click"}
_MARKS = {True: (theme.BLUE, "tick"), False: (theme.RED, "cross")}
_TIME_BAR = (660, 986, 700, 28)
_ROOMY = 100
"""A cell this wide is drawn as a card."""


class SearchView(GameView):
    """This view draws a page of symbols, with the sample and the time left."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__(context)
        self._sheet = pygame.Surface((0, 0))
        self._shown: object = None

    def notice(self, outcomes: Sequence[Outcome]) -> None:
        for outcome in outcomes:
            self.context.audio.play(_SOUNDS[outcome.name])

    def update(self, seconds: float) -> None:
        """There is no music, which would differ from the rest blocks and show in the EEG."""

    def draw(self, surface: pygame.Surface, activity: SymbolSearch, alpha: float) -> None:
        frame, pen = Frame.of(surface.get_size()), Pen(surface, self.context.text_scale)
        shown = (surface.get_size(), activity.page, len(activity.marks), appearance.current())
        if shown != self._shown:
            self._shown, self._sheet = shown, _sheet(surface.get_size(), activity)
        surface.blit(self._sheet, (0, 0))
        _draw_request(pen, frame, activity.target)
        _draw_time(pen, frame, 1 - activity.tick / max(1, activity.length))
        button = _on_good_side(frame, *NEXT).inflate(-frame.px(16), -frame.px(16))
        pen.box(button, theme.WHITE, theme.INK)
        pen.write(tr("search.next"), TextStyle(bold=True), center=button.center)
        if activity.focus is not None:
            place = activity.box(activity.focus)
            box = _on_good_side(frame, *NEXT) if tuple(place) == NEXT else frame.rect(*place)
            surface.blit(_outline(box.size, min(frame.px(8), max(2, box.width // 10))), box)

    def to_field(self, pixel: tuple[float, float], size: tuple[int, int]) -> tuple[int, int]:
        """Return the place on the field. The strip that holds Next is mirrored when that button stands on the left."""
        x, y = super().to_field(pixel, size)
        return (FIELD_WIDTH - x if y >= NEXT[1] and appearance.current().good_side == "left" else x), y


def _on_good_side(frame: Frame, x: float, y: float, width: float, height: float) -> pygame.Rect:
    """Return the place of something below the symbols, where Next ordinarily stands on the right."""
    return frame.rect(FIELD_WIDTH - x - width if appearance.current().good_side == "left" else x, y, width, height)


def _sheet(size: tuple[int, int], search: SymbolSearch) -> pygame.Surface:
    pen, frame = Pen(pygame.Surface(size)), Frame.of(size)
    pen.fill(theme.PAPER)
    roomy = search.box(0)[2] >= _ROOMY
    if not roomy:
        pen.box(frame.rect(*GRID).inflate(frame.px(24), frame.px(24)), theme.WHITE, theme.LINE)
    for cell, name in enumerate(search.page):
        box, mark = frame.rect(*search.box(cell)), search.mark(cell)
        (_draw_card if roomy else _draw_small)(pen, box, name, mark)
    return pen.surface


def _draw_card(pen: Pen, box: pygame.Rect, name: str, mark: bool | None) -> None:
    card = box.inflate(-pen.px(16), -pen.px(16))
    if mark is None:
        pen.box(card, theme.WHITE, theme.LINE)
    else:
        pen.box(card, _MARKS[mark][0])
        pen.icon(_MARKS[mark][1], pen.px(60), theme.WHITE, bottomright=card.move(-pen.px(4), -pen.px(4)).bottomright)
    picture = _symbol(name, round(card.height * 0.72), theme.INK if mark is None else theme.WHITE)
    art.put(pen.surface, picture, card.center)


def _draw_small(pen: Pen, box: pygame.Rect, name: str, mark: bool | None) -> None:
    if mark is None:
        picture = _symbol(name, round(box.height * 0.62), theme.INK)
    else:
        pen.box(box.inflate(-2, -pen.px(8)), _MARKS[mark][0], radius=6)
        picture = shapes.icon(_MARKS[mark][1], box.width, appearance.shown(theme.WHITE))
    art.put(pen.surface, picture, box.center)


def _draw_request(pen: Pen, frame: Frame, target: str) -> None:
    side, width = appearance.current().good_side, GRID[2] / 9
    card = frame.rect(
        {"left": PAUSE_BUTTON, "right": FIELD_WIDTH - PAUSE_BUTTON - width, None: GRID[0]}[side], 24, width, 164
    )
    pen.box(card, theme.GOLD, radius=24)
    _draw_card(pen, card, target, None)
    beside = card.inflate(2 * frame.px(32), 0)
    anchor = {"midright": beside.midleft} if side == "right" else {"midleft": beside.midright}
    words = tr("search.find")
    room = frame.px(GRID[2] - PAUSE_BUTTON - width - 32)
    pen.write(words, fitted(pen, words, TextStyle(44, bold=True), room), **anchor)


def _draw_time(pen: Pen, frame: Frame, left: float) -> None:
    bar = _on_good_side(frame, *_TIME_BAR)
    clock = _on_good_side(frame, _TIME_BAR[0] - 68, _TIME_BAR[1], 52, _TIME_BAR[3])
    pen.icon("clock", clock.width, theme.INK, center=clock.center)
    pen.box(bar, theme.SAND, theme.LINE, radius=14)
    pen.box(pygame.Rect(bar.topleft, (round(bar.width * left), bar.height)), theme.BLUE, radius=14)


@appearance.cached(maxsize=64)
def _symbol(name: str, height: int, ink: theme.Colour) -> pygame.Surface:
    symbol, ink = symbol_set()["symbols"][name], appearance.shown(ink)
    fill = f"rgb{ink}" if symbol["solid"] else "none"
    paint = f'fill="{fill}" stroke="rgb{ink}" stroke-width="3.6"'
    path = f'<path d="{symbol["path"]}" {paint} stroke-linejoin="round" stroke-linecap="round"/>'
    return art.render(f'<svg viewBox="0 0 40 60">{path}</svg>', height)


@appearance.cached(maxsize=8)
def _outline(size: tuple[int, int], line: int) -> pygame.Surface:
    width, height = size
    shape = f'x="{line / 2}" y="{line / 2}" width="{width - line}" height="{height - line}" rx="{2.5 * line}"'
    paint = f'fill="none" stroke="rgb{appearance.shown(theme.INK)}" stroke-width="{line}"'
    return art.render(f'<svg viewBox="0 0 {width} {height}"><rect {shape} {paint}/></svg>', height)
