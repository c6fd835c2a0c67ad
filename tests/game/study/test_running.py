import pytest

from game.errors import GameError
from game.store.io.mergeable import MergeableStore
from game.store.io.records import to_plain
from game.store.players.settings import Calibration, Comfort
from game.store.sessions.events import DecisionMade, ModelUsed
from game.store.sessions.stored import StoredSession
from game.store.studies.study import Study
from game.study.blocks import PlaybackBlock
from game.study.progress import participant_progress, study_progress
from game.study.results import Results
from tests.support.protocols import CROSSOVER, TWO_VISITS, flatten, study_of, visit

REST = 'primary = "ratings.total"\nblock = [{ kind = "fixation", seconds = 20, label = "low" }, ASK]\n'.replace(
    "ASK", '{ kind = "questionnaire", questionnaire = "ratings" }'
)
UNCHECKABLE = """
block = [
    { kind = "fixation", seconds = 6, label = "low" },
    { kind = "search", seconds = 6, label = "high" },
    { kind = "train" },
    { kind = "break", seconds = 1 },
]
"""


def kinds(person):
    return [deviation.kind for deviation in person.ledger.deviations()]


def games(session):
    return [block for block in StoredSession(session.folder, unmasked=True).blocks() if block.kind == "game"]


def test_an_interrupted_visit_goes_on_from_the_unfinished_block(tmp_path):
    study = study_of(tmp_path)
    (person,) = study.people()
    first = visit(person, lambda session: session.rig.clock() > 30 and session.close())
    assert [(each.state, each.steps_done) for each in study_progress(study)] == [("interrupted", 3)]
    with (person.folder / "ledger.jsonl").open("ab") as ledger:
        ledger.write(b'{"type":"step","t":0,"ste')
    second = visit(person)
    counted = [(each.session.id, each.record.seconds) for each in Results(person).blocks if each.step.kind == "game"]
    assert counted == [(first.folder.name, pytest.approx(21)), (second.folder.name, pytest.approx(21))]
    assert kinds(person).count("interrupted") == 1
    with pytest.raises(GameError, match="has finished"):
        visit(person)


def test_calibration_and_assists_hold_across_visits_and_each_arm_starts_afresh(tmp_path):
    study = study_of(tmp_path, TWO_VISITS.replace("level = 2", 'level = "optimal"'))
    (person,) = study.people()
    with pytest.raises(GameError, match="no calibration"):
        visit(person)
    person.player.set_calibration("plane", "standard", Calibration(1, 3, 7))
    first = visit(person)
    assert [(each.state, each.visits_done, each.visits) for each in study_progress(study)] == [("between_visits", 1, 2)]
    person.player.set_calibration("plane", "standard", Calibration(1, 6, 10))
    person.player.comfort = Comfort(smoothing=2)
    played = [block.game for session in (first, visit(person)) for block in games(session)]
    assert [(each.level, each.assists.smoothing, each.control.state) for each in played] == [(3, 0, None)] * 2
    assert {each.control.mode for each in played} == {"adaptive", "fixed"}
    assert "interrupted" not in kinds(person)


def test_a_yoked_arm_follows_the_person_before(tmp_path):
    text = 'controller = "staircase"' + CROSSOVER.replace("level = 2, seconds = 21", "level = 8, seconds = 31")
    first, second = study_of(tmp_path, text, people=2, arms=["yoked"]).people()
    paths = [
        {block.game.control.mode: [each.level for each in block.of(DecisionMade)] for block in games(session)}
        for session in (visit(first, skill=2), visit(second, skill=14))
    ]
    assert paths[1]["yoked"] == paths[0]["adaptive"] != paths[1]["adaptive"]
    assert paths[1]["fixed"] == [8, 8, 8]
    assert "no_donor" in kinds(first)
    assert "no_donor" not in [each.kind for each in first.deviations()] + kinds(second)


@pytest.mark.parametrize(
    ("policy", "rests", "found"),
    [("flag", 1, ["lost_signal"]), ("retry", 2, ["repeated"]), ("wait", 1, ["lost_signal"])],
)
def test_a_lost_signal_is_met_as_the_protocol_says(tmp_path, monkeypatch, policy, rests, found):
    flatten(monkeypatch, 3, 19)
    (person,) = study_of(tmp_path, f'eeg.lost = "{policy}"\neeg.tolerance = 0.4\n{REST}').people()
    blocks = [block for block in visit(person, eeg="simulated").stored().blocks() if block.kind == "fixation"]
    assert [kind for kind in kinds(person) if kind != "bot"] == found
    assert [block.label for block in blocks] == [None, "low"][-rests:]
    assert blocks[-1].seconds == pytest.approx(20, abs=0.1)
    assert (blocks[-1].stop - blocks[-1].start > 28) == (policy == "wait")


