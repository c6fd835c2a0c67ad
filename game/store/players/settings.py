"""This module defines the records that are stored for a player: comfort, prescription, calibration and the like."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any, Literal

from msgspec import Meta
from msgspec.structs import replace

from bci.translatable import Translatable
from game.errors import GameError
from game.rules.base import Assists
from game.rules.programme import is_flown, kinds
from game.rules.registry import BUILT_IN_GAMES, DEFAULT_GAME, SHARED_LADDERS, TODAY
from game.store.io.records import Record
from game.store.sessions.stand_ins import StandIns

if TYPE_CHECKING:
    from game.rules.ladder import Ladder

MODES = ("adaptive", "performance", "fixed", "yoked")
MAX_MINUTES = 24 * 60
MAX_LEVEL = 1000
FAR_APART_LEVELS = 1.5
"""From this distance on, the performance index and the fitted 80 % level are said to disagree."""


def _require_range(name: str, value: float, lowest: float, highest: float) -> None:
    if not lowest <= value <= highest:
        raise GameError(
            Translatable(
                "The {name} is {value}. Choose a value from {lowest} to {highest}.",
                name=name,
                value=value,
                lowest=lowest,
                highest=highest,
            )
        )


class Comfort(Record):
    """These settings suit the screen, the sound and the controls to a player's eyes, ears and hands."""

    text_scale: int | float = 1.0
    reduced_motion: bool = False
    volume: int | float = 0.7
    smoothing: int = 0
    colour_safe: bool = False
    fast_drop: bool = False
    music_volume: int | float | None = None
    """The music follows `volume` until it is given a volume of its own."""
    language: str | None = None
    """This is a language's code, such as "de". With None, or one that this copy lacks, the system's is used."""
    high_contrast: bool = False
    large_pointer: bool = False
    good_side: Literal["left", "right"] | None = None
    """A player who neglects one side sees this one. It moves what is drawn, and changes no rule or logged place."""
    read_aloud: bool = False
    spoken_calls: bool = True
    """While pages are read aloud, so are a game's calls, which is an assist."""

    def __post_init__(self) -> None:
        _require_range(Translatable("music volume"), self.music, 0, 1)
        _require_range(Translatable("text size"), self.text_scale, 1, 2)
        _require_range(Translatable("volume"), self.volume, 0, 1)
        _require_range(Translatable("smoothing"), self.smoothing, 0, 2)

    @property
    def music(self) -> float:
        """Return the volume of the music, from 0 to 1."""
        return self.volume if self.music_volume is None else self.music_volume

    @property
    def assists(self) -> Assists:
        """Return the settings that change a game's rules."""
        return Assists(self.smoothing, self.colour_safe)


Author = Literal["therapist", "player"]
CourseState = Literal["waiting", "active", "paused", "ended", "discharged"]


def _require_order(first: date | None, last: date | None) -> None:
    if first and last and last < first:
        raise GameError(
            Translatable("The last day, {last}, is before the first, {first}. Change one.", first=first, last=last)
        )


class Pause(Record):
    """No play is asked for from the first day of a pause to the last. Without a last day, it is open."""

    first: date
    last: date | None = None

    def __post_init__(self) -> None:
        _require_order(self.first, self.last)


