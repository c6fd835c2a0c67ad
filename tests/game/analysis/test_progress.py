"""The stories of a simulated caseload raise the flags that they should, and no others."""

import os
from datetime import date
from random import Random

import pytest
from msgspec.structs import replace

from game.analysis.ability.assessment import assess
from game.analysis.player import caseload as listing
from game.analysis.player.attendance import Attendance
from game.analysis.player.caseload import caseload
from game.analysis.player.progress import player_progress
from game.analysis.player.progress_text import record_note
from game.store.deletion import delete_player
from game.store.players.contact import Contact, note_contact
from game.store.players.course import Course, paused, prescribe, resumed
from game.store.players.record import mark_seen
from game.store.players.roster import add_player, rename_player
from game.store.players.settings import Pause, Prescription
from game.store.sessions.summary import EegSummary, SpeedTrials
from tests.support.caseload import (
    LEGS,
    STORIES,
    add_session,
    ago,
    new_player,
    play_days,
    simulated_caseload,
    summary_of,
    totals,
)
from tests.support.reports import kill
from tests.support.sessions import play

FLAGGED = {
    "rise and fall": "fall",
    "slide": "fall",
    "mixed fall": "fall",
    "no play": "no_play",
    "no news": "no_news",
    "few minutes": "few_minutes",
    "too fast": "too_fast",
    "stuck": "stuck",
    "poor signal": "poor_signal",
    "ending": "course_ending",
}


def kinds(player, today=None):
    return [flag.kind for flag in player_progress(player, today).flags]


def sessions(*stretches, game="plane"):
    """Each stretch is a number of sessions, a skill and changes to their summaries. All are on one day."""
    chance = Random(1)
    return [
        summary_of([totals(chance, game, skill, ladder=changes.get("ladder", "standard"))], ago(0), **changes)
        for count, skill, changes in stretches
        for _ in range(count)
    ]


def test_each_story_has_its_flag_and_the_most_urgent_come_first(cli):
    players = simulated_caseload()
    listed = cli("caseload", "--json")["players"]
    found = {each["player"].removeprefix("Sim "): [flag["kind"] for flag in each["flags"]] for each in listed}
    assert found == {story: [FLAGGED[story]] if story in FLAGGED else [] for story in STORIES}
    assert [flags[0] for flags in found.values() if flags] == list(FLAGGED.values())
    assert list(found)[-1] == "discharged"
    assert "Sim stuck (simulated)" in cli("caseload").output
    for story, change, skill in (
        ("rise and fall", "fell", 3.7),
        ("rising", "rose", 7),
        ("limit lifted", "steady", 5.5),
    ):
        result = cli("progress", "--player", players[story].name, "--json")
        low, high = result["games"]["plane"]["interval"]
        assert (result["games"]["plane"]["change"], low <= skill <= high) == (change, True)
        assert result["flags"] == next(each["flags"] for each in listed if each["player"] == result["player"])
        assert result["simulated"] and "Simulated play" in result["note"]


def test_the_commands_work_without_players_or_play(cli):
    assert cli("caseload", "--json") == {"players": []}
    assert "no player" in cli("progress", "--player", "Ann", status=2).output
    add_player("Ann")
    found = cli("progress", "--player", "Ann", "--json")
    assert (found["games"], found["flags"]) == ({}, [])
    assert "No play is on record" in cli("progress", "--player", "Ann").output


@pytest.mark.parametrize("change", [{"devices": ["keys"]}, {"assists": {"smoothing": 2}}, {"ladder": "gentle"}])
def test_a_change_of_conditions_does_not_pass_for_a_change_of_ability(change):
    for before, after, direction in ((6, 3, "fell"), (3, 6, "rose")):
        assert assess(sessions((8, before, {}), (4, after, {}))).games["plane"].change == direction
        game = assess(sessions((8, before, {}), (4, after, change))).games["plane"]
        assert (game.change, game.comparable) == ("unknown", 4)
        assert game.ability.low <= after <= game.ability.high


def test_an_assist_that_is_off_changes_nothing_and_one_after_a_fall_does_not_hide_it():
    assert assess(sessions((8, 6, {}), (3, 3, {"assists": {"new": False}}))).games["plane"].change == "fell"
    assert (
        assess(sessions((8, 6, {}), (3, 3, {}), (2, 3, {"assists": {"smoothing": 1}}))).games["plane"].change == "fell"
    )


def test_the_note_gives_no_single_figure_for_a_few_trials():
    add_session(player := new_player("Ann", 0), [totals(Random(1), "plane", 8, seconds=12, highest=2)], ago(0))
    assert "ability between" in record_note(player_progress(player))


