"""This page edits a prescription. Nothing changes until it is saved."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from typing import Any

from msgspec.structs import replace

from game.errors import GameError
from game.rules.ladder import load_ladder
from game.rules.programme import is_flown, kinds, warm_up_kind
from game.rules.registry import DEFAULT_GAME, TODAY, describe, game_names
from game.screens.therapist.base import TherapistPage, day_text, game_name
from game.store.io.formats import NewerFile
from game.store.io.records import DamagedFile
from game.store.players.course import read_course
from game.store.players.course_text import dates_text, dose_text, ladder_name
from game.store.players.player import Player
from game.store.players.settings import Prescription
from game.text import tr
from game.ui.widgets import Button, Choice, Row, Stepper, Text, Toggle, Widget
from game.ui.widgets.fields import Labelled

_MINUTES = (2, 3, 5, 8, 10, 12, 15, 20, 25, 30, 40, 45, 60)
_WEEKS = (1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 26, 39, 52)


def prescription_text(player: Player) -> str:
    """Return the prescription in one line, with the player's own choice of ladder if that differs."""
    prescription = player.prescription
    if not prescription.since:
        return tr("therapist.prescription.none")
    words, own = dose_text(prescription), player.chosen_game()[1]
    return words if own == prescription.ladder else tr("therapist.prescription.own", words=words, own=ladder_name(own))