class Prescription(Record):
    """A prescription says what a player is to play, how often, and between which levels."""

    game: str = DEFAULT_GAME
    ladder: str = "standard"
    minutes: int | float = 10
    days_a_week: int = 3
    mode: str = "adaptive"
    lowest: int | None = None
    highest: int | None = None
    since: str | None = None
    """This is the day on which it was prescribed, in ISO form. It is None for the defaults, which nobody prescribed."""
    left_out: tuple[str, ...] = ()
    """Today's flight holds none of these kinds."""
    start: date | None = None
    """The course of treatment begins on this day. The first release did not say; `Course.start` knows."""
    end: date | None = None
    """This is the course's last day."""
    pauses: tuple[Pause, ...] = ()
    discharged: date | None = None
    """From this day on, the player is no longer in the therapist's care."""
    revision: Annotated[int, Meta(ge=0, lt=10**9)] = 0
    """This counts the player's prescriptions from 1. The first release's are all 0."""
    by: Author = "therapist"

    def __post_init__(self) -> None:
        _require_order(self.start, self.end)
        _require_range(Translatable("number of minutes"), self.minutes, 0.01, MAX_MINUTES)
        _require_range(Translatable("number of days a week"), self.days_a_week, 1, 7)
        _require_range(Translatable("lowest level"), self.lowest or 1, 1, self.highest or MAX_LEVEL)
        if self.mode not in MODES:
            raise GameError(
                Translatable("There is no mode {mode!r}. Choose from {names}.", mode=self.mode, names=", ".join(MODES))
            )
        if self.game == TODAY and self.ladder not in SHARED_LADDERS:
            raise GameError(
                Translatable("Today's flight has no ladder {name!r}. Choose standard or gentle.", name=self.ladder)
            )
        if self.left_out and not any(is_flown(kind) for kind in kinds() if kind not in self.left_out):
            raise GameError(Translatable("Every kind of flying leg is left out. Keep one, or prescribe a single game."))

    @property
    def issued(self) -> date | None:
        """Return `since` as a date, or None if it is no day."""
        with suppress(ValueError):
            return date.fromisoformat(self.since or "")
        return None

    @property
    def terms(self) -> "Prescription":
        """Return what is asked of the player, without when and by whom it was issued."""
        return replace(self, since=None, revision=0, by="therapist")

    def pause_on(self, day: date) -> Pause | None:
        """Return the pause that holds that day."""
        return next((each for each in self.pauses if each.first <= day <= (each.last or date.max)), None)

    def state_on(self, day: date) -> CourseState:
        """Return where the course stands on that day. Play is asked for only while it is active; limits always hold."""
        if self.discharged and self.discharged <= day:
            return "discharged"
        if self.end and self.end < day:
            return "ended"
        if self.start and day < self.start:
            return "waiting"
        return "paused" if self.pause_on(day) else "active"

    @property
    def is_open(self) -> bool:
        """Return whether it was prescribed and its course is not over. Afterwards the player's own plan holds."""
        return bool(self.since) and self.state_on(date.today()) not in ("ended", "discharged")

    def for_game(self, game: str) -> "Prescription":
        """Return the prescription with the same mode and level numbers for another game."""
        from game.rules.ladder import ladder_names  # the home screen must not wait for it

        return replace(self, game=game, ladder=self.ladder if self.ladder in ladder_names(game) else "standard")

    def limits(self, top_level: int) -> tuple[int, int]:
        """Return the lowest and the highest level that may be played on the prescribed ladder."""
        return min(self.lowest or 1, top_level), min(self.highest or top_level, top_level)

    def limits_on(self, ladder: "Ladder") -> tuple[int, int]:
        """Return the limits on any ladder. On another ladder of the prescribed game, the highest speed still holds.

        The level numbers of Today's flight hold in every game, and those of one way of flying in all the others.
        """
        from game.rules.ladder import load_ladder  # the home screen must not wait for it

        if self.game == TODAY or (self.game != ladder.game and _flies_the_plane(self.game, ladder.game)):
            return self.for_game(ladder.game).limits_on(ladder)
        top = len(ladder.speeds)
        if (ladder.game, ladder.name) == (self.game, self.ladder):
            return self.limits(top)
        if ladder.game != self.game or self.highest is None:
            return 1, top
        fastest = max(load_ladder(self.game, self.ladder).speeds[: self.highest])
        return 1, max(1, sum(speed <= fastest for speed in ladder.speeds))


def _flies_the_plane(*games: str) -> bool:
    return all(game == DEFAULT_GAME or (game in BUILT_IN_GAMES and is_flown(game)) for game in games)


class GameChoice(Record):
    """A game choice is what the player picked for themselves. It never outranks a later prescription."""

    game: str
    ladder: str
    under: Prescription
    """The choice holds for as long as this is the prescription."""


