"""This module finds the sessions that can be compared with each other, and what changed between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

from game.analysis.player.entries import Entry
from game.analysis.wording import listed

COMPARED = 3
"""The levels of this many sessions are averaged at each end of a trend."""

_ASSISTS = {
    "smoothing": "steadying",
    "colour_safe": "colour-safe",
    "fast_drop": "fast drop",
    "spoken_calls": "spoken calls",
}
_DEVICES = {"keys": "keyboard", "controller": "game controller"}
_SETTING = {"fixed": "fixed", "yoked": "copied from another session"}


class Change(NamedTuple):
    """A change is a setting that differs between one trend and the next."""

    what: str
    before: str
    after: str


@dataclass
class Trend:
    """A trend holds sessions of one game under the same conditions. Other games may have been played in between."""

    game: str
    conditions: dict[str, str]
    changes: list[Change]
    """These are the changes from the game's previous trend."""
    mark: int | None = None
    """A chart gives this number to the break before the trend."""
    entries: list[Entry] = field(default_factory=list)

    @property
    def levels(self) -> tuple[float | None, float | None]:
        """Return the level at first and now. There is no "at first" until the two ends share no session."""
        levels = [entry.level for entry in self.entries if entry.level is not None]
        ends = min(COMPARED, len(levels) // 2)
        return (fmean(levels[:ends]), fmean(levels[-ends:])) if ends else (None, levels[0] if levels else None)


def find_trends(flights: Sequence[Entry]) -> list[Trend]:
    trends: list[Trend] = []
    latest: dict[str, Trend] = {}
    breaks = 0
    for entry in (part for flight in flights for part in flight.by_game):
        game, now = entry.summary.game or "", _conditions(entry)
        trend = latest.get(game)
        before = trend.conditions if trend else {}
        changes = [Change(what, before[what], now[what]) for what in now if before.get(what, now[what]) != now[what]]
        if any(change.what == "ladder" for change in changes):
            changes = [change for change in changes if change.what != "ladder's version"]
        if trend is None or changes:
            breaks += bool(changes)
            trends.append(trend := Trend(game, {}, changes, breaks if changes else None))
            latest[game] = trend
        trend.conditions = before | now
        trend.entries.append(entry)
    return trends


def _conditions(entry: Entry) -> dict[str, str]:
    """Return a session's conditions. What is not known is left out, and so breaks no trend."""
    summary = entry.summary
    assists = [
        _ASSISTS.get(name, name) + ("" if value is True else f" {value}")
        for name, value in sorted(summary.assists.items())
        if value
    ]
    devices = sorted(_DEVICES.get(str(device), str(device)) for device in summary.devices)
    found = {
        "ladder": summary.ladder,
        "ladder's version": entry.ladder_digest,
        "assists": listed(assists) or "none",
        "input device": "a bot" if summary.bot else listed(devices),
        "level": summary.mode and _SETTING.get(summary.mode, "following the player"),
    }
    return {what: value for what, value in found.items() if value}
