"""This module turns a session's events into rows. Only fields that are marked as exported leave the computer."""

from collections.abc import Iterator
from itertools import pairwise

from game.analysis import blocks
from game.analysis.export.sheets import Row
from game.store.sessions.disclosure import EXPORTED, exported_fields
from game.store.sessions.events import Blinked, DecisionMade, Event, OutcomeSeen, PaceAnswered
from game.store.sessions.timeline import BlockRecord

_COLUMNS = ("level", "used_eeg", "reason")
"""An exported field with one of these names has a column, and any other goes under `detail`."""


def event_rows(record: BlockRecord) -> list[Row]:
    name = "/".join(filter(None, ("block", record.kind, record.label)))
    level = record.game.level if record.game else None
    rows = [{"onset": record.start, "duration": record.stop - record.start, "trial_type": name, "level": level}]
    counted = {id(outcome) for outcome in record.outcomes}
    for event in record.events:
        if EXPORTED in event.disclosure:
            fields = _fields(event, id(event) in counted)
            rows.append({"onset": event.t, "duration": 0, "trial_type": event.type, **fields})
    return sorted([*rows, *_pauses(record), *_labelled_part(record)], key=lambda row: row["onset"])


def _fields(event: Event, counted: bool) -> Row:
    detail = exported_fields(event)
    row = {name: detail.pop(name) for name in _COLUMNS if name in detail}
    match event:
        case OutcomeSeen():
            detail = detail.get("detail", {})
            times = {"response_time": detail.get("reaction_time"), "movement_time": detail.get("movement_time")}
            row |= {"trial_type": f"{event.kind}/{event.name}", "counted": counted, **times}
        case DecisionMade():
            detail = detail.pop("observation", {}) | detail
        case PaceAnswered():
            row["trial_type"], detail = f"pace/{event.pace}", (detail.pop("observation", None) or {}) | detail
        case Blinked():
            return {"onset": event.onset, "duration": max(0.0, event.seconds)}
    return {**row, "detail": detail}


def _pauses(record: BlockRecord) -> Iterator[Row]:
    edges = [(record.start, record.start), *record.spans, (record.stop, record.stop)]
    for (_, stop), (start, _) in pairwise(edges):
        if start > stop:
            yield {"onset": stop, "duration": start - stop, "trial_type": "pause"}


def _labelled_part(record: BlockRecord) -> Iterator[Row]:
    if record.part and record.kind in blocks.TASKS:
        for start, stop in record.labelled_spans:
            yield {"onset": start, "duration": stop - start, "trial_type": f"chosen/{record.label}"}
