"""What sessions run on: a clock, a seed, perhaps a headset and a bot. One rig can serve several sessions in a row."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING, Self

from bci.devices import Overrides
from bci.sources import open_source
from bci.sources.base import Clock
from game.rules.base import BotTraits
from game.session.broadcast import Broadcaster
from game.session.clock import SteppedClock, real_clock
from game.session.headset import Headset
from game.store.computer import recall_overrides
from game.store.summary import Event

if TYPE_CHECKING:
    from game.session.session import Session


@dataclass(frozen=True)
class RigOptions:
    eeg: str = "none"
    seed: int | None = None
    bot: BotTraits | None = None
    headless: bool = False
    overrides: Overrides | None = None
    """None takes those remembered for this source."""
    broadcast: bool = False
    """Publish events, estimates and level as LSL streams."""


class Rig:
    def __init__(self, options: RigOptions) -> None:
        self.options, self.bot, self.headless = options, options.bot, options.headless
        self.seed = secrets.randbits(31) if options.seed is None else options.seed
        self.listeners: list[Callable[[Session, Event], None]] = []
        """Each hears every event that a session logs."""
        self.engagement: Callable[[], float] = lambda: 0.1
        """How engaged the simulated headset looks. Each session points it at its own blocks."""
        self._random = Random(self.seed)
        self._clock: Clock = real_clock
        overrides = options.overrides or recall_overrides(options.eeg)
        source = open_source(
            options.eeg,
            clock=self.clock,
            seed=self.next_seed(),
            engagement=lambda: self.engagement(),
            overrides=overrides,
        )
        self.stepped = options.headless and not (source and source.live)
        """Time moves with the ticks, without threads: reproducibly, and faster than real time."""
        if self.stepped:
            self._clock = SteppedClock()
        self.headset = Headset(source, self.clock, stepped=self.stepped) if source else None
        self._broadcaster = Broadcaster(self.clock) if options.broadcast else None
        if self._broadcaster:
            self.listeners.append(self._broadcaster)

    def clock(self) -> float:
        return self._clock()

    def advance(self) -> None:
        if isinstance(self._clock, SteppedClock):
            self._clock.ticks += 1

    def next_seed(self) -> int:
        return self._random.getrandbits(31)

    def drop_headset(self) -> None:
        """Go on without it."""
        if self.headset:
            self.headset.close()
            self.headset = None

    def close(self) -> None:
        self.drop_headset()
        if self._broadcaster:
            self._broadcaster.close()
            self._broadcaster = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
