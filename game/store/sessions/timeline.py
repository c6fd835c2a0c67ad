"""This module sorts a session's events into its blocks."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from game.rules.base import TICK_RATE
from game.store.sessions.events import (
    BlockEnded,
    BlockLabelled,
    BlockStarted,
    Event,
    OutcomeSeen,
    Paused,
    PlayerAbsent,
    Resumed,
    StudyPlace,
)
from game.store.sessions.game_settings import GameSettings

E = TypeVar("E", bound=Event)


@dataclass
class BlockRecord:
    """A block's record holds its settings, events and result. Times are seconds from the session's start."""

    index: int
    kind: str
    name: str
    label: str | None
    run: int | str | None
    """Blocks that share a run are held out together."""
    game: GameSettings | None
    """It is None if the block is no game."""
    settings: dict[str, Any]
    """A block that is no game has its settings here."""
    details: StudyPlace
    start: float
    stop: float
    planned_seconds: float | None = None
    complete: bool = False
    result: dict[str, Any] = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)
    part: tuple[float, float] | None = None
    """The label holds between these times, if not throughout."""

    def of(self, kind: type[E]) -> list[E]:
        """Return its events of one type."""
        return [event for event in self.events if isinstance(event, kind)]

    @property
    def outcomes(self) -> list[OutcomeSeen]:
        """Return the outcomes that count: no notes, and none from while the player was away."""
        absences = self.of(PlayerAbsent)
        return [
            event
            for event in self.of(OutcomeSeen)
            if event.kind != "note" and not any(away.since < event.tick <= away.tick for away in absences)
        ]

    @property
    def counts(self) -> tuple[int, int, int]:
        """Return the numbers of successes, failures and penalties."""
        kinds = [event.kind for event in self.outcomes]
        return kinds.count("success"), kinds.count("failure"), kinds.count("penalty")

    @property
    def spans(self) -> list[tuple[float, float]]:
        """Return when it really ran: from start to stop, less pauses and absences."""
        spans: list[tuple[float, float]] = []
        since: float | None = self.start
        for event in self.events:
            if isinstance(event, Resumed):
                since = event.t
            elif isinstance(event, PlayerAbsent | Paused) and since is not None:
                away = (event.tick - event.since) / TICK_RATE if isinstance(event, PlayerAbsent) else 0
                spans.append((since, event.t - away))
                since = None
        if since is not None:
            spans.append((since, self.stop))
        return [(start, stop) for start, stop in spans if stop > start]

    @property
    def labelled_spans(self) -> list[tuple[float, float]]:
        first, last = self.part or (self.start, self.stop)
        return [(max(start, first), min(stop, last)) for start, stop in self.spans if start < last and stop > first]

    @property
    def seconds(self) -> float:
        return sum(stop - start for start, stop in self.spans)


def sort_into_blocks(events: Iterable[Event]) -> list[BlockRecord]:
    """Return the blocks of a session, each with the events that happened during it."""
    blocks: dict[int, BlockRecord] = {}
    current = None
    for event in events:
        if isinstance(event, BlockStarted):
            current = blocks[event.index] = _opened(event)
        elif isinstance(event, BlockLabelled):  # a rating labels its block afterwards
            if labelled := blocks.get(event.block):
                labelled.label, labelled.part = event.label, event.part or labelled.part
        elif current is not None:
            current.stop = max(current.stop, event.t)
            if not isinstance(event, BlockEnded):
                current.events.append(event)
                continue
            if event.index == current.index:  # unless a damaged line took the next block's start
                current.stop, current.complete, current.result = event.t, event.complete, event.result
            current = None
    return list(blocks.values())


def _opened(event: BlockStarted) -> BlockRecord:
    return BlockRecord(
        index=event.index,
        kind=event.kind,
        name=event.name,
        label=event.label,
        run=event.run,
        game=event.game,
        settings={} if event.game else event.settings,
        details=event.details,
        start=event.t,
        stop=event.t,
        planned_seconds=event.seconds,
    )
