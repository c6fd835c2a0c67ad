"""A participant's days at home follow their arm, and tell nobody which that is."""

import json
import shutil
import zipfile
from datetime import date, timedelta
from random import Random

import pytest
from msgspec.structs import replace

from game.errors import GameError
from game.store.exchange.link.trial_parts import accept_programme
from game.store.exchange.packing import pack
from game.store.sessions.events import DecisionMade, EegWindow, ModelUsed
from game.store.sessions.stored import StoredSession
from game.store.studies.catalogue import require_study
from game.store.studies.enrolling import enrol, withdraw
from game.store.studies.erasure import erase
from game.study.due import early_warning, schedule_status
from game.study.programmes import refresh_programmes
from game.study.results import Results
from game.study.sham import LEAST_SHIFT, ShiftedEstimates
from tests.support.linking import World
from tests.support.parallel import START, TRIAL, clinic_visit, home_day, in_arm, trial_of, unmasked_games
from tests.support.protocols import CROSSOVER, study_of, visit


def begun(tmp_path, arm, text=TRIAL):
    person = in_arm(trial_of(tmp_path, text), arm)[0]
    clinic_visit(person)
    return person


def levels(record):
    return [record.game.level, *(each.level for each in record.of(DecisionMade))]


def test_the_adaptive_arm_goes_on_from_yesterday_and_the_fixed_arm_stays(tmp_path):
    study, days = trial_of(tmp_path), {}
    for arm in ("adaptive", "fixed"):
        (person,) = in_arm(study, arm)
        clinic_visit(person)
        days[arm] = [unmasked_games(home_day(person.player, day, 1, skill=10))[0] for day in (1, 2)]
        assert days[arm][0].game.level == Results(person).optimal_level
        assert not [name for name in person.player.values.names() if "controller" in name or "settled" in name]
    first, second = days["adaptive"]
    assert first.game.control.state is None and second.game.control.state
    assert first.game.level < second.game.level <= levels(first)[-1]
    assert len({level for day in days["fixed"] for level in levels(day)}) == 1


def test_every_arm_is_asked_at_the_same_rests_and_none_is_offered_a_pace(tmp_path):
    asked = []
    for person in trial_of(tmp_path).people():
        clinic_visit(person)
        blocks = home_day(person.player, minutes=6.5).stored().blocks()
        asked.append([each.settings["asks"] for each in blocks if each.kind == "leg"])
    assert asked == [[True, False]] * 2


def test_nothing_that_a_home_or_a_therapist_sees_names_the_arm(tmp_path, cli):
    person = begun(tmp_path, "adaptive", TRIAL.replace('game = "plane"', 'game = "today"'))
    played = cli("play", "--player", person.code, "--headless", "--minutes", 0.7, "--json")
    assert set(played) == {"session", "seconds", "complete", "game", "bot", "study", "blind"}
    summary = person.player.sessions()[-1]
    assert (summary.mode, summary.levels, summary.success) == (None, [], None)
    assert summary.games_learned and not any(each.levels or each.trials for each in summary.games)
    assert not any(isinstance(event, DecisionMade) for event in person.player.session(summary.session).events())
    assert cli("replay", played["session"], "--headless", "--json")["same"]
    cli("report", "--player", person.code, "--out", tmp_path / "report.html")
    assert "adaptive" not in json.dumps(cli("progress", "--player", person.code, "--json"))
    with zipfile.ZipFile(pack(person.player, tmp_path / "packed.barnstorm").file) as packed:
        assert not any(summary.session.encode() in packed.read(name) for name in packed.namelist() if "log" not in name)
        assert not any(word in name for name in packed.namelist() for word in ("programme", "memory", "sessions/"))


def test_the_programme_ends_with_the_last_visit_a_withdrawal_an_erasure_or_a_long_silence(tmp_path):
    study = trial_of(tmp_path, people=3)
    finishing, leaving, erased = people = study.people()
    assert finishing.player.trial.current(date.today()) is None
    for person in people:
        clinic_visit(person)
        assert person.player.trial.current(START + timedelta(29 + 3 + 27))
        assert not person.player.trial.current(START + timedelta(29 + 3 + 28))
    clinic_visit(finishing, 29)
    withdraw(leaving)
    erase(erased)
    refresh_programmes()
    assert not any(person.player.trial.current(date.today()) for person in people)
    assert not erased.player.folder.exists()


