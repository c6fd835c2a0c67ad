"""This page shows one player's status, and everything that the therapist can do for them."""

from collections.abc import Callable, Sequence
from functools import partial
from textwrap import shorten

import pygame
from msgspec.structs import replace

from bci.plugins import PluginError
from game.analysis.ability.change import Direction
from game.analysis.player.details import read_details
from game.analysis.player.flags import Flag
from game.analysis.player.progress import PlayerProgress, player_progress
from game.analysis.player.progress_text import adherence_text, ago_text, conditions_text, record_note
from game.errors import GameError
from game.screens.link.background import EXCHANGE
from game.screens.link.pages import ClinicLinkPage, HomeLinkPage
from game.screens.locking import leave_area_to_player
from game.screens.player.comfort import ComfortPage
from game.screens.player.first_visit import practice
from game.screens.player.flight import flight
from game.screens.therapist.base import ResultPage, SideMenu, TherapistPage, day_text, menu_button
from game.screens.therapist.calibration import CalibrationPage
from game.screens.therapist.course import CoursePage
from game.screens.therapist.prescription import PrescriptionPage, prescription_text
from game.screens.therapist.progress_panel import AbilityTable, FlagLine, draw_ability_chart
from game.screens.therapist.record import NotesPage, RecordPage, record_text
from game.screens.therapist.saving import PackPage, save_report
from game.screens.therapist.sessions import SessionsPage
from game.screens.therapist.setup import set_up
from game.screens.therapist.training import TrainingPage
from game.store.deletion import delete_player, enrolments
from game.store.players.contact import linked_side, side_of
from game.store.players.course_text import course_text
from game.store.players.player import Player
from game.store.players.record import mark_seen, read_notes, read_record, unmark_seen
from game.store.players.roster import rename_player
from game.text import tr, translate
from game.ui import theme
from game.ui.dialogs import MENDABLE, Confirm, Working
from game.ui.keyboard import TextPrompt
from game.ui.sequence import SceneSequence
from game.ui.widgets import Button, Column, Notice, Picture, Text, Widget

_SETUP_STEPS = ("practise", "calibrate", "resume", "prescribe")
_SHOWN_NOTE = 160


