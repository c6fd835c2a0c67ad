"""This module draws the boards on both sides of the hold and the one beneath it."""

import pygame

from game.rules.base import Outcome
from game.rules.cargo.game import CargoGame, Piece
from game.rules.cargo.hold import FLOOR, LEFT
from game.screens.views.base import Frame
from game.screens.views.cargo.hold import WIDTH
from game.screens.views.signboards import board, fitted, mark
from game.text import tr
from game.ui import appearance, art, theme
from game.ui.pen import Pen, TextStyle

_LEFT, _RIGHT, _TOP = 270, 1650, 170
_PADDING, _MARK = 24, 92
_WORDS, _LABEL = TextStyle(bold=True), TextStyle(colour=theme.MUTED, bold=True)


def draw_panels(pen: Pen, game: CargoGame, news: Outcome | None) -> None:
    aim = [(tr("cargo.coach.aim"), _WORDS)]
    far, near = (_RIGHT, _LEFT) if appearance.current().good_side == "left" else (_LEFT, _RIGHT)
    _panel(pen, far, aim if game.practice else _tally(game))
    if news:
        words = tr(f"cargo.outcomes.{news.name}", count=news.detail.get("rows"))
        _panel(pen, near, [(words, _WORDS)], mark(news.name in ("stowed", "rows"), pen.px(_MARK)))
    elif not (game.practice or game.closing):
        _panel(pen, near, aim)
    elif game.piece:
        _panel(pen, near, [(line, _WORDS) for line in coaching(game, game.piece)])
    _foot(pen, game.fast_drop)


def coaching(game: CargoGame, piece: Piece) -> list[str]:
    """Return what a practice says about the falling piece."""
    keys = "_keys" * game.steering.by_keys
    steps = [f"move{keys}", f"turn{keys}"] if game.hold.gaps(piece.place) else ["good"]
    return [tr(f"cargo.coach.{step}") for step in steps]


def _tally(game: CargoGame) -> list[tuple[str, TextStyle]]:
    return [
        (tr("cargo.stowed"), _LABEL),
        (str(game.successes), TextStyle(theme.HUGE, bold=True)),
        (tr("cargo.rows"), _LABEL),
        (str(game.rows), TextStyle(theme.HEADING, bold=True)),
    ]


def _panel(pen: Pen, x: int, lines: list[tuple[str, TextStyle]], sign: pygame.Surface | None = None) -> None:
    padding, width = pen.px(_PADDING), pen.px(380 + 130 * (pen.text_scale - 1))
    room, above = width - 2 * padding, padding + (sign.height + padding // 2 if sign else 0)
    place = pygame.Rect(0, 0, width, above + sum(pen.height(text, style, room) for text, style in lines) + padding)
    place.midtop = Frame.of(pen.surface.size).point(x, _TOP)
    board(pen, place)
    if sign:
        art.put(pen.surface, sign, (place.centerx, place.top + padding + sign.height / 2))
    y = place.top + above
    for text, style in lines:
        y = pen.paragraph(text, style, pygame.Rect(place.left + padding, y, room, 0), centre=True)


def _foot(pen: Pen, fast_drop: bool) -> None:
    """Draw the drop button, which is under every column, or else the game's name."""
    place = Frame.of(pen.surface.size).rect(LEFT, FLOOR + 6, WIDTH, 92)
    if fast_drop:
        board(pen, place, theme.GOLD)
    text = tr("cargo.drop" if fast_drop else "games.blocks.title")
    style = TextStyle(theme.SMALL, theme.INK if fast_drop else appearance.ExactColour(theme.PAPER), True)
    pen.write(text, fitted(pen, text, style, place.width), center=place.move(0, 0 if fast_drop else pen.px(6)).center)