def test_flawless_play_under_a_limit_sets_no_height_to_fall_from():
    flawless = replace(totals(Random(1), "plane", 7, highest=3), trials=(SpeedTrials(3, 450, 0),))
    limited = [summary_of([flawless], ago(0))] * 12
    assert assess(limited).games["plane"].ability.low < 7
    assert assess(limited + sessions((5, 7, {}))).games["plane"].change in ("steady", "unknown")


def test_spoken_calls_change_the_conditions_only_of_the_leg_that_had_them():
    legs = [totals(Random(1), game, 5) for game in ("figures", "calls")]
    spoken = summary_of([legs[0], replace(legs[1], spoken_calls=True)], ago(0), assists={"spoken_calls": True})
    games = assess([summary_of(legs, ago(0)), spoken]).games
    assert (games["figures"].comparable, games["calls"].comparable) == (2, 1)


def test_a_fall_that_no_single_leg_shows_is_found_across_them():
    player, chance = new_player("Ann", 3), Random(1)
    for skill in [7] * 12 + [4.8] * 3:
        add_session(player, [totals(chance, game, skill, 90) for game in LEGS], ago(0))
    found = player_progress(player)
    assert all(each.change != "fell" for each in found.games.values())
    assert "Taken together" in found.flags[0].text and "Taken together" in record_note(found)


def test_a_leg_that_was_not_played_since_a_general_fall_is_not_called_steady():
    player, chance = new_player("Ann", 3), Random(1)
    for _ in range(12):
        add_session(player, [totals(chance, game, 7, 300) for game in LEGS], ago(0))
    assert player_progress(player).games[LEGS[0]].change == "steady"
    for _ in range(3):
        add_session(player, [totals(chance, game, 4, 300) for game in LEGS[1:]], ago(0))
    found = player_progress(player)
    assert (found.flags[0].kind, found.games[LEGS[0]].change) == ("fall", "unknown")
    assert "steady" not in record_note(found)


def test_each_day_is_judged_by_the_prescription_that_had_reached_the_player():
    first = Prescription(days_a_week=7, minutes=10, since="2030-01-07", revision=1, start=date(2030, 1, 7))
    second = replace(first, days_a_week=2, minutes=5, since="2030-01-10", revision=2)
    seconds = {date(2030, 1, day): length for day, length in ((6, 600), (8, 300), (11, 200), (15, 200), (29, 600))}
    course, today = Course([first, second], {2: date(2030, 1, 14)}, 2), date(2030, 1, 21)
    whole = Attendance(seconds, course).recent(today)
    assert (whole.first, whole.days, whole.prescribed_days) == (date(2030, 1, 7), 2, 7 + 2)
    assert (whole.minutes, whole.prescribed_minutes) == (12, 70 + 10)
    unheard = Attendance(seconds, course, Contact(today, date(2030, 1, 14), 2)).recent(today)
    assert (unheard.last, unheard.prescribed_minutes) == (date(2030, 1, 14), 70)
    resting = Course([replace(first, pauses=(Pause(date(2030, 1, 9), date(2030, 1, 19)),))])
    assert Attendance(seconds, resting).recent(today).prescribed_minutes == 30


def test_no_play_takes_a_week_and_is_told_apart_from_no_news():
    player = play_days(new_player("Ann", 21), 5, first=21, last=7)
    assert (kinds(player, ago(1)), kinds(player)) == ([], ["no_play"])
    note_contact(player, ago(7), 1, ago(7))
    assert (kinds(player, ago(1)), kinds(player)) == ([], ["no_news"])
    note_contact(player, ago(0), 1)
    assert (kinds(player), kinds(player, ago(-7))) == (["no_play"], ["no_play", "no_news"])


def test_someone_who_never_began_is_flagged_after_a_week_and_a_pause_starts_the_week_again():
    player = new_player("Ann", 30)
    assert (kinds(player, ago(24)), kinds(player, ago(23))) == ([], ["no_play"])
    prescribe(player, paused(player.prescription, ago(28)), ago(28))
    assert kinds(player) == []
    prescribe(player, resumed(player.prescription, ago(3)), ago(3))
    assert (kinds(player, ago(-3)), kinds(player, ago(-4))) == ([], ["no_play"])


def test_a_limit_is_flagged_until_it_is_changed():
    for limits, skill, wording in (({"highest": 3}, 7, "limit_easy"), ({"lowest": 6}, 3, "limit_hard")):
        player, chance = new_player(wording, 1, **limits), Random(1)
        for _ in range(2):
            add_session(player, [totals(chance, "plane", skill, **limits)], ago(0))
        assert [flag.wording for flag in player_progress(player).flags] == [wording]
        prescribe(player, replace(player.prescription, lowest=None, highest=None))
        assert kinds(player) == []


