"""Computers with a data folder each, and a memory stick that goes between them."""

from contextlib import contextmanager

from game.screens.player.home import Home
from tests.support.audit import audit
from tests.support.driver import Driver
from tests.support.pilot import share_clock

WAY_IN = ("More", "For the therapist", "7", "3", "9")
FIRST_WAY_IN = (*WAY_IN, "At a clinic", "Not now")
CLINIC_WAY_IN = WAY_IN[1:]


def go(ui, *names):
    """Press each in turn, auditing every page that comes up."""
    audited = None
    for name in names:
        if ui.page is not audited:
            audit(ui)
        audited = ui.page
        ui.press(name)


@contextmanager
def two_computers(monkeypatch, folder):
    """Gives a function that switches to the named computer, and opens its home screen."""
    (folder / "stick").mkdir()
    monkeypatch.setattr("game.ui.chooser.places", lambda: [("Stick", folder / "stick")])
    drivers = []

    def switch_on(name, device="mouse"):
        while drivers:
            drivers.pop().app.quit()
        monkeypatch.setenv("BARNSTORM_HOME", str(folder / name))
        drivers.append(ui := Driver(Home(), device=device))
        share_clock(monkeypatch, ui)
        return ui

    try:
        yield switch_on
    finally:
        for ui in drivers:
            ui.app.quit()
