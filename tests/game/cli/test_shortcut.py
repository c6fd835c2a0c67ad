import configparser
import plistlib
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from game.cli import shortcut

AWKWARD = ['/opt/Zoë\'s 100% "apps"/$HOME/`x`/a\\b/python', "-m", "game"]


def exec_arguments(path):
    """Read as the Desktop Entry Specification says: string escapes, then quoting, then field codes."""
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(path, encoding="utf-8")
    line = entry["Desktop Entry"]["Exec"].replace("\\\\", "\\")
    return [re.sub(r"\\(.)", r"\1", each).replace("%%", "%") for each in re.findall(r'"((?:\\.|[^"\\])*)"', line)]


@pytest.mark.skipif(sys.platform != "linux", reason="it reads a desktop entry")
def test_the_shortcut_starts_this_installation_with_its_data_folder(cli, tmp_path, home):
    *command, folder = exec_arguments(Path(cli("shortcut", "--folder", tmp_path, "--json")["shortcut"]))
    assert folder == str(home)
    done = subprocess.run([*command, "--version", folder], capture_output=True, text=True, cwd=tmp_path)
    assert "barnstorm, version" in done.stdout


def test_an_awkward_path_survives_a_desktop_entry(tmp_path):
    assert exec_arguments(shortcut.desktop_entry(tmp_path, AWKWARD)) == AWKWARD


def test_a_mac_bundle_names_a_script_that_runs_the_command(tmp_path):
    contents = shortcut.mac_bundle(tmp_path, AWKWARD) / "Contents"
    script = contents / "MacOS" / plistlib.loads((contents / "Info.plist").read_bytes())["CFBundleExecutable"]
    assert shlex.split(script.read_text(encoding="utf-8"), comments=True) == ["exec", *AWKWARD]


def test_a_mac_bundle_says_why_it_asks_for_bluetooth_the_camera_and_the_network_and_is_sharp(tmp_path):
    values = plistlib.loads((shortcut.mac_bundle(tmp_path, AWKWARD) / "Contents" / "Info.plist").read_bytes())
    for device in ("BluetoothAlways", "Camera", "LocalNetwork"):
        assert values[f"NS{device}UsageDescription"].startswith("Barnstorm ")
    assert values["NSHighResolutionCapable"] is True


def test_a_missing_folder_is_refused(cli, tmp_path):
    assert "does not exist" in cli("shortcut", "--folder", tmp_path / "nowhere", status=2).output
