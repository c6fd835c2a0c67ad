"""Times the caseload's page, from opening to its first frame, with 30 and with 300 simulated people."""

import os
import statistics
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

from game.analysis.player.caseload import caseload
from game.screens.therapist.caseload import CaseloadPage
from tests.support.caseload import simulated_caseload
from tests.support.driver import Driver

SIZES, ROUNDS = (30, 300), 15


def opening_seconds(ui: Driver) -> float:
    """Return the processor time that a new page takes to load, lay itself out and be drawn."""
    began = time.process_time()
    ui.show(page := CaseloadPage())
    seconds = time.process_time() - began
    assert ui.page is page, "the list was not cached"
    page.close()
    return seconds


def main() -> None:
    os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ), patch("os.fsync"):
        first = {}
        for size in SIZES:
            os.environ["BARNSTORM_HOME"] = str(Path(folder, str(size)))
            simulated_caseload(size)
            began = time.process_time()
            caseload()
            first[size] = time.process_time() - began
            caseload()
        ui, found = Driver(size=(1920, 1080)), {size: list[float]() for size in SIZES}
        for size in SIZES * ROUNDS:
            os.environ["BARNSTORM_HOME"] = str(Path(folder, str(size)))
            found[size].append(opening_seconds(ui))
        ui.app.quit()
    few, many = (1000 * statistics.median(found[size]) for size in SIZES)
    print(f"Simulated caseload, cached: {many:.0f} ms with 300 people, {few:.0f} ms with 30, {many / few:.2f} ×")
    print(f"With no cache, behind a progress bar: {first[300]:.1f} s and {first[30]:.1f} s")


if __name__ == "__main__":
    main()
