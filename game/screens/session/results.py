"""This module shows the end of a session. It names what went well, and never a miss, a level or a brain score."""

from collections.abc import Sequence
from datetime import date

from game.rules.registry import counted_words
from game.screens.journey.pages import PostcardPage
from game.screens.journey.words import stop_name
from game.screens.player.logbook import duration
from game.screens.player.week import week_line
from game.session.session import Session
from game.store.io.appending import LostData
from game.store.players.logbook import Logbook, read_logbook
from game.store.sessions.header import Ending, Purpose
from game.store.sessions.summary import Summary
from game.text import tr
from game.ui.input import Action
from game.ui.page import Page
from game.ui.widgets import Button, Figure, Notice, Row, Text, Widget

_UNATTENDED_SECONDS = 6


class ClosingPage(Page):
    """This last page waits for a press, unless a bot was playing and nobody may be there."""

    width = 1300
    postcard: int | None = None
    """The flight has reached the stop at this position, whose postcard comes next."""

    def __init__(self, session: Session, title: str, body: Sequence[Widget | None]) -> None:
        self.title, self._player = title, session.player
        self._body = [*body, _saving_notice(session)]
        self.interval = _UNATTENDED_SECONDS if session.bot_in_control else None

    def build(self) -> Sequence[Widget | None]:
        return self._body

    def buttons(self) -> Sequence[Widget | None]:
        if self.postcard is None:
            return [Button(tr("ui.done"), self.back, primary=True, icon="tick")]
        return [Button(tr("today.end.postcard"), self.back, primary=True, icon="next")]

    def back(self) -> None:
        if self.postcard is None:
            self.close()
        else:
            self.app.replace(self, PostcardPage(self._player, self.postcard, new=True))

    def handle(self, action: Action) -> None:
        if action.name not in ("point", "blur", "unplugged"):
            self.interval = None  # somebody is there after all
        super().handle(action)

    def update(self, seconds: float) -> None:
        self.close()


def _saving_notice(session: Session) -> Notice | None:
    if error := session.trouble:
        return Notice(tr("session.end.lost" if isinstance(error, LostData) else "session.end.not_saved"), "warning")
    return Notice(tr("session.end.earlier_lost"), "warning") if session.snapshot.sessions_were_lost else None


def results_of(session: Session, guest: bool = False) -> ClosingPage:
    purpose = session.plan.purpose
    if purpose in ("play", "demo"):
        return _flight(session, guest)
    key = "other" if session.ending == Ending.FINISHED else "stopped"
    if session.result and purpose == "calibration":
        key = "calibration"
    elif session.result and purpose == "training":
        key = "trusted" if session.result.model and session.result.model.trusted else "untrusted"
    return ClosingPage(session, tr(f"session.end.{key}.title"), [Text(tr(f"session.end.{key}.text"))])


def _flight(session: Session, guest: bool) -> ClosingPage:
    summary = session.summary
    if not summary.seconds or summary.game is None:
        return ClosingPage(session, tr("session.end.stopped.title"), [Text(tr("session.end.stopped.text"))])
    figures = Row(
        Figure(str(summary.collected), counted_words(summary.game, summary.collected)) if summary.collected else None,
        Figure(str(summary.best_run), tr("player.in_a_row")) if summary.best_run > 1 else None,
        Figure(*duration(summary.seconds)),
    )
    gap = Text(tr("session.end.gap")) if session.ending == Ending.GAP else None
    praised = summary.collected and not summary.needs_help
    if guest or session.plan.purpose == Purpose.DEMO:
        remark = Notice(tr("session.end.guest" if guest else "session.end.demo"))
        return ClosingPage(session, tr("session.end.flown" if praised else "today.end.thanks"), [gap, figures, remark])
    logbook = read_logbook(session.player).including(summary)
    week = Text(week_line(logbook.days, session.player, date.today()))
    title = tr("session.end.flown_by", name=session.player.name) if praised else tr("today.end.thanks")
    ending = ClosingPage(session, title, [gap, figures, _last_leg(session, logbook), *_news(summary, logbook), week])
    ending.postcard = logbook.stop_reached_by(summary)
    return ending


def _last_leg(session: Session, logbook: Logbook) -> Text | None:
    """Return the last leg's score and the day's total, unless the flight's own figure is both."""
    total = logbook.collected_on(session.header.started[:10])
    if not session.legs or total == (leg := session.legs[-1]).collected:
        return None
    things = counted_words(leg.game, leg.collected)
    return Text(tr("today.end.last_leg", count=leg.collected, things=things, total=total))


def _news(summary: Summary, logbook: Logbook) -> list[Widget]:
    before, game = logbook.without(summary), str(summary.game)
    if (stop := logbook.stop_reached_by(summary)) is not None:
        news: list[Widget] = [Notice(tr("session.reached", place=stop_name(stop)), "good")]
    else:
        news = [Text(tr("today.end.on_the_way", place=stop_name(logbook.stops)))]
    for measure in ("best_run", "collected"):
        if 0 < before.best(game, measure) < getattr(summary, measure):
            return [*news, Notice(tr(f"session.end.best.{measure}"), "star")]
    return news
