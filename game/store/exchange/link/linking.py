"""This module makes, takes and ends links. An invitation is a small packed file whose label also holds the keys."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from bci.locked_files import delete_file
from bci.translatable import Translatable
from game.errors import GameError
from game.store.exchange.archive import PlayerArchive
from game.store.exchange.authority import is_therapists
from game.store.exchange.contents import SUFFIX, OwnerLabel, codes_of
from game.store.exchange.link import handshake
from game.store.exchange.link.folder import Beat, FolderAway, LinkFolder
from game.store.exchange.link.items import VALUE, sends_eeg, value_fingerprint
from game.store.exchange.link.ledger import Ledger, Versions, write_ledger
from game.store.exchange.link.records import (
    Invitation,
    Link,
    LinkEntry,
    LinkKeys,
    all_links,
    end_link,
    link_of,
    read_entry,
    start_link,
    write_entry,
)
from game.store.exchange.link.sealing import Sealer, new_key, public_key, verify_key
from game.store.exchange.link.syncing import in_folder, sync, tidy_ended_links
from game.store.exchange.packing import file_name, write_packed
from game.store.exchange.unpacking import UnpackResult, unpack
from game.store.io.files import data_folder
from game.store.io.mergeable import StampedValue
from game.store.io.records import decode
from game.store.players.player import Player
from game.store.players.roster import roster_lock

_SEARCH_SECONDS = 5


@dataclass(frozen=True)
class JoinResult:
    """This says what taking an invitation did."""

    link: Link
    opened: UnpackResult
    found: bool
    """The clinic's files are in the folder. If not, it is another folder, or its sync program is behind."""
    problems: list[Exception]


def invitation_name(player: Player, folder: Path) -> Path:
    """Return a name for the player's invitation that is free in that folder."""
    return file_name(player, folder, date.today(), f" invitation{SUFFIX}")


def invite(player: Player, folder: Path, path: Path, *, eeg: bool | None = None, passphrase: str | None = None) -> Link:
    """Link a player through a folder, and write their invitation to `path`. Any earlier home is cut off."""
    folder, earlier = folder.absolute(), link_of(player)
    if earlier and earlier.side == "home":
        raise GameError(
            Translatable("This computer is the home of {name}. Make the invitation at the clinic.", name=player.name)
        )
    in_folder(folder, lambda beat: _prepare(folder, path))
    private_key, signing_key = new_key(), new_key()
    public = public_key(private_key), verify_key(signing_key)
    eeg_wanted = sends_eeg(player) if eeg is None else eeg
    invitation = Invitation(secrets.token_hex(16), new_key(), *public, folder.name[:255], eeg_wanted)
    keys = LinkKeys(invitation, "clinic", private_key, signing_key)
    if earlier:
        sync([earlier], scope="receive")  # what the lost computer had sent is not lost with it
    if eeg is not None:
        player.values.set("send_eeg", eeg)
    names = [name for name in player.values.unsorted_names() if is_therapists(name) or name in ("name", "comfort")]
    files = {f"{name}.json": player.values.current_file(name) for name in sorted(names) if name != "message"}
    label = OwnerLabel(player.name, codes_of(player), "clinic", date.today(), invitation)
    write_packed(path, label, {name: file for name, file in files.items() if file}, passphrase=passphrase)
    try:
        in_folder(folder, lambda beat: handshake.write_statement(LinkFolder(folder, invitation.id, beat), keys))
    except (GameError, OSError):
        delete_file(path)
        raise
    with roster_lock():
        link = start_link(player, keys, _entry(player, keys, folder))
    tidy_ended_links()
    return link


def read_invitation(path: Path, passphrase: str | None = None) -> tuple[OwnerLabel, Invitation]:
    """Return an invitation with the label that says whose it is, or raise GameError if it cannot be used here."""
    with PlayerArchive.open(path, passphrase) as archive:
        label = archive.label
    if label.invitation is None:
        raise GameError(
            Translatable("{path} is a packed player, and no invitation. Ask for the invitation.", path=path)
        )
    entry = read_entry(label.invitation.id)
    if entry and entry.side == "clinic":
        raise GameError(Translatable("This invitation was made on this computer. Open it on the player's own."))
    if entry and entry.ended:
        raise _used_up()
    return label, label.invitation


def search_for_link(invitation: Invitation, roots: Sequence[Path]) -> Path | None:
    """Return the folder that holds the clinic's files: one of these, or a folder up to two levels below."""
    found: list[Path] = []
    for root in roots:
        with suppress(GameError, OSError):
            in_folder(root, partial(_search, invitation, root, found), _SEARCH_SECONDS)
        if found:
            return found[0]
    return None


