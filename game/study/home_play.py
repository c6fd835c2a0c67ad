"""This module plans a participant's day at home: ordinary play, with the level set by their arm."""

from dataclasses import replace
from functools import cached_property
from random import Random

from game.rules.ladder import Ladder
from game.rules.registry import TODAY
from game.session.difficulty import DifficultyControl
from game.session.plans.play import PlayOptions, play_plan
from game.session.plans.today import today_plan
from game.session.session import Plan, Session
from game.store.io.formats import PROTOCOL
from game.store.players.player import Player
from game.store.players.programme import Programme
from game.store.sessions.events import StudyPlace
from game.store.sessions.game_settings import ControlSetup
from game.store.sessions.header import Mode
from game.store.sessions.stored import StoredSession
from game.store.studies.ledger import sessions_of_study
from game.study.arm_memory import Remembering, arm_control, following, within_limits
from game.study.checking import decode_settings
from game.study.programmes import home_ladders
from game.study.schema import Protocol
from game.study.sham import ShiftedEstimates, latest_estimates
from game.study.yoking import random_offsets

_SESSIONS_SEARCHED = 5


class HomeDayPlan:
    """This plans one day of a programme, and stands in for ordinary carry-over while that day is played."""

    def __init__(self, player: Player, programme: Programme) -> None:
        self._player, self._programme, self._arm = player, programme, programme.arm
        self._protocol = decode_settings(programme.protocol, Protocol, PROTOCOL, f"The protocol of {programme.study}")
        self._shifted: ShiftedEstimates | None = None
        self.place = StudyPlace(arm=self._arm.code, period=1)

    @property
    def wears_headset(self) -> bool:
        """Return whether the headset is offered. If one arm needs it, every arm wears it."""
        return any(arm.uses_eeg for arm in self._protocol.arms.values())

    def plan(self, minutes: float | None = None) -> Plan:
        programme, protocol, today = self._programme, self._protocol, self._programme.game == TODAY
        assert protocol.home
        options = PlayOptions(
            game=None if today else programme.game,
            ladder=protocol.home.ladder,
            mode=Mode.FIXED,  # `resume` puts the arm's in its place
            minutes=minutes or programme.minutes,
            rest=True,
            frozen=home_ladders(protocol),
        )
        plan = (today_plan if today else play_plan)(self._player, options)
        details = {"protocol": protocol.name, "digest": protocol.digest, "study": programme.study}
        blind = programme.study_id if programme.blind else None
        if self._arm.mode == Mode.SHAM:
            _ = self._earlier_estimates  # they are read now, and not between two frames
        return replace(plan, details={**plan.details, **details, "blind": blind}, blind=programme.blind, arm=self)

    def asks(self, leg: int) -> bool:
        """Return whether the rest after a leg asks about the pace. Neither the arm nor its controller has a say."""
        return self._protocol.ask_pace and leg % 2 == 1

    def resume(self, session: Session, ladder: Ladder, setup: ControlSetup, *, warm: bool) -> DifficultyControl:
        """Return the arm's control for a game. Of the ordinary setup, only the therapist's limits hold."""
        arm, memory, random = self._arm, self._memory(session, ladder), Random(session.rig.next_seed())
        start = within_limits(setup, ladder, self._programme.levels.get(ladder.game, 1))
        setup = memory.resume(ControlSetup(Mode(arm.mode), start, arm.controller, setup.limits), warm=warm)
        if setup.mode == Mode.YOKED:
            played, paths = learned.sessions if (learned := memory.learned) else 0, arm.paths.get(ladder.game)
            path = paths[min(played, len(paths) - 1)] if paths else random_offsets(random, session.plan.seconds or 0)
            setup = following(setup, ladder, path)
        return arm_control(setup, ladder, lambda: self._shifted_estimates(random))

    def store(self, session: Session, ladder: Ladder, difficulty: DifficultyControl) -> None:
        self._memory(session, ladder).store(difficulty)

    def _memory(self, session: Session, ladder: Ladder) -> Remembering:
        return Remembering(session, self._programme.study_id, self._arm.code, ladder)

    def _shifted_estimates(self, random: Random) -> ShiftedEstimates:
        self._shifted = self._shifted or ShiftedEstimates(self._earlier_estimates, random)
        return self._shifted

    @cached_property
    def _earlier_estimates(self) -> list[float]:
        player, folders = self._player, self._player.session_folders()
        names = sorted(filter(player.counts, sessions_of_study(player, self._programme.study)))[-_SESSIONS_SEARCHED:]
        return latest_estimates([StoredSession(folders[name]) for name in names]) or list(self._arm.estimates)
