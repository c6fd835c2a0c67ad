"""Builds dist/Barnstorm, a folder that runs without Python, for the system that this script runs on."""

import os
import pkgutil
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import PyInstaller.__main__

ROOT = Path(__file__).resolve().parent.parent
# These load modules, native libraries or data by name, which PyInstaller cannot see.
WHOLE = ("brainflow", "pylsl", "mne", "mne_bids", "skrebate", "skops", "mediapipe")
DEVELOPERS_ONLY = ("pytest", "hypothesis", "mypy", "mne_lsl", "tkinter", "IPython", "PySide6", "PyQt5", "PyQt6")


def own_modules() -> list[str]:
    """Commands, games and readers are imported late and by name."""
    paths = (path.relative_to(ROOT) for package in ("bci", "game") for path in (ROOT / package).rglob("*.py"))
    return [".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in paths]


def main() -> None:
    fonts = [module.name for module in pkgutil.iter_modules() if module.name.startswith("fontpkg")]
    destination = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"
    PyInstaller.__main__.run(
        [
            str(ROOT / "game" / "__main__.py"),
            *("--name", "Barnstorm", "--windowed", "--noconfirm", "--log-level", "WARN", "--paths", str(ROOT)),
            *("--distpath", str(destination), "--workpath", str(ROOT / "build"), "--specpath", str(ROOT / "build")),
            *(f"--add-data={ROOT / folder}{os.pathsep}game/{folder}" for folder in ("assets", "levels")),
            *(f"--hidden-import={name}" for name in (*own_modules(), "matplotlib.backends.backend_svg")),
            *(f"--collect-all={name}" for name in (*WHOLE, *fonts) if find_spec(name)),
            *(f"--exclude-module={name}" for name in DEVELOPERS_ONLY),
        ]
    )
    shutil.copy(ROOT / "LICENSE", destination / "Barnstorm")
    print(f"Built {destination / 'Barnstorm'}")


if __name__ == "__main__":
    main()
