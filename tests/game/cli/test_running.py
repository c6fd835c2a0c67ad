from pathlib import Path

import pytest

from game.store.sessions.events import DecisionMade
from game.store.sessions.stored import StoredSession
from tests.support.protocols import TWO_VISITS, written

BOT = ("--player", "p", "--headless", "--bot", 4, "--seed", 1, "--json")
EEG = ("--eeg", "simulated")


def blocks_of(result):
    return StoredSession(Path(result["session"])).blocks()


def results(result, kind):
    return [each for each in result["results"] if each["kind"] == kind]


def test_adaptive_against_fixed_steers_one_arm_and_replays(cli):
    result = cli("run", "adaptive-vs-fixed", *BOT, *EEG, "--minutes", 8)
    arms = {block.details.arm: block.of(DecisionMade) for block in blocks_of(result) if block.of(DecisionMade)}
    assert {arm: any(each.used_eeg for each in found) for arm, found in arms.items()} == {
        "adaptive": True,
        "fixed": False,
    }
    assert len({each.level for each in arms["fixed"]}) == 1
    assert {each["source"] for each in results(result, "questionnaire")} == {"simulated"}
    assert cli("replay", result["session"], "--headless", "--json")["same"]
    assert cli("evaluate", result["session"], "--json")["accuracy_1s"] > 0.7


@pytest.mark.parametrize("name", ["adaptive-vs-fixed", "ahmed2025", "amprimo2023", "natalizio2024", "mallapragada2018"])
def test_each_runs_without_eeg_in_the_minutes_given(cli, name):
    result = cli("run", name, *BOT, "--minutes", 1)
    assert result["finished"]
    assert "shortened" in [each["kind"] for each in result["deviations"]]
    assert 20 < sum(block.seconds for block in blocks_of(result) if block.kind != "breather") < 70


def test_ahmed_labels_each_level_by_its_flow_score(cli):
    result = cli("run", "ahmed2025", *BOT, *EEG, "--minutes", 6)
    (levels,) = results(result, "calibration")
    played = {block.name: block for block in blocks_of(result) if block.kind == "game"}
    for form in results(result, "questionnaire"):
        assert played[form["name"]].game.level == levels[form["name"]]
        assert played[form["name"]].label == ("high" if sum(form["answers"].values()) >= 63 else "low")
    assert results(result, "train")[0]["trusted"] is False


def test_amprimo_has_the_published_trials(cli):
    blocks = blocks_of(cli("run", "amprimo2023", *BOT))
    assert [sum(block.counts[:2]) for block in blocks if block.kind == "game"] == [6, 10, 10, 10]
    assert [block.seconds for block in blocks if block.kind == "rest"] == [pytest.approx(180)]


def test_natalizio_tests_its_model_and_records_missing_videos(cli):
    result = cli("run", "natalizio2024", *BOT, *EEG, "--minutes", 4)
    assert results(result, "test")[0]["accuracy"] > 0.65
    assert [each["kind"] for each in result["deviations"]].count("no_video") == 2
    assert {each["answers"]["challenge"] for each in results(result, "questionnaire") if "video" in each["name"]} == {1}


def test_mallapragada_trains_four_states_on_the_picked_stretches(cli):
    result = cli("run", "mallapragada2018", *BOT, *EEG, "--minutes", 5)
    stored, seconds = StoredSession(Path(result["session"])), {}
    for block in stored.labelled():
        seconds[block.label] = seconds.get(block.label, 0) + block.recording.seconds
    picked = pytest.approx(30 * stored.header.scale, abs=1.1)
    assert seconds == dict.fromkeys(("rest", "boredom", "flow", "anxiety"), picked)
    live = cli("monitor", "--player", "p", *EEG, "--headless", "--minutes", 0.1, "--json")
    assert (set(live["probabilities"]), live["validated"]) == (set(seconds), False)


def test_outside_a_study_it_resumes_then_begins_anew(cli, tmp_path):
    path = written(tmp_path, TWO_VISITS.replace("21", "1"))
    runs = [cli("run", path, *BOT, *more) for more in ((), ("--restart",), (), ())]
    assert [(each["visit"], each["finished"]) for each in runs] == [(1, False), (1, False), (2, True), (1, False)]


def test_a_refused_protocol_leaves_nothing_behind(cli, tmp_path, home):
    for text, words in (
        ('block = [{ kind = "game", seconds = 1 }]', "no calibration"),
        ('eeg.required = true\nblock = [{ kind = "rest", seconds = 1 }]', "needs EEG"),
    ):
        assert words in cli("run", written(tmp_path, text), *BOT, status=2).stderr
    assert "ahmed2025" in cli("run", "ahmed", *BOT, status=2).stderr
    assert not list(home.glob("players/*"))