def test_a_home_gets_its_arm_through_the_link_and_a_new_computer_goes_on(tmp_path, monkeypatch):
    world = World(tmp_path, monkeypatch)
    world.at("clinic", None)
    person = begun(tmp_path, "adaptive")
    for day, home in enumerate(("home", "new home"), 1):
        world.join(home, world.invite(person.code))
        world.settle(home, rounds=2)
        (game,) = unmasked_games(home_day(world.at(home, person.code), day))
        assert (game.game.control.mode, bool(game.game.control.state)) == ("adaptive", day == 2)
        assert not list((tmp_path / home).glob("stud*"))
        world.settle(home, rounds=1)
    assert [day.number for day in Results(person).home.days] == [1, 2]
    earlier = person.player.trial.programme
    accept_programme(person.player, "clinic", "current", replace(earlier, minutes=1, revision=2**50))
    assert person.player.trial.programme == earlier  # a home cannot say what is played
    withdraw(person)
    world.settle("new home", rounds=2)
    trial = world.at("new home", person.code).trial
    trial.receive(earlier)  # it was held up in the folder
    assert trial.current(date.today()) is None


def test_shifted_estimates_are_the_persons_own_from_at_least_two_minutes_before():
    for seed in range(20):
        random = Random(seed)
        earlier = [-1 - each for each in range(random.choice((0, 40, 900)))]
        live = [None if random.random() < 0.1 else second for second in range(1000)]
        swapped = ShiftedEstimates(earlier, random).swap(live)
        for second, (real, sham) in enumerate(zip(live, swapped, strict=True)):
            assert sham is None or sham in earlier or 0 <= sham <= second - LEAST_SHIFT
            assert (sham is None) == (real is None) or (not earlier and second < LEAST_SHIFT + 10)


def test_a_sham_day_is_recentred_steered_by_an_earlier_day_and_replays(tmp_path, cli):
    text = TRIAL.replace('arms.fixed.mode = "fixed"', 'arms.sham.mode = "sham"').replace("seconds = 5", "seconds = 40")
    (person,) = in_arm(trial_of(tmp_path, text), "sham")
    cli("train", "--player", person.code, "--eeg", "simulated", "--headless", "--minutes", 2, "--seed", 1)
    clinic_visit(person, eeg="simulated")
    day = home_day(person.player, eeg="simulated", seed=5)
    (game,) = unmasked_games(day)
    fed = [value for each in game.of(DecisionMade) for value in each.observation.engagement if value is not None]
    clinic = {each.engagement for each in person.ledger.sessions()[0].events() if isinstance(each, EegWindow)}
    assert len(fed) > 10 and set(fed) <= clinic
    assert fed != [each.engagement for each in game.of(EegWindow)][: len(fed)]
    assert len({each.id for each in day.stored().events() if isinstance(each, ModelUsed)}) == 2
    assert cli("replay", day.folder, "--headless", "--json")["same"]


def test_yoked_homes_follow_different_donors_day_by_day(tmp_path):
    study = trial_of(tmp_path, TRIAL.replace('fixed.mode = "fixed"', 'yoked.mode = "yoked"'), people=4)
    given = {}
    for donor, skill in zip(in_arm(study, "adaptive"), (10, 6), strict=True):
        clinic_visit(donor)
        days = [unmasked_games(home_day(donor.player, day, 0.7, skill=skill))[0] for day in (1, 2)]
        given[donor.label] = [[level - days[0].game.level for level in levels(day)] for day in days]
    followed = {}
    for person in in_arm(study, "yoked"):
        clinic_visit(person)
        days = [unmasked_games(home_day(person.player, day, 0.7))[0] for day in (1, 2, 3)]
        followed[person] = [[level - days[0].game.level for level in levels(day)] for day in days]
        assert Results(person).donors == {}
    study.unblind("done")
    donors = [set(Results(person).donors.values()).pop() for person in followed]
    assert sorted(donors) == sorted(given)
    assert any(first != second for first, second in given.values())
    for (person, paths), donor in zip(followed.items(), donors, strict=True):
        assert paths == [*given[donor], given[donor][-1]]
        assert any("One yoked session" in each for each in Results(person).caveats)


