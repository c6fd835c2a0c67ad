"""Launch to a usable home screen against a bare pygame window, and the processor that an idle home uses.

Each launch is a new process, timed from its start to its first picture. It opens real windows if there is a screen.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from unittest.mock import patch

import pygame

from game.rules.base import BotTraits
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions, play_plan
from game.session.running import run_headless
from game.session.session import Session
from game.store.players.roster import add_player
from game.ui.window import has_display

ROUNDS, IDLE_SECONDS = 9, 5

_BARE = """
import pygame
pygame.display.init()
pygame.display.set_mode((1280, 720))
pygame.display.flip()
print(flush=True)
"""
_HOME = """
import os, sys, threading, time, pygame
from game.cli import main

idle, flip = float(sys.argv.pop()), pygame.display.flip

def measure():
    time.sleep(idle / 5)
    before = time.process_time()
    time.sleep(idle)
    print(time.process_time() - before, flush=True)
    os._exit(0)

def first_flip():
    pygame.display.flip = flip
    flip()
    print(flush=True)
    threading.Thread(target=measure).start()

pygame.display.flip = first_flip
main()
"""


def make_home(folder: Path, sessions: int) -> Path:
    """One player, whose sessions are copies of a bot's short flight."""
    with patch.dict(os.environ, BARNSTORM_HOME=str(folder)), Rig(RigOptions(bot=BotTraits(4), headless=True)) as rig:
        player = add_player("Benchmark")
        session = Session(play_plan(player, PlayOptions(minutes=0.1)), player, rig)
        run_headless(session)
    for number in range(1, sessions):
        shutil.copytree(session.folder, session.folder.with_name(f"{number:011}-000000"))
    return folder


def launch(code: str, home: Path, idle: float = 0) -> tuple[float, str]:
    """Seconds to the first picture, and what the process printed after it."""
    environment = {**os.environ, "BARNSTORM_HOME": str(home), "PYGAME_HIDE_SUPPORT_PROMPT": "1"}
    # An installed copy has its modules compiled already.
    environment |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(home.parent / "compiled")}
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", code, str(idle)], stdout=subprocess.PIPE, env=environment) as process:
        assert process.stdout
        if not process.stdout.readline():
            raise RuntimeError("The window did not open.")
        return time.perf_counter() - start, process.stdout.read().decode()


def main() -> None:
    real = has_display() and pygame.display.get_driver() != "dummy"
    with (
        tempfile.TemporaryDirectory() as scratch,
        patch.dict(os.environ, {} if real else {"SDL_VIDEODRIVER": "dummy"}),
    ):
        few, many = make_home(Path(scratch, "few"), 20), make_home(Path(scratch, "many"), 2000)
        cases = ((_BARE, few), (_HOME, few), (_HOME, many))
        rounds = [[launch(*case)[0] for case in cases] for _ in range(ROUNDS + 1)][1:]
        busy = float(launch(_HOME, many, IDLE_SECONDS)[1]) / IDLE_SECONDS
    bare, home, crowded = map(median, zip(*rounds, strict=True))
    print(f"| Measure ({'real window' if real else 'no screen'}) | Result | Target |\n|---|---|---|")
    print(f"| Launch to home, against a bare window | {home:.2f} s / {bare:.2f} s = {home / bare:.1f} × | ≤ 4 × |")
    print(
        f"| Home with 2,000 sessions, against 20 | {crowded:.2f} s / {home:.2f} s = {crowded / home:.2f} × | ≤ 1.5 × |"
    )
    print(f"| Processor on an idle home screen | {100 * busy:.1f} % of one core | next to none |")


if __name__ == "__main__":
    main()
