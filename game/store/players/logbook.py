"""This module adds up what a player has done, for their own eyes: days, bests, games met and stops reached."""

from collections.abc import Set
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from game.errors import GameError
from game.rules.journey import route, stops_reached
from game.rules.registry import TODAY
from game.store.players.player import Player
from game.store.players.settings import LogbookNote
from game.store.sessions.header import Purpose
from game.store.sessions.summary import Summary

FLOWN = (Purpose.PLAY, Purpose.PRACTICE, Purpose.CALIBRATION)
"""Sessions with these purposes count as time flown."""
_EARLIER_REGION_SECONDS = 150
"""In the first release, this much play reached the next region."""
_SHORTEST_FLIGHT = 60
_NOTED_DAYS = 14


@dataclass(frozen=True)
class Logbook:
    """A logbook holds a player's sessions, and gives the totals that the player is shown."""

    sessions: list[Summary]
    """These are all their sessions, oldest first, with the excluded ones."""
    noted_stops: int = 0
    """They are known to have reached this many stops, even if some of those sessions have gone."""
    received: Set[str] = frozenset()
    """These sessions were recorded under another player, and so flew on that player's route."""

    def including(self, summary: Summary) -> "Logbook":
        """Return the logbook with a session that has just ended, which a full disk may not have taken yet."""
        return replace(self, sessions=[*self.without(summary).sessions, summary])

    def without(self, summary: Summary) -> "Logbook":
        return replace(self, sessions=[each for each in self.sessions if each.session != summary.session])

    @cached_property
    def flown(self) -> list[Summary]:
        """Return the sessions that count as time flown: play, practice and calibration."""
        return [each for each in self.sessions if each.purpose in FLOWN and each.game and _counts(each)]

    @cached_property
    def flights(self) -> list[Summary]:
        """Return the sessions of ordinary play that count."""
        return [each for each in self.sessions if each.purpose == Purpose.PLAY and _counts(each)]

    @property
    def days(self) -> list[str]:
        """Return the days flown, in ISO form."""
        return sorted({each.started[:10] for each in self.flown})

    @property
    def minutes(self) -> float:
        """Return the minutes flown in all."""
        return sum(each.seconds for each in self.flown) / 60

    @cached_property
    def stops(self) -> int:
        """Return how many stops have been reached, which is also the position of the next. An exclusion takes none."""
        on_route = (
            (each.position, each.seconds)
            for each in self.sessions
            if each.position is not None and each.session not in self.received
        )
        return max(self.noted_stops, stops_reached(on_route))

    @property
    def earlier_regions(self) -> int:
        """Return how many regions the player saw before there was a route."""
        earlier = [each for each in self.sessions if each.purpose == Purpose.PLAY and each.position is None]
        seconds = round(sum(each.seconds for each in earlier))
        return min(seconds // _EARLIER_REGION_SECONDS + 1, len(route().regions)) if seconds else 0

    def stop_reached_by(self, summary: Summary) -> int | None:
        """Return the position of the stop that the latest session reached, if it reached one."""
        return summary.position if summary.position is not None and self.stops > summary.position else None

    def collected_on(self, day: str) -> int:
        """Return the successes of all the flights of a day, which is given in ISO form."""
        return sum(each.collected for each in self.flights if each.started[:10] == day)

    def best(self, game: str, measure: str) -> float:
        """Return the most `collected`, `best_run` or `seconds` of one session, at one game or in Today's flight."""
        parts = self.flights if game == TODAY else self._parts
        return max((getattr(each, measure) for each in parts if each.game == game), default=0)

    def todays_flights(self, *, bot: bool) -> tuple[int, dict[str, int]]:
        """Return how often Today's flight was flown, and for each known game how often before it was last played.

        A bot's sessions count only for a `bot`, since they have taught the player nothing.
        """
        count = 0
        last_played: dict[str, int] = {}
        for each in self.sessions:
            if not each.excluded and (bot or not each.bot):
                last_played |= dict.fromkeys(each.games_learned, count)
                count += each.game == TODAY and (each.complete or each.seconds >= _SHORTEST_FLIGHT)
        return count, last_played

    def latest_play(self, game: str) -> Summary | None:
        """Return the summary of the last time that a game was played or practised, on its own or in a mixed flight."""
        parts = (part for each in reversed(self.flown) for part in each.by_game())
        return next((part for part in parts if part.game == game), None)

    @cached_property
    def _parts(self) -> list[Summary]:
        return [part for flight in self.flights for part in flight.by_game()]


def read_logbook(player: Player) -> Logbook:
    note = read_note(player)
    return Logbook(player.sessions(), note.stops if note else 0, player.received_sessions())


def read_note(player: Player) -> LogbookNote | None:
    """Return what was last noted of the logbook. It is as quick to read after years as on the first day."""
    with suppress(GameError):
        return player.values.get("logbook", LogbookNote)
    return None


def write_note(player: Player, logbook: Logbook) -> None:
    """Note the stops and the latest days, for the home screen."""
    note = LogbookNote(logbook.stops, tuple(logbook.days[-_NOTED_DAYS:]))
    if note != (read_note(player) or LogbookNote()):
        player.values.set("logbook", note)


def _counts(summary: Summary) -> bool:
    return bool(summary.seconds) and not summary.excluded
