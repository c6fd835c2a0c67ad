"""This module packs items into a batch, and merges one into a player. Before it is sealed, a batch is a zip."""

import secrets
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from bci.locked_files import delete_file, delete_folder
from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.archive import MAX_PART_BYTES
from game.store.exchange.authority import guard_clinic, guard_home, is_therapists
from game.store.exchange.checked_zip import CheckedZip
from game.store.exchange.contents import is_part
from game.store.exchange.link import items
from game.store.exchange.link.ledger import Versions
from game.store.exchange.link.parts import PARTS
from game.store.exchange.link.records import Link
from game.store.exchange.link.sealing import Sealer, is_signed
from game.store.exchange.merging import merge_news
from game.store.exchange.unpacking import make_name_unique
from game.store.exchange.validation import drop_unreadable_values
from game.store.io.formats import LINK_FILE
from game.store.io.mergeable import read_value
from game.store.io.records import DamagedFile, Record, decode, to_plain
from game.store.players.contact import note_arrival
from game.store.players.player import Player
from game.store.players.roster import all_players, players_folder

MAX_ITEMS = 300
"""The label of a batch with this many items stays within its limit."""
_FORMAT, _LABEL, _RECORD = "barnstorm-parcel", "parcel.label", "record"
"""Files that are waiting in shared folders use these names for a batch."""
_MAX_RECORD_BYTES = 2**26


class BatchLabel(Record):
    """A batch's label names its items."""

    items: Versions
    proofs: dict[str, str]
    """These are the clinic's signatures of the therapist's values, by which a restored clinic knows them again."""


class Batch(CheckedZip):
    """This is an open batch. It holds parts of a player's folder, or one record of a typed part."""

    label_name, most_parts = _LABEL, 200_000

    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        super().__init__(path, archive)
        self.label = decode(self.read_label(LINK_FILE, _FORMAT), BatchLabel, path)

    @staticmethod
    def foreign(path: Path) -> GameError:
        return GameError(Translatable("The other computer sent something unknown. Update Barnstorm on both."))

    def size_limit(self, name: str, member: zipfile.ZipInfo) -> int:
        if name != _RECORD and not is_part(name):
            raise self.foreign(self.path)
        return MAX_PART_BYTES.get(Path(name).suffix, _MAX_RECORD_BYTES)

    @property
    def holds_record(self) -> bool:
        """Return whether it holds a record of a typed part."""
        return _RECORD in self.parts

    def accept_record(self, link: Link) -> list[str]:
        """Hand the record to its part, and return the item's name."""
        item = next(iter(self.label.items), "")
        name, _, key = item.removeprefix(items.PART).partition("/")
        if (part := next((each for each in PARTS if each.name == name), None)) is None:
            raise self.foreign(self.path)
        record = decode(self.read_part(_RECORD), part.kind, item)
        part.accept(link.player, link.side, key, record)
        return [item]

    def merge_into(self, link: Link) -> list[str]:
        """Merge the files into the link's player alone, and return the new items. The caller holds `roster_lock`."""
        player, source = link.player, Player(players_folder() / f".deleted-{secrets.token_hex(6)}")
        try:
            source.folder.mkdir()
            self.extract_missing(source.folder, None, lambda name: False, lambda done, total: None)
            drop_unreadable_values(source)
            for path in source.values.files():
                if not items.travels(path.stem):
                    delete_file(path)
            values = self._guard(source, link)
            sessions, taken = merge_news(source, player)
        finally:
            delete_folder(source.folder, ignore_errors=True)
        if link.side == "home" and items.VALUE + "prescription" in self.label.items:
            with suppress(DamagedFile):
                note_arrival(player)
        if "name" in taken:
            make_name_unique(player, [each for each in all_players() if each.code != player.code])
        played = [each for each in self.label.items if each.startswith((items.SESSION, items.EEG))]
        return [items.VALUE + name for name in {*values, *taken}] + (played if sessions else [])

    def _guard(self, source: Player, link: Link) -> list[str]:
        names = filter(is_therapists, source.values.unsorted_names())
        texts = {name: _proof_text(name, path) for name in names if (path := source.values.current_file(name))}
        proofs = {name: self.label.proofs.get(name, "") for name in texts}
        proven = {name: each for name, each in proofs.items() if is_signed(link.keys.invitation, texts[name], each)}
        if link.side == "clinic":
            return ["request"] * guard_clinic(source, link.player, proven)
        if proven:
            kept = _kept_proofs(link.player)
            later = {name for name in proven if source.values.stamp(name) >= link.player.values.stamp(name)}
            link.player.local_values.set("proofs", kept | {name: proven[name] for name in later})
        return ["prescription"] * guard_home(source, link.player)


def write_batch(path: Path, link: Link, versions: Versions, files: Mapping[str, Path]) -> None:
    """Pack the files of those items."""
    guarded = {
        Path(name).stem: file for name, file in files.items() if "/" not in name and is_therapists(Path(name).stem)
    }
    if link.side == "clinic":
        proofs = {name: Sealer(link.keys).sign(_proof_text(name, file)) for name, file in guarded.items()}
    else:
        proofs = (
            {name: proof for name, proof in _kept_proofs(link.player).items() if name in guarded} if guarded else {}
        )
    with _new_batch(path, BatchLabel(versions, proofs)) as archive:
        for name, source in files.items():
            archive.write(source, name, zipfile.ZIP_STORED if name.endswith(".raw") else zipfile.ZIP_DEFLATED)


def write_record_batch(path: Path, versions: Versions, record: bytes) -> None:
    """Pack one record of a typed part."""
    with _new_batch(path, BatchLabel(versions, {})) as archive:
        archive.writestr(_RECORD, record)


def _new_batch(path: Path, label: BatchLabel) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3, strict_timestamps=False)
    try:
        archive.writestr(_LABEL, LINK_FILE.encode({"format": _FORMAT, **to_plain(label)}))
    except OSError:
        archive.close()
        raise
    return archive


def _proof_text(name: str, path: Path) -> str:
    return f"value {name} {items.value_fingerprint(read_value(path, object))}"


def _kept_proofs(player: Player) -> dict[str, str]:
    with suppress(DamagedFile):
        return player.local_values.get("proofs", dict[str, str]) or {}
    return {}
