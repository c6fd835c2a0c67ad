"""This widget draws the caseload with one line per player, and with its headings on every screenful."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

import pygame

from game.analysis.ability.change import Direction
from game.analysis.player.attendance import Adherence
from game.analysis.player.flags import Flag
from game.analysis.player.progress import CaseloadEntry, SmallTrend
from game.analysis.player.progress_text import ago_text, minutes_text, reasons_text
from game.text import tr
from game.ui import theme
from game.ui.appearance import shown
from game.ui.layout import Element, Layout, Widget
from game.ui.pen import Pen, TextStyle
from game.ui.theme import Colour

_CELL, _HEAD = TextStyle(theme.DENSE), TextStyle(theme.DENSE, theme.MUTED, True)
_WIDTHS = {"name": 280, "reason": 420, "trend": 130, "played": 186, "minutes": 170, "heard": 186}
"""The columns are this many units wide at the usual text size. The reason takes what is left over."""
_DROPPED_FIRST = ("minutes", "trend", "played", "heard")
_SEEN_WIDTH, _PAD = 140, 12
_LEAST_TREND_SPAN = 4
"""A trend's height stands for at least this many levels, so that noise does not look like change."""
_URGENCY = {"high": ("warning", theme.RED), "medium": ("flag", theme.AMBER), "low": ("info", theme.BLUE)}


def flag_mark(flag: Flag) -> tuple[str, Colour]:
    """Return the icon and the colour that show how urgent a flag is, or that it has been seen."""
    return ("tick", theme.MUTED) if flag.seen else _URGENCY[flag.urgency]


