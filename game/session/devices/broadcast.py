"""Sends a session's events, estimates and level to other recorders, as LSL streams."""

import json
import math
import platform
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from bci.sources.base import Clock
from bci.sources.clocks import offset_between
from bci.sources.lsl import load_pylsl
from game.store.sessions.summary import Event

if TYPE_CHECKING:
    from game.session.session import Session

# Of each event that is sent: the fields that are always safe, and those that could unblind. A field that is not
# listed, such as a headset's name, never leaves the computer.
_FIELDS = {
    "block": (("index", "kind"), ("name", "label", "run")),
    "block_end": (("index", "complete"), ()),
    "outcome": (("kind", "name"), ("level", "detail")),
    "decision": ((), ("level", "used_eeg", "reason")),
    "pause": ((), ()),
    "resume": ((), ()),
    "video_onset": ((), ()),
    "video_end": ((), ()),
    "gap": ((), ()),
    "gap_end": ((), ()),
    "end": (("ending",), ()),
}
_EVENT_CODES = {
    "block_end": 20,
    "pause": 21,
    "resume": 22,
    "gap": 23,
    "gap_end": 24,
    "video_onset": 25,
    "video_end": 26,
    "end": 29,
}
_OUTCOME_CODES = {"success": 1, "failure": 2, "penalty": 3}
_BLOCK_CODES = {"game": 11, "search": 12, "fixation": 13, "rest": 14}
_OTHER_BLOCK, _LEVEL_BASE = 10, 100


class Broadcaster:
    """A listener for a rig. A recorder keeps the same streams across that rig's sessions."""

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

    def __call__(self, session: "Session", event: Event) -> None:
        kind, blind = event["type"], session.plan.blind
        if kind == "window":
            engagement = math.nan if event["engagement"] is None else event["engagement"]
            self._push("engagement", [engagement], session.origin + event["end"])
        if kind not in _FIELDS or (blind and (kind == "decision" or event.get("kind") == "note")):
            return
        safe, telling = _FIELDS[kind]
        when = session.origin + event["t"]
        fields = {name: event[name] for name in (*safe, *(() if blind else telling)) if name in event}
        self._push("events", [json.dumps({"type": kind, **fields})], when)
        if code := _code(event):
            self._mark(code, when)
        if not blind and (level := _level(event)) is not None:
            self._push("level", [level], when)
            if kind == "block" or level != self._level:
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
    if event["type"] == "outcome":
        return _OUTCOME_CODES.get(event["kind"])
    if event["type"] == "block":
        return _BLOCK_CODES.get(event["kind"], _OTHER_BLOCK)
    return _EVENT_CODES.get(event["type"])


def _level(event: Event) -> int | None:
    if event["type"] == "block" and event["kind"] == "game":
        return int(event["settings"]["level"])
    return int(event["level"]) if event["type"] == "decision" else None
