"""Measures resident memory after 10 minutes and 2 hours of Today's flight, at 1080p with a bot and simulated EEG.

The session's clock is stepped, so two hours pass in minutes. Every tick runs, and one frame a second is drawn.
"""

import os
import subprocess
import sys
import tempfile

import psutil

from game.rules.base import BotTraits
from game.screens.session.screen import SessionScreen
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions
from game.session.plans.today import today_plan
from game.session.session import Session
from game.store.players.roster import require_player
from game.ui.app import App
from game.ui.window import Window

MINUTES = (10, 120)


def measure() -> list[float]:
    """Megabytes at each of `MINUTES`."""
    train = ["train", "--player", "Bot", "--eeg", "simulated", "--headless", "--seed", "1"]
    subprocess.run([sys.executable, "-m", "game", *train], check=True, capture_output=True)
    player, sizes, steps = require_player("Bot"), [], 0
    plan = today_plan(player, PlayOptions(minutes=MINUTES[-1] + 5))
    with Rig(RigOptions("simulated", 1, BotTraits(6), headless=True)) as rig, Session(plan, player, rig) as session:
        app = App(Window((1920, 1080)), lambda: steps / 4)
        app.push(SessionScreen(session, panel=True))
        for minutes in MINUTES:
            while session.summary.seconds < 60 * minutes:
                if session.ending:
                    raise RuntimeError("The flight ended early.")
                steps += 1
                app.step(draw=steps % 4 == 0)
            sizes.append(psutil.Process().memory_info().rss / 2**20)
        assert session.summary.eeg.steered
    return sizes


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(BARNSTORM_HOME=home, SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy")
        early, late = measure()
    print("| After 10 min | After 2 h | Ratio | Target |\n|---|---|---|---|")
    print(f"| {early:.0f} MB | {late:.0f} MB | {late / early:.2f} | ≤ 1.1, and under 300 MB |")


if __name__ == "__main__":
    main()
