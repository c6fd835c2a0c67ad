"""These pages list the players, and hold what belongs to the whole computer."""

from collections.abc import Sequence
from datetime import date

from game.analysis.player.status import enrolled_codes, player_status
from game.screens.headset import HeadsetPage, describe_source
from game.screens.player.comfort import ComfortPage
from game.screens.player.files import open_file
from game.screens.therapist.base import TherapistPage, menu_button
from game.screens.therapist.player import PlayerPage
from game.screens.therapist.setup import set_up
from game.screens.therapist.status_text import adherence_text, last_play_text
from game.screens.therapist.training import card_notice, pool
from game.store.computer import chosen_headset
from game.store.io.files import data_folder
from game.store.players.models import site_models
from game.store.players.player import Player
from game.store.players.roster import add_player, all_players
from game.text import tr
from game.ui import theme
from game.ui.dialogs import MENDABLE
from game.ui.keyboard import TextPrompt
from game.ui.sequence import SceneSequence, Steps
from game.ui.widgets import Button, Row, Table, Text, Widget

_COLUMNS = ("name", "last", "adherence", "step")


class PlayersPage(TherapistPage):
    """This page lists every player, with their last play, adherence and next step."""

    def load(self) -> None:
        self.title, self._players = tr("therapist.list.title"), all_players()
        enrolled = enrolled_codes()
        self._rows = [_row(player, enrolled) for player in self._players]

    def build(self) -> Sequence[Widget | None]:
        if not self._players:
            return [Text(tr("therapist.list.empty"))]
        header = [tr(f"therapist.list.{column}") for column in _COLUMNS]
        return [Table(header, self._rows, lambda index: self.app.push(PlayerPage(self._players[index])))]

    def buttons(self) -> Sequence[Widget | None]:
        return [
            Button(tr("therapist.list.leave"), self.back, icon="door"),
            Button(tr("therapist.site.title"), self.opens(SitePage), icon="dots"),
            Button(tr("packing.open"), self.runs(open_file), icon="folder"),
            Button(tr("therapist.list.add"), self.runs(_add), icon="plus", primary=not self._players),
        ]


class SitePage(TherapistPage):
    """This page leads to the computer's headset, pooled models, studies and text size."""

    def load(self) -> None:
        self.title, self._pooled = tr("therapist.site.title"), site_models().cards()
        self._headset = describe_source(chosen_headset())

    def build(self) -> Sequence[Widget | None]:
        entries = {
            "headset": (self.opens(HeadsetPage), "headset"),
            "pool": (self.runs(pool), "pulse"),
            "studies": (self._studies, "book"),
            "comfort": (self.opens(ComfortPage, None), "sliders"),
        }
        buttons = [
            menu_button(tr(f"therapist.site.{key}"), action, icon=icon, detail=self._detail(key))
            for key, (action, icon) in entries.items()
        ]
        place = Text(tr("therapist.site.data", folder=data_folder()), theme.SMALL, theme.MUTED)
        return [Row(*buttons, columns=2), *map(card_notice, self._pooled), place]

    def _detail(self, key: str) -> str:
        return tr(f"therapist.site.{key}_detail", headset=self._headset)

    def _studies(self) -> None:
        from game.screens.study import StudiesScreen  # it is slow to import

        self.app.push(StudiesScreen())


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
