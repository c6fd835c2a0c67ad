import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from bci.control import resolve_controller
from game.errors import GameError
from game.session.plans.play import PlayOptions, play_plan
from game.session.session import Session
from game.store.players.logbook import read_logbook
from game.store.players.roster import add_player, all_players, find_or_add_player, find_player, rename_player
from game.store.players.settings import Calibration
from tests.support.sessions import BOT, play, stepped_rig


@pytest.mark.parametrize("name", ["王秀英", "فاطمة", "<b>Ann</b> & co", "../../outside", "CON", "=1+1", "a/b\\c"])
def test_any_name_is_kept_as_text_and_never_reaches_a_path(home, name):
    player = add_player(name)
    assert find_player(name).name == name
    assert player.folder.parent == home / "players"
    assert player.code.isalnum() and player.code.isascii()


def test_a_name_is_found_however_it_was_typed():
    player = add_player("Zoë  Ng")
    assert {find_player(typed).code for typed in (" zoë ng", "ZOE\u0308 NG", player.code)} == {player.code}
    with pytest.raises(GameError, match="already"):
        add_player("zoë ng")
    with pytest.raises(GameError, match="already"):
        rename_player(add_player("Bo"), "ZOË NG")


@pytest.mark.parametrize("name", ["", "  ", "a\0b", "x" * 201])
def test_an_unusable_name_is_refused(name):
    with pytest.raises(GameError, match="1 to 200"):
        add_player(name)


def test_two_copies_make_one_player():
    with ThreadPoolExecutor(4) as pool:
        made = list(pool.map(find_or_add_player, ["Ann"] * 4))
    assert [new for _, new in made].count(True) == len(all_players()) == 1


def test_order_survives_a_calendar_that_jumps_back(monkeypatch):
    player = add_player("Ann")
    first = play(player, minutes=0.02)
    monkeypatch.setattr(time, "time", lambda: 1000.0)
    second = play(player, minutes=0.02)
    assert [each.session for each in player.sessions()] == [first.folder.name, second.folder.name]


def test_an_excluded_session_takes_what_was_learned_in_it_along():
    player = add_player("Ann")
    session = play(player).folder.name
    player.set_calibration("plane", "standard", Calibration(1, 4, 8, session=session))
    assert player.controller_state(resolve_controller("default"), "plane", "standard", BOT)
    player.exclude(session)
    assert player.controller_state(resolve_controller("default"), "plane", "standard", BOT) is None
    assert player.calibration("plane", "standard", BOT) is None
    assert read_logbook(player).minutes == 0
    player.exclude(session, False)
    assert player.calibration("plane", "standard", BOT).optimal == 4
    assert read_logbook(player).minutes == 0.5


def test_a_reassigned_session_changes_hands():
    ann, bo = add_player("Ann"), add_player("Bo")
    session = play(ann, minutes=0.1).folder.name
    ann.reassign(session, bo)
    assert (ann.sessions(), [each.session for each in bo.sessions()]) == ([], [session])
    bo.reassign(session, ann)
    assert [each.excluded for each in ann.sessions()] == [False]


def test_deleting_waits_for_a_running_session_and_is_then_complete(home):
    player = add_player("Ann")
    plan = play_plan(player, PlayOptions())
    with stepped_rig() as rig, Session(plan, player, rig), pytest.raises(GameError, match="another Barnstorm window"):
        player.delete()
    player.delete()
    assert list((home / "players").iterdir()) == []


@pytest.mark.parametrize(
    "typed",
    ["Jo\u200b O'Neil", "\ufeffJo O’Neil\u200e", "Jo O'Ne\u00adil", "J\u200do\u00a0O'Neil\u3164", "Ｊｏ O'Neil"],
    ids=["zero-width space", "pasted", "soft hyphen", "joiner and filler", "full width"],
)
def test_a_name_that_differs_invisibly_is_the_same_player(typed):
    player = add_player("Jo O'Neil")
    assert (find_or_add_player(typed)[0].code, len(all_players())) == (player.code, 1)


def test_a_look_alike_in_another_alphabet_is_refused_and_a_different_name_is_not():
    add_player("Anna")
    with pytest.raises(GameError, match="called Anna already"):
        find_or_add_player("\N{CYRILLIC CAPITAL LETTER A}nna")
    assert [add_player(name).name for name in ("Анна", "Αννα", "Anná")] == ["Анна", "Αννα", "Anná"]


def test_invisible_marks_are_not_stored_unless_the_script_needs_them():
    persian = "علی\u200cرضا"
    assert (add_player("\u202eBo\u200b").name, add_player(persian).name) == ("Bo", persian)
    with pytest.raises(GameError, match="empty"):
        add_player("\u200b\u200d\u3164")


def test_two_players_that_the_first_release_told_apart_by_a_zero_width_space_can_both_be_reached():
    first, second = add_player("Ann"), add_player("Bo")
    second.values.set("name", "Ann\u200b")
    assert (find_player("ann").code, find_player("Ann\u200b").code) == (first.code, second.code)
