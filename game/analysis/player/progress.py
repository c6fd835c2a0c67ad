"""This module holds the one record of a player's progress, from which screens, reports and commands take every number.

It is made in two steps. `read_findings` does the slow work, which does not depend on the date and so can be cached, and
`caseload_entry` adds what does.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date

from msgspec.structs import asdict, replace

from bci.plugins import PluginError
from game.analysis.ability.assessment import Assessment, GameProgress, assess
from game.analysis.ability.change import Direction
from game.analysis.ability.histories import counted_play
from game.analysis.dates import day_of
from game.analysis.player.attendance import RECENT_DAYS, Adherence, Attendance, rounded_minutes, seconds_by_day
from game.analysis.player.calendar_flags import absence_flags, ending_flags
from game.analysis.player.flags import Flag
from game.analysis.player.play_flags import play_flags, usable_share
from game.analysis.player.setup import NextStep, enrolled_codes, setup_step
from game.errors import GameError
from game.store.computer import chosen_headset
from game.store.io.records import DamagedFile, Record
from game.store.players.contact import last_contact, side_of
from game.store.players.course import read_course
from game.store.players.player import Player
from game.store.players.record import SeenFlag, read_record, seen_flags
from game.store.players.requests import open_request
from game.store.players.settings import CourseState, Prescription
from game.store.sessions.summary import Summary

SMALL_TREND = 12
UNREADABLE = Flag("unreadable", "unreadable")


class SmallTrend(Record):
    """A small trend is the ability in the latest sessions of one game: one that fell, or else the most played."""

    game: str
    levels: tuple[float, ...]
    change: Direction


class CaseloadEntry(Record):
    """An entry is what the caseload shows of one player on one day."""

    code: str
    name: str
    flags: tuple[Flag, ...]
    """The unseen come first, and then the most urgent."""
    record_number: str = ""
    simulated: bool = False
    """A bot played all the sessions that count."""
    state: CourseState | None = None
    """It is None if nothing was ever prescribed."""
    next_step: NextStep = "none"
    last_played: date | None = None
    last_heard: date | None = None
    """The latest news from the player's home computer was sent on this day."""
    adherence: Adherence | None = None
    """This covers the last four weeks of which all play is known. It is None only if the player cannot be read."""
    trend: SmallTrend | None = None


class PlayerProgress(CaseloadEntry, kw_only=True):
    """This is all that a therapist is shown of one player on one day. `progress_text` words it."""

    day: date
    games: dict[str, GameProgress]
    sessions: int
    minutes: float
    attendance: Attendance
    withheld: bool
    """Some sessions belong to a blind study, and so say nothing of ability."""
    usable_eeg: float | None
    """This share of their own EEG was usable in the last four weeks."""


class Findings(Record):
    """Findings are what a player's files say, whatever the date."""

    code: str
    name: str
    record_number: str
    simulated: bool
    at_clinic: bool
    attendance: Attendance
    flags: tuple[Flag, ...]
    seen: dict[str, SeenFlag]
    setup_step: NextStep
    trend: SmallTrend | None


def player_progress(
    player: Player, today: date | None = None, sessions: Sequence[Summary] | None = None
) -> PlayerProgress:
    """Return a player's progress. A caller who has `player.sessions()` already may pass them."""
    today = today or date.today()
    flights = counted_play(player.sessions() if sessions is None else sessions)
    assessment = assess(flights)
    findings = read_findings(player, flights, assessment)
    return PlayerProgress(
        **asdict(caseload_entry(findings, today, enrolled_codes(), has_headset=chosen_headset() != "none")),
        day=today,
        games=assessment.games,
        withheld=any(each.blind for each in flights),
        sessions=len(flights),
        minutes=rounded_minutes(sum(each.seconds for each in flights) / 60),
        attendance=findings.attendance,
        usable_eeg=usable_share([each for each in flights if (today - (day_of(each) or date.min)).days < RECENT_DAYS]),
    )


def read_findings(player: Player, flights: Sequence[Summary], assessment: Assessment) -> Findings:
    """Return the findings on a player, given their `counted_play` and its assessment."""
    course, number = read_course(player), ""
    flags = play_flags(flights, assessment, course.current or Prescription())
    if request := open_request(player):
        flags.append(Flag("request", "request", subject=request.id))
    step: NextStep = "none"
    try:
        step = setup_step(player)
    except (GameError, PluginError):  # a damaged prescription or level file must not hide a fall
        flags.append(UNREADABLE)
    with suppress(DamagedFile):
        number = read_record(player).number
    return Findings(
        player.code,
        player.name,
        number,
        simulated=bool(flights) and flights[0].bot,
        at_clinic=side_of(player) == "clinic",
        attendance=Attendance(seconds_by_day(flights), course, last_contact(player)),
        flags=tuple(flags),
        seen=seen_flags(player),
        setup_step=step,
        trend=_small_trend(assessment),
    )


def caseload_entry(findings: Findings, today: date, enrolled: Collection[str], *, has_headset: bool) -> CaseloadEntry:
    """Return what the findings mean on that day. `enrolled` holds the result of `enrolled_codes`."""
    attendance, step = findings.attendance, findings.setup_step
    prescription = attendance.course.current
    state = prescription.state_on(today) if prescription else None
    if findings.code in enrolled and not prescription:
        step = "study"
    elif step == "train" and not has_headset:
        step = "none"
    flags = []
    if state in (None, "active", "ended"):
        flags = [*findings.flags, *ending_flags(prescription.end if prescription else None, today)]
        if state != "ended" and step != "study":
            flags += absence_flags(attendance, today, at_clinic=findings.at_clinic)
    flags = [replace(each, seen=each.is_covered_by(findings.seen.get(each.kind), today)) for each in flags]
    return CaseloadEntry(
        findings.code,
        findings.name,
        tuple(sorted(flags, key=lambda flag: flag.rank)),
        findings.record_number,
        findings.simulated,
        state,
        step,
        attendance.last_played(today),
        attendance.contact.until if attendance.contact else None,
        attendance.recent(today),
        findings.trend,
    )


def _small_trend(assessment: Assessment) -> SmallTrend | None:
    games = assessment.games.values()
    main = max(games, key=lambda each: (each.current, each.change == Direction.FELL, each.sessions), default=None)
    if main is None:
        return None
    shown = main.trend[-SMALL_TREND:]
    if main.change != Direction.FELL:  # without the marks of a chart, a change of conditions would look like a trend
        shown = shown[max((index for index, each in enumerate(shown) if each.changed), default=0) :]
    return SmallTrend(main.game, tuple(each.ability.level for each in shown), main.change)
