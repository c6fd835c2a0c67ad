"""Reaction times, kinds of error and sides are read from real logs."""

from itertools import chain, pairwise
from statistics import median

import pytest

from game.analysis.player.details import read_details, search_details
from game.rules.grab.trial import SLOTS
from game.rules.search import SymbolSearch
from game.store.players.roster import add_player
from game.store.sessions.events import OutcomeSeen, StudyPlace
from game.store.sessions.timeline import BlockRecord
from tests.support.sessions import play


def test_someone_who_chooses_only_on_the_right_of_the_search_is_weaker_on_the_left():
    search = SymbolSearch(3, 60)
    for _ in range(9):
        search._deal()
    targets = [number for number, symbol in enumerate(chain(*search.pages)) if symbol == search.target]
    chosen = [number for number in targets if search.box(number % search.next_button)[0] > 960]
    events = [OutcomeSeen(1, None, "success", "right", {"item": number}) for number in chosen]
    settings = {"seed": 3, "options": {}}
    found = search_details(BlockRecord(0, "search", "", None, None, None, settings, StudyPlace(), 0, 60, events=events))
    passed = [number for number in targets if number < chosen[-1] and number not in chosen]
    assert (found.weaker_side, found.errors) == ("left", {"omitted": len(passed)})
    assert (found.right.won, found.right.trials) == (len(chosen), len(chosen))
    assert (found.left.won, found.left.trials) == (0, sum(number % 9 < 4 for number in passed))


@pytest.mark.parametrize("game", ["grab", "blocks", "switch", "plane"])
def test_each_failure_has_one_kind_and_the_reaction_time_is_the_median(game):
    player = add_player("Ann")
    session = play(player, game=game, minutes=1.5, mode="fixed", level=6, skill=4)
    events = [each for each in session.stored().events() if isinstance(each, OutcomeSeen)]
    found, summary = read_details(player)[game], session.summary
    assert found.trials == summary.collected + summary.missed
    assert sum(count for name, count in found.errors.items() if name not in ("balloon", "full")) == summary.missed > 0
    times = [time for each in events if each.kind == "success" and (time := each.detail.get("reaction_time"))]
    assert found.reaction_time == (None if game == "plane" else round(median(times), 2))
    assert (found.left is not None, found.weaker_side) == (game in ("grab", "blocks"), None)
    if game == "grab":
        won_at = [SLOTS[grabbed.detail["slot"]] for grabbed, then in pairwise(events) if then.kind == "success"]
        assert (found.left.won, found.right.won) == (sum(x < 960 for x in won_at), sum(x > 960 for x in won_at))
