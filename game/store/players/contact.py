"""This module knows whether a computer is a player's clinic or their home, and what each has heard from the other."""

from contextlib import suppress
from datetime import date

from game.errors import GameError
from game.store.computer import Site, computer_site
from game.store.io.records import DamagedFile, Record
from game.store.players.player import Player
from game.store.players.roster import all_players

_ARRIVED = "arrived-"


class Contact(Record):
    """A contact is the latest news from a player's home computer."""

    heard: date
    """It was taken in on this day, by this computer's calendar."""
    until: date
    """It was sent on this day, so nothing is known of later play at home."""
    revision: int = 0
    """The home had this revision of the prescription."""


def linked_side(player: Player) -> Site | None:
    """Return which end of the player's link this computer is, if they have a link."""
    with suppress(GameError):
        return player.local_values.get("side", Site)
    return None


def side_of(player: Player) -> Site | None:
    """Return what this computer is to the player. Until someone has said, the clinic is the one that prescribed."""
    if site := linked_side(player) or computer_site():
        return site
    with suppress(GameError):
        if player.local_values.get("prescriber", bool):
            return "clinic"
        if player.prescription.revision:
            return "home"
    return None


def site_of_play(player: Player) -> Site | None:
    """Return where a session on this computer takes place. With nothing else to go by, a lone player is at home."""
    with suppress(OSError):
        return side_of(player) or ("home" if [each.code for each in all_players()] == [player.code] else None)
    return None


def note_prescriber(player: Player) -> None:
    """Note that a therapist prescribes for the player on this computer."""
    if not player.local_values.current_file("prescriber") or not player.local_values.get("prescriber", object):
        player.local_values.set("prescriber", True)


def last_contact(player: Player) -> Contact | None:
    """Return the latest news from the player's home, or None if none has ever come or this is that home."""
    with suppress(DamagedFile):
        contact = player.local_values.get("contact", Contact)
        return contact if contact and side_of(player) != "home" else None
    return None


def note_contact(player: Player, sent: date, revision: int, today: date | None = None) -> None:
    """Note news that the home sent on that day, when it had that revision. Older news than the last changes nothing."""
    today, known = today or date.today(), last_contact(player)
    news = Contact(today, min(sent, today), revision)
    if known and known.heard <= today:
        heard = today if news.until > known.until or revision > known.revision else known.heard
        news = Contact(heard, max(news.until, known.until), max(revision, known.revision))
    if news != known:
        player.local_values.set("contact", news)


def note_arrival(player: Player, today: date | None = None) -> None:
    """At home, note the day on which the therapist's present prescription came. The note travels to the clinic."""
    prescription = player.prescription
    if prescription.revision and prescription.by == "therapist":
        earlier = (each.revision for each in player.prescriptions() if each.revision <= prescription.revision)
        for revision in sorted({*earlier} - {0, *arrival_days(player)}):
            player.values.set(f"{_ARRIVED}{revision}", today or date.today())


def arrival_days(player: Player) -> dict[int, date]:
    """Return the day on which each revision of the prescription reached the player's home."""
    days = {}
    for name in player.values.unsorted_names(_ARRIVED):
        with suppress(DamagedFile, ValueError):
            if day := player.values.get(name, date):
                days[int(name.removeprefix(_ARRIVED))] = day
    return days
