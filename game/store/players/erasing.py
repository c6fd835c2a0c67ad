"""Deletes a player, with all that the rest of the data folder holds of them."""

from contextlib import suppress

from game.errors import GameError
from game.store.io.files import NewerFile
from game.store.players.player import Player
from game.store.players.pooled import all_cards, erase_pooled
from game.store.players.roster import all_players, listed_name, roster_lock
from game.store.sessions.layout import is_running, session_names
from game.store.studies.people import erase
from game.store.studies.study import Person, all_studies


def enrolments(player: Player) -> list[Person]:
    return [person for study in all_studies() for person in study.people() if person.player.code == player.code]


def delete_player(player: Player) -> None:
    """Their own folder goes last, so a deletion that was cut short can be run again."""
    if any(map(is_running, player.folder.glob("sessions/*/"))):
        raise GameError(f"{listed_name(player)} is playing in another Barnstorm window. Close that one first.")
    with roster_lock():
        others = [other for other in all_players() if other.code != player.code]
        theirs = {name for name in session_names(player.folder / "sessions") if _mark(player, name) != "moved"}
        cards = all_cards(player) + [card for other in others for card in all_cards(other) if card.session in theirs]
        erase_pooled(cards)
        for other in others:
            with suppress(NewerFile):
                _erase_traces(player, theirs, other)
        for person in enrolments(player):
            erase(person)
        if player.folder.is_dir():
            player.delete()


def _mark(player: Player, session: str) -> str | None:
    with suppress(NewerFile):
        return player.mark(session)
    return None


def _erase_traces(player: Player, theirs: set[str], other: Player) -> None:
    """What a session left behind when it was given from one of the two to the other."""
    for card in all_cards(other):
        if card.session in theirs:
            other.models.remove(card)
    other.forget(theirs)
    for folder in other.folder.glob("sessions/*/"):
        if _mark(player, folder.name) == "moved":
            for model in folder.glob("*.model"):
                if not (other.models.folder / model.name).exists():
                    model.unlink()
    (other.folder / "index.cache").unlink(missing_ok=True)