@dataclass(frozen=True)
class CaseloadTable(Widget):
    """This table cuts a long cell short, since the player's own page has all of it. Text is measured only in sight."""

    entries: Sequence[CaseloadEntry]
    today: date
    on_pick: Callable[[CaseloadEntry], object]
    on_seen: Callable[[CaseloadEntry], object]

    def place(self, layout: Layout, area: pygame.Rect) -> int:
        pen, seen = layout.pen, tr("caseload.seen")
        step, head = max(pen.px(theme.DENSE_TARGET), pen.line_height(_CELL) + pen.px(6)), pen.line_height(_HEAD)
        width = area.width - pen.px(_SEEN_WIDTH * pen.text_scale)
        columns, y, room, rest = _fit(pen, width), area.top, layout.tallest - area.top, self.entries
        while rest:
            count = min(len(rest), max(1, (room - head) // step))
            group = pygame.Rect(area.left, y, area.width, head + count * step)
            y += layout.add(
                Element(pygame.Rect(area.left, y, width, head), partial(_draw_headings, columns), group=group)
            )
            for entry in rest[:count]:
                row, pick = pygame.Rect(area.left, y, width, step), partial(self.on_pick, entry)
                y += layout.add(Element(row, partial(self._draw_row, columns, entry), pick, entry.name, group=group))
                if has_new_flags(entry):
                    button, mark = pygame.Rect(row.topright, (area.width - width, step)), partial(self.on_seen, entry)
                    layout.add(Element(button, draw_seen_button, mark, f"{seen}: {entry.name}", group=group))
            room, rest = layout.tallest, rest[count:]
        return y - area.top

    def _draw_row(self, columns: dict[str, int], entry: CaseloadEntry, pen: Pen, rect: pygame.Rect) -> None:
        pen.box(rect.inflate(0, -pen.px(4)), theme.WHITE, radius=8)
        quiet = entry.state == "discharged"
        style, x = TextStyle(theme.DENSE, theme.MUTED if quiet else theme.INK), rect.left
        words = {
            "played": ago_text(entry.last_played, self.today),
            "minutes": _minutes(entry.adherence) if entry.adherence else "",
            "heard": ago_text(entry.last_heard, self.today) if entry.last_heard else "–",
        }
        for column, width in columns.items():
            cell, x = pygame.Rect(x, rect.top, width, rect.height).inflate(-2 * pen.px(_PAD), 0), x + width
            if column == "name":
                _write(pen, entry.name, style._replace(bold=not quiet), cell, " *" if entry.simulated else "")
            elif column == "reason":
                _draw_reason(pen, entry, cell)
            elif column == "trend" and entry.trend:
                _draw_trend(pen, entry.trend, cell.inflate(0, -pen.px(16)))
            elif column in words:
                _write(pen, words[column], style, cell)


def draw_seen_button(pen: Pen, rect: pygame.Rect, seen: bool = False) -> None:
    """Draw the small button that marks flags as seen, or that takes the mark back."""
    pen.box(rect.inflate(-pen.px(10), -pen.px(6)), theme.WHITE, theme.MUTED if seen else theme.INK, radius=10)
    pen.write(tr("caseload.unsee" if seen else "caseload.seen"), _CELL._replace(bold=not seen), center=rect.center)


def has_new_flags(entry: CaseloadEntry) -> bool:
    """Return whether any of the player's flags has yet to be seen."""
    return any(not flag.seen for flag in entry.flags)


def reason_text(entry: CaseloadEntry) -> str:
    """Return the player's flags, or else what is still to be set up, or else the state of their course."""
    if not entry.flags and entry.next_step not in ("none", "train") and entry.state in (None, "active", "waiting"):
        return tr(f"therapist.step.{entry.next_step}.short")
    return reasons_text(entry)


def _minutes(adherence: Adherence) -> str:
    """Return the minutes played, over those prescribed if there are any."""
    return " / ".join(
        minutes_text(each) for each in (adherence.minutes, adherence.prescribed_minutes) if each is not None
    )


def _fit(pen: Pen, room: int) -> dict[str, int]:
    """Return the columns that fit, with their widths in pixels."""
    widths = {column: pen.px(units * pen.text_scale) for column, units in _WIDTHS.items()}
    for column in _DROPPED_FIRST:
        if sum(widths.values()) > room:
            del widths[column]
    widths["name"] = min(widths["name"], room * 2 // 5)
    return widths | {"reason": widths["reason"] + room - sum(widths.values())}


def _write(pen: Pen, text: str, style: TextStyle, cell: pygame.Rect, ending: str = "") -> None:
    """Write one line, cut short before `ending` if it is too long."""
    shortened = (f"{text[:length].rstrip()}…" for length in range(min(len(text), 80) - 1, -1, -1))
    if pen.width(text + ending, style) > cell.width:
        text = next((each for each in shortened if pen.width(each + ending, style) <= cell.width), "")
    pen.write(text + ending, style, midleft=cell.midleft)


def _draw_headings(columns: dict[str, int], pen: Pen, rect: pygame.Rect) -> None:
    x = rect.left + pen.px(_PAD)
    for column, width in columns.items():
        _write(pen, tr(f"caseload.column.{column}"), _HEAD, pygame.Rect(x, rect.top, width - pen.px(_PAD), rect.height))
        x += width


def _draw_reason(pen: Pen, entry: CaseloadEntry, cell: pygame.Rect) -> None:
    style, words, more = TextStyle(theme.DENSE, theme.MUTED), reason_text(entry), ""
    if entry.flags:
        (icon, colour), side = flag_mark(entry.flags[0]), pen.em(_CELL)
        style, indent = TextStyle(theme.DENSE, colour), side + pen.px(8)
        pen.icon(icon, side, colour, midleft=cell.midleft)
        cell = pygame.Rect(cell.left + indent, cell.top, cell.width - indent, cell.height)
        if len(entry.flags) > 1 and pen.width(words, style) > cell.width:
            words, more = entry.flags[0].short, f" (+{len(entry.flags) - 1})"
    _write(pen, words, style, cell, more)


def _draw_trend(pen: Pen, trend: SmallTrend, rect: pygame.Rect) -> None:
    """Draw the latest abilities as a line. An arrow after it marks a rise or a fall that is beyond daily spread."""
    if len(levels := [each for each in trend.levels if math.isfinite(each)]) < 2:
        return
    arrow, colour = {Direction.FELL: ("down", theme.RED), Direction.ROSE: ("up", theme.GREEN)}.get(
        trend.change, (None, theme.BLUE)
    )
    side = pen.em(_CELL)
    middle, span = (max(levels) + min(levels)) / 2, max(_LEAST_TREND_SPAN, max(levels) - min(levels))
    across = (rect.width - side) / (len(levels) - 1)
    points = [
        (rect.left + across * index, rect.centery - rect.height * (level - middle) / span)
        for index, level in enumerate(levels)
    ]
    for offset in range(pen.px(2)):
        pygame.draw.aalines(pen.surface, shown(colour), False, [(x, y + offset) for x, y in points])
    if arrow:
        pen.icon(arrow, side, colour, midleft=(rect.right - side + pen.px(4), rect.centery))
