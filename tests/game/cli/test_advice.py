"""Advice on installing fits the kind of installation and the system."""

import sys
from importlib import metadata
from pathlib import Path
from unittest.mock import Mock

import pytest

import bci
import game
from bci.errors import BciError
from bci.sources import open_source
from bci.sources.brainflow_library import load_brainflow
from bci.sources.lsl import load_pylsl
from game.analysis.export.bids import require_study_extra
from game.camera.setup import check_installed
from game.camera.video_files import check_video
from game.errors import GameError


@pytest.fixture
def nothing_installed(monkeypatch):
    for module in ("av", "brainflow", "pybv", "pylsl"):
        monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setattr(metadata, "version", Mock(side_effect=metadata.PackageNotFoundError))
    monkeypatch.setattr("platform.machine", lambda: "arm64")


def refusal(attempt):
    with pytest.raises((BciError, GameError)) as error:
        attempt()
    return str(error.value)


@pytest.mark.parametrize(
    "attempt",
    [
        load_brainflow,
        load_pylsl,
        check_installed,
        lambda: check_video(Path(__file__)),
        lambda: require_study_extra("It"),
    ],
)
def test_a_bundle_never_advises_pip(nothing_installed, monkeypatch, attempt):
    assert "pip install" in refusal(attempt)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert "pip " not in refusal(attempt)
    assert "Install Barnstorm again" in refusal(attempt) or "a copy that includes it" in refusal(attempt)


def test_only_one_module_speaks_of_pip():
    paths = [path for package in (bci, game) for path in Path(package.__file__).parent.rglob("*.py")]
    assert [path.name for path in paths if "pip install" in path.read_text("utf-8")] == ["installation.py"]


def test_windows_is_told_of_the_runtime_that_lsl_needs(nothing_installed, monkeypatch):
    monkeypatch.setattr("bci.sources.lsl.sys", Mock(platform="win32"))
    assert "Visual C++ Redistributable" in refusal(load_pylsl)


def test_an_intel_mac_is_not_sent_to_install_what_it_cannot_have(nothing_installed, monkeypatch):
    monkeypatch.setattr("game.camera.setup.sys", Mock(platform="darwin"))
    monkeypatch.setattr("platform.machine", lambda: "x86_64")
    assert "Intel" in refusal(check_installed) and "pip " not in refusal(check_installed)


def test_a_bundle_sends_a_headset_whose_library_it_lacks_to_lsl(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert "Start an LSL stream" in refusal(lambda: open_source("brainflow:brainbit"))
    assert open_source("brainflow:synthetic") is not None
