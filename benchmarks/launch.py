"""Launch to a usable home screen against a bare pygame window, and the processor that an idle home uses.

Each launch is a new process, timed from its start to its first picture. It opens real windows if there is a screen.
`python -m benchmarks.launch OTHER_CHECKOUT` also times another copy of Barnstorm, such as the last release.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple
from unittest.mock import patch

import pygame

from game.rules.base import BotTraits
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions, play_plan
from game.session.running import run_headless
from game.session.session import Session
from game.store.players.roster import add_player
from game.ui.window import has_display

ROUNDS, IDLE_SECONDS = 15, 5

_BARE = """
import os, time, pygame
pygame.display.init()
pygame.display.set_mode((1280, 720))
pygame.display.flip()
print(time.process_time(), flush=True)
os._exit(0)
"""
_HOME = """
import os, sys, threading, time
from game.cli import main

idle, sleep = float(sys.argv.pop()), time.sleep

def measure():
    sleep(idle / 5)
    before = time.process_time()
    sleep(idle)
    print(time.process_time() - before, flush=True)
    os._exit(0)

def first_sleep(seconds):
    if threading.current_thread() is not threading.main_thread():
        return sleep(seconds)
    time.sleep = sleep
    print(time.process_time(), flush=True)
    threading.Thread(target=measure).start()

time.sleep = first_sleep  # The loop first sleeps when it has shown its first picture.
main()
"""


class Launch(NamedTuple):
    """A launch took this long to its first picture, and then used some processor time while idle."""

    seconds: float
    processor: float
    idle: float


def make_home(folder: Path, sessions: int) -> Path:
    """One player, whose sessions are copies of a bot's short flight."""
    with patch.dict(os.environ, BARNSTORM_HOME=str(folder)), Rig(RigOptions(bot=BotTraits(4), headless=True)) as rig:
        player = add_player("Benchmark")
        session = Session(play_plan(player, PlayOptions(minutes=0.1)), player, rig)
        run_headless(session)
    for number in range(1, sessions):
        shutil.copytree(session.folder, session.folder.with_name(f"{number:011}-000000"))
    return folder


def launch(code: str, home: Path, checkout: Path, idle: float = 0) -> Launch:
    environment = {**os.environ, "BARNSTORM_HOME": str(home), "PYGAME_HIDE_SUPPORT_PROMPT": "1"}
    # An installed copy has its modules compiled already.
    environment |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(home.parent / "compiled")}
    command, start = [sys.executable, "-c", code, str(idle)], time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment, cwd=checkout) as process:
        assert process.stdout
        if not (processor := process.stdout.readline()):
            raise RuntimeError("The window did not open.")
        return Launch(time.perf_counter() - start, float(processor), float(process.stdout.read() or 0))


def compare(label: str, ours: Sequence[Launch], other: Sequence[Launch]) -> str:
    """Return a row of medians, by the clock and in processor time."""
    medians = [[median(each[column] for each in launches) for launches in (ours, other)] for column in (0, 1)]
    return f"| {label} | " + " | ".join(f"{a:.3f} s / {b:.3f} s = {a / b:.2f} ×" for a, b in medians) + " |"


def main() -> None:
    real, here = has_display() and pygame.display.get_driver() != "dummy", Path(__file__).parent.parent
    with (
        tempfile.TemporaryDirectory() as scratch,
        patch.dict(os.environ, {} if real else {"SDL_VIDEODRIVER": "dummy"}),
    ):
        few, many = make_home(Path(scratch, "few"), 20), make_home(Path(scratch, "many"), 2000)
        cases = [(_BARE, few, here), (_HOME, few, here), (_HOME, many, here)]
        for other in map(Path, sys.argv[1:2]):  # Its data folder is of its own making, since formats may differ.
            theirs = Path(scratch, "theirs")
            making = "import sys, pathlib, benchmarks.launch as it; it.make_home(pathlib.Path(sys.argv[1]), 20)"
            subprocess.run([sys.executable, "-B", "-c", making, theirs], cwd=other, check=True)
            cases.append((_HOME, theirs, other))
        rounds = [[launch(*case) for case in cases] for _ in range(ROUNDS + 1)][1:]
        busy = launch(_HOME, many, here, IDLE_SECONDS).idle / IDLE_SECONDS
    bare, home, crowded, *others = zip(*rounds, strict=True)
    print(f"| Measure ({'real window' if real else 'no screen'}) | By the clock | In processor time |\n|---|---|---|")
    print(compare("Launch to home, against a bare window (target ≤ 2.5 ×)", home, bare))
    print(compare("Home with 2,000 sessions, against 20 (target ≤ 1.5 ×)", crowded, home))
    for launches in others:
        print(compare("Launch to home, against the other copy", home, launches))
    print(f"\nAn idle home screen uses {100 * busy:.1f} % of one core.")


if __name__ == "__main__":
    main()
