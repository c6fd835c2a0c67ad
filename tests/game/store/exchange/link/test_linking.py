"""Invitations, the end of a link, and computers that are lost or restored."""

import json
import shutil

import pytest
from click.testing import CliRunner
from msgspec.structs import replace

from game.cli import barnstorm
from game.errors import GameError
from game.store.deletion import delete_player
from game.store.exchange.backup import back_up
from game.store.exchange.link import linking
from game.store.exchange.link.records import ended_link_of, link_of
from game.store.exchange.restoring import restore
from game.store.players.course import prescribe
from game.store.players.requests import open_request
from game.store.players.roster import add_player, all_players
from tests.support.linking import sessions_of
from tests.support.travelling import write_session


def test_the_commands_link_a_home_and_carry_play_a_prescription_and_a_request(world):
    def run(computer, *arguments):
        world.at(computer, None)
        result = CliRunner().invoke(barnstorm, [*map(str, arguments), "--json"], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    def sync(computer):
        result = run(computer, "sync")
        return result["sent"], result["received"]

    ann, invitation = ("--player", "Ann"), world.root / "invitation"
    run("clinic", "prescribe", *ann, "--game", "plane", "--highest", 5)
    run("clinic", "link", "invite", *ann, "--folder", world.shared, "--out", invitation)
    assert run("home", "link", "join", invitation, "--folder", world.shared)["player"] == "Ann"
    assert run("home", "prescribe", *ann)["highest"] == 5
    run("home", "play", *ann, "--headless", "--minutes", 0.1)
    assert [sync("home"), sync("clinic"), sync("home"), sync("clinic")] == [(1, 0), (0, 1), (0, 0), (0, 0)]
    assert sessions_of(world.at("clinic")) == sessions_of(world.at("home"))
    run("clinic", "prescribe", *ann, "--minutes", 20)
    assert not run("clinic", "link", "set", *ann, "--message", "Well done!")["prescription_arrived"]
    assert [sync("clinic"), sync("home"), sync("clinic")] == [(2, 0), (0, 2), (0, 0)]
    assert run("clinic", "link", "status", *ann)["prescription_arrived"]
    assert run("home", "link", "status", *ann)["message"] == "Well done!"
    asked = run("home", "prescribe", *ann, "--highest", 9)
    assert (asked["highest"], asked["request"]["old"]["highest"], asked["request"]["new"]["highest"]) == (5, 5, 9)
    assert [sync("home"), sync("clinic")] == [(1, 0), (0, 1)]
    assert run("clinic", "prescribe", *ann)["highest"] == 5
    run("clinic", "link", "answer", *ann, "--agree")
    world.settle(rounds=2)
    assert run("home", "prescribe", *ann)["highest"] == 9
    assert not run("home", "link", "unlink", *ann)["linked"]
    assert not run("clinic", "sync")["players"][0]["linked"]
    assert not list(world.shared.iterdir())


@pytest.mark.parametrize("clinic_has_looked", [False, True])
def test_a_copied_invitation_is_refused_at_a_second_home(world, clinic_has_looked):
    world.link()
    if clinic_has_looked:
        world.sync("clinic")
    with pytest.raises(GameError, match="used already"):
        world.join("other", world.root / "Ann.barnstorm")
    assert not all_players()


def test_a_second_home_that_joined_unseen_gives_and_gets_nothing(linked):
    own = write_session(linked.at("home"))
    intruder = linked.join("other", linked.root / "Ann.barnstorm", elsewhere := linked.root / "elsewhere")
    write_session(intruder, "00000000001-aaaaaa")
    linked.sync("other")
    shutil.copytree(elsewhere, linked.shared, dirs_exist_ok=True)
    linked.settle()
    shutil.copytree(linked.shared, elsewhere, dirs_exist_ok=True)
    linked.sync("other")
    assert ended_link_of(intruder).ended == "taken"
    assert list(sessions_of(intruder)) == ["00000000001-aaaaaa"]
    assert list(sessions_of(linked.at("clinic"))) == [own]
    assert link_of(linked.at("home"))


def test_a_lost_computer_is_cut_off_and_its_successor_gets_every_session_once(linked):
    write_session(linked.at("home"))
    linked.settle()
    write_session(lost := linked.at("home"))
    linked.sync("home")
    played, old = sessions_of(lost), shutil.copy(linked.root / "Ann.barnstorm", linked.root / "old")
    new = linked.join("new", linked.invite())
    write_session(linked.at("home"), "00000000001-aaaaaa")
    prescribe(ann := linked.at("clinic"), replace(ann.prescription, highest=3))
    linked.settle("home", "new")
    assert sessions_of(ann) == sessions_of(new) == played
    assert (lost.prescription.highest, new.prescription.highest) == (5, 3)
    assert ended_link_of(linked.at("home")).ended == "there"
    assert len(list(linked.shared.iterdir())) == 1
    with pytest.raises(GameError, match="used already"):
        linked.join("home", old)


def test_a_withdrawn_invitation_is_refused(world):
    world.at("clinic", None)
    ann = add_player("Ann")
    path = world.invite()
    linking.unlink(ann)
    with pytest.raises(GameError, match="withdrawn"):
        world.join("home", path)


@pytest.mark.parametrize(("here", "there"), [("clinic", "home"), ("home", "clinic")])
def test_deleting_a_player_removes_their_part_of_the_folder_and_the_other_side_learns_of_it(linked, here, there):
    hers = set(linked.files())
    linked.link("Bob", "bob")
    his = set(linked.files()) - hers
    delete_player(linked.at(here))
    assert set(linked.files()) == his
    linked.settle(rounds=3)
    assert link_of(linked.at(there)) is None
    assert {path.parent for path in his} == set(linked.shared.iterdir())


@pytest.mark.parametrize("way", ["backup", "copy"])
@pytest.mark.parametrize("prescribes_at_once", [False, True])
def test_a_clinic_that_goes_back_in_time_gets_its_sessions_and_its_last_word_back(linked, way, prescribes_at_once):
    ann, folder = linked.at("clinic"), linked.root / "clinic"
    back_up(saved := linked.root / "saved") if way == "backup" else shutil.copytree(
        folder, saved := linked.root / "old"
    )
    for highest in (4, 3):
        write_session(linked.at("home"))
        prescribe(linked.at("clinic"), replace(ann.prescription, highest=highest))
        linked.settle(rounds=2)
    shutil.rmtree(folder)
    restore(saved) if way == "backup" else shutil.copytree(saved, folder)
    assert (sessions_of(ann), ann.prescription.highest) == ({}, 5)
    if prescribes_at_once:
        prescribe(ann, replace(ann.prescription, highest=2))
    linked.settle(rounds=4)
    home = linked.at("home")
    assert len(sessions_of(ann)) == 2
    assert home.prescription == ann.prescription
    assert (ann.prescription.highest, open_request(ann)) == (2 if prescribes_at_once else 3, None)


def test_a_backup_from_before_the_home_joined_finds_it_again(world):
    world.link()
    world.at("clinic")
    back_up(world.root / "saved")
    session = write_session(world.at("home"))
    world.settle()
    world.at("rebuilt", None)
    restore(world.root / "saved")
    for computer in ("rebuilt", "home", "rebuilt"):
        world.sync(computer)
    assert list(sessions_of(world.at("rebuilt"))) == [session]


def test_a_backup_does_not_let_a_computer_back_in_that_was_cut_off(linked):
    ann = linked.at("clinic")
    back_up(linked.root / "saved")
    write_session(linked.at("home"))
    with linked.new_files() as late:
        linked.sync("home")
    for path in late:
        path.unlink()
    linked.at("clinic")
    linking.unlink(ann)
    for path, content in late.items():
        path.write_bytes(content)
    linked.at("rebuilt", None)
    restore(linked.root / "saved")
    assert linked.sync("rebuilt").received == 0
    assert link_of(linked.at("rebuilt")) is None


def test_a_namesake_at_home_is_joined_only_when_someone_says_so(world):
    world.at("home", None)
    session = write_session(own := add_player("Ann"))
    world.link()
    world.settle()
    assert sessions_of(world.at("clinic")) == {}
    world.at("home")
    linking.join(world.root / "Ann.barnstorm", world.shared, into=own)
    world.settle()
    assert list(sessions_of(world.at("clinic"))) == [session]
    assert (world.at("home").prescription.highest, len(all_players())) == (5, 1)


@pytest.mark.parametrize(
    ("folder", "out", "cause"),
    [("shared", "shared/x", "outside the shared"), (".", "../x", "own data"), ("no/such", "x", "cannot be found")],
)
def test_a_place_that_would_expose_a_key_or_is_away_is_refused(linked, folder, out, cause):
    before = link_of(ann := linked.at("clinic"))
    with pytest.raises(GameError, match=cause):
        linking.invite(ann, linked.root / folder, linked.root / out)
    assert link_of(ann).id == before.id
