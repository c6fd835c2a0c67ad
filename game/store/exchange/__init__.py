"""These modules pack a player or the whole computer into one file, and merge such a file into what a computer holds."""

from game.store.exchange.contents import SUFFIX
from game.store.exchange.packing import PackResult, file_name, pack
from game.store.exchange.unpacking import UnpackResult, possible_match, unpack

__all__ = ["SUFFIX", "PackResult", "UnpackResult", "file_name", "pack", "possible_match", "unpack"]
