"""These functions erase what studies hold of people. An erasure that was cut short can be run again."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from bci.locked_files import delete_file, delete_folder
from game.store.io.backlog import discard_waiting
from game.store.io.copies import copies_of, group_copies, original_name
from game.store.players.player import Player
from game.store.players.pooled_models import all_cards, erase_pooled
from game.store.players.roster import all_players, roster_lock
from game.store.studies.catalogue import all_studies, remove_study, studies_lock
from game.store.studies.enrolling import clear_unfinished_enrolment, withdraw
from game.store.studies.ledger import named_sessions, sessions_of_study
from game.store.studies.study import Participant, Study, UnreadableEnrolment, player_digest
from game.store.studies.study_log import Erased


@dataclass(frozen=True)
class _Traces:
    """These are the things outside a participant's folder that came of their visits."""

    sessions: set[str]
    models: set[str]


def erase(person: Participant | UnreadableEnrolment) -> None:
    """Erase all that the study holds of a person. Their emptied folder keeps their place in the allocation."""
    with roster_lock():  # taking it also clears a player whose deletion was cut short
        _erase_people(person.study, [person])


def erase_study(study: Study) -> None:
    """Erase all of a study's participants, and then the study itself."""
    with studies_lock():
        clear_unfinished_enrolment(study)
    with roster_lock():
        _erase_people(study, [*study.people(), *study.unreadable_enrolments()], log=False)
    remove_study(study)


def erase_from_studies(player: Player) -> None:
    """Erase a player from every study, also where only the sessions in a ledger show that it is theirs.

    The caller holds `roster_lock`.
    """
    sessions = set(player.session_copies())
    for study in all_studies():
        people = [person for person in study.people() if person.player.code == player.code]
        unreadable = [each for each in study.unreadable_enrolments() if named_sessions(each.folder) & sessions]
        if people or unreadable:
            _erase_people(study, [*people, *unreadable])


def erase_from_copy(person: Participant, players: Sequence[Player]) -> None:
    """Erase a participant of an unpacked backup from that backup, whose players these are."""
    traces = _Traces(named_sessions(person.folder), {path.name for path in person.folder.glob("models/*.model")})
    for player in players:
        if player.code == person.player.code:
            traces.sessions.update(sessions_of_study(player, person.study.name, besides=traces.sessions))
    for player in players:
        if player.code == person.player.code and person.enrolment.own_player:
            delete_folder(player.folder)
        elif player.code == person.player.code or player.session_copies().keys() & traces.sessions:
            _erase_sessions(player, traces)
            if player.code == person.player.code:
                player.trial.erase(person.study.id)
    for path in list(person.folder.iterdir()):
        delete_folder(path) if path.is_dir() else delete_file(path)


def _erase_people(study: Study, people: Sequence[Participant | UnreadableEnrolment], *, log: bool = True) -> None:
    """Go through the players and the other studies once, however many people there are. Enrolments go last."""
    known = [each for each in people if isinstance(each, Participant)]
    traces = _traces(study, people)
    owners = []  # a session may have been given to another player
    for player in all_players():
        if held := player.session_copies().keys() & traces.sessions:
            player.refuse_if_playing(held)
            owners.append(player)
    for participant in known:
        withdraw(participant)
        participant.player.trial.erase(study.id)
        if study.design.sites:
            study.note_erased(player_digest(participant.enrolment.player), participant.number)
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
    for code, player in sources.items():
        player.delete() if code in whole else _erase_sessions(player, traces)
    logged = {entry.number for entry in study.log(Erased)}
    folders = _folders_with_copies(study)
    for person in people:
        if log and person.number not in logged:
            study.add_to_log(Erased(person.number))
        for copy in folders[person.number]:
            if copy != person.folder:
                delete_folder(copy)
        discard_waiting(person.folder)
        for path in sorted(person.folder.iterdir(), key=lambda path: path.stem == "enrolment"):
            delete_folder(path) if path.is_dir() else delete_file(path)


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


def _erase_sessions(player: Player, traces: _Traces) -> None:
    """Erase the study's sessions from a player who stays, with the calibrations and models that came of them."""
    player.forget(traces.sessions)
    kept = {card.id for card in player.models.cards()}
    for folder in (player.folder, *copies_of(player.folder)):
        for path in list(folder.rglob("*.model")):
            if original_name(path.name) in traces.models and path.stem not in kept:
                delete_file(path)
    player.erase_sessions(traces.sessions)


def _folders_with_copies(study: Study) -> dict[int, list[Path]]:
    found = defaultdict(list, study.folders_by_number())
    for copy in copies_of(study.folder):
        for name, folders in group_copies(copy.glob("people/*/")).items():
            found[int(name) if name.isdecimal() else 0] += folders
    return found
