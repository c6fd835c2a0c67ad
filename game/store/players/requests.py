"""This module keeps what a therapist and a home say to each other: a request, its answer, and a message."""

from contextlib import suppress
from datetime import date
from typing import Annotated, Any

from msgspec import Meta
from msgspec.structs import asdict, replace

from bci.translatable import Translatable
from game.errors import GameError
from game.store.io.backlog import waiting_for_room
from game.store.io.codes import digest_code, random_code
from game.store.io.records import DamagedFile, Record, encode, to_plain
from game.store.players.player import Player
from game.store.players.settings import Prescription

MAX_MESSAGE = 200
_Id = Annotated[str, Meta(max_length=64)]


class Request(Record):
    """A request asks the therapist to change the prescription. Until they agree, it changes nothing."""

    id: _Id
    old: Prescription
    """This was the prescription when the request was made."""
    new: Prescription

    def applied_to(self, current: Prescription) -> Prescription:
        """Return the prescription with what was asked for. Whatever else the therapist has changed since stays."""
        old, new = asdict(self.old.terms), asdict(self.new.terms)
        with suppress(GameError):  # the two sets of changes may not fit together
            return replace(current, **{name: value for name, value in new.items() if value != old[name]})
        return self.new


class Answer(Record):
    """An answer says whether the therapist agreed to the request of that id."""

    request: _Id
    agreed: bool


class Message(Record):
    """A message is a therapist's short word to the player."""

    id: _Id
    day: date
    text: Annotated[str, Meta(max_length=MAX_MESSAGE)]


def therapists_prescription(player: Player) -> Prescription | None:
    """Return the present prescription if a therapist made it. The history stands in for a damaged one."""
    try:
        current = player.prescription
    except DamagedFile:
        current = next(reversed(player.prescriptions()), Prescription())
    return current if current.since and current.by == "therapist" else None


def make_request(player: Player, old: Prescription, new: Prescription) -> None:
    """Ask for a change, in place of any earlier request."""
    player.values.set("request", Request(random_code(6), old, new))


def request_once(player: Player, old: Prescription, new: Prescription) -> bool:
    """Turn a prescription that came from home into a request, unless it has come before. Return whether it is new."""
    digest = digest_code(encode(new))
    if player.local_values.current_file(f"requested-{digest}"):
        return False
    player.values.set("request", Request(digest, old, new))
    player.local_values.set(f"requested-{digest}", True)
    return True


def open_request(player: Player) -> Request | None:
    """Return the request that waits for an answer, if it would still change anything."""
    with suppress(DamagedFile):
        request, current = player.values.get("request", Request), player.prescription
        if request and not answer_to_request(player) and request.applied_to(current).terms != current.terms:
            return request
    return None


def request_json(player: Player) -> dict[str, Any] | None:
    """Return the open request as commands print it: the present prescription, and the one that agreeing would make."""
    if (request := open_request(player)) is None:
        return None
    return {"old": to_plain(player.prescription), "new": to_plain(request.applied_to(player.prescription))}


def answer_to_request(player: Player) -> Answer | None:
    """Return the answer to the latest request, if there is one yet."""
    with suppress(DamagedFile):
        request, answer = player.values.get("request", Request), player.values.get("answer", Answer)
        return answer if request and answer and answer.request == request.id else None
    return None


def write_message(player: Player, text: str, today: date | None = None) -> None:
    """Leave a message for the player, in place of the last. An empty one withdraws it."""
    text = " ".join("".join(each for each in text if each.isprintable() or each.isspace()).split())
    if len(text) > MAX_MESSAGE:
        raise GameError(Translatable("That text is too long. Use at most {limit} characters.", limit=MAX_MESSAGE))
    player.values.set("message", Message(random_code(6), today or date.today(), text) if text else None)


def last_message(player: Player) -> Message | None:
    """Return the therapist's latest message."""
    with suppress(DamagedFile):
        return player.values.get("message", Message)
    return None


def unread_message(player: Player) -> Message | None:
    """Return the therapist's latest message, unless the player has been shown it."""
    message = last_message(player)
    with suppress(DamagedFile):
        if message and player.values.get("read", str) == message.id:
            return None
    return message


def mark_read(player: Player, message: Message) -> None:
    """Note that the player has been shown the message. The note travels to the clinic."""
    with waiting_for_room():
        player.values.set("read", message.id)