def _search(invitation: Invitation, root: Path, found: list[Path], beat: Beat) -> None:
    for depth in ("", "*/", "*/*/"):
        if place := next(root.glob(f"{depth}{invitation.id}/"), None):
            return found.append(place.parent)
    return None


def join(path: Path, folder: Path, *, into: Player | None = None, passphrase: str | None = None) -> JoinResult:
    """Take an invitation at home. Taking it again on the same computer only changes the folder."""
    folder, (_, invitation) = folder.absolute(), read_invitation(path, passphrase)
    earlier = next((link for link in all_links() if link.id == invitation.id), None)
    keys = earlier.keys if earlier else LinkKeys(invitation, "home", new_key())
    if not Sealer(keys).is_paired:
        raise PlayerArchive.foreign(path)
    in_folder(folder, lambda beat: _prepare(folder))
    places: list[Path] = []
    in_folder(folder, lambda beat: places.extend(LinkFolder(folder, invitation.id).places()))
    if not earlier:
        in_folder(folder, lambda beat: _refuse_if_used(folder, keys, beat))
    brought = _versions_in(path, passphrase)
    opened = unpack(path, into=into, passphrase=passphrase)
    with roster_lock():
        if earlier:
            write_entry(invitation.id, replace(earlier.entry, player=opened.player.code, folder=str(folder)))
        else:
            write_ledger(invitation.id, Ledger(held=brought))
            start_link(opened.player, keys, _entry(opened.player, keys, folder))
        opened.player.local_values.set("prescriber", False)
    link = require_link(opened.player)
    problems = sync([link], scope="greet").links[0][1].problems
    tidy_ended_links()
    return JoinResult(link, opened, bool(places), problems)


def require_link(player: Player) -> Link:
    """Return the player's link, or raise GameError."""
    if link := link_of(player):
        return link
    raise GameError(Translatable("{name} is not linked. An invitation from the clinic makes a link.", name=player.name))


def unlink(player: Player) -> None:
    """End a player's link from either side. The clinic first takes in what has been sent."""
    if (link := require_link(player)).side == "clinic":
        sync([link], scope="receive")
    with roster_lock():
        if current := link_of(player):
            end_link(current, "here")
    tidy_ended_links()


def move_link(player: Player, folder: Path) -> Link:
    """Use another shared folder, as when a stick has a new drive letter. What was under way is sent again."""
    folder = folder.absolute()
    require_link(player)
    in_folder(folder, lambda beat: _prepare(folder))
    with roster_lock():
        link = require_link(player)
        write_entry(link.id, replace(link.entry, folder=str(folder)))
    return require_link(player)


def _versions_in(path: Path, passphrase: str | None) -> Versions:
    """Return the values that an invitation holds, which need not be sent back."""
    with PlayerArchive.open(path, passphrase) as archive:
        values = {Path(name).stem: decode(archive.read_part(name), StampedValue, path) for name in archive.parts}
    return {VALUE + name: value_fingerprint(value) for name, value in values.items()}


def _entry(player: Player, keys: LinkKeys, folder: Path) -> LinkEntry:
    return LinkEntry(player.code, keys.side, str(folder), date.today(), handshake.farewell(keys))


def _prepare(folder: Path, invitation: Path | None = None) -> None:
    """Make the shared folder if its parent is there, and refuse one in which a key would come to lie."""
    shared, data = folder.resolve(), data_folder().resolve()
    if data.is_relative_to(shared) or shared.is_relative_to(data):
        raise GameError(
            Translatable("{folder} holds Barnstorm's own data, or is part of it. Choose another folder.", folder=folder)
        )
    if invitation and invitation.resolve().is_relative_to(shared):
        raise GameError(
            Translatable("An invitation holds a name and a key. Save it outside the shared folder, and hand it over.")
        )
    if folder.exists() and not folder.is_dir():
        raise GameError(Translatable("{folder} is a file. Choose a folder that both computers can see.", folder=folder))
    if not folder.parent.is_dir():
        raise FolderAway(folder)
    folder.mkdir(exist_ok=True)


def _refuse_if_used(root: Path, keys: LinkKeys, beat: Beat) -> None:
    folder = LinkFolder(root, keys.invitation.id, beat)
    files = folder.files(Sealer(keys))
    verdicts = handshake.read_verdicts(folder, files, keys).values()
    if handshake.read_claims(folder, files) or any(each.ended or each.home_key for each in verdicts):
        raise _used_up()


def _used_up() -> GameError:
    return GameError(
        Translatable("This invitation has been used already, or was withdrawn. Ask the therapist for a new one.")
    )
