"""What a packed file may hold: a label, and parts of the player's folder under their own names."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from game.store.players.player import Player
from game.store.players.roster import clean_name
from game.store.players.settings import Stored

SUFFIX, FORMAT, LABEL = ".barnstorm", "barnstorm-player", "barnstorm.label"
ALIAS = "alias-"
"""A value of this name and a code says that the same person has that code on another computer."""

Progress = Callable[[float, float], None]

_PLAIN = r"(?!(?i:con|prn|aux|nul|com\d|lpt\d)(?:[./]|$))\w[\w-]{0,99}"  # Windows takes those for devices
_VALUE, _MODEL = rf"{_PLAIN}\.(?:json|spare)", rf"{_PLAIN}\.model"
_SHELF = rf"(?:{_VALUE}|models/{_MODEL})"
_PART = re.compile(
    rf"{_SHELF}|sessions/{_PLAIN}/{_PLAIN}\.(?:json|jsonl|raw|model)|courses/{_PLAIN}/(?:ledger\.jsonl|{_SHELF})",
    re.ASCII,
)


def is_part(name: str) -> bool:
    """No such name can lead outside the folder, on any system."""
    return bool(_PART.fullmatch(name))


def value_files(player: Player, pattern: str) -> list[Path]:
    """With their spares."""
    return [path for suffix in ("json", "spare") for path in player.folder.glob(f"{pattern}.{suffix}")]


def codes_of(player: Player) -> list[str]:
    """Their own first."""
    aliases = {path.stem.removeprefix(ALIAS) for path in value_files(player, f"{ALIAS}*")}
    return [player.code, *sorted(filter(_is_plain, aliases - {player.code}))]


def _is_plain(code: str) -> bool:
    return bool(re.fullmatch(_PLAIN, code, re.ASCII))


@dataclass(frozen=True)
class Label(Stored):
    """Whose file it is."""

    name: str
    codes: Sequence[str]

    def __post_init__(self) -> None:
        clean_name(self.name)
        if not (isinstance(self.codes, list) and 0 < len(self.codes) < 1000):
            raise ValueError("no codes")
        if not all(map(_is_plain, self.codes)):
            raise ValueError("an impossible code")
