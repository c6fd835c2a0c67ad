"""Sessions on made-up landmarks."""

import numpy as np
import pytest

from game.analysis.blink_windows import attach_blinks, blink_columns
from game.analysis.blinks import blink_features
from game.rules.base import BotTraits, Controls
from game.rules.games import make_bot
from game.rules.ladder import load_ladder
from game.session.blocks.game import GameBlock, GameSetup
from game.session.blocks.tasks import FixationBlock
from game.session.devices.camera_choice import CameraChoice
from game.session.replay import replay_plan
from game.session.running import run_headless
from game.session.session import Plan, Session
from game.store.computer import remember
from game.store.players.roster import add_player
from game.store.sessions.events import CameraChanged
from tests.support.pictures import FIST, RELAXED, ScriptedCamera, blinking, eyes, hand
from tests.support.sessions import run_plan, stepped_rig


def game(name="grab", seconds=60):
    return GameBlock(GameSetup(load_ladder(name), 1), seconds, seed=3)


def begin(blocks, script, use="both", **options):
    rig = stepped_rig(**{"skill": None} | options)
    rig.camera = ScriptedCamera(rig.clock, script, use)
    return Session(Plan("play", lambda session: (block for block in blocks)), add_player("Ann"), rig)


def wait(session, seconds, controls=Controls()):  # noqa: B008
    for _ in range(round(60 * seconds)):
        session.tick(controls)


def test_a_hand_plays_grab_drag_drop_and_the_session_replays_without_it():
    block = game(seconds=40)
    bot, wish = make_bot("grab", BotTraits(12), 1), [Controls(960, 540)]
    session = begin([block], lambda time: [hand(wish[0].x, wish[0].y, FIST if wish[0].press else RELAXED)])
    while not session.ending:
        wish[0] = bot.act(block.activity)
        session.tick()
    (record,) = session.stored().blocks()
    assert record.counts[0] >= 5 and record.counts[1] == 0
    assert {outcome.detail["method"] for outcome in record.outcomes} == {"drag"}
    assert session.summary.devices == ["camera"]
    assert run_plan(replay_plan(session.stored()), add_player("Again"), skill=None).result.differences == []


def test_losing_the_hand_pauses_until_it_is_back_but_a_flicker_does_not():
    with begin([game()], lambda time: [None if 2 < time < 2.5 or 4 < time < 8 else hand(500, 600)]) as session:
        wait(session, 2.4)
        assert not session.paused and session.block.controls == Controls(500, 600)
        wait(session, 2.6)
        ticks = session.block.ticks
        wait(session, 3)
        assert (session.paused, session.block.ticks) == ("hand", ticks)
        wait(session, 1)
        assert not session.paused and session.block.controls == Controls(500, 600)


def test_an_object_is_still_held_when_the_hand_comes_back_open():
    block, shown = game(), [hand()]
    with begin([block], lambda time: shown) as session:
        bot = make_bot("grab", BotTraits(12), 1)
        while block.activity.taken is None:
            wish = bot.act(block.activity)
            shown[0] = hand(wish.x, wish.y, FIST if wish.press else RELAXED)
            session.tick()
        for shown[0] in (None, hand(200, 800)):
            wait(session, 1.5)
        assert not session.paused and block.activity.taken is not None and block.counts["failure"] == 0


def test_the_mouse_takes_over_until_the_hand_waves_and_a_bump_does_not():
    shown = [hand(500, 600)]
    with begin([game()], lambda time: shown) as session:
        for x in (100, 110):
            wait(session, 1, Controls(x, 100))
            assert session.block.controls == Controls(500, 600)
        wait(session, 5, mouse := Controls(300, 100))
        assert session.block.controls == mouse
        shown[0] = None
        wait(session, 2, mouse)
        assert not session.paused
        for shown[0] in (hand(500, 600), hand(900, 600)):
            wait(session, 2, mouse)
        assert session.block.controls == Controls(900, 600)


@pytest.mark.parametrize(("name", "options"), [("plane", {}), ("grab", {"use": "blinks"}), ("grab", {"skill": 4})])
def test_elsewhere_a_hand_neither_steers_nor_pauses(name, options):
    with begin([game(name)], lambda time: [hand() if time < 2 else None], **options) as session:
        wait(session, 4)
        assert not session.paused and session.summary.devices == []


