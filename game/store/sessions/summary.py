"""A summary describes a session in a few numbers."""

from typing import Annotated, Any, NamedTuple

import msgspec
from msgspec import Meta
from msgspec.structs import replace

from game.rules.registry import TODAY
from game.store.computer import Site
from game.store.io.records import MutableRecord, Record
from game.store.sessions.disclosure import UNBLINDS
from game.store.sessions.header import Ending, Mode, Purpose
from game.store.sessions.stand_ins import StandIns, stand_ins

Count = Annotated[int, Meta(ge=0, lt=10**9)]
_HELP_SECONDS, _HELP_MISSES = 20, 5


class EegSummary(MutableRecord):
    """These totals say how much of a session's EEG was usable, and what it was used for."""

    windows: Count = 0
    usable: Count = 0
    mean_engagement: float | None = None
    steered: Annotated[Count | None, UNBLINDS] = 0
    """This counts the decisions in which the controller took the EEG into account."""
    simulated: bool = False
    trusted: bool = False
    replayed: bool = False
    """It was played back from a file."""
    changed: Annotated[Count | None, UNBLINDS] = None
    """This counts the decisions that differ from those of the controller's twin without EEG. None means unknown."""


class SpeedTrials(NamedTuple):
    """These are the counted trials at one speed."""

    speed: Annotated[float, Meta(gt=0, lt=1e9)]
    successes: Count
    failures: Count


class GameTotals(Record):
    """These totals describe the play of one game on one ladder, in a block or in a whole session."""

    game: str
    ladder: str
    practice: bool
    seconds: Annotated[float, Meta(ge=0, lt=1e9)]
    collected: Count
    missed: Count
    hits: Count
    best_run: Count
    levels: tuple[Count, ...]
    """Each decision adds the level that it chose."""
    trials: tuple[SpeedTrials, ...]
    """They are in order of speed. A practice has none, since it cannot go wrong."""
    spoken_calls: bool = False
    """Its calls were read aloud. Unlike the other assists, this differs between the games of one session."""


class Summary(MutableRecord):
    """A summary is what lists, logbooks and reports know of a session without reading its log."""

    session: str
    """This is the name of its folder. Names sort in the order of play, whatever the calendar said."""
    started: str = ""
    """The local time is in ISO form."""
    purpose: Purpose = Purpose.PLAY
    ending: Ending = Ending.INTERRUPTED
    seconds: Annotated[float, Meta(ge=0, lt=1e9)] = 0.0
    """This is the time played in games, without rests and absences, or the whole length if it had no game."""
    game: str | None = None
    """This is its first game, or `today` for Today's flight, whose games are in `games`."""
    ladder: str | None = None
    mode: Annotated[Mode | None, UNBLINDS] = None
    controller: Annotated[str | None, UNBLINDS] = None
    collected: Count = 0
    missed: Count = 0
    hits: Count = 0
    best_run: Count = 0
    """This is the largest number of successes in a row."""
    levels: Annotated[list[Count], UNBLINDS] = msgspec.field(default_factory=list)
    """Each decision adds the level that it chose."""
    eeg: EegSummary | None = None
    """It is None without a headset."""
    assists: dict[str, Any] = msgspec.field(default_factory=dict)
    devices: list[str] = msgspec.field(default_factory=list)
    """These input devices were used, in this order."""
    bot: bool = False
    study: str | None = None
    blind: bool = False
    """Its study is blind, so the fields that unblind are withheld."""
    excluded: bool = False
    problem: str | None = None
    """This says why the session could not be read whole."""
    answers: list[str] = msgspec.field(default_factory=list)
    """The player gave these answers about the pace, in this order."""
    games: Annotated[list[GameTotals], UNBLINDS] = msgspec.field(default_factory=list)
    """Each game and ladder has its totals, in the order of play."""
    position: Count | None = None
    """It flew towards the stop at this position on the route."""
    site: Site | None = None
    """It was at the clinic or at home. The first release did not say."""

    @property
    def lacks_games(self) -> bool:
        """Return whether `games` has yet to be counted from the log, as for the first release's summaries."""
        return self.game is not None and not self.games

    @property
    def games_learned(self) -> list[str]:
        """Return the games that it has taught: those played past any practice, or one whose practice was finished."""
        if self.game == TODAY:
            return [*dict.fromkeys(each.game for each in self.games if each.seconds and not each.practice)]
        return [self.game] if self.game and self.complete else []

    @property
    def needs_help(self) -> bool:
        """Return whether so little succeeded that the player probably did not know what to do."""
        nothing = not self.collected and self.seconds >= _HELP_SECONDS
        return self.game is not None and (nothing or (self.missed >= _HELP_MISSES and 4 * self.collected < self.missed))

    def by_game(self) -> list["Summary"]:
        """Return a summary for each game of Today's flight, without its practice. Other sessions stay whole."""
        if self.game != TODAY:
            return [self]
        names = ("game", "ladder", "seconds", "collected", "missed", "hits", "best_run")
        return [
            replace(self, **{name: getattr(each, name) for name in names}, levels=[*each.levels], games=[each])
            for each in self.games
            if not each.practice
        ]

    @property
    def complete(self) -> bool:
        return self.ending == Ending.FINISHED

    @property
    def simulated_eeg(self) -> bool:
        return self.eeg is not None and self.eeg.simulated

    @property
    def stand_ins(self) -> StandIns:
        replayed = self.eeg is not None and self.eeg.replayed
        return stand_ins(bot=self.bot, simulated_eeg=self.simulated_eeg, replayed_eeg=replayed)

    @property
    def success(self) -> float | None:
        """Return the share of trials that succeeded. A blind study withholds it, since a controller holds it steady."""
        trials = self.collected + self.missed
        return self.collected / trials if trials and not self.blind else None

    @property
    def mean_level(self) -> float | None:
        return sum(self.levels) / len(self.levels) if self.levels else None
