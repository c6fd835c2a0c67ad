"""Packed files, invitations and backups that are locked with a passphrase."""

import io

import pytest
from click.testing import CliRunner

from game.cli import barnstorm
from game.store.exchange import encryption, pack, unpack
from game.store.exchange.passphrases import PassphraseNeeded
from game.store.players.roster import add_player, all_players
from tests.support.travelling import write_session


@pytest.fixture(autouse=True)
def quick_keys(monkeypatch):
    monkeypatch.setattr("game.store.exchange.passphrases.MEMORY_BYTES", 2**16)


@pytest.mark.parametrize(
    ("save", "load"),
    [
        ("pack --player Annabel --out f", "unpack f"),
        ("backup --out f", "restore f"),
        ("link invite --player Annabel --folder s --out f", "link join f --folder s"),
    ],
)
def test_a_locked_file_shows_nothing_and_opens_only_with_its_passphrase(at, tmp_path, monkeypatch, save, load):
    def run(command, passphrase):
        return CliRunner().invoke(barnstorm, command, env={"BARNSTORM_PASSPHRASE": passphrase}, catch_exceptions=False)

    monkeypatch.chdir(tmp_path)
    at("clinic")
    write_session(ann := add_player("Annabel"))
    assert "too short" in run(f"{save} --passphrase", "short").stderr
    assert not (tmp_path / "f").exists()
    assert run(f"{save} --passphrase", "caf\u00e9 au lait").exit_code == 0
    assert not any(word.encode() in (tmp_path / "f").read_bytes() for word in ("Annabel", ann.code, ".json"))
    at("home")
    for passphrase, cause in ((None, "is locked"), ("cafe au lait", "passphrase is wrong")):
        result = run(load, passphrase)
        assert (result.exit_code, cause in result.stderr, all_players()) == (2, True, [])
    assert run(load, "cafe\u0301 au lait").exit_code == 0
    assert [player.name for player in all_players()] == ["Annabel"]


@pytest.mark.parametrize("kept", [25, 40, 70, -1])
def test_a_locked_file_that_is_cut_short_is_refused(at, tmp_path, kept):
    at("clinic")
    pack(add_player("Ann"), path := tmp_path / "f", passphrase="long enough")
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(PassphraseNeeded, match="damaged"):
        unpack(path, passphrase="long enough")


@pytest.mark.parametrize("size", [0, 1, 63, 64, 65, 128, 200])
def test_a_stream_has_its_stated_size_and_cannot_be_cut_between_chunks(monkeypatch, size):
    monkeypatch.setattr(encryption, "CHUNK", 64)
    encryption.encrypt([content := bytes(range(size))], file := io.BytesIO(), key := bytes(32))
    stream = file.getvalue()
    assert len(stream) == encryption.encrypted_size(size)
    assert b"".join(encryption.decrypt(io.BytesIO(stream), key)) == content
    with pytest.raises(encryption.NotAuthentic):
        list(encryption.decrypt(io.BytesIO(stream[: -(size % 64) - 17]), key))
