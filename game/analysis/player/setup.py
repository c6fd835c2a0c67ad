"""This module finds what is still to be set up for a player."""

from contextlib import suppress
from typing import Literal

from game.errors import GameError
from game.rules.registry import TODAY
from game.session.plans.calibration import unfinished_rows
from game.session.plans.play import chosen_ladder
from game.store.players.player import Player
from game.store.studies.catalogue import all_studies

NextStep = Literal["study", "resume", "practise", "calibrate", "prescribe", "train", "none"]
"""The text catalogue words each of these under [therapist.step]."""


def enrolled_codes() -> set[str]:
    """Return the codes of the players whom a study is leading, and who therefore need no prescription."""
    with suppress(GameError):  # the studies' own pages explain a damaged file
        people = (person for study in all_studies() for person in study.people())
        return {person.player.code for person in people if not person.enrolment.withdrawn}
    return set()


def setup_step(player: Player) -> NextStep:
    """Return the next step for a player outside a study, on a computer that has a headset."""
    ladder, prescription = chosen_ladder(player), player.prescription
    if unfinished_rows(player, ladder):
        return "resume"
    if player.chosen_game()[0] != TODAY and player.calibration(ladder.game, ladder.name) is None:
        return "calibrate" if player.has_practised(ladder.game) else "practise"
    if not prescription.since:
        return "prescribe"
    untrained = prescription.mode == "adaptive" and not any(card.trusted for card in player.models.cards())
    return "train" if untrained else "none"
