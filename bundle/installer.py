"""This module wraps a Windows bundle in an installer. `python -m bundle.installer FOLDER` does so on any system."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pygame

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
    with tempfile.TemporaryDirectory() as work:
        _compile(makensis, folder, installer, _draw_side_picture(Path(work, "side.bmp")))
    return installer


def _draw_side_picture(path: Path) -> Path:
    """Save the picture for the installer's last page, at twice its size there so that it stays sharp."""
    icon = pygame.image.load(ROOT / "assets" / "ui" / "icon.png")
    picture = pygame.Surface((328, 628), depth=24)
    picture.fill(icon.get_at((icon.width // 2, icon.height // 8)))
    picture.blit(pygame.transform.smoothscale(icon, (240, 240)), (44, 120))
    pygame.image.save(picture, path)
    return path


def _compile(makensis: str, folder: Path, installer: Path, side_picture: Path) -> None:
    values = {
        "SIDE_PICTURE": side_picture,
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


if __name__ == "__main__":
    bundled = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "dist" / "Barnstorm"
    print(f"Built {make_installer(bundled.absolute(), find_makensis())}")
