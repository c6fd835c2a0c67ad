"""A session's summary is counted from its events, in the same way during play and after a crash."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict

from msgspec.structs import replace

from game.rules.base import TICK_RATE
from game.rules.registry import TODAY
from game.store.sessions import events
from game.store.sessions.game_settings import GameSettings
from game.store.sessions.game_totals import BlockTally, by_game
from game.store.sessions.header import Header
from game.store.sessions.summary import EegSummary, GameTotals, Summary


def count_changed(decisions: Iterable[events.DecisionMade]) -> int | None:
    """Return how many decisions under a trusted model differ from the twin's without EEG, or None if none ran."""
    pairs = [(decision.level, decision.level_without_eeg) for decision in decisions if decision.eeg]
    return None if any(twin is None for _, twin in pairs) else sum(level != twin for level, twin in pairs)


class Tally:
    """A tally takes a session's events one by one, and can give its summary at any moment."""

    def __init__(self, session: str, header: Header) -> None:
        self._summary = Summary(session, header.started, header.purpose, bot=header.bot is not None, study=header.study)
        self._summary.position, self._today = header.position, header.today
        self._summary.site = header.site
        if header.eeg != "none":
            self._summary.eeg = EegSummary(changed=0)
        self._counts: Counter[str] = Counter()
        self._in_game = self._scored = False
        self._block: BlockTally | None = None
        self._earlier_blocks: list[GameTotals] = []
        self._ticks = self._block_ticks = self._run = self._estimates = 0
        self._last = self._engagement = 0.0

    def add(self, event: events.Event) -> None:
        self._last = max(self._last, event.t)
        if self._block:
            self._block.add(event)
        match event:
            case events.Inputs() if self._in_game:
                self._block_ticks = event.until
            case events.OutcomeSeen() if self._scored:
                self._count(event.kind, bool(event.detail.get("ends_run")))
            case events.BlockStarted():
                self._begin_block(event.game)
            case events.PlayerAbsent():
                self._ticks -= event.tick - event.since
                self._counts.subtract(event.uncounted if self._scored else {})
            case events.DecisionMade():
                self._add_decision(event)
            case events.PaceAnswered():
                self._summary.answers.append(event.pace)
            case events.SteadyingChanged():
                self._note_assist("smoothing", max(event.smoothing, self._summary.assists.get("smoothing", 0)))
            case events.CallsSpoken():
                self._note_assist("spoken_calls", True)
            case events.InputDeviceUsed() if event.device not in self._summary.devices:
                self._summary.devices.append(event.device)
            case events.SessionEnded():
                self._summary.ending = event.ending
            case _:
                self._add_eeg(event)

    def game_blocks(self) -> list[GameTotals]:
        """Return the totals of each game block so far."""
        return [*self._earlier_blocks, *([self._block.totals()] if self._block else [])]

    def summary(self) -> Summary:
        summary, counts = self._summary, +self._counts
        seconds = (self._ticks + self._block_ticks) / TICK_RATE if summary.game else self._last
        engagement = self._engagement / self._estimates if self._estimates else None
        return replace(
            summary,
            seconds=round(max(0.0, seconds), 3),
            collected=counts["success"],
            missed=counts["failure"],
            hits=counts["penalty"],
            levels=[*summary.levels],
            answers=[*summary.answers],
            games=by_game(self.game_blocks()),
            eeg=summary.eeg and replace(summary.eeg, mean_engagement=engagement),
        )

    @property
    def _eeg(self) -> EegSummary:
        self._summary.eeg = self._summary.eeg or EegSummary(changed=0)
        return self._summary.eeg

    def _begin_block(self, game: GameSettings | None) -> None:
        self._ticks, self._block_ticks = self._ticks + self._block_ticks, 0
        self._in_game, summary = game is not None, self._summary
        self._earlier_blocks, self._block = self.game_blocks(), BlockTally(game) if game else None
        # A practice within Today's flight counts as time flown, but its trials cannot be missed.
        self._scored = game is not None and not (self._today and game.practice)
        if game and summary.game is None:
            summary.game, summary.ladder = TODAY if self._today else game.game, game.ladder_name
            summary.assists = {**asdict(game.assists), "fast_drop": bool(game.options.get("fast_drop"))}
            if game.control:
                summary.mode, summary.controller = game.control.mode, game.control.controller
        elif game and game.control and self._today and summary.mode is None:  # it began with a practice
            summary.mode, summary.controller = game.control.mode, game.control.controller

    def _note_assist(self, name: str, value: object) -> None:
        self._summary.assists = {**self._summary.assists, name: value}

    def _count(self, kind: str, ends_run: bool) -> None:
        self._counts[kind] += 1
        self._run = self._run + 1 if kind == "success" else 0 if kind == "failure" or ends_run else self._run
        self._summary.best_run = max(self._summary.best_run, self._run)

    def _add_decision(self, decision: events.DecisionMade) -> None:
        self._summary.levels.append(decision.level)
        if decision.used_eeg:
            self._eeg.steered = (self._eeg.steered or 0) + 1
        if decision.eeg and self._eeg.changed is not None:
            changed = count_changed([decision])
            self._eeg.changed = None if changed is None else self._eeg.changed + changed

    def _add_eeg(self, event: events.Event) -> None:
        match event:
            case events.EegWindow():
                self._eeg.windows += 1
                self._eeg.usable += event.usable
                if event.engagement is not None:
                    self._engagement += event.engagement
                    self._estimates += 1
            case events.HeadsetConnected():
                self._eeg.simulated |= event.simulated
                self._eeg.replayed |= event.replayed
            case events.ModelUsed():
                self._eeg.trusted = event.trusted
