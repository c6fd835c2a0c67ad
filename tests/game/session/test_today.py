"""Today's flight, played without a window."""

import csv

import pytest

from game.errors import GameError
from game.rules.journey import scenery_at
from game.rules.ladder import load_ladder
from game.session.plans.play import PlayOptions, play_plan
from game.session.plans.today import today_plan
from game.session.session import Session
from game.store.players.logbook import read_logbook
from game.store.players.roster import add_player, require_player
from game.store.players.settings import Calibration, Prescription
from tests.support.sessions import BOT, differences, first_game, play, play_by_hand, run_plan, stepped_rig


def fly(player, skill=4, **options):
    return run_plan(today_plan(player, PlayOptions(**{"minutes": 2, **options})), player, skill=skill)


def games(session, practice=False):
    return [block.game for block in session.stored().blocks() if block.game and block.game.practice == practice]


def test_a_bot_meets_something_new_in_every_flight_and_settles_and_its_flights_replay(cli, tmp_path):
    command = ("play", "--player", "Ann", "--today", "--headless", "--bot", 3, "--minutes", 5, "--json", "--seed")
    flights = [cli(*command, seed) for seed in range(4)]
    assert flights[0]["new"] == ["game:figures", "game:calls", "postcard:post_office", "region:downs"]
    assert {"game:grab", "livery:meadow"} < set(flights[3]["new"])
    news = [name for flight in flights for name in flight["new"]]
    assert all(flight["new"] for flight in flights) and len(news) == len(set(news))
    for flight in flights:
        assert (flight["game"], flight["seconds"], flight["mode"]) == ("today", 300, "adaptive")
        assert all(
            flight[count] == sum(leg[count] for leg in flight["legs"]) for count in ("collected", "missed", "hits")
        )
    for kind in ("figures", "calls", "marked"):
        legs = [leg for flight in flights[1:] for leg in flight["legs"] if leg["kind"] == kind]
        assert (
            0.65 < sum(leg["collected"] for leg in legs) / sum(leg["collected"] + leg["missed"] for leg in legs) < 0.92
        )
    for flight in (flights[0], flights[3]):
        again = cli("replay", flight["session"], "--headless", "--json")
        assert (again["same"], again["game"], again["legs"]) == (True, "today", flight["legs"])

    assert cli("sessions", "--player", "Ann", "--json")["sessions"][0]["games"] == ["figures", "calls"]
    cli("report", "--player", "Ann", "--sessions", "--out", tmp_path / "report.html")
    (calls,) = (leg for leg in flights[0]["legs"] if leg["kind"] == "calls")
    told = f"Special delivery: {calls['collected']} of {calls['collected'] + calls['missed']} at mean level"
    assert told in (tmp_path / "report.html").read_text(encoding="utf-8")
    cli("export", "--format", "csv", "--player", "Ann", "--out", tmp_path / "out")
    with (tmp_path / "out" / "blocks.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["game"] and row["practice"].lower() in ("false", "0")]
    assert [row["game"] for row in rows] == [leg["kind"] for flight in flights for leg in flight["legs"]]


def test_each_kind_is_practised_once_and_goes_on_from_its_own_level():
    ann = add_player("Ann")
    first, second = fly(ann, skill=9, minutes=4), fly(ann, skill=9)
    assert [[game.game for game in games(each, practice=True)] for each in (first, second)] == [
        ["figures", "calls"],
        ["marked"],
    ]
    starts = {game.game: game.level for game in games(second)}
    assert starts["marked"] == 1 < min(starts["figures"], starts["calls"])
    assert [(game.options["take_off"], game.options["finale"]) for game in games(first)] == [
        (True, False),
        (False, False),
        (False, True),
    ]


def test_what_a_bot_practised_is_still_taught_to_the_person():
    ann = add_player("Ann")
    fly(ann, minutes=0.2)
    own = play_by_hand(ann, today_plan(ann, PlayOptions(minutes=0.2)))
    assert [game.game for game in games(own, practice=True)] == ["figures", "calls"]


@pytest.mark.parametrize("game", ["today", "plane"])
def test_the_prescribed_limits_hold_in_every_leg(game):
    ann = add_player("Ann")
    ann.prescription = Prescription(game, lowest=2, highest=3)
    session = fly(ann, skill=12)
    assert {*session.summary.levels, *(each.level for each in games(session))} == {2, 3}


def test_the_highest_speed_of_each_kind_holds_on_its_other_ladder_and_when_it_is_played_alone():
    prescription = Prescription("today", "gentle", highest=9)
    assert prescription.limits_on(load_ladder("calls", "gentle")) == (1, 9)
    assert prescription.limits_on(load_ladder("calls")) == (1, 2)  # 1.16 is under 1.18, and 1.35 is over it


def test_a_prescribed_flight_keeps_its_mode_and_leaves_kinds_out(cli):
    add_player("Ann").prescription = Prescription("today", mode="fixed", lowest=4, left_out=("calls", "grab"))
    flight = cli("play", "--player", "Ann", "--headless", "--minutes", 1, "--json")
    assert ([leg["kind"] for leg in flight["legs"]], set(flight["levels"])) == (["figures", "marked"], {4})
    with pytest.raises(GameError, match="Keep one"):
        Prescription("today", left_out=("figures", "calls", "switch", "route", "marked"))


def test_play_without_a_prescription_is_the_classic_plane_though_the_window_offers_todays_flight(cli):
    assert cli("play", "--player", "Ann", "--headless", "--minutes", 0.05, "--json")["game"] == "plane"
    assert require_player("Ann").chosen_game() == ("today", "standard")


@pytest.mark.parametrize("options", [{"game": "grab"}, {"mode": "yoked"}, {"ladder": "published"}, {"level": 15}])
def test_options_that_some_kind_cannot_follow_are_refused_before_the_flight(options):
    with pytest.raises(GameError):
        today_plan(add_player("Ann"), PlayOptions(**options))


def test_a_single_game_flies_towards_the_next_stop_and_its_replay_shows_the_same():
    ann = add_player("Ann")
    play(ann, minutes=4.85)
    session = play(ann, minutes=0.1)
    assert (read_logbook(ann).stops, session.header.position, first_game(session).position) == (1, 1, 1)
    assert session.block.setup.landscape == scenery_at(1) and differences(session) == []


def wait(session, seconds):
    for _ in range(60 * seconds):
        session.rig.advance()
    session.tick()


def test_a_rest_lasts_as_long_as_the_player_likes_but_not_into_the_next_day():
    ann = add_player("Ann")
    with (
        stepped_rig("simulated", skill=None) as rig,
        Session(play_plan(ann, PlayOptions(minutes=5)), ann, rig) as session,
    ):
        while session.block.kind != "game":
            session.tick()
        session.pause()
        wait(session, 11 * 60)
        session.end_block()
        assert (session.ending, session.block.kind) == (None, "leg") and rig.headset
        wait(session, 3 * 3600)
        assert (session.ending, rig.headset) == (None, None)
        wait(session, 10 * 3600)
        assert session.ending == "gap"


@pytest.mark.parametrize(
    ("fitted", "override", "mode", "start"),
    [(8.2, None, "adaptive", 8), (6.5, None, "adaptive", 6), (6.4, None, "adaptive", 5), (8.2, 3, "adaptive", 3),
     (8.2, None, "fixed", 5)],
)  # fmt: skip
def test_adaptive_play_starts_from_the_fitted_level_when_the_index_is_far_from_it(fitted, override, mode, start):
    ann = add_player("Ann")
    ann.set_calibration("grab", "standard", Calibration(1, 5, 9, level_80=fitted, override=override), BOT)
    assert first_game(play(ann, minutes=0.01, game="grab", mode=mode)).level == start
