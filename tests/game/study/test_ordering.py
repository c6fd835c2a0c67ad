from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.study.loading import load_protocol
from game.study.ordering import Allocation, balanced_order, unroll, williams_square
from tests.support.protocols import TWO_VISITS, written


@pytest.mark.parametrize("count", range(2, 9))
def test_orders_balance_places_and_predecessors(count):
    rows = williams_square(count)
    places = Counter(pair for row in rows for pair in enumerate(row))
    neighbours = Counter(pair for row in rows for pair in pairwise(row))
    assert (len(places), set(places.values())) == (count**2, {len(rows) // count})
    assert (len(neighbours), set(neighbours.values())) == (count * (count - 1), {len(rows) // count})


@given(st.integers(0, 10**9), st.sampled_from(["AB", "ABC", "ABCD"]))
def test_twelve_people_use_every_order_equally(seed, codes):
    orders = Counter(tuple(balanced_order(codes, str(seed), place)) for place in range(12))
    assert set(orders.values()) == {12 // {2: 2, 3: 6, 4: 4}[len(codes)]}


def test_natalizio_alternates_from_a_random_start_and_tests_on_runs_of_its_own():
    protocol, firsts, speeds = load_protocol("natalizio2024"), set(), set()
    for place in range(12):
        steps = unroll(protocol, Allocation(7, place))
        assert steps == unroll(protocol, Allocation(7, place))
        train, test = ([steps[n] for n in step.sources] for step in steps if step.spec.kind in ("train", "test"))
        assert [step.name for step in train] in (["search", "fixation"] * 2, ["fixation", "search"] * 2)
        assert [step.run for step in train + test] == [1, 1, 2, 2, 3, 3, 4, 4]
        firsts.add((train[0].name, test[0].name))
        speeds.add(tuple(step.name for step in steps if step.spec.kind == "game"))
    assert len(firsts) > 2
    assert len(speeds) > 2


def test_a_visit_between_arms_and_guesses_after_them(tmp_path):
    steps = unroll(load_protocol(written(tmp_path, TWO_VISITS)), Allocation(1, 0, "AB"))
    assert [(step.spec.kind, step.visit, step.period) for step in steps] == [
        ("game", 1, 1), ("questionnaire", 1, 1), ("game", 2, 2), ("questionnaire", 2, 2),
        ("guess", 2, 1), ("guess", 2, 2), ("guess", 2, 1), ("guess", 2, 2),
    ]  # fmt: skip
