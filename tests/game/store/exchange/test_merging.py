"""Files go between computers in any order, and nothing is lost or doubled."""

import zipfile
from itertools import count, permutations

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from game.errors import GameError
from game.rules.base import Controls
from game.session.plans.play import PlayOptions, play_plan
from game.session.session import Session
from game.store.deletion import delete_player
from game.store.exchange import pack, possible_match, unpack
from game.store.io.backlog import append_line
from game.store.io.formats import SESSION
from game.store.io.records import encode
from game.store.players.roster import add_player, all_players, require_player
from game.store.players.settings import ControllerState, Prescription
from game.store.sessions.blinding import UNBLINDED, studies_folder
from tests.support.sessions import play, stepped_rig
from tests.support.travelling import contents, write_model, write_session


@pytest.fixture
def send(at, tmp_path):
    """Packs a player on one computer and opens the file on another."""
    numbers = count()

    def sent(name, source, target, **options):
        at(source)
        file = pack(require_player(name), tmp_path / f"{next(numbers)}.barnstorm", **options).file
        at(target)
        return unpack(file)

    return sent


def names(player):
    return [each.session for each in player.sessions()]


def test_the_commands_move_a_player_whole(cli, at, tmp_path):
    at("clinic")
    play(player := add_player("../王 <i>"), eeg="simulated", minutes=0.2)
    small = cli("pack", "--player", player.name, "--out", tmp_path / "small", "--no-eeg", "--json")
    whole = cli("pack", "--player", player.name, "--out", tmp_path, "--json")
    assert (small["sessions"], small["eeg"], whole["eeg"]) == (1, False, True)
    assert whole["file"].startswith(str(tmp_path / "Barnstorm 王 i 20"))
    at("home")
    opened = [cli("unpack", file["file"], "--json") for file in (small, whole, whole, small)]
    assert [(each["added"], each["extended"]) for each in opened] == [(1, 0), (0, 1), (0, 0), (0, 0)]
    assert contents(require_player(player.name).folder) == contents(player.folder)
    assert "already has everything" in cli("unpack", small["file"]).stdout
    (session,) = cli("sessions", "--player", player.name, "--json")["sessions"]
    assert cli("replay", session["session"], "--headless", "--json")["same"]


def test_a_session_that_was_packed_while_running_is_completed_later(at, send):
    at("home")
    player = add_player("Ann")
    with stepped_rig() as rig:
        session = Session(play_plan(player, PlayOptions(minutes=0.2)), player, rig)
        for _ in range(300):
            session.tick(Controls())
        (early,) = send("Ann", "home", "clinic").player.sessions()
        assert send("Ann", "clinic", "home").extended == 0
        while not session.ending:
            session.tick(Controls())
    (late,) = send("Ann", "home", "clinic").player.sessions()
    assert (early.complete, late.complete, late.seconds) == (False, True, 12)
    assert 3 <= early.seconds <= 5


