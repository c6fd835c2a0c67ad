from contextlib import ExitStack
from unittest.mock import Mock

import pygame
import pytest

from bci.errors import BciError
from bci.sources.base import Candidate, SourceInfo, UnconfirmedHeadset
from bci.sources.simulated import SimulatedSource
from game.errors import GameError
from game.rules.base import BotTraits
from game.rules.ladder import load_ladder
from game.screens.app import show_session
from game.screens.session.pause import Paused
from game.screens.session.results import results_of
from game.screens.session.screen import SessionScreen
from game.screens.session.task import TaskScreen
from game.session.blocks.base import Block, Choice, Connecting
from game.session.blocks.game import GameBlock, GameSetup
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions, play_plan
from game.session.plans.training import RATINGS
from game.session.running import run_headless
from game.session.session import Plan, Session
from tests.support.audit import audit
from tests.support.driver import Driver, post
from tests.support.pilot import SLOW_AND_TREMBLING, Pilot, calibrated_player, share_clock

BOT = BotTraits(4)


@pytest.fixture
def player():
    return calibrated_player("Ada")


@pytest.fixture
def start(player, monkeypatch):
    with ExitStack() as closing:

        def started(plan=None, **options):
            ui = Driver()
            share_clock(monkeypatch, ui)
            rig = closing.enter_context(Rig(RigOptions(seed=5, **options)))
            session = closing.enter_context(Session(plan or play_plan(player, PlayOptions()), player, rig))
            ui.show(SessionScreen(session))
            return ui, session

        yield started


def plan_of(*blocks, purpose="play", **details):
    return Plan(purpose, lambda session: (block for block in blocks), **details)


def flight():
    return GameBlock(GameSetup(load_ladder("plane"), 3), 120, seed=1)


def test_at_4k_the_flight_is_drawn_smaller_and_its_pause_is_not(start):
    ui, session = start(plan_of(flight()))
    ui.app.window.resize((3840, 2160))
    assert ui.app.window.surface.size == (1920, 1080)
    ui.click((3600, 150))  # on Pause, in the window's own pixels
    assert (session.paused, ui.app.window.surface.size) == ("asked", (3840, 2160))


@pytest.mark.parametrize("frame", [1 / 144, 1 / 60, 1 / 23])
def test_any_frame_rate_gives_the_counts_of_a_headless_run(start, player, frame):
    options = PlayOptions(mode="fixed", level=8, minutes=0.25)
    with Rig(RigOptions(seed=5, bot=BOT, headless=True)) as rig:
        run_headless(headless := Session(play_plan(player, options), player, rig))
    ui, session = start(play_plan(player, options), bot=BOT)
    ui.wait(17.8, frame)
    assert not session.ending  # three seconds of lead-in and fifteen of play
    ui.wait(0.4, frame)
    counts = [(each.summary.collected, each.summary.missed, each.summary.hits) for each in (session, headless)]
    assert (session.ending, counts[0]) == ("finished", counts[1])


@pytest.mark.parametrize(
    ("event", "reason"),
    [
        ((pygame.KEYDOWN, {"key": pygame.K_ESCAPE}), "asked"),
        ((pygame.KEYDOWN, {"key": pygame.K_p}), "asked"),
        ((pygame.CONTROLLERBUTTONDOWN, {"button": pygame.CONTROLLER_BUTTON_START}), "asked"),
        ((pygame.FINGERDOWN, {"x": 0.94, "y": 0.07}), "asked"),
        ((pygame.WINDOWFOCUSLOST, {}), "focus"),
        ((pygame.JOYDEVICEREMOVED, {"instance_id": 3}), "unplugged"),
    ],
)
@pytest.mark.parametrize("after", [1, 5])
def test_it_pauses_at_any_moment_and_resumes_with_a_lead_in(start, event, reason, after):
    ui, session = start()
    ui.wait(after)
    ticks = session.block.ticks
    post(event[0], **event[1])
    ui.wait(8)
    assert (type(ui.page), session.paused) == (Paused, reason)
    ui.press("Carry on")
    assert "Get ready" in ui.text
    ui.wait(2)
    assert session.block.ticks == ticks
    ui.wait(2)
    assert session.block.ticks > ticks


def test_it_waits_for_one_who_walked_away_but_not_for_one_who_struggles(start, player):
    ui, session = start(play_plan(player, PlayOptions(mode="fixed", level=12)))
    Pilot(ui, SLOW_AND_TREMBLING).fly(45)
    assert session.paused is None
    ui.wait(25)
    assert session.paused == "absent"
    audit(ui)


def test_a_closed_lid_pauses_and_a_long_gap_ends_with_credit(start):
    ui, session = start()
    Pilot(ui).fly(13)
    ui.wait(60, step=60)
    assert "Welcome back" in ui.text
    ui.wait(3600, step=3600)
    assert (ui.scene, session.ending) == (None, "gap")
    ui.show(results_of(session))
    assert "still count" in ui.text
    assert "10 seconds" in ui.text