def test_waiting_for_the_signal_ends_with_the_protocols_patience(tmp_path, monkeypatch):
    flatten(monkeypatch, 3, 1e9)
    (person,) = study_of(tmp_path, f'eeg.lost = "wait"\neeg.patience = 10\n{REST}').people()
    assert visit(person, eeg="simulated").rig.clock() == pytest.approx(30, abs=1)
    assert kinds(person).count("lost_signal") == 2


@pytest.mark.parametrize(
    ("policy", "searches", "found", "finished"),
    [
        ("flag", 1, ["untrusted_model"], True),
        ("retry", 2, ["repeated", "untrusted_model"], True),
        ("wait", 1, ["repeated"], False),
    ],
)
def test_an_untrusted_model_is_met_as_the_protocol_says(tmp_path, policy, searches, found, finished):
    study = study_of(tmp_path, f'eeg.untrusted = "{policy}"\n{UNCHECKABLE}', primary="estimate")
    (person,) = study.people()
    session = visit(person, eeg="simulated")
    assert [block.kind for block in session.stored().blocks()].count("search") == searches
    assert [kind for kind in kinds(person) if kind != "bot"] == found
    assert (study_progress(study)[0].state == "finished", session.result.waiting is None) == (finished, finished)
    assert len(person.ledger.labelled_eeg(Results(person).steps)) == len(session.stored().labelled()) == 2 * finished


def test_a_model_trained_later_does_not_replace_the_frozen_one(tmp_path, cli):
    (person,) = study_of(tmp_path, TWO_VISITS.replace("21", "3")).people()
    train = ("train", "--player", person.code, "--eeg", "simulated", "--headless", "--minutes", 1.5, "--seed")
    cli(*train, 1)
    first = visit(person, eeg="simulated")
    cli(*train, 2)
    sessions = (first, visit(person, eeg="simulated"))
    used = [[event.id for event in each.stored().events() if isinstance(event, ModelUsed)] for each in sessions]
    assert {ids[0] for ids in used} == {person.ledger.models.cards()[0].id} != {person.player.models.cards()[0].id}
    assert all(ids[-1] != ids[0] for ids in used)  # each day's rest has re-centred it


def test_a_playback_shows_the_games_as_they_were_played(tmp_path):
    game = '{ kind = "game", game = "blocks", level = 8, seconds = 20 }'
    (person,) = study_of(tmp_path, f"block = [{game}, {game}]", primary="hits").people()
    records = visit(person).stored().blocks(inputs=True)
    playback = PlaybackBlock(records, 30, "")
    playback.move_to(playback.options[-1])
    for _ in range(30 * 60 - 1):
        playback.advance()
    assert playback.shown.row[1:] == records[1].counts != (0, 0, 0)
    playback.choose(playback.first)
    assert playback.parts() == [pytest.approx((10, 20)), pytest.approx((20, 40))]


@pytest.mark.parametrize(("stretch", "found"), [(5, []), (30, ["no_playback"])])
def test_a_game_shorter_than_the_stretch_to_pick_is_a_deviation_and_is_labelled_whole(tmp_path, stretch, found):
    game = '{ kind = "game", name = "calm", level = 2, seconds = 5 }'
    playback = f'{{ kind = "playback", of = "calm", label = "low", seconds = {stretch} }}'
    (person,) = study_of(tmp_path, f"block = [{game}, {playback}]", primary="hits").people()
    (played,) = games(visit(person))
    deviations = [each for each in person.deviations() if each.kind not in ("bot", "no_eeg")]
    assert [each.kind for each in deviations] == found
    assert all(each.step == 1 and "calm was shorter" in each.words for each in deviations)
    assert (played.label, played.part) == ("low", pytest.approx((0, 5)))


def test_a_study_keeps_the_controller_that_was_the_default_when_it_was_created(tmp_path, monkeypatch):
    monkeypatch.setattr("game.study.creation.resolve_controller", lambda name: "staircase")
    study = study_of(tmp_path, CROSSOVER.replace("21", "1"))
    assert {block.game.control.controller for block in games(visit(study.people()[0]))} == {"staircase", "fixed"}
    released = to_plain(study.design)
    del released["default_controller"]
    MergeableStore(study.folder).set("study", released)
    assert Study(study.folder).design.default_controller == "flow"


def test_one_persons_progress_reads_nobody_elses_records(tmp_path, monkeypatch):
    first, _ = study_of(tmp_path, people=2).people()
    monkeypatch.setattr(Study, "folders_by_number", None)
    assert participant_progress(first).state == "enrolled"
