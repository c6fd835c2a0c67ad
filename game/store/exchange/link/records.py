"""This module stores links: the keys with the player, and what has to outlive the player in the data folder."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from bci.locked_files import delete_file
from game.errors import GameError
from game.store.computer import Site
from game.store.io.files import data_folder
from game.store.io.mergeable import MergeableStore
from game.store.io.records import Record
from game.store.players.player import Player
from game.store.players.roster import all_players

Key = Annotated[str, Meta(pattern=r"^[0-9a-f]{64}\Z")]
LinkId = Annotated[str, Meta(pattern=r"^[0-9a-f]{32}\Z")]
Reason = Literal["here", "there", "taken", "deleted"]
"""A link was ended on this computer or on the other, its invitation went to another home, or the player is deleted."""


class Invitation(Record):
    """An invitation holds what a home needs to ask for a link. It opens nothing that either side sends afterwards."""

    id: LinkId
    secret: Key
    clinic_key: Key
    """Files are encrypted for this public key."""
    clinic_verify_key: Key
    """This public key checks the clinic's signatures."""
    folder_name: Annotated[str, Meta(max_length=255)] = ""
    """The shared folder has this name at the clinic, which helps to find it at home."""
    asks_for_eeg: bool = False


class LinkKeys(Record):
    """These are one side's keys of a link. They are among the player's local values, which only a backup carries."""

    invitation: Invitation
    side: Site
    private_key: Key
    signing_key: Key | None = None
    """Only the clinic has one."""
    home_key: Key | None = None
    """The clinic has accepted the home with this public key."""


class LinkEntry(Record):
    """An entry says where a link is and whether it has ended. It holds no key and no name, and is never erased."""

    player: str
    side: Site
    folder: str
    since: date
    farewell: str
    """This file, in hexadecimal, tells the other side that the link has ended. It is sealed while the keys exist."""
    ended: Reason | None = None
    ended_on: date | None = None
    tidied: bool = False
    """The shared folder has been seen to once since the end."""


@dataclass(frozen=True)
class Link:
    """This is a link that is in use."""

    player: Player
    keys: LinkKeys
    entry: LinkEntry

    @property
    def id(self) -> str:
        """Return the link's random name, which is also that of its part of the shared folder."""
        return self.keys.invitation.id

    @property
    def side(self) -> Site:
        """Return which end of the link this computer is."""
        return self.keys.side

    @property
    def folder(self) -> Path:
        """Return the shared folder."""
        return Path(self.entry.folder)


def links_folder() -> Path:
    """Return the folder of the entries, and of what each link remembers of its exchanges."""
    return data_folder() / "links"


def read_entry(link_id: str) -> LinkEntry | None:
    """Return the entry of a link that this computer has or had."""
    with suppress(GameError):
        return MergeableStore(links_folder()).get(link_id, LinkEntry)
    return None


def write_entry(link_id: str, entry: LinkEntry) -> None:
    """Store a link's entry."""
    MergeableStore(links_folder()).set(link_id, entry)


def all_entries() -> dict[str, LinkEntry]:
    """Return the entries of all links, ended ones too, by their ids."""
    entries = {name: read_entry(name) for name in sorted(MergeableStore(links_folder()).unsorted_names())}
    return {name: entry for name, entry in entries.items() if entry}


def link_of(player: Player) -> Link | None:
    """Return the player's link, if they have one that has not ended."""
    with suppress(GameError):
        keys = player.local_values.get("link", LinkKeys)
        if keys and (entry := read_entry(keys.invitation.id)) and not entry.ended:
            return Link(player, keys, entry)
    return None


def all_links() -> list[Link]:
    """Return the links that are in use."""
    return [link for player in all_players() if (link := link_of(player))] if links_folder().is_dir() else []


def ended_link_of(player: Player) -> LinkEntry | None:
    """Return the entry of the player's last link, if that has ended."""
    with suppress(GameError):
        link_id = player.local_values.get("last_link", LinkId)
        return entry if link_id and (entry := read_entry(link_id)) and entry.ended else None
    return None


def start_link(player: Player, keys: LinkKeys, entry: LinkEntry) -> Link:
    """Store a new link in place of any other. The caller holds `roster_lock`."""
    if earlier := link_of(player):
        end_link(earlier, "here")
    write_entry(keys.invitation.id, entry)
    player.local_values.set("side", keys.side)
    player.local_values.set("last_link", keys.invitation.id)
    player.local_values.set("link", keys)
    return Link(player, keys, entry)


def end_link(link: Link, reason: Reason) -> None:
    """End a link and erase its keys. The next exchange sees to the shared folder. The caller holds `roster_lock`."""
    end_entry(link.id, link.entry, reason)
    for name in ("link", "proofs", "side"):
        link.player.local_values.set(name, None)


def end_entry(link_id: str, entry: LinkEntry, reason: Reason) -> None:
    """Note that a link has ended, and forget what went through it."""
    write_entry(link_id, replace(entry, ended=reason, ended_on=date.today(), tidied=False))
    delete_file(links_folder() / f"{link_id}.cache", missing_ok=True)
