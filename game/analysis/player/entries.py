"""This module reads one session for the report. Its log is read once, and only what is shown is kept."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, NamedTuple

from markupsafe import Markup

from game.analysis import blocks
from game.analysis.blinks import BlinkFeatures, blink_features
from game.analysis.dates import started
from game.analysis.player.details import SEARCH, TaskDetails, search_details
from game.analysis.player.traces import session_chart
from game.errors import GameError
from game.store.sessions.events import DecisionMade, PaceAnswered
from game.store.sessions.header import Purpose
from game.store.sessions.stored import UNREADABLE, StoredSession
from game.store.sessions.summary import Summary
from game.store.sessions.timeline import BlockRecord
from game.text import tr, translate
from game.text.coded import reason_text

EegState = Literal["absent", "simulated", "replayed", "untrusted", "trusted"]


class Reason(NamedTuple):
    """A reason stands for one change of level, or a run of decisions to stay, with the last one's words."""

    start: float
    stop: float
    before: int | None
    level: int
    used_eeg: bool
    words: str
    game: str | None = None


class BlockRow(NamedTuple):
    """This is one block's row in the table of a session."""

    name: str
    seconds: float | None
    complete: bool
    facts: dict[str, Any]
    """Facts that are None are not shown."""
    small_print: dict[str, Any]
    sides: TaskDetails | None = None


@dataclass
class Entry:
    """An entry holds what the report shows of one session."""

    number: int
    summary: Summary
    started: datetime | None
    eeg: EegState
    problem: str | None = None
    protocol: str | None = None
    chart: Markup | None = None
    reasons: list[Reason] = field(default_factory=list)
    rows: list[BlockRow] = field(default_factory=list)
    blinks: BlinkFeatures | None = None
    """These were counted during its games."""


def eeg_state(summary: Summary) -> EegState:
    """Return what a session's EEG was. Without a model it is untrusted."""
    eeg = summary.eeg
    if not eeg or not eeg.windows:
        return "absent"
    return "replayed" if eeg.replayed else "simulated" if eeg.simulated else "trusted" if eeg.trusted else "untrusted"


def read_entry(number: int, summary: Summary, stored: StoredSession) -> Entry:
    """Return the entry of a session. A damaged log leaves it with only its totals."""
    entry = Entry(number, summary, started(summary), eeg_state(summary), summary.problem and translate(summary.problem))
    if entry.problem or summary.excluded:
        return entry
    try:
        records = stored.blocks()
        games = [record for record in records if record.kind == "game"]
        entry.protocol = stored.header.protocol
        entry.chart, entry.reasons = session_chart(records, entry.eeg), _reasons(records)
        entry.rows = [] if summary.purpose == Purpose.PLAY else list(_rows(records))
        entry.blinks = blink_features(*games)
        entry.problem = tr("report.session.damaged") if summary.game and not games else None
    except (GameError, OSError, *UNREADABLE):
        entry.problem = tr("report.session.damaged")
    return entry


def _reasons(records: Sequence[BlockRecord]) -> list[Reason]:
    """Return each change of level and each answer about the pace, and each run of decisions to stay as one."""
    found: list[Reason] = []
    staying = False
    game = None
    for record, event in ((each, event) for each in records for event in each.events):
        if record.game and record.game.game != game:
            game, staying = record.game.game, False
        if isinstance(event, DecisionMade | PaceAnswered) and event.reason and event.observation and event.level:
            before = None if event.observation.level == event.level else event.observation.level
            used_eeg = isinstance(event, DecisionMade) and event.used_eeg
            stays = before is None and isinstance(event, DecisionMade)
            start = found.pop().start if stays and staying and found[-1].level == event.level else event.t
            words = reason_text(event.reason, event.code, event.values)
            found.append(Reason(start, event.t, before, event.level, used_eeg, words, game))
            staying = stays
    return found


def _rows(records: Sequence[BlockRecord]) -> Iterator[BlockRow]:
    for record in records:
        if record.kind == "questionnaire":
            name = f"{record.settings.get('questionnaire')} after {record.name}"
            yield BlockRow(name, None, record.complete, _scores(record), dict(record.result.get("answers", {})))
        elif record.kind in blocks.TASKS:
            name, sides = record.name or record.kind, search_details(record) if record.kind == SEARCH else None
            yield BlockRow(name, record.seconds, record.complete, _facts(record), _blinks(record), sides)


def _scores(record: BlockRecord) -> dict[str, Any]:
    result = record.result
    bands = {f"{name} band": band for name, band in result.get("bands", {}).items()}
    source = {"simulated": "a bot's", "pending": "on paper"}.get(result.get("source", ""))
    return {**result.get("scores", {}), **bands, "answers": source}


def _facts(record: BlockRecord) -> dict[str, Any]:
    facts: dict[str, Any]
    if record.kind != "game":
        facts = {name: value for name, value in record.result.items() if isinstance(value, int | float)}
    else:
        facts = {"arm": record.details.arm, "mode": blocks.mode(record), "level": blocks.mean_level([record])}
        if not blocks.withheld(record):
            facts |= zip(("successes", "misses", "penalties"), record.counts, strict=True)
    return {**facts, "label": record.label}


def _blinks(record: BlockRecord) -> dict[str, Any]:
    if (found := blink_features(record)) is None:
        return {}
    return {
        "blinks": found.count,
        "a minute": found.per_minute,
        "mean length (s)": found.duration_mean,
        "eye aspect ratio": found.ratio_mean,
    }
