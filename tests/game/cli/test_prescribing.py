from datetime import date, timedelta

import pytest

from game.store.players.roster import all_players, require_player

KEYS = ("game", "minutes", "days", "mode", "lowest", "highest")


@pytest.fixture
def prescribe(cli):
    return lambda *options: cli("prescribe", "--player", "Ann", *options, "--json")


def test_only_what_is_given_changes_and_play_follows_it(prescribe, cli):
    def terms(*options):
        result = prescribe(*options)
        return [result[key] for key in KEYS]

    assert terms() == ["today", 10, 3, "adaptive", None, None]
    assert terms("--game", "plane", "--days", 5, "--lowest", 2, "--highest", 2) == ["plane", 10, 5, "adaptive", 2, 2]
    assert terms("--minutes", 0.2, "--mode", "performance") == terms() == ["plane", 0.2, 5, "performance", 2, 2]
    cli("play", "--player", "Ann", "--bot", 9, "--headless")
    (played,) = require_player("Ann").sessions()
    assert (played.game, played.seconds, set(played.levels)) == ("plane", 12, {2})
    assert terms("--highest", "none")[4:] == [2, None]
    assert len(require_player("Ann").prescriptions()) == 4


def test_a_course_is_paused_discharged_and_begun_again(prescribe, cli):
    today = date.today()
    assert prescribe("--start", today - timedelta(9), "--end", today - timedelta(1))["state"] == "ended"
    assert prescribe("--end", "none", "--pause", today - timedelta(3))["state"] == "paused"
    assert "until further notice" in cli("prescribe", "--player", "Ann").stdout
    assert require_player("Ann").days_a_week is None
    assert prescribe("--resume", "today")["pauses"] == [
        {"first": str(today - timedelta(3)), "last": str(today - timedelta(1))}
    ]
    assert prescribe("--discharge")["state"] == "discharged"
    again = prescribe("--readmit")
    assert (again["state"], again["start"]) == ("active", str(today))


@pytest.mark.parametrize(
    "options",
    ["--game chess", "--days 8", "--minutes nan", "--minutes 0", "--lowest 5 --highest 3", "--highest 99", "--lowest 0",
     "--mode yoked", "--ladder steep", "--end 2001-01-01", "--start soon"],
)  # fmt: skip
def test_a_mistake_is_refused_and_makes_no_player(cli, options):
    assert "Traceback" not in cli("prescribe", "--player", "Ann", *options.split(), status=2).stderr
    assert all_players() == []


def test_a_damaged_prescription_keeps_its_limit_when_it_is_replaced(prescribe):
    prescribe("--highest", 3)
    for path in require_player("Ann").values.paths("prescription"):
        path.write_text("{")
    assert prescribe("--days", 4)["highest"] == 3


def test_looking_at_a_players_prescription_does_not_make_one(prescribe, cli):
    def game_played():
        return cli("play", "--player", "Ann", "--headless", "--minutes", 0.01, "--json")["game"]

    assert game_played() == "plane"
    assert (prescribe()["since"], prescribe()["state"]) == (None, None)
    assert "has no prescription" in cli("prescribe", "--player", "Ann").stdout
    assert not require_player("Ann").prescriptions()
    assert game_played() == "plane"
