"""A session's events as rows. Only fields that are named here leave the computer."""

from collections.abc import Iterator
from itertools import pairwise

from game.analysis import blocks
from game.analysis.export.sheets import Row
from game.store.sessions.summary import Event
from game.store.sessions.timeline import BlockRecord

# A gap's `problem` can name a stream or a path, and a deviation's `words` anything.
_DETAILS = {
    "connected": ("kind", "device", "sfreq", "simulated"),
    "model": ("id", "pipeline", "kind", "accuracy", "trusted", "pooled"),
    "gap": ("state",),
    "gap_end": (),
    "device": ("device",),
    "deviation": ("deviation",),
    "video_onset": (),
    "video_end": (),
}


def event_rows(record: BlockRecord) -> list[Row]:
    name = "/".join(filter(None, ("block", record.kind, record.label)))
    level = record.settings.get("level") if record.kind == "game" else None
    rows = [{"onset": record.start, "duration": record.stop - record.start, "trial_type": name, "level": level}]
    counted = {id(outcome) for outcome in record.outcomes}
    for event in record.events:
        if fields := _fields(event, id(event) in counted):
            rows.append({"onset": event["t"], "duration": 0, "trial_type": event["type"], **fields})
    return sorted([*rows, *_pauses(record), *_labelled_part(record)], key=lambda row: row["onset"])


def _fields(event: Event, counted: bool) -> Row | None:
    match event["type"]:
        case "outcome":
            detail = event["detail"]
            times = {"response_time": detail.get("reaction_time"), "movement_time": detail.get("movement_time")}
            name = f"{event['kind']}/{event['name']}"
            return {"trial_type": name, "level": event["level"], "counted": counted, **times, "detail": detail}
        case "decision":
            seen = {name: value for name, value in event["observation"].items() if name != "engagement"}
            return {"level": event["level"], "used_eeg": event["used_eeg"], "reason": event["reason"], "detail": seen}
        case "blink":
            return {"onset": float(event["onset"]), "duration": max(0.0, event["seconds"])}
        case kind if kind in _DETAILS:
            return {"detail": {name: event.get(name) for name in _DETAILS[kind]}}
    return None


def _pauses(record: BlockRecord) -> Iterator[Row]:
    edges = [(record.start, record.start), *record.spans, (record.stop, record.stop)]
    for (_, stop), (start, _) in pairwise(edges):
        if start > stop:
            yield {"onset": stop, "duration": start - stop, "trial_type": "pause"}


def _labelled_part(record: BlockRecord) -> Iterator[Row]:
    if record.part and record.kind in blocks.TASKS:
        for start, stop in record.labelled_spans:
            yield {"onset": start, "duration": stop - start, "trial_type": f"chosen/{record.label}"}
