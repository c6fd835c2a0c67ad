"""These widgets show a player's flags and their ability at each game, in the dense type of the therapist's area."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import pygame

from game.analysis.ability.assessment import GameProgress
from game.analysis.ability.change import Direction
from game.analysis.player.flags import Flag
from game.analysis.player.progress_text import ability_text, change_text
from game.screens.therapist.base import day_text, game_name
from game.screens.therapist.caseload_table import draw_seen_button, flag_mark
from game.text import tr
from game.ui import theme
from game.ui.layout import Element, Layout, Widget
from game.ui.pen import Pen, TextStyle
from game.ui.widgets import Text

_SEEN_WIDTH = 150
_SHARES = (0.25, 0.21, 0.27, 0.27)
_COLOURS = {Direction.FELL: theme.RED, Direction.ROSE: theme.GREEN}


@dataclass(frozen=True)
class FlagLine(Widget):
    """This widget shows a flag in words, beside the button that marks it as seen or takes that back."""

    flag: Flag
    on_switch: Callable[[Flag], object]

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        pen, flag, first = layout.pen, self.flag, len(layout.elements)
        (icon, colour), side = flag_mark(flag), pen.line_height(TextStyle(theme.DENSE))
        button = pygame.Rect(0, area.top, pen.px(_SEEN_WIDTH * pen.text_scale), side + pen.px(22))
        button.right, indent = area.right, side + pen.px(10)
        words = pygame.Rect(
            area.left + indent, area.top, area.width - indent - button.width - pen.px(10), button.height
        )
        height = Text(flag.finding if flag.seen else flag.text, theme.DENSE, colour).place(layout, words)
        mark = pygame.Rect(area.left, area.top, side, button.height)
        layout.add(Element(mark, lambda pen, rect: pen.icon(icon, side, colour, center=rect.center)))
        name = f"{tr('caseload.unsee' if flag.seen else 'caseload.seen')}: {flag.short}"
        layout.add(Element(button, partial(draw_seen_button, seen=flag.seen), partial(self.on_switch, flag), name))
        layout.group(slice(first, None))
        return height


@dataclass(frozen=True)
class AbilityTable(Widget):
    """This table gives the ability at each game with its interval, and its change lately and since the start."""

    games: Sequence[GameProgress]

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        head = TextStyle(theme.DENSE, theme.MUTED, True)
        headings = [(tr(f"caseload.ability.{column}"), head) for column in ("game", "ability", "recent", "start")]
        pen, y, first = layout.pen, area.top, len(layout.elements)
        rooms = [round(share * area.width) - pen.px(12) for share in _SHARES]
        for number, cells in enumerate([headings, *map(_cells, self.games)]):
            height = max(pen.height(*cell, room) for cell, room in zip(cells, rooms, strict=True)) + pen.px(4)
            spoken = ". ".join(f"{name}: {text}" for (name, _), (text, _) in zip(headings, cells, strict=True))
            draw = partial(_draw_row, cells, rooms, number % 2 == 1)
            y += layout.add(Element(pygame.Rect(area.left, y, area.width, height), draw, spoken=spoken * bool(number)))
        layout.group(slice(first, first + 2))
        return y - area.top


def draw_ability_chart(game: GameProgress, pen: Pen, rect: pygame.Rect) -> None:
    """Draw each session's ability as a dot on the bar of its interval. A rule marks a change of conditions."""
    style, sessions = TextStyle(theme.DENSE, theme.MUTED), game.trend
    line, levels = pen.line_height(style), [each.ability.level for each in sessions]
    low, high = max(0, math.floor(min(levels)) - 2), math.ceil(max(levels)) + 2
    plot = pygame.Rect(rect.left + 2 * line, rect.top + line // 2, rect.width - 2 * line, rect.height - 2 * line)

    def height(level: float) -> int:
        return round(plot.bottom - plot.height * (min(max(level, low), high) - low) / (high - low))

    for level in range(low, high + 1, math.ceil((high - low) * 1.1 * line / max(1, plot.height))):
        pen.fill(theme.SAND, (plot.left, height(level), plot.width, pen.px(2)))
        pen.write(str(level), style, midright=(plot.left - pen.px(14), height(level)))
    step, side = plot.width / len(sessions), pen.px(14)
    for index, session in enumerate(sessions):
        x, ability = round(plot.left + step * (index + 0.5)), session.ability
        if session.changed:
            pen.fill(theme.AMBER, (round(x - step / 2), plot.top, pen.px(3), plot.height))
        pen.fill(
            theme.LINE, (x - pen.px(2), height(ability.high), pen.px(4), height(ability.low) - height(ability.high))
        )
        pen.box(pygame.Rect(x - side // 2, height(ability.level) - side // 2, side, side), theme.BLUE, radius=7)
    pen.write(day_text(sessions[0].day), style, bottomleft=(plot.left, rect.bottom))
    pen.write(day_text(sessions[-1].day), style, bottomright=rect.bottomright)


def _cells(game: GameProgress) -> list[tuple[str, TextStyle]]:
    plain = TextStyle(theme.DENSE, theme.INK if game.current else theme.MUTED)
    name = game_name(game.game) if game.current else tr("caseload.ability.earlier", game=game_name(game.game))
    changes = [
        (
            change_text(each),
            TextStyle(theme.DENSE, _COLOURS[each.direction], True) if each.direction in _COLOURS else plain,
        )
        for each in (game.recent, game.since_start)
    ]
    return [(name, plain), (ability_text(game.ability), plain), *changes]


def _draw_row(cells: list[tuple[str, TextStyle]], rooms: list[int], striped: bool, pen: Pen, rect: pygame.Rect) -> None:
    if striped:
        pen.box(rect, theme.WHITE, radius=8)
    x = rect.left + pen.px(10)
    for (text, style), room in zip(cells, rooms, strict=True):
        pen.paragraph(text, style, pygame.Rect(x, rect.top + pen.px(2), room, 0))
        x += room + pen.px(12)
