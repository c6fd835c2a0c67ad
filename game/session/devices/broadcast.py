"""This module sends a session's events, estimates and level to other recorders, as LSL streams."""

import json
import math
import platform
import time
from collections.abc import Sequence
from typing import Any

from bci.sources.base import Clock
from bci.sources.clocks import offset_between
from bci.sources.lsl import load_pylsl
from game.store.sessions import events
from game.store.sessions.disclosure import BROADCAST, broadcast_fields
from game.store.sessions.events import Event

_EVENT_CODES: dict[type[Event], int] = {
    events.BlockEnded: 20,
    events.Paused: 21,
    events.Resumed: 22,
    events.SignalLost: 23,
    events.SignalBack: 24,
    events.VideoStarted: 25,
    events.VideoEnded: 26,
    events.SessionEnded: 29,
}
_OUTCOME_CODES = {"success": 1, "failure": 2, "penalty": 3}
_PACE_CODES = {"slow": 31, "right": 32, "fast": 33}
_BLOCK_CODES = {"game": 11, "search": 12, "fixation": 13, "rest": 14}
_OTHER_BLOCK, _LEVEL_BASE = 10, 100


class Broadcaster:
    """A broadcaster belongs to a rig, so that a recorder keeps the same streams across that rig's sessions."""

    def __init__(self, clock: Clock) -> None:
        self._pylsl, self._clock = load_pylsl(), clock
        self._level: int | None = None
        self._outlets = {
            "events": self._outlet("events", "Markers", "string", ["Event"]),
            # EmotivPRO takes numbers only, and places a marker exactly if it comes between these two Unix times.
            "markers": self._outlet("markers", "Markers", "double64", ["MarkerTime", "MarkerValue", "CurrentTime"]),
            "engagement": self._outlet("engagement", "Engagement", "float32", ["Engagement"]),
            "level": self._outlet("level", "Level", "int32", ["Level"]),
        }

    def send(self, event: Event, origin: float, *, blind: bool) -> None:
        """Send what may be sent of an event, whose session began at `origin` on the rig's clock."""
        if isinstance(event, events.EegWindow):
            self._push("engagement", [math.nan if event.engagement is None else event.engagement], origin + event.end)
        if BROADCAST not in event.disclosure or (blind and event.unblinds):
            return
        when = origin + event.t
        self._push("events", [json.dumps({"type": event.type, **broadcast_fields(event, blind=blind)})], when)
        if code := _code(event):
            self._mark(code, when)
        if not blind and (level := _level(event)) is not None:
            self._push("level", [level], when)
            if isinstance(event, events.BlockStarted) or level != self._level:
                self._mark(_LEVEL_BASE + level, when)
            self._level = level

    def close(self) -> None:
        if any(outlet.have_consumers() for outlet in self._outlets.values()):
            time.sleep(0.2)  # a closing outlet drops what it has not yet sent
        self._outlets = {}

    def _outlet(self, name: str, kind: str, form: str, labels: Sequence[str]) -> Any:
        source_id = f"barnstorm-{name}-{platform.node()}"  # by which a recorder finds it again after a restart
        info = self._pylsl.StreamInfo(f"Barnstorm-{name}", kind, len(labels), 0, form, source_id)
        info.set_channel_labels(list(labels))
        return self._pylsl.StreamOutlet(info)

    def _mark(self, code: int, when: float) -> None:
        self._push("markers", [when + offset_between(self._clock, time.time), code, time.time()], when)

    def _push(self, name: str, sample: list[Any], when: float) -> None:
        if outlet := self._outlets.get(name):  # a session can end after its rig
            outlet.push_sample(sample, when + offset_between(self._clock, self._pylsl.local_clock))


def _code(event: Event) -> int | None:
    if isinstance(event, events.OutcomeSeen):
        return _OUTCOME_CODES.get(event.kind)
    if isinstance(event, events.BlockStarted):
        return _BLOCK_CODES.get(event.kind, _OTHER_BLOCK)
    if isinstance(event, events.PaceAnswered):
        return _PACE_CODES[event.pace]
    return _EVENT_CODES.get(type(event))


def _level(event: Event) -> int | None:
    if isinstance(event, events.BlockStarted) and event.game:
        return event.game.level
    return event.level if isinstance(event, events.DecisionMade | events.PaceAnswered) else None
