"""These blocks have no controls: they wait, ask or work."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Self, TypeVar

from bci.errors import BciError
from game.errors import GameError
from game.rules.base import TICK_RATE, Activity, Controls, Outcome
from game.session.context import BlockContext
from game.store.sessions.events import StudyPlace

T = TypeVar("T")


@dataclass(frozen=True)
class Tag:
    """A tag says what a block is to the plan. The EEG of a block with a label can train a model."""

    name: str = ""
    label: str | None = None
    run: int | str | None = None
    details: StudyPlace = field(default_factory=StudyPlace)


class Block:
    """A block is one step of a session. This one lets `seconds` pass. Screens draw it by its `kind` and `settings`."""

    pausable = True
    resting = False
    """Time spent here counts towards the long gap that closes a session."""
    activity: Activity | None = None

    def __init__(self, kind: str, seconds: float | None = None, **settings: Any) -> None:
        self.kind, self.seconds, self.settings = kind, seconds, settings
        self.tag = Tag()
        self.context = BlockContext()
        self.index = self.ticks = 0
        self.complete = False
        self._length = None if seconds is None else round(seconds * TICK_RATE)

    def tagged(self, name: str = "", label: str | None = None, run: int | str | None = None) -> Self:
        self.tag = Tag(name, label, run)
        return self

    @property
    def progress(self) -> float:
        return min(1.0, self.ticks / self._length) if self._length else 0.0

    @property
    def done(self) -> bool:
        return self._length is not None and self.ticks >= self._length

    def begin(self, context: BlockContext) -> None:
        """Join a session. This is called before the settings are logged."""
        self.context = context

    def logged_settings(self) -> object:
        return self.settings

    def step(self, controls: Controls) -> Sequence[Outcome]:
        self.ticks += 1
        return ()

    def end(self) -> Mapping[str, Any]:
        """Return the result, for the log. This is called also when the block is cut short."""
        return {}


class Choice(Block):
    """A choice waits for `choose`. A bot gives `simulated_answer`, or else the first option."""

    pausable = False

    def __init__(self, kind: str, options: Sequence[Any], simulated_answer: Any = None, **settings: Any) -> None:
        super().__init__(kind, None, options=list(options), **settings)
        self.options = options
        self.simulated_answer = options[0] if simulated_answer is None else simulated_answer
        self.answer: Any = None
        self.simulated = False

    @property
    def done(self) -> bool:
        return self.answer is not None

    def choose(self, answer: Any, *, simulated: bool = False) -> None:
        self.answer, self.simulated = answer, simulated

    def end(self) -> Mapping[str, Any]:
        return {"answer": self.answer, "simulated": self.simulated}


class Work(Block, Generic[T]):
    """This block runs a function off the game's thread, and then holds its `result` or the `error` of bad input."""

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
        if self.ticks == 0 and self.context.stepped_clock:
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
    """This block waits until `settled` says that the headset has connected or been dropped, for at most `seconds`."""

    pausable = False

    def __init__(self, seconds: float, settled: Callable[[], bool]) -> None:
        super().__init__("connecting", seconds)
        self._settled = settled

    @property
    def done(self) -> bool:
        return self._settled() or super().done


class Monitoring(Block):
    """This block records EEG while the person does something else, so nothing pauses it."""

    pausable = False

    def __init__(self, seconds: float | None) -> None:
        super().__init__("monitor", seconds)
