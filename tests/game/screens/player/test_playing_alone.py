"""A player with nobody beside them is shown, told and helped, and is never told an answer."""

from datetime import datetime, timedelta

import pygame
import pytest

from game.rules.base import BotTraits
from game.rules.ladder import load_ladder
from game.screens.journey.pages import PostcardPage
from game.screens.journey.words import story
from game.screens.player.home import Home
from game.screens.session.lessons import HowToPlay, RuleLesson
from game.screens.session.results import results_of
from game.screens.session.screen import SessionScreen
from game.screens.session.task import TaskScreen
from game.session.blocks.base import Block, Choice
from game.session.blocks.game import GameBlock, GameSetup
from game.session.blocks.tasks import FixationBlock
from game.session.devices.rig import Rig, RigOptions
from game.session.session import Plan, Session
from game.session.teaching import mark_taught
from game.store.players.roster import add_player, all_players
from game.store.players.settings import Comfort
from game.store.sessions.events import CallsSpoken
from game.store.sessions.header import Purpose
from tests.support.audit import audit
from tests.support.driver import Driver, post
from tests.support.newcomer import choose, reach_the_practice
from tests.support.pilot import SLOW_AND_TREMBLING, STEADY, Pilot, share_clock
from tests.support.sessions import differences, play_by_hand


@pytest.fixture
def ui(monkeypatch):
    driver = Driver()
    share_clock(monkeypatch, driver)
    yield driver
    driver.app.quit()


def player_with(**comfort):
    player = add_player("Ada")
    player.comfort = Comfort(**comfort)
    return player


def game(name, level=1, seconds=20, **options):
    return GameBlock(GameSetup(load_ladder(name), level, options=options), seconds, 1)


def start(ui, player, *blocks, purpose=Purpose.PLAY):
    session = Session(Plan(purpose, lambda _: (block for block in blocks)), player, Rig(RigOptions()))
    ui.show(SessionScreen(session))
    return session


def test_a_first_visit_is_finished_by_keys_and_speech_alone(ui):
    ui.device = "keys"
    ui.show(Home())
    reach_the_practice(ui)
    while not (said := ui.voice.said[-1]).endswith("Play now, button.") and ui.now < 600:
        if said.endswith("Go on, button."):
            choose(ui, "Go on")
        elif " arrow" in said:
            post(pygame.KEYDOWN, key=(key := pygame.K_UP if "up arrow" in said else pygame.K_DOWN), mod=0)
            ui.wait(0.2, 0.1)
            post(pygame.KEYUP, key=key, mod=0)
            ui.voice.said.append("")
            ui.send("read")
        else:
            ui.wait()
    choose(ui, "Play now")
    (player,) = all_players()
    assert player.comfort.read_aloud and player.sessions()[0].complete
    assert (ui.scene.session.plan.purpose, ui.voice.said[-1]) == ("play", "Get ready.")


def test_the_offer_to_read_aloud_is_made_only_on_a_new_computer(ui):
    add_player("Ada")
    ui.show(Home())
    ui.wait(3)
    assert ui.voice.said == []


def test_the_checks_keep_the_size_and_the_volume_that_were_found(ui):
    player = add_player("Ada")
    ui.show(Home())
    for name in ("Play", *["Larger"] * 4, "Smaller", "Yes, it is", "No", "No", "Go on without", "Not now", "Play"):
        ui.press(name)
    assert (player.comfort.text_scale, player.comfort.volume, player.comfort.music) == (1.5, 1.0, 0.7)
    assert "First, a little practice" in ui.text


@pytest.mark.parametrize(("traits", "offered"), [(STEADY, False), (SLOW_AND_TREMBLING, True)])
def test_only_a_shaking_hand_is_offered_steadying(ui, traits, offered):
    add_player("Ada")
    ui.show(Home())
    for name in ("Play", "Yes, it is", "Yes, I hear it", "Start"):
        ui.press(name)
    Pilot(ui, traits).fly()
    assert ("Yes, steady it" in ui.names) == offered


@pytest.mark.parametrize(
    ("name", "device", "hint"),
    [
        ("plane", "mouse", "Slide the mouse"),
        ("calls", "controller", "left stick"),
        ("grab", "keys", "then the space bar"),
        ("blocks", "touch", "Tap the gold outline"),
    ],
)
def test_help_gets_more_concrete_while_nothing_happens(ui, name, device, hint):
    ui.app.input.device = ui.device = device
    start(ui, player_with(), game(name, seconds=None, practice=True), purpose=Purpose.PRACTICE)
    ui.wait(5)
    assert hint not in ui.text
    while hint not in ui.page._hint() and ui.now < 60:
        ui.wait(1)
    assert hint in ui.text
    audit(ui)
    ui.wait(30)
    assert isinstance(ui.page, HowToPlay)
    audit(ui)
    ui.press("Go on")
    assert isinstance(ui.page, TaskScreen)


def test_each_rule_is_taught_once_just_before_its_first_level_and_changes_no_count(ui):
    player, traits = player_with(), BotTraits(skill=12)
    counts, lessons = [], []
    for _ in range(2):
        ui.show(Home())
        session = start(ui, player, *(game("grab", level, 7) for level in (2, 3, 5, 7)), purpose=Purpose.CALIBRATION)
        pilot = Pilot(ui, traits)
        while pilot.fly() or isinstance(ui.page, RuleLesson):
            lessons.append((ui.page._rule, session.block.level, session.block.ticks))
            audit(ui)
            ui.press("Go on")
        counts.append([(block.result["tc"], block.result["tm"]) for block in session.stored().blocks()])
        assert differences(session) == []
    assert lessons == [("shapes", 3, 0), ("ink", 5, 0), ("moving_box", 7, 0)]
    assert counts[0] == counts[1]


