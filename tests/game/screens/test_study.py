import shutil
import time

import pytest

from game.rules.base import BotTraits
from game.screens.session.screen import SessionScreen
from game.screens.study import StudiesScreen
from game.screens.study.people import PersonPage, StudyPage
from game.session.devices.rig import Rig, RigOptions
from game.store.computer import recall
from game.store.players.roster import add_player
from game.store.players.settings import Comfort
from game.store.studies.catalogue import require_study
from game.store.studies.step_results import QuestionnaireResult
from game.study.results import Results
from game.ui.audio import Audio
from tests.support.audit import audit
from tests.support.disks import full_disk
from tests.support.driver import Driver
from tests.support.monkey import caged_driver
from tests.support.protocols import CROSSOVER, begin, flatten, study_of, visit
from tests.support.sessions import stepped_rig


def blocks(*lines):
    return f"block = [{', '.join(lines)}]"


def ask(name):
    return f'{{ kind = "questionnaire", questionnaire = "{name}" }}'


def shown(tmp_path, text, primary, device="mouse"):
    (person,) = study_of(tmp_path, text, primary=primary).people()
    session = begin(person, stepped_rig(skill=None))
    return Driver(SessionScreen(session), device=device), session, person


def until(ui, session, kind):
    for _ in range(400):
        if session.block.kind == kind:
            return
        ui.wait(0.25)
    raise AssertionError(f"{kind} never came")


@pytest.mark.parametrize("device", ["mouse", "controller"])
def test_questions_come_one_a_screen_and_can_be_changed(tmp_path, device):
    ui, _, person = shown(tmp_path, blocks(ask("ratings")), "ratings.total", device)
    audit(ui)
    assert "Next" not in ui.names
    for name in ("2", "Next", "Back", "7", "Next", "6", "Next", "Leave blank", "4", "Next", "3", "Done"):
        ui.press(name)
    (answers,) = Results(person).of(QuestionnaireResult)
    assert (list(answers.answers.values()), answers.source) == ([7, 6, None, 4, 3], "screen")


def test_a_ranking_and_a_long_scale(tmp_path):
    ui, _, person = shown(tmp_path, blocks(ask("tresca"), ask("nasa-tlx")), "tresca.effort")
    for name in ("music", "time", "same colour", "music", "shape", "Words", "box", "music"):
        ui.press(name)
    audit(ui)
    for name in ("Next", *["Leave blank"] * 6):
        ui.press(name)
    audit(ui)
    assert list(Results(person).forms[0].result.answers.values())[:6] == [2, 3, 1, 4, 6, 5]


def test_a_paper_form_is_put_off_and_typed_in_later(tmp_path):
    ui, _, person = shown(tmp_path, blocks(ask("flow")), "flow.score")
    assert "Question 1 on the paper form" in ui.text
    audit(ui)
    ui.press("later")
    ui.show(PersonPage(person))
    audit(ui)
    for name in ("Type in", *["5", "Next"] * 13, "5", "Done", "OK"):
        ui.press(name)
    assert [(each.scores, each.source) for each in Results(person).of(QuestionnaireResult)] == [({"score": 5}, "paper")]


def test_a_rest_with_closed_eyes_ends_with_a_tone(tmp_path, monkeypatch):
    heard = []
    monkeypatch.setattr(Audio, "play", lambda audio, name: heard.append(name))
    lines = '{ kind = "instructions", text = "Hello" }', '{ kind = "rest", seconds = 2 }'
    ui, session, _ = shown(tmp_path, blocks(*lines, '{ kind = "break", seconds = 200 }'), "estimate")
    audit(ui)
    ui.press("Go on")
    audit(ui)
    assert not heard
    until(ui, session, "break")
    audit(ui)
    assert heard == ["finish"]
    assert "about 3 minutes" in ui.text
    session.close()


def test_the_stretch_that_is_picked_gets_the_label(tmp_path):
    game = '{ kind = "game", game = "blocks", name = "slow", level = 1, seconds = 18 }'
    ui, session, _ = shown(
        tmp_path, blocks(game, '{ kind = "playback", of = "slow", label = "x", seconds = 5 }'), "hits"
    )
    until(ui, session, "playback")
    audit(ui)
    counted = session.summary
    ui.press("Later")
    ui.wait(6)
    ui.press("This part")
    (played,) = (block for block in session.stored().blocks() if block.kind == "game")
    start = played.spans[-1][0]
    assert (played.label, played.labelled_spans) == ("x", [pytest.approx((start + 10, start + 15), abs=0.05)])
    assert (session.summary.collected, session.summary.seconds) == (counted.collected, 18)