def test_a_crossovers_arms_remember_and_are_yoked_from_visit_to_visit(tmp_path):
    game = '{ kind = "game", mode = "arm", level = 2, seconds = 41 },'
    text = CROSSOVER.replace(game.replace("41", "21"), f'{game} {{ kind = "visit" }}, {game}')
    played = []
    for person in study_of(tmp_path, text, people=2, arms=["yoked"]).people():
        games = [each for _ in range(4) for each in unmasked_games(visit(person, skill=10))]
        played.append(
            {mode: [each for each in games if each.game.control.mode == mode] for mode in ("adaptive", "yoked")}
        )
    first, second = played[0]["adaptive"]
    assert first.game.control.state is None and second.game.control.state and second.game.level > 2
    assert [levels(each) for each in played[1]["yoked"]] == [levels(first), levels(second)]


@pytest.mark.parametrize(
    ("days", "today", "concerns"),
    [
        ((1, 2, 3, 8), 9, ("no_headset",)),
        ((1,), 7, ()),
        ((1,), 8, ("silent",)),
        ((1, 16), 17, ("behind",)),
        ((), 26, ("silent", "due")),
        ((), 33, ("overdue", "silent")),
        ((400,), 9, ("silent",)),  # the home's calendar is wrong
    ],
)
def test_the_coordinator_sees_who_is_due_behind_or_silent(tmp_path, days, today, concerns):
    person = begun(tmp_path, "fixed")
    for day in days:
        home_day(person.player, day)
    found = schedule_status(person, START + timedelta(today))
    assert found.concerns == concerns
    assert (found.opens, found.closes) == (START + timedelta(26), START + timedelta(32))
    assert bool(early_warning(person, START + timedelta(today))) == (today < 26)


def test_short_surplus_damaged_and_untimely_play_never_counts_silently(tmp_path):
    person = begun(tmp_path, "fixed")
    for day in (1, 2, 3, 4):
        home_day(person.player, day)
    home_day(person.player, 8, minutes=0.1)
    log = home_day(person.player, 9).folder / "events.jsonl"
    log.write_bytes(b"".join(log.read_bytes().splitlines(keepends=True)[:3]))
    home_day(person.player, -365)
    clinic_visit(person, 20)
    results = Results(person)
    assert (results.home.played, results.home.planned, results.home.damaged) == (3, 12, 1)
    assert [each.in_window for each in results.visits] == [None, False]
    assert all(
        any(words in each for each in results.caveats) for words in ("outside its window", "cut short", "calendar")
    )
    assert all(StoredSession(each.folder).header.visit for each in person.ledger.sessions())


def test_a_programme_that_a_kill_cost_is_written_at_the_next_exchange(tmp_path):
    person = begun(tmp_path, "fixed")
    programme, ledger = person.player.trial.programme, person.folder / "ledger.jsonl"
    ledger.write_bytes(b"".join(line for line in ledger.read_bytes().splitlines(True) if b'"start"' not in line))
    shutil.rmtree(person.player.local_values.folder)
    refresh_programmes()
    assert (person.player.trial.programme.arm, person.player.trial.programme.lapses) == (
        programme.arm,
        programme.lapses,
    )


def test_a_restored_backup_goes_on_with_the_same_sequence(tmp_path, monkeypatch, cli):
    study = trial_of(tmp_path, people=1)
    cli("backup", "--out", tmp_path / "saved.zip")
    arms = [enrol(study, f"Q{number}", "older", "today").enrolment.allocated for number in range(5)]
    monkeypatch.setenv("BARNSTORM_HOME", str(tmp_path / "new"))
    cli("restore", tmp_path / "saved.zip")
    restored = require_study("trial")
    assert [enrol(restored, f"Q{number}", "older", "today").enrolment.allocated for number in range(5)] == arms


def test_nobody_plays_at_home_for_two_trials(tmp_path):
    person = begun(tmp_path, "fixed")
    with pytest.raises(GameError, match="still plays at home for trial"):
        enrol(trial_of(tmp_path, people=0, name="second"), person.code, "older", "today", existing=True)
