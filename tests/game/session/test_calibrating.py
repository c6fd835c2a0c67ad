from game.rules.ladder import load_ladder
from game.session.plans.calibration import CalibrationOptions, calibration_from_rows, calibration_plan
from game.session.session import Session
from game.store.players.roster import add_player
from tests.support.sessions import BOT, run_plan, stepped_rig


def test_each_level_gets_equal_time_with_a_breather_between():
    player = add_player("Ann")
    session = run_plan(calibration_plan(load_ladder("plane"), CalibrationOptions()), player)
    blocks = session.stored().blocks()
    assert [block.kind for block in blocks] == ["game", "breather"] * 9 + ["game"]
    assert [(block.game.level, round(block.seconds)) for block in blocks[::2]] == [(n, 25) for n in range(1, 11)]
    stored = player.calibration("plane", "standard", BOT)
    assert [(row.tc, row.tm, row.oh) for row in stored.levels] == [block.counts for block in blocks[::2]]
    assert stored.optimal == max(stored.levels, key=lambda row: row.pi).level
    assert (stored.easy, stored.hard, stored.shortened) == (1, stored.optimal + 4, False)


def test_a_run_that_is_clearly_too_fast_ends_early_at_the_fitted_level():
    plan = calibration_plan(load_ladder("plane"), CalibrationOptions(may_shorten=True))
    result = run_plan(plan, add_player("Ann"), skill=1.5).result
    assert result.shortened and len(result.levels) < 10
    assert result.optimal == round(result.level_80) <= 2


def test_a_stopped_run_resumes_at_the_next_level():
    player, ladder = add_player("Ann"), load_ladder("plane")
    with stepped_rig() as rig, Session(calibration_plan(ladder, CalibrationOptions(5)), player, rig) as first:
        while first.block.tag.name != "level 4":
            first.tick()
    assert player.calibration("plane", "standard", BOT) is None
    second = run_plan(calibration_plan(ladder, CalibrationOptions(5, resume=True)), player)
    assert second.stored().blocks()[0].name == "level 4"
    assert [row.level for row in second.result.levels] == list(range(1, 11))
    assert player.unfinished_calibration("plane", "standard", BOT) is None


def test_the_gentler_ladder_is_for_those_who_fail_at_level_one():
    ladder = load_ladder("plane")
    assert calibration_from_rows([(1, 2, 4, 1), (2, 2, 10, 3)], ladder).too_hard
    assert not calibration_from_rows([(1, 6, 0, 0), (2, 9, 3, 1), (3, 4, 14, 3)], ladder).too_hard