DEEDS = st.tuples(
    st.sampled_from(["play", "grow", "prescribe", "exclude", "give", "pack", "pack small", "open", "open"]),
    st.sampled_from(["clinic", "home"]),
    st.integers(0, 99),
)


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(deeds=st.lists(DEEDS, min_size=10, max_size=24))
def test_any_history_ends_with_both_computers_holding_everything_once(deeds, monkeypatch, tmp_path_factory):
    root, ticks = tmp_path_factory.mktemp("history"), count(10**15, 10**9)
    monkeypatch.setattr("time.time_ns", lambda: next(ticks))
    files, written, minutes = [], {}, {"Ann": 10, "Bo": 10}

    def at(computer):
        monkeypatch.setenv("BARNSTORM_HOME", str(root / computer))

    def exchange(source, target):
        at(source)
        sent = [pack(player, root / player.name).file for player in all_players()]
        at(target)
        return [unpack(file) for file in sent]

    at("clinic")
    for name in minutes:
        session = write_session(add_player(name), eeg=True)
        written[session] = ("clinic", 3)
    exchange("clinic", "home")
    for deed, computer, pick in deeds:
        at(computer)
        player, other = all_players()[:: 1 if pick % 2 else -1]
        held = [name for name in names(player) if player.mark(name) != "moved"]
        session = held[pick // 2 % len(held)] if held else None
        if deed == "play":
            written[write_session(player, eeg=True)] = (computer, 3)
        elif deed == "grow" and session and written[session][0] == computer:
            written[session] = (computer, written[session][1] + 1)
            write_session(player, session, lines=written[session][1], eeg=True)
        elif deed == "prescribe":
            minutes[player.name] = pick + 1
            player.prescription = Prescription(minutes=pick + 1)
        elif deed == "exclude" and session:
            player.exclude(session, player.counts(session))
        elif deed == "give" and session:
            player.reassign(session, other)
        elif deed.startswith("pack"):
            files.append(pack(player, root / str(len(files)), eeg=deed == "pack").file)
        elif deed == "open" and files:
            unpack(files[pick % len(files)])
    for route in (("home", "clinic"), ("clinic", "home"), ("home", "clinic")):
        exchange(*route)

    assert contents(root / "home") == contents(root / "clinic")
    found = [(each.session, each.seconds) for player in all_players() for each in player.sessions()]
    assert sorted(found) == sorted((session, lines) for session, (_, lines) in written.items())
    assert len(list(root.glob("clinic/players/*/sessions/*/eeg-0001.raw"))) == len(written)
    assert {player.name: player.prescription.minutes for player in all_players()} == minutes
    before = contents(root / "clinic")
    for file in files:
        unpack(file)
    assert contents(root / "clinic") == before


def test_a_session_that_was_given_away_stays_given_and_its_late_eeg_follows_it(at, send):
    at("home")
    session = write_session(at_home := add_player("Ann"), eeg=True)
    ann = send("Ann", "home", "clinic", eeg=False).player
    ann.reassign(session, bo := add_player("Bo"))
    send("Ann", "home", "clinic")
    assert (names(ann), len(list(bo.folder.glob("sessions/*/*.raw")))) == ([], 1)
    send("Ann", "clinic", "home")
    assert [each.excluded for each in at_home.sessions()] == [True]
    at("clinic")
    delete_player(bo)
    assert (send("Ann", "home", "clinic").moved, names(ann)) == (1, [])


def test_a_prescription_beats_the_one_that_its_author_saw_whatever_the_clock_says(at, send, monkeypatch):
    at("home")
    add_player("Ann").prescription = Prescription(minutes=5)
    ann = send("Ann", "home", "clinic").player
    monkeypatch.setattr("time.time_ns", lambda: 0)
    ann.prescription = Prescription(minutes=20)
    assert send("Ann", "home", "clinic").player.prescription.minutes == 20
    assert send("Ann", "clinic", "home").player.prescription.minutes == 20


@pytest.mark.parametrize("route", list(permutations(["home", "clinic"])))
def test_a_later_failed_training_elsewhere_does_not_replace_a_trusted_model(at, send, route, monkeypatch):
    ticks = count(10**15, 10**9)
    monkeypatch.setattr("time.time_ns", lambda: next(ticks))
    at("clinic")
    ann = add_player("Ann")
    at_home = send("Ann", "clinic", "home").player
    write_model(ann, "good", trusted=True)
    write_model(at_home, "poor", trusted=False)
    for source, target in (route, route[::-1]):
        player = send("Ann", source, target).player
        assert [card.id for card in player.models.cards()] == ["good"]
        assert (player.models.folder / "good.model").is_file()


def test_two_people_of_one_name_stay_apart_and_keep_their_name_at_home(at, send):
    at("home")
    write_session(add_player("Ann"))
    at("clinic")
    ours = add_player("ann")
    for _ in range(2):
        assert (send("Ann", "home", "clinic").player.name, names(ours)) == ("Ann (2)", [])
    assert send("Ann (2)", "clinic", "home").player.name == "Ann"


@pytest.mark.parametrize("opened_apart_first", [False, True])
def test_one_person_who_was_added_on_both_computers_can_be_joined(at, send, cli, tmp_path, opened_apart_first):
    at("home")
    played = [write_session(at_home := add_player("Ann"))]
    file = pack(at_home, tmp_path / "ann").file
    at("clinic")
    ann = add_player("Ann")
    assert possible_match(file)[1].code == ann.code
    if opened_apart_first:
        assert "--into" in cli("unpack", file).stdout
        played.append(write_session(require_player("Ann (2)")))
    cli("unpack", file, "--into", "Ann")
    assert (possible_match(file), [each.name for each in all_players()], names(ann)) == (None, ["Ann"], played)
    assert send("Ann", "clinic", "home").player.code == at_home.code
    assert send("Ann", "home", "clinic").player.code == ann.code


def test_nothing_of_a_blind_session_travels_until_its_study_is_unblinded(home, tmp_path):
    ann = add_player("Ann")
    plain, blind = write_session(ann), write_session(ann, blind="abc123")
    ann.set_controller_state("flow", "plane", "standard", ControllerState(blind, {"level": 7}))
    SESSION.write(home / "study-keys" / "abc123.json", {"stamp": 1, "value": {"A": "fixed"}})
    packed = pack(ann, tmp_path / "ann")
    with zipfile.ZipFile(packed.file) as archive:
        parts = {name.rpartition("/")[0] or name for name in archive.namelist()}
    assert (packed.blind, parts) == (1, {"barnstorm.label", "name.json", "name.spare", f"sessions/{plain}"})
    SESSION.write(studies_folder() / "abc123" / UNBLINDED, {})
    assert pack(ann, tmp_path / "ann").sessions == 2


def test_runs_of_a_protocol_that_went_different_ways_are_both_kept(at, send):
    def step(player, name):
        append_line(
            player.folder / "courses" / "abc-00001" / "ledger.jsonl", encode({"type": "step", "t": 0, "name": name})
        )

    def lengths(player):
        return sorted(len(path.read_bytes().splitlines()) for path in player.folder.glob("courses/*/ledger.jsonl"))

    at("clinic")
    step(ann := add_player("Ann"), "first")
    step(at_home := send("Ann", "clinic", "home").player, "second")
    assert lengths(send("Ann", "home", "clinic").player) == [2]
    step(ann, "here")
    step(at_home, "there")
    for route in [("home", "clinic"), ("clinic", "home")] * 2:
        assert lengths(send("Ann", *route).player) == [3, 3]


def test_a_packed_copy_mends_damaged_files_and_a_damaged_copy_spoils_none(at, send):
    at("home")
    ann = add_player("Ann")
    ann.prescription, session = Prescription(minutes=5), ann.session(write_session(ann)).folder
    sound = contents(send("Ann", "home", "clinic").player.folder)
    for path in (session / "events.jsonl", *ann.folder.glob("prescription.*")):
        path.write_bytes(b"\xff" * 200)
    opened = send("Ann", "home", "clinic")
    assert (opened.unreadable, contents(opened.player.folder)) == (1, sound)
    (session / "session.json").write_bytes(b"\xff" * 200)
    assert contents(send("Ann", "clinic", "home").player.folder) == sound


def test_packing_refuses_to_write_over_the_players_own_files():
    ann = add_player("Ann")
    with pytest.raises(GameError, match="somewhere else"):
        pack(ann, ann.folder / "name.json")


def test_the_live_panel_that_was_left_on_at_the_clinic_is_off_at_home(at, tmp_path):
    at("clinic")
    ann = add_player("Ann")
    ann.values.set("panel", True)
    file = pack(ann, tmp_path / "ann.barnstorm").file
    at("home")
    assert "panel" not in unpack(file).player.values.names()
