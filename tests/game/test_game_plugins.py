"""A game from another package is played, calibrated, replayed, reported and shown like a built-in one."""

from pathlib import Path

import pytest

from bci.plugins import GAMES, PluginError
from game.rules import registry
from game.rules.base import BotTraits, Controls
from game.rules.games import make_bot, make_game
from game.rules.ladder import load_ladder
from game.screens.player.home import Home
from game.screens.session.task import TaskScreen
from tests.support.driver import Driver
from tests.support.pilot import Pilot, calibrated_player, share_clock
from tests.support.plugins import install_plugin

SOURCE = """
from pathlib import Path

from game.api import Controls, GameDescription, GameText, Level, Outcome
from game.api.views import GameView


class BellLevel(Level, frozen=True, kw_only=True):
    breaks_at: int = 0


class Bells:
    def __init__(self, start):
        self.levels, self.level, self.tick, self.done = start.levels, start.level, 0, False

    def set_level(self, level):
        self.level = level

    def wind_down(self):
        self.done = True

    def step(self, controls):
        self.tick += 1
        if self.tick == self.levels[self.level - 1].breaks_at:
            raise RuntimeError("the rope broke")
        return [Outcome("success" if controls.press else "failure", "bell")] if self.tick % 60 == 0 else []


class Ringer:
    def __init__(self, levels, traits, seed):
        self.skill = traits.skill

    def act(self, game):
        return Controls(game.tick / 2, 500, press=game.level <= self.skill)


class BellView(GameView):
    def notice(self, outcomes):
        pass

    def update(self, seconds):
        pass

    def draw(self, surface, game, alpha):
        surface.fill((game.tick, 7, 7))  # This is no colour after 255 ticks.


plugin = GameDescription(
    make_game=Bells,
    make_bot=Ringer,
    view=f"{__name__}:BellView",
    ladders=Path(__file__).parent,
    level=BellLevel,
    text=GameText("Bell tower", "Ring each bell.", ("bell rung", "bells rung")),
)
"""
BOT = ("--player", "Ann", "--game", "bells", "--headless", "--bot", 2, "--seed", 1)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "_plugins", {})
    with monkeypatch.context() as installation:
        site = tmp_path / install_plugin(tmp_path, installation, GAMES, "bells", SOURCE)
        levels = "".join(f"[[level]]\nspeed = {speed}\n" for speed in (1, 2, 3))
        (site / "standard.toml").write_text(levels)
        (site / "frayed.toml").write_text(f"[defaults]\nbreaks_at = 200\n{levels}")
        yield installation


def test_it_is_calibrated_played_replayed_and_reported(installed, cli, tmp_path):
    assert cli("calibrate", *BOT, "--json")["optimal"] in (1, 2)
    played = cli("play", *BOT, "--mode", "fixed", "--level", 2, "--minutes", 0.5, "--json")
    assert (played["collected"], played["missed"]) == (30, 0)
    assert cli("replay", Path(played["session"]).name, "--headless", "--json")["same"]
    cli("report", "--player", "Ann", "--out", tmp_path / "report.html")
    assert "Bell tower" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_rules_that_raise_are_restarted_and_the_session_is_finished_and_replays(installed, cli):
    played = cli("play", *BOT, "--ladder", "frayed", "--mode", "fixed", "--level", 1, "--minutes", 0.5, "--json")
    # Each 260 ticks hold three bells, the error and a second's wait. The seventh start has time for its three too.
    assert (played["seconds"], played["collected"]) == (30, 21)
    assert cli("replay", Path(played["session"]).name, "--headless", "--json")["same"]


def test_an_untimed_practice_that_keeps_raising_comes_to_an_end(installed):
    game = make_game(load_ladder("bells", "frayed"), 1, seed=1, options={"practice": True})
    notes = [outcome for _ in range(720) for outcome in game.step(Controls()) if outcome.kind == "note"]
    assert game.done and [note.detail["error"] for note in notes] == ["RuntimeError: the rope broke"] * 3


def test_a_bot_that_raises_lets_go_of_the_controls(installed):
    game, bot = make_game(load_ladder("bells"), 1, seed=1), make_bot("bells", BotTraits(2), seed=1)
    del game.rules.tick
    assert bot.act(game) == Controls()


def test_a_session_of_a_removed_plugin_names_it_and_is_still_listed(installed, cli, tmp_path):
    session = Path(cli("play", *BOT, "--minutes", 0.2, "--json")["session"]).name
    installed.undo()
    registry._plugins.clear()
    message = cli("replay", session, "--headless", status=2).stderr
    assert "'bells'" in message and "plug-in" in message and "damaged" not in message
    cli("report", "--player", "Ann", "--out", tmp_path / "report.html")
    assert "bells" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_an_entry_that_is_no_description_is_refused_by_name(tmp_path, monkeypatch):
    install_plugin(tmp_path, monkeypatch, GAMES, "odd", "plugin = 42")
    with pytest.raises(PluginError, match="'odd' is not a GameDescription"):
        load_ladder("odd")


def test_it_is_played_from_home_and_a_view_that_raises_does_not_end_the_game(installed, monkeypatch):
    calibrated_player("Ada", level=1, game="bells", minutes=1)
    ui = Driver(Home())
    share_clock(monkeypatch, ui)
    assert "Bell tower" in ui.text
    ui.press("Play")
    ui.app.step()
    assert ui.app.window.surface.get_at((100, 300))[1:3] == (7, 7)
    Pilot(ui).fly(10)
    assert isinstance(ui.page, TaskScreen) and "cannot be shown" in ui.text
