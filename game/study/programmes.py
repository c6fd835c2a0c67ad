"""This module keeps a participant's programme for their home up to date with what the clinic knows."""

from contextlib import suppress
from datetime import date, timedelta

from game.errors import GameError
from game.rules.ladder import Ladder
from game.rules.registry import TODAY
from game.store.players.programme import OwnArm, Programme, YokedPath, wrapped
from game.store.players.settings import Calibration
from game.store.studies.catalogue import all_studies
from game.store.studies.study import Participant
from game.study import schema
from game.study.assignment import calibration_name, steps_of
from game.study.attendance import start_day
from game.study.completeness import CheckedLedger
from game.study.loading import frozen_protocol
from game.study.ordering import Step
from game.study.sham import latest_estimates
from game.study.yoking import donors_in_turn, home_paths, keep_donor

GRACE_DAYS = 28
"""A home that hears nothing more stays in its arm for this long after the last visit's window has closed."""


def home_ladders(protocol: schema.Protocol) -> dict[str, Ladder]:
    """Return the frozen ladder of each game that is played at home."""
    home = protocol.home
    assert home
    names = (key.partition(" ") for key in protocol.ladders)
    games = [game for game, _, ladder in names if ladder == home.ladder and home.game in (TODAY, game)]
    return {game: Ladder.from_json(protocol.ladders[f"{game} {home.ladder}"]) for game in games}


def refresh_programmes() -> None:
    """Bring every programme up to date, as after news from homes or sites. Damaged records leave one as it was."""
    for study in (each for each in all_studies() if each.design.parallel):
        with suppress(GameError):
            protocol = frozen_protocol(study)
            for person in (each for each in study.people() if each.is_here):
                with suppress(GameError):
                    refresh_programme(person, protocol)


def refresh_programme(person: Participant, protocol: schema.Protocol | None = None) -> None:
    """Write the programme once the first visit is finished, and end it after the last or at a withdrawal."""
    study, trial = person.study, person.player.trial
    protocol = protocol or frozen_protocol(study)
    home, steps = protocol.home, steps_of(person, protocol)
    if not (
        home and protocol.schedule and person.player.folder.is_dir() and (start := _start(person, protocol, steps))
    ):
        return
    if person.enrolment.withdrawn or len(person.ledger.finished_steps()) == len(steps):
        trial.end(study.id)
        return
    last = protocol.schedule.visit[-1]
    days = max(last.day + last.window, 7 * home.weeks) + GRACE_DAYS
    programme = Programme(
        study=study.name,
        study_id=study.id,
        blind=study.design.blind,
        protocol=study.design.for_other_computers().protocol,
        game=home.game,
        minutes=home.minutes,
        days_per_week=home.days_per_week,
        levels=_start_levels(person, protocol, steps),
        lapses=start + timedelta(days),
        wrapped_arm=wrapped(_own_arm(person, protocol)),
    )
    trial.set_programme(programme)


def _start(person: Participant, protocol: schema.Protocol, steps: list[Step]) -> date | None:
    """Return day 0. If a kill kept the first visit from freezing it, its sessions give it."""
    if frozen := person.ledger.frozen("start", date):
        return frozen
    return start_day(CheckedLedger(protocol, steps, person.ledger))


def _start_levels(person: Participant, protocol: schema.Protocol, steps: list[Step]) -> dict[str, int]:
    """A game that the protocol does not calibrate starts at the level number of the first one that it does."""
    calibrated = [protocol.ladder_of(step.spec) for step in steps if isinstance(step.spec, schema.Calibration)]
    levels = {}
    for game, ladder in home_ladders(protocol).items():
        found = (person.ledger.frozen(calibration_name(each), Calibration) for each in (ladder, *calibrated))
        levels[game] = min(len(ladder.speeds), next((each.start for each in found if each), 1))
    return levels


def _own_arm(person: Participant, protocol: schema.Protocol) -> OwnArm:
    allocated = person.enrolment.allocated
    assert allocated
    arm = protocol.arms[person.study.key()[allocated.arm]]
    name, before = arm.controller or protocol.controller, None
    with suppress(GameError):
        if (known := person.player.trial.programme) and known.study_id == person.study.id:
            before = known.arm
    paths = _donated(person, protocol, before.paths if before else {}) if arm.mode == "yoked" else {}
    estimates = before.estimates if before else ()
    if arm.mode == "sham" and not estimates:
        estimates = tuple(round(each, 3) for each in latest_estimates(person.ledger.sessions()))
    controller = person.study.design.default_controller if name == "default" else name
    return OwnArm(allocated.arm, arm.mode, controller, paths, estimates)


def _donated(
    person: Participant, protocol: schema.Protocol, known: dict[str, list[YokedPath]]
) -> dict[str, list[YokedPath]]:
    for donor in donors_in_turn(person, protocol):
        with suppress(GameError):
            if paths := home_paths(donor, _start_levels(donor, protocol, steps_of(donor, protocol)), known):
                keep_donor(person, donor.number)
                return paths
    return known
