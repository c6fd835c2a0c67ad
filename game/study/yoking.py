"""This module finds whose levels a yoked arm follows, visit by visit and day by day."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate
from random import Random

from game.errors import GameError
from game.session.difficulty import DECISION_SECONDS
from game.store.players.programme import YokedPath
from game.store.sessions.events import DecisionMade
from game.store.sessions.stored import StoredSession
from game.store.sessions.timeline import BlockRecord
from game.store.studies.study import Participant
from game.study import schema
from game.study.assignment import steps_of
from game.study.completeness import CheckedLedger
from game.study.ordering import Step

DONOR = "donor"
"""A ledger freezes the donor's number under this name."""
_WANDER = 2
"""A made-up path strays from its start by this many levels at most."""


def donors_in_turn(person: Participant, protocol: schema.Protocol) -> list[Participant]:
    """Return the others who have an adaptive arm: the person's own donor, and then those with the fewest followers."""
    people, key, followers = person.study.people(), person.study.key(), Counter[int | None]()
    for each in people:
        with suppress(GameError):
            followers[each.ledger.frozen(DONOR, int)] += 1
    own = person.ledger.frozen(DONOR, int)
    others = [
        each
        for each in people
        if each.number != person.number
        and not each.enrolment.withdrawn
        and (not (given := each.enrolment.allocated) or protocol.arms[key[given.arm]].mode == "adaptive")
    ]
    return sorted(others, key=lambda each: (each.number != own, followers[each.number], each.number))


def keep_donor(person: Participant, donor: int) -> None:
    if person.ledger.frozen(DONOR, int) != donor:
        person.ledger.freeze(DONOR, donor)


def matching_path(donor: Participant, protocol: schema.Protocol, step: Step, steps: Sequence[Step]) -> YokedPath | None:
    """Return the donor's levels in the game that has the same place in their adaptive arm as `step` in the yoked one.

    They are counted from the level at which that arm first began the game, so that progress between visits shows.
    """
    key, theirs = donor.study.key(), steps_of(donor, protocol)
    code = next((each.arm for each in theirs if each.arm and protocol.arms[key[each.arm]].mode == "adaptive"), None)
    games = _like_games(protocol, step, theirs, code)
    place = _like_games(protocol, step, steps, step.arm).index(step)
    with suppress(GameError, LookupError):
        checked = CheckedLedger(protocol, theirs, donor.ledger)
        first, wanted = (checked.counted[each.number] for each in (games[0], games[place]))
        origin, levels = (
            _levels([each for each in _unmasked(checked.sessions[done.session]) if each.index in done.blocks])
            for done in (first, wanted)
        )
        if levels:
            return YokedPath(donor.number, wanted.session, tuple(level - origin[0] for level in levels))
    return None


def home_paths(
    donor: Participant, starts: Mapping[str, int], known: Mapping[str, Sequence[YokedPath]]
) -> dict[str, list[YokedPath]]:
    """Return the donor's levels at home, by game and session. Sessions that are `known` are not read again."""
    sessions = donor.ledger.home_sessions()
    whole = {each.id for each in sessions if each.summary().complete}
    paths = {game: [each for each in known.get(game, ()) if each.session in whole] for game in starts}
    read = {each.session for found in paths.values() for each in found}
    for session in (each for each in sessions if each.id in whole - read):
        for game, levels in _levels_by_game(session):
            if game in starts and len(levels) > 1:
                paths[game].append(YokedPath(donor.number, session.id, tuple(each - starts[game] for each in levels)))
    return {game: sorted(found, key=lambda each: each.session) for game, found in paths.items() if found}


def random_offsets(random: Random, seconds: float) -> list[int]:
    """Return a path that wanders about its start, for when no donor has one."""
    moves = random.choices((-1, 0, 1), (1, 4, 1), k=int(seconds // DECISION_SECONDS))
    return list(accumulate(moves, lambda level, move: min(max(level + move, -_WANDER), _WANDER), initial=0))


def _like_games(protocol: schema.Protocol, step: Step, steps: Sequence[Step], arm: str | None) -> list[Step]:
    assert isinstance(step.spec, schema.Game)
    ladder = protocol.ladder_key(step.spec)
    return [
        each
        for each in steps
        if isinstance(each.spec, schema.Game)
        and (each.spec.mode, each.arm, protocol.ladder_key(each.spec)) == ("arm", arm, ladder)
    ]


def _unmasked(session: StoredSession) -> list[BlockRecord]:
    return StoredSession(session.folder, unmasked=True).blocks()


def _levels(records: Sequence[BlockRecord]) -> list[int]:
    first = next((each.game.level for each in records if each.game), None)
    return [first, *(decision.level for each in records for decision in each.of(DecisionMade))] if first else []


def _levels_by_game(session: StoredSession) -> Iterator[tuple[str, list[int]]]:
    by_game: dict[str, list[BlockRecord]] = {}
    for record in _unmasked(session):
        if record.game and record.game.control:
            by_game.setdefault(record.game.game, []).append(record)
    return ((game, _levels(records)) for game, records in by_game.items())
