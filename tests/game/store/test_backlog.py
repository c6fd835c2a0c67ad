"""Writes that the disk refuses wait in memory, are seen by readers, and reach the disk in order."""

import errno
import os
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from game.store.io.backlog import (
    append_line,
    discard_waiting,
    list_folder,
    read_file,
    unwritten,
    wait_until_written,
    waiting_for_room,
    write_file,
    write_object,
)
from game.store.io.mergeable import MergeableStore
from tests.support.disks import full_disk, read_only


def test_a_refused_write_raises_unless_it_may_wait(tmp_path):
    with full_disk():
        for write in (write_file, append_line):
            with pytest.raises(OSError, match="No space"):
                write(tmp_path / "file", b"line\n")
    assert unwritten(tmp_path) is None


def test_a_waiting_value_is_listed_and_read_and_is_written_without_being_asked(tmp_path):
    values = MergeableStore(tmp_path / "new")
    with read_only(tmp_path), waiting_for_room():
        values.set("minutes", 12)
        assert (values.names(), values.get("minutes", int)) == (["minutes"], 12)
        assert (list_folder(tmp_path), list(tmp_path.iterdir())) == ([values.folder], [])
        assert unwritten(tmp_path).errno == errno.EROFS
    deadline = time.monotonic() + 30
    while unwritten(tmp_path) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert b'"value":12' in (values.folder / "minutes.json").read_bytes()


@given(st.lists(st.tuples(st.booleans(), st.booleans(), st.sampled_from("ab")), max_size=8))
def test_files_end_as_they_would_have_on_a_disk_that_was_never_full(tmp_path_factory, changes):
    folder, expected = tmp_path_factory.mktemp("disk"), {}
    for number, (full, appends, name) in enumerate(changes):
        line = b"%d\n" % number
        expected[name] = expected.get(name, b"") * appends + line
        with waiting_for_room(), full_disk() if full else waiting_for_room():
            (append_line if appends else write_file)(folder / name, line)
            assert read_file(folder / name) == expected[name]
    assert wait_until_written(folder) is None
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == expected


def test_a_line_of_which_the_disk_took_half_is_not_left_in_the_log(tmp_path, monkeypatch):
    log, write, calls = tmp_path / "log", os.write, []
    append_line(log, b"first\n")

    def fills(descriptor, content):
        calls.append(content)
        if len(calls) > 1:
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(descriptor, content[:3])

    with monkeypatch.context() as patch, waiting_for_room():
        patch.setattr(os, "write", fills)
        append_line(log, b"second\n")
        assert log.read_bytes() == b"first\n"
    append_line(log, b"third\n")
    assert log.read_bytes() == b"first\nsecond\nthird\n"


def test_a_small_file_does_not_overtake_the_large_one_that_it_names(tmp_path):
    def too_large():
        raise OSError(errno.ENOSPC, "No space left on device")

    with waiting_for_room():
        write_object(tmp_path / "model", object(), too_large)
        write_file(tmp_path / "card", b"model")
    with waiting_for_room():
        write_file(tmp_path / "unrelated", b"")
    assert wait_until_written(tmp_path).errno == errno.ENOSPC
    assert [path.name for path in tmp_path.iterdir()] == ["unrelated"]
    discard_waiting(tmp_path)
    assert wait_until_written(tmp_path) is None
    assert not (tmp_path / "card").exists()
