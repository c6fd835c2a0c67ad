"""These functions word a model's verdict and warnings for pages and reports."""

from contextlib import suppress

from game.store.players.models import ModelCard
from game.text import tr, translate


def verdict_text(card: ModelCard) -> str:
    """Return the verdict in the chosen language, or as it was stored if this release does not know its code."""
    with suppress(KeyError):
        return tr(f"model.{card.verdict_values['held_out']}.{card.verdict_code}", **card.verdict_values)
    return card.verdict


def model_warnings(card: ModelCard) -> list[str]:
    """Return what a reader must know beside the verdict."""
    notes = [translate(note) for note in card.notes]
    return [tr("model.unchecked"), *notes] if card.unchecked_for_eyes else notes
