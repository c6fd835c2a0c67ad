"""This module adds up what a player has done, for their own eyes: days, bests and places."""

from dataclasses import dataclass

from game.store.players.player import Player
from game.store.sessions.header import Purpose
from game.store.sessions.summary import Summary

PLACE_SECONDS = 150
"""Places are reached by time played, so a hard day takes the player as far as a good one."""


@dataclass(frozen=True)
class Logbook:
    """A logbook holds a player's sessions of play, and the totals that the player is shown."""

    flights: list[Summary]
    """These are the sessions of play that count, oldest first."""

    @property
    def days(self) -> list[str]:
        """Return the days with play, in ISO form."""
        return sorted({flight.started[:10] for flight in self.flights})

    @property
    def minutes(self) -> float:
        """Return the minutes played in all."""
        return sum(flight.seconds for flight in self.flights) / 60

    @property
    def places(self) -> int:
        """Return how many places have been reached, which is also the index of the next scenery."""
        return round(sum(flight.seconds for flight in self.flights)) // PLACE_SECONDS

    def best(self, game: str, measure: str) -> float:
        """Return the most `collected`, `best_run` or `seconds` of one session."""
        return max((getattr(flight, measure) for flight in self.flights if flight.game == game), default=0)


def read_logbook(player: Player) -> Logbook:
    """Return the logbook of the sessions that were played and have not been excluded."""
    return Logbook(
        [each for each in player.sessions() if each.purpose == Purpose.PLAY and each.seconds and not each.excluded]
    )
