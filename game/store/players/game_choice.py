"""What a player has chosen for themselves. It is kept apart from the prescription, and never outranks a later one."""

from contextlib import suppress
from dataclasses import asdict

from game.store.io.files import DamagedFile
from game.store.players.player import Player


def wished(player: Player) -> tuple[str, str]:
    """The game and the ladder that Play starts."""
    prescription = player.prescription
    with suppress(DamagedFile):
        wish = player.facts.get("wish", lambda kept: (kept["under"], str(kept["game"]), str(kept["ladder"])))
        if wish and wish[0] == asdict(prescription):
            return wish[1], wish[2]
    return prescription.game, prescription.ladder


def wish(player: Player, game: str, ladder: str) -> None:
    """It holds until the prescription changes."""
    player.facts.set("wish", {"game": game, "ladder": ladder, "under": asdict(player.prescription)})
