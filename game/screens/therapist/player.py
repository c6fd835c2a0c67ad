"""This page shows one player's status, and everything that the therapist can do for them."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from game.analysis.player.status import enrolled_codes, player_status
from game.screens.player.comfort import ComfortPage
from game.screens.player.first_visit import practice
from game.screens.player.flight import flight
from game.screens.therapist.base import TherapistPage, menu_button
from game.screens.therapist.calibration import CalibrationPage
from game.screens.therapist.course import CoursePage
from game.screens.therapist.prescription import PrescriptionPage, prescription_text
from game.screens.therapist.record import NotesPage, RecordPage
from game.screens.therapist.saving import PackPage, save_report
from game.screens.therapist.sessions import SessionsPage
from game.screens.therapist.setup import set_up
from game.screens.therapist.status_text import adherence_text, last_play_text
from game.screens.therapist.training import TrainingPage
from game.store.deletion import delete_player, enrolments
from game.store.players.player import Player
from game.store.players.roster import rename_player
from game.text import tr, translate
from game.ui.dialogs import MENDABLE, Confirm, Working
from game.ui.keyboard import TextPrompt
from game.ui.widgets import Button, Notice, Row, Text, Toggle, Widget

_SETUP_STEPS = ("practise", "calibrate", "resume", "prescribe")


class PlayerPage(TherapistPage):
    """This page shows a player's prescription and next step, above a button for each task."""

    def __init__(self, player: Player, hand_over: Callable[[Player], object] | None = None) -> None:
        self._player, self._hand_over = player, hand_over

    def load(self) -> None:
        """A player whose files are damaged can still be prescribed for, restored from a file or deleted."""
        player = self._player
        self.title, self._step, self._panel = player.listed_name, "none", False
        try:
            status = player_status(player, date.today(), enrolled_codes())
            unchecked = any(card.trusted and card.unchecked_for_eyes for card in player.models.cards())
            self._panel = bool(player.values.get("panel", bool))
        except MENDABLE as error:
            self._summary_rows: list[Widget] = [Notice(translate(error), "warning")]
            return
        self._step = status.next_step
        played = tr("therapist.player.played", last=last_play_text(status), adherence=adherence_text(status))
        self._summary_rows = [
            Text(f"{prescription_text(player)}\n{played}", 34),
            Notice(tr(f"therapist.step.{status.next_step}.long"), "good" if status.next_step == "none" else "info"),
        ]
        if unchecked:  # It takes the place of "nothing needs your attention".
            self._summary_rows[1 if status.next_step == "none" else 2 :] = [
                Notice(tr("model.unchecked_short"), "warning")
            ]

    def build(self) -> Sequence[Widget | None]:
        player = self._player
        entries = {
            "practice": (self.runs(practice, player), "target"),
            "calibration": (self.opens(CalibrationPage, player), "flag"),
            "prescription": (self.opens(PrescriptionPage, player), "calendar"),
            "assists": (self.opens(ComfortPage, player), "sliders"),
            "headset": (self.opens(TrainingPage, player), "headset"),
            "play": (self.runs(flight, player), "play"),
            "sessions": (self.opens(SessionsPage, player), "book"),
            "report": (self.runs(save_report, player), "file"),
            "pack": (self.opens(PackPage, player), "save"),
        }
        buttons = [
            menu_button(tr(f"therapist.player.{key}"), action, icon=icon) for key, (action, icon) in entries.items()
        ]
        buttons += [
            menu_button(tr("course.button"), self.opens(CoursePage, player), icon="clock"),
            menu_button(tr("record.button"), self.opens(RecordPage, player), icon="person"),
            menu_button(tr("record.notes.button"), self.opens(NotesPage, player), icon="pencil"),
        ]
        if self._hand_over:
            buttons.append(menu_button(tr("pin.opening.hand_over"), partial(self._hand_over, player), icon="hand"))
        return [
            *self._summary_rows,
            Row(*buttons, columns=3),
            Toggle(tr("therapist.player.panel"), self._panel, self._switch),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        action = self._next_action()
        return [
            *super().buttons(),
            Button(tr("therapist.player.rename"), self._rename, icon="pencil"),
            Button(tr("therapist.player.delete"), self._ask_to_delete, icon="cross"),
            Button(tr(f"therapist.step.{self._step}.button"), action, primary=True, icon="next") if action else None,
        ]

    def _next_action(self) -> Callable[[], None] | None:
        if self._step in _SETUP_STEPS:
            return self.runs(set_up, self._player)
        page = {"train": TrainingPage, "ease": PrescriptionPage, "raise": PrescriptionPage}.get(self._step)
        return self.opens(page, self._player) if page else None

    def _switch(self, shown: bool) -> None:
        self._player.values.set("panel", shown)
        self._panel = shown

    def _rename(self) -> None:
        self.app.push(TextPrompt(tr("therapist.list.ask_name"), partial(rename_player, self._player), self.title))

    def _ask_to_delete(self) -> None:
        words = [tr("therapist.delete.text", name=self.title)]
        words += [tr("therapist.delete.study", study=person.study.name) for person in enrolments(self._player)]
        words.append(tr("therapist.delete.elsewhere"))
        title = tr("therapist.delete.title", name=self.title)
        self.app.push(Confirm(title, "\n".join(words), tr("therapist.delete.yes"), self._delete))

    def _delete(self) -> None:
        self.app.replace(self, Working(tr("therapist.delete.working"), lambda _: delete_player(self._player), bool))
