"""Times a simulated newcomer from the first screen to the first flight: `python -m benchmarks first_flight`."""

import os
import sys
import tempfile

import pytest

from game.screens.player.home import Home
from tests.support.driver import Driver
from tests.support.newcomer import choose, listen, reach_the_practice
from tests.support.pilot import SLOW_AND_TREMBLING, STEADY, Pilot, share_clock

LIMIT_SECONDS = 120
THINKING_SECONDS = 3.0


def visit(traits, device: str, thinking: float) -> tuple[float, float]:
    """Return the seconds until the practice begins, and until the flight's first tick."""
    with tempfile.TemporaryDirectory() as home, pytest.MonkeyPatch.context() as patch:
        patch.setenv("BARNSTORM_HOME", home)
        ui = Driver(Home(), device="keys")
        share_clock(patch, ui)
        reach_the_practice(ui, thinking)
        practice, ui.device = ui.now, device
        Pilot(ui, traits).fly()
        ui.device = "keys"
        if "steady" in listen(ui):
            choose(ui, "Yes, steady it", thinking)
        choose(ui, "Play now", thinking)
        while not ui.page.block.ticks:
            ui.wait(0.25)
        ui.app.quit()
        return practice, ui.now


def main() -> int:
    os.environ.update(SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy", BARNSTORM_VOICE="none", BARNSTORM_LANGUAGE="en")
    longest = 0.0
    for name, traits, device in (("steady", STEADY, "keys"), ("slow and trembling", SLOW_AND_TREMBLING, "mouse")):
        practice, flight = visit(traits, device, THINKING_SECONDS)
        longest = max(longest, flight)
        print(f"Simulated, {name}, {device}: practice at {practice:.0f} s, flight at {flight:.0f} s")
    return int(longest > LIMIT_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
