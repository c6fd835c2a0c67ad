"""These pages list a player's sessions, and deal with one that the wrong person played."""

from collections.abc import Sequence
from functools import partial

from game.analysis.dates import day_of
from game.analysis.wording import percent
from game.screens.therapist.base import TherapistPage, day_text, game_name, menu_button
from game.store.players.player import Player
from game.store.players.roster import all_players
from game.store.sessions.summary import Summary
from game.text import format_number, tr, translate
from game.ui.dialogs import Confirm
from game.ui.widgets import Button, Figure, Notice, Row, Table, Text, Widget

_PAGE_SIZE = 30
_COLUMNS = ("when", "where", "what", "minutes", "success", "level", "remarks")
_PURPOSES = ("practice", "calibration", "training", "baseline", "monitor", "protocol", "demo")


class SessionsPage(TherapistPage):
    """This page lists a player's sessions, newest first."""

    def __init__(self, player: Player) -> None:
        self.title, self._player, self._first = tr("therapist.sessions.title", name=player.name), player, 0

    def load(self) -> None:
        player = self._player
        kept = (each for each in player.sessions() if not (each.excluded and player.mark(each.session) == "moved"))
        self._sessions = list(kept)[::-1]
        self._first = self._first if self._first < len(self._sessions) else 0

    def build(self) -> Sequence[Widget | None]:
        shown = self._sessions[self._first : self._first + _PAGE_SIZE]
        if not shown:
            return [Text(tr("therapist.sessions.none"))]
        header = [tr(f"therapist.sessions.{column}") for column in _COLUMNS]
        rows = [
            [
                _when(each),
                tr(f"course.site.{each.site}") if each.site else "–",
                _what(each),
                *_figures(each),
                _remarks(each),
            ]
            for each in shown
        ]
        return [Table(header, rows, lambda index: self.app.push(SessionPage(self._player, shown[index])))]

    def buttons(self) -> Sequence[Widget | None]:
        turns = {"newer": self._first - _PAGE_SIZE, "older": self._first + _PAGE_SIZE}
        return [
            *super().buttons(),
            *(
                Button(tr(f"therapist.sessions.{key}"), partial(self._show_from, first))
                for key, first in turns.items()
                if 0 <= first < len(self._sessions)
            ),
        ]

    def _show_from(self, first: int) -> None:
        self._first = first
        self.refresh(from_top=True)


class SessionPage(TherapistPage):
    """This page shows one session, and lets the therapist exclude it or give it to another player."""

    width = 1500

    def __init__(self, player: Player, summary: Summary) -> None:
        self.title, self._player, self._summary = f"{_what(summary)}, {_when(summary)}", player, summary

    def build(self) -> Sequence[Widget | None]:
        summary = self._summary
        labels = (tr(f"therapist.sessions.{column}") for column in ("minutes", "success", "level"))
        return [
            Row(*(figure for figure in map(Figure, _figures(summary), labels) if figure.value != "–")),
            Notice(remarks, "warning" if summary.problem else "info")
            if (remarks := translate(summary.problem or "") or _remarks(summary))
            else None,
            Text(tr("therapist.sessions.wrong_person")),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        return [
            *super().buttons(),
            Button(tr(f"therapist.sessions.{'include' if self._summary.excluded else 'exclude'}"), self._exclude),
            Button(tr("therapist.sessions.give"), self._give, icon="person"),
        ]

    def _exclude(self) -> None:
        self._player.exclude(self._summary.session, not self._summary.excluded)
        self.close()

    def _give(self) -> None:
        self.app.replace(self, ReassignPage(self._player, self._summary.session))


class ReassignPage(TherapistPage):
    """This page asks who really played a session, and gives it to them."""

    width = 1400

    def __init__(self, player: Player, session: str) -> None:
        self.title, self._player, self._session = tr("therapist.sessions.who"), player, session

    def load(self) -> None:
        self._others = [(each.listed_name, each) for each in all_players() if each.code != self._player.code]

    def build(self) -> Sequence[Widget | None]:
        names = [menu_button(name, partial(self._ask, name, other), icon="person") for name, other in self._others]
        return [Row(*names, columns=2) if names else Text(tr("therapist.sessions.nobody"))]

    def _ask(self, name: str, other: Player) -> None:
        title, text, yes = (tr(f"therapist.sessions.move.{key}", name=name) for key in ("title", "text", "yes"))
        self.app.push(Confirm(title, text, yes, partial(self._reassign, other)))

    def _reassign(self, other: Player) -> None:
        self._player.reassign(self._session, other)
        self.close()


def _when(summary: Summary) -> str:
    return f"{day_text(day_of(summary))} {summary.started[11:16]}".strip()


def _what(summary: Summary) -> str:
    if summary.purpose in _PURPOSES:
        return tr(f"therapist.purpose.{summary.purpose}")
    return game_name(summary.game) or tr("therapist.purpose.other")


def _figures(summary: Summary) -> list[str]:
    level = "–" if summary.mean_level is None else format_number(summary.mean_level, 1)
    return [format_number(summary.seconds / 60, 1), percent(summary.success), level]


def _remarks(summary: Summary) -> str:
    holds = {
        "excluded": summary.excluded,
        "unreadable": summary.problem,
        "unfinished": not summary.complete and not summary.problem,
        "blind": summary.blind,
        "bot": summary.bot,
        "simulated": summary.simulated_eeg,
    }
    return ", ".join(tr(f"therapist.remark.{key}") for key, held in holds.items() if held)
