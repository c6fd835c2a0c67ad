import json
import random
import re
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.analysis.svg import round_ticks
from game.resources import resource
from game.store.players.roster import add_player
from game.store.players.settings import Comfort, Prescription
from game.store.sessions.events import DecisionMade
from game.store.sessions.stored import StoredSession
from game.ui import theme
from tests.support.caseload import ago, fullest_player, new_player, play_days
from tests.support.reports import chromium, copy_session, kill, rewrite, words
from tests.support.sessions import play

MARKUP = '<script>document.title="x"</script><img src=x> & 王 {{ 7 * 7 }}'
EEG = {"windows": 100, "usable": 90, "mean_engagement": 0.5, "steered": 0, "simulated": False, "trusted": False}


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BARNSTORM_HOME", str(tmp_path_factory.mktemp("source")))
        return play(add_player("Source"), minutes=1.5, level=1, skill=8).folder


@pytest.fixture
def player():
    return add_player("Ada")


@pytest.fixture
def report(cli, tmp_path):
    def write(player, *options):
        cli("report", "--player", player.code, "--out", tmp_path / "report.html", *options)
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    return write


def two_pages(page):
    return words(page.partition('<section class="sheet sessions">')[0])


def test_it_gives_each_change_of_level_with_its_reason(flight, player, report):
    copy_session(flight, player)
    page, summary = report(player, "--sessions"), StoredSession(flight).summary()
    decisions = [event for event in StoredSession(flight).events() if isinstance(event, DecisionMade)]
    changes = [event for event in decisions if event.level != event.observation.level]
    assert changes
    assert all(event.reason in words(page) for event in changes)
    assert f"{summary.collected} of {summary.collected + summary.missed} trials won" in words(page)
    levels = [event.level for event in decisions]
    assert f"Mean level {sum(levels) / len(levels):.1f}" in words(page)
    for phrase in ("succeeds 80 % of the time", "not a medical device", "absent in 1", "Nothing has been prescribed"):
        assert phrase in two_pages(page)
    assert not re.findall(r"""(?:src=["']|href=["']|url\()(?!data:)""", page)


def test_a_player_who_has_not_played_has_a_report(player, report):
    page = report(player)
    assert "Not yet" in two_pages(page)
    assert "<svg" not in page


def test_the_sessions_are_an_option(flight, player, report):
    copy_session(flight, player, site="home")
    assert "session-1" not in report(player)
    assert "at home" in words(report(player, "--sessions"))


def test_the_report_and_the_command_give_the_same_figures(cli, report):
    player = play_days(new_player("Ann", 40, minutes=0.5), 5, first=40, seconds=20)
    page, found = words(report(player)), cli("progress", "--player", "Ann", "--json")
    low, high = found["games"]["plane"]["interval"]
    assert f"Stunt plane between {low} and {high}" in page  # such short sessions give no single figure
    assert found["note"] in page
    assert "6.7 of 10" in page and "20 of 20" in page  # four weeks of five times 20 s, against five times 30 s
    assert f"Prescribed since {ago(40).day} {ago(40):%B %Y}: Stunt plane, 0.5 min on 5 days" in page


@pytest.mark.parametrize(("own", "forced", "title"), [("de", "", "Bericht"), ("de", "es", "Informe")])
def test_it_is_in_the_players_language_unless_another_is_forced(
    flight, player, report, monkeypatch, own, forced, title
):
    monkeypatch.setenv("BARNSTORM_LANGUAGE", forced)
    player.comfort = Comfort(language=own)
    copy_session(flight, player)
    page = report(player, "--sessions")
    assert f'<html lang="{forced or own}">' in page and title in words(page)
    assert not re.findall(r"\b(?:the|of|and|[Ll]evel)\b", words(page))


def test_it_says_when_the_eeg_was_untrusted_or_simulated(flight, player, report):
    copy_session(flight, player, eeg=EEG)
    copy_session(flight, player, eeg={**EEG, "usable": 70, "trusted": True})
    copy_session(flight, player, eeg={**EEG, "usable": 100, "trusted": True, "simulated": True})
    (copy_session(flight, player, eeg=EEG) / "session.json").write_text('{"version": 1, "eeg": "replay"}')
    page = two_pages(report(player))
    assert "untrusted, and so not used, in 1; simulated, not from a brain, in 1; replayed from a file in 1." in page
    assert "80 % was usable" in page


def test_a_bot_is_named_and_does_not_count_beside_a_person(flight, player, report):
    copy_session(flight, player, bot=True)
    assert "Simulated play" in two_pages(report(player))
    copy_session(flight, player, 3)
    page = two_pages(report(player))
    assert "3 days ago" in page
    assert "1 played by a bot" in page


def troubled(flight, player):
    player.prescription = Prescription(lowest=2, highest=9, since=str(date.today() - timedelta(200)))
    for number in range(6):
        changes = {"ladder": "W" * 60 + str(number), "assists": {"smoothing": number}, "devices": [str(number) * 50]}
        eeg = {**EEG, "trusted": number == 1, "simulated": number == 2} if number else None
        copy_session(flight, player, 100 - 20 * number, bot=True, eeg=eeg, **changes)
    killed, excluded, lost, newer, twisted = (copy_session(flight, player, bot=True) for _ in range(5))
    kill(killed)
    player.exclude(excluded.name)
    for name in ("session.json", "events.jsonl"):
        (lost / name).write_bytes(b"\0\xff")
    (newer / "session.json").write_text('{"version": 99}')
    rewrite(twisted, lambda event: [{**event, "settings": {}}])
    for started in ("2099-01-01T00:00:00", "0001-01-01T00:00:00", "soon"):
        copy_session(flight, player, bot=True, started=started)
    copy_session(flight, player, purpose="calibration")