class PrescriptionPage(TherapistPage):
    """This page edits a draft of the prescription, starting from the game and ladder that are being played."""

    def __init__(self, player: Player) -> None:
        self.title, self._player = tr("therapist.prescription.title", name=player.name), player
        self._limits: dict[tuple[str, str], tuple[int | None, int | None]] = {}
        course = read_course(player)
        try:
            self._draft = player.prescription
            self._choose(*player.chosen_game())
        except NewerFile:
            raise
        except GameError:  # it is damaged, or names what this computer lacks: saving replaces it
            self._draft = last = course.current or Prescription()  # the history still holds the limits
            try:
                self._choose(last.game, last.ladder)
            except GameError:
                self._draft = replace(last, game=DEFAULT_GAME, ladder="standard", lowest=None, highest=None)
                self._choose(DEFAULT_GAME, "standard")
        self._draft = replace(self._draft, start=self._draft.start or course.start or date.today())

    def build(self) -> Sequence[Widget | None]:
        draft, adapts = self._draft, self._draft.mode != "fixed"
        ladders = {name: ladder_name(name) for name in ("standard", "gentle", draft.ladder)}
        lowest, highest = draft.limits(self._top)
        ask = self.opens(PrescribedGamePage, draft.game, self._choose_game)
        game = Button(game_name(draft.game), ask, icon="pencil", left=True, name=self._label("game"))
        return [
            _pair(Labelled(self._label("game"), game, game.least_width), self._course_length()),
            Choice(self._label("ladder"), ladders, draft.ladder, partial(self._choose, draft.game)),
            _pair(
                self._stepper("minutes", _MINUTES, draft.minutes),
                self._stepper("days_a_week", range(1, 8), draft.days_a_week),
            ),
            _pair(
                self._stepper("lowest", range(1, highest + 1), lowest),
                self._stepper("highest", range(lowest, self._top + 1), highest),
            ),
            _pair(
                Toggle(self._label("adapts"), adapts, partial(self._switch, "adaptive", "fixed")),
                Toggle(self._label("eeg"), draft.mode == "adaptive", partial(self._switch, "adaptive", "performance"))
                if adapts
                else Text(self._fixed_level_text(), 34),
            ),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        mixed = self._draft.game == TODAY
        ready = mixed or self._draft.mode != "fixed" or self._start()
        choose_kinds = partial(KindsPage, self._draft.left_out, partial(self._set, "left_out"))
        return [
            Button(tr("ui.cancel"), self.back),
            Button(tr("today.therapist.kinds"), lambda: self.app.push(choose_kinds())) if mixed else None,
            Button(self._label("save" if ready else "uncalibrated"), self._save, primary=True, icon="tick"),
        ]

    def _label(self, key: str) -> str:
        return tr(f"therapist.prescription.{key}")

    def _course_length(self) -> Widget:
        """Return a stepper through the lengths in weeks at which the course would not be over yet."""
        draft, today = self._draft, date.today()
        first = draft.start or today
        if draft.discharged:
            return Text(dates_text(draft, first, today), 34)
        weeks = {first + timedelta(7 * count - 1): count for count in _WEEKS}

        def show(last: date | None) -> str:
            if last in weeks:
                return tr("course.weeks", count=weeks[last])
            return day_text(last) if last else tr("course.no_end")

        ends = [None, *(last for last in weeks if last >= today)]
        return Stepper(tr("course.length"), ends, draft.end, self._set_end, show)

    def _set_end(self, last: date | None) -> None:
        self._draft = replace(self._draft, end=last)

    def _stepper(self, name: str, values: Sequence[float], value: float) -> Stepper:
        return Stepper(self._label(name), values, value, partial(self._set, name), "{:g}".format)

    def _set(self, name: str, value: Any) -> None:
        no_limit = value == {"lowest": 1, "highest": self._top}.get(name)
        self._draft = replace(self._draft, **{name: None if no_limit else value})

    def _switch(self, on: str, off: str, chosen: bool) -> None:
        if not (chosen and off == "fixed" and self._draft.mode == "performance"):  # it adapts already
            self._set("mode", on if chosen else off)

    def _choose_game(self, game: str) -> None:
        if game != self._draft.game:
            self._choose(game, "gentle" if self._draft.ladder == "gentle" else "standard")

    def _choose(self, game: str, ladder: str) -> None:
        """Each ladder keeps its limits while the page is open. A new one of the same game keeps the highest speed."""
        draft, chosen = self._draft, load_ladder(warm_up_kind() if game == TODAY else game, ladder)
        self._limits[draft.game, draft.ladder] = draft.lowest, draft.highest
        ceiling = draft.limits_on(chosen)[1] if game == draft.game and draft.highest else None
        lowest, highest = self._limits.get((game, ladder), (None, ceiling))
        self._draft = replace(draft, game=game, ladder=ladder, lowest=lowest, highest=highest)
        self._top = len(chosen.speeds)

    def _start(self) -> int | None:
        with suppress(DamagedFile):
            calibration = self._player.calibration(self._draft.game, self._draft.ladder)
            return calibration.start if calibration else None
        return None

    def _fixed_level_text(self) -> str:
        (lowest, highest), start = self._draft.limits(self._top), self._start()
        if self._draft.game == TODAY:
            return tr("today.therapist.fixed", level=lowest)
        if start is None:
            return self._label("fixed_later")
        return tr("therapist.prescription.fixed", level=min(max(start, lowest), highest))

    def _save(self) -> None:
        self.prescribe(self._player, self._draft)
        self._player.choose_game(self._draft.game, self._draft.ladder)  # an earlier choice must not outlast it
        self.close()


class PrescribedGamePage(TherapistPage):
    """This page chooses the game that is to be prescribed."""

    def __init__(self, game: str, on_pick: Callable[[str], object]) -> None:
        self.title, self._game, self._on_pick = tr("therapist.prescription.game"), game, on_pick

    def build(self) -> Sequence[Widget | None]:
        return [Choice("", {name: game_name(name) for name in (TODAY, *game_names())}, self._game, self._pick)]

    def _pick(self, game: str) -> None:
        self._on_pick(game)
        self.close()


class KindsPage(TherapistPage):
    """This page chooses the kinds of leg that Today's flight may hold."""

    def __init__(self, left_out: tuple[str, ...], on_change: Callable[[tuple[str, ...]], object]) -> None:
        self.title, self._left_out, self._on_change = tr("today.therapist.kinds_title"), left_out, on_change

    def build(self) -> Sequence[Widget | None]:
        return [Text(tr("today.therapist.kinds_text")), Row(*map(self._button, kinds()), columns=2)]

    def buttons(self) -> Sequence[Widget | None]:
        return [Button(tr("ui.done"), self.back, primary=True, icon="tick")]

    def _button(self, kind: str) -> Button:
        played, what = (
            kind not in self._left_out,
            tr(f"today.therapist.practises.{describe(kind).practises or 'ground'}"),
        )
        icon = "chosen" if played else "ring"
        return Button(game_name(kind), partial(self._switch, kind), chosen=played, icon=icon, detail=what, left=True)

    def _switch(self, kind: str) -> None:
        left_out = tuple(each for each in kinds() if (each in self._left_out) != (each == kind))
        if any(is_flown(each) for each in kinds() if each not in left_out):
            self._left_out = left_out
            self._on_change(left_out)


def _pair(left: Widget, right: Widget) -> Row:
    """Set two widgets well apart, so that a button is not taken for its neighbour's."""
    return Row(left, right, gap=80)
