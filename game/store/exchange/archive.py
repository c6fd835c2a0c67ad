"""This module reads a packed file, trusting nothing in it."""

import zipfile
from pathlib import Path

from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.checked_zip import CheckedZip
from game.store.exchange.contents import FORMAT, LABEL, OwnerLabel, Progress, is_part
from game.store.io.formats import PACKED_PLAYER
from game.store.io.records import DamagedFile, decode

MAX_PART_BYTES = {
    ".json": 4 * 2**20,
    ".spare": 4 * 2**20,
    ".model": 2**28,
    ".jsonl": 2**30,
    ".raw": 2**36,
}


class PlayerArchive(CheckedZip):
    """This is an open packed file, which holds one player's label and parts of their folder."""

    label_name, most_parts = LABEL, 200_000

    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        super().__init__(path, archive)
        if len({name.casefold() for name in self.parts}) < len(self.parts):
            raise self.refusal(Translatable("it holds two parts of one name"))
        content = self.read_label(PACKED_PLAYER, FORMAT)
        try:
            self.label = decode(content, OwnerLabel, path)
        except DamagedFile as error:
            raise self.refusal(Translatable("it does not say whose it is")) from error

    @staticmethod
    def foreign(path: Path) -> GameError:
        return GameError(
            Translatable(
                "{path} is not a Barnstorm player's file, or is damaged. Choose one that Barnstorm saved.", path=path
            )
        )

    def size_limit(self, name: str, member: zipfile.ZipInfo) -> int:
        if not is_part(name):
            raise self.refusal(
                Translatable("it holds {filename!r:.80}, which is no part of a player", filename=member.filename)
            )
        return MAX_PART_BYTES[Path(name).suffix]

    def extract(self, folder: Path, known: Path | None, progress: Progress) -> None:
        """Unpack all but those parts of sessions and models that the folder `known` has already."""
        self.extract_missing(folder, known, lambda name: name.startswith(("sessions/", "models/")), progress)
