"""Where a player stands: when they last played, how that compares with the prescription, and what comes next."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from game.analysis.player.adherence import RECENT_DAYS, Period, adherence, day_of
from game.errors import GameError
from game.screens.therapist.base import day_words
from game.session.plans.calibration import TOO_HARD, has_practised, stuck_level, unfinished_rows
from game.session.plans.play import chosen_ladder
from game.store.computer import chosen_headset
from game.store.players.logbook import read_logbook
from game.store.players.player import Player
from game.store.sessions.summary import Summary
from game.store.studies.study import all_studies
from game.text import tr

_TOO_EASY = 0.92


@dataclass(frozen=True)
class PlayerStatus:
    last_play: str
    adherence: str
    step: str
    """A key of the catalogue's [therapist.step]."""


def enrolled_codes() -> set[str]:
    """Of the players whom a study is leading, who need no prescription."""
    with suppress(GameError):  # the studies' own pages explain a damaged file
        people = (person for study in all_studies() for person in study.people())
        return {person.player.code for person in people if not person.enrolment.withdrawn}
    return set()


def standing_of(player: Player, today: date, enrolled: Collection[str] = ()) -> PlayerStatus:
    flights = read_logbook(player).flights
    recent = adherence(flights, player.prescriptions(), today)
    in_study = player.code in enrolled and not player.prescription.since
    step = "study" if in_study else _setting_up(player) or _following_up(player, flights, recent)
    return PlayerStatus(_last_play(flights, today), _adherence(recent), step)


def _last_play(flights: list[Summary], today: date) -> str:
    if not flights:
        return tr("therapist.day.never")
    if (day := day_of(flights[-1])) and 0 <= (age := (today - day).days) < RECENT_DAYS:
        words = tr("therapist.day.ago", count=age) if age else tr("therapist.day.today")
    else:
        words = day_words(day)
    return tr("therapist.simulated", words=words) if flights[-1].bot else words


def _adherence(recent: Period) -> str:
    if recent.prescribed is not None and recent.prescribed <= 1 and not recent.played:
        return tr("therapist.adherence.new")
    if not (due := round(recent.prescribed or 0)):
        return tr("therapist.adherence.free", count=recent.played)
    return tr("therapist.adherence.against", days=recent.played, count=due)


def _setting_up(player: Player) -> str | None:
    ladder = chosen_ladder(player)
    if unfinished_rows(player, ladder):
        return "resume"
    if player.calibration(ladder.game, ladder.name) is None:
        return "calibrate" if has_practised(player, ladder.game) else "practise"
    return None if player.prescription.since else "prescribe"


def _following_up(player: Player, flights: list[Summary], recent: Period) -> str:
    """The most pressing first. The headset can wait."""
    prescription, due = player.prescription, recent.prescribed or 0
    if due >= prescription.days_a_week and 2 * recent.played < due:  # not within the first week
        return "ask"
    if flights and flights[-1].started[:10] >= str(prescription.since) and (stuck := _stuck(flights[-1])):
        return stuck
    has_headset = prescription.mode == "adaptive" and chosen_headset() != "none"
    if has_headset and not any(card.trusted for card in player.models.cards()):
        return "train"
    return "none"


def _stuck(flight: Summary) -> str | None:
    if stuck_level(flight) is None or flight.success is None:
        return None
    return "ease" if flight.success < TOO_HARD else "raise" if flight.success > _TOO_EASY else None
