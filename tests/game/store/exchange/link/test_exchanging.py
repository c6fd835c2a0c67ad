"""What goes through a link, what the folder shows, and what tampering with it changes."""

import io
import os
import shutil
import subprocess
import sys
import zlib
from collections import Counter
from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from game.errors import GameError
from game.store.deletion import delete_player
from game.store.exchange.link import parts
from game.store.exchange.link.folder import FolderAway, LinkFolder
from game.store.exchange.link.ledger import read_ledger
from game.store.exchange.link.records import link_of
from game.store.exchange.link.sealing import HEADER_BYTES, Header, Kind, Sealer
from game.store.exchange.link.syncing import FolderHangs
from game.store.io.records import Record
from game.store.players.contact import last_contact
from game.store.players.course import prescribe
from game.store.players.record import add_note
from game.store.players.roster import all_players
from tests.support.linking import sessions_of
from tests.support.sync_service import away, hanging, killed_after
from tests.support.travelling import contents, write_model, write_session


def problems(result):
    return [type(problem) for _, outcome in result.links for problem in outcome.problems]


def test_models_travel_raw_eeg_only_when_asked_for_and_the_clinical_record_never(linked):
    session = write_session(home := linked.at("home"), eeg=True)
    write_model(clinic := linked.at("clinic"), "abc", trusted=True)
    add_note(clinic, "Private remark")
    linked.settle()
    assert [card.id for card in home.models.cards()] == ["abc"]
    assert (home.models.folder / "abc.model").read_text() == "abc"
    assert not list(clinic.folder.rglob("*.raw"))
    assert b"Private remark" not in b"".join(contents(linked.root / "home").values())
    clinic.values.set("send_eeg", True)
    linked.settle()
    assert contents(clinic.session(session).folder) == contents(home.session(session).folder)


def test_a_blind_session_goes_to_the_clinic_but_none_leaves_it(linked):
    theirs = write_session(linked.at("home"), blind="abc")
    write_session(clinic := linked.at("clinic"), blind="abc")
    linked.settle()
    assert (len(sessions_of(clinic)), list(sessions_of(linked.at("home")))) == (2, [theirs])


def test_the_folder_shows_no_name_code_key_or_structure(world):
    world.link()
    session = write_session(ann := world.at("home"), lines=50)
    world.sync("home")
    keys = link_of(ann).keys
    seen = "".join(str(path.relative_to(world.shared)) for path in world.files()).encode()
    seen += (everything := b"".join(world.files().values()))
    secrets = (keys.private_key, keys.invitation.secret)
    for word in (ann.code, session, "events", "version", "PK\3\4", *secrets):
        assert word.encode() not in seen
    assert not any(bytes.fromhex(each) in seen for each in secrets)
    assert len(zlib.compress(everything)) > len(everything)
    assert len({len(content) for content in world.files().values()}) == 1
    assert len({len(path.name) for path in world.files()}) == 1


@pytest.mark.parametrize("harm", ["header", "body", "end", "cut", "empty", "longer", "huge", "pipe", "deleted"])
def test_a_harmed_file_changes_nothing_and_is_sent_again(linked, harm):
    session, before = write_session(linked.at("home")), contents(linked.at("clinic").folder)
    with linked.new_files() as new:
        linked.sync("home")
    for path, content in new.items():
        place = {"header": 30, "body": HEADER_BYTES + 40, "end": len(content) - 1}.get(harm, 0)
        flipped = content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]
        path.write_bytes({"cut": content[:-1], "empty": b"", "longer": content + b"x"}.get(harm, flipped))
        if harm == "huge":
            path.write_bytes(content)
            os.truncate(path, 2**27 if sys.platform == "win32" else 2**36)
        elif harm in ("pipe", "deleted"):
            path.unlink()
            if harm == "pipe" and hasattr(os, "mkfifo"):
                os.mkfifo(path)
    result = linked.sync("clinic")
    assert (result.received, problems(result), contents(linked.at("clinic").folder)) == (0, [], before)
    assert (linked.sync("home").sent, linked.sync("clinic").received) == (1, 1)
    assert list(sessions_of(linked.at("clinic"))) == [session]


