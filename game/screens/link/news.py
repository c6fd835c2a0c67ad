"""This module tells a player, once, what has come from the clinic besides a prescription."""

from contextlib import suppress

from game.store.io.backlog import waiting_for_room
from game.store.io.records import DamagedFile
from game.store.players.contact import linked_side, side_of
from game.store.players.player import Player
from game.store.players.requests import answer_to_request, mark_read, unread_message
from game.text import format_date, tr
from game.ui.dialogs import Message
from game.ui.sequence import Steps


def has_link_news(player: Player) -> bool:
    """Return whether there is something to tell."""
    return side_of(player) != "clinic" and bool(unread_message(player) or _untold(player))


def tell_link_news(player: Player) -> Steps[None]:
    """Show the therapist's message, and any change in what is sent."""
    if not has_link_news(player):
        return
    if message := unread_message(player):
        yield Message(tr("link.news.message"), f"“{message.text}”\n{format_date(message.day, 'day')}")
        mark_read(player, message)
    for topic, state in _untold(player).items():
        yield Message(tr("link.news.title"), _words(player, topic))
        note_told(player, topic, state)


def note_told(player: Player, topic: str, state: str) -> None:
    """Note that the player knows how that topic stands."""
    with waiting_for_room():
        player.local_values.set(f"told_{topic}", state)


def eeg_state(player: Player) -> str:
    """Return a word that changes whenever raw EEG is asked for anew, and is empty while it is not."""
    return str(player.values.stamp("send_eeg")) if player.values.get("send_eeg", bool) else ""


def _untold(player: Player) -> dict[str, str]:
    with suppress(DamagedFile):
        linked, answer = linked_side(player), answer_to_request(player)
        states = {
            "declined": answer.request if answer and not answer.agreed else "",
            "eeg": eeg_state(player) if linked else "",
            "ended": "" if linked else player.local_values.get("last_link", str) or "",
        }
        told = player.local_values
        return {topic: state for topic, state in states.items() if state and state != told.get(f"told_{topic}", str)}
    return {}


def _words(player: Player, topic: str) -> str:
    from game.store.exchange.link.wording import describe_no_link  # the home screen must not wait for it

    words = tr(f"link.news.{topic}")
    return f"{describe_no_link(player)} {words}" if topic == "ended" else words
