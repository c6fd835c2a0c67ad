"""The therapist's limits hold whichever ladder is played, and nothing lifts them unnoticed."""

import pytest

from game.errors import GameError
from game.rules.ladder import load_ladder
from game.session.plans.play import PlayOptions, play_plan
from game.store.players.roster import add_player
from game.store.players.settings import Prescription
from tests.support.sessions import first_game, play


@pytest.mark.parametrize("game", ["plane", "blocks", "grab"])
@pytest.mark.parametrize(("prescribed", "played"), [("gentle", "standard"), ("standard", "gentle")])
def test_another_ladder_allows_exactly_the_speeds_up_to_the_prescribed_one(game, prescribed, played):
    other = load_ladder(game, played)
    for highest, fastest in enumerate(load_ladder(game, prescribed).speeds, 1):
        _, top = Prescription(game, prescribed, highest=highest).limits_on(other)
        assert all(speed <= fastest for speed in other.speeds[1:top])
        assert all(speed > fastest for speed in other.speeds[top:])


def test_a_session_begins_within_both_limits_and_a_level_outside_them_is_refused():
    player = add_player("Ann")
    player.prescription = Prescription(lowest=3, highest=5)
    game = first_game(play(player, minutes=0.01))
    assert (game.level, tuple(game.control.limits)) == (3, (3, 5))
    for level in (2, 6):
        with pytest.raises(GameError, match="outside the prescribed 3 to 5"):
            play_plan(player, PlayOptions(level=level))


def test_the_players_own_choice_of_game_ends_with_a_new_prescription():
    player = add_player("Ann")
    player.choose_game("grab", "standard")
    player.prescription = Prescription(highest=3, since="2026-03-02")
    assert player.chosen_game() == ("plane", "standard")


def test_a_damaged_prescription_is_not_replaced_by_the_unlimited_default():
    player = add_player("Ann")
    player.prescription = Prescription(highest=3)
    for path in player.values.paths("prescription"):
        path.write_bytes(path.read_bytes().replace(b'"highest":3', b'"highest":"3"'))
    with pytest.raises(GameError, match="highest: expected int"):
        play_plan(player, PlayOptions())


@pytest.mark.parametrize(("prescribed", "played"), [("plane", "figures"), ("calls", "plane"), ("calls", "marked")])
def test_choosing_another_way_of_flying_does_not_lift_the_limits(prescribed, played):
    player = add_player("Ann")
    player.prescription = Prescription(prescribed, lowest=2, highest=3, since="2026-03-02")
    player.choose_game(played, "standard")
    game = first_game(play(player, minutes=0.01))
    assert (game.game, tuple(game.control.limits)) == (played, (2, 3))


@pytest.mark.parametrize(("prescribed", "played"), [("plane", "grab"), ("blocks", "calls"), ("uninstalled", "plane")])
def test_the_limits_of_one_game_say_nothing_of_an_unlike_one(prescribed, played):
    ladder = load_ladder(played)
    assert Prescription(prescribed, lowest=2, highest=3).limits_on(ladder) == (1, len(ladder.speeds))