class PlayerPage(TherapistPage):
    """This page shows a player's prescription, flags and ability, beside a button for each task."""

    width = 1864
    dense = True

    def __init__(self, player: Player, hand_over: Callable[[Player], object] | None = None) -> None:
        self._player, self._hand_over = player, hand_over

    def load(self) -> None:
        """A player whose files are damaged can still be prescribed for, restored from a file or deleted."""
        player = self._player
        EXCHANGE.start(player.code)  # whatever was just changed goes at once
        self.title, self._panel = player.listed_name, False
        self._progress: PlayerProgress | None = None
        try:
            self._progress = player_progress(player)
            self._panel = bool(player.values.get("panel", bool))
            self._summary = self._describe(self._progress)
        except (*MENDABLE, PluginError) as error:
            self._summary = [Notice(translate(error), "warning")]

    def build(self) -> Sequence[Widget | None]:
        player = self._player
        entries = {
            "therapist.player.prescription": (self.opens(PrescriptionPage, player), "calendar"),
            "course.button": (self.opens(CoursePage, player), "clock"),
            "record.button": (self.opens(RecordPage, player), "person"),
            "record.notes.button": (self.opens(NotesPage, player), "pencil"),
            "therapist.player.sessions": (self.opens(SessionsPage, player), "book"),
            "therapist.player.report": (self.runs(save_report, player), "file"),
            "therapist.player.practice": (self.runs(practice, player), "target"),
            "therapist.player.calibration": (self.opens(CalibrationPage, player), "flag"),
            "therapist.player.assists": (self.opens(ComfortPage, player), "sliders"),
            "therapist.player.headset": (self.opens(TrainingPage, player), "headset"),
            "therapist.player.pack": (self.opens(PackPage, player), "save"),
            "therapist.player.play": (self._play_now, "play"),
        }
        small = partial(menu_button, size=theme.DENSE)
        buttons = [small(tr(key), action, icon=icon) for key, (action, icon) in entries.items()]
        panel = "chosen" if self._panel else "ring"
        buttons.append(small(tr("therapist.player.panel"), self._switch_panel, icon=panel, chosen=self._panel))
        if self._hand_over:
            buttons.append(small(tr("pin.opening.hand_over"), partial(self._hand_over, player), icon="hand"))
        return [SideMenu(Column(*self._summary, gap=12), buttons)]

    def buttons(self) -> Sequence[Widget | None]:
        step = self._progress.next_step if self._progress else "none"
        action = self._next_action(step)
        link_page = HomeLinkPage if side_of(self._player) == "home" else ClinicLinkPage
        return [
            *super().buttons(),
            Button(tr("therapist.player.rename"), self._rename, icon="pencil"),
            Button(tr("therapist.player.delete"), self._ask_to_delete, icon="cross"),
            Button(tr("link.clinic.button"), self.opens(link_page, self._player), icon="folder"),
            Button(tr("caseload.player.copy"), self._copy_note, icon="file") if self._progress else None,
            Button(tr(f"therapist.step.{step}.button"), action, primary=True, icon="next") if action else None,
        ]

    def _describe(self, progress: PlayerProgress) -> list[Widget | None]:
        player, today, line = self._player, progress.day, partial(Text, size=theme.DENSE)
        note, course = next(iter(read_notes(player).values()), None), course_text(progress.attendance.course, today)
        news = [tr("caseload.player.played", played=ago_text(progress.last_played, today))]
        if progress.last_heard:
            news.append(tr("caseload.player.heard", heard=ago_text(progress.last_heard, today)))
        if progress.adherence and progress.sessions:
            news.append(adherence_text(progress.adherence))
        remarks = [tr("progress.simulated")] if progress.simulated else []
        if any(card.trusted and card.unchecked_for_eyes for card in player.models.cards()):
            remarks.append(tr("model.unchecked_short"))
        if progress.next_step != "none" and progress.state != "discharged":
            remarks.append(tr(f"therapist.step.{progress.next_step}.long"))
        games = sorted(progress.games.values(), key=lambda game: (not game.current, game.change != Direction.FELL))
        legend = [tr("caseload.ability.legend"), *dict.fromkeys(filter(None, map(conditions_text, games)))]
        return [
            _line_or_trouble(lambda: record_text(read_record(player))),
            *(line(remark, colour=theme.BLUE, bold=True) for remark in remarks),
            *(FlagLine(flag, self._switch_seen) for flag in progress.flags),
            _line_or_trouble(lambda: f"{prescription_text(player)} {course}".strip()),
            line(" ".join(news)),
            AbilityTable(games) if games else None,
            Picture(partial(draw_ability_chart, games[0]), 210) if len(games) == 1 and games[0].sessions > 1 else None,
            line(" ".join(legend), colour=theme.MUTED) if games else None,
            line(
                tr(
                    "caseload.player.note",
                    day=day_text(note.day),
                    text=shorten(note.text, _SHOWN_NOTE, placeholder="…"),
                )
            )
            if note
            else None,
        ]

    def _next_action(self, step: str) -> Callable[[], None] | None:
        if step in _SETUP_STEPS:
            return self.runs(set_up, self._player)
        return self.opens(TrainingPage, self._player) if step == "train" else None

    def _play_now(self) -> None:
        leave_area_to_player(self.app)  # the player may turn back before any session begins
        self.app.push(SceneSequence(flight(self._player)))

    def _switch_panel(self) -> None:
        self._player.values.set("panel", not self._panel)
        self._panel = not self._panel

    def _switch_seen(self, flag: Flag) -> None:
        """The flag keeps its place until the page is next opened, so that a second press cannot hit another."""
        assert self._progress
        if flag.seen:
            unmark_seen(self._player, flag.kind)
        else:
            mark_seen(self._player, flag.kind, flag.occasion)
        flags = (replace(each, seen=not flag.seen) if each.kind == flag.kind else each for each in self._progress.flags)
        self._progress = replace(self._progress, flags=tuple(flags))
        self._summary = self._describe(self._progress)

    def _copy_note(self) -> None:
        assert self._progress
        note = record_note(self._progress, read_details(self._player))
        try:
            pygame.scrap.put_text(note)
        except pygame.error as error:
            raise GameError(tr("caseload.player.not_copied")) from error
        self.app.push(
            ResultPage(tr("caseload.player.copied"), [Text(tr("caseload.player.paste")), Text(note, theme.SMALL)])
        )

    def _rename(self) -> None:
        self.app.push(TextPrompt(tr("therapist.list.ask_name"), partial(rename_player, self._player), self.title))

    def _ask_to_delete(self) -> None:
        words = [tr("therapist.delete.text", name=self.title)]
        words += [tr("therapist.delete.study", study=person.study.name) for person in enrolments(self._player)]
        words += [tr("link.end.deleting")] if linked_side(self._player) else []
        words.append(tr("therapist.delete.elsewhere"))
        title = tr("therapist.delete.title", name=self.title)
        self.app.push(Confirm(title, "\n".join(words), tr("therapist.delete.yes"), self._delete))

    def _delete(self) -> None:
        self.app.replace(self, Working(tr("therapist.delete.working"), lambda _: delete_player(self._player), bool))


def _line_or_trouble(words: Callable[[], str]) -> Widget | None:
    """Return a line of text, or why it cannot be read. One damaged value must not hide a flag."""
    try:
        return Text(text, theme.DENSE) if (text := words()) else None
    except (*MENDABLE, PluginError) as error:
        return Text(translate(error), theme.DENSE, theme.AMBER, bold=True)
