"""This module issues prescriptions, and says which one a player had on any day of their course of treatment.

Every change, a pause or a discharge too, is a new revision of the prescription. Revisions are counted, so their order
never depends on a calendar clock.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, timedelta

from msgspec.structs import replace

from game.store.io.backlog import waiting_for_room
from game.store.io.records import DamagedFile
from game.store.players.contact import arrival_days, last_contact, linked_side, note_prescriber, side_of
from game.store.players.player import Player
from game.store.players.requests import Answer, Request, make_request, open_request, therapists_prescription
from game.store.players.settings import Author, Pause, Prescription


@dataclass(frozen=True)
class Course:
    """A course holds every prescription of a player, and what is known of when each reached their home."""

    history: Sequence[Prescription] = ()
    """The oldest revision comes first."""
    arrived: Mapping[int, date] = field(default_factory=dict)
    """These revisions reached the home computer on these days."""
    revision_at_home: int | None = None
    """The home had this revision when it was last heard from. It is None if no home has been heard from."""

    @property
    def current(self) -> Prescription | None:
        """Return the newest prescription, or None if nothing was ever prescribed."""
        return self.history[-1] if self.history else None

    @property
    def start(self) -> date | None:
        """Return the first day of the present course. The first release began it with the first prescription."""
        return (self.history[-1].start or self.history[0].issued) if self.history else None

    def is_on_its_way(self, prescription: Prescription) -> bool:
        """Return whether the player has a home computer that is not known to have this prescription yet."""
        known = self.revision_at_home
        return known is not None and prescription.by == "therapist" and prescription.revision > known

    def had_on(self, day: date) -> Prescription | None:
        """Return the newest prescription that had reached the player by that day, even if it was paused or over."""
        for each in reversed(self.history):
            issued = each.issued or date.max
            if max(issued, self.arrived.get(each.revision, issued)) <= day and not self.is_on_its_way(each):
                return each
        return None

    def in_force(self, day: date) -> Prescription | None:
        """Return the prescription that asked for play on that day, or None before, after or in a pause of the course.

        A pause, an end or a discharge counts from its own date, even if it was entered later or never reached home.
        """
        had = self.had_on(day)
        latest = next((each for each in reversed(self.history) if (each.start or date.min) <= day), None)
        return had if had and latest and had.state_on(day) == latest.state_on(day) == "active" else None


def read_course(player: Player) -> Course:
    """Return the player's course of treatment, which is empty if nothing was ever prescribed."""
    contact = last_contact(player)
    latest = contact.heard if contact else date.max  # the home's clock may be ahead
    arrived = {revision: min(day, latest) for revision, day in arrival_days(player).items()}
    return Course(player.prescriptions(), arrived, contact.revision if contact else None)


def author_here(player: Player) -> Author:
    """Return who is taken to make a prescription on this computer. At home it is the player, or someone for them."""
    return "player" if side_of(player) == "home" else "therapist"


def binding_prescription(player: Player) -> Prescription | None:
    """Return the therapist's prescription, which a home cannot change. The first release did not say who made one."""
    prescription = therapists_prescription(player)
    return prescription if prescription and (prescription.revision or linked_side(player)) else None


def answer_request(player: Player, request: Request, agreed: bool, today: date | None = None) -> None:
    """At the clinic, agree to a request and prescribe it, or decline it."""
    if agreed:
        prescribe(player, request.applied_to(player.prescription), today, "therapist")
    player.values.set("answer", Answer(request.id, agreed))


def prescribe(player: Player, draft: Prescription, today: date | None = None, by: Author | None = None) -> Prescription:
    """Issue the draft as the next revision, and return the prescription that then holds.

    A draft that changes nothing issues nothing. Once a therapist has prescribed, a draft from home is only a request.
    """
    today, by, course = today or date.today(), by or author_here(player), Course(player.prescriptions())
    draft = replace(draft, start=draft.start or course.start or today)
    if by == "player" and (binding := binding_prescription(player)):
        if draft.terms != binding.terms or open_request(player):
            make_request(player, binding, draft)
        return binding
    with suppress(DamagedFile):  # a new prescription replaces a damaged one
        current = player.prescription
        if current.revision and current.by == by and current.terms == draft.terms:
            return current
    revision = max((each.revision for each in course.history), default=0) + 1
    issued = replace(draft, since=today.isoformat(), revision=revision, by=by)
    if by == "therapist":
        note_prescriber(player)
    player.prescription = issued
    return issued


def paused(prescription: Prescription, first: date, last: date | None = None) -> Prescription:
    """Return the prescription with a pause, in place of any that is still open or has not ended by its first day."""
    return replace(prescription, pauses=(*resumed(prescription, first).pauses, Pause(first, last)))


def resumed(prescription: Prescription, day: date) -> Prescription:
    """Return the prescription with no pause from that day on."""
    eve = day - timedelta(1)
    begun = (each for each in prescription.pauses if each.first <= eve)
    return replace(prescription, pauses=tuple(Pause(each.first, min(each.last or eve, eve)) for each in begun))


def readmitted(prescription: Prescription, day: date) -> Prescription:
    """Return the prescription for a new course from that day. The earlier course stays in the history."""
    return replace(prescription, start=day, end=None, pauses=(), discharged=None)


def untold_change(player: Player) -> tuple[Prescription | None, Prescription] | None:
    """Return what the player was last told, and the prescription, if that now asks something else of them."""
    current, told = player.prescription, None
    with suppress(DamagedFile):
        told = player.local_values.get("told", Prescription)
    if not current.revision or (told and told.terms == current.terms):
        return None
    return told, current


def mark_told(player: Player, prescription: Prescription) -> None:
    """Note that the player has been shown this prescription on this computer."""
    with waiting_for_room():
        player.local_values.set("told", prescription)