def test_after_the_camera_fails_the_mouse_finishes_the_game():
    session = begin([game(seconds=4)], lambda time: [hand()])
    wait(session, 1)
    session.rig.camera.problem = "Unplugged."
    wait(session, 1)
    assert session.paused == "hand" and session.camera.lost
    session.resume()
    wait(session, 4, Controls(5, 5))
    assert session.summary.complete
    assert [(each.state, each.problem) for each in session.stored().blocks()[0].of(CameraChanged)] == [
        ("on", None),
        ("lost", "Unplugged."),
    ]


@pytest.mark.parametrize("stored", [{"on": True}, {"on": True, "source": 7, "models": None}])
def test_a_camera_that_is_switched_on_but_cannot_start_stops_nothing(stored):
    remember("camera", stored)
    assert CameraChoice.recall() == CameraChoice(on=True)
    with stepped_rig() as rig:
        rig.use_chosen_camera()
        session = Session(Plan("play", lambda session: (block for block in [game(seconds=1)])), add_player("Ann"), rig)
        run_headless(session)
    assert session.summary.complete and session.camera.lost and "publisher" in rig.camera_problem


def test_the_features_leave_out_pauses_and_time_without_a_face():
    def script(time):
        return None, None if 12 < time < 18 else eyes(blinking(time, seconds=0.2 if time < 6 else 0.4))

    session = begin([game("plane", 24)], script, skill=4)
    wait(session, 21)
    session.pause()
    wait(session, 6)
    session.resume()
    wait(session, 3)
    features = blink_features(*session.stored().blocks())
    durations = [0.75 * 0.2] * 2 + [0.75 * 0.4] * 4  # at 1.5, 4.5, 7.5, 10.5, 19.5 and 28.5 s
    times = [time for time in np.arange(1, 901) / 30 if not (12 < time <= 18 or 21 < time <= 27)]
    ratios = [blinking(time, seconds=0.2 if time < 6 else 0.4) for time in times]
    expected = (18, 6, 6 / 24, 20, np.mean(durations), np.std(durations, ddof=1), np.mean(ratios), np.std(ratios))
    assert features == pytest.approx(expected, rel=0.005)


def test_without_a_face_there_are_no_features():
    session = begin([game("plane", 2)], lambda time: [])
    run_headless(session)
    assert blink_features(*session.stored().blocks()) is None


def watched_session(first=()):
    """The simulated EEG is the same in both states. Only the eyes differ."""
    blocks = [FixationBlock(12).tagged(label=label, run=run) for run in (1, 2, 3) for label in ("low", "high")]

    def script(time):
        return None, eyes(blinking(time, usual=0.34 if session.block.tag.label == "high" else 0.27))

    session = begin([*first, *blocks], script, eeg="simulated")
    run_headless(session)
    return session


def test_blinks_join_the_eeg_in_evaluation_window_by_window(cli):
    session = watched_session()
    starts = np.arange(6.0)
    assert blink_columns(attach_blinks(session.stored().labelled()[1]), starts, starts + 1)[:, 0].tolist() == [
        0,
        1,
        0,
        0,
        1,
        0,
    ]
    joined, alone = (cli("evaluate", session.folder, *flag, "--json") for flag in ((), ("--no-blinks",)))
    assert joined["blinks"] and joined["accuracy_1s"] > 0.85
    assert not alone["blinks"] and alone["accuracy_1s"] < 0.7


def test_blocks_with_closed_eyes_are_never_mixed_with_blinks(cli):
    rests = [FixationBlock(12).tagged(label="rest", run=run) for run in (1, 2, 3)]
    for rest in rests:
        rest.settings["eyes"] = "closed"
    folder = watched_session(rests).folder
    usual, asked = (cli("evaluate", folder, *flag, "--json") for flag in ((), ("--blinks",)))
    assert (usual["blinks"], usual["classes"]) == (False, ["high", "low", "rest"])
    assert (asked["blinks"], asked["classes"]) == (True, ["high", "low"])