def spread_over_week(days: int) -> tuple[int, ...]:
    """Return so many weekdays, from Monday as 0, with rests between them."""
    return tuple(7 * number // days for number in range(days))


class OwnPlan(Record):
    """A player chooses these minutes, days and hour. A prescription outranks the minutes and the number of days."""

    minutes: int | float = 10
    weekdays: Annotated[tuple[Annotated[int, Meta(ge=0, le=6)], ...], Meta(min_length=1, max_length=7)] = (0, 2, 4)
    """Monday is 0."""
    hour: Annotated[int, Meta(ge=0, le=23)] = 10

    def __post_init__(self) -> None:
        _require_range("number of minutes", self.minutes, 0.01, MAX_MINUTES)


class LogbookNote(Record):
    """This note holds what the home screen shows of the logbook, so that it need not read any session."""

    stops: Annotated[int, Meta(ge=0, lt=10**9)] = 0
    days: tuple[str, ...] = ()
    """These are the latest days flown, in ISO form."""


class CalibrationLevel(Record):
    """This is one level's row of a calibration: total collected, total missed, obstacles hit, and the index."""

    level: int
    tc: int | float
    tm: int | float
    oh: int | float
    pi: float
    pi_percent: float
    fitted: float | None = None
    """The fitted curve gives this success at the level, from 0 to 1."""

    @property
    def success(self) -> float | None:
        """Return the share of trials that succeeded, or None if there were none."""
        return self.tc / (self.tc + self.tm) if self.tc + self.tm else None


class Calibration(Record):
    """A calibration holds the levels that were found to suit a player on one ladder."""

    easy: int
    optimal: int
    hard: int
    levels: Sequence[CalibrationLevel] = []
    level_80: float | None = None
    """The fitted curve gives 80 % success at this level."""
    shortened: bool = False
    """The run ended early, so `optimal` comes from `level_80` and not from the performance index."""
    too_hard: bool = False
    """Even level 1 was too much."""
    override: int | None = None
    """The therapist chose this level in place of `optimal`."""
    session: str | None = None

    def __post_init__(self) -> None:
        for level in (self.easy, self.optimal, self.hard, self.start):
            _require_range(Translatable("level"), level, 1, MAX_LEVEL)

    @property
    def start(self) -> int:
        """Return the level at which fixed play and protocols begin."""
        return self.override or self.optimal

    @property
    def estimates_disagree(self) -> bool:
        """Return whether the performance index and the fitted curve are far apart."""
        if self.level_80 is None or self.shortened:
            return False
        return abs(self.optimal - self.level_80) >= FAR_APART_LEVELS

    @property
    def adaptive_start(self) -> int:
        """Return the level at which adaptive play begins: the fitted one if the index is far from it."""
        if self.override or self.level_80 is None or not self.estimates_disagree:
            return self.start
        return max(1, min(round(self.level_80), len(self.levels) or MAX_LEVEL))


class CalibrationProgress(Record):
    """An interrupted calibration leaves the levels that it completed, so that it can be resumed."""

    seconds: int | float
    """Each level lasted this long."""
    rows: Sequence[tuple[int, int, int, int]]
    """A row holds the level, TC, TM and OH."""


class UnfinishedCalibration(Record):
    """This is the progress of an interrupted calibration, with the session that made it."""

    session: str
    value: CalibrationProgress


class ControllerState(Record):
    """This is what a controller had learned of the player when a session ended."""

    session: str
    value: Any
    """Only the controller knows its shape, and checks it."""
    without_eeg: Any = None
    """This is the state of its twin, which has never had EEG. It is None until EEG has had a say in `value`."""
    stand_ins: StandIns | None = None
    """It was learned with these stand-ins. The first release did not say, so its sessions have to be looked at."""


class SettledLevel(Record):
    """This is the level at which a session of play settled, just under which the next one starts."""

    session: str
    level: int
    override: int | None = None
    """The therapist's override was this at the time, so that a new one can be told from it."""

    def __post_init__(self) -> None:
        _require_range(Translatable("level"), self.level, 1, MAX_LEVEL)


class SessionOrigin(Record):
    """Every value that was learned in a session names it, so that it can be excluded or erased with the session."""

    session: str | None = None
