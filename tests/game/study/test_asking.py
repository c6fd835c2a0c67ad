"""A protocol asks about the pace in all of its arms or in none, and the blind holds."""

from bci.plugins import CONTROLLERS
from game.store.sessions.events import PaceAnswered
from game.store.sessions.stored import StoredSession
from game.study.results import Results
from tests.support.plugins import install_plugin
from tests.support.protocols import CROSSOVER, study_of, visit
from tests.support.sessions import differences

GAME = '{ kind = "game", mode = "arm", level = 2, seconds = 21 },'
TWO_GAMES = CROSSOVER.replace(GAME, 2 * '{ kind = "game", mode = "arm", level = 12, seconds = 5 },')


def test_every_arm_is_asked_alike_and_only_the_adaptive_one_slows(tmp_path):
    (person,) = study_of(tmp_path, f"ask_pace = true\n{TWO_GAMES}", arms=["yoked"]).people()
    offered = []
    session = visit(person, lambda session: offered.append(getattr(session.block, "offers_pace", False)), skill=2)
    levels = {}
    for block in StoredSession(session.folder, unmasked=True).blocks():
        if block.game:
            levels.setdefault(block.game.control.mode, []).append(block.game.level)
    # With nobody else in the study, the yoked arm can follow only an adaptive arm that came before it.
    followed = list(levels).index("adaptive") < list(levels).index("yoked")
    assert levels == {"adaptive": [12, 11], "fixed": [12, 12], "yoked": [12, 11 if followed else 12]}
    asked = [(block.settings, *block.of(PaceAnswered)) for block in session.stored().blocks() if block.kind == "pace"]
    shown = [(settings, each.pace, each.level, each.reason, each.observation) for settings, each in asked]
    assert shown == [({"options": ["go_on"], "asks": True}, "fast", None, "", None)] * 6
    assert not any(offered) and Results(person).complete and differences(session) == []


def test_a_protocol_does_not_ask_unless_it_says_so(tmp_path):
    (person,) = study_of(tmp_path, TWO_GAMES).people()
    assert visit(person, skill=2).summary.answers == []


def test_a_failed_controller_is_a_deviation_that_waits_for_the_unblinding(tmp_path, monkeypatch):
    install_plugin(tmp_path, monkeypatch, CONTROLLERS, "broken", "def plugin(**_): raise RuntimeError")
    study = study_of(tmp_path, f'controller = "broken"\n{CROSSOVER}')
    (person,) = study.people()
    assert visit(person).summary.complete
    assert "controller_failed" not in [each.kind for each in person.deviations()]
    study.unblind("Done.")
    assert "controller_failed" in [each.kind for each in person.deviations()]
