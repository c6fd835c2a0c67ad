"""These blocks occur only in protocols."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from game.rules.base import TICK_RATE, Controls, Outcome
from game.session.blocks.base import Block, Choice
from game.session.blocks.game import GameBlock
from game.session.context import BlockContext
from game.session.replay import ReplayBlock
from game.store.io.records import to_plain
from game.store.sessions.events import Inputs
from game.store.sessions.timeline import BlockRecord
from game.store.studies.step_results import QuestionnaireResult, Source
from game.study.questionnaires import Answers, Questionnaire

STRIDE_SECONDS = 10


class TrialsBlock(GameBlock):
    """This game ends after a number of trials, if its time does not run out first."""

    trials = 1

    @property
    def done(self) -> bool:
        return super().done or self.counts["success"] + self.counts["failure"] >= self.trials


class UnpausedBlock(Block):
    """This block is a break, or a rest with closed eyes. Nobody is at the screen, so nothing pauses it."""

    pausable = False


class QuestionnaireBlock(Choice):
    """This block asks a questionnaire. `submit` or `defer` gives it a `QuestionnaireResult` as its answer."""

    def __init__(self, name: str, form: Questionnaire, given: Answers, simulated: Answers) -> None:
        self.name, self.form, self.given = name, form, given
        self.items = [item for item in form.item if item.key not in given]
        super().__init__("questionnaire", (), self._result(simulated, "simulated"), questionnaire=name)

    def submit(self, answers: Answers) -> None:
        self.choose(self._result(answers, "screen" if all(item.text for item in self.items) else "paper"))

    def defer(self) -> None:
        """End the block without answers, because they are on paper and will be typed in later."""
        self.choose(self._result({}, "pending"))

    def end(self) -> Mapping[str, Any]:
        return to_plain(self.answer) if self.answer else {}

    def _result(self, answers: Answers, source: Source) -> QuestionnaireResult:
        return self.form.mark(self.name, {**answers, **self.given}, source)


class PlaybackBlock(Choice):
    """This block shows one stretch of some games over and over. Its answer is the first tick of the chosen one."""

    def __init__(self, records: Sequence[BlockRecord], seconds: float, text: str) -> None:
        self._records = records
        self._starts = list(accumulate((ReplayBlock(record).last_tick for record in records), initial=0))
        self.total = self._starts[-1]
        self.length = min(self.total, round(seconds * TICK_RATE))
        last = self.total - self.length
        options = [*range(0, last, STRIDE_SECONDS * TICK_RATE), last]
        super().__init__("playback", options, options[len(options) // 2], text=text, length=seconds)
        self.first = self.place = 0
        """The stretch begins at the tick `first`, and the tick `place` is shown. Both count through all the games."""
        self.shown = self._open(0)

    def move_to(self, first: int) -> None:
        self.first = self.place = first
        self.shown = self._open(first)

    def advance(self) -> Sequence[Outcome]:
        self.place += 1
        if self.place > self.first + self.length:
            self.move_to(self.first)
        elif self.shown.done:
            self.shown = self._open(self.place)
        else:
            return self.shown.step(Controls())
        return ()

    def parts(self) -> list[tuple[float, float] | None]:
        """Return, for each game, the times in its session that the chosen stretch covers."""
        found: list[tuple[float, float] | None] = []
        for record, start, stop in zip(self._records, self._starts, self._starts[1:], strict=False):
            first, last = max(self.answer, start) - start, min(self.answer + self.length, stop) - start
            marks = [(0, record.start), *((event.until, event.t) for event in record.of(Inputs))]
            times = np.interp([first, last], *np.transpose(marks))
            found.append((float(times[0]), float(times[1])) if last > first else None)
        return found

    def _open(self, tick: int) -> ReplayBlock:
        index = max(index for index, start in enumerate(self._starts[:-1]) if start <= tick)
        block = ReplayBlock(self._records[index])
        block.begin(BlockContext())
        for _ in range(tick - self._starts[index]):
            block.step(Controls())
        return block
