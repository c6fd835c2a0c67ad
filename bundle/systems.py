"""This module holds what Windows and macOS each want to know about a program, or to find beside it."""

import os
import sys
from pathlib import Path
from typing import Any

from game import __version__
from game.store.exchange import SUFFIX


def runtime_libraries() -> list[tuple[str, str]]:
    """Return the C++ runtime that liblsl needs on Windows, which a home computer may lack, with its place."""
    if sys.platform != "win32":
        return []
    for folder in (Path(sys.base_prefix), Path(os.environ["SYSTEMROOT"], "System32")):
        if (path := folder / "msvcp140.dll").is_file():
            return [(str(path), ".")]
    raise SystemExit("msvcp140.dll is missing. Install Microsoft's Visual C++ Redistributable (x64), and build again.")


def windows_version() -> Any:
    """Return the resource by which Windows names the program, as in its firewall's question. Elsewhere it is None."""
    if sys.platform != "win32":
        return None
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")[:3]), 0)
    words = {"FileDescription": "Barnstorm", "ProductName": "Barnstorm", "ProductVersion": __version__}
    english = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in words.items()])
    translation = info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])
    return info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([english]), translation])


def mac_document_types() -> list[dict[str, object]]:
    """Return the entries of Info.plist that make the Finder open Barnstorm's files with it."""
    return [{"CFBundleTypeName": "Barnstorm", "CFBundleTypeExtensions": [SUFFIX[1:]], "CFBundleTypeRole": "Viewer"}]
