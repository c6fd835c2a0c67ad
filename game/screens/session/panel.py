"""This module draws the live panel of the demo and the therapist: level, success, engagement and the controller's last
reason.
"""

from collections import deque
from statistics import fmean

import pygame

from game.analysis.wording import percent
from game.session.blocks.game import GameBlock
from game.session.session import Session
from game.text import tr
from game.text.coded import reason_text
from game.ui import appearance, theme
from game.ui.pen import Pen, TextStyle

_NAME, _REASON = TextStyle(theme.SMALL, theme.WHITE, True), TextStyle(theme.SMALL, theme.SAND)
_PAD, _BAR = 20, 14
_COLUMNS = (0.27, 0.29, 0.44)
_SMOOTHED_WINDOWS = 5

Gauge = tuple[str, float | None]


class LivePanel:
    """The panel shows what the controller sees and decides, in a strip below the game."""

    def __init__(self, session: Session, block: GameBlock) -> None:
        self._session, self._block = session, block
        self._recent: deque[float | None] = deque(maxlen=_SMOOTHED_WINDOWS)
        self._window: object = None
        self._lines: dict[tuple[int, int], int] = {}

    def area(self, pen: Pen) -> pygame.Rect:
        """It grows for a long reason and never shrinks, so that the game above does not keep changing size."""
        whole, pad = pen.surface.get_rect(), pen.px(_PAD)
        view = (whole.width, pen.em(_REASON))
        needed = len(pen.wrap(self._reason(), _REASON, whole.width - 4 * pad))
        self._lines[view] = max(self._lines.get(view, 2), needed)
        height = _gauge_height(pen) + self._lines[view] * pen.line_height(_REASON) + 2 * pad
        height = min(height, whole.height * 2 // 3)
        return pygame.Rect(0, whole.bottom - height, whole.width, height)

    @appearance.changed(high_contrast=False)  # It is light on dark already.
    def draw(self, pen: Pen) -> None:
        area, pad = self.area(pen), pen.px(_PAD)
        pen.surface.fill(theme.INK, area)
        inner = area.inflate(-4 * pad, -pad - pad // 2)
        x, gauges = inner.left, (self._level(), self._success(), self._engagement())
        for (words, share), width in zip(gauges, _column_widths(pen), strict=True):
            pen.paragraph(words, _NAME, pygame.Rect(x, inner.top, width, 0))
            bar = pygame.Rect(x, inner.top + _gauge_height(pen) - pen.px(_BAR), width, pen.px(_BAR))
            pen.box(bar, theme.BLUE)
            if share:
                pen.box(pygame.Rect(bar.topleft, (round(width * share), bar.height)), theme.GOLD)
            x += width + 2 * pad
        pen.paragraph(self._reason(), _REASON, inner.move(0, _gauge_height(pen) + pad // 2))

    def _level(self) -> Gauge:
        level, top = self._block.level, len(self._block.setup.ladder.speeds)
        return tr("session.panel.level", level=level, top=top), level / top

    def _success(self) -> Gauge:
        """Return the words for this leg's success."""
        _, collected, missed, _ = self._block.row
        share = collected / (collected + missed) if collected + missed else None
        return tr("session.panel.success", collected=collected, trials=collected + missed), share

    def _engagement(self) -> Gauge:
        headset, window = self._session.rig.headset, self._session.eeg.window
        if headset is None:
            return tr("session.panel.engagement", value=tr("session.panel.no_headset")), None
        if window and window is not self._window:
            self._window = window
            self._recent.append(window.engagement)
        known = [] if self._session.eeg.lost else [value for value in self._recent if value is not None]
        share = fmean(known) if known else None
        why_not = tr("session.panel.no_signal" if headset.model else "session.panel.no_model")
        key = "simulated" if headset.info and headset.info.simulated else "engagement"
        return tr(f"session.panel.{key}", value=why_not if share is None else percent(share)), share

    def _reason(self) -> str:
        difficulty = self._block.difficulty
        if difficulty is None:
            return tr("session.panel.no_controller")
        last = difficulty.last
        return reason_text(last.reason, last.code, last.values) if last else tr("session.panel.no_decision")


def _column_widths(pen: Pen) -> list[int]:
    return [int(share * (pen.surface.get_width() - 8 * pen.px(_PAD))) for share in _COLUMNS]


def _gauge_height(pen: Pen) -> int:
    longest = tr("session.panel.simulated", value=tr("session.panel.no_signal"))
    return pen.height(longest, _NAME, _column_widths(pen)[-1]) + pen.px(_BAR + 6)