def test_killed_damaged_excluded_and_misdated_sessions_are_reported(flight, player, report):
    troubled(flight, player)
    page = report(player, "--sessions")
    assert "1 excluded; 2 unreadable; 3 with a wrong or lost date" in two_pages(page)
    sessions = dict(re.findall(r'id="session-(\d+)">(.*?)</article>', page, re.S))
    assert "incomplete" in sessions["7"]
    assert "<svg" in sessions["7"]
    assert "<svg" not in sessions["8"]
    assert "newer Barnstorm" in sessions["10"]
    assert "only its totals" in sessions["11"]


def test_a_protocol_shows_its_blocks_scores_and_answers(cli, player, report):
    run = ("--player", "Ada", "--headless", "--minutes", 0.3, "--eeg", "none", "--json")
    stored = player.session(cli("run", "amprimo2023", *run)["session"].replace("\\", "/").rpartition("/")[2])
    form = next(block.result for block in stored.blocks() if block.result.get("questionnaire") == "tresca")
    page = words(report(player, "--sessions"))
    assert f"fatigue {form['answers']['fatigue']} " in page
    assert f"engagement {form['scores']['engagement']:g}" in page
    assert "level 4" in page


def test_a_slip_in_the_command_destroys_nothing(cli, player, tmp_path):
    (sheet := tmp_path / "results.csv").write_text("kept")
    assert "left alone" in cli("report", "--player", "Ada", "--out", sheet, status=2).output
    assert sheet.read_text() == "kept"
    assert "folder" in cli("report", "--player", "Ada", "--out", tmp_path, status=2).output
    assert "no player" in cli("report", "--player", "Eve", "--out", tmp_path / "a.html", status=2).output
    assert "either" in cli("report", "--out", tmp_path / "a.html", status=2).output


_PROBE = """<script>onload = () => document.body.dataset.found = JSON.stringify({
    name: document.querySelector("h1").textContent, scripts: document.scripts.length, images: document.images.length,
    font: document.fonts.check("1em Atkinson"), overflow: document.documentElement.scrollWidth - innerWidth,
    chart: document.querySelector(".dots").getBBox().width >= 0})</script>"""


def test_in_chromium_a_name_stays_text_and_the_fullest_report_is_two_pages(report, tmp_path, monkeypatch):
    monkeypatch.setenv("BARNSTORM_LANGUAGE", "de")
    player, details = fullest_player((MARKUP + "</style>\\" + "W" * 200)[:200])
    monkeypatch.setattr("game.analysis.player.report.read_details", lambda *_: details)
    page = report(player)
    (probed := tmp_path / "probed.html").write_text(re.sub("<meta http-equiv[^>]+>", _PROBE, page), encoding="utf-8")
    dom = chromium(probed, "--window-size=800,600", "--dump-dom")
    found = json.loads(words(re.search(r'data-found="([^"]+)"', dom)[1].replace("<", "&lt;")))
    assert found.pop("overflow") <= 0
    assert found == {"name": player.name, "scripts": 1, "images": 0, "font": True, "chart": True}
    chromium(tmp_path / "report.html", f"--print-to-pdf={tmp_path / 'report.pdf'}")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) == 2


def test_the_colours_are_the_games():
    colours = re.findall(r"--(\w+): #(\w{6})", resource("assets", "reports", "report.css").read_text(encoding="utf-8"))
    assert len(colours) == 12
    assert all(getattr(theme, name.upper()) == tuple(bytes.fromhex(value)) for name, value in colours)


@given(st.floats(-1e4, 1e4), st.floats(0, 1e4))
def test_ticks_cover_any_range_in_a_few_steps(low, span):
    ticks = [value for value, _ in round_ticks(low, low + span)]
    assert ticks[0] <= low + 1e-9
    assert ticks[-1] >= low + span - 1e-9
    assert 2 <= len(ticks) <= 7


def test_one_sentence_says_whether_the_players_own_eeg_has_predicted_their_lapses(player, report):
    source = play(add_player("Source"), minutes=4, level=4, skill=4, mode="fixed").folder

    def add_session(seed, foresees, **eeg):
        rng, lapses = random.Random(seed), {3 + seed % 5, 10 + seed % 3, 18 + seed % 4}
        numbers = iter(range(1000))

        def with_eeg(event):
            if event["type"] != "decision":
                return [event]
            number = next(numbers)
            engagement = rng.uniform(0.5, 0.7) - 0.4 * foresees * (number + 1 in lapses)
            window = {"type": "window", "t": event["t"], "usable": True, "engagement": engagement}
            won = 1 if number in lapses else 8
            decision = {**event, "observation": {**event["observation"], "successes": won, "failures": 10 - won}}
            return [*({**window, "end": event["t"] - ago} for ago in (3, 2, 1)), decision]

        rewrite(copy_session(source, player, eeg={**EEG, "trusted": True, **eeg}), with_eeg)

    for seed in range(3):
        add_session(seed, True, simulated=True)
    assert "the EEG predicted" in (page := two_pages(report(player))) and "says nothing of the player" in page
    add_session(3, True)
    assert "not enough play yet" in (page := two_pages(report(player))) and "says nothing of the player" not in page
    add_session(4, True)
    add_session(5, True)
    assert "In 12 minutes of play, the EEG predicted this player's answers and lapses" in two_pages(report(player))
