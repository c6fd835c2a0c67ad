"""This module finds when a player last played, how that compares with the prescription, and what should come next."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Literal

from game.analysis.player.adherence import Period, adherence
from game.analysis.player.advice import limit_advice
from game.errors import GameError
from game.rules.registry import TODAY
from game.session.plans.calibration import unfinished_rows
from game.session.plans.play import chosen_ladder
from game.store.computer import chosen_headset
from game.store.players.logbook import read_logbook
from game.store.players.player import Player
from game.store.sessions.summary import Summary
from game.store.studies.catalogue import all_studies

NextStep = Literal["study", "resume", "practise", "calibrate", "prescribe", "ask", "ease", "raise", "train", "none"]
"""The text catalogue words each of these under [therapist.step]."""


@dataclass(frozen=True)
class PlayerStatus:
    """A status is what a therapist needs to know of a player at a glance, on one day."""

    day: date
    last_session: Summary | None
    recent: Period
    next_step: NextStep


def enrolled_codes() -> set[str]:
    """Return the codes of the players whom a study is leading, and who therefore need no prescription."""
    with suppress(GameError):  # the studies' own pages explain a damaged file
        people = (person for study in all_studies() for person in study.people())
        return {person.player.code for person in people if not person.enrolment.withdrawn}
    return set()


def player_status(player: Player, today: date, enrolled: Collection[str] = ()) -> PlayerStatus:
    """Return a player's status. `enrolled` holds the result of `enrolled_codes`."""
    played = read_logbook(player).flights
    last, recent = played[-1] if played else None, adherence(played, player.prescriptions(), today)
    if player.code in enrolled and not player.prescription.since:
        return PlayerStatus(today, last, recent, "study")
    return PlayerStatus(today, last, recent, _setup_step(player) or _follow_up_step(player, last, recent))


def _setup_step(player: Player) -> NextStep | None:
    ladder = chosen_ladder(player)
    if unfinished_rows(player, ladder):
        return "resume"
    if player.chosen_game()[0] == TODAY:
        return None if player.prescription.since else "prescribe"
    if player.calibration(ladder.game, ladder.name) is None:
        return "calibrate" if player.has_practised(ladder.game) else "practise"
    return None if player.prescription.since else "prescribe"


def _follow_up_step(player: Player, last: Summary | None, recent: Period) -> NextStep:
    """The most pressing step is tried first. The headset can wait."""
    prescription, due = player.prescription, recent.prescribed or 0
    if due >= prescription.days_a_week and 2 * recent.played < due:  # not within the first week
        return "ask"
    if last and last.started[:10] >= str(prescription.since) and (change := limit_advice(last)):
        return change
    has_headset = prescription.mode == "adaptive" and chosen_headset() != "none"
    if has_headset and not any(card.trusted for card in player.models.cards()):
        return "train"
    return "none"
