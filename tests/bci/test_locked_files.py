"""Windows refuses to replace, rename or delete what another program has open. These tests imitate that."""

import errno
import os
from pathlib import Path

import pytest

from bci import locked_files
from bci.atomic import write_atomically


@pytest.fixture
def pauses(monkeypatch):
    slept = []
    monkeypatch.setattr(locked_files.time, "sleep", slept.append)
    return slept


def refuse(monkeypatch, owner, name, times, winerror=5):
    real, refusals = getattr(owner, name), iter(range(times))

    def attempt(*arguments, **options):
        if next(refusals, None) is None:
            return real(*arguments, **options)
        error = PermissionError(errno.EACCES, "Access is denied")
        error.winerror = winerror
        raise error

    monkeypatch.setattr(owner, name, attempt)


@pytest.mark.parametrize("winerror", [5, 32])
def test_a_file_is_replaced_once_the_scanner_lets_go(tmp_path, monkeypatch, pauses, winerror):
    (tmp_path / "a").write_bytes(b"old")
    refuse(monkeypatch, Path, "replace", 3, winerror)
    write_atomically(tmp_path / "a", b"new")
    assert (tmp_path / "a").read_bytes() == b"new" and len(pauses) == 3


def test_a_file_that_stays_open_keeps_its_content_and_the_cause_is_named(tmp_path, monkeypatch, pauses):
    (tmp_path / "a").write_bytes(b"old")
    refuse(monkeypatch, Path, "replace", 100)
    with pytest.raises(PermissionError) as refusal:
        write_atomically(tmp_path / "a", b"new")
    assert "Another program has the file open" in refusal.value.strerror
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"] and 1 < sum(pauses) <= 2


def test_renaming_and_deleting_wait_too(tmp_path, monkeypatch, pauses):
    for name in "ab":
        write_atomically(tmp_path / "folder" / name, b"")
    refuse(monkeypatch, Path, "rename", 2)
    moved = locked_files.rename(tmp_path / "folder", tmp_path / "moved")
    refuse(monkeypatch, Path, "unlink", 2)
    locked_files.delete_file(moved / "a")
    assert [path.name for path in moved.iterdir()] == ["b"]
    refuse(monkeypatch, os, "unlink", 2)
    locked_files.delete_folder(moved)
    assert list(tmp_path.iterdir()) == [] and len(pauses) == 6


def test_no_other_error_is_waited_for(tmp_path, pauses):
    with pytest.raises(FileNotFoundError):
        locked_files.delete_file(tmp_path / "absent")
    locked_files.delete_folder(tmp_path / "absent", ignore_errors=True)
    assert pauses == []
