import os
import subprocess
import sys

import pygame
import pytest

from game.ui.page import Page
from tests.support.driver import Driver, post


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_with_no_screen_home_says_so_and_names_the_remedy():
    blind = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and "SDL_VIDEO" not in name}
    blind["XDG_RUNTIME_DIR"] = blind["BARNSTORM_HOME"]  # where no Wayland socket is
    done = subprocess.run([sys.executable, "-m", "game"], env=blind, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert "--headless" in done.stderr
    assert "Traceback" not in done.stderr


def test_home_opens_without_any_heavy_library():
    code = (
        "import os, sys, pygame; from game.cli import main\n"
        "pygame.display.flip = lambda: (print(*sys.modules, flush=True), os._exit(0)); main()"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60).stdout.split()
    assert "game.screens.player.home" in loaded
    assert not {"numpy", "scipy", "sklearn", "mne", "matplotlib", "pydantic", "pylsl", "brainflow"} & set(loaded)


def test_full_screen_and_back_restores_the_size():
    ui = Driver(Page(), size=(900, 600))
    ui.key(pygame.K_F11)
    assert ui.app.window.surface.get_size() == pygame.display.get_desktop_sizes()[0]
    ui.key(pygame.K_F11)
    assert ui.app.window.surface.get_size() == (900, 600)


def test_a_window_dragged_to_nothing_springs_back():
    ui = Driver(Page())
    ui.app.window.resize((20, 700))
    post(pygame.WINDOWSIZECHANGED, x=20, y=700)
    ui.app.step()
    assert ui.app.window.surface.get_size() == (640, 700)
