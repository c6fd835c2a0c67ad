"""This script builds a Barnstorm that runs without Python, for the system that it runs on.

It makes the folder Barnstorm, and also Barnstorm.app on macOS and an installer on Windows.
"""

import argparse
import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from bundle.contents import EXTRAS, ROOT, needed_distributions
from bundle.installer import find_makensis, make_installer
from bundle.notices import NOTICES, passing_on


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("destination", nargs="?", type=Path, default=ROOT / "dist", help="default: dist")
    parser.add_argument("--extra", action="append", default=[], choices=EXTRAS, help="include an installed extra")
    parser.add_argument("--no-installer", action="store_true", help="on Windows, make only the folder")
    options = parser.parse_args()
    makensis = find_makensis() if sys.platform == "win32" and not options.no_installer else None  # it fails early

    import PyInstaller.__main__

    folder, work = options.destination.absolute() / "Barnstorm", ROOT / "build" / sys.platform
    places = ("--distpath", str(folder.parent), "--workpath", str(work))
    spec = str(ROOT / "bundle" / "barnstorm.spec")
    PyInstaller.__main__.run([spec, "--noconfirm", "--log-level", "WARN", *places, "--", *options.extra])
    shutil.copy(folder / "_internal" / NOTICES, folder)
    print(f"Built {make_installer(folder, makensis) if makensis else folder}")
    print(passing_on(needed_distributions(options.extra).values()))


if __name__ == "__main__":
    main()
