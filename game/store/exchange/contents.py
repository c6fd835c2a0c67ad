"""This module says what a packed file may hold: a label, and parts of the player's folder under their own names."""

import re
from collections.abc import Callable
from datetime import date
from typing import Annotated

from msgspec import Meta

from bci.translatable import Translatable
from game.errors import GameError
from game.store.computer import Site
from game.store.exchange.link.records import Invitation
from game.store.io.records import Record
from game.store.players.names import clean_name
from game.store.players.player import Player

SUFFIX, FORMAT, LABEL = ".barnstorm", "barnstorm-player", "barnstorm.label"
ALIAS = "alias-"
"""A value of this name and a code says that the same person has that code on another computer."""

Progress = Callable[[float, float], None]

_PLAIN = r"(?!(?i:con|prn|aux|nul|com\d|lpt\d)(?:[./]|$))\w[\w-]{0,99}"  # Windows takes those for devices
_VALUE, _MODEL = rf"{_PLAIN}\.(?:json|spare)", rf"{_PLAIN}\.model"
_VALUE_OR_MODEL = rf"(?:{_VALUE}|models/{_MODEL})"
_PART = re.compile(
    rf"{_VALUE_OR_MODEL}|sessions/{_PLAIN}/{_PLAIN}\.(?:json|jsonl|raw|model)|courses/{_PLAIN}/(?:ledger\.jsonl|{_VALUE_OR_MODEL})",
    re.ASCII,
)


def is_part(name: str) -> bool:
    """Return whether a packed file may hold that name. No such name can lead outside the folder, on any system."""
    return bool(_PART.fullmatch(name))


def codes_of(player: Player) -> list[str]:
    """Return the player's own code, and then those that other computers have given them."""
    aliases = {name.removeprefix(ALIAS) for name in player.values.unsorted_names(ALIAS)}
    return [player.code, *sorted(filter(_is_plain_name, aliases - {player.code}))]


def _is_plain_name(code: str) -> bool:
    return bool(re.fullmatch(_PLAIN, code, re.ASCII))


class OwnerLabel(Record):
    """The label of a packed file says whose it is."""

    name: str
    codes: Annotated[list[str], Meta(min_length=1, max_length=999)]
    """The player's own code comes first, and then those that other computers have given them."""
    sender: Site | None = None
    """It was packed at the player's clinic or at their home. The first release said neither this nor the day."""
    sent: date | None = None
    invitation: Invitation | None = None
    """Only an invitation to a link has this."""

    def __post_init__(self) -> None:
        clean_name(self.name)
        if not all(map(_is_plain_name, self.codes)):
            raise GameError(
                Translatable(
                    "The folder of {name} has been renamed to {codes!r:.80}. Give it a name of lower-case "
                    "letters and digits.",
                    name=self.name,
                    codes=self.codes[0],
                )
            )
