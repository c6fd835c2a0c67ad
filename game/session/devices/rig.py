"""A rig is what sessions run on: a clock, a seed, and perhaps a headset, a camera and a bot."""

import secrets
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING, Self

from bci.devices import Overrides
from bci.sources import open_source
from bci.sources.base import Clock
from bci.translatable import message_of
from game.camera.setup import CameraSetup
from game.errors import GameError
from game.rules.base import BotTraits
from game.session.devices.broadcast import Broadcaster
from game.session.devices.camera_choice import CameraChoice
from game.session.devices.clock import SteppedClock, real_clock
from game.session.devices.headset import Headset
from game.store.computer import recall_overrides

if TYPE_CHECKING:
    from game.camera.camera import Camera


@dataclass(frozen=True)
class RigOptions:
    """These options choose a rig's devices."""

    eeg: str = "none"
    seed: int | None = None
    bot: BotTraits | None = None
    headless: bool = False
    overrides: Overrides | None = None
    """None takes those remembered for this source."""
    broadcast: bool = False
    """Publish events, estimates and level as LSL streams."""
    camera: CameraSetup | None = None


class Rig:
    """A rig opens the devices and closes them. It can serve several sessions in a row."""

    def __init__(self, options: RigOptions) -> None:
        self.options, self.bot, self.headless = options, options.bot, options.headless
        self.seed = secrets.randbits(31) if options.seed is None else options.seed
        self.engagement: Callable[[], float] = lambda: 0.1
        """This drives the simulated headset. Each session points it at its own simulated participant."""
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
        webcam = options.camera is not None and options.camera.number is not None
        self.stepped = options.headless and not (webcam or (source and source.live))
        """Time moves with the ticks, without threads: reproducibly, and faster than real time."""
        if self.stepped:
            self._clock = SteppedClock()
        self.headset = Headset(source, self.clock, stepped=self.stepped, bot=bool(self.bot)) if source else None
        self.broadcaster = Broadcaster(self.clock) if options.broadcast else None
        self.camera: Camera | None = None
        self.camera_problem: str | None = None
        """This says why the camera that is switched on could not be started."""
        with ExitStack() as on_failure:
            on_failure.callback(self.close)
            if options.camera:
                self._open_camera(options.camera)
            on_failure.pop_all()

    def clock(self) -> float:
        return self._clock()

    def advance(self) -> None:
        if isinstance(self._clock, SteppedClock):
            self._clock.ticks += 1

    def next_seed(self) -> int:
        return self._random.getrandbits(31)

    def headset_settled(self) -> bool:
        """Return whether there is no headset to wait for, since it has connected or been dropped."""
        return self.headset is None or self.headset.info is not None

    def drop_headset(self) -> None:
        """Go on without the headset."""
        if self.headset:
            self.headset.close()
            self.headset = None

    def use_chosen_camera(self) -> None:
        """Open the camera if it is switched on for this computer. Play goes on without one that fails."""
        if self.camera is None and (choice := CameraChoice.recall()).on:
            try:
                self._open_camera(choice.setup)
            except GameError as error:
                self.camera_problem = message_of(error)

    def close(self) -> None:
        self.drop_headset()
        if self.camera:
            self.camera.close()
            self.camera = None
        if self.broadcaster:
            self.broadcaster.close()
            self.broadcaster = None

    def _open_camera(self, setup: CameraSetup) -> None:
        from game.camera.camera import Camera

        self.camera = Camera(setup, self.clock, stepped=self.stepped)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
