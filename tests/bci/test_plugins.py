import pickle
import sys

import pytest

from bci.plugins import CONTROLLERS, GAMES, PIPELINES, PluginError, load_plugin, plugin_names
from tests.support.plugins import install_plugin


def test_a_plugin_is_listed_without_being_imported_and_then_loads(tmp_path, monkeypatch):
    module = install_plugin(tmp_path, monkeypatch, GAMES, "kites", "plugin = 42")
    assert "kites" in plugin_names(GAMES)
    assert "kites" not in plugin_names(PIPELINES)
    assert module not in sys.modules
    assert load_plugin(GAMES, "kites") == 42


@pytest.mark.parametrize("name", ["absent", "os:getcwd"])
def test_a_missing_plugin_is_named_with_the_choices_and_never_taken_for_a_module(name):
    with pytest.raises(PluginError, match=f"no controller called '{name}'.*install.*Choose from: flow") as caught:
        load_plugin(CONTROLLERS, name, ["flow"])
    error = pickle.loads(pickle.dumps(caught.value))  # as from a worker process
    assert (error.group, error.name) == (CONTROLLERS, name)


@pytest.mark.parametrize("source", ["import a_library_that_is_absent", "raise SystemExit(1)", "other = 1"])
def test_a_plugin_that_cannot_be_loaded_is_named(tmp_path, monkeypatch, source):
    install_plugin(tmp_path, monkeypatch, PIPELINES, "broken", source)
    with pytest.raises(PluginError, match="pipeline plug-in 'broken' is installed, but could not be loaded"):
        load_plugin(PIPELINES, "broken")


def test_a_name_that_two_packages_provide_is_refused(tmp_path, monkeypatch):
    for value in (1, 2):
        install_plugin(tmp_path, monkeypatch, GAMES, "twice", f"plugin = {value}")
    with pytest.raises(PluginError, match="Several installed packages"):
        load_plugin(GAMES, "twice")
