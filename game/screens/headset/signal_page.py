"""The signal check and the monitor are built on one page."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from functools import partial

import pygame

from bci.channels import position
from bci.monitor import TRACE_SECONDS, Monitor, Window
from bci.sources import SourceInfo
from game.screens.headset.confirming import confirm_button
from game.screens.headset.finding import details_button, steps_to_try
from game.screens.headset.head_map import draw_head
from game.screens.headset.sensors import SYMBOLS, name_sensors, steady_states
from game.screens.headset.wearing import draw_wearer, make_of
from game.screens.headset.widgets import TRACE_MICROVOLTS, Finding, Trace
from game.text import tr, translate
from game.ui import theme
from game.ui.layout import Column, Row, Widget
from game.ui.page import Page
from game.ui.pen import Pen
from game.ui.widgets import Button, Notice, Picture, Text

_HEAD_UNITS = 700
"""The head is as tall as what stands beside it, so that the buttons stay in place while the findings change."""
_PATIENCE_SECONDS = 10
_BAD_CONTACT = ("railed", "flat", "mains")
"""Moving the sensor mends these states, the worst first."""


class SignalPage(Page):
    """A signal page shows the head, what to do about each fault, and traces on request."""

    width = 1760
    interval = 0.2
    most_advised = 3

    def __init__(self, monitor: Monitor, source: str) -> None:
        self.monitor, self.source = monitor, source
        self._windows: deque[Window] = deque(maxlen=3)
        self._info: SourceInfo | None = None
        self._traces = False
        self._waited = 0.0

    @property
    def not_found(self) -> bool:
        """Return whether the search has failed, or has gone on for long enough that the person should do something."""
        status = self.monitor.status
        overdue = bool(status.problem) or self._waited > _PATIENCE_SECONDS
        return status.state == "connecting" and overdue and not status.candidates

    def update(self, seconds: float) -> None:
        self._waited += seconds
        super().update(seconds)

    @property
    def simulated(self) -> bool:
        """Return whether the signal is simulated."""
        info = self.monitor.status.info
        return bool(info and info.simulated)

    def add_windows(self, windows: Iterable[Window]) -> None:
        """Take the latest windows. Those from before a stall or a new connection are forgotten."""
        status = self.monitor.status
        if status.info != self._info or status.state in ("stalled", "lost"):
            self._info = status.info
            self._windows.clear()
        count = len(self._info.channels) if self._info else 0
        self._windows.extend(window for window in windows if len(window.states) == count)

    def readings(self) -> Sequence[Widget | None]:
        """Return what a subclass shows beside the head."""
        return []

    def build(self) -> Sequence[Widget | None]:
        channels = self._info.channels if self._info else ()
        states = dict(zip(channels, steady_states(self._windows) or ["missing"] * len(channels), strict=True))
        if self._traces and self._info:
            return self._details(self._info, states)
        shown = states if self._windows or self.monitor.status.state != "live" else {}
        head = Picture(partial(self._draw_heads, shown), _HEAD_UNITS, _HEAD_UNITS)
        words = Column(*self._verdict(states), *self.readings(), *self._model_notes(), *self._findings(states))
        return [Row(head, words)] if self.app.text_scale == 1 else [words, head]  # large text needs the whole width

    def traces_button(self) -> Button:
        """Return the button that switches between the head and the traces."""
        label, icon = ("map", "person") if self._traces else ("traces", "pulse")
        return Button(tr(f"headset.check.{label}"), self._switch, icon=icon, name=tr("headset.check.traces"))

    def _draw_heads(self, states: dict[str, str], pen: Pen, rect: pygame.Rect) -> None:
        """Draw the head from above, and beside it the wearer if one sensor should be moved. Until then, the wearer."""
        make = make_of(self.source, self._info.device if self._info else None)
        if self._info is None:
            draw_wearer(make, None, pen, rect.scale_by(0.8))
            return
        loose = [name for state in _BAD_CONTACT for name in states if states[name] == state and position(name)]
        if not loose or len(loose) == len(states) > 1:
            draw_head(pen, rect, states)
            return
        half = pygame.Rect(rect.topleft, ((rect.width - pen.px(theme.GAP)) // 2, rect.height))
        draw_head(pen, half.clip(rect.topleft, (half.width, half.width)), states)
        draw_wearer(make, loose[0], pen, half.move(rect.width - half.width, 0))

    def _switch(self) -> None:
        self._traces = not self._traces
        self._screenful = 0

    def _verdict(self, states: dict[str, str]) -> list[Widget | None]:
        status = self.monitor.status
        problem = details_button(self.app, translate(status.problem)) if status.problem else None
        if confirm := confirm_button(self.app, self.monitor):
            direct = status.candidates[0].info.kind != "lsl"
            return [Notice(tr("headset.check.dropped" if direct else "headset.check.unconfirmed"), "warning"), confirm]
        if self.not_found:
            return [Notice(tr("wearing.not_yet"), "warning"), steps_to_try(self.source), problem]
        if status.state == "connecting":
            return [Notice(tr("headset.check.connecting"))]
        if status.state in ("stalled", "lost"):
            advice = [steps_to_try(self.source), problem] if status.state == "lost" else []
            return [Notice(tr("headset.check.lost"), "warning"), *advice]
        if not self._windows:
            return [Notice(tr("headset.check.listening"))]
        if not status.usable:
            return [Notice(tr("headset.check.poor"), "warning"), problem]
        return [Notice(tr(f"headset.check.{'all_good' if set(states.values()) == {'good'} else 'enough'}"), "good")]

    def _model_notes(self) -> list[Widget]:
        status = self.monitor.status
        return [Text(translate(note), theme.SMALL, bold=True) for note in (status.refusal, *status.model_notes) if note]

    def _findings(self, states: dict[str, str]) -> list[Widget]:
        if not self._windows:
            return []
        groups = {state: [name for name in states if states[name] == state] for state in SYMBOLS}
        good = len(groups.pop("good"))
        findings: list[Widget] = []
        for state, names in groups.items():
            if names:
                sensors = name_sensors(names, len(states))
                words = tr("headset.check.sensors", state=tr(f"headset.state.{state}"), sensors=sensors)
                advised = len(findings) < self.most_advised
                findings.append(Finding(state, words, tr(f"headset.advice.{state}") if advised else ""))
        return [*findings, *[Finding("good", tr("headset.check.count", good=good, count=len(states)))] * bool(good)]

    def _details(self, info: SourceInfo, states: dict[str, str]) -> list[Widget | None]:
        recent, length = self.monitor.recent(), TRACE_SECONDS * round(info.sfreq)
        snr = self._windows[-1].snr if self._windows else [math.nan] * len(states)
        rows = zip(states.items(), snr, recent, strict=False)  # without a connection there are no samples
        traces = [Trace(name, state, figure, samples, length) for (name, state), figure, samples in rows]
        source = tr("headset.traces.source", name=info.name, count=len(info.channels), rate=info.sfreq)
        return [
            Column(*traces, gap=4) if traces else Column(*self._verdict(states)),
            Text(tr("headset.traces.lead", microvolts=TRACE_MICROVOLTS), theme.SMALL),
            Text(" ".join([source, *map(translate, info.notes)]), theme.SMALL),
        ]
