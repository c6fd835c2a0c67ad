"""A simulated sync service that misbehaves, and the faults of a computer. No real service is imitated exactly."""

import errno
import os
import threading
from collections import Counter
from contextlib import contextmanager, suppress

import pytest

from game.store.exchange.link import syncing

FAULTS = ("late", "cut short", "placeholder", "twice", "renamed", "altered", "lost")


class SyncService:
    """Each computer has its own copy of the folder. Changes reach the others through a queue."""

    def __init__(self, folders, random):
        self.folders, self.random, self.calm = folders, random, False
        self.counts, self._queue, self._history = Counter(), [], []
        self._known = {name: {} for name in folders}

    def upload(self, computer, day):
        root = self.folders[computer]
        now = {path.relative_to(root): path.read_bytes() for path in root.glob("*/[!.]*")}
        changes = {path: now.get(path) for path in now.keys() ^ self._known[computer].keys()}
        self._known[computer] = now
        for path, content in sorted(changes.items(), key=lambda change: change[1] or b""):
            self._history += [(path, content)] if content else []
            for other in self.folders:
                if other != computer:
                    self._queue += [(day + wait, other, *each) for wait, *each in self._deliveries(path, content)]

    def download(self, computer, day):
        due = [each for each in self._queue if each[1] == computer and (self.calm or each[0] <= day)]
        self._queue = [each for each in self._queue if not (each[1] == computer and (self.calm or each[0] <= day))]
        for _, _, path, content in sorted(due, key=lambda each: each[0]):
            self._put(computer, path, content)
        if self._history and not self.calm and self.random.random() < 0.3:
            path, content = self.random.choice(self._history)
            fault = self.random.choice(["replayed", "stranger's", "in another's place"])
            self.counts[fault] += 1
            if fault == "in another's place":
                path = self.random.choice(self._history)[0].with_name(path.name)
            self._put(computer, path, self.random.randbytes(3000) if fault == "stranger's" else content)

    def _deliveries(self, path, content):
        if self.calm or content is None or self.random.random() < 0.5:
            return [(0, path, content)]
        fault, wait = self.random.choice(FAULTS), self.random.randint(1, 9)
        self.counts[fault] += 1
        copy, place = path.with_stem(f"{path.stem} (conflicted copy)"), self.random.randrange(len(content))
        return {
            "late": [(wait, path, content)],
            "cut short": [(0, path, content[:place]), (wait, path, content)],
            "placeholder": [(0, path, b""), (wait, path, content)],
            "twice": [(0, path, content), (wait, copy, content)],
            "renamed": [(0, copy, content)],
            "altered": [(0, path, content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :])],
            "lost": [],
        }[fault]

    def _put(self, computer, path, content):
        target = self.folders[computer] / path
        if content is None:
            target.unlink(missing_ok=True)
            self._known[computer].pop(path, None)
        else:
            target.parent.mkdir(exist_ok=True)
            target.write_bytes(content)
            self._known[computer][path] = content


class Killed(BaseException):
    pass


@contextmanager
def killed_after(steps):
    """From that change to a disk on, no other is made, not even by code that cleans up. Says if it came to that."""
    left, struck = [steps], []

    def mortal(function):
        def call(path, *arguments, **options):
            left[0] -= not str(path).endswith(".lock")
            if left[0] < 0 and not str(path).endswith(".lock"):
                struck.append(True)
                raise Killed
            return function(path, *arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch, suppress(Killed):
        for name in ("replace", "rename", "unlink", "rmdir"):
            patch.setattr(os, name, mortal(getattr(os, name)))
        yield struck


@contextmanager
def away(folder):
    hidden = folder.rename(folder.with_name("away"))
    try:
        yield
    finally:
        hidden.rename(folder)


@contextmanager
def full():
    def refuse(path):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("game.store.exchange.link.folder.replacing", refuse)
        yield


@contextmanager
def hanging(folder, patience=0.05):
    """The folder answers only when the block ends, and then the threads that waited for it run to their end."""
    answer, scandir = threading.Event(), os.scandir

    def wait(path="."):
        if path == folder:
            answer.wait()
        return scandir(path)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "scandir", wait)
        patch.setattr(syncing, "PATIENCE_SECONDS", patience)
        try:
            yield
        finally:
            answer.set()
            for thread in threading.enumerate():
                if thread.name in ("link", "exchange", "working"):
                    thread.join()