def test_one_bad_day_or_a_stand_in_for_the_headset_raises_no_flag():
    player = play_days(new_player("Ann", 4), 5, first=4, last=1, bot=False, eeg=EegSummary(600, 500))
    play_days(player, 5, first=0, bot=False, eeg=EegSummary(600, 0), answers=["fast", "fast"])
    play_days(player, 5, first=0, bot=False, eeg=EegSummary(600, 0, simulated=True))
    assert kinds(player) == []
    play_days(player, 5, first=0, bot=False, eeg=EegSummary(), answers=["fast"])
    assert kinds(player) == ["too_fast", "poor_signal"]


def test_seen_holds_until_things_get_worse():
    player = play_days(new_player("Ann", 21), lambda back: 4 if back < 3 else 7, first=21)
    (fall,) = player_progress(player).flags
    mark_seen(player, fall.kind, fall.occasion)
    assert caseload()[0].flags[0].seen
    assert player_progress(play_days(player, 4, first=0)).flags[0].seen
    _, idle = sorted(player_progress(player, ago(-7)).flags, key=lambda flag: flag.kind)
    mark_seen(player, idle.kind, idle.occasion, ago(-7))
    seen = [{flag.kind: flag.seen for flag in player_progress(player, ago(-days)).flags} for days in (13, 14, 28)]
    assert [(each["no_play"], each["fall"]) for each in seen] == [(True, True), (False, True), (False, False)]
    assert not player_progress(play_days(player, 2.5, first=1)).flags[0].seen


def test_the_cached_caseload_reads_only_who_has_changed(monkeypatch):
    ann, bob = (play_days(new_player(name, 3), 5, first=3, last=1) for name in ("Ann", "Bob"))
    first, read, read_findings = caseload(), [], listing.read_findings
    monkeypatch.setattr(listing, "read_findings", lambda *given: read.append(given[0].name) or read_findings(*given))
    assert caseload() == first
    assert [each.flags[0].kind for each in caseload(ago(-7))] == ["no_play"] * 2
    assert not read
    play_days(bob, 5, first=0)
    assert [each.last_played for each in caseload()] == [ago(1), ago(0)]
    rename_player(ann, "Zoe")
    add_player("Cy")
    assert [each.name for each in caseload()] == ["Cy", "Bob", "Zoe"]
    assert read == ["Bob", "Cy", "Zoe"]


def test_the_cache_sees_a_log_grow_and_a_change_within_the_tick_of_a_coarse_clock():
    player = add_player("Ann")
    log = play(player, minutes=0.5).folder / "events.jsonl"
    whole = log.read_bytes()
    kill(log.parent, 0.4)
    (player.folder / "index.cache").unlink()
    assert caseload()[0].adherence.minutes < 0.4
    log.write_bytes(whole)
    assert caseload()[0].adherence.minutes == 0.5
    second = int(player.folder.stat().st_mtime)
    for name in ("Bea", "Cy"):
        rename_player(player, name)
        os.utime(player.folder, (second, second))
        assert caseload()[0].name == name


def test_damage_hides_nobody_and_a_deleted_player_leaves_no_trace_in_the_caches(home):
    ann, bob = new_player("Annabel", 0), new_player("Bob", 0)
    for path in bob.values.paths("prescription"):
        path.write_text("{")
    assert [(each.name, [flag.kind for flag in each.flags]) for each in caseload()] == [
        ("Bob", ["unreadable"]),
        ("Annabel", []),
    ]
    for path in home.glob("*.cache"):
        path.write_bytes(path.read_bytes()[:-9])
    assert len(caseload()) == 2
    delete_player(ann)
    assert not [path for path in home.rglob("*") if path.is_file() and b"Annabel" in path.read_bytes()]


def test_a_participant_who_played_only_at_visits_is_not_said_to_lack_play_or_a_prescription(cli):
    cli("study", "create", "pilot", "--protocol", "adaptive-vs-fixed", "--primary", "success")
    cli("study", "enrol", "pilot", "P01", "--age-group", "older", "--consent", "2026-03-02")
    cli("run", "adaptive-vs-fixed", "--player", "P01", "--study", "pilot", "--headless", "--minutes", 0.2)
    note = cli("progress", "--player", "P01", "--json")["note"]
    assert "play during its visits is not counted" in note
    assert "No play" not in note
    assert "In a study" in cli("caseload").stdout
