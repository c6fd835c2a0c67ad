import pytest

from game.errors import GameError
from game.rules.base import Controls
from game.rules.ladder import load_ladder
from game.session.plans.play import PlayOptions, play_plan
from game.session.replay import replay_plan
from game.session.session import Session
from game.store.io.formats import SESSION
from game.store.io.records import to_plain
from game.store.players.roster import add_player
from game.store.players.settings import Calibration, Prescription
from game.store.sessions.stored import StoredSession
from tests.support.sessions import play, run_plan, stepped_rig


@pytest.fixture
def player():
    return add_player("Ann")


@pytest.fixture
def attended(player):
    """A session at level 8 whose controls the test works, as a window would."""
    with stepped_rig(skill=None) as rig:
        rig.headless = False
        with Session(play_plan(player, PlayOptions(minutes=2, level=8)), player, rig) as session:
            yield session


def hold(session, seconds, controls):
    for tick in range(seconds * 60):
        session.tick(controls(tick))


def test_a_seed_fixes_everything_and_another_changes_it():
    first, again, other = (
        play(add_player(name), "simulated", seed, level=5) for name, seed in (("a", 1), ("b", 1), ("c", 2))
    )
    outcomes = [session.stored().blocks()[-1].events for session in (first, again, other)]
    assert outcomes[0] == outcomes[1] != outcomes[2]


@pytest.mark.parametrize("game", ["plane", "grab", "blocks"])
def test_every_game_replays_to_the_same_counts_and_decisions(player, game):
    played = play(player, game=game, minutes=1, level=3)
    again = run_plan(replay_plan(played.stored()), add_player("Viewer"), seed=9, skill=1)
    assert again.result.differences == []
    assert played.summary.collected > 0
    for name in ("collected", "missed", "hits", "levels", "seconds"):
        assert getattr(again.summary, name) == getattr(played.summary, name)


def test_replay_notices_a_log_that_was_altered(player):
    played = play(player, level=6)
    log = played.folder / "events.jsonl"
    log.write_text(log.read_text().replace('"kind":"success"', '"kind":"failure"', 1))
    assert "outcomes differ" in run_plan(replay_plan(played.stored()), add_player("Viewer")).result.differences[0]


def test_legs_add_up_and_decisions_run_on_across_them(player):
    session = play(player, minutes=4.25)
    assert [block.kind for block in session.stored().blocks()] == ["game", "leg", "game"]
    assert (session.summary.seconds, len(session.summary.levels)) == (255, 25)
    assert run_plan(replay_plan(session.stored()), add_player("Viewer")).result.differences == []


def test_play_starts_at_the_calibrated_level_and_fixed_play_stays_there(player):
    player.set_calibration("plane", "standard", Calibration(1, 6, 10))
    assert play(player, mode="fixed", skill=1).summary.levels == [6, 6, 6]
    player.set_calibration("plane", "standard", Calibration(1, 6, 10, override=2))
    assert play(player, mode="fixed", skill=12).summary.levels == [2, 2, 2]


def test_the_prescribed_limits_hold(player):
    player.prescription = Prescription(lowest=2, highest=3)
    assert set(play(player, skill=12, minutes=2).summary.levels) <= {2, 3}
    with pytest.raises(GameError, match="outside the prescribed 2 to 3"):
        play(player, level=5)


def test_yoked_play_follows_another_session_whatever_the_player_does(player):
    source = play(add_player("Bo"), skill=9, minutes=1.5, level=2)
    follower = play(player, skill=1, minutes=1.5, yoke=source.stored())
    assert follower.summary.levels == source.summary.levels != [2] * 9
    with pytest.raises(GameError, match="same game and ladder"):
        play(player, game="grab", yoke=source.stored())
    SESSION.write(source.folder / "session.json", {**to_plain(source.stored().header), "blind": "abc123"})
    with pytest.raises(GameError, match="blind study"):
        play(player, yoke=StoredSession(source.folder))


def test_the_highest_speed_holds_on_another_ladder(player):
    player.prescription = Prescription(ladder="gentle", highest=6)
    fastest, speeds = load_ladder("plane", "gentle").speeds[5], load_ladder("plane").speeds
    allowed = sum(speed <= fastest for speed in speeds)
    assert 1 <= allowed < 6
    assert max(play(player, ladder="standard", skill=12, minutes=2).summary.levels) == allowed


def test_walking_away_pauses_and_the_misses_count_for_nothing(attended):
    hold(attended, 10, lambda tick: Controls(400, tick % 2))
    hold(attended, 2, lambda tick: Controls(400, 0))
    before = attended.summary
    hold(attended, 30, lambda tick: Controls(400, 0))
    assert attended.paused == "absent"
    assert attended.summary.seconds == pytest.approx(12, abs=0.1)
    assert attended.summary.missed == pytest.approx(before.missed, abs=1)
    assert attended.stored().blocks()[0].counts[1] == attended.summary.missed
    attended.resume()
    hold(attended, 12, lambda tick: Controls(400, tick % 2))
    attended.close()
    assert run_plan(replay_plan(attended.stored()), add_player("Viewer")).result.differences == []


def test_a_player_who_misses_everything_but_moves_is_helped_not_paused(attended):
    hold(attended, 70, lambda tick: Controls(400, tick // 40 % 3))
    assert attended.paused is None
    assert attended.summary.levels[-1] <= 4


def test_a_closed_lid_pauses_and_a_long_gap_closes_with_credit(attended):
    hold(attended, 5, lambda tick: Controls(400, tick))
    for _ in range(60 * 30):
        attended.rig.advance()
    attended.tick()
    assert (attended.paused, attended.ending) == ("slept", None)
    for _ in range(60 * 600):
        attended.rig.advance()
    attended.resume()
    (listed,) = attended.player.sessions()
    assert (listed.ending, listed.seconds) == ("gap", 5)
