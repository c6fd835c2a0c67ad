import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.errors import GameError
from game.rules.base import TICK_RATE, BotTraits, Controls
from game.rules.fixation import Fixation, FixationBot
from game.rules.search import SearchBot, SymbolSearch


def press(search, controls):
    """One press or push, then a second of nothing."""
    rest = Controls(controls.x, controls.y)
    return [outcome for now in (controls, *[rest] * TICK_RATE) for outcome in search.step(now)]


def tap(search, cell):
    left, top, width, height = search.box(cell)
    return press(search, Controls(round(left + width / 2), round(top + height / 2), press=True))


def cells(search, targets):
    return [cell for cell, symbol in enumerate(search.page) if (symbol == search.target) == targets]


def test_scores_follow_the_published_definitions():
    search = SymbolSearch(1, 60)
    first, _, third, *_ = cells(search, True)
    tap(search, third)
    tap(search, first)
    tap(search, first)
    assert [outcome.kind for outcome in tap(search, cells(search, False)[0])] == ["failure"]
    processed = third + 1
    assert search.scores() == {
        "processed": processed,
        "right": 2,
        "wrong": 1,
        "omissions": 1,
        "correctly_processed": processed - 2,
        "accuracy": (processed - 2) / processed,
        "concentration": 1,
    }


def test_nothing_chosen_has_no_accuracy():
    scores = SymbolSearch(1, 60).scores()
    assert (scores["processed"], scores["accuracy"]) == (0, None)


def test_a_finished_page_turns_and_a_skipped_one_counts_its_omissions():
    search = SymbolSearch(2, 60)
    for cell in cells(search, True):
        tap(search, cell)
    assert len(search.pages) == 2
    skipped = len(cells(search, True))
    press(search, Controls())
    tap(search, search.next_button)
    first = cells(search, True)[0]
    tap(search, first)
    assert (search.scores()["processed"], search.scores()["omissions"]) == (2 * 36 + first + 1, skipped)


def test_keys_reach_any_symbol_and_the_next_page():
    search = SymbolSearch(3, 60)
    line, column = divmod(cells(search, True)[-1], 9)
    for controls in [Controls(dy=100)] * line + [Controls(dx=100)] * column:
        press(search, controls)
    assert [outcome.name for outcome in press(search, Controls(press=True))] == ["right"]
    press(search, Controls(dy=100))
    assert [outcome.name for outcome in press(search, Controls(press=True))] == ["page"]


def test_the_published_layout_is_twelve_lines_of_fifty_seven():
    search = SymbolSearch(1, 60, {"layout": "published"})
    assert len(search.page) == 12 * 57
    assert tap(search, 683)[0].detail["item"] == 683


@pytest.mark.parametrize("options", [{"layout": "tiny"}, {"colour": 1}, {"smoothing": 3}])
def test_bad_options_are_refused(options):
    with pytest.raises(GameError, match=next(iter(options))):
        SymbolSearch(1, 60, options)


place = st.none() | st.integers(-50, 2000)
push = st.sampled_from([-100, 0, 100])


@given(st.lists(st.builds(Controls, place, place, push, push, st.booleans()), max_size=25))
def test_scores_add_up_under_any_input(inputs):
    search = SymbolSearch(4, 60)
    kinds = [outcome.kind for controls in inputs for outcome in press(search, controls)]
    scores = search.scores()
    assert (scores["right"], scores["wrong"]) == (kinds.count("success"), kinds.count("failure"))
    assert scores["omissions"] >= 0 and 0 <= scores["correctly_processed"] <= scores["processed"]


@pytest.mark.parametrize("layout", ["large", "published"])
def test_the_bot_searches_well_until_the_time_is_up(layout):
    search, bot = SymbolSearch(5, 60, {"layout": layout}), SearchBot(BotTraits(4), 5)
    while not search.done:
        search.step(bot.act(search))
    assert search.tick == 60 * TICK_RATE
    assert search.scores()["processed"] > 72 and search.scores()["accuracy"] > 0.9


def test_the_dot_moves_slowly_and_the_cross_stays():
    rest, bot = Fixation(6, {"moving": True}), FixationBot(BotTraits(4), 1)
    while not rest.done:
        rest.step(bot.act(rest))
        assert 0 < math.dist(rest.dot(rest.tick), rest.dot(rest.tick - 1)) * TICK_RATE < 150
    assert math.dist((rest.cursor.x, rest.cursor.y), rest.dot(rest.tick)) < 40
    assert Fixation(6).dot(200) == (960, 540)