def test_a_blind_visit_hides_the_panel_and_asks_both_to_guess(tmp_path):
    (person,) = study_of(tmp_path, CROSSOVER.replace("21", "1")).people()
    person.player.values.set("panel", True)
    session = begin(person, Rig(RigOptions(seed=1, bot=BotTraits(4), headless=True)))
    ui = Driver(SessionScreen(session))
    assert "Level" not in ui.text
    session.watchers.append(lambda: setattr(session, "bot_in_control", session.block.kind != "guess"))
    until(ui, session, "guess")
    audit(ui)
    for name in ("stayed the same", "cannot tell", "headset", "headset"):
        ui.press(name)
    assert [(each.who, each.guess) for _, each in Results(person).guesses] == [
        ("player", "fixed"), ("player", None), ("operator", "adaptive"), ("operator", "adaptive"),
    ]  # fmt: skip


def test_a_return_begins_with_the_instructions_and_a_lost_signal_holds_the_game(tmp_path, monkeypatch):
    lines = '{ kind = "instructions", text = "Fly well" }', '{ kind = "game", level = 1, seconds = 30 }'
    (person,) = study_of(tmp_path, f'eeg.lost = "wait"\n{blocks(*lines)}', primary="hits").people()
    visit(person, lambda session: session.block.kind == "game" and session.close())
    flatten(monkeypatch, 4, 14)
    session = begin(person, stepped_rig("simulated", skill=None))
    ui = Driver(SessionScreen(session))
    until(ui, session, "instructions")
    assert "Fly well" in ui.text
    ui.press("Go on")
    ui.wait(11)
    assert "signal has dropped" in ui.text
    ui.wait(9)
    assert (session.paused, type(ui.page).__name__) == (None, "TaskScreen")
    session.close()


def typed(ui, name, text):
    ui.press(name)
    ui.type(text)
    ui.press("Done")


def test_a_study_is_made_run_unblinded_and_left_in_the_window():
    ui = Driver(StudiesScreen())
    for name in ("New study", "Adaptive against fixed"):
        audit(ui)
        ui.press(name)
    typed(ui, "Name of the study", "Pilot")
    ui.press("yoked: On")
    for name in ("Create", "Enrol a person", "older"):
        audit(ui)
        ui.press(name)
    typed(ui, "Code", "P1")
    for name in ("Enrol", "Start the visit", "without a headset", "Finish for now", "Yes, finish", "Done", "Back"):
        audit(ui)
        ui.press(name)
    study = require_study("Pilot")
    assert (study.arms, len(study.person("P1").ledger.sessions())) == (["A", "B", "C"], 1)
    audit(ui)
    ui.press("Unblind")
    typed(ui, "Unblind", "Done")
    assert "is yoked" in ui.text
    for name in ("OK", "P1", "Withdraw", "erase the data", "erase the data"):
        ui.press(name)
    assert "erased" in ui.text
    assert not study.people()


def test_a_person_is_told_of_missing_videos_before_anything_starts():
    player = add_player("Ann")
    ui = Driver(StudiesScreen())
    for name in ("Run a protocol", "Natalizio", "Ann", "without a headset"):
        ui.press(name)
    assert "a video of your own" in ui.text
    assert not player.sessions()


def test_large_text_keeps_a_question_with_its_whole_scale(tmp_path):
    ui, _, _ = shown(tmp_path, blocks(ask("nasa-tlx")), "nasa-tlx.workload")
    ui.app.text_scale = 2
    assert {"0", "100"} <= set(ui.names)


def test_a_visit_can_choose_its_headset_and_gives_the_operator_their_text_size_back(tmp_path, monkeypatch):
    (person,) = study_of(tmp_path).people()
    person.player.comfort = Comfort(text_scale=2)
    ui = caged_driver(monkeypatch, tmp_path)
    ui.show(PersonPage(person))
    for name in ("Start the visit", "Choose a headset", "Connect directly", "Simulated", "Back", "Back"):
        ui.press(name)
    assert recall("headset") == "simulated"
    for name in ("check its signal", "Play without it", "Pause", "Finish for now", "Yes, finish", "Done"):
        ui.press(name)
    assert (type(ui.page), ui.app.text_scale) == (PersonPage, 1)


def test_lost_and_unreadable_records_are_shown_and_what_is_lost_can_be_repeated(tmp_path):
    study = study_of(tmp_path, CROSSOVER.replace("21", "1"), people=2)
    first, second = study.people()
    shutil.rmtree(visit(first).folder)
    for path in second.folder.glob("enrolment.*"):
        path.write_bytes(b"")
    ui = Driver(StudyPage(study))
    assert "Some data is lost" in ui.text
    assert "Cannot be read" in ui.text
    ui.show(PersonPage(first))
    assert "Repeat what is lost" in ui.names


def test_a_visit_says_that_the_disk_is_full_and_goes_on_when_there_is_room(tmp_path):
    (person,) = study_of(tmp_path).people()
    with Rig(RigOptions("none")) as rig:
        with full_disk():
            session = begin(person, rig)
            ui = Driver(SessionScreen(session))
            assert "The disk is full" in ui.text
        for _ in range(100):
            if session.block.kind == "work":
                time.sleep(0.05)
                ui.wait(0.25)
        assert session.block.kind == "game"
        session.close()
