"""This module lists the typed parts that other modules send through a link, beside a player's own folder."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from game.store.computer import Site
from game.store.exchange.link import trial_parts
from game.store.io.records import Record
from game.store.players.player import Player
from game.store.players.programme import ArmMemory, Programme

R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Part(Generic[R]):
    """A part carries records of one type, each under a key. A record is sent whenever it has changed.

    Both functions are told which side this computer is. They run off the game's thread, and no lock is held.
    """

    name: str
    kind: type[R]
    offer: Callable[[Player, Site], Mapping[str, R]]
    """Return all that the other side should have. This is called at every exchange, so it has to be quick."""
    accept: Callable[[Player, Site, str, R], None]
    """Store a record. It may come twice, or after a later version, and a home's may say anything.

    After a GameError or an OSError, the problem is reported and the record is offered again at the next exchange.
    """


PARTS: list[Part] = [
    Part("programme", Programme, trial_parts.offer_programme, trial_parts.accept_programme),
    Part("arm_memory", ArmMemory, trial_parts.offer_memories, trial_parts.accept_memory),
]
"""To add a part, import its functions here and list it."""
