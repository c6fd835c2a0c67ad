"""Which language is used, and how errors, reasons, numbers and dates are worded in it."""

import copy
import errno
import os
import pickle
import subprocess
import sys
from datetime import date

import pytest

import bci
from bci.control.reasons import word_reason
from bci.translatable import Translatable, joined
from game.errors import GameError
from game.store.players.roster import add_player
from game.text import format_date, format_list, format_number, in_language, resolve_language, tr, translate
from game.text.coded import reason_text
from game.ui.dialogs import describe_error


@pytest.mark.parametrize(
    ("variables", "chosen", "expected"),
    [
        ({"LANG": "de_AT.UTF-8"}, None, "de"),
        ({"LANG": "de_DE.UTF-8", "LC_ALL": "es_MX.UTF-8"}, None, "es"),
        ({"LANGUAGE": "ca:es:en", "LANG": "ca_ES.UTF-8"}, None, "es"),
        ({"LANG": "C.UTF-8"}, None, "en"),
        ({"LANG": "de_DE"}, "es", "es"),
        ({"LANG": "de_DE"}, "../klingon", "de"),
        ({"LANG": "de_DE", "BARNSTORM_LANGUAGE": "ES-419"}, "en", "es"),
        ({"LANG": "de_DE", "BARNSTORM_LANGUAGE": "xx"}, "es", "en"),
        ({"LANG": "de_DE", "BARNSTORM_LANGUAGE": ""}, None, "de"),
    ],
)
def test_the_variable_outranks_the_choice_and_the_choice_the_system(variables, chosen, expected, monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG", *variables):
        monkeypatch.setenv(name, variables.get(name, ""))
    assert resolve_language(chosen) == expected


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", ["5 March 2027", "−1.5", "a, b and c", "Red sphere", "Red cube"]),
        ("es", ["5 de marzo de 2027", "−1,5", "a, b y c", "Esfera roja", "Cubo rojo"]),
        ("de", ["5. März 2027", "−1,5", "a, b und c", "Rote Kugel", "Roter Würfel"]),
    ],
)
def test_dates_numbers_lists_and_genders_are_the_languages_own(language, expected):
    with in_language(language):
        found = [format_date(date(2027, 3, 5)).replace("\u00a0", " "), format_number(-1.5, 1), format_list("abc")]
        assert [*found, tr("grab.request.sphere.red"), tr("grab.request.cube.red")] == expected


def test_a_decimal_in_a_sentence_gets_a_comma_but_a_name_keeps_its_points():
    with in_language("de"):
        assert tr("headset.traces.source", name="v1.2", count=4, rate=127.5) == "v1.2: 4 Kanäle mit 127,5 Hz."


def test_an_error_is_english_as_text_and_translated_for_the_window():
    add_player("Ann {0}")
    with in_language("de"), pytest.raises(GameError) as raised:
        add_player("Ann {0}")
    assert str(raised.value).startswith("There is a player called Ann {0} already.")
    with in_language("de"):
        assert describe_error(raised.value).startswith("Hier heißt schon jemand Ann {0}.")


def test_the_librarys_error_is_translated_with_the_advice_inside_it():
    with pytest.raises(bci.BciError) as raised:
        bci.open_source("brainflow:dreem")
    assert str(raised.value).startswith("BrainFlow cannot open that headset. A Dreem band")
    with in_language("es"):
        assert translate(raised.value).startswith("BrainFlow no puede abrir ese casco. Una banda Dreem")


def test_a_message_stays_translatable_through_a_copy_and_another_process():
    message = joined([Translatable("The signal has paused."), Translatable("Read as {unit}.", unit="µV")])
    with in_language("es"):
        for each in (copy.deepcopy(message), pickle.loads(pickle.dumps(message))):
            assert (each, translate(each)) == (message, "La señal se ha interrumpido. Leído como µV.")


def test_a_stored_note_is_known_again_by_its_wording():
    with in_language("de"):
        assert translate("A rate of 12.5 Hz is above the limit of 10 Hz. Use a lower sampling rate.").startswith(
            "Eine Rate von 12,5 Hz liegt über der Grenze von 10 Hz."
        )
        assert translate("Fp1 and 3 more") == "Fp1 and 3 more"


def test_a_disk_error_is_translated_and_an_unknown_error_says_that_it_is_english():
    with in_language("de"):
        assert describe_error(OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))).startswith("Auf dem Laufwerk ist kein")
        assert describe_error(GameError("Odd.")) == "Diese Erklärung hat Barnstorm nur auf Englisch: Odd."
    assert describe_error(GameError("Odd.")) == "Odd."


def test_a_reason_is_worded_from_its_code_or_stays_english():
    decision = bci.make_controller("staircase", start_level=4).update(bci.Observation(4, 20, 19, 1))
    with in_language("de"):
        worded = reason_text(decision.reason, decision.code, decision.values)
        assert worded == "Die Trefferquote ist hoch (95\u00a0%), also hinauf auf Stufe 5."
        assert reason_text("As released.", "", {}) == "As released."
        assert reason_text("A plug-in's own.", decision.code, decision.values) == "A plug-in's own."
        circle = {"grounds": "recently_too_hard", "harder": 2, "outcome": "stay", "level": 1}
        assert reason_text("Damaged.", "recently_too_hard", circle) == "Damaged."
    assert word_reason(decision.code, decision.values) == decision.reason


def test_commands_stay_english(cli, monkeypatch):
    monkeypatch.setenv("BARNSTORM_LANGUAGE", "de")
    assert "There is no session 'x'" in cli("replay", "x", "--headless", status=2).output
    assert "There is no player 'Nobody'" in cli("sessions", "--player", "Nobody").output


def test_the_home_screen_opens_in_german_without_babel(monkeypatch):
    add_player("Ann")
    monkeypatch.setenv("BARNSTORM_LANGUAGE", "de")
    program = (
        "import sys; from game.screens.player.home import Home; from game.ui.app import App; "
        "from game.ui.window import Window; app = App(Window()); app.push(home := Home()); app.step(); "
        "print(home.focused.name, 'babel' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["Spielen", "False"]
