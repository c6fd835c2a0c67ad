import json
import tempfile
import time
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci.atomic import write_atomically
from game.store.io.formats import NewerFile
from game.store.io.mergeable import MergeableStore
from game.store.io.records import DamagedFile


@pytest.mark.parametrize(
    "damage", [b"", b"{", b"\0" * 40, b"[]", b'{"version":1}', b'{"version":1,"stamp":"x","value":1}']
)
def test_one_damaged_copy_costs_nothing_and_two_say_so(tmp_path, damage):
    values = MergeableStore(tmp_path)
    values.set("minutes", 12)
    (tmp_path / "minutes.json").write_bytes(damage)
    assert values.get("minutes", int) == 12
    (tmp_path / "minutes.spare").write_bytes(damage)
    with pytest.raises(DamagedFile, match=r"minutes\.json"):
        values.get("minutes", int)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_saved_again_still_reads(tmp_path, encoding):
    MergeableStore(tmp_path).set("name", "Zoë")
    path = tmp_path / "name.json"
    path.write_text(json.dumps(json.loads(path.read_bytes()), indent=2, ensure_ascii=False), encoding, newline="\r\n")
    (tmp_path / "name.spare").unlink()
    assert MergeableStore(tmp_path).get("name", str) == "Zoë"


def test_a_newer_file_is_neither_read_nor_replaced(tmp_path):
    content = b'{"version":2,"stamp":1,"value":3}'
    (tmp_path / "minutes.json").write_bytes(content)
    for use in (lambda values: values.get("minutes", int), lambda values: values.set("minutes", 4)):
        with pytest.raises(NewerFile, match="Update Barnstorm"):
            use(MergeableStore(tmp_path))
    assert (tmp_path / "minutes.json").read_bytes() == content


def test_an_edit_beats_what_its_author_saw_even_with_a_slow_calendar(tmp_path, monkeypatch):
    clinic, home = MergeableStore(tmp_path / "clinic"), MergeableStore(tmp_path / "home")
    clinic.set("minutes", 10)
    home.merge(clinic)
    monkeypatch.setattr(time, "time_ns", lambda: 0)
    home.set("minutes", 20)
    assert clinic.merge(home) == ["minutes"]
    assert clinic.get("minutes", int) == 20


@given(st.lists(st.tuples(st.booleans(), st.sampled_from("ab"), st.integers()), max_size=6))
def test_merging_both_ways_agrees_and_a_second_merge_changes_nothing(edits):
    with tempfile.TemporaryDirectory() as folder:
        sides = MergeableStore(Path(folder, "1")), MergeableStore(Path(folder, "2"))
        for side, name, value in edits:
            sides[side].set(name, value)
        sides[0].merge(sides[1])
        sides[1].merge(sides[0])
        assert [sides[0].get(name, int) for name in "ab"] == [sides[1].get(name, int) for name in "ab"]
        assert sides[0].merge(sides[1]) == []


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "file"
    write_atomically(path, b"old")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match="No space"):
        write_atomically(path, b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]
