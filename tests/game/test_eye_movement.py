"""The game's side of the check for eye movement: the rest, the stored cards, and studies under way."""

import shutil
from pathlib import Path

import pytest
from msgspec.structs import replace

import bci
from bci.models.trust import EyeCheck, Validation, judge
from game.analysis.player.model_text import model_warnings, verdict_text
from game.rules.base import TICK_RATE
from game.rules.fixation import Fixation
from game.rules.search import SymbolSearch
from game.screens.therapist.player import PlayerPage
from game.store.players.models import ModelCard, Origin
from game.store.players.roster import require_player
from game.store.studies.catalogue import require_study
from game.study.assignment import study_assignment
from game.study.loading import load_protocol
from game.study.schema import Train
from tests.support.driver import Driver
from tests.support.eeg import session
from tests.support.storing import PLAYER

STORED = Path(__file__).parents[1] / "stored" / "1"


@pytest.fixture
def released(home):
    shutil.unpack_archive(STORED / "data-folder.zip", home)


def test_the_scanning_rest_visits_the_searchs_cards_in_reading_order():
    rest, search = Fixation(30, {"scanning": True}), SymbolSearch(0, 30)
    visited = list(dict.fromkeys(rest.dot(tick) for tick in range(19 * TICK_RATE)))
    boxes = map(search.box, range(search.next_button))
    assert visited == [pytest.approx((left + width / 2, top + height / 2)) for left, top, width, height in boxes]


@pytest.mark.parametrize(
    ("flags", "moving", "scanning"),
    [([], True, True), (["--moving-rest"], True, False), (["--rest-kind", "still"], False, False)],
)
def test_the_rest_scans_unless_another_is_asked_for(cli, flags, moving, scanning):
    brief = ["--eeg", "simulated", "--headless", "--runs", 2, "--minutes", 0.2, "--sensors", "posterior", "--json"]
    found = cli("train", "--player", "Ann", *brief, *flags)
    player = require_player("Ann")
    (card,) = player.models.cards()
    rest = next(block for block in player.session(card.session).blocks() if block.kind == "fixation")
    assert (rest.settings["moving"], rest.settings["scanning"]) == (moving, scanning)
    assert found["channels"] == ["P7", "O1", "O2", "P8"] and found["eyes_accuracy"] == card.eyes_accuracy is not None


def test_every_verdict_reads_the_same_in_the_catalogue():
    card = ModelCard.of(bci.train(session(1, 3)), Origin())
    good, bad = EyeCheck(0.5, 0.8, 100, 0, True), EyeCheck(0.9, 0.5, 20, 0.9, True)
    cases = [(None, True, None), (0.6, True, good), (0.8, False, good), (0.8, True, bad), (0.8, True, good)]
    verdicts = [
        judge(Validation(accuracy, held_out, enough, eyes), causal, 2)
        for accuracy, enough, eyes in [*cases, (0.8, True, None)]
        for held_out in ("run", "person")
        for causal in (True, False)
    ]
    assert len({verdict.code for verdict in verdicts}) == 7
    for verdict in verdicts:
        assert verdict_text(replace(card, verdict_code=verdict.code, verdict_values=verdict.values)) == verdict.sentence
    assert verdict_text(replace(card, verdict_code="of_next_year")) == card.verdict


def test_the_report_says_that_a_released_model_was_not_checked(released, cli, tmp_path):
    (card,) = require_player(PLAYER).models.cards()
    assert card.trusted and verdict_text(card) == card.verdict
    cli("report", "--player", PLAYER, "--out", tmp_path / "a.html")
    assert "not checked for eye movement" in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert model_warnings(ModelCard.of(bci.train(session()), Origin())) == []


def test_a_study_keeps_the_default_pipeline_that_it_began_with(released, cli):
    cli("study", "create", "later", "--protocol", "adaptive-vs-fixed")
    assert require_study("later").design.default_pipeline == "tangent-eyes-out"
    begun = study_assignment(require_study("trial").people()[1])
    assert (begun.pipeline(Train()), begun.pipeline(Train(pipeline="csp"))) == ("tangent-bank", "csp")


def test_natalizios_protocol_trains_on_the_back_of_the_head():
    assert [block.sensors for block in load_protocol("natalizio2024").block if block.kind == "train"] == ["posterior"]


def test_the_therapists_page_says_that_a_released_model_was_not_checked(released):
    ui = Driver(PlayerPage(require_player(PLAYER)))
    assert "not checked for eye movement" in ui.text
    ui.press("Headset and model")
    assert "not checked for eye movement" in ui.text
