"""This module wraps a Windows bundle in an installer. `python -m bundle.installer FOLDER` does so on any system."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from bundle.contents import ROOT
from bundle.notices import NOTICES
from game import __version__
from game.store.exchange import SUFFIX


def find_makensis() -> str:
    """Return the path of NSIS's compiler, which its installer does not put on the PATH."""
    usual = Path(os.environ.get("PROGRAMFILES(X86)", r"C:\Program Files (x86)"), "NSIS")
    if found := shutil.which("makensis") or shutil.which("makensis", path=usual):
        return found
    raise SystemExit("The installer needs NSIS 3. Install it (winget install NSIS.NSIS), or pass --no-installer.")


def make_installer(folder: Path, makensis: str) -> Path:
    """Write the installer beside the bundle's folder, and return its path."""
    if not (folder / "Barnstorm.exe").is_file():
        raise SystemExit(f"{folder} holds no Barnstorm.exe. Name the folder that bundle/build.py made on Windows.")
    installer = folder.with_name(f"Barnstorm-{__version__}-setup.exe")
    values = {
        "VERSION": __version__,
        "SUFFIX": SUFFIX,
        "FILES": folder / "*",
        "NOTICES": folder / NOTICES,
        "INSTALLER": installer,
        "ICON": ROOT / "assets" / "ui" / "icon.ico",
        "KILOBYTES": sum(path.stat().st_size for path in folder.rglob("*")) // 1024,
    }
    options = ["-V2", "-WX", "-INPUTCHARSET", "UTF8", *(f"-D{name}={value}" for name, value in values.items())]
    if subprocess.run([makensis, *options, ROOT / "bundle" / "installer.nsi"], check=False).returncode:
        raise SystemExit("NSIS could not make the installer. Its reason is above.")
    return installer


if __name__ == "__main__":
    bundled = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "dist" / "Barnstorm"
    print(f"Built {make_installer(bundled.absolute(), find_makensis())}")
