"""A stretch of any game, at one level or under a controller."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from game.rules.base import TICK_RATE, Assists, Bot, BotTraits, Controls, Game, Outcome
from game.rules.games import make_bot, make_game
from game.rules.ladder import Ladder
from game.rules.registry import describe
from game.session.blocks.presence import Presence
from game.session.blocks.tasks import Task
from game.session.steering import Evidence, Steering
from game.store.players.settings import Comfort

if TYPE_CHECKING:
    from game.session.session import Session

WIND_DOWN_SECONDS = 5


@dataclass(frozen=True)
class GameSetup:
    ladder: Ladder
    level: int
    """Where it starts, unless a controller is under way."""
    assists: Assists = field(default_factory=Assists)
    options: Mapping[str, Any] = field(default_factory=dict)
    wind_down: bool = False
    """No new trials in the last seconds, so that it ends calmly. Off where counts are compared."""
    scenery: int = 0

    @classmethod
    def with_comfort(cls, ladder: Ladder, level: int, comfort: Comfort) -> "GameSetup":
        options = {"fast_drop": comfort.fast_drop} if describe(ladder.game).has_option("fast_drop") else {}
        return cls(ladder, level, comfort.assists, options)


class GameBlock(Task):
    """Without `seconds` it runs until the game is done: a practice, a run of trials, a full well."""

    activity: Game

    def __init__(self, setup: GameSetup, seconds: float | None, seed: int, steering: Steering | None = None) -> None:
        level = steering.level if steering else setup.level
        super().__init__("game", make_game(setup.ladder, level, seed, setup.assists, setup.options), seconds)
        self.setup, self.steering = setup, steering
        self.counts: Counter[str] = Counter()
        self.presence: Presence | None = None
        self.settings = {
            "game": setup.ladder.game,
            "ladder_name": setup.ladder.name,
            "ladder": setup.ladder.to_json(),
            "level": level,
            "seed": seed,
            "assists": asdict(setup.assists),
            "options": dict(setup.options),
            "wind_down": setup.wind_down,
            "scenery": setup.scenery,
            "steering": steering and asdict(steering.setup),
            "continues": bool(steering and steering.ticks),
        }

    @property
    def level(self) -> int:
        return self.activity.level

    @property
    def row(self) -> tuple[int, int, int, int]:
        """Level, TC, TM and OH."""
        return self.settings["level"], self.counts["success"], self.counts["failure"], self.counts["penalty"]

    @property
    def done(self) -> bool:
        return super().done or (self.activity.done and not self.setup.wind_down)

    @property
    def engagement(self) -> float:  # type: ignore[override]
        """Highest where the speed matches the bot's skill; overload lowers it less than boredom does."""
        ratio = math.log(self.level / (self.session.bot.skill if self.session.bot else 4))
        return 0.15 + 0.75 * math.exp(-((ratio / (0.45 if ratio < 0 else 0.6)) ** 2))

    def begin(self, session: "Session") -> None:
        super().begin(session)
        self.settings["watched"] = self.watched
        self.presence = Presence() if self.watched else None

    @property
    def watched(self) -> bool:
        """Whether still controls mean an absent player."""
        return self.session.rig.bot is None

    def make_bot(self, traits: BotTraits, seed: int) -> Bot:
        return make_bot(self.setup.ladder.game, traits, seed)

    def evidence(self) -> Evidence:
        return self.session.eeg.take_evidence()

    def step(self, controls: Controls) -> Sequence[Outcome]:
        outcomes = super().step(controls)
        kinds = [outcome.kind for outcome in outcomes if outcome.kind != "note"]
        self._count(self.presence.step(self.changed_at == self.ticks, kinds) if self.presence else kinds)
        if self.steering and self.steering.tick():
            self.session.log("decision", tick=self.ticks, **self.steering.decide(self.evidence()))
            if self.steering.level != self.level:
                self.activity.set_level(self.steering.level)
        if self.setup.wind_down and self._length and self.ticks == self._length - WIND_DOWN_SECONDS * TICK_RATE:
            self.activity.wind_down()
        if self.presence and self.presence.away:
            since = self.ticks - self.presence.doubted_ticks
            self.session.log("absent", tick=self.ticks, since=since, uncounted=self.presence.forget())
            self.session.pause("absent")
        return outcomes

    def end(self) -> Mapping[str, Any]:
        if self.presence:
            self._count(self.presence.held)
        return {**super().end(), **dict(zip(("tc", "tm", "oh"), self.row[1:], strict=True))}

    def _count(self, kinds: Sequence[str]) -> None:
        if kinds:
            self.counts.update(kinds)
            if self.steering:
                self.steering.count(kinds)
