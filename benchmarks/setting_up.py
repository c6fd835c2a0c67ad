"""How long adding a player, practice, calibration and prescription take in the window, with simulated people."""

import os
import tempfile

os.environ.update(SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy", PYGAME_HIDE_SUPPORT_PROMPT="1")

import pytest

from game.rules.base import BotTraits
from game.screens.therapist.caseload import CaseloadPage
from game.store.players.roster import all_players
from tests.support.driver import Driver
from tests.support.pilot import SLOW_AND_TREMBLING, Pilot, share_clock

PRESS_SECONDS, PAGE_SECONDS, TYPING_SECONDS = 1.5, 5.0, 5.0
"""What a therapist is assumed to need: for a press, to take in a new page, and to type a name."""
PLAYERS = {
    "skilled": BotTraits(skill=8),
    "middling": BotTraits(skill=4),
    "slow, trembling": SLOW_AND_TREMBLING,
    "level 1 too fast": BotTraits(skill=0.5, tremor=30, slowness=3),
}
GAMES = ("Stunt plane", "Grab-Drag-Drop", "Cargo Hold")
_ONWARD = ("Start", "Go on", "No, thank you", "Use the gentler pace", "Done")


def set_up(game: str, traits: BotTraits) -> tuple[float, str]:
    """The seconds from the list of players to a saved prescription, and the ladder that was prescribed."""
    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory() as home:
        patch.setenv("BARNSTORM_HOME", home)
        ui, pages, presses = Driver(CaseloadPage()), [], []
        share_clock(patch, ui)

        def press(*names: str) -> None:
            for name in names:
                pages.append(ui.page)
                presses.append(name)
                ui.press(name)

        press("Add a player")
        ui.type("Ann")
        press("Done", f"Game: {game}", "On to the practice")
        while "Prescribe" not in ui.names:
            press(next(name for name in _ONWARD if name in ui.names))
            Pilot(ui, traits).fly()
        press("Prescribe", "Minutes a day: more", "Days a week: more", "Highest level: less", "Save")
        seconds = ui.now + TYPING_SECONDS + PRESS_SECONDS * len(presses) + PAGE_SECONDS * len(set(pages))
        ui.app.quit()
        return seconds, all_players()[0].prescription.ladder


def main() -> None:
    print(f"| Simulated player | {' | '.join(GAMES)} |\n|---|---|---|---|")
    for name, traits in PLAYERS.items():
        results = [set_up(game, traits) for game in GAMES]
        cells = [f"{int(s) // 60}:{int(s) % 60:02}" + " (gentler)" * (ladder == "gentle") for s, ladder in results]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
