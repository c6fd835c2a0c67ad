"""This page holds what belongs to the whole computer."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from game.screens.headset import HeadsetPage, describe_source
from game.screens.player.comfort import ComfortPage
from game.screens.therapist.backups import LAST_BACKUP, restore_backup, save_backup
from game.screens.therapist.base import TherapistPage, day_text, menu_button
from game.screens.therapist.pin import PrivacyPage
from game.screens.therapist.training import card_notice, pool
from game.store.computer import chosen_headset, recall
from game.store.io.files import data_folder
from game.store.players.models import site_models
from game.text import tr
from game.ui import theme
from game.ui.widgets import Row, Text, Widget


class SitePage(TherapistPage):
    """This page leads to the computer's headset, pooled models, studies, text size, PIN and backups."""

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
        buttons += [
            menu_button(tr("backup.save"), self.runs(save_backup), icon="save", detail=_last_backup_text()),
            menu_button(
                tr("backup.restore"), self.runs(restore_backup), icon="folder", detail=tr("backup.restore_detail")
            ),
            menu_button(tr("pin.page.title"), self.opens(PrivacyPage), icon="lock", detail=tr("pin.page.detail")),
        ]
        place = Text(tr("therapist.site.data", folder=data_folder()), theme.SMALL, theme.MUTED)
        return [Row(*buttons, columns=2), *map(card_notice, self._pooled), place]

    def _detail(self, key: str) -> str:
        return tr(f"therapist.site.{key}_detail", headset=self._headset)

    def _studies(self) -> None:
        from game.screens.study import StudiesScreen  # it is slow to import

        self.app.push(StudiesScreen())


def _last_backup_text() -> str:
    with suppress(ValueError):
        return tr("backup.last_saved", day=day_text(date.fromisoformat(recall(LAST_BACKUP, ""))))
    return tr("backup.save_detail")
