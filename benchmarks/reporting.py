"""How the report on a player grows with their sessions: copies of one simulated ten-minute flight with EEG."""

import os
import shutil
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

from game.analysis.player.report import write_player_report
from game.rules.base import BotTraits
from game.session.devices.rig import Rig, RigOptions
from game.session.plans.play import PlayOptions, play_plan
from game.session.plans.training import TrainingOptions, training_plan
from game.session.running import run_headless
from game.session.session import Session
from game.store.players.player import Player
from game.store.players.roster import add_player
from game.store.sessions.layout import EVENTS, HEADER
from game.store.sessions.stored import StoredSession

SIZES = (20, 2000)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BARNSTORM_HOME"] = folder
        flight, page = _flight(), Path(folder) / "report.html"
        write_player_report(add_player("Warm-up"), page)  # compiles the templates
        print("| Sessions | First report, s | With summaries cached, s | Against 20 sessions |\n|---|---|---|---|")
        cached = []
        for size in SIZES:
            player = _player_with(flight, size)
            first, *later = (_processor_time(player, page) for _ in range(3))
            cached.append(min(later))
            print(f"| {size} | {first:.2f} | {cached[-1]:.2f} | {cached[-1] / cached[0]:.1f} × |")
            player.delete()


def _processor_time(player: Player, page: Path) -> float:
    began = time.process_time()
    write_player_report(player, page)
    return time.process_time() - began


def _flight() -> StoredSession:
    player = add_player("Source")
    with Rig(RigOptions("simulated", 1, BotTraits(4), headless=True)) as rig:
        run_headless(Session(training_plan(TrainingOptions()), player, rig))
        run_headless(session := Session(play_plan(player, PlayOptions(minutes=10, level=4)), player, rig))
    return StoredSession(session.folder)


def _player_with(flight: StoredSession, size: int) -> Player:
    """One session a day, up to today."""
    player, log = add_player(str(size)), (flight.folder / EVENTS).read_bytes()
    for number in range(size):
        (folder := player.folder / "sessions" / f"{number:011}-000000").mkdir(parents=True)
        started = (datetime.now().astimezone() - timedelta(size - 1 - number)).isoformat(timespec="seconds")
        (folder / EVENTS).write_bytes(log.replace(flight.header.started.encode(), started.encode()))
        shutil.copy(flight.folder / HEADER, folder)
    return player


if __name__ == "__main__":
    main()
