"""These widgets take the player's word on the pace: the question at a rest, and slower and faster in a pause."""

from collections.abc import Sequence
from functools import partial

from bci.control import PACES, Pace
from game.screens.session.base import BlockPage
from game.session.blocks.game import GameBlock
from game.session.blocks.rest import Rest
from game.text import tr
from game.ui.widgets import Button, Column, Row, Text, Widget


class PaceQuestion(BlockPage):
    """This page asks about the pace in a protocol. It reads the same in every arm."""

    def build(self) -> Sequence[Widget | None]:
        self.title = tr("pace.question")
        return [pace_answers(self.block)]

    def buttons(self) -> Sequence[Widget | None]:
        return [self.leave_button(), self.answer_button(tr("pace.go_on"), "go_on", primary=True, icon="play")]


def pace_answers(rest: Rest) -> Widget:
    """Return the three answers, of which none stands out until it is chosen, above a word of thanks."""

    def button(pace: Pace) -> Button:
        chosen, choose = pace == rest.pace, partial(setattr, rest, "pace", pace)
        return Button(tr(f"pace.{pace}"), choose, chosen=chosen, icon="tick" if chosen else None)

    return Column(Row(*map(button, PACES), columns=len(PACES)), Text(_thanks(rest)))


def _thanks(rest: Rest) -> str:
    """Promise a slower pace only where it is certain, and never in a protocol, where that would tell of the arm."""
    difficulty = rest.after.difficulty
    if rest.pace == "fast" and difficulty and rest.after.offers_pace:
        return tr("pace.thanks_slower" if difficulty.level > difficulty.limits[0] else "pace.thanks_slowest")
    return tr("pace.thanks" if rest.pace else "pace.optional")


class PaceRequests:
    """This offers slower and faster during one pause of a game, and says what came of each press."""

    def __init__(self, game: GameBlock) -> None:
        assert game.difficulty
        self._game, self._difficulty = game, game.difficulty
        self._level_at_pause = game.difficulty.level
        self._words = tr("pace.pause.offer")

    def widget(self) -> Widget:
        slower = Button(tr("pace.pause.slower"), partial(self._ask, "fast"), icon="minus")
        faster = Button(tr("pace.pause.faster"), partial(self._ask, "slow"), icon="plus")
        return Column(Row(slower, faster, columns=2), Text(self._words))

    def _ask(self, pace: Pace) -> None:
        before, (lowest, highest) = self._difficulty.level, self._difficulty.limits
        self._game.answer(pace)
        level = self._difficulty.level
        if pace == "fast" and before == lowest:
            self._words = tr("pace.pause.slowest")
        elif pace == "slow" and level <= before:
            self._words = tr("pace.pause.fastest" if before == highest else "pace.pause.not_yet")
        elif steps := level - self._level_at_pause:
            self._words = tr(f"pace.pause.now_{'faster' if steps > 0 else 'slower'}", count=abs(steps))
        else:
            self._words = tr("pace.pause.as_before")
