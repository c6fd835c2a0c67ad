"""These functions let people join a study and withdraw from it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta

from msgspec.structs import replace

from bci.locked_files import delete_folder, rename
from bci.translatable import Translatable
from game.errors import GameError
from game.store.io.mergeable import MergeableStore
from game.store.players.names import clean_name, name_key
from game.store.players.player import Player
from game.store.players.roster import find_or_add_player, find_player
from game.store.studies.allocation import count_allocation, next_allocation
from game.store.studies.catalogue import all_studies, studies_lock
from game.store.studies.study import NUMBERS_PER_SITE, Enrolment, Participant, Study
from game.store.studies.study_log import Enrolled, Withdrew

LONGEST_CODE = 40
_DRAFT = ".enrolling"
_NEW_PLAYER = "new-player"
_PLACES_PER_SITE = 1680
"""Every Williams square of up to eight arms divides this, so each site's orders are balanced on their own."""


def enrol(
    study: Study,
    code: str,
    age_group: str,
    consent: str,
    *,
    existing: bool = False,
    site: str | None = None,
    strata: Mapping[str, str] | None = None,
) -> Participant:
    """Enrol a person under a code, which is also their player's name.

    With `existing`, a player who has that name already is the same person. The enrolment is prepared in a hidden
    folder, which names any player that is about to be made, so that a kill leaves nothing in the way of a second try.
    """
    code, age_group = clean_name(code), clean_name(age_group).casefold()
    if max(len(code), len(age_group)) > LONGEST_CODE:
        raise GameError(
            Translatable(
                "The code or the age group is too long. Keep each to {longest_code} letters.", longest_code=LONGEST_CODE
            )
        )
    day, site, strata = _consent_day(consent), _site(study, site), _strata(study, age_group, strata or {})
    with studies_lock():
        clear_unfinished_enrolment(study)
        if study.find(code):
            raise GameError(
                Translatable(
                    "{code} is enrolled in {study} already. Give each person a code of their own.",
                    code=code,
                    study=study.name,
                )
            )
        number, place = _next_number(study, site)
        allocated = next_allocation(study, site, strata) if study.design.parallel else None
        try:
            player, new = _player_for(study, code, existing)
            enrolment = Enrolment(
                code=code, age_group=age_group, consent=day, number=number, player=player.code, own_player=new
            )
            enrolment = replace(enrolment, site=site, strata=strata, allocated=allocated, place=place)
            draft = study.people_folder / _DRAFT / "participant"
            MergeableStore(draft).set("enrolment", enrolment)
            person = Participant(study, rename(draft, study.people_folder / f"{number:05}"), enrolment)
        except OSError:
            with suppress(OSError):
                clear_unfinished_enrolment(study)
            raise
        delete_folder(study.people_folder / _DRAFT)
        study.add_to_log(Enrolled(number))
        if allocated:
            count_allocation(study, site, strata, allocated)
    return person


def is_another_player(study: Study, code: str) -> bool:
    """Return whether a code is the name of a player outside the study, who may or may not be the same person."""
    with studies_lock():
        clear_unfinished_enrolment(study)
    return find_player(code) is not None and study.find(code) is None


def withdraw(person: Participant, reason: str = "") -> None:
    """Mark a person as playing no more. Their data stays."""
    if not person.enrolment.withdrawn:
        person.save(replace(person.enrolment, withdrawn=date.today().isoformat(), reason=reason))
        person.study.add_to_log(Withdrew(person.number))
    person.player.trial.end(person.study.id)


def clear_unfinished_enrolment(study: Study) -> None:
    """Remove what a killed enrolment left, with the player that it made. The caller holds `studies_lock`."""
    draft = study.people_folder / _DRAFT
    if not draft.is_dir():
        return
    with suppress(GameError):
        name = MergeableStore(draft).get(_NEW_PLAYER, str)
        if name and (player := find_player(name)) and _is_unused(player):
            player.delete()
    delete_folder(draft)


def _next_number(study: Study, site: str | None) -> tuple[int, int | None]:
    """Return the next person's number and, at a site, their place. An erased person's number is not given again."""
    if site is None:
        return 1 + max(study.folders_by_number(), default=0), None
    index = study.design.sites.index(site)
    base = NUMBERS_PER_SITE * (index + 1)
    used = max((each - base for each in study.folders_by_number() if 0 < each - base < NUMBERS_PER_SITE), default=0)
    if used + 1 == NUMBERS_PER_SITE:
        raise GameError(Translatable("{site} has enrolled {used} people, which is the most.", site=site, used=used))
    return base + used + 1, _PLACES_PER_SITE * index + used


def choose_site(study: Study, given: str) -> str:
    """Return the site of that name, however it was typed."""
    if not study.design.sites:
        raise GameError(Translatable("{study} was created without sites.", study=study.name))
    return _choice("site", given, study.design.sites)


def _site(study: Study, given: str | None) -> str | None:
    own = study.own_sites()
    if not study.design.sites and given is None:
        return None
    if not own:
        raise GameError(Translatable("This computer enrols for no site of {study}.", study=study.name))
    return own[0] if given is None and len(own) == 1 else _choice("site", given, own)


def _strata(study: Study, age_group: str, given: Mapping[str, str]) -> dict[str, str]:
    factors = study.design.heading.strata or {}
    for name in given.keys() - factors.keys():
        raise GameError(
            Translatable(
                "{study} is not stratified by {name!r:.40}. Its factors: {names}.",
                study=study.name,
                name=name,
                names=", ".join(factors) or "none",
            )
        )
    known = {"age_group": age_group, **given}
    return {name: _choice(name, known.get(name), levels) for name, levels in factors.items()}


def _choice(name: str, given: str | None, options: Sequence[str]) -> str:
    for option in options:
        if given and name_key(option) == name_key(given):
            return option
    raise GameError(Translatable("Choose the {name} from: {options}.", name=name, options=", ".join(options)))


def _is_unused(player: Player) -> bool:
    enrolled = any(person.player.code == player.code for study in all_studies() for person in study.people())
    return not (enrolled or player.session_copies() or player.values.names() != ["name"])


def _player_for(study: Study, code: str, existing: bool) -> tuple[Player, bool]:
    """Return the player, and whether they are new."""
    player = find_player(code)
    if player is None:
        MergeableStore(study.people_folder / _DRAFT).set(_NEW_PLAYER, code)
        return find_or_add_player(code)
    if not existing:
        raise GameError(
            Translatable(
                "There is a player called {code} already. If that is someone else, choose another code, such as "
                "{study}-{code}. If it is the same person, enrol them with --existing.",
                code=code,
                study=study.name[:8],
            )
        )
    if any(person.player.code == player.code for person in study.people()):
        raise GameError(Translatable("That player is in {study} already, under another code.", study=study.name))
    if study.design.parallel and (programme := player.trial.current(date.today())):
        raise GameError(
            Translatable("That player still plays at home for {study}. Withdraw them first.", study=programme.study)
        )
    return player, False


def _consent_day(consent: str) -> str:
    try:
        day = date.today() if consent.strip().casefold() == "today" else date.fromisoformat(consent.strip())
    except ValueError as error:
        raise GameError(
            Translatable(
                "The day of consent is {consent!r:.40}. Write it as year-month-day, or as today.", consent=consent
            )
        ) from error
    if day > date.today() + timedelta(days=1):
        raise GameError(
            Translatable(
                "The day of consent, {day}, has not come yet. Check it, and this computer's calendar.", day=day
            )
        )
    return day.isoformat()