def test_a_press_meant_for_the_game_does_not_answer_the_page_that_follows(start):
    rating = Choice("rating", RATINGS)
    ui, _ = start(plan_of(GameBlock(GameSetup(load_ladder("grab"), 1), 1, seed=1), rating))
    Pilot(ui).fly()
    ui.app.step()
    post(pygame.KEYDOWN, key=pygame.K_SPACE)
    ui.wait(2)
    assert rating.answer is None
    ui.key(pygame.K_SPACE)
    assert rating.answer == "bored"


def test_a_pause_is_not_drawn_again_while_nothing_changes(start, monkeypatch):
    ui, _ = start()
    ui.send("back")
    ui.app.step()
    monkeypatch.setattr(ui.page, "draw", pytest.fail)
    for _ in range(20):
        ui.now += 0.2
        ui.app.step()
    assert isinstance(ui.page, Paused)


def test_the_demo_bot_flies_until_someone_takes_over_and_again_when_they_let_go(start):
    ui, session = start(plan_of(flight(), purpose="demo"), bot=BOT)
    post(pygame.MOUSEMOTION, pos=(600, 300))
    post(pygame.WINDOWFOCUSLOST)
    ui.wait(5)
    assert (session.bot_in_control, session.paused) == (True, None)
    assert "take over" in ui.text
    post(pygame.MOUSEMOTION, pos=(600, 600))
    ui.wait(11)
    assert not session.bot_in_control
    ui.wait(2)
    assert session.bot_in_control


@pytest.mark.parametrize(("switch", "blind", "shown"), [(None, False, False), (True, False, True), (True, True, False)])
def test_the_panel_needs_the_therapists_switch_and_never_shows_in_a_blind_study(start, player, switch, blind, shown):
    player.values.set("panel", switch)
    ui, _ = start(plan_of(flight(), blind=blind))
    assert ("Level 3 of 14" in ui.text) == shown


def test_the_panel_gives_the_last_reason_and_a_lost_signal_gets_a_quiet_sign(start, player, monkeypatch):
    player.values.set("panel", True)
    ui, session = start(eeg="simulated", bot=BOT)
    ui.wait(16)
    assert session.block.difficulty.last.reason in ui.text
    assert "Simulated engagement" in ui.text
    assert "No headset signal" not in ui.text
    monkeypatch.setattr("bci.sources.simulated.SimulatedSource.read", Mock(side_effect=BciError("It is off.")))
    ui.wait(3)
    assert "No headset signal" in ui.text
    assert (type(ui.page), session.paused) == (TaskScreen, None)
    audit(ui)


def test_a_headset_that_may_be_anothers_is_asked_about_in_the_pause_and_play_goes_on(start, monkeypatch):
    ui, session = start(eeg="simulated")
    ui.wait(5)
    monitor, chosen = session.rig.headset.monitor, []
    other = Candidate("lsl:Amp,id=B", SourceInfo("lsl", "Amp", "unknown", ("Cz",), 250))
    for method in ("read", "open"):
        monkeypatch.setattr(SimulatedSource, method, Mock(side_effect=UnconfirmedHeadset("Whose is it?", (other,))))
    monkeypatch.setattr(monitor, "choose", chosen.append)
    ui.wait(2)
    assert "Pause to find your headset" in ui.text and not session.paused
    audit(ui)
    ui.key(pygame.K_p)
    audit(ui)
    ui.press("Find my headset")
    ui.press("Amp, B")
    assert (chosen, type(ui.page)) == ([other], Paused)


def test_each_question_and_instruction_keeps_the_rules_and_takes_its_answer(start):
    tasks = [("search", False), ("fixation", False), ("fixation", True), ("baseline", False), ("flights", False)]
    steps = [(Choice("ready", ("start",), next=task, moving=moving), "Start", "start") for task, moving in tasks]
    steps += [
        (Choice("rating", RATINGS), "Too hard", "strained"),
        (Choice("retry", ("again", "leave")), "Try", "again"),
    ]
    cue = Block("cue", 2, next="search", moving=False, done=2, total=8)
    ui, session = start(plan_of(cue, *(block for block, _, _ in steps)))
    assert "Part 3 of 8" in ui.text
    audit(ui)
    ui.wait(2.5)
    for block, button, answer in steps:
        audit(ui)
        ui.press(button)
        assert block.answer == answer
    assert session.ending == "finished"


def test_a_headset_that_does_not_connect_can_be_left_behind(start, monkeypatch):
    def script(session):
        yield Connecting(10, session.rig.headset_settled)
        yield flight()

    monkeypatch.setattr("bci.monitor.Monitor.step", lambda self: None)
    ui, session = start(Plan("play", script), eeg="simulated")
    audit(ui)
    ui.press("Play without it")
    assert (session.rig.headset, type(ui.page)) == (None, TaskScreen)


def test_an_error_of_the_plan_is_shown_and_reaches_the_command_line(start, player):
    def script(session):
        yield Connecting(0.1, session.rig.headset_settled)
        raise GameError("The headset did not connect.")

    ui, session = start(Plan("training", script))
    ui.wait()
    assert session.ending == "interrupted"
    assert "did not connect" in ui.text
    with Rig(RigOptions(bot=BOT)) as rig, pytest.raises(GameError, match="did not connect"):
        show_session(Session(Plan("training", script), player, rig))
