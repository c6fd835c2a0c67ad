"""This module sets up an arm's control for a day, from what that arm alone has learned on earlier days."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from msgspec.structs import replace

from bci.control import warm_up_level
from game.rules.ladder import Ladder
from game.session.difficulty import DifficultyControl
from game.session.session import Session
from game.store.players.programme import Learned, YokedPath
from game.store.sessions.game_settings import ControlSetup, TwinSetup
from game.store.sessions.header import Mode
from game.study.sham import ShamControl, ShiftedEstimates


@dataclass(frozen=True)
class Remembering:
    """This joins a session to one arm's memory of one ladder. Ordinary play never reads that memory, nor adds to it."""

    session: Session
    study_id: str
    code: str
    ladder: Ladder

    @property
    def learned(self) -> Learned | None:
        return self.session.player.trial.recall(self.study_id, self._key, self.session.stand_ins)

    def resume(self, setup: ControlSetup, *, warm: bool = False) -> ControlSetup:
        """Return the setup with the controller's state, and just under the level where it stood unless `warm`."""
        learned = self.learned
        if not (learned and setup.mode.follows_player and self.session.player.counts(learned.session)):
            return setup
        twin = None if learned.without_eeg is None else TwinSetup(learned.without_eeg)
        level = learned.level if warm else warm_up_level(learned.level)
        return replace(setup, start_level=within_limits(setup, self.ladder, level), state=learned.state, twin=twin)

    def store(self, difficulty: DifficultyControl) -> None:
        """Store where the arm stands. Every arm does, so that a file's mere presence tells nothing."""
        if not difficulty.last:
            return
        session, before = self.session, self.learned
        count = before.sessions + (before.session != session.folder.name) if before else 1
        learned = Learned(session.folder.name, difficulty.level, *difficulty.states(), count)
        session.try_save(partial(session.player.trial.remember, self.study_id, {self._key: learned}, session.stand_ins))

    @property
    def _key(self) -> str:
        return f"{self.code} {self.ladder.game} {self.ladder.name}"


def within_limits(setup: ControlSetup, ladder: Ladder, level: int) -> int:
    lowest, highest = setup.limits or (1, len(ladder.speeds))
    return min(max(level, lowest), highest)


def following(setup: ControlSetup, ladder: Ladder, path: YokedPath | Sequence[int]) -> ControlSetup:
    """Return a yoked setup that follows a donor's path, or bare offsets, from the person's own start."""
    if isinstance(path, YokedPath):
        setup, path = replace(setup, donor=path.donor, donor_session=path.session), path.offsets
    levels = tuple(within_limits(setup, ladder, setup.start_level + offset) for offset in path)
    return replace(setup, start_level=levels[0], path=levels)


def arm_control(setup: ControlSetup, ladder: Ladder, shifted: Callable[[], ShiftedEstimates]) -> DifficultyControl:
    """Return the control for a setup. Only a sham arm asks for shifted estimates."""
    if setup.mode == Mode.SHAM:
        return ShamControl(setup, ladder.speeds, shifted())
    return DifficultyControl(setup, ladder.speeds)
