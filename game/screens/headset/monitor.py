"""The monitor shows the signal and the live estimate, while a session records and the person does something else."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bci.translatable import Translatable
from game.errors import GameError
from game.rules.base import TICK_RATE
from game.screens.headset.signal_page import SignalPage
from game.session.blocks.base import Choice
from game.session.session import SLEEP_SECONDS, Session
from game.store.sessions.header import Ending
from game.text import tr
from game.ui import theme
from game.ui.layout import Column, Row, Widget
from game.ui.widgets import Button, Notice, Progress, Text

if TYPE_CHECKING:
    from bci.models import Estimate, Model


class MonitorPage(SignalPage):
    """This page ticks a monitoring session, and closes it on leaving. `kept` is False for a temporary player."""

    most_advised = 1

    def __init__(self, session: Session, *, kept: bool = True) -> None:
        if session.rig.headset is None:
            raise GameError(Translatable("There is no headset to monitor. Choose one first."))
        super().__init__(session.rig.headset.monitor, session.rig.options.eeg)
        self._session, self._headset, self._kept = session, session.rig.headset, kept
        self._due = 0.0
        self._latest: Estimate | None = None
        """A model with long windows has an estimate only now and then, and each stands until the next."""

    @property
    def title(self) -> str:  # type: ignore[override]
        return tr("headset.monitor.simulated" if self.simulated else "headset.monitor.title")

    def update(self, seconds: float) -> None:
        session, before = self._session, self._session.eeg.window
        ticks, self._due = divmod(self._due + min(seconds, SLEEP_SECONDS) * TICK_RATE, 1)
        session.resume()  # the person is doing something else, so nothing waits for an answer
        if isinstance(session.block, Choice):
            session.block.choose(session.block.options[0])
        for _ in range(int(ticks)):
            session.tick()
        window = session.eeg.window
        self.add_windows([window] if window and window is not before else [])
        self._latest = (window and window.estimate) or self._latest
        super().update(seconds)
        if session.ending:
            self.close()

    def leave(self) -> None:
        self._session.close(Ending.FINISHED if self._session.plan.seconds is None else Ending.STOPPED)

    def buttons(self) -> Sequence[Widget | None]:
        minutes, seconds = divmod(int(self._session.rig.clock() - self._session.origin), 60)
        clock = Text(tr("headset.monitor.recording", minutes=minutes, seconds=seconds), centre=True)
        finish = Button(tr("headset.monitor.finish"), self.close, primary=True, icon="tick")
        return [clock if self._kept else None, self.traces_button(), finish]

    def readings(self) -> Sequence[Widget | None]:
        trouble = Notice(tr("headset.monitor.not_saved"), "warning") if self._session.trouble else None
        return [trouble, self._estimate()]

    def _estimate(self) -> Widget | None:
        headset = self._headset
        if not self._kept:
            return Text(tr("headset.monitor.no_player"), theme.SMALL)
        if headset.needs_rest:
            return Notice(tr("headset.monitor.needs_rest"))
        if headset.model is None:
            reason = headset.no_model
            return Text(tr("headset.monitor.no_model", reason=reason), theme.SMALL) if reason else None
        mark = (
            None if headset.model.trusted else Text(tr("headset.monitor.unvalidated"), theme.SMALL, theme.AMBER, True)
        )
        return Column(*self._bars(headset.model), mark, gap=10)

    def _bars(self, model: "Model") -> list[Widget]:
        latest = self._latest
        if latest is None or latest.engagement is None or not self.monitor.status.usable:
            return [Text(tr("headset.monitor.engagement_waiting"), bold=True), Progress(0)]
        if len(model.classes) <= 2:
            words = tr("headset.monitor.engagement", percent=100 * latest.engagement)
            return [Text(words, bold=True), Progress(latest.engagement)]
        return [
            Row(Text(tr("headset.monitor.state", name=name.capitalize(), percent=100 * share)), Progress(share))
            for name, share in latest.probabilities.items()
        ]
