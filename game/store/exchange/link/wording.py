"""This module words the state of a link, for the window and the terminal alike."""

from game.store.exchange.link.items import sends_eeg
from game.store.exchange.link.records import Link, ended_link_of
from game.store.players.contact import last_contact
from game.store.players.player import Player
from game.store.players.requests import therapists_prescription
from game.text import format_date, tr


def what_is_sent(eeg: bool) -> list[str]:
    """Return the sentences that a player agrees to."""
    return [tr("link.consent.sent"), tr(f"link.consent.{'eeg' if eeg else 'no_eeg'}"), tr("link.consent.private")]


def prescription_has_arrived(player: Player) -> bool | None:
    """Return whether the home has confirmed the newest prescription, or None if the therapist has made none."""
    prescription, contact = therapists_prescription(player), last_contact(player)
    return bool(contact and contact.revision >= prescription.revision) if prescription else None


def describe_link(link: Link) -> list[str]:
    """Return sentences that say how a link stands."""
    if link.side == "home":
        since = tr("link.state.home", day=format_date(link.entry.since, "long"))
        return [since, *what_is_sent(sends_eeg(link.player))[:2]]
    if not link.keys.home_key:
        return [tr("link.state.invited", day=format_date(link.entry.since, "long"))]
    contact, arrived = last_contact(link.player), prescription_has_arrived(link.player)
    heard = tr("link.state.heard", day=format_date(contact.heard, "long")) if contact else tr("link.state.joined")
    return [heard] if arrived is None else [heard, tr("link.state.arrived" if arrived else "course.on_its_way")]


def describe_no_link(player: Player) -> str:
    """Return a sentence that says how the player's last link ended, or that they never had one."""
    if (entry := ended_link_of(player)) is None:
        return tr("link.state.none")
    reason = {"there": f"by_{'home' if entry.side == 'clinic' else 'clinic'}", "taken": "taken"}.get(entry.ended or "")
    return tr(f"link.ended.{reason or 'here'}", day=format_date(entry.ended_on or entry.since, "long"))
