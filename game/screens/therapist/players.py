"""These pages list the players, and hold what belongs to the whole computer."""

from collections.abc import Callable, Sequence
from datetime import date

from game.analysis.player.status import enrolled_codes, player_status
from game.screens.player.files import open_file
from game.screens.therapist.base import TherapistPage
from game.screens.therapist.player import PlayerPage
from game.screens.therapist.setup import set_up
from game.screens.therapist.site import SitePage
from game.screens.therapist.status_text import adherence_text, last_play_text
from game.store.players.player import Player
from game.store.players.roster import add_player, all_players
from game.text import tr
from game.ui.dialogs import MENDABLE
from game.ui.keyboard import TextPrompt
from game.ui.sequence import SceneSequence, Steps
from game.ui.widgets import Button, Table, Text, Widget

_COLUMNS = ("name", "last", "adherence", "step")


class PlayersPage(TherapistPage):
    """This page lists every player, with their last play, adherence and next step."""

    def __init__(self, hand_over: Callable[[Player], object] | None = None) -> None:
        self._hand_over = hand_over

    def load(self) -> None:
        self.title, self._players = tr("therapist.list.title"), all_players()
        enrolled = enrolled_codes()
        self._rows = [_row(player, enrolled) for player in self._players]

    def build(self) -> Sequence[Widget | None]:
        if not self._players:
            return [Text(tr("therapist.list.empty"))]
        header = [tr(f"therapist.list.{column}") for column in _COLUMNS]
        return [
            Table(header, self._rows, lambda index: self.app.push(PlayerPage(self._players[index], self._hand_over)))
        ]

    def buttons(self) -> Sequence[Widget | None]:
        return [
            Button(tr("therapist.list.leave"), self.back, icon="door"),
            Button(tr("therapist.site.title"), self.opens(SitePage), icon="dots"),
            Button(tr("packing.open"), self.runs(open_file), icon="folder"),
            Button(tr("therapist.list.add"), self.runs(_add), icon="plus", primary=not self._players),
        ]


def _row(player: Player, enrolled: set[str]) -> list[str]:
    """One player's damaged file must not hide the others."""
    try:
        status = player_status(player, date.today(), enrolled)
    except MENDABLE:
        return [player.listed_name, "", "", tr("therapist.step.trouble.short")]
    return [
        player.listed_name,
        last_play_text(status),
        adherence_text(status),
        tr(f"therapist.step.{status.next_step}.short"),
    ]


def _add() -> Steps[None]:
    added: list[Player] = []
    yield (ask := TextPrompt(tr("therapist.list.ask_name"), lambda name: added.append(add_player(name))))
    for player in added:
        ask.app.push(PlayerPage(player))  # where the setting up ends, however far it gets
        yield SceneSequence(set_up(player))
