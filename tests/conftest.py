"""Keeps every test, and every process that it starts, on loopback and away from real players' data."""

import atexit
import json
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

from game.text import use_language
from game.ui.appearance import Appearance, use_appearance
from tests.support.reference import REFERENCE_DATA

# liblsl multicasts unless it finds this file when it loads.
_scratch = Path(tempfile.mkdtemp(prefix="barnstorm-tests-"))
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
(_scratch / "lsl_api.cfg").write_text(
    "[multicast]\nResolveScope = machine\nListenAddress = 127.0.0.1\nMachineAddresses = {127.0.0.1}\n"
    # A session id hides the streams of tests that run side by side from each other.
    f"[lab]\nKnownPeers = {{127.0.0.1}}\nSessionID = {_scratch.name}\n"
    "[ports]\nIPv6 = disable\n[log]\nlevel = -2\n"
)
os.environ.update(
    LSLAPICFG=str(_scratch / "lsl_api.cfg"),
    BARNSTORM_HOME=str(_scratch / "home"),
    BARNSTORM_VOICE="none",
    LANGUAGE="en",
    SDL_VIDEODRIVER="dummy",
    SDL_AUDIODRIVER="dummy",
    PYGAME_HIDE_SUPPORT_PROMPT="1",
    OPENBLAS_NUM_THREADS="1",
    OMP_NUM_THREADS="1",
)
os.environ.pop("BARNSTORM_LANGUAGE", None)

settings.register_profile("quick", max_examples=40, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    """Return the folder of public recordings, or skip the test where there is none."""
    if not (REFERENCE_DATA / "eeg").is_dir():
        reason = f"the public recordings are not in {REFERENCE_DATA}; set BARNSTORM_REFERENCE_DATA"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return REFERENCE_DATA


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """An empty data folder."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("BARNSTORM_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True)
def english():
    """Put the language back after a test whose screens chose another."""
    yield
    use_language("en")


@pytest.fixture(autouse=True)
def ordinary_look():
    """Put the appearance back after a test whose screens changed it."""
    yield
    use_appearance(Appearance())


@pytest.fixture
def cli():
    """Runs a command in this process. With --json it gives the object, else click's result."""
    from click.testing import CliRunner

    from game.cli import barnstorm

    def run(*arguments, status=0):
        result = CliRunner().invoke(barnstorm, [str(argument) for argument in arguments], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) if "--json" in arguments and status == 0 else result

    return run