def test_replayed_files_neither_bring_back_an_erased_session_nor_pass_for_news(linked):
    session, old = write_session(linked.at("home")), {}
    for computer in ("home", "clinic", "home", "clinic"):
        linked.sync(computer)
        old |= linked.files()
    (clinic := linked.at("clinic")).erase_sessions([session])
    before = contents(clinic.folder), last_contact(clinic)
    for number, (path, content) in enumerate(old.items()):
        path.with_name(f"{number}.bin").write_bytes(content)
    assert linked.sync("clinic", today=date.today() + timedelta(9)).received == 0
    assert (contents(clinic.folder), last_contact(clinic)) == before
    linked.settle()
    assert len(linked.files()) == 4


def test_an_old_status_does_not_replace_a_later_one(linked):
    old = linked.files()
    linked.sync("home", today=(later := date.today() + timedelta(1)))
    linked.sync("clinic")
    for path in linked.files():
        path.unlink()
    for path, content in old.items():
        path.write_bytes(content)
    linked.sync("clinic")
    assert read_ledger(link_of(linked.at("clinic")).id).theirs.day == later


def test_another_home_can_neither_read_nor_write_a_link_in_the_same_folder(linked):
    hers = next(linked.shared.iterdir())
    linked.link("Bob", "bob")
    session = write_session(linked.at("home"))
    linked.sync("home")
    bob = linked.at("bob", "Bob")
    assert not any(file.header for file in LinkFolder(linked.shared, hers.name).files(Sealer(link_of(bob).keys)))
    write_session(bob, session, lines=9)  # he has guessed the name of her session, and claims it
    bob.values.set(f"mark-{session}", None)
    bob.values.set(f"alias-{linked.at('home').code}", True)
    with linked.new_files() as new:
        linked.sync("bob")
    for path in new:
        shutil.copy(path, hers)
    linked.settle("home", "bob")
    assert sessions_of(linked.at("clinic")) == sessions_of(linked.at("home"))
    assert sessions_of(linked.at("clinic"))[session].count(b"\n") == 3
    assert not linked.at("clinic", "Bob").values.unsorted_names("alias-")


def test_the_invitations_secret_does_not_pass_for_the_home(linked):
    keys = link_of(linked.at("home")).keys
    forger = Sealer(keys)
    forger._boxes[Kind.FAREWELL] = forger._boxes[Kind.CLAIM]
    forger.seal(Header(Kind.FAREWELL, "home", 0), [], forged := io.BytesIO())
    (next(linked.shared.iterdir()) / "farewell.bin").write_bytes(forged.getvalue())
    verdict = b'{"version":1,"home_key":null,"ended":true,"signature":"' + b"0" * 128 + b'"}'
    (next(linked.shared.iterdir()) / "verdict.bin").write_bytes(forger.sealed(Kind.VERDICT, verdict))
    linked.settle()
    assert link_of(linked.at("home"))
    assert link_of(linked.at("clinic"))


def test_days_are_not_taken_as_known_while_their_session_is_missing(linked):
    write_session(linked.at("home"), lines=2000)
    later = date.today() + timedelta(5)
    with linked.new_files() as new:
        linked.sync("home", today=later)
    (batch := max(new, key=lambda path: len(new[path]))).unlink()
    linked.sync("clinic", today=later)
    assert last_contact(linked.at("clinic")).until == date.today()
    batch.write_bytes(new[batch])
    linked.sync("clinic", today=later)
    assert last_contact(linked.at("clinic")).until == later


