"""This module draws a calibration: success at each level, the fitted curve, and where play will start."""

from functools import partial
from itertools import pairwise

import pygame

from game.analysis.wording import percent
from game.store.players.settings import Calibration
from game.text import tr
from game.ui import theme
from game.ui.appearance import shown
from game.ui.pen import Pen, TextStyle
from game.ui.widgets import Picture

_LABEL = TextStyle(theme.SMALL, theme.MUTED)
_TARGET_SUCCESS = 0.8


def success_chart(result: Calibration, levels: int) -> Picture:
    """Return the chart of a calibration, with room for at least that many levels."""
    return Picture(partial(_draw, result, max(levels, result.start, len(result.levels))), 500, width=960)


def _draw(result: Calibration, top: int, pen: Pen, rect: pygame.Rect) -> None:
    line, left = pen.line_height(_LABEL), pen.width(percent(1), _LABEL) + pen.px(16)
    plot = pygame.Rect(rect.left + left, rect.top + line // 2, rect.width - left, rect.height - line * 5 // 2)

    def at(level: float, share: float) -> tuple[float, float]:
        return plot.left + plot.width * (level - 0.5) / top, plot.bottom - plot.height * share

    band = pygame.Rect(at(result.start - 0.5, 1), (plot.width / top, plot.height))
    pen.fill(theme.WHITE, plot)
    pen.fill(theme.GOLD, band)
    for share in (0, 0.4, _TARGET_SUCCESS, 1):
        pygame.draw.line(
            pen.surface,
            shown(theme.LINE),
            at(0.5, share),
            at(top + 0.5, share),
            pen.px(4 if share == _TARGET_SUCCESS else 1),
        )
        if share < 1 or plot.height * (1 - _TARGET_SUCCESS) >= line:
            pen.write(percent(share), _LABEL, midright=(plot.left - pen.px(12), at(0, share)[1]))
    every = 1 + int(1.2 * pen.width(str(top), _LABEL) * top / plot.width)
    for level in range(1, top + 1, every):
        pen.write(str(level), _LABEL, midtop=(at(level, 0)[0], plot.bottom + pen.px(8)))
    pen.write(tr("therapist.calibration.axis"), _LABEL, midbottom=(plot.centerx, rect.bottom))
    fitted = [at(row.level, row.fitted) for row in result.levels if row.fitted is not None]
    for start, end in pairwise(fitted):
        pygame.draw.aaline(pen.surface, shown(theme.BLUE), start, end, pen.px(6))
    for row in result.levels:
        if (found := row.success) is not None:
            pygame.draw.aacircle(pen.surface, shown(theme.RED), at(row.level, found), pen.px(11))
