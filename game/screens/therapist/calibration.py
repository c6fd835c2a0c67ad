"""This page runs a level calibration, shows its curve and table, and lets the therapist choose the level."""

from collections.abc import Sequence
from functools import partial

from msgspec.structs import replace

from game.analysis.wording import percent
from game.screens.player.first_visit import find_pace, offer_gentler
from game.screens.therapist.base import ResultPage, SetupPage, game_name
from game.screens.therapist.curve import success_chart
from game.session.plans.calibration import unfinished_rows
from game.session.plans.play import chosen_ladder
from game.store.players.course_text import ladder_name
from game.store.players.player import Player
from game.store.players.settings import Calibration, CalibrationLevel
from game.text import format_number, tr
from game.ui.sequence import Steps
from game.ui.widgets import Button, Column, Notice, Row, Stepper, Table, Text, Widget

_COLUMNS = ("level", "tc", "tm", "oh", "success", "pi", "pi_percent")


def calibrate(player: Player, resume: bool) -> Steps[bool]:
    """Run a calibration, and return whether it gave a result. The therapist decides on any second run."""
    ladder = chosen_ladder(player)
    if (result := (yield from find_pace(player, ladder, resume))) is None:
        return False
    if result.too_hard and ladder.name != "gentle":
        yield from offer_gentler(player, player.chosen_game()[0])  # which may be Today's flight
    yield ResultPage(tr("therapist.calibration.thanks"), [Text(tr("therapist.calibration.hand_back"))])
    return True


class CalibrationPage(SetupPage):
    """This page shows the calibration of the chosen ladder, and lets the therapist run or override it."""

    def __init__(self, player: Player, next_label: str = "") -> None:
        super().__init__(next_label)
        self._player = player

    def load(self) -> None:
        self._ladder = ladder = chosen_ladder(self._player)
        self.title = tr("therapist.player.calibration")
        self._which = tr("therapist.calibration.which", game=game_name(ladder.game), ladder=ladder_name(ladder.name))
        self._result = self._player.calibration(ladder.game, ladder.name)
        self._levels_done = len(unfinished_rows(self._player, ladder))

    def build(self) -> Sequence[Widget | None]:
        levels = self._ladder.calibration_levels
        begun = (
            Notice(tr("therapist.calibration.begun", done=self._levels_done, levels=levels))
            if self._levels_done
            else None
        )
        if (result := self._result) is None:
            return [Text(self._which, bold=True), begun or Text(tr("therapist.calibration.none", levels=levels))]
        ladder = range(1, len(self._ladder.speeds) + 1)
        return [
            begun,
            Row(
                success_chart(result, levels) if result.levels else None,
                Column(Text(self._which, bold=True), Text(_findings(result), 34)),
            ),
            Stepper(tr("therapist.calibration.start"), ladder, result.start, self._override, partial(_start, result)),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        player, result = self._player, self._result
        run = tr("therapist.calibration.again" if result or self._levels_done else "therapist.calibration.run")
        resume = Button(tr("therapist.calibration.resume"), self.runs(calibrate, player, True), primary=True)
        return [
            *super().buttons(),
            Button(tr("therapist.calibration.table"), self._show_table) if result and result.levels else None,
            Button(
                run, self.runs(calibrate, player, False), primary=not (result or self._levels_done or self._next_label)
            ),
            resume if self._levels_done else self.next_button(),
        ]

    def _override(self, level: int) -> None:
        if result := self._result:
            result = replace(result, override=None if level == result.optimal else level)
            self._player.set_calibration(self._ladder.game, self._ladder.name, result)
            self._result = result

    def _show_table(self) -> None:
        if result := self._result:
            header = [tr(f"therapist.calibration.column.{column}") for column in _COLUMNS]
            marked = next((index for index, row in enumerate(result.levels) if row.level == result.optimal), None)
            page = ResultPage(
                tr("therapist.calibration.table"), [Table(header, [*map(_row, result.levels)], marked=marked)]
            )
            page.width = self.width
            self.app.push(page)


def _row(row: CalibrationLevel) -> list[object]:
    index = format_number(row.pi, 3)
    return [row.level, row.tc, row.tm, row.oh, percent(row.success), index, f"{row.pi_percent:.0f}"]


def _start(result: Calibration, level: int) -> str:
    return tr(f"therapist.calibration.{'as_found' if level == result.optimal else 'overridden'}", level=level)


def _findings(result: Calibration) -> str:
    lines = [tr("therapist.calibration.levels", easy=result.easy, optimal=result.optimal, hard=result.hard)]
    if result.level_80 is not None:
        lines.append(tr("therapist.calibration.fitted", level=result.level_80))
    if result.levels:
        lines.append(
            tr(f"therapist.calibration.{'shortened' if result.shortened else 'full'}", last=len(result.levels))
        )
    if result.estimates_disagree:
        lines.append(tr("therapist.calibration.far_apart", level=result.adaptive_start))
    if result.too_hard:
        lines.append(tr("therapist.calibration.too_hard"))
    return "\n".join(lines)
