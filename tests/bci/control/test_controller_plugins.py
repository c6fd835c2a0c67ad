import pytest

import bci
from bci import plugins
from bci.control import controller_names, resolve_controller, should_ask
from tests.support.plugins import install_plugin

CLIMBER = """
import bci

class plugin:
    name = "climber"

    def __init__(self, speeds, start_level, eeg=None, *, limits=None, state=None):
        self.level, self.top = start_level, limits[1] if limits else len(speeds)
        self.sessions = (state or {}).get("sessions", 0) + 1

    def update(self, observation):
        self.level = min(observation.level + 1, self.top)
        return bci.Decision(self.level, False, "Onwards.")

    def state(self):
        return {"sessions": self.sessions}
"""


def test_a_plugin_is_made_like_a_built_in_controller(tmp_path, monkeypatch):
    install_plugin(tmp_path, monkeypatch, plugins.CONTROLLERS, "climber", CLIMBER)
    controller = bci.make_controller("climber", range(1, 9), 7, limits=(None, 5), state={"sessions": 2})
    assert controller.update(bci.Observation(controller.level, 10)).level == 5
    assert controller.state() == {"sessions": 3} and should_ask(controller)
    assert resolve_controller("climber") == "climber" and "climber" in controller_names()


def test_a_built_in_name_never_scans_for_plugins(monkeypatch):
    monkeypatch.setattr(plugins, "_entry_points", None)
    assert bci.make_controller("idol").name == resolve_controller("idol") == "idol"


@pytest.mark.parametrize("attempt", [bci.make_controller, resolve_controller])
def test_a_missing_plugin_is_named(attempt):
    with pytest.raises(plugins.PluginError, match="'climber'"):
        attempt("climber")


@pytest.mark.parametrize(
    ("source", "words"),
    [("plugin = lambda **_: 1 / 0", "could not start .ZeroDivisionError"), ("plugin = dict", "without name, level")],
)
def test_a_plugin_that_gives_no_controller_is_named(tmp_path, monkeypatch, source, words):
    install_plugin(tmp_path, monkeypatch, plugins.CONTROLLERS, "faulty", source)
    with pytest.raises(plugins.PluginError, match=f"'faulty' .*{words}"):
        bci.make_controller("faulty")
