"""A session in a few numbers, counted from its events in the same way during play and after a crash."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from game.rules.base import TICK_RATE
from game.store.players.settings import Stored

Event = Mapping[str, Any]
COUNTED = {"success": "collected", "failure": "missed", "penalty": "hits"}


@dataclass
class Summary(Stored):
    session: str
    """The name of its folder. Names sort in the order of play, whatever the calendar said."""
    started: str = ""
    """Local time in ISO form."""
    purpose: str = "play"
    """play, practice, calibration, training, baseline, monitor, protocol or demo."""
    ending: str = "interrupted"
    """finished, stopped (by the user), gap (a long pause) or interrupted (a crash, or still running)."""
    seconds: float = 0.0
    """Played in games, without rests and absences; the whole length if it had no game."""
    game: str | None = None
    ladder: str | None = None
    mode: str | None = None
    controller: str | None = None
    collected: int = 0
    missed: int = 0
    hits: int = 0
    best_run: int = 0
    """The most successes in a row."""
    levels: list[int] = field(default_factory=list)
    """One a decision."""
    eeg: dict[str, Any] | None = None
    """windows, usable, mean_engagement, steered, simulated, trusted; None without a headset."""
    assists: dict[str, Any] = field(default_factory=dict)
    devices: list[str] = field(default_factory=list)
    """The input devices that were used, in order."""
    bot: bool = False
    study: str | None = None
    blind: bool = False
    """Its study is blind, so the mode, controller, levels and `steered` are withheld."""
    excluded: bool = False
    problem: str | None = None
    """Why it could not be read whole."""

    @classmethod
    def checked(cls, content: Event) -> "Summary":
        """From a file. A value of the wrong kind raises here, so that the caller can count again from the log."""
        found, blank = cls.from_json(content), cls("")
        for name, value in vars(found).items():
            usual = type(getattr(blank, name))
            kinds = (dict, usual) if name == "eeg" else (str, usual) if usual is type(None) else usual
            if not isinstance(value, kinds) or (isinstance(value, int | float) and not 0 <= value < 1e9):
                raise TypeError(name)
        if sum(found.levels) < 0 or (found.eeg and found.eeg.keys() != _no_windows().keys()):
            raise TypeError("levels or eeg")
        return found

    @property
    def complete(self) -> bool:
        return self.ending == "finished"

    @property
    def success(self) -> float | None:
        trials = self.collected + self.missed
        return self.collected / trials if trials else None

    @property
    def mean_level(self) -> float | None:
        return sum(self.levels) / len(self.levels) if self.levels else None


class Tally:
    def __init__(self, session: str, header: Event) -> None:
        self._summary = Summary(session, str(header.get("started", "")), str(header.get("purpose", "play")))
        self._summary.bot, self._summary.study = header.get("bot") is not None, header.get("study")
        if header.get("eeg", "none") != "none":
            self._summary.eeg = _no_windows()
        self._in_game = False
        self._ticks = self._block_ticks = self._run = self._estimates = 0
        self._last = self._engagement = 0.0

    def add(self, event: Event) -> None:
        self._last = max(self._last, float(event["t"]))
        if count := getattr(self, f"_on_{event['type']}", None):
            count(event)

    def summary(self) -> Summary:
        summary = self._summary
        seconds = (self._ticks + self._block_ticks) / TICK_RATE if summary.game else self._last
        eeg = summary.eeg and {
            **summary.eeg,
            "mean_engagement": self._engagement / self._estimates if self._estimates else None,
        }
        return replace(summary, seconds=round(seconds, 3), eeg=eeg, levels=[*summary.levels])

    @property
    def _eeg(self) -> dict[str, Any]:
        self._summary.eeg = self._summary.eeg or _no_windows()
        return self._summary.eeg

    def _on_block(self, event: Event) -> None:
        self._ticks, self._block_ticks = self._ticks + self._block_ticks, 0
        self._in_game = event["kind"] == "game"
        summary, settings = self._summary, event["settings"]
        if self._in_game and summary.game is None:
            summary.game, summary.ladder = str(settings["game"]), str(settings["ladder_name"])
            summary.assists = {**settings["assists"], "fast_drop": bool(settings["options"].get("fast_drop"))}
            if steering := settings["steering"]:
                summary.mode, summary.controller = str(steering["mode"]), str(steering["controller"])

    def _on_inputs(self, event: Event) -> None:
        if self._in_game:
            self._block_ticks = int(event["until"])

    def _on_outcome(self, event: Event) -> None:
        if self._in_game and (name := COUNTED.get(event["kind"])):
            setattr(self._summary, name, getattr(self._summary, name) + 1)
            self._run = self._run + 1 if name == "collected" else 0 if name == "missed" else self._run
            self._summary.best_run = max(self._summary.best_run, self._run)

    def _on_absent(self, event: Event) -> None:
        self._ticks -= int(event["tick"]) - int(event["since"])
        for kind, name in COUNTED.items():
            setattr(self._summary, name, getattr(self._summary, name) - int(event["uncounted"].get(kind, 0)))

    def _on_decision(self, event: Event) -> None:
        self._summary.levels.append(int(event["level"]))
        if event["used_eeg"]:
            self._eeg["steered"] += 1

    def _on_window(self, event: Event) -> None:
        self._eeg["windows"] += 1
        self._eeg["usable"] += bool(event["usable"])
        if event["engagement"] is not None:
            self._engagement += float(event["engagement"])
            self._estimates += 1

    def _on_connected(self, event: Event) -> None:
        self._eeg["simulated"] |= bool(event["simulated"])

    def _on_model(self, event: Event) -> None:
        self._eeg["trusted"] = bool(event["trusted"])

    def _on_device(self, event: Event) -> None:
        if event["device"] not in self._summary.devices:
            self._summary.devices.append(str(event["device"]))

    def _on_end(self, event: Event) -> None:
        self._summary.ending = str(event["ending"])


def _no_windows() -> dict[str, Any]:
    return {"windows": 0, "usable": 0, "mean_engagement": None, "steered": 0, "simulated": False, "trusted": False}
