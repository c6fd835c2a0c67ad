"""A session's events, sorted into its blocks."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from game.rules.base import TICK_RATE
from game.store.sessions.summary import COUNTED, Event


@dataclass
class BlockRecord:
    """Times are seconds from the session's start."""

    index: int
    kind: str
    name: str
    label: str | None
    run: int | str | None
    """Blocks that share a run are held out together."""
    settings: dict[str, Any]
    details: dict[str, Any]
    """What the plan added, such as a study's arm."""
    start: float
    stop: float
    planned_seconds: float | None = None
    complete: bool = False
    result: dict[str, Any] = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)
    part: tuple[float, float] | None = None
    """When the label holds, if not throughout."""

    def of(self, kind: str) -> list[Event]:
        """Its events of one type."""
        return [event for event in self.events if event["type"] == kind]

    @property
    def outcomes(self) -> list[Event]:
        """Those that count: no notes, and none from while the player was away."""
        away = [(event["since"], event["tick"]) for event in self.of("absent")]
        return [
            event
            for event in self.of("outcome")
            if event["kind"] in COUNTED and not any(since < event["tick"] <= until for since, until in away)
        ]

    @property
    def counts(self) -> tuple[int, int, int]:
        """TC, TM and OH."""
        kinds = [event["kind"] for event in self.outcomes]
        return kinds.count("success"), kinds.count("failure"), kinds.count("penalty")

    @property
    def spans(self) -> list[tuple[float, float]]:
        """When it really ran: from start to stop, less pauses and absences."""
        spans: list[tuple[float, float]] = []
        since: float | None = self.start
        for event in self.events:
            if event["type"] == "resume":
                since = event["t"]
            elif event["type"] in ("absent", "pause") and since is not None:
                away = (event["tick"] - event["since"]) / TICK_RATE if event["type"] == "absent" else 0
                spans.append((since, event["t"] - away))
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
    blocks: dict[int, BlockRecord] = {}
    current = None
    for event in events:
        if event["type"] == "block":
            fields = {name: event[name] for name in ("index", "kind", "name", "label", "run", "settings", "details")}
            current = BlockRecord(**fields, start=event["t"], stop=event["t"], planned_seconds=event["seconds"])
            blocks[current.index] = current
        elif event["type"] == "label":  # a rating labels its block afterwards
            if event["block"] in blocks:
                blocks[event["block"]].label = event["label"]
                match event.get("part"):
                    case [int() | float() as first, int() | float() as last]:
                        blocks[event["block"]].part = first, last
        elif current is not None:
            current.stop = max(current.stop, event["t"])
            if event["type"] != "block_end":
                current.events.append(event)
                continue
            if event["index"] == current.index:  # unless a damaged line took the next block's start
                current.stop, current.complete, current.result = event["t"], event["complete"], event["result"]
            current = None
    return list(blocks.values())
