"""Setting up leads through practice, calibration and prescription, and goes on from wherever it was left."""

from collections.abc import Sequence
from functools import partial

from msgspec.structs import replace

from game.rules.registry import TODAY, game_names
from game.screens.player.first_visit import practice
from game.screens.therapist.base import SetupPage, game_name
from game.screens.therapist.calibration import CalibrationPage, calibrate
from game.screens.therapist.prescription import PrescriptionPage
from game.session.plans.calibration import unfinished_rows
from game.session.plans.play import chosen_ladder
from game.store.players.course_text import ladder_name
from game.store.players.player import Player
from game.text import tr
from game.ui.sequence import Steps
from game.ui.widgets import Choice, Text, Toggle, Widget


def set_up(player: Player) -> Steps[None]:
    """Lead through whichever of practice, calibration and prescription the player still lacks."""
    if not (player.prescription.since or player.sessions()):
        yield (first := FirstChoicesPage(player))
        if not first.confirmed:
            return
    if player.chosen_game()[0] == TODAY:  # it teaches each kind itself, and needs no calibration
        yield PrescriptionPage(player)
        return
    ladder = chosen_ladder(player)
    begun = unfinished_rows(player, ladder)
    if begun or player.calibration(ladder.game, ladder.name) is None:
        if not (begun or player.has_practised(ladder.game) or (yield from practice(player))):
            return
        if not (yield from calibrate(player, resume=True)):
            return
    prescribed = player.prescription.since and player.chosen_game() == (
        player.prescription.game,
        player.prescription.ladder,
    )
    yield (result := CalibrationPage(player, tr("ui.done" if prescribed else "therapist.step.prescribe.button")))
    if result.confirmed and not prescribed:
        yield PrescriptionPage(player)


class FirstChoicesPage(SetupPage):
    """This page settles what the calibration depends on: the game, the ladder and the assists."""

    def __init__(self, player: Player) -> None:
        super().__init__(tr("therapist.first.onward"))
        self.title, self._player = tr("therapist.first.title", name=player.name), player

    def build(self) -> Sequence[Widget | None]:
        player, (game, ladder), comfort = self._player, self._player.chosen_game(), self._player.comfort
        ladders = {name: ladder_name(name) for name in ("standard", "gentle")}
        steadying = {level: tr(f"player.comfort.steadying.{level}") for level in range(3)}
        games = {name: game_name(name) for name in (TODAY, *game_names())}
        return [
            Text(tr("therapist.first.text")),
            Choice(tr("therapist.prescription.game"), games, game, partial(player.choose_game, ladder=ladder)),
            Choice(tr("therapist.prescription.ladder"), ladders, ladder, partial(player.choose_game, game)),
            Choice(tr("therapist.first.smoothing"), steadying, comfort.smoothing, partial(self._assist, "smoothing")),
            Toggle(tr("player.comfort.colour_safe"), comfort.colour_safe, partial(self._assist, "colour_safe")),
        ]

    def buttons(self) -> Sequence[Widget | None]:
        mixed = self._player.chosen_game()[0] == TODAY
        self._next_label = tr("therapist.step.prescribe.button" if mixed else "therapist.first.onward")
        return [*super().buttons(), self.next_button()]

    def _assist(self, name: str, value: int) -> None:
        self._player.comfort = replace(self._player.comfort, **{name: value})
