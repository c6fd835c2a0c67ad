"""This module saves a player's name and settings again if their folder is deleted while they play."""

from contextlib import suppress
from pathlib import Path

from game.store.io.backlog import write_file
from game.store.players.player import Player


class PlayerSnapshot:
    """A snapshot holds a player's values in memory. Sessions and models are too large, so it only notes them."""

    def __init__(self, player: Player) -> None:
        self._player = player
        self._had_sessions = bool(player.session_copies())
        self._files: dict[Path, bytes] = {}
        for path in player.values.files():
            with suppress(OSError):
                self._files[path] = path.read_bytes()
        self.folder_was_lost = False

    @property
    def sessions_were_lost(self) -> bool:
        """Return whether earlier sessions went with the folder."""
        return self.folder_was_lost and self._had_sessions

    def restore(self) -> None:
        """If the player's name is gone from the disk, write back every value that has not been set since."""
        names = self._player.values.paths("name")
        if any(path in self._files for path in names) and not any(path.exists() for path in names):
            self.folder_was_lost = True
            present = set(self._player.values.files())
            for path in self._files.keys() - present:
                write_file(path, self._files[path])
