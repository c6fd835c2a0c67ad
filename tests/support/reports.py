"""Reads reports as a person or a browser would, and makes pasts for players."""

import csv
import html
import json
import os
import re
import shutil
import subprocess
from datetime import datetime, timedelta

import pytest

from game.store.io.records import to_plain
from game.store.sessions.stored import StoredSession

_ODD = (None, -1, 0, 1e7, 1e300, 10**30, "", "<x>\ud800", [], [[]], {}, {"a": []}, True)
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)


def words(markup):
    """The text of a page, on one line."""
    return " ".join(html.unescape(re.sub(r"<style>.*?</style>|<[^>]+>", " ", markup, flags=re.S)).split())


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t" if path.suffix == ".tsv" else ","))


def chromium(page, *options):
    """What it prints."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [program, *_FLAGS.split(), *root, f"--user-data-dir={page.parent / 'profile'}", *options, page.as_uri()]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120).stdout


def copy_session(source, player, days_ago=0, **changes):
    """As if a person had played it on that day with a mouse. `changes` are to its summary."""
    folder = shutil.copytree(source, player.new_session_folder(), ignore=shutil.ignore_patterns("*.raw", "*.model"))
    started = (datetime.now().astimezone() - timedelta(days_ago)).isoformat(timespec="seconds")
    summary = {**to_plain(StoredSession(source).summary()), "started": started, "bot": False, "devices": ["mouse"]}
    *lines, last = (folder / "events.jsonl").read_text(encoding="utf-8").splitlines()
    end = json.dumps({**json.loads(last), "summary": {**summary, **changes}})
    (folder / "events.jsonl").write_text("\n".join([*lines, end, ""]), encoding="utf-8")
    return folder


def kill(folder, share=0.6):
    """Cut its files short in the middle of a line or a sample, as a power cut would."""
    for path in (folder / "events.jsonl", *folder.glob("*.raw")):
        path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])


def rewrite(folder, change):
    """Pass each event of the log through `change`, which gives those that take its place."""
    path = folder / "events.jsonl"
    events = [new for line in path.read_text(encoding="utf-8").splitlines() for new in change(json.loads(line))]
    path.write_text("".join(json.dumps(event, separators=(",", ":")) + "\n" for event in events), encoding="utf-8")


def twist(entry, chance):
    """Give one of its values, at any depth, the wrong shape."""
    holder, key = chance.choice([*_places(entry)])
    holder[key] = chance.choice(_ODD)


def _places(value):
    """Each container in an event with each of its keys, but for the ladder's own."""
    for key in list(value) if isinstance(value, dict) else ():
        yield value, key
        yield from _places(value[key]) if key != "ladder" else ()
