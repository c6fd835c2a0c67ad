"""A session lends these narrow views of itself to its blocks and devices, so that none of them needs the session."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from bci.control import EegEvidence
from game.store.sessions.events import Event


class Evidence(NamedTuple):
    """This is what the EEG has to say at a decision."""

    model: EegEvidence | None = None
    """It is None unless a trusted model is in use."""
    estimates: Sequence[float | None] = ()
    """These have arrived since the last decision."""


def ignore(_: object) -> None:
    """Do nothing with an event or a reason to pause."""


@dataclass(frozen=True)
class BlockContext:
    """This is all that a block may use of its session. With the defaults, a block runs alone and leaves no trace."""

    log: Callable[[Event], None] = ignore
    pause: Callable[[str], None] = ignore
    evidence: Callable[[], Evidence] = Evidence
    stepped_clock: bool = True
    """Time moves only with the ticks, so a block must do its work without threads."""
    attended: bool = False
    """A person is at the controls, and not a bot."""


class DeviceContext(Protocol):
    """This is all that the feed of a headset or a camera may use of its session."""

    origin: float
    """The session began at this time on the rig's clock."""
    paused: str | None

    def log(self, event: Event) -> None: ...

    def pause(self, reason: str) -> None: ...

    def resume(self) -> None: ...

    def use_device(self, device: str) -> None: ...

    def try_save(self, save: Callable[[], object]) -> None: ...
