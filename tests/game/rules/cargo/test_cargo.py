from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.rules.base import Assists, Controls
from game.rules.cargo.hold import CELL, COLUMNS, FLOOR, LEFT, PIECES, ROWS, STRAW, Hold, Place
from game.rules.ladder import load_ladder
from tests.support.trials import FIDGETING, counted, hold, play, start, tap, wait_for

HEIGHTS = st.lists(st.integers(0, ROWS - 1), min_size=COLUMNS, max_size=COLUMNS)


def piled(heights):
    cargo = Hold()
    cargo.piles = [["case"] * height for height in heights]
    return cargo


def falling(piece="corner", column=3, heights=(0,) * COLUMNS, **settings):
    game = start("blocks", **settings)
    wait_for(game, "piece")
    game.hold, game.piece.place = piled(heights), Place(PIECES[piece], column)
    hold(game, ticks=15)
    return game


def middle(column, width=2):
    return LEFT + column * CELL + width * CELL // 2


def test_the_pieces_are_our_own_and_there_are_twenty_speeds():
    assert sorted(len(piece.cells) for piece in PIECES.values()) == [2, 3, 3, 5, 5, 6]
    assert [len(piece.turns) for piece in PIECES.values()] == [2, 2, 4, 4, 4, 4]
    assert len(load_ladder("blocks").speeds) == 20


@given(HEIGHTS, st.sampled_from(list(PIECES.values())), st.data())
def test_landing_agrees_with_lowering_a_piece_cell_by_cell(heights, piece, data):
    cargo = piled(heights)
    shape, left = place = data.draw(st.sampled_from(list(cargo.places(piece))))
    row = 20
    while all(row - 1 + y >= heights[left + x] for x, y in shape.cells):
        row -= 1
    covered = {(x, under) for x, y in shape.cells for under in range(heights[left + x], row + y)}
    gaps = len(covered - {(x, row + y) for x, y in shape.cells})
    assert (cargo.rest(place), cargo.gaps(place)) == (row, gaps)
    cargo.stow(place)
    assert sum(pile.count(STRAW) for pile in cargo.piles) == gaps
    assert sum(cargo.heights) == sum(heights) + gaps + len(shape.cells)


@given(HEIGHTS, st.integers(0, 99), st.sampled_from(["standard", "gentle"]))
def test_a_new_piece_fits_somewhere_but_not_where_it_appears(heights, seed, ladder):
    game = start("blocks", ladder=ladder, seed=seed)
    game.hold = piled(heights)
    wait_for(game, "piece")
    assert game.hold.gaps(game.piece.place) > 0
    assert min(map(game.hold.gaps, game.hold.places(game.piece.place.shape))) == 0


@given(st.integers(0, 10_000))
def test_play_starts_with_some_cargo_and_no_whole_row(seed):
    heights = start("blocks", seed=seed).hold.heights
    assert min(heights) == 0
    assert 9 <= sum(heights) <= 11
    assert max(heights) <= 3


@given(FIDGETING, st.booleans())
def test_a_piece_never_enters_walls_or_cargo(script, practice):
    game = start("blocks", 16, fast_drop=True, practice=practice)
    for controls, ticks in script:
        hold(game, controls, ticks)
        if piece := game.piece:
            assert 0 <= piece.place.column <= COLUMNS - piece.place.shape.width
            assert piece.row >= game.hold.rest(piece.place)


def test_level_one_falls_a_row_a_second():
    assert wait_for(falling(), "stowed").detail["fall_time"] == pytest.approx(ROWS, abs=0.02)


def test_a_level_change_is_eased_in():
    game, speeds = start("blocks"), []
    game.set_level(10)
    for _ in range(300):
        hold(game)
        speeds.append(game.speed)
    assert all(0 < later - earlier < 0.1 for earlier, later in pairwise([1.0, *speeds]))
    assert speeds[-1] == pytest.approx(3.8, abs=0.01)


def test_keys_step_and_turn():
    game = falling()
    tap(game, dx=-100)
    tap(game, dy=-100)
    tap(game)
    assert game.piece.place == (PIECES["corner"].turns[2], 2)


def test_a_tap_calls_the_piece_over_and_a_second_one_turns_it():
    game = falling()
    tap(game, middle(7), 500)
    assert game.piece.place == (PIECES["corner"], 7)
    tap(game, middle(7) + 10, 520)
    assert game.piece.place == (PIECES["corner"].turned, 7)


def test_a_steadied_tremor_does_not_shake_the_piece():
    game = falling(assists=Assists(smoothing=1))
    hold(game, Controls(middle(6), 500), 5)
    for offset in [0, 40, 70, 80, 70, 40, 0, -40, -70, -80, -70, -40] * 10:
        hold(game, Controls(middle(6) + offset, 500))
        assert game.piece.place.column == 6


def test_a_piece_turns_at_the_wall_and_cannot_pass_a_tall_pile():
    game = falling("plank", 0, (0, 0, 0, 0, 8, 0, 0, 0, 0))
    tap(game)
    tap(game, dx=-100)
    tap(game)
    assert game.piece.place == (PIECES["plank"], 0)
    hold(game, Controls(middle(7), 500), 10)
    assert game.piece.place.column == 1


@pytest.mark.parametrize("fast_drop", [False, True])
@pytest.mark.parametrize("press", [{"dy": 100}, {"x": middle(0), "y": FLOOR + 50}])
def test_the_fast_drop_is_optional(fast_drop, press):
    assert bool(counted(tap(falling(fast_drop=fast_drop), **press))) == fast_drop


def test_a_gap_fails_and_is_packed_so_that_its_row_still_leaves():
    game = falling("plank", 0, (0, 1, 1, 1, 1, 1, 1, 1, 1), level=20)
    assert wait_for(game, "gap").detail["gaps"] == 1
    wait_for(game, "piece")
    assert (game.hold.heights, game.rows) == ([1, 1, 1, 0, 0, 0, 0, 0, 0], 1)


@pytest.mark.parametrize("until_full", [False, True])
def test_a_full_hold_is_a_penalty_and_clears_unless_it_ends_the_game(until_full):
    game = start("blocks", 20, until_full=until_full)
    assert any(game.hold.heights) != until_full
    assert wait_for(game, "full").kind == "penalty"
    hold(game, ticks=151)
    assert game.done == until_full
    assert any(game.hold.heights) == until_full
    assert (game.piece is None) == until_full


def test_the_flow_block_rises_from_level_five_until_the_hold_is_full():
    game = start("blocks", 5, rising=True, until_full=True)
    game.set_level(1)
    outcomes = play("blocks", game, 10)
    levels = [each.detail["level"] for each in outcomes if each.name == "level"]
    assert levels == list(range(6, game.level + 1)) != []
    assert [each.name for each in counted(outcomes)].count("full") == 1
