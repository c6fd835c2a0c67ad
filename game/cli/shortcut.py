"""The command `shortcut` puts an icon on the desktop, after which nobody needs a terminal."""

import os
import plistlib
import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import click
import platformdirs

from bci.atomic import write_atomically
from bci.installation import is_bundle
from game.cli.output import emit, json_option
from game.errors import GameError
from game.resources import resource
from game.store.io.files import data_folder

MAC_PERMISSIONS = {
    "NSBluetoothAlwaysUsageDescription": "Barnstorm uses Bluetooth to connect to your EEG headset.",
    "NSCameraUsageDescription": "Barnstorm uses the camera to follow your hand and count blinks. It keeps no picture.",
    "NSLocalNetworkUsageDescription": "Barnstorm looks for your EEG headset's stream on the local network.",
    "NSHighResolutionCapable": True,
}
"""macOS ends an app that asks for Bluetooth or the camera without a text for the user, and blurs one by default."""
_ICON = resource("assets", "ui", "icon.png")
_WINDOWS_SCRIPT = (
    "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:LINK); $link.TargetPath = $env:TARGET; "
    "$link.Arguments = $env:ARGUMENTS; $link.WorkingDirectory = $env:FOLDER; $link.IconLocation = $env:ICON; "
    "$link.Save()"
)


@click.command()
@click.option(
    "--folder",
    type=click.Path(file_okay=False, exists=True, path_type=Path),
    help="Where to put it.  [default: the desktop]",
)
@json_option
def shortcut(folder: Path | None, as_json: bool) -> None:
    """Put a Barnstorm icon on the desktop."""
    make = {"win32": windows_link, "darwin": mac_bundle}.get(sys.platform, desktop_entry)
    path = make((folder or platformdirs.user_desktop_path()).absolute(), launch_command())
    emit({"shortcut": str(path)}, f"Made {path}. Open it to start Barnstorm.", as_json)


def launch_command() -> list[str]:
    """Return the command that starts this installation. It names any chosen data folder, which a desktop forgets."""
    home = str(data_folder()) if os.environ.get("BARNSTORM_HOME") else None
    if is_bundle():
        if sys.platform == "win32":  # barnstorm-cli.exe would open a console
            return [str(Path(sys.executable).with_name("Barnstorm.exe"))]
        return ["env", f"BARNSTORM_HOME={home}", sys.executable] if home else [sys.executable]
    without_console = Path(sys.executable).with_name("pythonw.exe")
    python = str(without_console) if without_console.is_file() else sys.executable
    if home is None:
        return [python, "-P", "-m", "game"]
    start = "import os, sys; os.environ['BARNSTORM_HOME'] = sys.argv.pop(); from game.cli import main; main()"
    return [python, "-P", "-c", start, home]


def desktop_entry(folder: Path, command: Sequence[str]) -> Path:
    """Write a launcher for a Linux desktop, and return its path."""
    lines = {
        "Type": "Application",
        "Name": "Barnstorm",
        "Comment": "A flying game that finds your pace",
        "Exec": " ".join(map(_quoted, command)),
        "Icon": str(_ICON),
        "Terminal": "false",
        "Categories": "Game;",
    }
    escaped = {key: value.replace("\\", "\\\\").replace("\n", "\\n") for key, value in lines.items()}
    text = "[Desktop Entry]\n" + "".join(f"{key}={value}\n" for key, value in escaped.items())
    return _executable(folder / "Barnstorm.desktop", text)


def mac_bundle(folder: Path, command: Sequence[str]) -> Path:
    """Write an application bundle for macOS, and return its path."""
    contents = folder / "Barnstorm.app" / "Contents"
    _executable(contents / "MacOS" / "Barnstorm", f"#!/bin/sh\nexec {shlex.join(command)}\n")
    write_atomically(contents / "Resources" / "icon.png", _ICON.read_bytes())
    values = {"Name": "Barnstorm", "Executable": "Barnstorm", "PackageType": "APPL", "IconFile": "icon.png"}
    described = {f"CFBundle{key}": values[key] for key in values}
    write_atomically(contents / "Info.plist", plistlib.dumps(described | MAC_PERMISSIONS))
    return contents.parent


def windows_link(folder: Path, command: Sequence[str]) -> Path:
    """Make a Windows shortcut. Paths reach PowerShell as variables, so that they cannot be read as script."""
    link = folder / "Barnstorm.lnk"
    values = {
        "LINK": str(link),
        "TARGET": command[0],
        "ARGUMENTS": subprocess.list2cmdline(command[1:]),
        "FOLDER": str(Path.home()),
        "ICON": str(_ICON.with_suffix(".ico")),
    }
    arguments = ["powershell", "-NoProfile", "-NonInteractive", "-Command", _WINDOWS_SCRIPT]
    done = subprocess.run(arguments, env={**os.environ, **values}, capture_output=True, text=True, errors="replace")
    if done.returncode or not link.is_file():
        raise GameError(f"Windows did not make {link} ({done.stderr.strip():.200}). Choose another with --folder.")
    return link


def _quoted(argument: str) -> str:
    """Quote an argument as the Desktop Entry Specification asks, which is not as a shell does."""
    escaped = "".join(f"\\{letter}" if letter in '"`$\\' else letter for letter in argument)
    return '"' + escaped.replace("%", "%%") + '"'


def _executable(path: Path, text: str) -> Path:
    write_atomically(path, text.encode(errors="surrogateescape"))
    path.chmod(0o755)
    return path
