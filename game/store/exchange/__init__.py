"""A player as one file, which travels between computers and is merged into what they hold."""

from game.store.exchange.contents import SUFFIX
from game.store.exchange.opening import Opened, doubt, unpack
from game.store.exchange.writing import Packed, file_name, pack

__all__ = ["SUFFIX", "Opened", "Packed", "doubt", "file_name", "pack", "unpack"]
