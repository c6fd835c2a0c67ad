"""These functions erase what studies hold of people. An erasure that was cut short can be run again."""

import shutil
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from game.store.io.backlog import discard_waiting
from game.store.io.copies import copies_of, group_copies, original_name
from game.store.players.player import Player
from game.store.players.pooled_models import all_cards, erase_pooled
from game.store.players.roster import all_players, players_folder
from game.store.sessions.layout import session_names
from game.store.studies.catalogue import all_studies, remove_study, studies_lock
from game.store.studies.enrolling import clear_unfinished_enrolment, withdraw
from game.store.studies.ledger import named_sessions, sessions_of_study
from game.store.studies.study import Participant, Study, UnreadableEnrolment
from game.store.studies.study_log import Erased


@dataclass(frozen=True)
class _Traces:
    """These are the things outside a participant's folder that came of their visits."""

    sessions: set[str]
    models: set[str]


def erase(person: Participant | UnreadableEnrolment) -> None:
    """Erase all that the study holds of a person. Their emptied folder keeps their place in the allocation."""
    _erase_people(person.study, [person])


def erase_study(study: Study) -> None:
    """Erase all of a study's participants, and then the study itself."""
    with studies_lock():
        clear_unfinished_enrolment(study)
    _erase_people(study, [*study.people(), *study.unreadable_enrolments()], log=False)
    remove_study(study)


def erase_from_studies(player: Player) -> None:
    """Erase a player from every study, also where only the sessions in a ledger show that it is theirs."""
    sessions = set(session_names(player.folder / "sessions"))
    for study in all_studies():
        people = [person for person in study.people() if person.player.code == player.code]
        unreadable = [each for each in study.unreadable_enrolments() if named_sessions(each.folder) & sessions]
        if people or unreadable:
            _erase_people(study, [*people, *unreadable])


def _erase_people(study: Study, people: Sequence[Participant | UnreadableEnrolment], *, log: bool = True) -> None:
    """Go through the players and the other studies once, however many people there are. Enrolments go last."""
    known = [each for each in people if isinstance(each, Participant)]
    traces = _traces(study, people)
    owners = [player for player in all_players() if _session_folders(player.folder, traces.sessions)]
    for player in owners:
        player.refuse_if_playing(each.name for each in _session_folders(player.folder, traces.sessions))
    for person in known:
        withdraw(person)
    whole = _players_to_delete(known)
    sources = {player.code: player for player in (*owners, *(person.player for person in known))}
    erase_pooled(
        [
            card
            for code, player in sources.items()
            for card in all_cards(player)
            if code in whole or card.session in traces.sessions
        ]
    )
    for folder in list(players_folder().glob("*/")):  # with copies, and those whom a session was given to
        _erase_from_player(folder, traces, whole)
    logged = {entry.number for entry in study.log(Erased)}
    folders = _folders_with_copies(study)
    for person in people:
        if log and person.number not in logged:
            study.add_to_log(Erased(person.number))
        for copy in folders[person.number]:
            if copy != person.folder:
                shutil.rmtree(copy)
        discard_waiting(person.folder)
        for path in sorted(person.folder.iterdir(), key=lambda path: path.stem == "enrolment"):
            shutil.rmtree(path) if path.is_dir() else path.unlink()


def _traces(study: Study, people: Sequence[Participant | UnreadableEnrolment]) -> _Traces:
    traces = _Traces(set(), set())
    for person in people:
        traces.sessions.update(named_sessions(person.folder))
        traces.models.update(path.name for path in person.folder.glob("models/*.model"))
        if isinstance(person, Participant):  # the ledger may have lost some
            traces.sessions.update(sessions_of_study(person.player, study.name, besides=traces.sessions))
    return traces


def _players_to_delete(people: Sequence[Participant]) -> set[str]:
    """Return the codes of the players that the study made. One who is in another study too passes to that study."""
    leaving = {person.folder for person in people}
    elsewhere = {
        other.player.code: other for study in all_studies() for other in study.people() if other.folder not in leaving
    }
    made = {person.player.code for person in people if person.enrolment.own_player}
    for code in made & elsewhere.keys():
        elsewhere[code].save(replace(elsewhere[code].enrolment, own_player=True))
    return made - elsewhere.keys()


def _session_folders(player_folder: Path, sessions: Collection[str]) -> list[Path]:
    """Return the folders of these sessions, and of any copies of them."""
    return [each for each in player_folder.glob("sessions/*") if original_name(each.name) in sessions]


def _erase_from_player(folder: Path, traces: _Traces, whole: Collection[str]) -> None:
    """Erase a player's folder if the study made it, and otherwise the study's sessions with what came of them."""
    player = Player(folder)
    if original_name(folder.name.removeprefix(".deleted-")) in whole:
        shutil.rmtree(folder) if folder.name.startswith(".") else player.delete()
    elif sessions := _session_folders(folder, traces.sessions):
        player.forget(traces.sessions)
        (folder / "index.cache").unlink(missing_ok=True)
        kept = {card.id for card in player.models.cards()}
        for path in list(folder.rglob("*.model")):
            if path.name in traces.models and path.stem not in kept:
                path.unlink()
        for session in sessions:
            shutil.rmtree(session)


def _folders_with_copies(study: Study) -> dict[int, list[Path]]:
    found = defaultdict(list, study.folders_by_number())
    for copy in copies_of(study.folder):
        for name, folders in group_copies(copy.glob("people/*/")).items():
            found[int(name) if name.isdecimal() else 0] += folders
    return found
