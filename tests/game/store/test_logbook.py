"""The logbook's stops, days and sign of getting better, and the calendar file."""

import shutil
from datetime import datetime, timedelta, timezone
from pathlib import Path

import numpy as np
import pytest
from dateutil.rrule import rrulestr

from game.analysis.ability.improvement import improvement
from game.rules.ladder import load_ladder
from game.store.exchange import pack, unpack
from game.store.players.calendar_file import calendar_file
from game.store.players.logbook import Logbook, read_logbook, read_note
from game.store.players.roster import add_player, require_player
from game.store.players.settings import OwnPlan, Prescription
from game.store.sessions.summary import GameTotals, SpeedTrials, Summary
from tests.support.sessions import play
from tests.support.storing import PLAYER


@pytest.fixture
def short_stops(monkeypatch):
    monkeypatch.setattr("game.rules.journey.STOP_SECONDS", 3)


def test_no_stop_is_lost_by_excluding_giving_away_or_merging_and_none_is_skipped(short_stops, tmp_path):
    ann, bo = add_player("Ann"), add_player("Bo")
    first = play(ann, minutes=0.05).summary.session
    pack(ann, tmp_path / "early.barnstorm")
    _, third = (play(ann, minutes=0.05).summary.session for _ in range(2))
    ann.exclude(first)
    ann.reassign(third, bo)
    unpack(tmp_path / "early.barnstorm")
    assert (read_logbook(ann).stops, read_note(ann).stops, read_logbook(bo).stops) == (3, 3, 0)
    assert play(ann, minutes=0.05).header.position == 3


def test_a_player_from_the_release_keeps_days_minutes_bests_and_regions(home):
    shutil.unpack_archive(Path(__file__).parents[2] / "stored/1/data-folder.zip", home)
    player = require_player(PLAYER)
    logbook, flights = read_logbook(player), [each for each in player.sessions() if each.purpose == "play"]
    seconds = sum(each.seconds for each in flights)
    assert logbook.minutes >= seconds / 60 > 0 and flights[0].started[:10] in logbook.days
    assert logbook.best("plane", "collected") == max(each.collected for each in flights if each.game == "plane")
    assert (logbook.stops, logbook.earlier_regions, player.chosen_game()[0]) == (0, seconds // 150 + 1, "plane")
    assert Logbook([Summary("a", seconds=460), Summary("b", seconds=900, position=0)]).earlier_regions == 4


def test_practice_and_calibration_count_as_time_flown_but_hold_no_bests():
    purposes = ("practice", "calibration", "protocol", "training")
    logbook = Logbook(
        [
            Summary(purpose, f"2030-01-0{day}T10:00", purpose, seconds=60, game="plane", collected=9)
            for day, purpose in enumerate(purposes, 1)
        ]
    )
    assert (logbook.days, logbook.minutes, logbook.best("plane", "collected")) == (["2030-01-01", "2030-01-02"], 2, 0)


def test_a_prescription_outranks_the_players_own_minutes_and_days():
    ann = add_player("Ann")
    assert (ann.minutes, ann.days_a_week) == (10, None)
    ann.own_plan = OwnPlan(15, (1, 5))
    assert (ann.minutes, ann.days_a_week) == (15, 2)
    ann.prescription = Prescription(minutes=8, days_a_week=4, since="2030-01-01")
    assert (ann.minutes, ann.days_a_week) == (8, 4)


def sessions_of(abilities, speeds):
    """Return sessions of 200 trials, whose success is 80 % at the day's ability and falls with speed."""
    chance, found = np.random.default_rng(1), []
    for number, (ability, speed) in enumerate(zip(abilities, speeds, strict=True)):
        won = int(chance.binomial(200, 1 / (1 + (speed / ability) ** 3 / 4)))
        totals = GameTotals(
            "plane", "standard", False, 600, won, 200 - won, 0, 0, (), (SpeedTrials(speed, won, 200 - won),)
        )
        found.append(Summary(str(number), seconds=600, game="plane", games=[totals]))
    return found


def test_only_a_real_rise_is_called_getting_better_and_a_fall_is_never_called_steady():
    rising, flat = [4] * 8 + [6.5] * 8, [5] * 16
    assert improvement(sessions_of(rising, rising))[:2] == ("better", ["plane"])
    assert improvement(sessions_of(flat, flat))[:2] == ("steady", [])
    lifted_limit = improvement(sessions_of(flat, [3] * 8 + [5] * 8))
    assert lifted_limit.overall != "better" and not lifted_limit.games
    assert improvement(sessions_of(rising[::-1], rising[::-1]))[:2] == ("unclear", [])
    assert improvement(sessions_of(flat[:2], flat[:2])).overall == "unclear"


def course_of(abilities, seed, games=("figures", "calls", "switch")):
    """Return sessions of 60 trials of each game, at the level nearest to an ability that varies by 10 % per day."""
    chance, found = np.random.default_rng(seed), []
    for number, level in enumerate(abilities):
        form, totals = np.exp(chance.normal(0, 0.1)), []
        for game in games:
            speeds = load_ladder(game).speeds
            ability, speed = form * np.interp(level - 1, range(len(speeds)), speeds), speeds[round(level) - 1]
            won = int(chance.binomial(60, 1 / (1 + (speed / ability) ** 3 / 4)))
            trials = (SpeedTrials(speed, won, 60 - won),)
            totals.append(GameTotals(game, "standard", False, 200, won, 60 - won, 0, 0, (), trials))
        found.append(Summary(str(number), seconds=600, game="today", games=totals))
    return found


def test_a_gradual_rise_from_level_3_to_6_is_mostly_shown_and_a_steady_player_never_sees_one():
    rising = [improvement(course_of(np.linspace(3, 6, 29), seed)) for seed in range(10)]
    assert sum(each.overall == "better" or bool(each.games) for each in rising) > 5
    for seed in range(10):
        steady = course_of([4] * 29, seed)
        signs = [improvement(steady[:count]) for count in range(5, 30, 6)]
        assert not any(each.overall == "better" or each.games for each in signs)


def test_the_calendar_file_repeats_on_the_chosen_days_from_the_next_one():
    friday_noon = datetime(2027, 3, 5, 12, tzinfo=timezone(timedelta(hours=2)))
    text = "Öffnen; dann, bitte\n" + "ü" * 90
    content = calendar_file(OwnPlan(15, (4, 1), 9), "code", "Fly", text, friday_noon)
    assert all(len(line) <= 75 and "\n" not in line.decode() for line in content.split(b"\r\n"))
    fields = [line.split(":", 1) for line in content.decode().replace("\r\n ", "").splitlines()]
    assert [value for name, value in fields if name == "BEGIN"] == [value for name, value in fields if name == "END"][
        ::-1
    ]
    event = dict(reversed(fields))
    assert (event["DESCRIPTION"], event["DTSTAMP"]) == ("Öffnen\\; dann\\, bitte\\n" + "ü" * 90, "20270305T100000Z")
    dates = rrulestr(f"DTSTART:{event['DTSTART']}\nRRULE:{event['RRULE']}")
    assert dates[:3] == [datetime(2027, 3, day, 9) for day in (9, 12, 16)]
    assert event["DTEND"] == "20270309T091500"
