"""This module words a player's progress for screens, reports and commands, and writes the note for the record."""

from collections.abc import Mapping
from datetime import date

from game.analysis.ability.assessment import Estimate, GameProgress, LevelChange
from game.analysis.ability.change import FEWEST_SESSIONS, Direction
from game.analysis.player.attendance import RECENT_DAYS, Adherence
from game.analysis.player.details import TaskDetails
from game.analysis.player.details_text import weaker_side_sentences
from game.analysis.player.progress import CaseloadEntry, PlayerProgress
from game.rules.registry import game_title
from game.store.players.course import Course
from game.text import format_date, format_list, format_number, tr


def minutes_text(minutes: float) -> str:
    """Return a number of minutes without needless decimals, such as "10" or "0.5"."""
    decimals = next((each for each in (0, 1) if abs(minutes - round(minutes, each)) < 1e-9), 2)
    return format_number(minutes, decimals)


def ago_text(day: date | None, today: date) -> str:
    """Return how long ago a day was, such as "3 days ago". None gives "Not yet"."""
    if day is None:
        return tr("progress.day.never")
    if not 0 <= (age := (today - day).days) < RECENT_DAYS:
        return format_date(day, "short")
    return tr("progress.day.ago", count=age) if age else tr("progress.day.today")


def ability_text(ability: Estimate) -> str:
    """Return an ability with its interval, such as "5.2 (4.6 to 5.9)", or the interval alone if that is very wide."""
    if ability.is_vague:
        return tr("progress.vague_ability", low=ability.low, high=ability.high)
    return tr("progress.ability", level=ability.level, low=ability.low, high=ability.high)


def change_text(change: LevelChange) -> str:
    """Return a verdict in a few words, such as "Fell, 6.3 to 3.7"."""
    return tr(f"progress.change.{change.direction}", before=change.before, after=change.after)


def conditions_text(game: GameProgress) -> str | None:
    """Return a sentence on the latest change of input device, assists or ladder, if the trend shows one."""
    if (session := next((each for each in reversed(game.trend) if each.changed), None)) is None:
        return None
    what = format_list(tr(f"progress.condition.{name}") for name in session.changed)
    day = format_date(session.day, "day") if session.day else "?"
    return tr("progress.condition.changed", what=what, day=day)


def adherence_short(adherence: Adherence) -> str:
    """Return the minutes played against those prescribed, for a list."""
    minutes = minutes_text(adherence.minutes)
    if adherence.prescribed_minutes is None:
        return tr("progress.adherence.short_free", minutes=minutes)
    return tr("progress.adherence.short", minutes=minutes, prescribed=minutes_text(adherence.prescribed_minutes))


def adherence_text(adherence: Adherence) -> str:
    """Return a sentence on the minutes and days played, against those prescribed if there are any."""
    return tr(
        "progress.adherence.free" if adherence.prescribed_minutes is None else "progress.adherence.against",
        first=format_date(adherence.first, "day"),
        last=format_date(adherence.last, "day"),
        minutes=minutes_text(adherence.minutes),
        prescribed=minutes_text(adherence.prescribed_minutes or 0),
        days=adherence.days,
        prescribed_days=adherence.prescribed_days,
    )


def reasons_text(entry: CaseloadEntry) -> str:
    """Return a player's flags in a few words each, or else the state of their course."""
    flags = [tr("progress.seen", reason=flag.short) if flag.seen else flag.short for flag in entry.flags]
    if not flags and entry.next_step == "study":
        return tr("therapist.step.study.short")
    return "; ".join(flags) or tr(f"progress.state.{entry.state or 'unprescribed'}")


def course_text(course: Course, today: date) -> str:
    """Return what is prescribed and since when, and where the course stands."""
    if (now := course.current) is None or (start := course.start) is None:
        return tr("progress.course.none")
    sentences = [
        tr(
            "progress.course.terms",
            start=format_date(start),
            game=game_title(now.game),
            minutes=minutes_text(now.minutes),
            count=now.days_a_week,
        )
    ]
    if now.issued and now.issued > start:
        sentences.append(tr("progress.course.changed", day=format_date(now.issued)))
    if course.is_on_its_way(now):
        sentences.append(tr("progress.course.on_its_way"))
    if now.mode == "fixed":
        sentences.append(tr("progress.course.fixed"))
    sentences += [
        tr(f"progress.course.{name}", level=level) for name in ("lowest", "highest") if (level := getattr(now, name))
    ]
    state, pause = now.state_on(today), now.pause_on(today)
    if state == "paused" and pause:
        sentences.append(tr("progress.course.paused", day=format_date(pause.first)))
    if state == "discharged" and now.discharged:
        sentences.append(tr("progress.course.discharged", day=format_date(now.discharged)))
    elif now.end:
        sentences.append(tr("progress.course.end", day=format_date(now.end)))
    return " ".join(sentences)


def record_note(progress: PlayerProgress, details: Mapping[str, TaskDetails] | None = None) -> str:
    """Return one plain paragraph for the medical record. With `read_details`, it names a weaker side too."""
    sentences = [
        tr("progress.note.opening", name=progress.name, day=format_date(progress.day)),
        tr("progress.simulated") if progress.simulated else "",
        course_text(progress.attendance.course, progress.day),
    ]
    if progress.adherence and progress.sessions:
        sentences.append(adherence_text(progress.adherence))
    elif progress.next_step != "study":
        sentences.append(tr("progress.note.no_play"))
    if progress.next_step == "study":
        sentences.append(tr("progress.note.in_study"))
    if progress.last_heard:
        sentences.append(tr("progress.note.heard", day=format_date(progress.last_heard)))
    if games := [each for each in progress.games.values() if each.current]:
        sentences += [tr("progress.note.ability"), *map(_game_sentence, games)]
        sentences.append(next(filter(None, map(conditions_text, games)), ""))
    if progress.withheld:
        sentences.append(tr("progress.withheld"))
    told = ("fall", "slide", "falls", "ending", "ended")  # the sentences above have said these
    sentences += [flag.finding for flag in progress.flags if flag.wording not in told]
    sentences += [*weaker_side_sentences(details or {}), tr("progress.note.closing")]
    return " ".join(filter(None, sentences)).replace("\N{NO-BREAK SPACE}", " ")


def _game_sentence(game: GameProgress) -> str:
    lately = game.recent.direction == game.change
    change, key = game.recent if lately else game.since_start, str(game.change)
    if game.change in (Direction.FELL, Direction.ROSE):
        key += "_lately" if lately else "_since_start"
    elif game.change == Direction.UNKNOWN and game.comparable < FEWEST_SESSIONS:
        key = "too_few"
    elif game.change == Direction.STEADY != game.since_start.direction:
        key = "steady_lately"
    values = {"game": game_title(game.game), "ability": ability_text(game.ability)}
    return tr(f"progress.note.{key}", before=change.before, after=change.after, **values)