@pytest.mark.parametrize("computer", ["home", "clinic"])
def test_a_kill_at_any_step_loses_and_doubles_nothing(linked, computer):
    for steps in range(99):
        write_session(home := linked.at("home"))
        if computer == "clinic":
            linked.sync("home")
        with killed_after(steps) as struck:
            linked.sync(computer)
        linked.settle(rounds=1)
        assert sessions_of(linked.at("clinic")) == sessions_of(home)
        if not struck:
            break
    assert 3 < steps < 98


def test_a_folder_that_is_away_is_reported_and_not_made(linked):
    write_session(linked.at("home"))
    with away(linked.shared):
        assert problems(linked.sync("home")) == [FolderAway]
        assert not linked.shared.exists()
    assert linked.sync("home").sent == 1


def test_a_folder_that_hangs_holds_up_neither_another_nor_a_deletion(linked, monkeypatch):
    linked.at("clinic", None)
    linked.shared, stuck = linked.root / "other", linked.shared
    linked.link("Bob", "bob")
    write_session(linked.at("bob", "Bob"))
    linked.sync("bob")
    write_session(linked.at("home"))
    linked.sync("home")
    monkeypatch.setattr("game.store.deletion._PATIENCE_SECONDS", 0.01)
    with hanging(stuck, patience=1.5):
        result = linked.sync("clinic")
        assert (problems(result), result.received) == ([FolderHangs], 1)
        delete_player(linked.at("clinic"))
    assert [player.name for player in all_players()] == ["Bob"]  # the exchange that woke up did not bring her back
    linked.sync("clinic")
    assert not list(stuck.iterdir())


def test_a_program_ends_while_its_exchange_hangs(linked):
    linked.at("home")
    program = """
import os, threading
from game.screens.link.background import EXCHANGE
reached, scandir = threading.Event(), os.scandir
os.scandir = lambda path: (reached.set(), threading.Event().wait()) if str(path).endswith("shared") else scandir(path)
EXCHANGE.start()
reached.wait()
"""
    assert subprocess.run([sys.executable, "-c", program], timeout=120, check=False).returncode == 0


def test_the_work_of_an_exchange_follows_what_is_new(world, monkeypatch):
    def work_for_one_session():
        write_session(world.at("home"))
        opened, real = Counter(), io.open
        with monkeypatch.context() as patch, world.new_files() as new:
            patch.setattr(io, "open", lambda file, *rest, **more: opened.update("x") or real(file, *rest, **more))
            assert (world.sync("home").sent, world.sync("clinic").received) == (1, 1)
        world.settle(rounds=2)
        return opened.total(), len(new), sum(map(len, new.values())), len(world.files())

    world.link()
    write_session(world.at("home"))
    world.settle()
    at_first = work_for_one_session()
    for _ in range(40):
        (home := world.at("home")).exclude(write_session(home))
    world.settle()
    assert work_for_one_session() == at_first
    assert at_first[0] > 0
    before = world.files()
    world.settle()
    assert world.files() == before


class Weather(Record):
    degrees: int


def test_a_typed_part_is_sent_when_it_changes_and_tried_again_if_it_is_refused(linked, monkeypatch):
    offered, accepted, ready = {"a/b": Weather(3)}, [], []

    def accept(player, side, key, record):
        if not ready:
            raise GameError("Not yet.")
        accepted.append((player.name, side, key, record))

    part = parts.Part("weather", Weather, lambda player, side: offered if side == "clinic" else {}, accept)
    monkeypatch.setattr("game.store.exchange.link.exchanging.PARTS", [part])
    monkeypatch.setattr("game.store.exchange.link.batches.PARTS", [part])
    prescribe(ann := linked.at("clinic"), replace(ann.prescription, highest=2))
    linked.sync("clinic")
    assert problems(linked.sync("home")) == [GameError]
    assert linked.at("home").prescription.highest == 2
    ready.append(True)
    linked.settle()
    offered["a/b"] = Weather(4)
    linked.settle()
    assert accepted == [("Ann", "home", "a/b", Weather(degrees)) for degrees in (3, 4)]
