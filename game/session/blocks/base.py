"""The steps of a session that are no task: waiting, asking and working."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

from bci.errors import BciError
from game.errors import GameError
from game.rules.base import TICK_RATE, Activity, Bot, BotTraits, Controls, Outcome

if TYPE_CHECKING:
    from game.session.session import Session

T = TypeVar("T")
BOT_READING_SECONDS = 4


@dataclass(frozen=True)
class Tag:
    """What a block is to the plan. The EEG of a block with a label can train a model."""

    name: str = ""
    label: str | None = None
    run: int | str | None = None
    details: Mapping[str, Any] = field(default_factory=dict)


class Block:
    """On its own it lets `seconds` pass. Screens draw a block by its `kind` and `settings`."""

    pausable = True
    resting = False
    """Time spent here counts towards the long gap that closes a session."""
    activity: Activity | None = None
    engagement = 0.1
    """How engaged a simulated player looks here."""

    def __init__(self, kind: str, seconds: float | None = None, **settings: Any) -> None:
        self.kind, self.seconds, self.settings = kind, seconds, settings
        self.tag = Tag()
        self.index = self.ticks = 0
        self.complete = False
        self._length = None if seconds is None else round(seconds * TICK_RATE)

    def tagged(self, name: str = "", label: str | None = None, run: int | str | None = None, **details: Any) -> Self:
        self.tag = Tag(name, label, run, details)
        return self

    @property
    def progress(self) -> float:
        return min(1.0, self.ticks / self._length) if self._length else 0.0

    @property
    def done(self) -> bool:
        return self._length is not None and self.ticks >= self._length

    def begin(self, session: "Session") -> None:
        """Called before `settings` is logged."""
        self.session = session

    def make_bot(self, traits: BotTraits, seed: int) -> Bot | None:
        return None

    def step(self, controls: Controls) -> Sequence[Outcome]:
        self.ticks += 1
        return ()

    def end(self) -> Mapping[str, Any]:
        """The result, for the log. It is called also when the block is cut short."""
        return {}


class Choice(Block):
    """Waits for `choose`. With a bot at the controls, `unattended` is chosen."""

    pausable = False

    def __init__(self, kind: str, options: Sequence[Any], unattended: Any = None, **settings: Any) -> None:
        super().__init__(kind, None, options=list(options), **settings)
        self.options, self._unattended = options, options[0] if unattended is None else unattended
        self.answer: Any = None
        self._by_bot = False

    @property
    def done(self) -> bool:
        return self.answer is not None

    def choose(self, answer: Any) -> None:
        self.answer = answer

    def step(self, controls: Controls) -> Sequence[Outcome]:
        patience = 0 if self.session.rig.headless else BOT_READING_SECONDS * TICK_RATE
        if self.answer is None and self.session.bot_in_control and self.ticks >= patience:
            self.answer, self._by_bot = self._unattended, True
        return super().step(controls)

    def end(self) -> Mapping[str, Any]:
        return {"answer": self.answer, "simulated": self._by_bot}


class Work(Block, Generic[T]):
    """Runs a function off the game's thread. Afterwards it holds the `result`, or the `error` of bad input."""

    pausable = False

    def __init__(self, task: str, function: Callable[[], T]) -> None:
        super().__init__("work", task=task)
        self.result: T | None = None
        self.error: BciError | GameError | OSError | None = None
        self._function = function
        self._finished = threading.Event()
        self._fault: Exception | None = None

    @property
    def done(self) -> bool:
        if self._fault:
            raise self._fault
        return self._finished.is_set()

    def step(self, controls: Controls) -> Sequence[Outcome]:
        if self.ticks == 0 and self.session.rig.stepped:
            self._run()
        elif self.ticks == 0:
            threading.Thread(target=self._run, name="work", daemon=True).start()
        return super().step(controls)

    def _run(self) -> None:
        try:
            self.result = self._function()
        except (BciError, GameError, OSError) as error:
            self.error = error
        except Exception as fault:  # raised again on the game's thread, where it is seen
            self._fault = fault
        self._finished.set()

    def end(self) -> Mapping[str, Any]:
        return {"failed": self.error is not None}


class Connecting(Block):
    """Waits for the headset, but no longer than `seconds`."""

    pausable = False

    def __init__(self, seconds: float) -> None:
        super().__init__("connecting", seconds)

    @property
    def done(self) -> bool:
        headset = self.session.rig.headset
        return headset is None or headset.info is not None or super().done


class Watching(Block):
    """Records EEG while the person does something else, so nothing pauses it."""

    pausable = False
    engagement = 0.5

    def __init__(self, seconds: float | None) -> None:
        super().__init__("monitor", seconds)
