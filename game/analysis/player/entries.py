"""This module reads one session for the report. Its log is read once, and only what is shown is kept."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, NamedTuple

from markupsafe import Markup

from game.analysis import blocks
from game.analysis.blinks import BlinkFeatures, blink_features
from game.analysis.engagement_check import PlaySeries, read_series
from game.analysis.player.adherence import started
from game.analysis.player.traces import session_chart
from game.rules.registry import TODAY
from game.store.sessions.events import DecisionMade, PaceAnswered
from game.store.sessions.header import Purpose
from game.store.sessions.stored import UNREADABLE, StoredSession
from game.store.sessions.summary import Summary
from game.store.sessions.timeline import BlockRecord

_DAMAGED = "Its log is damaged, so only its totals can be shown."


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


@dataclass
class Entry:
    """An entry holds what the report shows of one session."""

    number: int
    summary: Summary
    started: datetime | None
    problem: str | None = None
    protocol: str | None = None
    replayed: bool = False
    level: float | None = None
    """This is the mean over the time played."""
    ladder_digest: str | None = None
    chart: Markup | None = None
    reasons: list[Reason] = field(default_factory=list)
    rows: list[BlockRow] = field(default_factory=list)
    blinks: BlinkFeatures | None = None
    """These were counted during its games."""
    parts: list["Entry"] = field(default_factory=list)
    """Today's flight has an entry for each of its games, since their levels cannot be averaged."""

    @property
    def by_game(self) -> list["Entry"]:
        return self.parts if self.summary.game == TODAY else [self]

    series: PlaySeries | None = None
    """The engagement check reads this. It is kept only for play with a trusted model."""

    @property
    def eeg(self) -> str:
        """Return absent, simulated, replayed, untrusted (which includes no model) or trusted."""
        eeg = self.summary.eeg
        if not eeg or not eeg.windows:
            return "absent"
        if eeg.simulated or self.replayed:
            return "replayed" if self.replayed else "simulated"
        return "trusted" if eeg.trusted else "untrusted"

    @property
    def own_eeg(self) -> bool:
        return self.eeg in ("trusted", "untrusted")

    @property
    def usable(self) -> float | None:
        eeg = self.summary.eeg
        return blocks.share(eeg.usable, eeg.windows) if eeg else None


def read_entry(number: int, summary: Summary, stored: StoredSession) -> Entry:
    entry = Entry(number, summary, started(summary), summary.problem)
    if entry.problem or summary.excluded:
        return entry
    try:
        records = stored.blocks()
        entry.replayed = stored.header.replayed_eeg
        games = [record for record in records if record.kind == "game"]
        entry.protocol, entry.level = stored.header.protocol, blocks.mean_level(games)
        entry.ladder_digest = next((blocks.ladder_digest(each.game) for each in games if each.game), None)
        entry.chart, entry.reasons = session_chart(records, entry.eeg), _reasons(records)
        entry.rows = [] if summary.purpose == Purpose.PLAY else list(_rows(records))
        entry.blinks = blink_features(*games)
        entry.series = read_series(records) if summary.eeg and summary.eeg.trusted else None
        entry.problem = _DAMAGED if summary.game and not games else None
        if summary.game == TODAY:
            entry.parts = [_part(entry, part, games) for part in summary.by_game()]
            entry.level = entry.ladder_digest = None
    except (OSError, *UNREADABLE):
        entry.problem = _DAMAGED
    return entry


def _part(entry: Entry, summary: Summary, games: Sequence[BlockRecord]) -> Entry:
    legs = [each for each in games if each.game and each.game.game == summary.game and not each.game.practice]
    digest = next((blocks.ladder_digest(each.game) for each in legs if each.game), None)
    return replace(entry, summary=summary, level=blocks.mean_level(legs), ladder_digest=digest)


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
            found.append(Reason(start, event.t, before, event.level, used_eeg, event.reason, game))
            staying = stays
    return found


def _rows(records: Sequence[BlockRecord]) -> Iterator[BlockRow]:
    for record in records:
        if record.kind == "questionnaire":
            name = f"{record.settings.get('questionnaire')} after {record.name}"
            yield BlockRow(name, None, record.complete, _scores(record), dict(record.result.get("answers", {})))
        elif record.kind in blocks.TASKS:
            yield BlockRow(record.name or record.kind, record.seconds, record.complete, _facts(record), _blinks(record))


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
