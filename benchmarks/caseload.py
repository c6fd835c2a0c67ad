"""This measures how the time to open the caseload grows with its size, on simulated players with eight weeks each."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from itertools import count

from game.analysis.player.caseload import caseload
from game.screens.therapist.caseload import CaseloadPage
from tests.support.caseload import play_days, simulated_caseload
from tests.support.driver import Driver

SIZES, REPEATS = (30, 300), 3


def main() -> None:
    os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
    small, large = map(_times, SIZES)
    print(f"| Processor time, ms | {SIZES[0]} people | {SIZES[1]} people | Ratio |\n|---|---|---|---|")
    for name in small:
        print(f"| {name} | {1000 * small[name]:.0f} | {1000 * large[name]:.0f} | {large[name] / small[name]:.1f} × |")


def _times(size: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BARNSTORM_HOME"] = folder
        player, days = simulated_caseload(size)["steady"], count(1)
        uncached = _least(caseload, 1)
        command = [sys.executable, "-m", "game", "caseload", "--json"]
        return {
            "The page, to its first frame": _least(lambda: Driver(CaseloadPage()).app.quit()),
            "The command": _least(lambda: subprocess.run(command, check=True, capture_output=True)),
            "The list alone": _least(caseload),
            "The list after one person has played": _least(lambda: play_days(player, 6, first=0) and caseload()),
            "The list on a new day": _least(lambda: caseload(date.today() + timedelta(next(days)))),
            "The list with no cache at all": uncached,
        }


def _least(work: Callable[[], object], repeats: int = REPEATS) -> float:
    def used() -> float:
        return time.process_time() + os.times().children_user + os.times().children_system

    times = []
    for _ in range(repeats):
        began = used()
        work()
        times.append(used() - began)
    return min(times)


if __name__ == "__main__":
    main()
