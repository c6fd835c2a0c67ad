"""This module erases the pooled models that may hold someone's recordings."""

from contextlib import suppress
from pathlib import Path

from bci.errors import BciError
from bci.locked_files import delete_file
from game.store.io.copies import original_name
from game.store.io.files import data_folder
from game.store.io.formats import NewerFile
from game.store.players.models import ModelCard, ModelStore, site_models
from game.store.players.player import Player
from game.store.sessions.stored import StoredSession


def all_cards(player: Player) -> list[ModelCard]:
    """Return the player's cards, with those of excluded sessions, which may have been pooled before that."""
    with suppress(NewerFile):
        return ModelStore(player.folder).cards()
    return []


def erase_pooled(cards: list[ModelCard]) -> None:
    """Delete every pooled model for these cards' headsets, with its copies: it does not say whose EEG it holds."""
    if not cards:
        return
    site, montages = site_models(), {frozenset(card.channels) for card in cards}
    for card in site.cards():
        if card.slot in {each.slot for each in cards}:
            site.remove(card)
    in_use = {card.id for card in site.cards()}

    def may_hold_them(path: Path) -> bool:
        return original_name(path.name).removesuffix(".model") not in in_use and _pooled_montage(path) in montages

    for path in filter(may_hold_them, list(data_folder().glob("*site*/*/*.model"))):
        delete_file(path)
    copies = list(data_folder().glob("*players*/*/*sessions*/*/*.model"))
    for path in filter(may_hold_them, copies):
        if not (all(card.simulated for card in cards) and _real_eeg(path.parent)):
            delete_file(path)


def _pooled_montage(path: Path) -> frozenset[str] | None:
    from bci.models.model_file import read_metadata

    with suppress(BciError):
        if (model := read_metadata(path)).validation.held_out == "person":
            return frozenset(model.channels)
    return None


def _real_eeg(session: Path) -> bool:
    """No model of simulated EEG serves a real headset, so erasing a rehearsal must leave such a session whole."""
    eeg = StoredSession(session).summary().eeg
    return bool(eeg and not eeg.simulated)
