"""Joining a study and leaving it."""

import shutil
from dataclasses import replace
from datetime import date, timedelta

from game.errors import GameError
from game.store.players.player import Player
from game.store.players.pooled_models import all_cards, erase_pooled
from game.store.players.roster import clean_name, find_or_add_player, roster_lock
from game.store.studies.study import Enrolment, Person, Study, all_studies

LONGEST_CODE = 40


def enrol(study: Study, code: str, age_group: str, consent: str, *, existing: bool = False) -> Person:
    """The code is also the player's name. With `existing`, a player who has that name is the same person."""
    code, age_group = clean_name(code), clean_name(age_group).casefold()
    if max(len(code), len(age_group)) > LONGEST_CODE:
        raise GameError(f"The code or the age group is too long. Keep each to {LONGEST_CODE} letters.")
    day = _consent_day(consent)
    _refuse_twice(study, code)
    player, new = find_or_add_player(code)
    if not (new or existing):
        raise GameError(
            f"There is a player called {code} already. If that is someone else, choose another code, such as "
            f"{study.name[:8]}-{code}. If it is the same person, enrol them with --existing."
        )
    with roster_lock():
        _refuse_twice(study, code)
        if any(person.player.code == player.code for person in study.people()):
            raise GameError(f"That player is in {study.name} already, under another code.")
        return study.add(Enrolment(code, age_group, day.isoformat(), player=player.code, own_player=new))


def withdraw(person: Person, reason: str = "") -> None:
    """They play no more, and their data stays."""
    if not person.enrolment.withdrawn:
        person.save(replace(person.enrolment, withdrawn=date.today().isoformat(), reason=reason))
        person.study.note("withdrawn", number=person.number)


def erase(person: Person) -> None:
    """All that the study holds of them goes. The enrolment goes last, so an erasure cut short can be run again."""
    player, sessions = person.player, set(person.course.session_names())
    sessions |= {each.session for each in player.sessions() if each.study == person.study.name}  # if the ledger is lost
    player.refuse_if_playing(sessions)
    withdraw(person)
    elsewhere = [
        other
        for study in all_studies()
        for other in study.people()
        if other.player.code == player.code and other.folder != person.folder
    ]
    whole = person.enrolment.own_player and not elsewhere
    erase_pooled([card for card in all_cards(player) if whole or card.session in sessions])
    for owner in map(Player, player.folder.parent.glob("[!.]*/")):  # a session may have been given to another player
        _erase_sessions(owner, sessions, {path.name for path in person.course.models.folder.glob("*.model")})
    if whole and player.folder.is_dir():
        player.delete()
    elif person.enrolment.own_player and elsewhere:
        elsewhere[0].save(replace(elsewhere[0].enrolment, own_player=True))
    for path in sorted(person.folder.iterdir(), key=lambda path: path.stem == "enrolment"):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    person.study.note("erased", number=person.number)


def erase_study(study: Study) -> None:
    for person in study.people():
        erase(person)
    study.remove()


def _refuse_twice(study: Study, code: str) -> None:
    if study.find(code):
        raise GameError(f"{code} is enrolled in {study.name} already. Give each person a code of their own.")


def _consent_day(consent: str) -> date:
    try:
        day = date.today() if consent.strip().casefold() == "today" else date.fromisoformat(consent.strip())
    except ValueError as error:
        raise GameError(f"The day of consent is {consent!r:.40}. Write it as year-month-day, or as today.") from error
    if day > date.today() + timedelta(days=1):
        raise GameError(f"The day of consent, {day}, has not come yet. Check it, and this computer's calendar.")
    return day


def _erase_sessions(player: Player, sessions: set[str], models: set[str]) -> None:
    """With the calibrations and models that came of them."""
    folders = [folder for folder in (player.folder / "sessions").glob("*") if folder.name in sessions]
    if not folders:
        return
    player.forget(sessions)
    (player.folder / "index.cache").unlink(missing_ok=True)
    kept = {card.id for card in player.models.cards()}
    for path in list(player.folder.rglob("*.model")):
        if path.name in models and path.stem not in kept:
            path.unlink()
    for folder in folders:
        shutil.rmtree(folder)
