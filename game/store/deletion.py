"""This module deletes a player, with all that the rest of the data folder holds of them."""

from contextlib import suppress

from bci.locked_files import delete_file
from game.store.exchange.link.records import links_folder
from game.store.io.copies import copies_of, delete_with_copies, original_name
from game.store.io.formats import NewerFile
from game.store.players.player import INDEX, Player
from game.store.players.pooled_models import all_cards, erase_pooled
from game.store.players.roster import all_players, roster_lock
from game.store.studies.catalogue import all_studies
from game.store.studies.erasure import erase_from_studies
from game.store.studies.study import Participant

_PATIENCE_SECONDS = 3


def enrolments(player: Player) -> list[Participant]:
    """Return the player as a participant of each study that they are in."""
    return [person for study in all_studies() for person in study.people() if person.player.code == player.code]


def delete_player(player: Player) -> None:
    """Erase a player everywhere. Their own folder goes last, so a deletion that was cut short can be run again."""
    player.refuse_if_playing()
    with roster_lock():
        others = [other for other in all_players() if other.code != player.code]
        theirs = {name for name in player.session_copies() if _mark(player, name) != "moved"}
        cards = all_cards(player) + [card for other in others for card in all_cards(other) if card.session in theirs]
        erase_pooled(cards)
        for other in others:
            for folder in (other.folder, *copies_of(other.folder)):
                with suppress(NewerFile):
                    _erase_traces(player, theirs, Player(folder))
        erase_from_studies(player)
        player.delete()
    clear_shared_folders()


def clear_shared_folders() -> None:
    """Remove deleted players' parts of the shared folders. One that is away or slow is seen to at the next exchange."""
    if links_folder().is_dir():
        from game.store.exchange.link.syncing import tidy_ended_links  # few computers have a link

        tidy_ended_links(_PATIENCE_SECONDS)


def _mark(player: Player, session: str) -> str | None:
    with suppress(NewerFile):
        return player.mark(session)
    return None


def _erase_traces(player: Player, theirs: set[str], other: Player) -> None:
    """Erase what a session left behind when it was given from one of the two to the other."""
    for card in all_cards(other):
        if card.session in theirs:
            other.models.remove(card)
    other.forget(theirs)
    for name, folders in other.session_copies().items():
        if _mark(player, name) == "moved":
            for model in [model for folder in folders for model in folder.glob("*.model")]:
                if not (other.models.folder / original_name(model.name)).exists():
                    delete_file(model)
    delete_with_copies(other.folder / INDEX)
