"""What a player has done, for their own eyes: days, bests and places."""

from dataclasses import dataclass

from game.store.players.player import Player
from game.store.sessions.summary import Summary

PLACE_SECONDS = 150
"""Minutes reach places, so a hard day takes the player as far as a good one."""


@dataclass(frozen=True)
class Logbook:
    flights: list[Summary]
    """Sessions of play that count, oldest first."""

    @property
    def days(self) -> list[str]:
        """In ISO form."""
        return sorted({flight.started[:10] for flight in self.flights})

    @property
    def minutes(self) -> float:
        return sum(flight.seconds for flight in self.flights) / 60

    @property
    def places(self) -> int:
        """How many have been reached, which is also the index of the next scenery."""
        return round(sum(flight.seconds for flight in self.flights)) // PLACE_SECONDS

    def best(self, game: str, measure: str) -> float:
        """The most `collected`, `best_run` or `seconds` of one session."""
        return max((getattr(flight, measure) for flight in self.flights if flight.game == game), default=0)


def read_logbook(player: Player) -> Logbook:
    return Logbook(
        [each for each in player.sessions() if each.purpose == "play" and each.seconds and not each.excluded]
    )
