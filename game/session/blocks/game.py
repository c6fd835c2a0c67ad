"""A game block is a stretch of any game, at one level or under a controller."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from bci.control import Pace
from game.rules.base import TICK_RATE, Assists, Controls, Game, Outcome, Steadiable
from game.rules.games import make_game, wind_down_seconds
from game.rules.journey import Scenery, plain_scenery, scenery_at
from game.rules.ladder import Ladder
from game.rules.registry import describe
from game.session.blocks.presence import AbsenceDetector
from game.session.blocks.tasks import Task
from game.session.context import BlockContext
from game.session.difficulty import DifficultyControl
from game.store.players.settings import Comfort
from game.store.sessions.events import CallsSpoken, PlayerAbsent, SteadyingChanged
from game.store.sessions.game_settings import GameSettings


@dataclass(frozen=True)
class GameSetup:
    """A setup says which game is played, and with what help."""

    ladder: Ladder
    level: int
    """It starts here, unless a controller is under way."""
    assists: Assists = field(default_factory=Assists)
    options: Mapping[str, Any] = field(default_factory=dict)
    wind_down: bool = False
    """No new trials start in the last seconds, so that it ends calmly. This is off where counts are compared."""
    scenery: int = 0
    takes_requests: bool = False
    """Pause offers slower and faster, and a long lapse offers a rest. Either would give away the arm of a study."""
    position: int | None = None
    """Ordinary play shows the way to the stop at this position, in place of the plain `scenery`."""

    @classmethod
    def with_comfort(cls, ladder: Ladder, level: int, comfort: Comfort) -> "GameSetup":
        options = {"fast_drop": comfort.fast_drop} if describe(ladder.game).has_option("fast_drop") else {}
        return cls(ladder, level, comfort.assists, options)

    @property
    def landscape(self) -> Scenery:
        return plain_scenery(self.scenery) if self.position is None else scenery_at(self.position)

    def as_practice(self) -> "GameSetup":
        return replace(self, level=1, options={**self.options, "practice": True})


class GameBlock(Task):
    """This block plays a game. Without `seconds` it runs until the game is done, as a practice or a full well does."""

    activity: Game

    def __init__(
        self, setup: GameSetup, seconds: float | None, seed: int, difficulty: DifficultyControl | None = None
    ) -> None:
        self.start_level = difficulty.level if difficulty else setup.level
        super().__init__("game", make_game(setup.ladder, self.start_level, seed, setup.assists, setup.options), seconds)
        self.setup, self.seed, self.difficulty = setup, seed, difficulty
        self._wind_down_ticks = round(wind_down_seconds(setup.ladder.game, setup.options) * TICK_RATE)
        self.counts: Counter[str] = Counter()
        self.absence: AbsenceDetector | None = None
        self.smoothing = setup.assists.smoothing
        self._calls_spoken = False

    @property
    def level(self) -> int:
        return self.activity.level

    @property
    def row(self) -> tuple[int, int, int, int]:
        """Return its row of a calibration: the level, and the numbers of successes, failures and penalties."""
        return self.start_level, self.counts["success"], self.counts["failure"], self.counts["penalty"]

    @property
    def done(self) -> bool:
        return super().done or (self.activity.done and not self.setup.wind_down)

    def begin(self, context: BlockContext) -> None:
        super().begin(context)
        self.absence = AbsenceDetector() if context.attended else None
        if self.difficulty:
            self.difficulty.log = context.log

    @property
    def offers_pace(self) -> bool:
        """Return whether the player may ask for a slower or a faster pace in a pause."""
        return self.setup.takes_requests and self.difficulty is not None and self.difficulty.responds

    def answer(self, pace: Pace) -> None:
        """Take the player's word on the pace between two ticks, and move to the level that follows from it."""
        if self.difficulty:
            self._log_inputs()  # so that a killed session replays as far as this answer
            self.difficulty.answer(pace, "pause", self.ticks)
            self._follow(self.difficulty)

    def set_smoothing(self, smoothing: int) -> None:
        """Change the steadying between two ticks, if the game can."""
        if smoothing != self.smoothing and isinstance(self.activity, Steadiable):
            self._log_inputs()  # so that a killed session replays as far as this change
            self.smoothing = smoothing
            self.activity.set_smoothing(smoothing)
            self.context.log(SteadyingChanged(self.ticks, smoothing))

    def note_spoken_call(self) -> None:
        """Record, once, that this game's calls are being read aloud."""
        if not self._calls_spoken:
            self._calls_spoken = True
            self.context.log(CallsSpoken(self.ticks))

    def logged_settings(self) -> GameSettings:
        setup, difficulty = self.setup, self.difficulty
        return GameSettings(
            game=setup.ladder.game,
            ladder_name=setup.ladder.name,
            ladder=setup.ladder.to_json(),
            level=self.start_level,
            seed=self.seed,
            assists=setup.assists,
            options=dict(setup.options),
            wind_down=setup.wind_down,
            scenery=setup.scenery,
            control=difficulty.setup if difficulty else None,
            continues=bool(difficulty and difficulty.ticks),
            detects_absence=self.absence is not None,
            position=setup.position,
        )

    def step(self, controls: Controls) -> Sequence[Outcome]:
        outcomes = super().step(controls)
        kinds = [outcome.kind for outcome in outcomes if outcome.kind != "note"]
        self._count(self.absence.step(self.changed_at == self.ticks, kinds) if self.absence else kinds)
        if self.difficulty and self.difficulty.tick():
            decision = self.difficulty.decide(self.ticks, self.context.evidence())
            self._follow(self.difficulty)
            if decision.offer_rest and self.setup.takes_requests and self.context.attended and not self.done:
                self.context.pause("lapse")
        if self.setup.wind_down and self._length and self.ticks == self._length - self._wind_down_ticks:
            self.activity.wind_down()
        if self.absence and self.absence.away:
            since = self.ticks - self.absence.doubted_ticks
            self.context.log(PlayerAbsent(self.ticks, since, dict(self.absence.forget())))
            self.context.pause("absent")
        return outcomes

    def end(self) -> Mapping[str, Any]:
        if self.absence:
            self._count(self.absence.held)
        return {**super().end(), **dict(zip(("tc", "tm", "oh"), self.row[1:], strict=True))}

    def _follow(self, difficulty: DifficultyControl) -> None:
        if difficulty.level != self.level:
            self.activity.set_level(difficulty.level)

    def _count(self, kinds: Sequence[str]) -> None:
        if kinds:
            self.counts.update(kinds)
            if self.difficulty:
                self.difficulty.count(kinds)