def test_a_rule_that_comes_in_play_waits_for_the_end_of_the_trial_and_can_be_tried(ui):
    mark_taught(player := player_with(), "shapes")
    start(ui, player, block := game("grab", 4, 60))
    ui.wait(5)
    block.activity.set_level(5)
    ui.wait(12)
    assert isinstance(ui.page, RuleLesson) and (block.activity.failures, block.activity.trial) == (1, None)
    ui.press("Blue cube")
    assert "Not that one" in ui.text
    ui.press("Red cube")
    assert "That is the one" in ui.text and ui.page.focused.name == "Go on"


@pytest.mark.parametrize(("days", "recalled"), [(6, False), (7, True)])
def test_the_rules_are_recalled_after_a_week_away(ui, monkeypatch, days, recalled):
    class Earlier(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) - timedelta(days=days)

    player = player_with()
    with monkeypatch.context() as then:
        then.setattr("game.session.session.datetime", Earlier)
        play_by_hand(player, game="plane", minutes=0.05)
    start(ui, player, game("plane"))
    assert ("A reminder: Stunt plane" in ui.text) == recalled


def test_a_new_movement_within_a_flight_is_shown_before_its_practice(ui):
    start(ui, player_with(), game("calls", seconds=1, practice=True), block := game("grab", practice=True))
    ui.wait(6)
    assert "Click the shape to pick it up" in ui.text and block.ticks == 0


def test_results_and_postcards_are_read(ui):
    player = player_with(read_aloud=True)
    session = play_by_hand(player, game="plane", minutes=0.2)
    ui.app.narrator.enabled = True
    ui.show(results_of(session))
    assert f"{session.summary.collected} rings" in ui.voice.take()
    ui.show(PostcardPage(player, 0))
    assert " ".join(story(0).split()) in ui.voice.take()


def test_pause_explains_the_game_and_changes_the_steadying(ui):
    session = start(ui, player := player_with(), block := game("plane"))
    for name in ("Pause", "Steady my hand: A lot", "How to play"):
        ui.press(name)
    assert "Slide the mouse away from you" in ui.text
    ui.press("Done")
    assert session.paused and (block.smoothing, player.comfort.smoothing) == (2, 2)


def test_a_protocol_has_no_lesson_no_change_of_steadying_and_no_voice_in_timed_blocks(ui):
    instructions = Choice("instructions", ("go_on",), title="Welcome", text="Sit still.")
    blocks = instructions, Block("instructions", 2, title="Timed", text="Wait."), game("grab", 8)
    session = start(ui, player_with(read_aloud=True), *blocks, purpose=Purpose.PROTOCOL)
    assert "Sit still." in ui.voice.take()
    ui.send("select")
    for _ in range(8):
        ui.wait()
        ui.send("read")
    assert session.block.activity.trial and ui.voice.said == [] and "spoken_calls" not in session.summary.assists
    ui.press("Pause")
    assert "Paused" in ui.voice.take() and not any("Steady" in name for name in ui.names)


def test_training_is_silent_unless_a_waiting_page_is_asked_for(ui):
    ready = Choice("ready", ("start",), next="baseline", moving=False)
    start(ui, player_with(read_aloud=True), ready, FixationBlock(30), purpose=Purpose.TRAINING)
    assert ui.voice.said == []
    ui.send("read")
    assert ui.voice.take()
    ui.send("select")
    ui.send("read")
    assert ui.voice.said == [] and not ui.app.narrator.speaker.speaking


@pytest.mark.parametrize(
    ("comfort", "works", "spoken"),
    [({}, True, True), ({"spoken_calls": False}, True, False), ({}, False, False)],
    ids=["on", "off", "no voice"],
)
def test_a_call_is_recorded_as_an_assist_exactly_when_it_is_heard(ui, comfort, works, spoken):
    if not works:
        ui.voice.use_language = lambda language: 1 / 0
    session = start(ui, player_with(read_aloud=True, **comfort), block := game("grab"))
    ui.wait(5)
    assert (f"{str(block.activity.trial.wanted).capitalize()}." in ui.voice.said) == spoken
    ui.app.quit()
    assert len(session.stored().blocks()[0].of(CallsSpoken)) == spoken
    assert session.stored().summary().assists.get("spoken_calls", False) == spoken
    assert session.stored().summary().games[-1].spoken_calls == spoken


def test_neither_a_route_nor_a_call_that_must_be_remembered_is_told(ui):
    player = player_with(read_aloud=True)
    start(ui, player, game("route", 5))
    Pilot(ui).fly(15)
    assert set(ui.voice.said) == {"Get ready.", "Remember this route."}
    ui.app.quit()

    ladder = load_ladder("switch")
    level = next(number for number, each in enumerate(ladder.levels, 1) if each.hide_call)
    start(ui, player, block := game("switch", level, 60))
    Pilot(ui, BotTraits(skill=30)).fly()
    assert "sign now goes away" in ui.text and "Take the" in ui.voice.take()
    ui.press("Go on")
    ui.wait(3)
    ui.voice.take()
    assert block.activity.next_gate.call_hidden
    ui.key(pygame.K_r)
    assert ui.voice.said == []
